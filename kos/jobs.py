"""Long writes for the web, each in a process of its own, so that no reader waits for one.

Each job has a folder. `order.json` says what to do, `files` holds the uploads while it runs, and
any process can read its progress from `status.json`.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import threading
import time
import uuid
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import IO, Any

import psutil

from kos.errors import KosError, NotFoundError, UnavailableError
from kos.formats.source import Source
from kos.library import Library
from kos.limits import Limit
from kos.store import atomic
from kos.store.draft import now

AT_ONCE = Limit("KOS_JOBS", 4, "jobs")

#: How many of the latest jobs stay on disk for their pages to show.
_STORED_JOBS = 30
_ID = re.compile(r"[0-9a-f]{24}")
_SECONDS_BETWEEN_UPDATES = 0.3


@dataclass(frozen=True)
class Job:
    """The status of one job. Its fields are the keys of `status.json`, and of the job's JSON."""

    id: str
    title: str
    author: str
    started: str
    #: What it does: one of the names that `_perform` knows, such as "scheme" or "derive".
    task: str
    #: The ID of what it loads or derives.
    subject: str
    #: The entry that it concerns, if it keeps or drops a class.
    entry: str = ""
    #: One of "running", "done" and "failed".
    state: str = "running"
    stage: str = "Starting"
    done: int = 0
    total: int | None = None
    error: str = ""
    result: dict[str, Any] = field(default_factory=dict)
    #: Its process's ID and start time.
    process: tuple[int, float] = (0, 0)


class Jobs:
    """The jobs of one data folder."""

    def __init__(self, data_folder: Path) -> None:
        self._data, self._folder = data_folder, data_folder / "jobs"

    def start(
        self,
        title: str,
        author: str,
        task: str,
        subject: str,
        options: Mapping[str, Any],
        files: Iterable[tuple[str, IO[bytes]]] = (),
    ) -> Job:
        """Start a job in a new process, and return its first status.

        `options` are the task's arguments. `files` are (name, stream) pairs, whose names are only
        for messages. Raises `UnavailableError` if too many jobs are running.
        """
        jobs = self.latest()
        if sum(job.state == "running" for job in jobs) >= AT_ONCE.value:
            raise UnavailableError(f"{AT_ONCE.make_error('Another job')}. Wait for one to end")
        for place, old in enumerate(jobs):
            if old.state != "running":
                path = self._folder / old.id
                shutil.rmtree(path if place >= _STORED_JOBS else path / "files", ignore_errors=True)
        id = f"{time.time_ns():016x}{uuid.uuid4().hex[:8]}"
        job = Job(id, title, author, now(), task, subject, options.get("entry", ""))
        path = self._folder / id
        try:
            (path / "files").mkdir(parents=True)
            names = []
            for number, (name, stream) in enumerate(files):
                with (path / "files" / str(number)).open("wb") as file:
                    shutil.copyfileobj(stream, file)
                names.append(name)
            atomic.write_text(path / "order.json", json.dumps({**options, "files": names}))
            # -P keeps the working folder, which may hold anything, off the module path.
            call = [sys.executable, "-P", "-m", __name__, str(self._data), id]
            process = subprocess.Popen(call, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL)
            self._save(
                replace(job, process=(process.pid, psutil.Process(process.pid).create_time()))
            )
        except OSError as error:
            shutil.rmtree(path, ignore_errors=True)
            raise KosError(f"The job could not be started ({error.strerror})") from None
        # Closing its input tells it that its status is there to be taken over.
        threading.Thread(target=process.communicate, daemon=True).start()
        return job

    def get(self, id: str) -> Job:
        """Return the status of a job. One whose process has died counts as failed."""
        job = self._read(id)
        # Read again, since it may have ended well in between.
        if job.state == "running" and not _is_alive(*job.process) and self._read(id) == job:
            return replace(job, state="failed", error="The job was stopped before it could finish")
        return job

    def latest(self) -> list[Job]:
        """Return the stored jobs, latest first."""
        jobs = []
        for path in sorted(self._folder.glob("*"), reverse=True):
            with suppress(NotFoundError):
                jobs.append(self.get(path.name))
        return jobs

    def _read(self, id: str) -> Job:
        with suppress(OSError, ValueError):
            if _ID.fullmatch(id):
                return Job(**json.loads((self._folder / id / "status.json").read_bytes()))
        raise NotFoundError("There is no such job. Only the latest jobs are stored")

    def _save(self, job: Job) -> None:
        atomic.write_text(self._folder / job.id / "status.json", json.dumps(asdict(job)))

    def run(self, id: str) -> None:
        """Carry out a job in this process, and record its progress and result."""
        job, path, last = self._read(id), self._folder / id, 0.0
        order = json.loads((path / "order.json").read_bytes())
        names, encoding = order.pop("files"), order.pop("encoding", None)

        def progress(stage: str, done: int, total: int | None) -> None:
            nonlocal last
            if time.monotonic() - last >= _SECONDS_BETWEEN_UPDATES:
                last = time.monotonic()
                with suppress(OSError):  # Windows refuses while a reader has the file open.
                    self._save(replace(job, stage=stage, done=done, total=total))

        try:
            files = [
                Source(path / "files" / str(n), name, encoding) for n, name in enumerate(names)
            ]
            result = _perform(Library(self._data, progress=progress), job, order, files)
            job = replace(job, state="done", result=result)
        except KosError as error:
            job = replace(job, state="failed", error=str(error))
        finally:
            shutil.rmtree(path / "files", ignore_errors=True)
            (path / "order.json").unlink()
        self._save(job)


def _is_alive(pid: int, started: float) -> bool:
    """Return whether the process still runs. The start time tells it from a reused ID."""
    try:
        process = psutil.Process(pid)
        return abs(process.create_time() - started) < 5 and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False


def _perform(
    library: Library, job: Job, order: dict[str, Any], files: list[Source]
) -> dict[str, Any]:
    """Make the change that a job asks for, and return what its page shows of the result."""
    id = job.subject
    if job.task == "scheme":
        return asdict(library.load_scheme(id, *files, **order))
    if job.task == "catalogue":
        return asdict(library.load_catalogue(id, *files, **order))
    if job.task == "mappings" and order.pop("propose", False):
        warnings: list[str] = []
        proposals = library.mappings.propose(**order, id=id, warn=warnings.append)
        return {"mappings": len(proposals), "warnings": warnings}
    if job.task == "mappings":
        return asdict(library.mappings.load(id, *files, **order))
    if job.task == "shelf":
        return asdict(library.shelves.mark(id, **order))
    if job.task == "comparison":
        compared = library.shelves.compare(id, publish=True, **order)
        return {key: compared[key] for key in ("documents", "features", "warnings")}
    if job.task == "remove":
        removers = {
            "scheme": library.remove_scheme,
            "catalogue": library.remove_catalogue,
            "mappings": library.mappings.remove,
        }
        removers[order["kind"]](id)
        return {"warnings": []}
    if job.task in ("derive", "again"):
        if "recipe" in order:
            derived = library.views.apply_text(order["recipe"], draft=order.get("draft", False))
        else:
            derived = library.derive_again(id)
        return {
            "classes": derived.classes,
            "warnings": derived.warnings,
            "open": len(derived.review),
        }
    if job.task == "release":
        return asdict(library.release(order.pop("draft"), id, **order))
    views, revision = library.views, order["seen"]
    if job.task == "amend":
        views.amend(id, order["action"], job.entry, author=job.author, revision=revision)
    elif job.task == "confirm":
        views.confirm(id, order["amendment"], author=job.author, revision=revision)
    else:
        views.withdraw(id, order["amendment"], revision=revision)
    sizes = {scheme["id"]: scheme["classes"] for scheme in library.schemes()}
    return {"classes": sizes[id], "warnings": []}


if __name__ == "__main__":
    sys.stdin.read()
    if hasattr(os, "nice"):
        os.nice(5)  # Readers go first.
    Jobs(Path(sys.argv[1])).run(sys.argv[2])
