"""Find the class that a Skosmos request names, and wrap answers in JSON-LD."""

from typing import Any

from flask import Response, jsonify, request

from kos.errors import NotFoundError
from kos.schemes import links
from kos.schemes.heading import Heading
from kos.schemes.scheme import ConceptGroup, Scheme
from kos.vocab import PREFIXES

from ...context import open_scheme, open_schemes
from ...negotiation import JSON, JSON_LD, preferred_type
from ...openapi import require_parameter

Json = dict[str, Any]

_PREFIXES = {name: PREFIXES[name] for name in ("skos", "rdfs", "dct", "void")} | {
    "onki": "http://schema.onki.fi/onki#",
    "void-ext": "http://ldf.fi/void-ext#",
    "skosmos": "http://purl.org/net/skosmos#",
}
_TERMS = {
    "uri": "@id",
    "type": "@type",
    **{name: f"skos:{name}" for name in ("prefLabel", "altLabel", "hiddenLabel", "notation")},
    "label": "rdfs:label",
    "hasChildren": "onki:hasChildren",
}


def answer(body: Json, lang: str | None, terms: Json | None = None) -> Response:
    """Return `body` as JSON-LD. `terms` add to the context what this answer's keys mean."""
    context = _PREFIXES | _TERMS | (terms or {}) | ({"@language": lang} if lang else {})
    if body.get("uri") == "":
        context["@base"] = request.base_url
    response = jsonify({"@context": context} | body)
    response.mimetype = preferred_type([JSON, JSON_LD.media_type]) or JSON
    return response


def link_term(name: str) -> Json:
    """Return the context entry for a key whose values are URIs."""
    return {"@id": name, "@type": "@id"}


def list_term(name: str) -> Json:
    """Return the context entry for a key whose values are in order."""
    return {"@id": name, "@container": "@list"}


def language_of(scheme: Scheme) -> str:
    """Return the language of the request's labels, or else the scheme's default."""
    return scheme.lang or scheme.default_language


def read_class(id: str) -> tuple[Scheme, Heading]:
    """Return a scheme and its class that `?uri=` names."""
    scheme, uri = open_scheme(id), require_parameter("uri")
    if heading := scheme.by_uri(uri):
        return scheme, heading
    raise NotFoundError(f"Could not find concept <{uri}>")


def read_resource(id: str | None) -> tuple[Scheme, Heading | ConceptGroup]:
    """Return the class, concept scheme or collection that `?uri=` names, with its scheme.

    Without `id`, every scheme is tried.
    """
    uri = require_parameter("uri")
    for scheme in [open_scheme(id)] if id else open_schemes():
        if found := links.find_resource(scheme, uri):
            return scheme, found
    raise NotFoundError(f"Could not find concept <{uri}>")


def describe_class(heading: Heading, key: str = "prefLabel") -> Json:
    """Return the URI, caption and number of a class, with the caption under `key`."""
    notation = {"notation": heading.notation} if heading.notation else {}
    return {"uri": heading.uri, key: heading.caption} | notation


def describe_tree_node(heading: Heading, key: str = "prefLabel") -> Json:
    """Describe a class, and add whether it has children."""
    return describe_class(heading, key) | {"hasChildren": bool(heading.children)}
