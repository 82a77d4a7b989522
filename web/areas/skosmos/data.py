"""Skosmos routes for RDF, including the compact JSON-LD that its clients read as JSON."""

from collections.abc import Iterable, Iterator
from io import BytesIO
from typing import Any

from flask import Blueprint, Response, jsonify, redirect, request, url_for
from flask.typing import ResponseReturnValue
from pyoxigraph import BlankNode, Literal, NamedNode
from werkzeug.exceptions import NotAcceptable

from kos.formats import marc
from kos.schemes.exports import FORMATS
from kos.schemes.heading import Heading
from kos.schemes.memory_graph import MemoryGraph, literal
from kos.schemes.scheme import Scheme
from kos.schemes.stored_notes import read_record
from kos.vocab import PREFIXES, RDF, SKOS, XSD, Statement, Term, abbreviate

from ...context import open_scheme
from ...negotiation import JSON, JSON_LD, RDF_XML, SYNTAXES, negotiate, rdf_response
from .answers import Json, language_of, read_resource

blueprint = Blueprint("data", __name__)

_MARC = FORMATS["marcxml"].media_type
_OFFERS = list(dict.fromkeys((RDF_XML.media_type, *SYNTAXES, JSON, _MARC)))
_ALIASES = {
    "uri": "@id",
    "type": "@type",
    "lang": "@language",
    "value": "@value",
    "graph": "@graph",
}
_BARE = {
    "rdfs:label": "label",
    **{f"skos:{name}Label": f"{name}Label" for name in ("pref", "alt", "hidden")},
    **{f"skos:{name}": name for name in ("broader", "narrower", "related", "inScheme")},
    **{f"skos:{n}Match": f"{n}Match" for n in ("exact", "close", "broad", "narrow", "related")},
}


@blueprint.get("/data")
@blueprint.get("/<id>/data")
def data(id: str | None = None) -> ResponseReturnValue:
    """Send the RDF or MARC of a concept, or redirect to the whole vocabulary."""
    # A plus sign that was not escaped arrives as a space.
    wanted = request.args.get("format", "").replace(" ", "+") or negotiate(_OFFERS)
    if wanted not in _OFFERS:
        raise NotAcceptable(f"Unsupported format. Supported MIME types are: {' '.join(_OFFERS)}")
    if id and not request.args.get("uri"):
        kind = JSON_LD.media_type if wanted == JSON else wanted
        extension = next(f.extension for f in FORMATS.values() if f.media_type == kind)
        return redirect(url_for("exports.download", id=open_scheme(id).id, extension=extension))
    scheme, found = read_resource(id)
    if wanted == _MARC:
        if not isinstance(found, Heading):
            raise NotAcceptable("Only a concept has a MARC record")
        out, record = BytesIO(), read_record(scheme, found)
        marc.write_scheme([record], out, system=scheme.system.name, lang=language_of(scheme))
        return Response(out.getvalue(), mimetype=_MARC)
    statements = _describe_with_neighbours(scheme, found.uri)
    if wanted not in (JSON, JSON_LD.media_type):
        return rdf_response(statements, SYNTAXES[wanted])
    response = jsonify(compact(statements))
    response.mimetype = wanted
    return response


def _describe_with_neighbours(scheme: Scheme, uri: str) -> Iterator[Statement]:
    """Yield the triples of a resource, and the labels of the classes that it links to.

    Clients show those classes without asking again.
    """
    statements = list(scheme.describe(uri))
    yield from statements
    linked = {
        value.value for s, _, value in statements if s.value == uri and type(value) is NamedNode
    }
    for heading in scheme.by_uris(linked - {uri}):
        node = NamedNode(heading.uri)
        yield node, RDF.type, SKOS.Concept
        yield from (
            (node, SKOS.prefLabel, literal(c, lang)) for lang, c in heading.captions.items()
        )
        if heading.notation:
            yield node, SKOS.notation, Literal(heading.notation)
    for found in scheme.concept_schemes():
        if found.uri in linked:
            yield NamedNode(found.uri), RDF.type, SKOS.ConceptScheme


def compact(statements: Iterable[Statement]) -> Json:
    """Return triples as JSON-LD in the compact shape that Skosmos uses."""
    graph = MemoryGraph(sorted(statements, key=lambda statement: tuple(map(str, statement))))
    nodes = []
    for subject, properties in graph.subjects.items():
        node = _value(subject)
        for predicate, values in properties.items():
            name = abbreviate(predicate.value)
            key, items = _BARE.get(name, name), list(map(_value, values))
            if predicate == RDF.type:
                key, items = "type", [abbreviate(value.value) for value in values]
            node[key] = items[0] if len(items) == 1 else items
        nodes.append(node)
    context = PREFIXES | _ALIASES | {bare: name for name, bare in _BARE.items()}
    return {"@context": context, "graph": nodes}


def _value(term: Term) -> Any:
    if not isinstance(term, Literal):
        return {"uri": str(term) if isinstance(term, BlankNode) else term.value}
    if term.language:
        return {"lang": term.language, "value": term.value}
    if term.datatype == XSD.string:
        return term.value
    return {"type": term.datatype.value, "value": term.value}
