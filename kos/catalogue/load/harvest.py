"""Harvests a catalogue from an OAI-PMH repository.

The pages are gathered in a file, so that an interrupted harvest goes on where it stopped. They are
applied in one write, which also records the date from which the next harvest asks for changes.
"""

import json
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import asdict, dataclass
from hashlib import sha256
from pathlib import Path

from filelock import FileLock, Timeout
from pyoxigraph import Literal, NamedNode

from kos import formats
from kos.catalogue.load import read_files
from kos.catalogue.load.account import LoadAccount
from kos.catalogue.load.loader import LoadOptions
from kos.catalogue.load.oai_client import ExpiredTokenError, RecordPage, Repository
from kos.catalogue.load.read_files import HARVEST
from kos.classmarks.assigned import CATALOGUE
from kos.errors import ConflictError, InputError, UnavailableError
from kos.formats.marc.serialisations.oai_headers import find_headers
from kos.formats.source import UNPACKED, Source
from kos.progress import Report
from kos.store import atomic
from kos.store.draft import Draft
from kos.store.folder import Folder
from kos.store.state import State
from kos.store.uris import check_id
from kos.vocab import KOS, Statement

_RESTARTS = 3
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}:[0-9]{2}(?=(?:\.[0-9]+)?Z)")
_DAY = len("2000-01-01")
_NO_DELETIONS = (
    "The repository does not report deletions. To drop what it no longer has, add --full"
)


def harvest(
    folder: Folder,
    id: str,
    url: str,
    report: Report,
    options: LoadOptions,
    *,
    set_spec: str | None = None,
    prefix: str | None = None,
    full: bool = False,
) -> tuple[int, LoadAccount]:
    """Apply what a repository has changed since the last harvest. Return the size and account.

    With `full`, all its records are asked for, and replace the catalogue.
    """
    check_id(id)
    with closing(Repository(url, report)) as repository:
        takes_times, reports_deletions = repository.identify()
        arguments = {"metadataPrefix": prefix or repository.choose_prefix()}
        if set_spec:
            arguments["set"] = set_spec
        # The graph is public, so it holds no address. Other options mean reading all again.
        source = [repository.name, repository.parameters, arguments]
        asked = [*source, options.scheme, options.columns or None]
        key = sha256(json.dumps(asked, sort_keys=True).encode()).hexdigest()[:16]
        with _lock(folder.path / "harvests", id) as path:
            since = "" if full else _read_dates(folder.current(), id).get(key, "")
            if since:
                arguments["from"] = since if takes_times else since[:_DAY]
                if not reports_deletions:
                    report.warn(_NO_DELETIONS)
            download = _Download(path, repository, arguments, f"{key} {since}")
            try:
                download.complete(report)
                result = _apply(folder, id, download, key, since, full, options, report)
            except InputError:
                # What the repository or a reader refuses once, it would refuse on resuming too.
                download.discard()
                raise
            download.discard()
    return result


def _apply(
    folder: Folder,
    id: str,
    download: "_Download",
    key: str,
    since: str,
    full: bool,
    options: LoadOptions,
    report: Report,
) -> tuple[int, LoadAccount]:
    """Load what was downloaded, and record its date in the same write."""
    sources = [download.source] if download.progress.records else []
    if not (sources or since):
        report.warn("The repository has no such records. Check --set and --prefix")
    # An empty list is no reason to empty a catalogue, nor to use up a step of the history.
    if not sources and (catalogue := folder.current().find(CATALOGUE, id)):
        return catalogue.entities, LoadAccount()
    with folder.write(f"Harvest the catalogue {id}", report) as draft:
        if since and _read_dates(draft, id).get(key) != since:
            raise ConflictError(f"The catalogue {id} was replaced meanwhile. Harvest it again")
        account = read_files.load(draft, id, sources, report, append=not full, **asdict(options))
        if date := _DATE.match(download.progress.date):
            _write_dates(draft, id, _read_dates(draft, id) | {key: f"{date[0]}Z"})
        else:
            report.warn("The repository gives no date, so the next harvest will fetch this again")
        return draft.dataset(CATALOGUE, id).entities, account


def _read_dates(state: State, id: str) -> dict[str, str]:
    """Return the date up to which a catalogue has each of its sources, by the source's key."""
    harvests = state.find(HARVEST, id)
    statements = state.engine.statements(harvests.graph) if harvests else ()
    return {source.value.rpartition("#")[2]: date.value for source, _, date in statements}


def _write_dates(draft: Draft, id: str, dates: dict[str, str]) -> None:
    graph, catalogue = draft.addresses.graph(HARVEST, id), draft.dataset(CATALOGUE, id)
    statements: list[Statement] = [
        (NamedNode(f"{graph.value}#{key}"), KOS.harvestedUntil, Literal(date))
        for key, date in dates.items()
    ]
    draft.replace_graph(HARVEST, id, statements, derived_from=catalogue.graph)


@contextmanager
def _lock(harvests: Path, id: str) -> Iterator[Path]:
    """Yield the folder for a catalogue's download, which one harvest at a time may use."""
    with atomic.writing_to(harvests):
        harvests.mkdir(parents=True, exist_ok=True)
        try:
            lock = FileLock(harvests / f"{id}.lock").acquire(timeout=0)
        except Timeout:
            raise ConflictError(f"Another harvest of the catalogue {id} is running") from None
        with lock:
            yield harvests / f"{id}.download"


@dataclass
class _Progress:
    """How far a download has got. It is saved after each page."""

    #: What was asked for. The pages of another request are of no use.
    request: str
    #: The length of the file up to the end of its last whole page.
    size: int = 0
    records: int = 0
    #: The repository's time at the first page. What changes after that is left to the next harvest.
    date: str = ""
    token: str = ""
    is_complete: bool = False


class _Download:
    """The pages of one list of records, one after the other in a file."""

    def __init__(
        self, path: Path, repository: Repository, arguments: dict[str, str], request: str
    ) -> None:
        self._path, self._repository, self._arguments = path, repository, arguments
        self._pages, self._saved = path / "pages.xml", path / "progress.json"
        self.progress = _Progress(request)
        with suppress(OSError, ValueError, TypeError):
            saved = _Progress(**json.loads(self._saved.read_text(encoding="utf-8")))
            if saved.request == request and saved.size <= self._pages.stat().st_size:
                self.progress = saved

    @property
    def source(self) -> Source:
        """The pages, as a file to load."""
        return Source(self._pages, self._repository.name, "utf-8")

    def complete(self, report: Report) -> None:
        """Fetch the pages that are missing. An expired token has the list begun anew."""
        restarts, seen = 0, set[tuple[str, int]]()
        while not self.progress.is_complete:
            token = self.progress.token
            try:
                page = self._repository.list_records(
                    {"resumptionToken": token} if token else self._arguments
                )
            except ExpiredTokenError:
                self.discard()
                restarts, seen = restarts + 1, set()
                if restarts > _RESTARTS:
                    raise
                report.warn("A resumption token had expired, so the list was fetched anew")
                continue
            except UnavailableError as error:
                kept = (
                    f"The {self.progress.records:,} records so far are kept: harvest again to go on"
                )
                raise UnavailableError(f"{error}. {kept}" if token else str(error)) from None
            headers = find_headers(page.xml)
            if (page.token, hash(tuple(headers))) in seen:
                self.discard()
                raise InputError(
                    self._repository.name, "its resumption tokens go round in a circle"
                )
            seen.add((page.token, hash(tuple(headers))))
            self._add(page, len(headers))
            report.stage("Harvesting", self.progress.records, page.total)

    def _add(self, page: RecordPage, records: int) -> None:
        progress = self.progress
        self._path.mkdir(exist_ok=True)
        with self._pages.open("ab") as pages:
            pages.truncate(progress.size)
            if records:
                progress.size += pages.write(page.xml.encode() + b"\n")
            pages.flush()
            os.fsync(pages.fileno())
        UNPACKED.check(progress.size / 1e6, self._repository.name)
        if records and not progress.records:
            formats.read_documents(self.source, Report())  # It refuses another format at once.
        if not progress.token:
            progress.date = page.date
        progress.records += records
        progress.token, progress.is_complete = page.token, not page.token
        atomic.write_text(self._saved, json.dumps(asdict(progress)))

    def discard(self) -> None:
        """Forget all pages."""
        self.progress = _Progress(self.progress.request)
        self._saved.unlink(missing_ok=True)
        shutil.rmtree(self._path, ignore_errors=True)
