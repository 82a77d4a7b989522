"""Orders, compares and marks shelves. `Library.shelves` offers this to Python and to commands."""

from pathlib import Path
from typing import IO

from kos.catalogue.catalogue import Catalogue
from kos.errors import KosError
from kos.formats.source import Source
from kos.formats.tables.headers import write_rows
from kos.progress import Progress, Report
from kos.shelving import assign_marks, comparison
from kos.shelving.assign_marks import MarkedShelf
from kos.shelving.comparison import Json
from kos.shelving.document_set import DocumentSet
from kos.shelving.options import Features, Plan, parse_choice
from kos.shelving.order import arrange, make_shelf_list
from kos.shelving.selection import Selection, filter_by_ids
from kos.shelving.shelf import SHELF, Shelf, list_shelves
from kos.store.folder import Folder
from kos.store.uris import check_id


class Shelves:
    """The shelf orders of a data folder's catalogues.

    Two arguments narrow the documents. `within` is a scheme and a class number, and selects the
    documents that `kos find` lists. `only` is a catalogue file, and selects those with its ids.
    """

    def __init__(self, folder: Folder, progress: Progress | None = None) -> None:
        self._folder, self._progress = folder, progress

    def order(
        self,
        catalogue: str,
        method: str = "best",
        features: str = "main",
        distance: str = "hamming",
        *,
        within: tuple[str, str] | None = None,
        only: str | Path | None = None,
        csv: IO[bytes] | None = None,
    ) -> Json:
        """Return an order of a catalogue without storing it, and write its shelf list to `csv`."""
        plan, report = _parse_plan(method, features, distance), Report(self._progress)
        source = Catalogue(self._folder.current(), catalogue)
        arrangement = arrange(_select_documents(source, within, only, report), plan, report)
        if csv:
            write_rows(make_shelf_list(source, arrangement.places), csv)
        return {**arrangement.as_json(), "warnings": report.warnings}

    def compare(
        self,
        catalogue: str,
        features: str = "main",
        *,
        within: tuple[str, str] | None = None,
        only: str | Path | None = None,
        publish: bool = False,
    ) -> Json:
        """Return the quality of every method's order. With `publish`, the pages show it too."""
        if publish and (within or only):
            raise KosError("Only the comparison of a whole catalogue can be published")
        kind, report = parse_choice(Features, features), Report(self._progress)
        source = Catalogue(self._folder.current(), catalogue)
        compared = comparison.compare(_select_documents(source, within, only, report), kind, report)
        if publish:
            with self._folder.write(f"Compare shelf orders of {catalogue}", report) as draft:
                comparison.publish(draft, source, compared)
        return {**compared, "warnings": report.warnings}

    def mark(
        self,
        catalogue: str,
        method: str = "best",
        features: str = "main",
        distance: str = "hamming",
        *,
        id: str | None = None,
        afresh: bool = False,
    ) -> MarkedShelf:
        """Store a shelf mark for each document. Earlier marks stay, unless `afresh` is set."""
        plan, report = _parse_plan(method, features, distance), Report(self._progress)
        Catalogue(self._folder.current(), catalogue)  # So that a slip makes no data folder.
        id = check_id(id or f"{catalogue}-{plan}")
        with self._folder.write(f"Mark the shelf {id}", report) as draft:
            return assign_marks.mark(draft, Catalogue(draft, catalogue), id, plan, report, afresh)

    def stored(self) -> list[Json]:
        """Return the details of each stored shelf, in the order of their IDs."""
        return [shelf.as_json() for shelf in list_shelves(self._folder.current())]

    def export(self, id: str, csv: IO[bytes]) -> None:
        """Write the shelf list of a stored shelf as CSV."""
        shelf = Shelf(self._folder.current(), id)
        write_rows(make_shelf_list(shelf.catalogue, shelf), csv)

    def drift(self, id: str) -> Json:
        """Return how good a stored shelf is now, and what reshelving would gain."""
        return assign_marks.measure_drift(
            Shelf(self._folder.current(), id), Report(self._progress)
        ).as_json()

    def remove(self, id: str) -> None:
        """Remove a stored shelf with its marks. Raises `KosError` if there is none with this ID."""
        with self._folder.write(f"Remove the shelf {id}", Report(self._progress)) as draft:
            draft.drop(draft.dataset(SHELF, id))


def _parse_plan(method: str, features: str, distance: str) -> Plan:
    return Plan.of({"method": method, "features": features, "distance": distance})


def _select_documents(
    catalogue: Catalogue, within: tuple[str, str] | None, only: str | Path | None, report: Report
) -> DocumentSet:
    selection = Selection(*within or ())
    size = selection.size(catalogue)
    records = report.track(selection.records(catalogue), "Reading documents", size)
    return DocumentSet(filter_by_ids(records, Source(only), report) if only else records)
