"""Timing commands, functions and servers, and the rows of the table that holds the results."""

import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection
from pathlib import Path
from statistics import median
from typing import NamedTuple

Command = Sequence[str | Path]


class UnavailableError(Exception):
    """A comparison lacks its peer or its data."""


@dataclass(frozen=True)
class Row:
    work: str
    beside: str
    ours: float
    theirs: float
    #: The target for ours divided by theirs.
    at_most: float | None = None
    unit: str = "s"

    def cells(self) -> list[str]:
        ratio, most = self.ours / self.theirs, self.at_most
        target = "" if most is None else f"{most:g}" if most >= 1 else f"1/{1 / most:g}"
        missed = " **missed**" * (most is not None and ratio > most)
        times = rounded(ratio) if ratio >= 0.95 else f"1/{rounded(1 / ratio)}"
        amounts = map(self._amount, (self.ours, self.theirs))
        return [self.work, self.beside, *amounts, times, target + missed]

    def _amount(self, value: float) -> str:
        small = self.unit == "s" and value < 1
        return f"{rounded(value * 1000)} ms" if small else f"{rounded(value)} {self.unit}"


class Note(NamedTuple):
    """A figure that is no comparison."""

    text: str


Results = Iterator[Row | Note]


def rounded(value: float) -> str:
    return f"{value:,.{0 if value >= 20 else 1 if value >= 2 else 2}f}"


def table(rows: Iterable[Row]) -> str:
    """In Markdown, and aligned for a terminal."""
    lines = [["Work", "Beside", "kos", "Peer", "Ratio", "At most"], *(r.cells() for r in rows)]
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, line, widths))} |" for line in lines)


class Cost(NamedTuple):
    waited: float
    processor: float
    megabytes: float
    #: The part of `processor` that the first thread took, or NaN where the system does not say.
    main_thread: float


def program(name: str) -> str:
    """That of this environment first."""
    if found := shutil.which(name, path=Path(sys.executable).parent) or shutil.which(name):
        return found
    raise UnavailableError(f"{name} is not installed")


def cost(command: Command) -> Cost:
    timed = [sys.executable, "-IS", Path(__file__).with_name("timed.py"), *command]
    done = subprocess.run(timed, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stderr[-2000:])
    return Cost(*map(float, done.stdout.split()))


def seconds(work: Callable[[], object], clock: Callable[[], float] = time.perf_counter) -> float:
    start = clock()
    work()
    return clock() - start


def in_turn(runs: int, *measures: Callable[[], float]) -> list[float]:
    """The median of each. They take turns, so that a busy moment slows all alike."""
    taken = [[measure() for measure in measures] for _ in range(runs)]
    return [median(values) for values in zip(*taken, strict=True)]


class Client:
    """One connection, which is kept open."""

    def __init__(self, port: int) -> None:
        self._connection = HTTPConnection("127.0.0.1", port)

    def get(self, path: str, accept: str = "*/*") -> bytes:
        self._connection.request("GET", path, headers={"Accept": accept})
        response = self._connection.getresponse()
        body = response.read()
        if response.status != 200:
            raise RuntimeError(f"{path} gave {response.status}: {body[:500]!r}")
        return body

    def time(self, path: str, accept: str = "*/*") -> float:
        return seconds(lambda: self.get(path, accept))

    def close(self) -> None:
        self._connection.close()


@contextmanager
def serving(command: Callable[[int], Command]) -> Iterator[Client]:
    """`command` is given a free port on this machine."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command(port), stdout=quiet, stderr=quiet) as server:
        try:
            while not _listens(port):
                if server.poll() is not None:
                    raise RuntimeError(f"{command(port)} did not start")
                time.sleep(0.05)
            with closing(Client(port)) as client:
                yield client
        finally:
            server.terminate()


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
