"""Routes that give shelves and shelf orders as JSON."""

from dataclasses import replace

from flask import Blueprint
from flask.typing import ResponseReturnValue

from kos.catalogue.catalogue import Catalogue
from kos.shelving.options import Distance, Features, Method
from kos.shelving.order import Arrangement
from kos.shelving.shelf import Shelf, list_shelves

from ...context import current_state
from ...openapi import (
    BOOLEAN,
    INTEGER,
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
from . import parameters

blueprint = Blueprint("api", __name__, url_prefix="/api/shelves")

_NUMBER = {"type": "number"}
_METHOD, _FEATURES, _DISTANCE = (
    {**TEXT, "enum": list(choices)} for choices in (Method, Features, Distance)
)
_PLAN = {"method": _METHOD, "features": _FEATURES, "distance": _DISTANCE}
_QUALITY = record(m=_NUMBER, eu=_NUMBER, q=_NUMBER)
_DOCUMENT_SET = (
    parameter("catalogue", "The ID of a catalogue.", required=True),
    parameter("features", "What documents are compared by.", _FEATURES),
    parameter("scheme", "The scheme of `notation`."),
    parameter("notation", "Only the documents that /api/find gives for this class."),
)


@blueprint.get("")
@describe_route(
    "The stored shelves", array(record(id=TEXT, catalogue=TEXT, documents=INTEGER, **_PLAN))
)
def stored() -> ResponseReturnValue:
    """List the stored shelves."""
    return [shelf.as_json() for shelf in list_shelves(current_state())]


@blueprint.get("/order")
@describe_route(
    "Documents in shelf order",
    record(
        shelf=OPTIONAL_TEXT,
        total=INTEGER,
        documents=array(record(position=INTEGER, mark=TEXT, id=TEXT, title=TEXT, uri=TEXT)),
        **_PLAN,
    ),
    *_DOCUMENT_SET,
    parameter("method", "How to order.", _METHOD),
    parameter("distance", "How much a differing feature counts.", _DISTANCE),
    parameter("shelf", "The ID of a stored shelf, in place of all other choices."),
    parameter("at", "Without `offset`, the id or shelf mark of the document in the middle."),
    *PAGING,
)
def order() -> ResponseReturnValue:
    """Return a page of documents in shelf order.

    Marks last only if `shelf` names a stored shelf. An order made on request has m, eu and q.
    A large catalogue in the order of a classification has its call numbers as marks.
    """
    catalogue = Catalogue(current_state(), require_parameter("catalogue"))
    shelf = parameters.read_order(catalogue)
    page = Page.from_request(total=len(shelf))
    if (middle := parameters.read_position(shelf)) is not None:
        page = replace(page, offset=read_whole_number("offset", max(middle - page.limit // 2, 0)))
    places = shelf.stretch(page.offset, page.limit)
    records = {found.id: found for found in catalogue.by_ids(place.id for place in places)}
    documents = [
        {"position": n, "mark": mark, "id": id, "title": found.details.title, "uri": found.uri}
        for n, (mark, id) in enumerate(places, page.offset)
        if (found := records.get(id))
    ]
    stored = shelf.id if isinstance(shelf, Shelf) else None
    quality = shelf.quality.as_json() if isinstance(shelf, Arrangement) else {}
    result = {"shelf": stored, **quality, **shelf.plan.as_json(), "total": len(shelf)}
    return {**result, "documents": documents}, page.headers


@blueprint.get("/comparison")
@describe_route(
    "The quality of each shelf order",
    record(
        documents=INTEGER,
        current=BOOLEAN,
        orders=array(
            record(method=_METHOD, hamming=_QUALITY, information=_QUALITY, unseen=_QUALITY)
        ),
        bound=record(hamming=_QUALITY, information=_QUALITY),
    ),
    *_DOCUMENT_SET,
)
def comparison() -> ResponseReturnValue:
    """Return the quality of each shelf order.

    The result is that of `kos shelf compare --json`.
    """
    return parameters.read_comparison(Catalogue(current_state(), require_parameter("catalogue")))
