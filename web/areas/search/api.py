"""Routes that give the search of everything, and the classes for a new book, as JSON."""

from flask import jsonify, request
from flask.typing import ResponseReturnValue

from kos.catalogue.double_query import LISTED
from kos.catalogue.search.similarity import BookWords
from kos.catalogue.search.suggest import SUGGESTED

from ...openapi import (
    INTEGER,
    LANG,
    OPTIONAL_TEXT,
    PAGING,
    TEXT,
    array,
    describe_route,
    parameter,
    record,
    require_parameter,
)
from ...pagination import Page, read_whole_number
from ..captions import open_captions
from ..catalogue.api import CAPTIONED, HIT, LIST_OPTIONS
from .pages import blueprint, open_suggester, run_search

_CLASS = {"uri": OPTIONAL_TEXT, "notation": TEXT, "caption": TEXT}
_SUGGESTION = record(**_CLASS, score={"type": "number"}, documents=array(TEXT), evidence=array(HIT))


@blueprint.get("/api/search/all")
@describe_route(
    "Classes and documents by their words",
    record(
        classes=array(record(scheme=TEXT, **_CLASS, documents=INTEGER, match=TEXT)),
        documents=CAPTIONED,
        spelling=OPTIONAL_TEXT,
    ),
    parameter("q", "Words, or a class number. End a word with * for longer ones.", required=True),
    parameter("scheme", "The ID of one scheme or view whose classes to give, and not all."),
    LANG,
    *LIST_OPTIONS,
    *PAGING,
)
def api_search() -> ResponseReturnValue:
    """Search classes, subject headings, titles and creators together.

    Each class has the number of matching documents that are classed in it, and not in a narrower
    class. If nothing matches, `spelling` may hold a similar text that finds something.
    """
    results, page = run_search(require_parameter("q")), Page.from_request(LISTED)
    headers = page.with_total(results.documents.total).headers
    return jsonify(results.as_json(page.offset, page.limit, open_captions().find_for_hit)), headers


@blueprint.get("/api/suggest")
@describe_route(
    "Classes for a new book, from similar books in the catalogues",
    record(classes=array(_SUGGESTION)),
    parameter("scheme", "The ID of a scheme or view, or ddc, udc or lcc.", required=True),
    parameter("title", "The book's title."),
    parameter("heading", "A subject heading. Repeat it for more, with the main one first."),
    parameter("length", "Cut the numbers to so many letters and digits.", INTEGER),
    parameter("limit", "How many classes to give at most.", INTEGER),
    LANG,
)
def api_suggest() -> ResponseReturnValue:
    """Rank the classes for a book.

    The best comes first. `documents` has the ids of the most similar documents in each class.
    """
    book = BookWords(request.args.get("title", ""), request.args.getlist("heading"))
    suggester = open_suggester(require_parameter("scheme"))
    found = suggester.suggest(book, read_whole_number("limit", SUGGESTED))
    return {"classes": [suggestion.as_json() for suggestion in found]}
