"""Routes that give faceted schedules as JSON, as `kos ffns --json` does."""

from dataclasses import asdict

from flask import jsonify, request
from flask.typing import ResponseReturnValue

from kos.faceted import formula
from kos.faceted.compose import TermError, compose
from kos.faceted.compound import Compound

from ...access import editor_required
from ...context import open_library
from ...openapi import (
    BOOLEAN,
    INTEGER,
    LANG,
    PAGING,
    SCHEME,
    TEXT,
    Json,
    array,
    describe_route,
    parameter,
    record,
    require_parameter,
)
from ...pagination import Page
from .parameters import blueprint, open_schedule, read_terms

_HEADING = {"uri": TEXT, "notation": TEXT, "caption": TEXT}
_OPTIONAL_HEADING: Json = {**record(**_HEADING), "type": ["object", "null"]}
_VARIANTS = array(record(notation=TEXT, caption=TEXT))
_COMPOUND = record(
    notation=TEXT,
    caption=TEXT,
    rotations=array(TEXT),
    main_class=record(**_HEADING),
    parts=array(
        record(**_HEADING, facet=_OPTIONAL_HEADING, deprecated=BOOLEAN, successor=_OPTIONAL_HEADING)
    ),
    current=TEXT,
    broader=_VARIANTS,
    narrower=_VARIANTS,
)
_EDITED = record(
    notation=TEXT, withdrawn={"type": "object", "additionalProperties": TEXT}, warnings=array(TEXT)
)

_CLASS = parameter("notation", "The mark of the class.", required=True)
_CAPTION = parameter("caption", "The caption, and any synonyms after ' / '.", required=True)
_PLACE = (
    parameter("under", "The mark of its parent.", required=True),
    parameter(
        "after", "The child that it follows, or the parent to put it first. By default last."
    ),
    parameter("letter", "The letter of a facet. Without it, kos chooses one."),
)


def _read_parameter(name: str) -> str | None:
    return request.args.get(name) or None


@blueprint.get("/api/ffns/schedule")
@describe_route(
    "The classes in use in a faceted schedule, in order",
    array(record(**_HEADING, kind={"enum": list(formula.ClassKind)}, depth=INTEGER)),
    SCHEME,
    LANG,
    *PAGING,
)
def api_schedule() -> ResponseReturnValue:
    """List the classes of a faceted schedule."""
    scheme = open_schedule(require_parameter("scheme"))
    page = Page.from_request(1000, formula.count_rows(scheme))
    rows = formula.list_rows(scheme, page.offset, page.limit)
    return jsonify([row.as_json() for row in rows]), page.headers


@blueprint.get("/api/ffns/formulas")
@describe_route(
    "Each main class with its facets in citation order",
    array(record(**_HEADING, facets=array(record(**_HEADING)))),
    SCHEME,
    LANG,
)
def api_formulas() -> ResponseReturnValue:
    """List the facet formula of each main class."""
    scheme = open_schedule(require_parameter("scheme"))
    return jsonify([found.as_json() for found in formula.list_formulas(scheme)])


@blueprint.get("/api/ffns/compose")
@describe_route(
    "A compound of terms given in any order",
    _COMPOUND,
    SCHEME,
    parameter("term", "A caption, synonym or mark. It may repeat.", array(TEXT)),
    parameter("main", "The symbol of the main class, where the terms leave it open."),
    LANG,
)
def api_compose() -> ResponseReturnValue:
    """Compose a classmark from terms.

    A term given as in.8T must be of the facet 8T. Terms that do not fit are refused with a list of
    problems, each with its kind, term, facet, message and candidates.
    """
    scheme = open_schedule(require_parameter("scheme"))
    try:
        return compose(scheme, read_terms(scheme), _read_parameter("main")).as_json()
    except TermError as error:
        problems = [problem.as_json() for problem in error.problems]
        return jsonify(status=400, error="Bad Request", message=str(error), problems=problems), 400


@blueprint.get("/api/ffns/explain")
@describe_route(
    "A compound taken apart, with its rotations and what is broader and narrower",
    _COMPOUND,
    SCHEME,
    parameter("notation", "The compound, in any rotation.", required=True),
    LANG,
)
def api_explain() -> ResponseReturnValue:
    """Take a compound classmark apart."""
    return Compound.read(
        open_schedule(require_parameter("scheme")), require_parameter("notation")
    ).as_json()


@blueprint.post("/api/ffns/insert")
@editor_required
@describe_route(
    "Insert a class, or under a main class a facet",
    _EDITED,
    SCHEME,
    _CAPTION,
    *_PLACE,
    parameter("over", "A child of the parent to take under it. It may repeat.", array(TEXT)),
    LANG,
)
def api_insert() -> ResponseReturnValue:
    """Insert a class or facet.

    It needs an editor's token.
    """
    edit = (
        open_library()
        .faceted(require_parameter("scheme"))
        .insert(
            require_parameter("caption"),
            require_parameter("under"),
            after=_read_parameter("after"),
            over=request.args.getlist("over"),
            letter=_read_parameter("letter"),
            lang=_read_parameter("lang"),
        )
    )
    return asdict(edit)


@blueprint.post("/api/ffns/move")
@editor_required
@describe_route("Move a class or facet with all that is under it", _EDITED, SCHEME, _CLASS, *_PLACE)
def api_move() -> ResponseReturnValue:
    """Move a class or facet.

    It needs an editor's token.
    """
    edit = (
        open_library()
        .faceted(require_parameter("scheme"))
        .move(
            require_parameter("notation"),
            require_parameter("under"),
            after=_read_parameter("after"),
            letter=_read_parameter("letter"),
        )
    )
    return asdict(edit)


@blueprint.post("/api/ffns/rename")
@editor_required
@describe_route(
    "Replace the caption and synonyms of a class", _EDITED, SCHEME, _CLASS, _CAPTION, LANG
)
def api_rename() -> ResponseReturnValue:
    """Rename a class.

    It needs an editor's token.
    """
    editor = open_library().faceted(require_parameter("scheme"))
    return asdict(
        editor.rename(
            require_parameter("notation"),
            require_parameter("caption"),
            lang=_read_parameter("lang"),
        )
    )


@blueprint.post("/api/ffns/remove")
@editor_required
@describe_route(
    "Remove a class or facet",
    _EDITED,
    SCHEME,
    _CLASS,
    parameter("into", "The class that its mark will lead to: by default its parent."),
    parameter("whole", "Whether to remove its subdivisions too, or move them up a level.", BOOLEAN),
)
def api_remove() -> ResponseReturnValue:
    """Remove a class or facet.

    It needs an editor's token.
    """
    edit = (
        open_library()
        .faceted(require_parameter("scheme"))
        .remove(
            require_parameter("notation"),
            into=_read_parameter("into"),
            whole=_read_parameter("whole") in ("true", "1"),
        )
    )
    return asdict(edit)
