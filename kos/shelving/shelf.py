"""Reads and stores a shelf, which is the lasting marks of a catalogue's documents."""

import json
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import count
from typing import Any, NamedTuple

from pyoxigraph import Literal, NamedNode

from kos.catalogue.catalogue import Catalogue
from kos.catalogue.rdf import mint_document_uri
from kos.shelving.options import Plan
from kos.shelving.order import ShelfPlace
from kos.store import sparql_files
from kos.store.draft import Draft
from kos.store.engine import Engine
from kos.store.graphs import GraphInfo
from kos.store.state import IndexKind, State
from kos.store.uris import check_id, unslug
from kos.vocab import KOS, RDF, Statement

SHELF = "shelf"

_PAGE = 10_000
_TABLES = """
-- `n` counts from the left. The place of a document that was withdrawn has none.
CREATE TABLE place (mark TEXT PRIMARY KEY, id TEXT UNIQUE, n INTEGER UNIQUE) WITHOUT ROWID;
"""


class ShelfMark(NamedTuple):
    """A mark that was given out. A withdrawn document keeps it, in case the document returns."""

    place: ShelfPlace
    is_withdrawn: bool = False


class Shelf:
    """A stored shelf, as it is in one read-only version of the data."""

    def __init__(self, state: State, id: str) -> None:
        self.state, self.id = state, id
        self.dataset = state.dataset(SHELF, id)
        self._index = state.index(_PLACES, self.dataset)

    @property
    def plan(self) -> Plan:
        """The method, features and distance from which the shelf was made."""
        facts = self.dataset.facts
        return Plan.of({name: facts[f"shelf{name.title()}"] for name in Plan().as_json()})

    @property
    def catalogue(self) -> Catalogue:
        """The catalogue whose documents are on the shelf."""
        return Catalogue(self.state, get_catalogue_id(self.dataset))

    @property
    def digits(self) -> list[str]:
        """The features of its Gray code from the left, if it has one."""
        digits: list[str] = read_json_property(self.state, self.dataset, KOS.featureOrder) or []
        return digits

    def __len__(self) -> int:
        return self.dataset.entities

    def position(self, id: str) -> int | None:
        """Return a document's position from the left, or None if it is not on the shelf."""
        rows = self._index.rows("SELECT n FROM place WHERE id = ?", [id])
        return rows[0][0] if rows else None

    def position_of_mark(self, mark: str) -> int | None:
        """Return a mark's position from the left, or None if no document on the shelf has it."""
        rows = self._index.rows("SELECT n FROM place WHERE mark = ?", [mark])
        return rows[0][0] if rows else None

    def stretch(self, start: int, length: int) -> list[ShelfPlace]:
        """Return up to `length` places, beginning at the position `start`."""
        sql = "SELECT mark, id FROM place WHERE n >= ? ORDER BY n LIMIT ?"
        return [ShelfPlace(*row) for row in self._index.rows(sql, [start, length])]

    def __iter__(self) -> Iterator[ShelfPlace]:
        for start in range(0, len(self), _PAGE):
            yield from self.stretch(start, _PAGE)

    def list_marks(self) -> list[ShelfMark]:
        """Return all marks in order, including those of withdrawn documents."""
        rows = self._index.rows("SELECT mark, id, n IS NULL FROM place ORDER BY mark")
        return [
            ShelfMark(ShelfPlace(mark, id), bool(is_withdrawn)) for mark, id, is_withdrawn in rows
        ]

    def as_json(self) -> dict[str, Any]:
        """Return the shelf's ID, catalogue, size and plan."""
        return {
            "id": self.id,
            "catalogue": get_catalogue_id(self.dataset),
            "documents": len(self),
            **self.plan.as_json(),
        }


def get_catalogue_id(derived: GraphInfo) -> str:
    """Return the ID of the catalogue from which a shelf's graph was derived."""
    assert derived.derived_from
    return derived.derived_from.value.rpartition("/")[2]


def list_shelves(state: State, catalogue: str | None = None) -> list[Shelf]:
    """Return the shelves of one catalogue, or by default of all, in the order of their IDs."""
    datasets = state.datasets(SHELF)
    return [Shelf(state, d.id) for d in datasets if catalogue in (None, get_catalogue_id(d))]


def make_json_literal(value: object) -> Literal:
    """Return a value as an RDF literal of type `rdf:JSON`."""
    return Literal(json.dumps(value, ensure_ascii=False), datatype=RDF.JSON)


def read_json_property(state: State, dataset: GraphInfo, property: NamedNode) -> Any:
    """Return the JSON value that a graph gives for one of its own properties, or None."""
    query = sparql_files.prepare_query("shelving/value.rq", graph=dataset.graph, property=property)
    return next((json.loads(value.value) for (value,) in state.engine.select(query) if value), None)


def save(
    draft: Draft,
    id: str,
    catalogue: Catalogue,
    plan: Plan,
    given: Sequence[ShelfMark],
    digits: Sequence[str],
) -> Shelf:
    """Store a shelf and build its index. `given` must be in the order of its marks."""
    graph = draft.addresses.graph(SHELF, check_id(id))
    statements: list[Statement] = []
    for (mark, document), is_withdrawn in given:
        place = NamedNode(f"{graph.value}#{mark}")
        address = mint_document_uri(draft.addresses, catalogue.id, document)
        statements.append((place, KOS.shelfMark, Literal(mark)))
        statements.append((place, KOS.formerlyHeld if is_withdrawn else KOS.holds, address))
    if digits:
        statements.append((graph, KOS.featureOrder, make_json_literal(digits)))
    dataset = draft.replace_graph(
        SHELF,
        id,
        statements,
        entities=sum(not mark.is_withdrawn for mark in given),
        derived_from=catalogue.dataset.graph,
        facts={f"shelf{name.title()}": value for name, value in plan.as_json().items()},
    )
    draft.build_index(_PLACES, dataset, partial(_write, given))
    return Shelf(draft, id)


def _write(given: Iterable[ShelfMark], db: sqlite3.Connection) -> None:
    db.executescript(_TABLES)
    numbers = count()
    rows = ((*place, None if is_withdrawn else next(numbers)) for place, is_withdrawn in given)
    db.executemany("INSERT INTO place VALUES (?, ?, ?)", rows)


def _fill(engine: Engine, dataset: GraphInfo, db: sqlite3.Connection) -> None:
    def given() -> Iterator[ShelfMark]:
        query = sparql_files.prepare_query("shelving/places.rq", graph=dataset.graph)
        for mark, present, withdrawn in engine.select(query):
            document = present or withdrawn
            assert mark and document
            yield ShelfMark(
                ShelfPlace(mark.value, unslug(document.value.rpartition("/")[2])), not present
            )

    _write(given(), db)


_PLACES = IndexKind("places-1", _fill)
