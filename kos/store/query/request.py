"""A query from outside, its answer, and what can give one."""

from dataclasses import dataclass
from typing import Protocol

from pyoxigraph import QueryBoolean, QuerySolutions, QueryTriples

from kos.limits import Limit

TIME = Limit("KOS_QUERY_SECONDS", 10, "seconds")

Result = QuerySolutions | QueryBoolean | QueryTriples


@dataclass(frozen=True)
class SparqlRequest:
    """A query from outside, with the parameters of the SPARQL protocol."""

    query: str
    base_iri: str
    #: The media type for SELECT and ASK, and that for CONSTRUCT and DESCRIBE.
    results_type: str = "application/sparql-results+json"
    graph_type: str = "text/turtle"
    #: The protocol's dataset, which overrides the query's own.
    default_graphs: tuple[str, ...] = ()
    named_graphs: tuple[str, ...] = ()


@dataclass(frozen=True)
class SparqlResponse:
    """The result of a query, serialised in the media type that was asked for."""

    media_type: str
    body: bytes


class Backend(Protocol):
    """What evaluates a request in a query worker, to which it travels by pickle."""

    def query(self, request: SparqlRequest, names_graphs: bool) -> Result:
        """Return the result of a request. `names_graphs` says whether the query has a FROM."""
