"""Making checks, reports and exports for visitors, in processes that run under limits."""

import sqlite3
import threading
import time
import weakref
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

from kos.catalogue.catalogue import Catalogue
from kos.errors import LimitError, UnavailableError
from kos.limits import Limit
from kos.progress import Report
from kos.reports.checks import Findings
from kos.reports.concordance import AbridgedCatalogue, build_concordance
from kos.reports.diff import Differences
from kos.reports.faults import find_faults
from kos.reports.moves import Moves
from kos.reports.spread import Spread
from kos.schemes.exports import find_format
from kos.schemes.scheme import Scheme
from kos.store.derived.sqlite import Index
from kos.store.query.pool import Workers, WorkLimits
from kos.store.state import State

WORKERS = Limit("KOS_REPORT_WORKERS", 2, "reports at a time")
TIME = Limit("KOS_REPORT_SECONDS", 120, "seconds")
MEMORY = Limit("KOS_REPORT_MEMORY_MB", 2048, "MB")
WAIT = Limit("KOS_REPORT_WAIT_SECONDS", 30, "seconds")

_LIMITS = WorkLimits("report", WORKERS, TIME, MEMORY, WAIT, "The report could not be made")
_CALLERS_PER_WORKER = 9
#: How long a report that passed a limit is refused without being tried again.
_REFUSED_SECONDS = 600

#: The cache of each report, from its scheme and the ID of what that is compared with, if anything.
_CACHES: dict[str, Callable[[Scheme, str], Index]] = {
    "checks": lambda scheme, _: Findings(scheme).index,
    "concordance": lambda view, _: build_concordance(view, Report()).index,
    "faults": lambda view, _: find_faults(view, Report()).index,
    "differences": lambda new, old: Differences(Scheme(new.state, old), new).classes.index,
    "moves": lambda new, old: Moves(Scheme(new.state, old), new).index,
    "spread": lambda scheme, id: Spread(scheme, Catalogue(scheme.state, id)).index,
    "classmarks": lambda view, id: (
        AbridgedCatalogue(view, Catalogue(view.state, id), Report()).classmarks.index
    ),
}


class _Attempt:
    """The making of one report, which all who ask for that report wait on."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.refusal, self.refused_until = "", 0.0


class ReportWorkers:
    """The processes that make reports and exports.

    They are apart from the query workers, so that a report holds up no query and no page.
    """

    def __init__(self) -> None:
        self._workers = Workers(_LIMITS)
        #: How many callers may be working or waiting. Each may hold a thread for minutes.
        self.capacity = WORKERS.value * _CALLERS_PER_WORKER
        self._places = threading.BoundedSemaphore(self.capacity)
        self._attempts: weakref.WeakKeyDictionary[Index, _Attempt] = weakref.WeakKeyDictionary()

    def prepare(self, report: str, scheme: Scheme, other_id: str = "") -> None:
        """Fill a report's cache if it is not filled yet, so that reading it takes only a moment.

        Raises `LimitError` if that takes too much, and `UnavailableError` if too many are waiting.
        """
        cache = _CACHES[report](scheme, other_id)
        if cache.is_built:
            return
        attempt = self._attempts.setdefault(cache, _Attempt())
        with self._take_place(), attempt.lock:
            if cache.is_built:
                return
            if time.monotonic() < attempt.refused_until:
                raise LimitError(attempt.refusal)
            task = partial(_fill_cache, scheme.state.make_opener(), report, scheme.id, other_id)
            try:
                database = self._workers.run(task)
            except LimitError as error:
                attempt.refusal = f"{error}. It is shown here once it has been made by command"
                attempt.refused_until = time.monotonic() + _REFUSED_SECONDS
                raise LimitError(attempt.refusal) from None
            # The worker has stored it too, unless the data folder is full or read-only.
            cache.build_with(partial(_restore, database))

    def export(self, scheme: Scheme, extension: str, path: Path) -> int:
        """Write a scheme to a file in the format of that extension, and return the file's size."""
        task = partial(_export, scheme.state.make_opener(), scheme.id, scheme.lang, extension, path)
        with self._take_place():
            return self._workers.run(task)

    @contextmanager
    def _take_place(self) -> Iterator[None]:
        if not self._places.acquire(blocking=False):
            raise UnavailableError("Too many reports are being made. Try again shortly")
        try:
            yield
        finally:
            self._places.release()


def _fill_cache(open_state: Callable[[], State], report: str, id: str, other_id: str) -> bytes:
    """Make a report in a worker, and return its cache as the bytes of an SQLite file."""
    cache = _CACHES[report](Scheme(open_state(), id), other_id)
    ((path,),) = cache.rows("SELECT file FROM pragma_database_list WHERE name = 'main'")
    return Path(path).read_bytes()


def _restore(database: bytes, target: sqlite3.Connection) -> None:
    """Copy the bytes of an SQLite file into an open database."""
    with closing(sqlite3.connect(":memory:")) as source:
        source.deserialize(database)
        source.backup(target)


def _export(
    open_state: Callable[[], State], id: str, lang: str | None, extension: str, path: Path
) -> int:
    with path.open("wb") as file:
        find_format(extension).write(Scheme(open_state(), id, lang), file)
        return file.tell()
