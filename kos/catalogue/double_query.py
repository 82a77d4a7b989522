"""Runs Gnoli and Cheti's double query, which finds the documents of a class in two lists.

The "base" list has the documents whose base theme, or main subject, is in the class. The
"particular" list has those that cite the class only as a lesser theme.
"""

import heapq
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, islice
from typing import Any, Literal, NamedTuple, TypeVar

from kos.catalogue.catalogue import Catalogue, ClassmarkRow, list_catalogues
from kos.catalogue.document_list import (
    DocumentHit,
    DocumentList,
    DocumentSelection,
    HitCaption,
    Places,
)
from kos.catalogue.index import postings
from kos.catalogue.index.postings import Numbers, Split
from kos.catalogue.list_options import PLAIN, ListOptions
from kos.catalogue.query_class import QueryClass
from kos.classmarks.reader import ClassmarkReader
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme
from kos.store.derived.cache import Cache
from kos.store.state import State

T = TypeVar("T")

Side = Literal["base", "particular"]
SIDES: tuple[Side, ...] = ("base", "particular")

#: How many documents of each list a command or API gives unless asked for another number.
LISTED = 100

_CACHED_PAGE = 100


class Totals(NamedTuple):
    """How many documents each of the two lists has."""

    base: int
    particular: int


@dataclass(frozen=True)
class Combination:
    """A classmark in which the class occurs with others."""

    reader: ClassmarkReader
    classmark: str
    matched: Places
    documents: int


class Combinations(NamedTuple):
    """One page of the compound classmarks that cite a class, and whether more follow."""

    #: The classmarks that cite the class first, and then the others. Each group is in filing order.
    page: list[Combination]
    more: bool


_TOTALS: Cache[Totals] = Cache(100_000)
_PAGES: Cache[list[DocumentHit]] = Cache(512)
_COMBINATIONS: Cache[Combinations] = Cache(512)


class DoubleQuery:
    """The documents of one class in some catalogues.

    Answers are cached, so a class that was seen once costs the same whatever the catalogues' size.
    """

    def __init__(
        self, target: QueryClass, catalogues: Sequence[Catalogue], options: ListOptions = PLAIN
    ) -> None:
        self.target, self.options = target, options
        self.catalogues = [c for c in catalogues if set(target.readers) & set(c.readers.values())]

    @staticmethod
    def of_number(
        state: State, scheme: str, notation: str, catalogue: str | None = None
    ) -> "DoubleQuery":
        """Return the query for a class number, in one catalogue or by default in all."""
        catalogues = list_catalogues(state, catalogue)
        return DoubleQuery(QueryClass.of_number(state, scheme, notation), catalogues)

    @staticmethod
    def of_classes(scheme: Scheme, headings: Iterable[Heading]) -> list["DoubleQuery"]:
        """Return a query for each of these classes, over all catalogues."""
        catalogues = list_catalogues(scheme.state)
        return [
            DoubleQuery(target, catalogues) for target in QueryClass.of_classes(scheme, headings)
        ]

    def apply(self, options: ListOptions) -> "DoubleQuery":
        """Return the query with both lists narrowed and sorted as the options say."""
        return DoubleQuery(self.target, self.catalogues, options)

    def _get_cached(self, cache: Cache[T], work_out: Callable[[], T], *asked: Hashable) -> T:
        """Return an answer that rests on the catalogues and on the scheme with its sources."""
        graphs = (*self.target.coverage.graphs, *(found.dataset for found in self.catalogues))
        return cache.get(graphs, work_out, self.target.identity, self.options, *asked)

    @cached_property
    def _filings(self) -> list[Split]:
        return [postings.find_filings(catalogue, self.target) for catalogue in self.catalogues]

    @property
    def totals(self) -> Totals:
        """The number of documents in each list."""

        def count() -> Totals:
            return Totals(*(self.list_all(side).apply(self.options).total for side in SIDES))

        return self._get_cached(_TOTALS, count)

    def page(self, side: Side, offset: int, limit: int) -> list[DocumentHit]:
        """Return a page of one list, by default in filing order of the whole classmark."""
        if limit > _CACHED_PAGE:
            return list(self.hits(side, offset, limit))
        return self._get_cached(
            _PAGES, lambda: list(self.hits(side, offset, limit)), side, offset, limit
        )

    def hits(self, side: Side, offset: int = 0, limit: int | None = None) -> Iterator[DocumentHit]:
        """Yield the documents of one list in the same order as `page`, without caching them."""
        return self.list_all(side).apply(self.options).hits(offset, limit)

    def list_all(self, side: Side) -> DocumentList:
        """Return one list as it is before the options narrow or sort it."""
        selections = [
            DocumentSelection.of_filings(catalogue, getattr(split, side))
            for catalogue, split in zip(self.catalogues, self._filings, strict=True)
        ]
        places = self.target.places
        return DocumentList(selections, "classmark", lambda reader, mark: places(reader.read(mark)))

    def combinations(self, offset: int, limit: int) -> Combinations:
        """Return a page of the compound classmarks in which the class occurs."""

        def work_out() -> Combinations:
            found = list(islice(self._merge_compounds(), offset, offset + limit + 1))
            page = [
                Combination(m.reader, m.normal, self.target.places(m.read()), m.documents)
                for m in found[:limit]
            ]
            return Combinations(page, len(found) > limit)

        return self._get_cached(_COMBINATIONS, work_out, offset, limit)

    def _merge_compounds(self) -> Iterator[ClassmarkRow]:
        """Yield each matching compound classmark once, with its documents in all catalogues."""
        splits = [
            postings.find_classmark_numbers(c, self.target, compounds_only=True)
            for c in self.catalogues
        ]
        for side in (0, 1):
            lists = map(_read_classmarks, self.catalogues, (split[side] for split in splits))
            for _, same in groupby(heapq.merge(*lists, key=_filing_key), _filing_key):
                first, *others = same
                yield first._replace(documents=first.documents + sum(m.documents for m in others))

    def as_json(self, offset: int, limit: int, caption: HitCaption | None = None) -> dict[str, Any]:
        """Return the total and one page of each list, with the captions of classmarks if asked."""
        lists: dict[str, Any] = {}
        for side in SIDES:
            documents = [hit.as_json(caption) for hit in self.page(side, offset, limit)]
            lists[side] = {"total": getattr(self.totals, side), "documents": documents}
        return lists


def _read_classmarks(catalogue: Catalogue, numbers: Numbers) -> Iterator[ClassmarkRow]:
    for start in range(0, len(numbers), _CACHED_PAGE):
        yield from catalogue.list_classmarks_numbered(numbers[start : start + _CACHED_PAGE])


def _filing_key(mark: ClassmarkRow) -> tuple[str, str, str]:
    return mark.key, mark.reader.code, mark.normal


def count_documents(scheme: Scheme, catalogue: Catalogue) -> dict[str, int]:
    """Count the documents whose base theme is in or under each class of a scheme.

    The keys are the classes' URIs. A class without documents is left out.
    """
    counts: dict[str, int] = {}
    waiting = QueryClass.of_classes(scheme, scheme.list_parentless())
    while waiting:
        target = waiting.pop()
        (id,), coverage = target.listed, target.coverage
        uri = coverage.uris[id]
        if uri in counts:
            continue
        count = len(postings.find_filings(catalogue, target).base)
        if count:
            counts[uri] = count
            waiting += (replace(target, listed=(child,)) for child in coverage.children.get(id, ()))
    return counts
