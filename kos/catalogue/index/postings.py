"""Finds the documents and classmarks that a class covers, from the postings in the index."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kos.catalogue.catalogue import Catalogue
from kos.catalogue.index.dewey_index import open_theme_index
from kos.catalogue.index.tables import BLOCK, ITEM_SHIFT, PARTICULAR
from kos.catalogue.query_class import QueryClass
from kos.classmarks.coverage import covers_component
from kos.notation.system import KeyRange
from kos.store.derived.cache import Cache
from kos.store.derived.sqlite import Index

Numbers = NDArray[np.int64]
#: The numbers of the first and last of some consecutive themes.
Run = tuple[int, int]

_AROUND = """
WITH RECURSIVE met AS (
    SELECT * FROM (
        SELECT n, low, high, is_range, around FROM theme WHERE code = ? AND low < ?
        ORDER BY low DESC, n DESC LIMIT 1
    )
    UNION ALL
    SELECT t.n, t.low, t.high, t.is_range, t.around FROM theme t, met WHERE t.n = met.around
)
SELECT n, low, high, is_range FROM met
"""
_FIRST = "SELECT n FROM theme WHERE code = ? AND low >= ? ORDER BY low, n LIMIT 1"
_LINKED: Cache[dict[int, list[tuple[int, str]]]] = Cache(64)


class Split(NamedTuple):
    """The matches of a double query. An item that matches on both sides is only in `base`."""

    base: Numbers
    particular: Numbers


def find_filings(catalogue: Catalogue, target: QueryClass) -> Split:
    """Return the first matching row in `filing` for each document, in no particular order."""
    best = _read_best_postings(catalogue, target, "documents")
    return _split(best, best & (PARTICULAR - 1))


def find_classmark_numbers(
    catalogue: Catalogue, target: QueryClass, compounds_only: bool = False
) -> Split:
    """Return `ClassmarkRow.n` for each classmark that matches, in filing order."""
    best = _read_best_postings(catalogue, target, "marks")
    if compounds_only:
        best = best.compress(best & 1 == 1)
    return _split(best, best >> ITEM_SHIFT)


def _split(postings: Numbers, values: Numbers) -> Split:
    is_base = postings & PARTICULAR == 0
    # `compress` is several times as quick as indexing by the mask.
    return Split(values.compress(is_base), values.compress(~is_base))


def _read_best_postings(
    catalogue: Catalogue, target: QueryClass, items: Literal["documents", "marks"]
) -> Numbers:
    """Return the best posting of each matching document or classmark, in the items' order."""
    index = open_theme_index(catalogue, target.coverage.rules)
    stretches = [np.empty(0, np.int64)]
    for first, last in _find_runs(catalogue, index, target):
        ((start, end),) = index.rows(
            f"SELECT a.{items}_from, b.{items}_to FROM theme a, theme b WHERE a.n = ? AND b.n = ?",
            [first, last],
        )
        blocks = index.rows(
            f"SELECT postings FROM {items}_posted WHERE n BETWEEN ? AND ? ORDER BY n",
            [start // BLOCK, (end - 1) // BLOCK],
        )
        read = np.frombuffer(b"".join([block for (block,) in blocks]), np.int64)
        stretches.append(read[start % BLOCK :][: end - start])
    postings = np.concatenate(stretches)
    postings.sort()
    owners = postings >> ITEM_SHIFT
    is_first = np.ones(len(postings), bool)
    is_first[1:] = owners[1:] != owners[:-1]
    return postings.compress(is_first)


def _find_runs(catalogue: Catalogue, index: Index, target: QueryClass) -> Iterator[Run]:
    """Yield the runs of themes that a query's class covers."""
    for reader in target.readers:
        if reader not in catalogue.readers.values():
            continue
        if target.coverage.by_keys:
            for keys in target.keys:
                yield from _find_runs_within(index, reader.code, keys)
        else:
            linked = _group_themes_by_class(catalogue, reader.code, target)
            themes = (theme for at in target.classes for theme in linked.get(at, ()))
            yield from _as_runs(n for n, notation in themes if target.admits(notation))


def _find_runs_within(index: Index, code: str, keys: KeyRange) -> Iterator[Run]:
    """Yield the runs of themes that a range of keys covers.

    Themes that begin within the range are covered as a rule. Only those that cross one of its
    bounds have to be judged one by one.
    """
    for n, low, high, is_range in index.rows(_AROUND, [code, keys.low]):
        if covers_component(keys, KeyRange(low, high), is_range):
            yield n, n
    at_end = index.rows(_AROUND, [code, keys.high])
    if not at_end or at_end[0][1] < keys.low:
        return
    ((first,),) = index.rows(_FIRST, [code, keys.low])
    last = at_end[0][0]
    for n, low, high, is_range in at_end:
        if n >= first and not covers_component(keys, KeyRange(low, high), is_range):
            if n < last:
                yield n + 1, last
            last = n - 1
    if first <= last:
        yield first, last


def _group_themes_by_class(
    catalogue: Catalogue, code: str, target: QueryClass
) -> dict[int, list[tuple[int, str]]]:
    """Return the number and notation of each class's themes. Themes of no class are under 0."""

    def link() -> dict[int, list[tuple[int, str]]]:
        linked = defaultdict(list)
        for n, notation in catalogue.index.rows(
            "SELECT n, notation FROM theme WHERE code = ?", [code]
        ):
            for found in target.coverage.classes_numbered(notation) or (0,):
                linked[found].append((n, notation))
        return linked

    return _LINKED.get((catalogue.dataset, *target.coverage.graphs), link, code)


def _as_runs(themes: Iterable[int]) -> list[Run]:
    runs: list[Run] = []
    for n in sorted(set(themes)):
        if runs and runs[-1][1] == n - 1:
            runs[-1] = (runs[-1][0], n)
        else:
            runs.append((n, n))
    return runs
