"""The themes of a catalogue's Dewey numbers, as one schedule's instructions take them apart.

The catalogue's own index has those that the general patterns give. This one has the same tables of
themes and postings. It rests on nothing stored but that index and the schedule, so it makes no
difference which was loaded first, or by which release.
"""

import sqlite3
from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from typing import Any

from kos.catalogue.catalogue import Catalogue, list_catalogues
from kos.catalogue.index.tables import DOCUMENTS, THEME_TABLES, list_citations, write_postings
from kos.classmarks.building_rules import load_full_rules
from kos.classmarks.reader import DDC, read_dewey
from kos.notation.ddc.rules import NO_RULES, BuildingRules
from kos.schemes.scheme import list_schemes
from kos.store.derived.sqlite import Index
from kos.store.state import IndexKind, State

_PAGE = 20_000


def open_theme_index(catalogue: Catalogue, rules: BuildingRules) -> Index:
    """Return the index that has a catalogue's themes under a scheme's rules of building."""
    if rules is NO_RULES:
        return catalogue.index
    # Not the catalogue itself: a state that referred to itself would keep its snapshot pinned.
    documents = catalogue.index
    name = f"ddc-1-{rules.digest[:16]}-of-{DOCUMENTS.name}"
    kind = IndexKind(name, lambda _engine, _dataset, db: _write(documents, rules, db))
    return catalogue.state.index(kind, catalogue.dataset)


def open_indexes(state: State) -> Iterator[Index]:
    """Yield the index of each catalogue with Dewey numbers, under each Dewey schedule."""
    for catalogue in list_catalogues(state):
        if DDC in catalogue.readers.values():
            for rules in {load_full_rules(scheme) for scheme in list_schemes(state)} - {NO_RULES}:
                yield open_theme_index(catalogue, rules)


def _write(documents: Index, rules: BuildingRules, db: sqlite3.Connection) -> None:
    db.executescript(THEME_TABLES)
    for (n, normal), rows in groupby(_read_filings(documents), itemgetter(1, 4)):
        filed = [row[:4] for row in rows]
        citations = list_citations(DDC.code, n, read_dewey(normal, rules), filed)
        db.executemany("INSERT INTO cited VALUES (?, ?, ?, ?, ?, ?, ?)", citations)
    write_postings(db)


def _read_filings(documents: Index) -> Iterator[Any]:
    """Yield the Dewey rows of the table `filing` in order, each with its classmark's text."""
    sql = (
        "SELECT filing.n, mark, document, is_base, normal FROM filing "
        "CROSS JOIN mark ON mark.n = mark WHERE filing.n > ? AND code = ? ORDER BY filing.n LIMIT ?"
    )
    after = -1
    while rows := documents.rows(sql, [after, DDC.code, _PAGE]):
        yield from rows
        after = rows[-1][0]
