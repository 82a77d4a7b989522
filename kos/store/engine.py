"""What reading needs from a SPARQL engine, and the embedded one."""

from collections.abc import Iterator
from typing import Protocol, cast

from pyoxigraph import NamedNode, QuerySolutions, QueryTriples, Store

from kos.vocab import Statement, Term

Row = tuple[Term | None, ...]


class Engine(Protocol):
    """Takes plain SPARQL 1.1 that names its graphs, as `queries.prepared` gives it."""

    def select(self, query: str) -> Iterator[Row]: ...

    def construct(self, query: str) -> Iterator[Statement]: ...

    def statements(self, graph: NamedNode) -> Iterator[Statement]:
        """All of a graph."""


class Embedded:
    def __init__(self, store: Store) -> None:
        self.store = store

    def select(self, query: str) -> Iterator[Row]:
        solutions = cast(QuerySolutions, self.store.query(query))
        return cast(Iterator[Row], map(tuple, solutions))

    def construct(self, query: str) -> Iterator[Statement]:
        triples = cast(QueryTriples, self.store.query(query))
        return cast(Iterator[Statement], map(tuple, triples))

    def statements(self, graph: NamedNode) -> Iterator[Statement]:
        quads = self.store.quads_for_pattern(None, None, None, graph)
        return cast(Iterator[Statement], ((q.subject, q.predicate, q.object) for q in quads))
