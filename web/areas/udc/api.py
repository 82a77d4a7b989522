"""Routes that give UDC numbers, and searches inside them, as JSON."""

from flask import jsonify, request
from flask.typing import ResponseReturnValue

from kos.catalogue.double_query import LISTED
from kos.errors import KosError
from kos.udc.explain import explain_as_json
from kos.udc.saved import list_compounds
from kos.udc.search.kwoc import browse

from ...bodies import read_json
from ...context import current_state
from ...openapi import (
    BOOLEAN,
    INTEGER,
    LANG,
    OPTIONAL_TEXT,
    PAGING,
    TEXT,
    Json,
    array,
    describe_route,
    parameter,
    record,
    require_parameter,
)
from ...pagination import Page
from ..catalogue.api import LIST_OPTIONS
from ..catalogue.document_lists import read_options
from .parameters import (
    blueprint,
    check_numbers,
    find_similar,
    read_catalogues,
    read_schedule,
    run_search,
    split_lines,
)

_OBJECT_OR_NULL: Json = {"type": ["object", "null"]}
_BY_LANGUAGE: Json = {"type": "object", "additionalProperties": TEXT}
_VERDICT = {
    "input": TEXT,
    "ok": BOOLEAN,
    "normal": OPTIONAL_TEXT,
    "tree": _OBJECT_OR_NULL,
    "warnings": array(TEXT),
    "error": OPTIONAL_TEXT,
}
_DOCUMENT = dict.fromkeys(("id", "title", "classmark", "catalogue", "uri"), TEXT)
_RESULT = {
    "query": TEXT,
    "total": INTEGER,
    "documents": array(record(**_DOCUMENT, matched=array(array(INTEGER)))),
}
_READING = (
    parameter("number", "A UDC number. It may repeat."),
    parameter("strict", "Refuse faulty numbers instead of repairing them.", BOOLEAN),
    parameter(
        "edition", "A year. Notation that the edition of that year lacked gets a warning.", INTEGER
    ),
)
_SCHEDULE = parameter("scheme", "The UDC schedule that gives captions: by default the largest.")
_CATALOGUE = parameter("catalogue", "The ID of one catalogue to search, and not all.")
_LIMIT = PAGING[1]
_BODY = {"content": {"application/json": {"schema": array(TEXT)}, "text/plain": {"schema": TEXT}}}


def _numbers() -> list[str]:
    if request.method != "POST":
        require_parameter("number")
        return request.args.getlist("number")
    body = request.get_data()
    if request.is_json:
        listed = read_json(body, "The body")
        if not (isinstance(listed, list) and all(isinstance(text, str) for text in listed)):
            raise KosError("Send a JSON list of strings, or plain text with one number a line")
        return listed
    if "number" in request.form:
        return request.form.getlist("number")
    try:
        return split_lines(body.decode("utf-8-sig"))
    except UnicodeDecodeError:
        raise KosError("Send the list in UTF-8") from None


@blueprint.route("/api/udc/parse", methods=["GET", "POST"])
@describe_route("Check UDC numbers", array(record(**_VERDICT)), *_READING, requestBody=_BODY)
def api_parse() -> ResponseReturnValue:
    """Check a list of UDC numbers.

    One item for each number, as `kos udc parse --json` gives it. A long list is posted, as JSON or
    with one number a line.
    """
    return jsonify([checked.as_json() for checked in check_numbers(_numbers(), explaining=False)])


@blueprint.route("/api/udc/explain", methods=["GET", "POST"])
@describe_route(
    "Explain UDC numbers",
    array(
        record(
            **_VERDICT, uri=OPTIONAL_TEXT, descriptions=_BY_LANGUAGE, explanation=_OBJECT_OR_NULL
        )
    ),
    *_READING,
    _SCHEDULE,
    LANG,
    requestBody=_BODY,
)
def api_explain() -> ResponseReturnValue:
    """Explain a list of UDC numbers.

    `explanation` is a tree of `notation`, `type`, `role`, `class` and `parts`. A class that is not
    `exact` is the nearest broader one that the schedule has.
    """
    listed = check_numbers(_numbers(), explaining=True)
    state, schedule = current_state(), read_schedule()
    return jsonify([explain_as_json(state, checked, schedule) for checked in listed])


@blueprint.get("/api/udc/kept")
@describe_route(
    "The UDC numbers that editors have saved",
    array(record(notation=TEXT, uri=TEXT, descriptions=_BY_LANGUAGE)),
    *PAGING,
)
def api_kept() -> ResponseReturnValue:
    """List the saved UDC numbers."""
    listed = list(list_compounds(current_state()).values())
    page = Page.from_request(LISTED, len(listed))
    return jsonify([saved._asdict() for saved in listed[page.offset : page.end]]), page.headers


@blueprint.get("/api/udc/search")
@describe_route(
    "Search inside the UDC numbers of catalogues",
    record(
        **_RESULT,
        broader=record(**_RESULT) | _OBJECT_OR_NULL,
        captions=array(record(words=TEXT, notation=TEXT, caption=TEXT)),
        related=array(record(relation=TEXT, uri=TEXT, notation=TEXT, caption=TEXT, total=INTEGER)),
        warnings=array(TEXT),
    ),
    parameter("q", "Numbers, parts or words, joined by AND, OR and NOT.", required=True),
    _SCHEDULE,
    LANG,
    *LIST_OPTIONS,
    *PAGING,
)
def api_search() -> ResponseReturnValue:
    """Search inside the catalogues' UDC numbers.

    `documents` are true matches only. If there are none, `broader` is the result of the nearest
    broader query.
    """
    page = Page.from_request(LISTED)
    found = run_search(require_parameter("q")).as_json(page.offset, page.limit, read_options())
    return jsonify(found), page.with_total(found["total"]).headers


@blueprint.get("/api/udc/similar")
@describe_route(
    "The documents most like a UDC number or a document",
    array(record(**_DOCUMENT, score={"type": "number"})),
    parameter("number", "The UDC number to start from."),
    parameter("in", "Or else the catalogue of the document to start from."),
    parameter("id", "That document's id."),
    _CATALOGUE,
    _LIMIT,
)
def api_similar() -> ResponseReturnValue:
    """List the documents that are most like a number or a document."""
    return jsonify([similar.as_json() for similar in find_similar()[1]])


@blueprint.get("/api/udc/index")
@describe_route(
    "A page of the KWOC index of the catalogues' UDC numbers",
    record(
        keywords=array(
            record(notation=TEXT, documents=INTEGER, contexts=array(TEXT), more=BOOLEAN)
        ),
        previous=OPTIONAL_TEXT,
        next=OPTIONAL_TEXT,
    ),
    parameter("from", "The number to begin at, such as `next` of the page before."),
    _CATALOGUE,
    _LIMIT,
)
def api_index() -> ResponseReturnValue:
    """Return a page of the index of parts."""
    start, limit = request.args.get("from", ""), Page.from_request(LISTED).limit
    return jsonify(browse(read_catalogues(), start, limit).as_json())
