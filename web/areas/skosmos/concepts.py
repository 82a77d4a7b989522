"""Skosmos routes about one concept and its neighbours."""

import json
import re
from collections import deque
from collections.abc import Callable, Iterator
from urllib.parse import urljoin

from flask import Blueprint, Response, request

from kos.formats.jskos.fields import drop_empty
from kos.schemes import links
from kos.schemes.entry import Entry
from kos.schemes.exports.jskos import make_mapping_record
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme

from ...links import class_url, is_web_address
from ...pagination import PAGE_SIZE, read_whole_number
from .answers import (
    Json,
    answer,
    describe_class,
    describe_tree_node,
    language_of,
    link_term,
    read_class,
    read_resource,
)
from .data import compact

blueprint = Blueprint("concepts", __name__)

_RELATIONS = {
    "exactMatch": "Exactly matching concepts",
    "closeMatch": "Closely matching concepts",
    "broadMatch": "Broader matching concepts",
    "narrowMatch": "Narrower matching concepts",
    "relatedMatch": "Related matching concepts",
}


@blueprint.get("/label")
@blueprint.get("/<id>/label")
def label(id: str | None = None) -> Response:
    """Return the labels of a resource in one language."""
    scheme, found = read_resource(id)
    if isinstance(found, Heading):
        body, properties = {"prefLabel": found.caption}, scheme.properties(found)
    else:
        body, properties = {"prefLabel": found.title}, found.properties
    lang = language_of(scheme)
    others = {
        role: [t.value for t in properties.texts(f"skos:{role}") if t.lang in (lang, "")]
        for role in ("altLabel", "hiddenLabel")
    }
    return answer({"uri": found.uri} | body | drop_empty(others), lang)


def _follow(scheme: Scheme, relation: str) -> Callable[[Heading], list[Heading]]:
    """Return a function that gives the broader, narrower or related classes of a class."""
    if relation == "related":
        return lambda heading: scheme.by_uris(scheme.properties(heading).links("skos:related"))
    return scheme.parents if relation == "broader" else scheme.children


@blueprint.get("/<id>/<any(broader, narrower, related, children):relation>")
def direct(id: str, relation: str) -> Response:
    """List the concepts that are one link away."""
    scheme, heading = read_class(id)
    key, shown = (
        ("narrower", describe_tree_node) if relation == "children" else (relation, describe_class)
    )
    body = {"uri": heading.uri, key: list(map(shown, _follow(scheme, key)(heading)))}
    return answer(body, language_of(scheme), {key: f"skos:{key}"})


def _walk(
    start: Heading, step: Callable[[Heading], list[Heading]], limit: int
) -> Iterator[tuple[Heading, list[Heading]]]:
    """Yield up to `limit` classes, nearest first, each with the classes one step further on."""
    seen, waiting = {start.id}, deque([start])
    while waiting and limit:
        heading, limit = waiting.popleft(), limit - 1
        further = step(heading)
        waiting.extend(other for other in further if other.id not in seen)
        seen.update(other.id for other in further)
        yield heading, further


def _closure(scheme: Scheme, uri: str, relation: str, found: Json) -> Response:
    key = f"{relation}Transitive"
    terms = {key: {"@id": f"skos:{key}", "@container": "@index"}}
    terms |= {name: link_term(f"skos:{name}") for name in ("broader", "narrower")}
    terms |= dict.fromkeys(("top", "tops"), link_term("skos:topConceptOf"))
    return answer({"uri": uri, key: found}, language_of(scheme), terms)


@blueprint.get("/<id>/<any(broader, narrower):relation>Transitive")
def transitive(id: str, relation: str) -> Response:
    """List all the concepts above or below a concept."""
    scheme, start = read_class(id)
    limit = min(read_whole_number("limit", 0) or 1000, PAGE_SIZE.value)
    found = {
        heading.uri: describe_class(heading)
        | drop_empty({relation: [other.uri for other in further]})
        for heading, further in _walk(start, _follow(scheme, relation), limit)
    }
    return _closure(scheme, start.uri, relation, found)


@blueprint.get("/<id>/hierarchy")
def hierarchy(id: str) -> Response:
    """Return what a tree needs to open at a concept: its ancestors, their children and the tops."""
    scheme, start = read_class(id)
    found = {}
    for heading in (*scheme.children(None), *scheme.ancestors(start), start):
        found[heading.uri] = describe_tree_node(heading)
        if tops := scheme.properties(heading).links("skos:topConceptOf"):
            found[heading.uri] |= {"top": tops[0], "tops": tops}
    for heading, parents in _walk(start, scheme.parents, PAGE_SIZE.value):
        narrower = [describe_tree_node(child, "label") for child in scheme.children(heading)]
        broader = [parent.uri for parent in parents]
        found[heading.uri] |= drop_empty({"broader": broader, "narrower": narrower})
    return _closure(scheme, start.uri, "broader", found)


@blueprint.get("/<id>/mappings")
def mappings(id: str) -> Json:
    """List a concept's mappings to other vocabularies."""
    scheme, heading = read_class(id)
    found = [
        _mapping(scheme, heading, match) for match in links.list_matches(Entry(scheme, heading))
    ]
    return {"mappings": found, "graph": json.dumps(compact(scheme.describe(heading.uri)))}


def _mapping(scheme: Scheme, heading: Heading, match: links.Match) -> Json:
    mapping, uri = match.mapping, match.mapping.uri or ""
    text, lang = mapping.label or (uri, language_of(scheme))
    address = uri if is_web_address(uri) else None
    name = mapping.vocabulary or re.sub(r"^\w+://|/.*", "", uri)
    record = make_mapping_record(heading.uri, mapping) | {"fromScheme": {"uri": scheme.uri}}
    notation = None
    if match.place:
        other, target = match.place
        text, lang, notation, name = target.caption, target.lang, target.notation, other.title
        address = urljoin(request.base_url, class_url(other, target))
        record["toScheme"] = {"uri": other.uri}
    relation = _RELATIONS.get(mapping.relation, "Matching concepts")
    return record | {
        "uri": heading.uri,
        "type": [f"skos:{mapping.relation}"],
        "notation": notation or None,
        "prefLabel": text,
        "lang": lang,
        "hrefLink": address,
        "vocabName": name,
        "typeLabel": relation,
        "description": f"{relation} in another vocabulary.",
    }
