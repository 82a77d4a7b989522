"""The KWOC index of catalogues: each part of their UDC numbers, with the numbers that have it."""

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
    notation: str
    documents: int
    #: The first of the numbers that have it, in filing order.
    contexts: list[str]
    more: bool


class KeywordPage(NamedTuple):
    keywords: list[Keyword]
    #: Where the stretches before and after it begin, if there are any.
    previous: str | None
    next: str | None

    def as_json(self) -> dict[str, Any]:
        return self._asdict() | {"keywords": [keyword._asdict() for keyword in self.keywords]}


def browse(catalogues: Sequence[CompoundIndex], start: str, limit: int) -> KeywordPage:
    """From the place where the number `start` files, or else from the beginning."""
    start = parse(start, partial=True).normal if start.strip() else ""
    key = SYSTEM.key(start) if start else ""
    after = list(islice(_merged(catalogues, key, limit + 1, False), limit + 1))
    before = list(islice(_merged(catalogues, key, limit, True), limit))
    return KeywordPage(
        [_keyword(*found) for found in after[:limit]],
        before[-1][0] if before else None,
        after[limit][0] if after[limit:] else None,
    )


def _merged(
    catalogues: Sequence[CompoundIndex], key: str, limit: int, backwards: bool
) -> Iterator[tuple[str, list[Any]]]:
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


def _keyword(notation: str, rows: list[Any]) -> Keyword:
    marks: list[ClassmarkRow] = []
    for *_, packed, compounds in rows:
        numbers = compounds.rows.filed[np.frombuffer(packed, np.int64)]
        marks += compounds.catalogue.list_classmarks_numbered(numbers)
    contexts = [normal for _, normal in sorted({(mark.key, mark.normal) for mark in marks})]
    documents = sum(row[2] for row in rows)
    return Keyword(notation, documents, contexts[:CONTEXTS], len(contexts) > CONTEXTS)
