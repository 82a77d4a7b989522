"""Giving shelf marks, keeping them as the catalogue changes, and what keeping them costs."""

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
    id: str
    documents: int
    #: How many of them got their marks just now.
    new: int
    #: Marks whose documents the catalogue no longer has.
    withdrawn: int
    warnings: list[str]


def mark(
    draft: Draft, catalogue: Catalogue, id: str, plan: Plan, report: Report, afresh: bool = False
) -> MarkedShelf:
    """Marks the documents that have no mark on the shelf `id`; with `afresh`, all anew."""
    old = Shelf(draft, id) if draft.find(SHELF, id) else None
    if old and get_catalogue_id(old.dataset) != catalogue.id:
        raise KosError(f"The shelf {id} is of another catalogue. Choose another ID with --as")
    if old and old.plan != plan and not afresh:
        raise KosError(
            f"The shelf {id} is in the order {old.plan}, not {plan}. Choose another ID with --as, "
            "or change all its marks with --afresh"
        )
    stock = read_document_set(catalogue, report)
    if old and not afresh:
        warn_of_unplaced(stock, plan, report)
        return _extend(draft, old, stock, report)
    given = [ShelfMark(place) for place in arrange(stock, plan, report).places]
    report.stage("Storing the marks")
    save(draft, id, catalogue, plan, given, stock.digits(plan))
    return MarkedShelf(id, len(stock), len(stock), 0, report.warnings)


def mark_new_documents(draft: Draft, catalogue: Catalogue, report: Report) -> None:
    """Brings every shelf of a catalogue up to date with it. No mark changes."""
    if shelves := list_shelves(draft, catalogue.id):
        stock = read_document_set(catalogue, report)
        for shelf in shelves:
            try:
                _extend(draft, shelf, stock, report)
            except KosError as error:
                report.warn(f"The shelf {shelf.id} was left as it was: {error}")


def read_document_set(catalogue: Catalogue, report: Report) -> DocumentSet:
    return DocumentSet(report.track(catalogue, "Reading documents", catalogue.size))


def _extend(draft: Draft, shelf: Shelf, stock: DocumentSet, report: Report) -> MarkedShelf:
    report.stage(f"Finding places on {shelf.id}")
    plan, digits = shelf.plan, shelf.digits
    marks = {place.id: place.mark for place, _ in shelf.list_marks()}
    order = stock.insert_new(_standing(shelf, stock), plan, digits)
    present = [stock.records[row].id for row in order.tolist()]
    # Withdrawn documents keep their places among the others, so that no mark is given twice.
    withdrawn = sorted(marks.keys() - set(present), key=marks.__getitem__, reverse=True)
    ids, gone = [], set(withdrawn)
    for id in present:
        while withdrawn and id in marks and marks[withdrawn[-1]] < marks[id]:
            ids.append(withdrawn.pop())
        ids.append(id)
    ids += reversed(withdrawn)
    places = map(ShelfPlace, fill_marks([marks.get(id) for id in ids]), ids)
    given = [ShelfMark(place, place.id in gone) for place in places]
    digits = list(dict.fromkeys((*digits, *stock.digits(plan))))
    save(draft, shelf.id, shelf.catalogue, plan, given, digits)
    return MarkedShelf(shelf.id, len(stock), len(ids) - len(marks), len(gone), report.warnings)


def _standing(shelf: Shelf, stock: DocumentSet) -> Ints:
    """The order of the documents that have marks."""
    rows = {record.id: row for row, record in enumerate(stock.records)}
    return np.array(
        [rows[place.id] for place, _ in shelf.list_marks() if place.id in rows], np.intp
    )


@dataclass(frozen=True)
class Drift:
    documents: int
    #: How many have no mark yet. They are measured where they would be slotted in.
    unmarked: int
    now: Quality
    reshelved: Quality
    #: The fewest documents that must be carried elsewhere to reshelve.
    moves: int

    @property
    def gain(self) -> float:
        return self.reshelved.q - self.now.q

    def as_json(self) -> dict[str, Any]:
        return {
            "documents": self.documents,
            "unmarked": self.unmarked,
            "now": self.now.as_json(),
            "reshelved": self.reshelved.as_json(),
            "gain": self.gain,
            "moves": self.moves,
        }


def measure_drift(shelf: Shelf, report: Report) -> Drift:
    """The shelf against the order that its plan would give today."""
    stock, plan = read_document_set(shelf.catalogue, report), shelf.plan
    report.stage("Ordering")
    standing = _standing(shelf, stock)
    now, ideal = stock.insert_new(standing, plan, shelf.digits), stock.order(plan)
    moves = len(stock) - len(find_already_in_order(now, ideal))
    qualities = (stock.measure(now, plan), stock.measure(ideal, plan))
    return Drift(len(stock), len(stock) - len(standing), *qualities, moves)
