"""Routes that look up schemes as JSON, and that describe the whole of `/api`."""

import json
from dataclasses import dataclass
from urllib.parse import urlencode

from flask import Blueprint, jsonify, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _

from kos.schemes import tree
from kos.schemes.entry import REFERENCES, Entry
from kos.schemes.scheme import list_schemes
from kos.schemes.search.collections import search_with_collections
from kos.schemes.search.relative_index import RelativeIndex

from .. import openapi, slots
from ..context import current_state, open_scheme, open_schemes
from ..openapi import (
    BOOLEAN,
    INTEGER,
    LANG,
    OPTIONAL_TEXT,
    PAGING,
    SCHEME,
    TEXT,
    array,
    describe_route,
    parameter,
    record,
    require_parameter,
)
from ..pagination import Page
from .relative_index import LINES

blueprint = Blueprint("api", __name__)

_HEADING = {"uri": TEXT, "notation": TEXT, "caption": TEXT}
_MATCH = {"enum": ["number", "nearest", "caption", "term", "note"]}
_SCHEME = record(
    id=TEXT,
    classes=INTEGER,
    uri=TEXT,
    title=TEXT,
    notation=TEXT,
    languages=array(TEXT),
    source=OPTIONAL_TEXT,
)
_ENTRY = record(
    **_HEADING,
    **dict.fromkeys(("broader", "narrower", "including", "class_here"), array(TEXT)),
    **dict.fromkeys(REFERENCES, array(record(topic=TEXT, target=OPTIONAL_TEXT))),
    **dict.fromkeys(("index_terms", "mapped_terms", "replaced_by"), array(TEXT)),
    notes=array(record(kind=TEXT, text=TEXT)),
    deprecated=BOOLEAN,
)
_INDEX = record(
    lang=OPTIONAL_TEXT,
    initials={"type": "object", "additionalProperties": INTEGER},
    initial=TEXT,
    lines=array(record(term=TEXT, **_HEADING)),
)


@dataclass(frozen=True)
class ApiExample:
    """One of the APIs, with a request that a programmer can try."""

    name: str
    about: str
    #: The path under the base URL that a client is given, and what follows it in the request.
    path: str
    request: str


@slots.DATA_LINKS.add(order=80)
def _link() -> slots.Link:
    about = _("Fetch JSON for your own programs, also by the Skosmos, JSKOS or Reconciliation API.")
    return slots.Link("API", url_for("api.page"), about)


@blueprint.get("/api")
def page() -> str:
    """Show the description of `/api` as a page."""
    paths = openapi.build_document()["paths"]
    return render_template("api/page.html", paths=paths, examples=_list_examples())


def _list_examples() -> list[ApiExample]:
    """Return a request to each API, for a class that anyone may see. There may be none."""
    schemes = list_schemes(current_state().public)
    named = ((s, h) for s in schemes for h in s.list_in_use(limit=50) if h.captions)
    scheme, heading = next(named, (None, None))
    if not (scheme and heading):
        return []
    id, caption = scheme.id, heading.caption[:100]
    return [
        ApiExample(
            _("Our own API"),
            _("Classes, documents and shelves, as described below."),
            "api/",
            f"search?{urlencode({'scheme': id, 'q': caption})}",
        ),
        ApiExample(
            "Skosmos REST API",
            _("For skosmos-client and other tools that read from Skosmos."),
            "rest/v1/",
            f"{id}/search?{urlencode({'query': f'{caption}*'})}",
        ),
        ApiExample(
            "JSKOS API",
            _("For Cocoda and other tools that read from jskos-server."),
            "jskos/",
            f"concepts?{urlencode({'uri': heading.uri})}",
        ),
        ApiExample(
            "Reconciliation API",
            _("For matching a table's column to classes in OpenRefine. Each scheme has its own."),
            f"reconcile/{id}",
            f"?{urlencode({'queries': json.dumps({'q0': {'query': caption}})})}",
        ),
    ]


@blueprint.get("/api/openapi.json")
@describe_route("This description, in OpenAPI 3.1", {"type": "object"})
def description() -> ResponseReturnValue:
    """Return the description of `/api` in OpenAPI."""
    return openapi.build_document()


@blueprint.get("/api/schemes")
@describe_route("The schemes and views", array(_SCHEME), LANG)
def schemes() -> ResponseReturnValue:
    """List the schemes and views."""
    return jsonify([scheme.as_json() for scheme in open_schemes()])


@blueprint.get("/api/entry")
@describe_route(
    "A class with its notes and index terms",
    _ENTRY,
    SCHEME,
    parameter("notation", "The number or URI of the class.", required=True),
    LANG,
)
def entry() -> ResponseReturnValue:
    """Return the entry of one class."""
    scheme = open_scheme(require_parameter("scheme"))
    return Entry(scheme, scheme.get(require_parameter("notation"))).as_json()


@blueprint.get("/api/children")
@describe_route(
    "The classes directly under a class, in filing order",
    array(record(**_HEADING, children=INTEGER)),
    SCHEME,
    parameter("notation", "The number or URI of the class. Without it, the top classes."),
    LANG,
    *PAGING,
)
def children() -> ResponseReturnValue:
    """List the children of a class, or the top classes.

    The header X-Total-Count says how many there are, and Link leads to other pages.
    """
    scheme, page = open_scheme(require_parameter("scheme")), Page.from_request(100)
    parent = scheme.get(name) if (name := request.args.get("notation")) else None
    found = tree.read_branch(scheme, parent, page.offset, page.limit)
    listed = [child.as_json() | {"children": child.children} for child in found.children]
    return jsonify(listed), page.with_total(found.total).headers


@blueprint.get("/api/search")
@describe_route(
    "Classes by number, caption, index term or note, best first",
    array(record(**_HEADING, match=_MATCH, deprecated=BOOLEAN)),
    SCHEME,
    parameter("q", "Words, or their beginnings, or a class number.", required=True),
    LANG,
    *PAGING,
)
def search() -> ResponseReturnValue:
    """List the classes that match a number or words.

    Case and accents are ignored. A number that the scheme lacks gives its nearest class.
    Collections are found too, and have `"collection": true`.
    """
    scheme, page = open_scheme(require_parameter("scheme")), Page.from_request(50)
    found = search_with_collections(scheme, require_parameter("q"), page.limit + 1, page.offset)
    hits, page = page.trim(found)
    return jsonify([hit.as_json() for hit in hits]), page.headers


@blueprint.get("/api/index")
@describe_route(
    "One letter of the Relative Index",
    _INDEX,
    SCHEME,
    parameter("initial", "The letter, or # for all else. Without it, the first letter."),
    LANG,
    *PAGING,
)
def index() -> ResponseReturnValue:
    """Return one letter of the Relative Index.

    A scheme that has no index terms lists its captions.
    """
    index = RelativeIndex(open_scheme(require_parameter("scheme")))
    initial = index.choose_initial(request.args.get("initial", ""))
    page = Page.from_request(LINES, index.initials.get(initial, 0))
    lines = [
        {"term": line.term, **line.heading.as_json()}
        for line in index.lines(initial, page.offset, page.limit)
    ]
    found = {"lang": index.lang, "initials": index.initials, "initial": initial, "lines": lines}
    return found, page.headers
