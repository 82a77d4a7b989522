"""Putting a query from outside to the outside engine. This runs in a query worker."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from pyoxigraph import (
    QueryBoolean,
    QueryResultsFormat,
    QuerySolutions,
    QueryTriples,
    RdfFormat,
    Store,
    parse_query_results,
)

from kos.errors import KosError, LimitError, UnavailableError
from kos.store import sparql_files
from kos.store.query.request import TIME, Result, SparqlRequest
from kos.store.remote.client import Endpoint, Reply
from kos.vocab import PREFIXES

REPUBLISHED = "The data was published again just now. Try once more"

# Engines differ in whether such an escape can end a string or a comment.
_ESCAPED_ASCII = re.compile(r"\\(?:u|U0000)00[0-7][0-9A-Fa-f]")
_NOTHING = "urn:kos:nothing"
#: No engine is set to cut a graph shorter than this.
_SURELY_WHOLE = 100


@dataclass(frozen=True)
class Forwarder:
    """The `Backend` that checks a visitor's query and sends it to the outside engine."""

    endpoint: Endpoint
    #: The names of our graphs. The engine may hold others.
    graphs: tuple[str, ...]
    #: Returns what is published now. Raises if the engine holds a private graph.
    read_publication: Callable[[], object]

    def query(self, request: SparqlRequest, names_graphs: bool) -> Result:
        """Return the engine's result. Raises `LimitError` if the engine cut it short."""
        before = self.read_publication()
        if _ESCAPED_ASCII.search(request.query):
            raise KosError("Write ASCII characters as they are, and not as \\u escapes")
        # Only standard SPARQL gets past this, and none of an engine's own functions.
        form = Store().query(request.query, base_iri=request.base_iri, prefixes=PREFIXES)
        text = f"BASE <{request.base_iri}>\n{sparql_files.with_prefixes(request.query)}"
        dataset = self._choose_graphs(request, names_graphs)
        accept = (
            "application/n-triples, text/turtle;q=0.9" if isinstance(form, QueryTriples) else None
        )
        reply = self.endpoint.query(text, TIME.value + 1, accept, dataset)
        if self.read_publication() != before:
            raise UnavailableError(REPUBLISHED)
        try:
            return (
                self._read_graph(reply)
                if accept
                else _read_table(reply, isinstance(form, QueryBoolean))
            )
        except SyntaxError as error:
            raise UnavailableError(f"The SPARQL engine's answer cannot be read: {error}") from None

    def _choose_graphs(self, request: SparqlRequest, names_graphs: bool) -> list[tuple[str, str]]:
        """Return the protocol parameters that confine a query without FROM to our graphs."""
        default, named = request.default_graphs, request.named_graphs
        if not default and not named:
            if names_graphs:
                return []
            default = named = self.graphs
        parameters = []
        for role, asked in (("default", default), ("named", named)):
            ours = [graph for graph in asked if graph in self.graphs]
            parameters += [(f"{role}-graph-uri", graph) for graph in ours or [_NOTHING]]
        return parameters

    def _read_graph(self, reply: Reply) -> Result:
        """Return the result of a CONSTRUCT or DESCRIBE query, unless it may have been cut."""
        store = Store()
        store.load(reply.body, RdfFormat.TURTLE)
        size = len(store)
        if size >= _SURELY_WHOLE:
            # Virtuoso cuts a graph at its row limit without saying so, but owns up to it for rows.
            probe = f"SELECT ?s {{ GRAPH ?g {{ ?s ?p ?o }} }} LIMIT {size + 1}"
            limit = self.endpoint.query(probe, TIME.value).cut_at
            if limit and limit <= size:
                raise _make_cut_error(limit)
        return store.query("CONSTRUCT WHERE { ?s ?p ?o }")


def _read_table(reply: Reply, is_ask: bool) -> Result:
    """Return the result of a SELECT or ASK query, unless it was cut."""
    if reply.cut_at:
        raise _make_cut_error(reply.cut_at)
    result = parse_query_results(reply.body, QueryResultsFormat.JSON)
    if is_ask and isinstance(result, QuerySolutions):  # Virtuoso gives one row, or none.
        return Store().query("ASK {}" if list(result) else "ASK { ?s ?p ?o }")
    return result


def _make_cut_error(rows: int) -> LimitError:
    return LimitError(f"The result is past the SPARQL engine's limit of {rows:,} rows")
