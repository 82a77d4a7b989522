"""Commands in processes that are killed or starved, and judging the folder that they leave."""

import io
import multiprocessing
import os
import re
import resource
import signal
import sys
import threading
import time
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from multiprocessing.connection import wait

import psutil
from pyoxigraph import RdfFormat

from kos import Library
from kos.cli import main
from kos.store.folder import Folder
from kos.store.snapshots import Manifest

# Forked from a parent that has imported everything and opened no store, a command starts at once.
_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(
    [
        "pytest",
        "kos.cli",
        "kos.demo",
        "kos.demo.faceted",
        "kos.formats.marc",
        "kos.formats.jskos.reader",
    ]
)
# Starting a process also reaps others. Two threads that reap the same one lose its exit status.
_REAPING = threading.Lock()
_FILE_EVENTS = {"open", "os.link", "os.mkdir", "os.remove", "os.rename", "os.rmdir"}
_OF_THE_MOMENT = re.compile(r"\b[0-9a-f]{8,32}\b|\d{4}-\d\d-\d\d(T[\d:.]+(Z|\+00:00)?)?")


@dataclass(frozen=True)
class Fault:
    #: Die just before this step, of those that the command takes on files of the data folder.
    step: int | None = None
    #: Die so much processor time after the first step. A busy machine does not shift that.
    seconds: float | None = None
    #: The bytes that a file may grow to, and the further memory that the process may take.
    file_size: int | None = None
    memory: int | None = None


@dataclass(frozen=True)
class Outcome:
    #: Negative if a signal ended it.
    status: int
    output: str = ""
    #: How many steps it took, and the processor time from the first to the last.
    steps: int = 0
    seconds: float = 0


def run(data, *arguments, fault=None, **environment):
    """`kos ARGUMENTS` on that data folder. Keywords are environment variables."""
    receiver, sender = _FORKS.Pipe(duplex=False)
    call = str(data), list(map(str, arguments)), fault or Fault(), environment, sender
    process = _FORKS.Process(target=_command, args=call)
    with _REAPING:
        process.start()
    sender.close()
    try:
        assert receiver.poll(180), f"kos {arguments} hangs"
        said = receiver.recv()
    except EOFError:
        said = ()
    except BaseException:
        process.kill()
        raise
    finally:
        receiver.close()
        wait([process.sentinel])
        with _REAPING:
            process.join()
    return Outcome(process.exitcode, *said)


def _command(data, arguments, fault, environment, sender):
    times = []

    def count(event, details):
        if event in _FILE_EVENTS and str(details[0]).startswith(data):
            if len(times) == fault.step:
                os.kill(os.getpid(), signal.SIGKILL)
            if not times and fault.seconds:
                # Unhandled, this signal is as sudden as SIGKILL, also within Oxigraph and SQLite.
                signal.setitimer(signal.ITIMER_PROF, fault.seconds)
            times.append(time.process_time())

    os.environ.update({name: str(value) for name, value in environment.items()})
    if fault.file_size is not None:
        resource.setrlimit(resource.RLIMIT_FSIZE, (fault.file_size,) * 2)
    if fault.memory:
        resource.setrlimit(
            resource.RLIMIT_DATA, (psutil.Process().memory_info().data + fault.memory,) * 2
        )
    sys.addaudithook(count)
    with redirect_stdout(output := io.StringIO()), redirect_stderr(output):
        try:
            main(["--data", data, *arguments])
        except SystemExit:
            signal.setitimer(signal.ITIMER_PROF, 0)
            sender.send((output.getvalue(), len(times), times[-1] - times[0] if times else 0))
            raise


def contents(path):
    """All that the folder holds for editors and for the public, less times and random names."""
    folder = Folder(path)
    state = folder.current()
    stores = dict.fromkeys(shown.engine.store for shown in (state, state.public))
    quads = [
        sorted(_OF_THE_MOMENT.sub("", store.dump(format=RdfFormat.N_QUADS).decode()).splitlines())
        for store in stores
    ]
    library = Library(path)
    found = {scheme["id"]: library.search(scheme["id"], "class") for scheme in library.schemes()}
    return quads, found, [change.action for change in folder.history()]


def leftovers(path):
    """The files that neither the current state nor undo needs."""
    folder = Folder(path)
    current = folder.current()
    names = {current.path.name, *(name for name, _ in current.manifest.undo if name)}
    versions = {v for name in names for v in Manifest.read(path / "snapshots" / name).versions}
    return [
        *path.rglob("*.partial"),
        *path.glob("drafts/*"),
        *(found for found in path.glob("snapshots/*") if found.name not in names),
        *(found for found in path.glob("indexes/*") if found.name[:32] not in versions),
    ]


def schedule(path, classes, word="Class"):
    """A table with that many classes, ten under each."""
    rows = (f"{n},{word} {n},{n // 10 or ''}\n" for n in range(1, classes + 1))
    path.write_text("notation,caption,parent\n" + "".join(rows))
    return path


def catalogue(path, documents, word="Book"):
    rows = (f"b{n},{word} {n},{n % 30 + 1},Topic {n % 7}|Place {n % 5}\n" for n in range(documents))
    path.write_text("id,title,classmark,subjects\n" + "".join(rows))
    return path
