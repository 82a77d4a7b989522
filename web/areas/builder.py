"""The page on which a cataloguer builds a Dewey number or a UDC compound, one part at a time.

The parts so far are in its address, so every step is a link, and the browser can take it back.
"""

from collections.abc import Sequence
from typing import Any

from flask import Blueprint, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _

from kos.catalogue import links
from kos.catalogue.catalogue import list_catalogues
from kos.classmarks.reader import find_readers
from kos.ddc.choices import list_offers, try_adding
from kos.ddc.explain import MOST_PARTS, build_number
from kos.errors import NotationError, NotFoundError
from kos.formats.udc.as_marc import build_field_080
from kos.notation import ddc, udc
from kos.reports.captions import ClassmarkCaptions
from kos.reports.convert_numbers import convert_one
from kos.schemes.entry import Entry
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme
from kos.schemes.search.by_words import search
from kos.udc.compose import compose, list_ways
from kos.udc.explain import explain

from .. import slots
from ..context import open_scheme

blueprint = Blueprint("builder", __name__)

_HITS = 25


def _can_build(scheme: Scheme) -> bool:
    return scheme.system in (ddc.SYSTEM, udc.SYSTEM)


@slots.SCHEME_LINKS.add(order=25)
def _link(scheme: Scheme) -> slots.Link | None:
    url = url_for("builder.page", id=scheme.id)
    return slots.Link(_("Build a number"), url) if _can_build(scheme) else None


@blueprint.app_template_global()
def builder_url(entry: Entry) -> str | None:
    """Return the URL at which a number is built on a class, if it can be a base."""
    scheme, heading = entry.scheme, entry.heading
    number = ddc.parse(heading.notation) if scheme.system is ddc.SYSTEM else None
    is_dewey_base = number and not (number.table or number.end or number.entry)
    is_udc_base = scheme.system is udc.SYSTEM and list_ways([], heading.notation)
    if heading.deprecated or not (is_dewey_base or is_udc_base):
        return None
    return url_for("builder.page", id=scheme.id, part=heading.notation)


@blueprint.get("/build/<id>")
def page(id: str) -> ResponseReturnValue:
    """Show the number that the parts make, and what can be added to it."""
    scheme, parts = open_scheme(id), request.args.getlist("part")
    if not _can_build(scheme):
        raise NotFoundError(_("Only Dewey and UDC numbers can be built here"))
    MOST_PARTS.check(len(parts), "The number")
    text = request.args.get("q", "").strip()
    hits = (
        [hit.heading for hit in search(scheme, text, _HITS) if hit.heading.notation] if text else []
    )
    describe = _describe_dewey if scheme.system is ddc.SYSTEM else _describe_udc
    template = f"builder/{scheme.system.name}.html"
    values = {"scheme": scheme, "parts": parts, "text": text}
    try:
        values |= describe(scheme, parts, text, [hit for hit in hits if not hit.deprecated])
    except NotationError as error:
        return render_template(template, **values, refusal=error), 400
    if number := values.get("number"):
        values |= _describe_use(scheme, str(number))
    return render_template(template, **values)


def _describe_dewey(
    scheme: Scheme, parts: Sequence[str], text: str, hits: Sequence[Heading]
) -> dict[str, Any]:
    """Return what the page shows of a Dewey number, and of the classes that were searched for."""
    choices = [try_adding(scheme, parts, hit.notation, hit) for hit in hits]
    typed = ddc.SYSTEM.spelling(text)
    if ddc.parse(text) and all(hit.notation != typed for hit in hits):
        choices.insert(0, try_adding(scheme, parts, typed))
    choices.sort(key=lambda choice: not choice.number)
    if not parts:
        return {"choices": choices}
    built = build_number(parts[0], parts[1:], scheme)
    return {
        "choices": choices,
        "built": built,
        "number": built.analysis.number,
        "caption": built.caption,
        "fields": built.make_fields(),
        "offers": list_offers(scheme, parts, built),
    }


def _describe_udc(
    scheme: Scheme, parts: Sequence[str], text: str, hits: Sequence[Heading]
) -> dict[str, Any]:
    """Return what the page shows of a UDC compound, and of the classes that were searched for."""
    choices: list[tuple[Heading | None, Any]] = [(h, list_ways(parts, h.notation)) for h in hits]
    # A date or a deeper number is in no schedule, and can only be typed.
    if all(hit.notation != text for hit in hits) and (ways := list_ways(parts, text)):
        choices.insert(0, (None, ways))
    if not parts:
        return {"choices": choices}
    tree, normal, _warnings = compose(parts)
    return {
        "choices": choices,
        "explanation": explain(tree, scheme),
        "number": normal,
        "caption": ClassmarkCaptions(scheme.state, scheme.lang).describe_udc(normal, scheme),
        "fields": [build_field_080(tree)],
    }


def _describe_use(scheme: Scheme, number: str) -> dict[str, Any]:
    """Return a number's form in each abridged edition, and the documents that have it."""
    state, code = scheme.state, find_readers(scheme.state, scheme.dataset)[0].code
    filed = links.list_documents_with_classmark(state, code, number)
    return {
        "abridged": [(view, convert_one(view, number)) for view in scheme.views()],
        "code": code,
        "filed": filed if list_catalogues(state) else None,
    }
