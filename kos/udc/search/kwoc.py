"""Browses the KWOC (keyword out of context) index of catalogues.

It lists each part of their UDC numbers, with the whole numbers in which the part occurs.
"""

import heapq
from collections.abc import Iterator, Sequence
from itertools import groupby, islice
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from kos.catalogue.catalogue import ClassmarkRow
from kos.notation.udc import SYSTEM, parse
from kos.udc.search.index import CompoundIndex

#: How many of a part's numbers are listed with it.
CONTEXTS = 6


class Keyword(NamedTuple):
    """One part of UDC numbers, with how many documents have it."""

    notation: str
    documents: int
    #: The first few numbers that have the part, in filing order. `more` says whether others do.
    contexts: list[str]
    more: bool


class KeywordPage(NamedTuple):
    """One page of the KWOC index."""

    keywords: list[Keyword]
    #: The first keyword of the page before and of the page after, if there are such pages.
    previous: str | None
    next: str | None

    def as_json(self) -> dict[str, Any]:
        """Return the page with each keyword as an object."""
        return self._asdict() | {"keywords": [keyword._asdict() for keyword in self.keywords]}


def browse(catalogues: Sequence[CompoundIndex], start: str, limit: int) -> KeywordPage:
    """Return the page that begins where the number `start` files, or the first if it is empty."""
    start = parse(start, partial=True).normal if start.strip() else ""
    key = SYSTEM.key(start) if start else ""
    after = list(islice(_merge_keywords(catalogues, key, limit + 1, False), limit + 1))
    before = list(islice(_merge_keywords(catalogues, key, limit, True), limit))
    return KeywordPage(
        [_make_keyword(*found) for found in after[:limit]],
        before[-1][0] if before else None,
        after[limit][0] if after[limit:] else None,
    )


def _merge_keywords(
    catalogues: Sequence[CompoundIndex], key: str, limit: int, backwards: bool
) -> Iterator[tuple[str, list[Any]]]:
    """Yield the keywords from a sort key on, or before it, each with its row in each catalogue."""
    clauses = "key < ? ORDER BY key DESC" if backwards else "key >= ? ORDER BY key"
    sql = (
        f"SELECT key, keyword, documents, substr(marks, 1, ?) FROM keyword WHERE {clauses} LIMIT ?"
    )
    lists = [
        [(*row, compounds) for row in compounds.index.rows(sql, [8 * (CONTEXTS + 1), key, limit])]
        for compounds in catalogues
    ]
    merged = heapq.merge(*lists, key=itemgetter(0), reverse=backwards)
    return ((keyword, list(rows)) for keyword, rows in groupby(merged, itemgetter(1)))


def _make_keyword(notation: str, rows: list[Any]) -> Keyword:
    marks: list[ClassmarkRow] = []
    for *_, packed, compounds in rows:
        numbers = compounds.rows.filed[np.frombuffer(packed, np.int64)]
        marks += compounds.catalogue.list_classmarks_numbered(numbers)
    contexts = [normal for _, normal in sorted({(mark.key, mark.normal) for mark in marks})]
    documents = sum(row[2] for row in rows)
    return Keyword(notation, documents, contexts[:CONTEXTS], len(contexts) > CONTEXTS)
