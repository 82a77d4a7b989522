"""Skosmos routes about a vocabulary as a whole."""

from flask import Blueprint, Response, request

from kos.errors import NotFoundError
from kos.schemes import links
from kos.schemes.index.metadata import ClassMetadata
from kos.schemes.scheme import ConceptGroup, Scheme
from kos.vocab import SKOS

from ...context import open_scheme, open_schemes
from ...languages import language_name
from ...openapi import require_parameter
from ...pagination import Page
from .answers import Json, answer, describe_class, describe_tree_node, language_of, link_term

blueprint = Blueprint("vocabularies", __name__)

_ABOUT = {"id": "onki:vocabularyIdentifier", "title": "dct:title"}
_MARC_SOURCES = ("ddc", "udc", "lcc")
_ROLES = {"caption": "skos:prefLabel", "term": "skos:altLabel", "hidden": "skos:hiddenLabel"}


def _about(scheme: Scheme) -> Json:
    return {"uri": "", "id": scheme.id, "title": scheme.title}


@blueprint.get("/vocabularies")
def vocabularies() -> Response:
    """List the vocabularies."""
    lang = require_parameter("lang")
    found = [_about(scheme) | {"uri": scheme.id} for scheme in open_schemes()]
    body = {"uri": "", "vocabularies": found}
    return answer(body, lang, _ABOUT | {"vocabularies": "onki:hasVocabulary"})


@blueprint.get("/<id>/")
def vocabulary(id: str) -> Response:
    """Return a vocabulary's languages and concept schemes."""
    scheme = open_scheme(id)
    body = _about(scheme) | {
        "marcSource": scheme.system.name if scheme.system.name in _MARC_SOURCES else None,
        "defaultLanguage": scheme.default_language,
        "languages": scheme.languages or [scheme.default_language],
        "conceptschemes": [
            {"uri": found.uri, "type": "skos:ConceptScheme"}
            | dict.fromkeys(("label", "prefLabel", "title"), found.title)
            for found in scheme.concept_schemes()
        ],
    }
    terms = {
        "conceptschemes": "onki:hasConceptScheme",
        "defaultLanguage": "onki:defaultLanguage",
        "languages": "onki:language",
    }
    return answer(body, language_of(scheme), _ABOUT | terms)


@blueprint.get("/types")
@blueprint.get("/<id>/types")
def types(id: str | None = None) -> Response:
    """List the types of resource in one vocabulary or in all."""
    schemes = [open_scheme(id)] if id else open_schemes()
    lang = language_of(schemes[0]) if id else require_parameter("lang")
    found = {SKOS.Concept.value: {"label": "Concept"}}
    for scheme in schemes:
        if scheme.collections():
            found[SKOS.Collection.value] = {"label": "Collection"}
        for kind in ClassMetadata(scheme).types():
            found[kind.uri] = {"label": kind.label, "superclass": SKOS.Concept.value}
    body = {"uri": "", "types": [{"uri": uri} | about for uri, about in found.items()]}
    return answer(body, lang, {"types": "onki:hasType", "superclass": link_term("rdfs:subClassOf")})


@blueprint.get("/<id>/topConcepts")
def top_concepts(id: str) -> Response:
    """List the top concepts of a vocabulary."""
    scheme, asked = open_scheme(id), request.args.get("scheme")
    chosen = [found for found in scheme.concept_schemes() if not asked or asked == found.uri]
    tops = [
        describe_tree_node(top, "label") | {"topConceptOf": found.uri}
        for found in chosen
        for top in scheme.by_uris(found.members)
    ]
    uris = [found.uri for found in chosen]
    body = {"uri": asked or (uris[0] if len(uris) == 1 else uris), "topconcepts": tops}
    terms = {"topconcepts": "skos:hasTopConcept", "label": "skos:prefLabel"}
    return answer(body, language_of(scheme), terms)


@blueprint.get("/<id>/vocabularyStatistics")
def statistics(id: str) -> Response:
    """Return how many concepts of each type a vocabulary has."""
    scheme = open_scheme(id)
    deprecated = scheme.list_deprecated()
    metadata = ClassMetadata(scheme)

    def counted(label: str, count: int, withdrawn: int = 0) -> Json:
        return {"label": label, "count": count - withdrawn, "deprecatedCount": withdrawn}

    kinds = [uri for heading in deprecated for uri in metadata.types_of(heading)]
    body = _about(scheme) | {
        "concepts": {"class": SKOS.Concept.value}
        | counted("Concept", scheme.size, len(deprecated)),
        "subTypes": [
            {"type": kind.uri} | counted(kind.label, kind.classes, kinds.count(kind.uri))
            for kind in metadata.types()
        ],
    }
    if groups := len(scheme.collections()):
        body["conceptGroups"] = {"class": SKOS.Collection.value} | counted("Collection", groups)
    terms = {"concepts": "void:classPartition", "class": link_term("void:class")}
    return answer(body, language_of(scheme), _ABOUT | terms | {"count": "void:entities"})


@blueprint.get("/<id>/labelStatistics")
def label_statistics(id: str) -> Response:
    """Return how many labels of each kind a vocabulary has in each language."""
    scheme = open_scheme(id)
    counts = scheme.labels.count()
    languages = [
        {
            "language": lang,
            "literal": language_name(lang),
            "properties": [
                {"property": role, "labels": counts.get((lang, kind), 0)}
                for kind, role in _ROLES.items()
            ],
        }
        for lang in scheme.languages
    ]
    terms = {
        "languages": "void-ext:languagePartition",
        "language": "void-ext:language",
        "properties": "void:propertyPartition",
        "labels": "void:triples",
    }
    return answer(_about(scheme) | {"languages": languages}, None, _ABOUT | terms)


def _group(group: ConceptGroup) -> Json:
    found = {"uri": group.uri, "prefLabel": group.title, "hasMembers": bool(group.members)}
    notation = group.properties.text("skos:notation")
    return found | ({"notation": notation} if notation else {})


@blueprint.get("/<id>/groups")
def groups(id: str) -> Response:
    """List the collections of a vocabulary."""
    scheme = open_scheme(id)
    collections = {group.uri: group for group in scheme.collections()}
    found = []
    for group in collections.values():
        inner = [uri for uri in group.members if uri in collections]
        found.append(_group(group) | ({"childGroups": inner} if inner else {}))
    terms = {"groups": "onki:hasGroup", "childGroups": link_term("skos:member")}
    return answer({"uri": "", "groups": found}, language_of(scheme), terms)


@blueprint.get("/<id>/groupMembers")
def group_members(id: str) -> Response:
    """List the members of a collection."""
    scheme, uri = open_scheme(id), require_parameter("uri")
    group = links.find_group(scheme, uri)
    if group is None:
        raise NotFoundError(f"Could not find group <{uri}>")
    known = {
        inner.uri: _group(inner) | {"type": ["skos:Collection"]} for inner in scheme.collections()
    } | {
        heading.uri: describe_class(heading) | {"type": ["skos:Concept"], "hasMembers": False}
        for heading in scheme.by_uris(group.members)
    }
    members = [known[member] | {"isSuper": False} for member in group.members if member in known]
    return answer({"uri": uri, "members": members}, language_of(scheme), {"members": "skos:member"})


@blueprint.get("/<id>/<any(new, modified):change>")
def changes(id: str, change: str) -> Response:
    """List the concepts that were most recently added or modified."""
    scheme, page = open_scheme(id), Page.from_request(200)
    date = "dct:created" if change == "new" else "dct:modified"
    found = []
    for heading, moment in ClassMetadata(scheme).changes(date, page.offset, page.limit):
        item = describe_class(heading) | {"date": f"{moment}+0000"}
        if successor := scheme.properties(heading).link("dct:isReplacedBy"):
            item["replacedBy"] = successor
            if other := scheme.by_uri(successor):
                item["replacingLabel"] = other.caption
        found.append(item)
    return answer({"changeList": found}, language_of(scheme), {"date": "dct:date"})
