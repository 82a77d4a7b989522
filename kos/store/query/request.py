"""A query from outside, its answer, and what can give one."""

from dataclasses import dataclass
from typing import Protocol

from pyoxigraph import QueryBoolean, QuerySolutions, QueryTriples

from kos.limits import Limit

TIME = Limit("KOS_QUERY_SECONDS", 10, "seconds")

Result = QuerySolutions | QueryBoolean | QueryTriples


@dataclass(frozen=True)
class SparqlRequest:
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
    media_type: str
    body: bytes


class Backend(Protocol):
    """It travels to a worker by pickle."""

    def query(self, request: SparqlRequest, names_graphs: bool) -> Result:
        """`names_graphs` says whether the query has a FROM."""
