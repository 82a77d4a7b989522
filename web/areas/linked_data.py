"""Resolve the URIs of schemes and classes, each by a 303 to its page or to its RDF."""

from itertools import chain
from urllib.parse import quote

from flask import Blueprint, Response, redirect, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _
from pyoxigraph import NamedNode
from werkzeug.exceptions import NotAcceptable, NotFound

from kos.errors import KosError, NotFoundError
from kos.schemes import links
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme
from kos.vocab import RDFS, Statement

from ..context import current_state, open_scheme, open_schemes
from ..errors import error_response
from ..links import IN_PATHS, class_url, get_heading
from ..negotiation import EXTENSION, negotiate_syntax, rdf_response, syntax_by_extension
from ..openapi import require_parameter

blueprint = Blueprint("linked_data", __name__)

#: A document that describes more classes than this is answered by the scheme's whole graph.
_MOST_FRAGMENTS = 200


def _redirect_to_class(scheme: Scheme, heading: Heading) -> ResponseReturnValue:
    if syntax := negotiate_syntax():
        endpoint, extension = "linked_data.class_data", syntax.extension
        url = url_for(endpoint, id=scheme.id, slug=heading.slug, extension=extension, lang=None)
        return redirect(url, 303)
    return redirect(class_url(scheme, heading), 303)


def _redirect_to_scheme(scheme: Scheme, uri: str | None = None) -> ResponseReturnValue:
    if syntax := negotiate_syntax():
        endpoint, extension = "linked_data.scheme_data", syntax.extension
        url = url_for(endpoint, id=scheme.id, extension=extension, uri=uri, lang=None)
        return redirect(url, 303)
    return redirect(url_for("browse.scheme", id=scheme.id, uri=uri), 303)


def _redirect_to_document(scheme: Scheme, document: str) -> ResponseReturnValue | None:
    """Redirect to the description of all the hash URIs of a document, or return None."""
    uris = scheme.list_fragments(document, _MOST_FRAGMENTS + 1)
    if not uris:
        return None
    if syntax := negotiate_syntax():
        if len(uris) <= _MOST_FRAGMENTS:
            return _redirect_to_scheme(scheme, document)
        url = url_for("exports.download", id=scheme.id, extension=syntax.extension, lang=None)
        return redirect(url, 303)
    # A browser does not send the fragment, so only one class alone can be shown.
    return _redirect_to_first([scheme], *uris) if len(uris) == 1 else _redirect_to_scheme(scheme)


def _redirect_to_first(schemes: list[Scheme], *uris: str) -> ResponseReturnValue | None:
    """Redirect to the first of the URIs that one of the schemes has, or return None."""
    for uri in uris:
        for scheme in schemes:
            if uri == scheme.uri:
                return _redirect_to_scheme(scheme)
            found = links.find_resource(scheme, uri)
            if isinstance(found, Heading):
                return _redirect_to_class(scheme, found)
            if found:
                return _redirect_to_scheme(scheme, uri)
    return None


def _redirect_own_address() -> ResponseReturnValue | None:
    """Redirect to the resource whose URI is the request's own address, or return None.

    A file may have given any URI under our base URL, spelt with escapes or without.
    """
    path = request.path[1:]
    spellings = dict.fromkeys((path, quote(path, IN_PATHS), quote(path), path.replace(" ", "%20")))
    base_url = current_state().addresses.base_url
    uris, schemes = [base_url + spelling for spelling in spellings], open_schemes()
    documents = (_redirect_to_document(scheme, uri) for uri in uris for scheme in schemes)
    return next(filter(None, documents), None) or _redirect_to_first(schemes, *uris)


@blueprint.get("/resource")
def resource() -> ResponseReturnValue:
    """Resolve any loaded URI, ours or not. The URI of a note leads to its class."""
    uri = require_parameter("uri").strip()
    schemes = [open_scheme(named)] if (named := request.args.get("scheme")) else open_schemes()
    if found := _redirect_to_first(schemes, uri, uri.partition("#")[0]):
        return found
    raise NotFoundError(_("No scheme here has %(uri)s", uri=uri))


@blueprint.get("/scheme/<id>")
def scheme(id: str) -> ResponseReturnValue:
    """Resolve the URI of a scheme."""
    if uri := request.args.get("uri"):
        return redirect(url_for(".resource", uri=uri, scheme=id), 303)
    return _redirect_to_scheme(open_scheme(id))


@blueprint.get("/scheme/<id>/<path:slug>")
def concept(id: str, slug: str) -> ResponseReturnValue:
    """Resolve the URI of a class."""
    scheme = open_scheme(id)
    if heading := scheme.by_slug(slug):
        return _redirect_to_class(scheme, heading)
    return _redirect_own_address() or _redirect_to_class(
        scheme, get_heading(scheme, slug.rstrip("/"))
    )


@blueprint.app_errorhandler(404)
def _unrouted(error: NotFound) -> ResponseReturnValue:
    """Try an address that has no route as the URI of a loaded resource."""
    try:
        if request.url_rule is None and request.method in ("GET", "HEAD"):
            return _redirect_own_address() or error_response(error)
    except (KosError, NotAcceptable) as refusal:
        return error_response(refusal)
    return error_response(error)


@blueprint.get(f"/data/<id>/<slug>.{EXTENSION}")
def class_data(id: str, slug: str, extension: str) -> Response:
    """Send the RDF about a class."""
    scheme = open_scheme(id)
    heading = get_heading(scheme, slug)
    response = rdf_response(scheme.describe(heading.uri), syntax_by_extension(extension))
    response.headers["Link"] = f'<{class_url(scheme, heading)}>; rel="alternate"; type="text/html"'
    return response


@blueprint.get(f"/data/<id>.{EXTENSION}")
def scheme_data(id: str, extension: str) -> Response:
    """Send the RDF of the concept schemes and a link to the rest, or of the `?uri=` resource."""
    scheme, syntax = open_scheme(id), syntax_by_extension(extension)
    if uri := request.args.get("uri"):
        described = scheme.list_fragments(uri, _MOST_FRAGMENTS)
        if links.find_resource(scheme, uri):
            described.append(uri)
        if not described:
            raise NotFoundError(_("The scheme %(id)s has nothing at %(uri)s", id=id, uri=uri))
        return rdf_response(chain(*map(scheme.describe, described)), syntax)
    uris = {scheme.uri, *(group.uri for group in scheme.concept_schemes())}
    more: Statement = (NamedNode(scheme.uri), RDFS.seeAlso, scheme.dataset.graph)
    return rdf_response(chain([more], *map(scheme.describe, uris)), syntax)
