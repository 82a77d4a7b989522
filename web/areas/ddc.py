"""The page and API that take Dewey numbers apart, and the API that builds them."""

from flask import Blueprint, Response, jsonify, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _

from kos.catalogue import links
from kos.classmarks.reader import DDC
from kos.ddc.explain import build_as_json, explain, explain_as_json
from kos.errors import KosError
from kos.notation.ddc import SYSTEM
from kos.schemes.schedules import find_schedule
from kos.schemes.scheme import KIND, Scheme

from .. import slots
from ..context import current_state
from ..languages import label_language
from ..openapi import (
    BOOLEAN,
    LANG,
    OPTIONAL_TEXT,
    TEXT,
    array,
    describe_route,
    parameter,
    record,
    require_parameter,
)

blueprint = Blueprint("ddc", __name__)

_SCHEDULE = parameter("scheme", "The Dewey schedule to follow: by default the largest.")
_PARTS = array(record(notation=TEXT, caption=OPTIONAL_TEXT))


def _read_schedule() -> Scheme | None:
    return find_schedule(current_state(), SYSTEM, request.args.get("scheme"), label_language())


@slots.NAVIGATION.add(order=24)
def _link() -> slots.Link:
    about = _("Have a Dewey number taken apart, or build one.")
    return slots.Link(_("DDC"), url_for("ddc.page"), about)


@blueprint.get("/ddc")
def page() -> ResponseReturnValue:
    """Show the form that takes a Dewey number apart, with its result."""
    state, schedule, text = current_state(), _read_schedule(), request.args.get("number", "")
    explained = refusal = filed = None
    try:
        explained = explain(text, schedule) if text.strip() else None
    except KosError as error:
        refusal = error
    if explained:
        number = explained.analysis.number
        filed = links.list_documents_with_classmark(state, DDC.code, number)
    schedules = [d.id for d in state.datasets(KIND) if d.facts["notationSystem"] == SYSTEM.name]
    html = render_template(
        "ddc/page.html",
        text=text,
        schedule=schedule,
        schedules=[(id, Scheme(state, id, label_language()).title) for id in schedules],
        explained=explained,
        refusal=refusal,
        filed=filed,
    )
    return html, 400 if refusal else 200


@blueprint.get("/api/ddc/parse")
@describe_route(
    "A Dewey number taken apart",
    record(input=TEXT, ok=BOOLEAN, base=OPTIONAL_TEXT, parts=_PARTS),
    parameter("number", "A Dewey number, such as 598.0944.", required=True),
    _SCHEDULE,
    LANG,
)
def parse() -> Response:
    """Give what `kos ddc parse --json` gives."""
    return jsonify(explain_as_json(require_parameter("number"), _read_schedule()))


@blueprint.get("/api/ddc/build")
@describe_route(
    "A Dewey number built from a base and parts",
    record(notation=TEXT, caption=OPTIONAL_TEXT, parts=_PARTS, marc=array(TEXT)),
    parameter("base", "The class to build on, such as 598.", required=True),
    parameter("part", "A class to add, such as T1--09. It may repeat."),
    _SCHEDULE,
    LANG,
)
def build() -> Response:
    """Give what `kos ddc build --json` gives."""
    base, parts = require_parameter("base"), request.args.getlist("part")
    return jsonify(build_as_json(base, parts, _read_schedule()))
