"""Routes that list vocabularies and concepts. Each answers with a bare array."""

import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, zip_longest
from typing import TypeVar

from flask import Blueprint, Response, jsonify, request

from kos.errors import KosError
from kos.formats.jskos.fields import Record, make_language_map
from kos.schemes.alphabet import get_alphabet
from kos.schemes.exports import FORMATS
from kos.schemes.exports.jskos import encode_lines
from kos.schemes.index.metadata import ClassMetadata
from kos.schemes.links import SchemeClass
from kos.schemes.search.by_words import search
from kos.schemes.text import choose_language, fold, words

from ...pagination import PAGE_SIZE, Page
from .records import (
    find_concepts,
    find_scopes,
    find_vocabularies,
    make_concept_records,
    make_scheme_record,
    read_values,
)

T = TypeVar("T")

blueprint = Blueprint("routes", __name__)

_LIMIT = 100
#: A search counts this many hits in each scheme, or as many as its page needs.
_COUNTED = 1000


def paginate(items: Sequence[T], limit: int = _LIMIT) -> tuple[Sequence[T], Page]:
    """Return the items of the page that the request asks for, and that page."""
    page = Page.from_request(limit, len(items))
    return items[page.offset : page.end], page


def answer(records: Iterable[object], page: Page) -> Response:
    """Answer with a page of records as a bare array."""
    response = jsonify(list(records))
    response.headers.update(page.headers)
    return response


def _concepts(places: Sequence[SchemeClass], limit: int = _LIMIT) -> Response:
    shown, page = paginate(places, limit)
    return answer(make_concept_records(shown), page)


def _is_suggestion(route: str) -> bool:
    return route == "suggest" and request.args.get("format", "").lower() != "jskos"


def _suggestions(records: Iterable[Record], page: Page) -> Response:
    """Answer with OpenSearch's array of four: the search, labels, descriptions and URIs."""
    languages = request.args.get("language", "").lower().split(",")
    labels, uris = [], []
    for record in records:
        captions = record.get("prefLabel", {})
        lang = next((tag for tag in languages if tag in captions), None)
        caption = captions.get(lang or choose_language(captions, languages[0], "en"))
        labels.append(" ".join(filter(None, (*record.get("notation", ())[:1], caption))))
        uris.append(record["uri"])
    return answer([_search_text(), labels, [""] * len(uris), uris], page)


def _search_text() -> str:
    return request.args.get("search") or request.args.get("query", "")


@blueprint.get("/voc")
@blueprint.get("/voc/<any(search, suggest):route>")
def schemes(route: str = "") -> Response:
    """List, search or suggest vocabularies."""
    records = [
        make_scheme_record(found)
        for found in find_vocabularies("uri")
        if _passes_filters(found.record)
    ]
    if route:
        typed = words(_search_text())
        records = [r for r in records if typed and all(word in _names(r) for word in typed)]
    if (sort := request.args.get("sort")) in ("label", "notation", "created", "modified"):
        field = "prefLabel" if sort == "label" else sort
        descending = request.args.get("order") == "desc"
        alphabet = get_alphabet(request.args.get("language", "").partition(",")[0])
        records.sort(key=lambda r: alphabet.key("".join(_values(r, field))), reverse=descending)
    shown, page = paginate(records)
    return (_suggestions if _is_suggestion(route) else answer)(shown, page)


def _values(record: Record, field: str) -> list[str]:
    """Return the texts or URIs in a field, whatever its shape."""
    value = record.get(field, [])
    if isinstance(value, str):
        return [value]
    items = value.values() if isinstance(value, dict) else value
    return [item.get("uri", "") if isinstance(item, dict) else item for item in items]


def _names(record: Record) -> str:
    return fold(" ".join(_values(record, "notation") + _values(record, "prefLabel")))


def _passes_filters(record: Record) -> bool:
    filters = ("notation", "type", "languages", "subject", "license", "publisher", "partOf")
    for field in filters:
        wanted = {name for value in read_values(field) for name in value.casefold().split(",")}
        if wanted and wanted.isdisjoint(map(str.casefold, _values(record, field))):
            return False
    return True


@blueprint.get("/voc/top")
def tops() -> Response:
    """List the top concepts of the vocabularies."""
    return _concepts(
        [SchemeClass(v.scheme, top) for v in find_vocabularies("uri") for top in v.tops()]
    )


@blueprint.get("/voc/concepts")
def all_concepts(parameter: str = "uri") -> Response:
    """List or download every concept of the vocabularies that `parameter` names."""
    chosen = find_scopes(parameter)
    total = sum(scheme.size if members is None else len(members) for scheme, members in chosen)

    def places(skipped: int) -> Iterator[SchemeClass]:
        for scheme, members in chosen:
            if members is None:
                headings = scheme.classes(skipped)
            else:
                headings = islice((h for h in scheme.classes() if h.id in members), skipped, None)
            yield from (SchemeClass(scheme, heading) for heading in headings)
            skipped = max(skipped - (scheme.size if members is None else len(members)), 0)

    if request.args.get("download"):
        return _download(places(0))
    page = Page.from_request(_LIMIT, total)
    return answer(make_concept_records(islice(places(page.offset), page.limit)), page)


def _download(places: Iterable[SchemeClass]) -> Response:
    kind, records = request.args["download"], make_concept_records(places)
    if kind == "ndjson":
        response = Response(encode_lines(records), mimetype=FORMATS["jskos"].media_type)
    elif kind == "json":
        items = ("," * bool(at) + json.dumps(record) for at, record in enumerate(records))
        response = Response(chain("[", items, "]"), mimetype="application/json")
    else:
        raise KosError("download must be json or ndjson")
    response.headers.set("Content-Disposition", "attachment", filename=f"concepts.{kind}")
    return response


@blueprint.get("/concepts")
def concepts() -> Response:
    """List the concepts that the request names, or else all of them."""
    if not (read_values("uri") or read_values("notation")):
        return all_concepts("voc")
    return (_download if request.args.get("download") else _concepts)(find_concepts())


@blueprint.get("/data")
def data() -> Response:
    """List the vocabularies and concepts that the request names."""
    found = list(map(make_scheme_record, find_vocabularies("uri"))) if read_values("uri") else []
    found += make_concept_records(find_concepts())
    return answer(found, Page(0, len(found), len(found)))


@blueprint.get("/narrower")
@blueprint.get("/concepts/narrower")
def narrower() -> Response:
    """List the children of the named concepts, all at once unless the request sets a limit."""
    children = [SchemeClass(s, child) for s, at in find_concepts() for child in s.children(at)]
    return _concepts(children, PAGE_SIZE.value)


@blueprint.get("/ancestors")
@blueprint.get("/concepts/ancestors")
def ancestors() -> Response:
    """List the ancestors of the named concepts, nearest first."""
    above = [SchemeClass(s, up) for s, at in find_concepts() for up in reversed(s.trail(at))]
    return _concepts(above, PAGE_SIZE.value)


@blueprint.get("/<any(search, suggest):route>")
@blueprint.get("/concepts/<any(search, suggest):route>")
def search_concepts(route: str) -> Response:
    """Search for concepts, and answer with records or suggestions."""
    page, rankings = Page.from_request(_LIMIT), []
    for scheme, members in find_scopes():
        filters = [
            ids
            for ids in (members, ClassMetadata(scheme).of_types(read_values("type")))
            if ids is not None
        ]
        hits = search(
            scheme, _search_text(), scheme.size if filters else max(page.end + 1, _COUNTED)
        )
        headings = (hit.heading for hit in hits)
        rankings.append(
            [SchemeClass(scheme, h) for h in headings if all(h.id in ids for ids in filters)]
        )
    # The best of each scheme first, and a URI that two editions share only once.
    found: dict[str, SchemeClass] = {}
    for place in filter(None, chain.from_iterable(zip_longest(*rankings))):
        found.setdefault(place.heading.uri, place)
    shown, page = paginate(list(found.values()))
    return (_suggestions if _is_suggestion(route) else answer)(make_concept_records(shown), page)


@blueprint.get("/types")
def types() -> Response:
    """List the types that concepts have besides skos:Concept."""
    found = {
        kind.uri: {
            "uri": kind.uri,
            "prefLabel": make_language_map(kind.labels) or {"und": kind.label},
        }
        for scheme, _ in find_scopes("uri")
        for kind in ClassMetadata(scheme).types()
    }
    return answer(*paginate(list(found.values())))
