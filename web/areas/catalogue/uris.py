"""Resolve the URIs of catalogue data, each by a 303 to its page or to its RDF."""

from flask import Response, redirect, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _
from pyoxigraph import NamedNode

from kos.catalogue import links
from kos.catalogue.catalogue import Catalogue
from kos.errors import NotFoundError
from kos.store.uris import slug as as_slug
from kos.store.uris import unslug
from kos.vocab import KOS, Statement

from ...context import current_state
from ...negotiation import EXTENSION, negotiate_syntax, rdf_response, syntax_by_extension
from ...openapi import require_parameter
from .document_lists import blueprint


def _describe(uri: str) -> list[Statement]:
    """Return the triples about a URI. Raises `NotFoundError` if no catalogue has it."""
    state = current_state()
    try:
        found = links.describe(state, NamedNode(uri)) if state.addresses.is_minted(uri) else []
    except ValueError:
        found = []
    if not found:
        raise NotFoundError(_("No catalogue here has %(uri)s", uri=uri))
    return found


def _mint(area: str, *segments: str) -> str:
    spelt = (as_slug(unslug(segment)) for segment in segments)
    return current_state().addresses.mint(area, *spelt).value


def _redirect(uri: str, page: str) -> ResponseReturnValue:
    """Redirect to `page`, or to the RDF about `uri` if the client prefers that."""
    _describe(uri)
    if syntax := negotiate_syntax():
        return redirect(
            url_for(".description", extension=syntax.extension, uri=uri, lang=None), 303
        )
    return redirect(page, 303)


@blueprint.get("/catalogue/<id>")
def catalogue_uri(id: str) -> ResponseReturnValue:
    """Resolve the URI of a catalogue."""
    graph = Catalogue(current_state(), id).dataset.graph
    return _redirect(graph.value, url_for(".catalogue", id=id))


@blueprint.get("/catalogue/<id>/<slug>")
def document_uri(id: str, slug: str) -> ResponseReturnValue:
    """Resolve the URI of a document."""
    uri = Catalogue(current_state(), id).get(unslug(slug)).uri
    return _redirect(uri, url_for(".document", id=id, slug=slug))


@blueprint.get("/subject/<slug>")
def subject_uri(slug: str) -> ResponseReturnValue:
    """Resolve the URI of a subject heading. That of a list of headings leads to the catalogues."""
    uri = _mint("subject", slug)
    is_list = any(s.value == uri and link == KOS.headingKind for s, link, _ in _describe(uri))
    return _redirect(uri, url_for(".catalogues") if is_list else url_for(".subject", slug=slug))


@blueprint.get("/classmark/<code>/<slug>")
def classmark_uri(code: str, slug: str) -> ResponseReturnValue:
    """Resolve the URI of a classmark."""
    return _redirect(_mint("classmark", code, slug), url_for(".classmark", code=code, slug=slug))


@blueprint.get("/classmark/<code>/theme/<slug>")
def theme_uri(code: str, slug: str) -> ResponseReturnValue:
    """Resolve the URI of a theme, whose page is its double query."""
    page = url_for(".find", scheme=unslug(code), notation=unslug(slug))
    return _redirect(_mint("classmark", code, "theme", slug), page)


@blueprint.get(f"/about.{EXTENSION}")
def description(extension: str) -> Response:
    """Send the RDF about the resource that `?uri=` names."""
    return rdf_response(_describe(require_parameter("uri")), syntax_by_extension(extension))
