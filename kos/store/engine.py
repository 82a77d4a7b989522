"""What reading needs from a SPARQL engine, and the embedded one."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Protocol, cast

from pyoxigraph import NamedNode, QuerySolutions, QueryTriples, Store

from kos.errors import DamagedError, KosError
from kos.store import atomic
from kos.store.query.request import Result, SparqlRequest
from kos.vocab import PREFIXES, Statement, Term

Row = tuple[Term | None, ...]

_CORRUPTION = ("Corruption", "Not able to find the string")


class Engine(Protocol):
    """Answers plain SPARQL 1.1 that names its graphs, as `sparql_files.prepare_query` gives it."""

    def select(self, query: str) -> Iterator[Row]:
        """Yield the rows of a SELECT query, with None for a variable that is not bound."""

    def construct(self, query: str) -> Iterator[Statement]:
        """Yield the statements of a CONSTRUCT query."""

    def statements(self, graph: NamedNode) -> Iterator[Statement]:
        """Yield all statements of a graph."""


class Embedded:
    """The `Engine` on an Oxigraph store in this process."""

    def __init__(self, store: Store) -> None:
        self._store = store

    @property
    def store(self) -> Store:
        """The Oxigraph store that is queried."""
        return self._store

    def select(self, query: str) -> Iterator[Row]:
        """Yield the rows of a SELECT query, with None for a variable that is not bound."""
        solutions = cast(QuerySolutions, self.store.query(query))
        return cast(Iterator[Row], map(tuple, solutions))

    def construct(self, query: str) -> Iterator[Statement]:
        """Yield the statements of a CONSTRUCT query."""
        triples = cast(QueryTriples, self.store.query(query))
        return cast(Iterator[Statement], map(tuple, triples))

    def statements(self, graph: NamedNode) -> Iterator[Statement]:
        """Yield all statements of a graph."""
        quads = self.store.quads_for_pattern(None, None, None, graph)
        return cast(Iterator[Statement], ((q.subject, q.predicate, q.object) for q in quads))


@contextmanager
def reading_store(path: Path, *, writing: bool = False) -> Iterator[None]:
    """Raise `DamagedError` if the block fails on a damaged file of the store at `path`.

    If the block is also `writing`, an error of the disk is left as it is: the disk may be full.
    """
    try:
        yield
    except (OSError, RuntimeError) as error:
        # Only its text tells such an error from that of a query.
        text = str(error)
        if text.startswith(_CORRUPTION) or (text.startswith("IO error") and not writing):
            raise DamagedError(path, f"is damaged ({text})") from None
        raise


def open_store(path: Path) -> Store:
    """Open a snapshot's store for reading. Raises `DamagedError` if that fails."""
    try:
        return Store.read_only(str(path))
    except (OSError, RuntimeError) as error:
        cause = f"cannot be opened ({error})"
    # Oxigraph calls a file that this user may not read corrupt.
    for file in atomic.list_folder(path):
        with atomic.reading(file):
            file.open("rb").close()
    raise DamagedError(path, cause)


@lru_cache(maxsize=2)
def _open_once(path: Path | None) -> Store:
    return open_store(path) if path else Store()


@dataclass(frozen=True)
class OnDisk:
    """The `Backend` of a snapshot's store, or of an empty one."""

    path: Path | None = None

    def open_engine(self) -> Embedded:
        """Return an engine on the store, which is opened once in each process."""
        return Embedded(_open_once(self.path))

    def query(self, request: SparqlRequest, names_graphs: bool) -> Result:
        """Evaluate a query from outside. Unless it names graphs, it reads the union of all."""
        try:
            default = [NamedNode(iri) for iri in request.default_graphs]
            named = [NamedNode(iri) for iri in request.named_graphs]
        except ValueError as error:
            raise KosError(f"A graph must be named by an absolute IRI: {error}") from None
        chosen = bool(default or named)
        return _open_once(self.path).query(
            request.query,
            base_iri=request.base_iri,
            prefixes=PREFIXES,
            default_graph=list(default) if chosen else None,
            named_graphs=list(named) if chosen else None,
            # It would override FROM.
            use_default_graph_as_union=not (chosen or names_graphs),
        )
