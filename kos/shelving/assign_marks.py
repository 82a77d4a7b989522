"""Gives out shelf marks, adds more as a catalogue grows, and measures the gain of reshelving."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from kos.catalogue.catalogue import Catalogue
from kos.errors import KosError
from kos.progress import Report
from kos.shelving.document_set import DocumentSet
from kos.shelving.marks import fill_marks
from kos.shelving.methods.insert import find_already_in_order
from kos.shelving.options import Plan
from kos.shelving.order import ShelfPlace, arrange, warn_of_unplaced
from kos.shelving.profiles import Ints
from kos.shelving.quality import Quality
from kos.shelving.shelf import SHELF, Shelf, ShelfMark, get_catalogue_id, list_shelves, save
from kos.store.draft import Draft


@dataclass(frozen=True)
class MarkedShelf:
    """The outcome of marking a shelf."""

    id: str
    documents: int
    #: How many documents were given their marks just now.
    new: int
    #: How many marks belong to documents that the catalogue no longer has.
    withdrawn: int
    warnings: list[str]


def mark(
    draft: Draft, catalogue: Catalogue, id: str, plan: Plan, report: Report, afresh: bool = False
) -> MarkedShelf:
    """Give a mark to each document that has none on the shelf `id`, or with `afresh` to all."""
    old = Shelf(draft, id) if draft.find(SHELF, id) else None
    if old and get_catalogue_id(old.dataset) != catalogue.id:
        raise KosError(f"The shelf {id} belongs to another catalogue. Choose another ID with --as")
    if old and old.plan != plan and not afresh:
        raise KosError(
            f"The shelf {id} is in the order {old.plan}, not {plan}. Choose another ID with --as, "
            "or change all its marks with --afresh"
        )
    documents = read_document_set(catalogue, report)
    if old and not afresh:
        warn_of_unplaced(documents, plan, report)
        return _extend(draft, old, documents, report)
    given = [ShelfMark(place) for place in arrange(documents, plan, report).places]
    report.stage("Storing the marks")
    save(draft, id, catalogue, plan, given, documents.digits(plan))
    return MarkedShelf(id, len(documents), len(documents), 0, report.warnings)


def mark_new_documents(draft: Draft, catalogue: Catalogue, report: Report) -> None:
    """Bring every shelf of a catalogue up to date with it, without changing any existing mark."""
    if shelves := list_shelves(draft, catalogue.id):
        documents = read_document_set(catalogue, report)
        for shelf in shelves:
            try:
                _extend(draft, shelf, documents, report)
            except KosError as error:
                report.warn(f"The shelf {shelf.id} was left as it was: {error}")


def read_document_set(catalogue: Catalogue, report: Report) -> DocumentSet:
    """Read all the documents of a catalogue for shelving."""
    return DocumentSet(report.track(catalogue, "Reading documents", catalogue.size))


def _extend(draft: Draft, shelf: Shelf, documents: DocumentSet, report: Report) -> MarkedShelf:
    """Insert the documents that have no mark among those that have, and store the shelf."""
    report.stage(f"Finding places on {shelf.id}")
    plan, digits = shelf.plan, shelf.digits
    marks = {place.id: place.mark for place, _ in shelf.list_marks()}
    order = documents.insert_new(_read_marked_order(shelf, documents), plan, digits)
    present = [documents.records[row].id for row in order.tolist()]
    # Withdrawn documents keep their places among the others, so that no mark is given twice.
    withdrawn = sorted(marks.keys() - set(present), key=marks.__getitem__, reverse=True)
    gone = set(withdrawn)
    ids = []
    for id in present:
        while withdrawn and id in marks and marks[withdrawn[-1]] < marks[id]:
            ids.append(withdrawn.pop())
        ids.append(id)
    ids += reversed(withdrawn)
    places = map(ShelfPlace, fill_marks([marks.get(id) for id in ids]), ids)
    given = [ShelfMark(place, place.id in gone) for place in places]
    digits = list(dict.fromkeys((*digits, *documents.digits(plan))))
    save(draft, shelf.id, shelf.catalogue, plan, given, digits)
    return MarkedShelf(shelf.id, len(documents), len(ids) - len(marks), len(gone), report.warnings)


def _read_marked_order(shelf: Shelf, documents: DocumentSet) -> Ints:
    """Return the order of the documents that have marks."""
    rows = {record.id: row for row, record in enumerate(documents.records)}
    return np.array(
        [rows[place.id] for place, _ in shelf.list_marks() if place.id in rows], np.intp
    )


@dataclass(frozen=True)
class Drift:
    """How the quality of a stored shelf compares with that of a freshly made order."""

    documents: int
    #: How many documents have no mark yet. They are measured where they would be inserted.
    unmarked: int
    now: Quality
    reshelved: Quality
    #: The fewest documents that must be carried elsewhere to reshelve.
    moves: int

    @property
    def gain(self) -> float:
        """How much reshelving would raise the quality Q."""
        return self.reshelved.q - self.now.q

    def as_json(self) -> dict[str, Any]:
        """Return the counts, both qualities and the gain."""
        return {
            "documents": self.documents,
            "unmarked": self.unmarked,
            "now": self.now.as_json(),
            "reshelved": self.reshelved.as_json(),
            "gain": self.gain,
            "moves": self.moves,
        }


def measure_drift(shelf: Shelf, report: Report) -> Drift:
    """Compare a shelf with the order that its plan would give today."""
    documents, plan = read_document_set(shelf.catalogue, report), shelf.plan
    report.stage("Ordering")
    standing = _read_marked_order(shelf, documents)
    now, ideal = documents.insert_new(standing, plan, shelf.digits), documents.order(plan)
    moves = len(documents) - len(find_already_in_order(now, ideal))
    qualities = (documents.measure(now, plan), documents.measure(ideal, plan))
    return Drift(len(documents), len(documents) - len(standing), *qualities, moves)
