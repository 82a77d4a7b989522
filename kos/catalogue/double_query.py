"""Gnoli and Cheti's double query: the documents about a class, then those that touch on it."""

import heapq
import json
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, islice
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np

from kos.catalogue import postings
from kos.catalogue.catalogue import Catalogue, ClassmarkRow, list_catalogues
from kos.catalogue.document import StoredDocument
from kos.catalogue.postings import Numbers, Split
from kos.catalogue.query_class import QueryClass
from kos.classmarks.reader import ClassmarkReader
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme
from kos.store.derived.cache import Cache
from kos.store.state import State

T = TypeVar("T")

Side = Literal["base", "particular"]
SIDES: tuple[Side, ...] = ("base", "particular")
#: Where the matching parts of a classmark begin and end.
Places = list[tuple[int, int]]

#: How many documents of each list a command or API gives unless asked for another number.
LISTED = 100

_BATCH = 1000
_REMEMBERED_PAGE = 100


class Totals(NamedTuple):
    base: int
    particular: int


@dataclass(frozen=True)
class DocumentHit:
    record: StoredDocument
    reader: ClassmarkReader
    #: The normal form of the classmark that matched, by which the list is filed.
    classmark: str
    key: str
    matched: Places

    def as_json(self) -> dict[str, Any]:
        record, details = self.record, self.record.details
        return {
            "id": record.id,
            "title": details.title,
            "classmark": self.classmark,
            "matched": [list(place) for place in self.matched],
            "creator": details.creator,
            "year": details.year,
            "catalogue": record.catalogue,
            "uri": record.uri,
        }


@dataclass(frozen=True)
class Combination:
    """A classmark in which the class occurs with others."""

    reader: ClassmarkReader
    classmark: str
    matched: Places
    documents: int


class Combinations(NamedTuple):
    #: Those that cite the class first, then the others; each in filing order.
    page: list[Combination]
    more: bool


_TOTALS: Cache[Totals] = Cache(100_000)
_PAGES: Cache[list[DocumentHit]] = Cache(512)
_COMBINATIONS: Cache[Combinations] = Cache(512)


class DoubleQuery:
    """Answers are remembered, so that a class that was seen once costs the same at any size."""

    def __init__(self, target: QueryClass, catalogues: Sequence[Catalogue]) -> None:
        self.target = target
        self.catalogues = [c for c in catalogues if set(target.readers) & set(c.readers.values())]

    @staticmethod
    def of_number(
        state: State, scheme: str, notation: str, catalogue: str | None = None
    ) -> "DoubleQuery":
        """In one catalogue, or else in all."""
        catalogues = [Catalogue(state, catalogue)] if catalogue else list_catalogues(state)
        return DoubleQuery(QueryClass.of_number(state, scheme, notation), catalogues)

    @staticmethod
    def of_classes(scheme: Scheme, headings: Iterable[Heading]) -> list["DoubleQuery"]:
        catalogues = list_catalogues(scheme.state)
        return [
            DoubleQuery(target, catalogues) for target in QueryClass.of_classes(scheme, headings)
        ]

    def _get_cached(self, cache: Cache[T], work_out: Callable[[], T], *asked: Hashable) -> T:
        """Return an answer that rests on the catalogues and on the scheme with its sources."""
        graphs = (*self.target.coverage.graphs, *(found.dataset for found in self.catalogues))
        return cache.get(graphs, work_out, self.target.identity, *asked)

    @cached_property
    def _filed(self) -> list[Split]:
        return [postings.find_filings(catalogue, self.target) for catalogue in self.catalogues]

    @property
    def totals(self) -> Totals:
        return self._get_cached(
            _TOTALS,
            lambda: Totals(*(sum(len(split[side]) for split in self._filed) for side in (0, 1))),
        )

    def page(self, side: Side, offset: int, limit: int) -> list[DocumentHit]:
        """In filing order of the whole classmark."""
        if limit > _REMEMBERED_PAGE:
            return list(self.hits(side, offset, limit))
        return self._get_cached(
            _PAGES, lambda: list(self.hits(side, offset, limit)), side, offset, limit
        )

    def hits(self, side: Side, offset: int = 0, limit: int | None = None) -> Iterator[DocumentHit]:
        """As `page`, one at a time."""
        total = getattr(self.totals, side)
        end = total if limit is None else min(total, offset + limit)
        if offset >= end:
            return
        lists = [
            (catalogue, _smallest(rows, end))
            for catalogue, split in zip(self.catalogues, self._filed, strict=True)
            if len(rows := getattr(split, side))
        ]
        if len(lists) == 1:
            lists, offset, end = [(lists[0][0], lists[0][1][offset:])], 0, end - offset
        merged = heapq.merge(*(read_filings(catalogue, rows) for catalogue, rows in lists))
        catalogues = {catalogue.id: catalogue for catalogue in self.catalogues}
        readers = {reader.code: reader for reader in self.target.readers}
        for (key, code, normal), rows in groupby(islice(merged, offset, end), lambda r: r[:3]):
            reader = readers[code]
            matched = self.target.places(reader.read(normal))
            for row in rows:
                yield DocumentHit(catalogues[row[3]].record(row[4:]), reader, normal, key, matched)

    def combinations(self, offset: int, limit: int) -> Combinations:
        def work_out() -> Combinations:
            found = list(islice(self._combined(), offset, offset + limit + 1))
            page = [
                Combination(m.reader, m.normal, self.target.places(m.read()), m.documents)
                for m in found[:limit]
            ]
            return Combinations(page, len(found) > limit)

        return self._get_cached(_COMBINATIONS, work_out, offset, limit)

    def _combined(self) -> Iterator[ClassmarkRow]:
        splits = [
            postings.find_classmark_numbers(c, self.target, compounds_only=True)
            for c in self.catalogues
        ]
        for side in (0, 1):
            lists = map(_classmarks, self.catalogues, (split[side] for split in splits))
            for _, same in groupby(heapq.merge(*lists, key=_filing), _filing):
                first, *others = same
                yield first._replace(documents=first.documents + sum(m.documents for m in others))

    def as_json(self, offset: int, limit: int) -> dict[str, Any]:
        return {
            side: {
                "total": getattr(self.totals, side),
                "documents": [hit.as_json() for hit in self.page(side, offset, limit)],
            }
            for side in SIDES
        }


def _smallest(rows: Numbers, count: int) -> Numbers:
    return np.sort(np.partition(rows, count)[:count] if count < len(rows) else rows)


def read_filings(catalogue: Catalogue, rows: Numbers) -> Iterator[Any]:
    """Key, code, normal form and catalogue, by which lists merge; then the packed document."""
    for start in range(0, len(rows), _BATCH):
        yield from catalogue.index.rows(
            "SELECT key, code, normal, ?, id, details, classmarks FROM filing "
            "JOIN mark ON mark.n = mark JOIN document ON document.n = document "
            "WHERE filing.n IN (SELECT value FROM json_each(?)) ORDER BY filing.n",
            [catalogue.id, json.dumps(rows[start : start + _BATCH].tolist())],
        )


def _classmarks(catalogue: Catalogue, numbers: Numbers) -> Iterator[ClassmarkRow]:
    for start in range(0, len(numbers), _REMEMBERED_PAGE):
        yield from catalogue.list_classmarks_numbered(numbers[start : start + _REMEMBERED_PAGE])


def _filing(mark: ClassmarkRow) -> tuple[str, str, str]:
    return mark.key, mark.reader.code, mark.normal


def count_documents(scheme: Scheme, catalogue: Catalogue) -> dict[str, int]:
    """By URI, the classes that any document has its base theme in or under, and how many have."""
    counts: dict[str, int] = {}
    waiting = QueryClass.of_classes(scheme, scheme.list_parentless())
    while waiting:
        target = waiting.pop()
        (id,), coverage = target.listed, target.coverage
        if coverage.uris[id] not in counts and (
            count := len(postings.find_filings(catalogue, target).base)
        ):
            counts[coverage.uris[id]] = count
            waiting += (replace(target, listed=(child,)) for child in coverage.children.get(id, ()))
    return counts
