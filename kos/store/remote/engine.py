"""Reading from an outside engine that `kos publish` has filled."""

import re
import sqlite3
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TypeVar, cast

from pyoxigraph import (
    BlankNode,
    Literal,
    NamedNode,
    QueryResultsFormat,
    QuerySolutions,
    Store,
    parse_query_results,
)

from kos.errors import KosError, UnavailableError
from kos.limits import Limit
from kos.store import sparql_files
from kos.store.derived import sqlite
from kos.store.engine import Embedded, Row
from kos.store.graphs import GraphInfo, read_registry
from kos.store.privacy import public_store
from kos.store.remote.client import Endpoint
from kos.store.remote.forwarder import REPUBLISHED, Forwarder
from kos.store.state import IndexKind, State
from kos.store.uris import Addresses
from kos.vocab import XSD, Statement, Term

T = TypeVar("T")

TIMEOUT = Limit("KOS_ENGINE_SECONDS", 3, "seconds")
BULK_TIMEOUT = Limit("KOS_ENGINE_BULK_SECONDS", 300, "seconds")

#: Blank nodes travel as IRIs with this after the base URL, since no label outlives a request.
SKOLEM = ".well-known/genid/"

Registry = dict[tuple[str, str], GraphInfo]

_PAGE = 200_000
#: How long a node trusts what it last heard from the engine, good or bad.
_FRESH_SECONDS = 1.0
_PROLOGUE = re.compile(r"(?:\s*(?:PREFIX\b|#).*\n)*\s*")
_CONSTRUCT = re.compile(r"(CONSTRUCT\s*\{[^}]*\})\s*WHERE", re.S)


def _convert_term(term: Term | None) -> Term | None:
    """Return a term of the engine's as the embedded store would give it."""
    if isinstance(term, NamedNode) and SKOLEM in term.value:
        return BlankNode(term.value.rpartition("/")[2])
    if isinstance(term, Literal) and term.datatype == XSD.boolean:  # Virtuoso says 1 and 0.
        return Literal(term.value in ("1", "true"))
    return term


def _split(query: str) -> tuple[str, str]:
    """Return the prefixes and opening comment of one of our queries, and then the rest."""
    found = _PROLOGUE.match(query)
    end = found.end() if found else 0
    return query[:end], query[end:]


class Remote:
    """An `Engine` whose answers are whole, whatever row limit the server has."""

    def __init__(self, endpoint: Endpoint, timeout: Limit) -> None:
        self._endpoint, self._timeout = endpoint, timeout

    def select(self, query: str) -> Iterator[Row]:
        """Yield the rows of a SELECT query, in pages if the engine cuts them short."""
        return (tuple(map(_convert_term, row)) for row in self._fetch_rows(query))

    def construct(self, query: str) -> Iterator[Statement]:
        """Yield the statements of a CONSTRUCT query.

        Virtuoso cuts a graph without saying so. So rows are fetched, and made into triples here.
        """
        prologue, body = _split(query)
        template = _CONSTRUCT.match(body)
        assert template, "Our CONSTRUCT queries have a template"
        used = " ".join(dict.fromkeys(re.findall(r"\?\w+", template[1])))
        select = f"{prologue}SELECT DISTINCT {used} WHERE{body[template.end() :]}"
        rows = (" ".join(str(term or "UNDEF") for term in row) for row in self._fetch_rows(select))
        values = " ".join(f"({row})" for row in rows)
        local = f"{prologue}{template[1]} WHERE {{ VALUES ({used}) {{ {values} }} }}"
        found = Embedded(Store()).construct(local)
        return cast(Iterator[Statement], (tuple(map(_convert_term, triple)) for triple in found))

    def statements(self, graph: NamedNode) -> Iterator[Statement]:
        """Yield all statements of a graph."""
        query = sparql_files.prepare_query("remote/graph.rq", graph=graph)
        rows = self._fetch_pages(query, ["subject", "property", "value"])
        return cast(Iterator[Statement], (tuple(map(_convert_term, row)) for row in rows))

    def _fetch_rows(self, query: str) -> Iterator[Row]:
        names, rows, cut = self._ask(query)
        return self._fetch_pages(query, names) if cut else iter(rows)

    def _ask(self, query: str, names: list[str] | None = None) -> tuple[list[str], list[Row], bool]:
        """Return a query's variables, its rows, and whether the engine cut them short."""
        reply = self._endpoint.query(query, self._timeout.value)
        try:
            solutions = parse_query_results(reply.body, QueryResultsFormat.JSON)
            if not isinstance(solutions, QuerySolutions):
                raise SyntaxError("it holds no rows")
            names = names or [variable.value for variable in solutions.variables]
            rows = cast(list[Row], [tuple(row[name] for name in names) for row in solutions])
        except SyntaxError as error:
            raise UnavailableError(f"The SPARQL engine's answer cannot be read: {error}") from None
        return names, rows, reply.cut_at is not None

    def _fetch_pages(self, query: str, names: list[str]) -> Iterator[Row]:
        """Yield a query's rows page by page, and raise if a count shows that some were missed.

        They are not sorted, because sorting is slow and has a limit too.
        """
        prologue, body = _split(query)
        distinct = f"SELECT DISTINCT {' '.join(f'?{name}' for name in names)} WHERE {{ {body}\n}}"
        _, ((counted,),), _ = self._ask(f"{prologue}SELECT (COUNT(*) AS ?n) WHERE {{ {distinct} }}")
        # Virtuoso sorts only so far before an OFFSET, but ignores one outside a plain sub-select.
        if re.search(r"ORDER BY|LIMIT|OFFSET", body.rpartition("}")[2]):
            body = f"SELECT * WHERE {{ {body}\n}}"
        offset, more = 0, True
        seen: set[int] = set()
        while more:
            _, rows, cut = self._ask(f"{prologue}{body}\nOFFSET {offset} LIMIT {_PAGE}", names)
            known = len(seen)
            seen.update(map(hash, rows))
            offset, more = offset + len(rows), (cut or len(rows) == _PAGE) and len(seen) > known
            yield from rows
        if len(seen) != int(counted.value if counted else 0):
            raise UnavailableError("The SPARQL engine gave only part of a result")

    def read_registry(self, addresses: Addresses) -> Registry:
        """Return the graphs that are published under a base URL."""
        query = sparql_files.prepare_query("remote/graph.rq", graph=addresses.registry)
        return read_registry(cast(Iterator[Statement], self.select(query)))


class _Settled:
    """An `Engine` each of whose answers comes from one publication, and from public graphs only.

    In Virtuoso, a query that runs while graphs are replaced sees some of both. The registry is
    replaced in the same transaction, so finding it unchanged afterwards rules that out.
    """

    def __init__(self, remote: Remote, addresses: Addresses, published: Registry) -> None:
        self._remote, self._addresses = remote, addresses
        self._published = self._latest = published

    def read_publication(self) -> Registry:
        """Return the registry as it is now. Raises if a graph that we show is no longer public."""
        latest = self._remote.read_registry(self._addresses)
        if _withdraws(latest, self._published):
            raise UnavailableError(REPUBLISHED)
        self._latest = latest
        return latest

    def read_public(self) -> Registry:
        """Do the same for a visitor's query, which with FROM can read any graph of the engine."""
        if list(self._remote.select(sparql_files.prepare_query("remote/private.rq"))):
            raise KosError("This node answers no SPARQL, because its engine holds private schemes")
        return self.read_publication()

    def _ask(self, ask: Callable[[str], Iterator[T]], query: str) -> Iterator[T]:
        """Return the whole answer to a query, asking again if a publication came in between."""
        for _ in range(2):
            before = self._latest
            answer = list(ask(query))
            if self.read_publication() == before:
                return iter(answer)
        raise UnavailableError(REPUBLISHED)

    def select(self, query: str) -> Iterator[Row]:
        """Return the rows of a SELECT query."""
        return self._ask(self._remote.select, query)

    def construct(self, query: str) -> Iterator[Statement]:
        """Return the statements of a CONSTRUCT query."""
        return self._ask(self._remote.construct, query)

    def statements(self, graph: NamedNode) -> Iterator[Statement]:
        """Yield all statements of a graph, and raise after the last if it was replaced."""
        before = self.read_publication()
        yield from self._remote.statements(graph)
        if self.read_publication() != before:
            raise UnavailableError(REPUBLISHED)


def _select_public(published: Registry) -> Registry:
    return {key: info for key, info in published.items() if public_store.MARK not in info.facts}


def _withdraws(new: Registry, old: Registry) -> bool:
    """Return whether a graph that was public in one publication is gone or private in the next."""
    return bool(_select_public(old).keys() - _select_public(new).keys())


class RemoteState(State):
    """One publication in an outside engine. It shows no private graph, even a published one."""

    def __init__(
        self, endpoint: Endpoint, base_url: str, index_folder: Path, published: Registry
    ) -> None:
        self.published, self._endpoint = published, endpoint
        self._registry = _select_public(published)
        addresses = Addresses(base_url)
        engine = _Settled(Remote(endpoint, TIMEOUT), addresses, published)
        self._bulk_engine = _Settled(Remote(endpoint, BULK_TIMEOUT), addresses, published)
        graphs = (addresses.registry.value, *(d.graph.value for d in published.values()))
        backend = Forwarder(endpoint, graphs, engine.read_public)
        super().__init__(engine, base_url, index_folder, backend)

    def make_opener(self) -> Callable[[], State]:
        """Return a function that opens this state in a worker, to which it travels by pickle."""
        base_url = self.addresses.base_url
        return partial(RemoteState, self._endpoint, base_url, self._index_folder, self.published)

    def make_fill(self, kind: IndexKind, dataset: GraphInfo) -> sqlite.Fill:
        """Return the function that fills an index, with the longer time limit for bulk reads."""
        engine, key = self._bulk_engine, (dataset.kind, dataset.id)

        def check_version() -> None:
            if engine.read_publication()[key].version != dataset.version:
                raise UnavailableError(REPUBLISHED)

        def fill(db: sqlite3.Connection) -> None:
            check_version()
            kind.fill(engine, dataset, db)
            check_version()

        return fill


class RemoteSource:
    """The source of a web node's states. It stores only indexes, which it can make again."""

    def __init__(
        self,
        endpoint: Endpoint,
        base_url: str | None = None,
        prepare: Callable[[State], None] | None = None,
    ) -> None:
        """Follow an engine. With `prepare`, a new publication is shown once that has run on it."""
        self._endpoint, self._base_url, self._prepare = endpoint, base_url, prepare
        #: The next state, and the thread that prepares it.
        self._next: tuple[RemoteState, threading.Thread] | None = None
        self._engine = Remote(endpoint, TIMEOUT)
        self._cache = tempfile.TemporaryDirectory(prefix="kos-node-", ignore_cleanup_errors=True)
        self._state: RemoteState | None = None
        self._fault: str | None = "The SPARQL engine has not answered yet"
        self._heard = -_FRESH_SECONDS
        self._asking = threading.Lock()

    def current(self) -> State:
        """Return the publication to show. Raises `UnavailableError` if the engine has none."""
        # One request asks the engine. The others go on with what was last heard.
        stale = time.monotonic() - self._heard >= _FRESH_SECONDS
        if stale and self._asking.acquire(blocking=False):
            try:
                self._state, self._fault = self._refresh(), None
            except KosError as error:
                self._fault = str(error)
            finally:
                self._heard = time.monotonic()
                self._asking.release()
        state, fault = self._state, self._fault
        if fault or not state:
            raise UnavailableError(fault)
        return state

    def _refresh(self) -> RemoteState:
        """Ask the engine what is published, and return the state that shows it."""
        before = self._state
        base_url = self._base_url or (before and before.addresses.base_url) or self._find_base_url()
        published = self._engine.read_registry(Addresses(base_url))
        if not published:
            self._state = None
            raise KosError(f"Nothing is published under {base_url}. Run kos publish")
        if before and self._next and not self._next[1].is_alive():
            before, self._next = self._next[0], None
        if before and before.published == published:
            return before
        # What was taken back or made private must go at once, whoever has to wait for that.
        if not before or not self._prepare or _withdraws(published, before.published):
            self._next = None
            return self._open(base_url, published, before)
        if not self._next:
            state = self._open(base_url, published, before)
            thread = threading.Thread(target=self._prepare_quietly, args=[state], daemon=True)
            self._next = state, thread
            thread.start()
        return before

    def _open(self, base_url: str, published: Registry, before: State | None) -> RemoteState:
        """Return the state of a publication, and remove the indexes of older ones than `before`."""
        folder = Path(self._cache.name)
        in_use = (*published.values(), *(before.datasets() if before else ()))
        sqlite.prune(folder, {dataset.version for dataset in in_use})
        return RemoteState(self._endpoint, base_url, folder, published)

    def _prepare_quietly(self, state: State) -> None:
        assert self._prepare
        with suppress(KosError):  # Whoever first needs an index then builds it, or is told why not.
            self._prepare(state)

    def _find_base_url(self) -> str:
        rows = self._engine.select(sparql_files.prepare_query("remote/registers.rq"))
        found = sorted(graph.value.removesuffix("graph") for (graph,) in rows if graph)
        if len(found) == 1:
            return found[0]
        if found:
            raise KosError(f"The engine holds {' and '.join(found)}. Choose one with --base-url")
        raise KosError("Nothing is published in the SPARQL engine yet. Run kos publish")
