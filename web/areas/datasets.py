"""Routes for whole graphs: their URIs, their description in VoID, and their dumps."""

from collections.abc import Iterator

from flask import Blueprint, Response, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _
from pyoxigraph import NamedNode

from kos.schemes.exports import FORMATS
from kos.schemes.memory_graph import literal
from kos.schemes.scheme import KIND, list_schemes
from kos.store.graphs import GraphInfo
from kos.store.state import State
from kos.vocab import DCT, RDF, VOID, Statement

from .. import slots
from ..context import current_state, open_schemes
from ..negotiation import (
    EXTENSION,
    N_TRIPLES,
    TURTLE,
    negotiate_syntax,
    rdf_response,
    stream_rdf,
    syntax_by_extension,
)

blueprint = Blueprint("datasets", __name__)

_DUMPS = (TURTLE, N_TRIPLES)


@slots.DATA_LINKS.add(order=90)
def _link() -> slots.Link:
    about = _("Download whole schemes and catalogues as files.")
    return slots.Link(_("Downloads"), url_for("datasets.page"), about)


@blueprint.get("/downloads")
def page() -> str:
    """Show the list of downloads."""
    datasets = current_state().datasets()
    return render_template(
        "datasets/page.html",
        schemes=open_schemes(),
        formats=FORMATS.values(),
        datasets=datasets,
        syntaxes=_DUMPS,
    )


@blueprint.get("/graph")
@blueprint.get("/graph/<kind>/<id>")
def graph(kind: str = "", id: str = "") -> ResponseReturnValue:
    """Resolve the URI of a graph, or that of the graph registry."""
    dataset = current_state().dataset(kind, id) if kind else None
    if syntax := negotiate_syntax():
        return redirect(url_for(".description", extension=syntax.extension, lang=None), 303)
    return redirect(url_for(".page", _anchor=f"{kind}-{id}" if dataset else None), 303)


@blueprint.get("/.well-known/void")
@blueprint.get(f"/void.{EXTENSION}")
def description(extension: str | None = None) -> Response:
    """Send the description of all graphs in VoID."""
    syntax = syntax_by_extension(extension) if extension else None
    return rdf_response(_void(current_state()), syntax)


def _void(state: State) -> Iterator[Statement]:
    whole, base_url = state.addresses.registry, state.addresses.base_url
    endpoint = NamedNode(f"{base_url}sparql")
    yield whole, RDF.type, VOID.Dataset
    yield whole, VOID.sparqlEndpoint, endpoint
    yield whole, VOID.uriLookupEndpoint, NamedNode(f"{base_url}resource?uri=")
    for dataset in state.datasets():
        yield from dataset.statements()
        yield whole, VOID.subset, dataset.graph
        yield dataset.graph, VOID.sparqlEndpoint, endpoint
        yield from ((dataset.graph, VOID.dataDump, url) for url in _dump_urls(dataset))
    for scheme in list_schemes(state):
        graph = state.addresses.graph(KIND, scheme.id)
        yield graph, VOID.rootResource, NamedNode(scheme.uri)
        yield from ((graph, DCT.title, literal(*title)) for title in scheme.titles)


def _dump_urls(dataset: GraphInfo) -> Iterator[NamedNode]:
    base_url = current_state().addresses.base_url
    for syntax in _DUMPS:
        yield NamedNode(f"{base_url}dump/{dataset.kind}/{dataset.id}.{syntax.extension}")


@blueprint.get("/dump/<kind>/<id>.<any(ttl, nt):extension>")
def dump(kind: str, id: str, extension: str) -> Response:
    """Stream a whole graph as Turtle or N-Triples."""
    state, syntax = current_state(), syntax_by_extension(extension)
    dataset = state.dataset(kind, id)

    def chunks() -> Iterator[bytes]:
        # Referring to the state keeps its snapshot from being pruned during a long download.
        yield from stream_rdf(state.engine.statements(dataset.graph), syntax)

    response = Response(chunks(), mimetype=syntax.media_type)
    response.headers.set("Content-Disposition", "attachment", filename=f"{id}.{extension}")
    response.set_etag(f"{dataset.version}-{extension}", weak=True)
    return response
