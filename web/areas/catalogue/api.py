"""Routes that give catalogues and the double query as JSON."""

from flask import jsonify
from flask.typing import ResponseReturnValue

from kos.catalogue.catalogue import Catalogue, list_catalogues
from kos.catalogue.double_query import LISTED
from kos.catalogue.list_options import SORTS

from ...context import current_state
from ...openapi import (
    BOOLEAN,
    INTEGER,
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
from ...pagination import Page
from ..captions import open_captions
from .document_lists import blueprint, read_query

_YEAR = {"type": ["integer", "null"]}
_IDENTITY = dict.fromkeys(("id", "title", "creator", "catalogue", "uri"), TEXT) | {"year": _YEAR}
_HIT = _IDENTITY | {"classmark": TEXT, "matched": array(array(INTEGER))}
HIT = record(**_HIT)
CAPTIONED = record(total=INTEGER, documents=array(record(**_HIT, classmark_caption=TEXT)))
LIST_OPTIONS = (
    parameter("catalogue", "The ID of one catalogue to search, and not all."),
    parameter("year", "Only documents of these years: 1995, 1990-1999, 1990- or -1999."),
    parameter("language", "Only documents in the language with this code."),
    parameter("words", "Only documents with these words in their title, headings or creator."),
    parameter("sort", "Another order than the list's own.", {"enum": list(SORTS)}),
)
_CATALOGUE = record(
    id=TEXT,
    title=TEXT,
    link=OPTIONAL_TEXT,
    documents=INTEGER,
    uri=TEXT,
    schemes=array(TEXT),
    unread=INTEGER,
)
_DOCUMENT = record(
    **_IDENTITY,
    language=TEXT,
    isbns=array(TEXT),
    subjects=array(record(whole=TEXT, main=TEXT, kind=TEXT, vocabulary=TEXT)),
    classmarks=array(record(scheme=TEXT, classmark=TEXT, typed=TEXT, base=BOOLEAN)),
    unread=array(TEXT),
)


@blueprint.get("/api/find")
@describe_route(
    "The documents about a class, then those that touch on it",
    record(base=CAPTIONED, particular=CAPTIONED),
    SCHEME,
    parameter("notation", "A class's number or URI, or a deeper number.", required=True),
    *LIST_OPTIONS,
    *PAGING,
)
def api_find() -> ResponseReturnValue:
    """Return the two lists of the double query.

    Each list is in filing order, and is paged alike. `matched` gives the start and end of each part
    of the classmark that matches, in characters from 0.
    """
    query, page = read_query(), Page.from_request(LISTED)
    links = page.with_total(max(query.totals)).headers | {"X-Total-Count": str(sum(query.totals))}
    return jsonify(query.as_json(page.offset, page.limit, open_captions().find_for_hit)), links


@blueprint.get("/api/catalogues")
@describe_route("The catalogues", array(_CATALOGUE))
def api_catalogues() -> ResponseReturnValue:
    """List the catalogues."""
    return jsonify([catalogue.as_json() for catalogue in list_catalogues(current_state())])


@blueprint.get("/api/document")
@describe_route(
    "A document with its subject headings and classmarks",
    _DOCUMENT,
    parameter("catalogue", "The ID of a catalogue.", required=True),
    parameter("id", "The document's id there.", required=True),
)
def api_document() -> ResponseReturnValue:
    """Return one document."""
    return jsonify(
        Catalogue(current_state(), require_parameter("catalogue"))
        .get(require_parameter("id"))
        .as_json()
    )
