"""Read a request of the SPARQL protocol: its query, its dataset and the formats it wants."""

from flask import request
from werkzeug.exceptions import UnsupportedMediaType

from kos.errors import KosError
from kos.store.query.request import SparqlRequest

from ...negotiation import (
    HTML,
    JSON_LD,
    N_TRIPLES,
    RDF_XML,
    SYNTAXES,
    TURTLE,
    negotiate,
    preferred_type,
)

#: The media types of results, by the short name that `?format=` takes. The default comes first.
RESULT_TYPES = {
    "json": "application/sparql-results+json",
    "xml": "application/sparql-results+xml",
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
}
_GRAPH_TYPES = {
    name: syntax.media_type
    for syntax, names in (
        (TURTLE, ("turtle", "n3")),
        (RDF_XML, ("xml", "rdf+xml", "rdfxml")),
        (JSON_LD, ("json", "json-ld")),
        (N_TRIPLES, ("ntriples", "n-triples")),
    )
    for name in (syntax.extension, *names)
}
_FORM, _DIRECT = "application/x-www-form-urlencoded", "application/sparql-query"


def read_query() -> str | None:
    """Return the query that was sent, or None for a plain GET, which asks what the service is."""
    if "update" in request.values or request.mimetype == "application/sparql-update":
        raise KosError("This endpoint is read-only: updates are not accepted")
    queries = request.values.getlist("query")
    if request.method == "POST":
        if request.mimetype not in (_FORM, _DIRECT):
            raise UnsupportedMediaType(f"Send the query as {_DIRECT}, or in a form as {_FORM}")
        if request.mimetype == _DIRECT:
            queries.append(_body())
    elif not queries:
        return None
    if len(queries) != 1:
        raise KosError(f"A request must have one query, and this has {len(queries)}")
    return queries[0]


def _body() -> str:
    if request.mimetype_params.get("charset", "utf-8").lower() not in ("utf-8", "utf8", "us-ascii"):
        raise UnsupportedMediaType("The query must be in UTF-8")
    try:
        return request.get_data().decode("utf-8-sig")
    except UnicodeDecodeError:
        raise KosError("The query must be in UTF-8") from None


def make_request(
    query: str,
    base_iri: str,
    results_type: str = RESULT_TYPES["json"],
    graph_type: str = TURTLE.media_type,
) -> SparqlRequest:
    """Return a `SparqlRequest` for a query, on the graphs that the parameters name."""
    default, named = (
        tuple(dict.fromkeys(filter(None, request.values.getlist(f"{kind}-graph-uri"))))
        for kind in ("default", "named")
    )
    return SparqlRequest(query, base_iri, results_type, graph_type, default, named)


def _type_from_parameter(types: dict[str, str]) -> str | None:
    """Return the media type that a parameter asks for, by short name or in full.

    A value that fits none of `types` is ignored.
    """
    known = types | {media_type: media_type for media_type in types.values()}
    for name in ("format", "output", "results"):
        for value in request.values.getlist(name):
            if media_type := known.get(value.lower().replace(" ", "+")):
                return media_type
    return None


def wants_page() -> bool:
    """Return whether the results should be shown on the endpoint's page."""
    if _type_from_parameter(RESULT_TYPES) or _type_from_parameter(_GRAPH_TYPES):
        return False
    return negotiate([*RESULT_TYPES.values(), *SYNTAXES, HTML]) == HTML


def wanted_types() -> tuple[str, str]:
    """Return the media types that the client wants for a table and for a graph.

    Both are needed, since only the query's form will tell which it gives.
    """
    results = _type_from_parameter(RESULT_TYPES) or preferred_type(list(RESULT_TYPES.values()))
    graph = _type_from_parameter(_GRAPH_TYPES) or preferred_type(list(SYNTAXES))
    return results or RESULT_TYPES["json"], graph or TURTLE.media_type
