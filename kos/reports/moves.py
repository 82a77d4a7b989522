"""The moves, splits, merges and reused numbers between two editions, and their documents."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from kos.catalogue.catalogue import list_catalogues
from kos.catalogue.document_list import DocumentSelection
from kos.classmarks.assigned import CATALOGUE
from kos.classmarks.reader import find_readers
from kos.mappings.between import list_sets_between
from kos.mappings.succession import REUSED, SPLIT, Succession, Successors
from kos.progress import Report
from kos.reports import report_cache
from kos.reports.reclassify import Reclassifier, choose_editions
from kos.reports.report_cache import Listing
from kos.schemes.scheme import Scheme

MOVE_KINDS = ("moved", "split", "merged", "reused")

#: A document, by the ID of its catalogue and its place there.
_Document = tuple[str, int]


class Move(NamedTuple):
    """Old numbers whose topics now have other numbers."""

    change: str
    #: `old` and `new` as JSON, since the cache holds only plain values.
    packed: str
    #: How many documents, in all catalogues, have a number that this changes or puts in doubt.
    documents: int
    #: False where it rests on a proposal or on captions, and not on confirmed mappings.
    confirmed: bool

    @property
    def old(self) -> list[str]:
        """The old numbers. Only a merge has several."""
        return list(json.loads(self.packed)[0])

    @property
    def new(self) -> list[str]:
        """The numbers that their topics have now."""
        return list(json.loads(self.packed)[1])

    def as_json(self) -> dict[str, Any]:
        """Return the numbers, the count of documents and whether it is confirmed."""
        figures = {"documents": self.documents, "confirmed": bool(self.confirmed)}
        return {"from": self.old, "to": self.new, **figures}


class MoveTotal(NamedTuple):
    """How many changes of one kind there are, and how many documents they affect in all."""

    change: str
    changes: int
    documents: int


class Moves:
    """The changes of number from one edition to another, as `rows` and as `totals` by kind."""

    def __init__(self, old: Scheme, new: Scheme) -> None:
        self.old, self.new = old, new
        editions = choose_editions(old, new) or (old, new)
        #: The sets that join the two, or else the full editions of which they are views.
        self.mapping_sets = list_sets_between(*editions)
        self._are_mapped_in_sources = bool(self.mapping_sets) and not list_sets_between(old, new)
        graphs = [scheme.dataset for scheme in (old, *editions)]
        graphs += [one.dataset for one in self.mapping_sets]
        versions = [graph.version for graph in (*graphs, *old.state.datasets(CATALOGUE))]
        self.index = report_cache.cached_report("moves-3", new, versions, self._fill)
        self.rows, self.totals = Listing(self.index, Move), Listing(self.index, MoveTotal)

    def as_json(self) -> dict[str, Any]:
        """Return the changes by kind."""
        rows = list(self.rows)
        return {kind: [row.as_json() for row in rows if row.change == kind] for kind in MOVE_KINDS}

    def sheet(self) -> Iterator[Sequence[object]]:
        """Yield a header and a row for each change."""
        yield "change", "from", "to", "documents", "confirmed"
        for row in self.rows:
            numbers = " | ".join(row.old), " | ".join(row.new)
            yield row.change, *numbers, row.documents, "yes" if row.confirmed else "no"

    def _fill(self, db: sqlite3.Connection) -> None:
        succession = Succession(self.old, self.new)
        listed = [number for number in succession.old.by_number if succession.old.is_in_use(number)]
        followed = {number: succession.follow(number) for number in (*listed, *succession.mappings)}
        if self._are_mapped_in_sources:
            followed |= _find_splits_in_sources(self.old, self.new, listed)
        changes = list(_find_changes(succession, followed))
        changes.sort(key=lambda change: self.old.system.key(change.old[0]))
        documents = _find_documents(succession, {n for c in changes for n in c.affected})
        rows, affected = [], {kind: set[_Document]() for kind in MOVE_KINDS}
        for change in changes:
            found = {document for number in change.affected for document in documents[number]}
            affected[change.kind] |= found
            packed = json.dumps([change.old, change.new], ensure_ascii=False)
            rows.append(Move(change.kind, packed, len(found), not change.is_guess))
        kinds = [row.change for row in rows]
        totals = (MoveTotal(kind, kinds.count(kind), len(affected[kind])) for kind in MOVE_KINDS)
        report_cache.write(db, Move, rows)
        report_cache.write(db, MoveTotal, totals)


class _Change(NamedTuple):
    kind: str
    old: tuple[str, ...]
    new: tuple[str, ...]
    is_guess: bool

    @property
    def affected(self) -> list[str]:
        """The old numbers, without that of a class which only takes in others."""
        return [number for number in self.old if (number,) != self.new]


def _find_splits_in_sources(old: Scheme, new: Scheme, numbers: list[str]) -> dict[str, Successors]:
    """Return the numbers that the mappings of the full editions send to several classes."""
    outcomes = Reclassifier(old, new, Report()).reclassify(numbers, in_cell=False)
    return {
        number: Successors(outcome.to, SPLIT, is_guess=outcome.review != SPLIT)
        for number, outcome in outcomes.items()
        if len(outcome.to) > 1
    }


def _find_changes(succession: Succession, found: dict[str, Successors]) -> Iterator[_Change]:
    """Yield the changes that the successors of the old numbers amount to."""
    # Only a whole class can be merged. The parts of a split one are listed under the split.
    sources = defaultdict(list)
    for number, successors in found.items():
        if len(successors.numbers) == 1:
            sources[successors.numbers].append(number)
        elif successors.numbers:
            yield _Change("split", (number,), successors.numbers, successors.is_guess)
        if successors.review == REUSED or succession.is_reused(number, successors.numbers):
            yield _Change("reused", (number,), successors.numbers, successors.is_guess)
    for new, old in sources.items():
        if tuple(old) != new:
            is_guess = any(found[number].is_guess for number in old if (number,) != new)
            yield _Change("merged" if len(old) > 1 else "moved", tuple(old), new, is_guess)


def _find_documents(succession: Succession, numbers: set[str]) -> dict[str, set[_Document]]:
    """Return the documents whose classmarks cite each of the old numbers, or are built on it."""
    old = succession.old.scheme
    found: dict[str, set[_Document]] = defaultdict(set)
    for catalogue in list_catalogues(old.state) if numbers else ():
        filings: dict[str, list[int]] = defaultdict(list)
        for reader in find_readers(old.state, old.dataset):
            for mark in catalogue.classmarks(reader.code):
                cited = {succession.locate(part.notation) for part in mark.read().components}
                for number in numbers & cited:
                    filings[number] += mark.filings
        for number, rows in filings.items():
            documents = DocumentSelection.of_filings(catalogue, np.array(rows, np.int64)).documents
            found[number].update((catalogue.id, document) for document in documents.tolist())
    return found
