"""The read-only endpoint of the SPARQL 1.1 Protocol."""

from collections.abc import Iterator

from flask import Blueprint, Response, current_app, request, url_for
from flask.blueprints import BlueprintSetupState
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _
from pyoxigraph import NamedNode

from kos.store.query.pool import Workers
from kos.store.query.request import SparqlRequest, SparqlResponse
from kos.store.state import State
from kos.vocab import PREFIXES, RDF, Namespace, Statement

from ... import slots
from ...context import current_state
from ...negotiation import HTML, SYNTAXES, negotiate, preferred_type, rdf_response
from . import form, protocol

blueprint = Blueprint("sparql", __name__)

_SD = Namespace("http://www.w3.org/ns/sparql-service-description#")
_FORMATS = Namespace("http://www.w3.org/ns/formats/")
_RESULT_FORMATS = (
    *(f"SPARQL_Results_{name}" for name in ("JSON", "XML", "CSV", "TSV")),
    *("Turtle", "RDF_XML", "JSON-LD", "N-Triples"),
)


@blueprint.record_once
def _set_up(setup: BlueprintSetupState) -> None:
    setup.app.config.setdefault("QUERY_WORKERS", Workers())


@slots.DATA_LINKS.add(order=70)
def _link() -> slots.Link:
    about = _("Query all the data, starting from an example.")
    return slots.Link("SPARQL", url_for("sparql.endpoint"), about)


@blueprint.route("/sparql", methods=["GET", "POST"])
def endpoint() -> ResponseReturnValue:
    """Answer a query. Without one, show the form or send the service description."""
    state = current_state()
    query = protocol.read_query()
    if query is None:
        if (kind := negotiate([*SYNTAXES, HTML])) == HTML:
            return form.render_page(None, _ask)
        return rdf_response(_service(state), SYNTAXES[kind], {**PREFIXES, "sd": _SD.iri})
    if protocol.wants_page():
        return form.render_page(protocol.make_request(query, _address(state)), _ask)
    answer = _ask(protocol.make_request(query, _address(state), *protocol.wanted_types()))
    if preferred_type(["text/plain", HTML]) == HTML:
        answer = form.escape_formulas(answer)
    return Response(answer.body, mimetype=answer.media_type)


def _ask(sparql_request: SparqlRequest) -> SparqlResponse:
    workers: Workers = current_app.config["QUERY_WORKERS"]
    has_gone = request.environ.get("waitress.client_disconnected", lambda: False)
    return workers.ask(current_state(), sparql_request, has_gone)


def _address(state: State) -> str:
    return f"{state.addresses.base_url}sparql"


def _service(state: State) -> Iterator[Statement]:
    address = _address(state)
    service, everything = NamedNode(f"{address}#service"), NamedNode(f"{address}#dataset")
    yield service, RDF.type, _SD.Service
    yield service, _SD.endpoint, NamedNode(address)
    yield service, _SD.supportedLanguage, _SD.SPARQL11Query
    yield service, _SD.feature, _SD.UnionDefaultGraph
    yield from ((service, _SD.resultFormat, _FORMATS[name]) for name in _RESULT_FORMATS)
    yield service, _SD.defaultDataset, everything
    yield everything, RDF.type, _SD.Dataset
    for graph in (state.addresses.registry, *(dataset.graph for dataset in state.datasets())):
        yield everything, _SD.namedGraph, graph
        yield graph, RDF.type, _SD.NamedGraph
        yield graph, _SD.name, graph
