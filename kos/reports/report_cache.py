"""The rows of reports, cached in SQLite for the versions of the data that they were made from."""

import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from hashlib import sha1
from typing import Any, Generic, NamedTuple, TypeVar

from kos.schemes.scheme import Scheme
from kos.store.derived.sqlite import Fill, Index
from kos.store.state import IndexKind

Row = TypeVar("Row", bound=NamedTuple)

_PAGE = 5000


def cached_report(name: str, scheme: Scheme, depends_on: Iterable[str], fill: Fill) -> Index:
    """Return a report's SQLite cache, which `fill` writes when it is first read.

    It is written again when the scheme, one of its sources or a text in `depends_on` changes.
    """
    versions = (dataset.version for dataset in scheme.list_sources())
    digest = sha1("\n".join((*versions, *depends_on)).encode()).hexdigest()[:16]
    kind = IndexKind(f"{name}-{digest}", lambda _engine, _dataset, db: fill(db))
    return scheme.state.index(kind, scheme.dataset)


def write(db: sqlite3.Connection, kind: type[Row], rows: Iterable[Row]) -> None:
    """Write the rows to a new table that is named for their type, with a column for each field."""
    columns = ", ".join(f'"{field}"' for field in kind._fields)
    db.execute(f"CREATE TABLE {kind.__name__} ({columns})")
    db.executemany(
        f"INSERT INTO {kind.__name__} VALUES ({','.join('?' * len(kind._fields))})", rows
    )


@dataclass(frozen=True)
class Listing(Generic[Row]):
    """The cached rows of one type, in the order in which they were written."""

    index: Index
    kind: type[Row]
    condition: str = "1"
    parameters: tuple[Any, ...] = ()

    def where(self, condition: str, *parameters: Any) -> "Listing[Row]":
        """Return the rows that also meet an SQL condition on their fields."""
        both = f"({self.condition}) AND ({condition})"
        return replace(self, condition=both, parameters=(*self.parameters, *parameters))

    @property
    def _clauses(self) -> str:
        return f"FROM {self.kind.__name__} WHERE {self.condition}"

    @property
    def total(self) -> int:
        """The number of rows."""
        return int(self.index.rows(f"SELECT count(*) {self._clauses}", self.parameters)[0][0])

    def counts(self, field: str) -> dict[str, int]:
        """Return how many rows have each value of a field."""
        sql = f"SELECT {field}, count(*) {self._clauses} GROUP BY 1"
        return dict(self.index.rows(sql, self.parameters))

    def page(self, offset: int, limit: int) -> list[Row]:
        """Return `limit` rows from `offset` on, or all from there if `limit` is -1."""
        sql = f"SELECT * {self._clauses} ORDER BY rowid LIMIT ? OFFSET ?"
        return list(map(self.kind._make, self.index.rows(sql, [*self.parameters, limit, offset])))

    def __iter__(self) -> Iterator[Row]:
        sql, after = f"SELECT rowid, * {self._clauses} AND rowid > ? ORDER BY rowid LIMIT ?", 0
        while rows := self.index.rows(sql, [*self.parameters, after, _PAGE]):
            yield from (self.kind._make(row[1:]) for row in rows)
            after = rows[-1][0]

    def sheet(self) -> Iterator[Sequence[object]]:
        """Yield a header and then the rows, for a spreadsheet."""
        yield self.kind._fields
        yield from self
