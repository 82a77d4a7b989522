"""Documents in shelf order, with their marks and the quality of the order."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from kos.catalogue.catalogue import Catalogue
from kos.formats.tables.headers import join_values
from kos.progress import Report
from kos.shelving.document_set import DocumentSet
from kos.shelving.marks import fill_marks
from kos.shelving.options import Plan
from kos.shelving.quality import Quality
from kos.store.draft import batches

_HEADER = ("shelf_mark", "id", "title", "creator", "year", "classmarks", "subjects")
_BATCH = 2_000


class ShelfPlace(NamedTuple):
    mark: str
    #: Of the document.
    id: str


@dataclass(frozen=True)
class Arrangement:
    plan: Plan
    places: list[ShelfPlace]
    quality: Quality

    def __len__(self) -> int:
        return len(self.places)

    def __iter__(self) -> Iterator[ShelfPlace]:
        return iter(self.places)

    def position(self, id: str) -> int | None:
        """Of a document, counted from the left."""
        return next((n for n, place in enumerate(self.places) if place.id == id), None)

    def stretch(self, start: int, length: int) -> list[ShelfPlace]:
        return self.places[start : start + length]

    def as_json(self) -> dict[str, Any]:
        return {
            "order": [place.id for place in self.places],
            "marks": [place.mark for place in self.places],
            **self.quality.as_json(),
            **self.plan.as_json(),
        }


def arrange(stock: DocumentSet, plan: Plan, report: Report) -> Arrangement:
    report.stage("Ordering")
    order = stock.order(plan)
    warn_of_unplaced(stock, plan, report)
    ids = (stock.records[row].id for row in order.tolist())
    places = list(map(ShelfPlace, fill_marks([None] * len(order)), ids))
    return Arrangement(plan, places, stock.measure(order, plan))


def warn_of_unplaced(stock: DocumentSet, plan: Plan, report: Report) -> None:
    if plan.method.is_classification:
        oddity = f"A document has no classmark in {plan.method.upper()}, and stands at the end"
    else:
        oddity = (
            f"A document has no features of the kind {plan.features}, so its place says nothing"
        )
    for record in stock.unplaced(plan):
        report.warn(oddity, record.id)
    if len(stock) > 1 and not (stock.profiles(plan.features).counts < len(stock)).any():
        report.warn("No feature tells the documents apart, so Q is 0. Try other features")


def make_shelf_list(
    catalogue: Catalogue, places: Iterable[ShelfPlace]
) -> Iterator[tuple[object, ...]]:
    """The rows of a table, with its header. Documents that the catalogue has lost are left out."""
    yield _HEADER
    for batch in batches(places, _BATCH):
        marks = {place.id: place.mark for place in batch}
        for record in catalogue.by_ids(marks):
            details = record.details
            yield (
                *(marks[record.id], record.id, details.title, details.creator, details.year),
                join_values(assigned.classmark.normal for assigned in record.classmarks.assigned),
                join_values(dict.fromkeys(subject.whole for subject in details.subjects)),
            )
