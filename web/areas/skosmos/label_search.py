"""Skosmos routes that find concepts by their labels."""

import re
import unicodedata

from flask import Blueprint, Response, request

from kos.errors import KosError, NotFoundError
from kos.schemes import links
from kos.schemes.alphabet import OTHER, get_alphabet
from kos.schemes.heading import Heading
from kos.schemes.index.labels import LabelHit
from kos.schemes.index.metadata import ClassMetadata
from kos.schemes.scheme import Scheme
from kos.schemes.search.collections import match_collections
from kos.vocab import PREFIXES, abbreviate

from ...context import current_state, open_scheme, open_schemes
from ...languages import label_language
from ...openapi import require_parameter
from ...pagination import PAGE_SIZE, Page, read_whole_number
from .answers import Json, answer, describe_class, language_of, list_term

blueprint = Blueprint("label_search", __name__)

_KEYS = {"term": "altLabel", "hidden": "hiddenLabel"}


def _words(name: str) -> list[str]:
    return list(dict.fromkeys(request.args.get(name, "").split()))


@blueprint.get("/search")
@blueprint.get("/<id>/search")
def search(id: str | None = None) -> Response:
    """List the concepts whose labels match a pattern."""
    query = request.args.get("query", "").strip()
    if not (query or _words("parent") or _words("group")):
        raise KosError("query parameter missing")
    limit, offset = (
        read_whole_number("maxhits", 0) or PAGE_SIZE.value,
        read_whole_number("offset", 0),
    )
    limit = min(limit, PAGE_SIZE.value)
    unique = not query or request.args.get("unique", "").lower() in ("1", "true", "yes", "on")
    shown = request.args.get("labellang", "").lower() or label_language()
    ids = [id] if id else _words("vocab") or [scheme.id for scheme in open_schemes()]
    hits, collections = [], []
    for scheme in (Scheme(current_state(), name, shown) for name in ids):
        found = scheme.labels.match_pattern(
            query or "*",
            label_language(),
            offset + limit,
            among=_filter_classes(scheme),
            unique=unique,
        )
        hits += [(hit, scheme) for hit in found]
        collections += _match_collections(scheme, query, by_default=bool(id))
    hits.sort(key=lambda pair: pair[0])
    fields = [field for field in _words("fields") if field.isalpha()]
    results = [
        _result(scheme, hit) | _fields(scheme, hit.heading, fields)
        for hit, scheme in hits[offset : offset + limit]
    ]
    results += collections[max(offset - len(hits), 0) :][: limit - len(results)]
    terms: Json = {field: f"skos:{field}" for field in fields if field not in ("uri", "type")}
    return answer(
        {"uri": "", "results": results}, shown, terms | {"results": list_term("onki:results")}
    )


def _match_collections(scheme: Scheme, pattern: str, by_default: bool) -> list[Json]:
    """Return the collections whose title or number matches, if the request lets them through.

    Where it names no type, Skosmos finds them only in a search of one vocabulary.
    """
    types = [abbreviate(name) for name in _words("type")]
    is_wanted = "skos:Collection" in types if types else by_default and pattern.strip("*")
    if not is_wanted or _words("parent") or _words("group") or _words("scheme"):
        return []
    return [
        {"uri": hit.collection.uri, "prefLabel": hit.collection.title}
        | ({"notation": hit.notation} if hit.notation else {})
        | {"type": ["skos:Collection"], "lang": language_of(scheme), "vocab": scheme.id}
        for hit in match_collections(scheme, pattern)
    ]


def _filter_classes(scheme: Scheme) -> set[int] | None:
    """Return the IDs of the classes that the request's filters let through, or None for all."""
    metadata, filters = ClassMetadata(scheme), []
    types = [re.sub("^skos:", PREFIXES["skos"], name) for name in _words("type")]
    filters.append(metadata.of_types(types))
    if uris := _words("scheme"):
        filters.append(metadata.in_schemes(uris))
    if uris := _words("parent"):
        below = (h for parent in scheme.by_uris(uris) for h in scheme.descendants(parent))
        filters.append({heading.id for heading in below})
    if uris := _words("group"):
        groups = filter(None, (links.find_group(scheme, uri) for uri in uris))
        filters.append({h.id for group in groups for h in scheme.by_uris(group.members)})
    chosen = [ids for ids in filters if ids is not None]
    return set.intersection(*chosen) if chosen else None


def _result(scheme: Scheme, hit: LabelHit) -> Json:
    heading = hit.heading
    result = describe_class(heading) | {
        "type": [abbreviate(uri) for uri in ClassMetadata(scheme).types_of(heading)],
        "localname": re.split("[/#:]", heading.uri)[-1],
        "lang": hit.label.lang or heading.lang or language_of(scheme),
        "vocab": scheme.id,
    }
    if hit.kind in _KEYS:
        result[_KEYS[hit.kind]] = hit.label.value
    elif hit.kind == "caption" and hit.label.value != heading.caption:
        result["matchedPrefLabel"] = hit.label.value
    return result


def _fields(scheme: Scheme, heading: Heading, fields: list[str]) -> Json:
    """Return the further SKOS properties of a class that a search asks for."""
    found: Json = {}
    for field in fields:
        properties = scheme.properties(heading)
        if field == "prefLabel":
            found["prefLabels"] = heading.captions
        elif field in ("broader", "narrower"):
            linked = scheme.parents(heading) if field == "broader" else scheme.children(heading)
            found[field] = list(map(describe_class, linked))
        elif uris := properties.links(f"skos:{field}"):
            places = links.locate_classes(scheme, uris)
            found[field] = [
                describe_class(places[u].heading) if u in places else {"uri": u} for u in uris
            ]
        elif field != "notation":
            found[field] = [
                text.value for text in scheme.in_language(properties.texts(f"skos:{field}"))
            ]
    return {field: values for field, values in found.items() if values}


@blueprint.get("/<id>/lookup")
def lookup(id: str) -> Response:
    """List the concepts that have exactly this label.

    Preferred labels win over alternative ones, and the exact spelling over any other.
    """
    scheme, label = (
        open_scheme(id),
        unicodedata.normalize("NFC", require_parameter("label").strip()),
    )

    def rank(hit: LabelHit) -> tuple[bool, bool, bool]:
        text = unicodedata.normalize("NFC", hit.label.value)
        return text.casefold() != label.casefold(), hit.kind != "caption", text != label

    found = scheme.labels.match_pattern(label, scheme.lang, PAGE_SIZE.value)
    hits = [hit for hit in found if hit.kind in ("caption", "term") and not rank(hit)[0]]
    if not hits:
        raise NotFoundError(f"Could not find label '{label}'")
    best = min(map(rank, hits))
    results = {hit.heading.uri: _result(scheme, hit) for hit in hits if rank(hit) == best}
    return answer({"result": list(results.values())}, scheme.lang, {"result": "onki:results"})


@blueprint.get("/<id>/index/")
def index_letters(id: str) -> Response:
    """List the letters of the alphabetical index."""
    scheme = open_scheme(id)
    labels, lang = scheme.labels, language_of(scheme)
    capitalise = get_alphabet(lang).capitalise
    letters = [capitalise(initial) for initial in labels.list_initials(lang) if initial != OTHER]
    letters += [group for group in ("!*", "0-9") if labels.list_beginning(group, lang, 0, 1)]
    terms = {"indexLetters": list_term("skosmos:indexLetters")}
    return answer({"uri": "", "indexLetters": letters}, language_of(scheme), terms)


@blueprint.get("/<id>/index/<letter>")
def index_concepts(id: str, letter: str) -> Response:
    """List the concepts under one letter of the alphabetical index."""
    scheme, page = open_scheme(id), Page.from_request(PAGE_SIZE.value)
    labels, lang = scheme.labels, language_of(scheme)
    found = labels.list_beginning(letter[:3], lang, page.offset, page.limit or PAGE_SIZE.value)
    body = {"uri": "", "indexConcepts": [_result(scheme, hit) for hit in found]}
    return answer(body, language_of(scheme), {"indexConcepts": list_term("skosmos:indexConcepts")})
