"""The area's blueprint, and the helpers for lists of documents, which other areas use too."""

from collections.abc import Callable

from flask import Blueprint, request, url_for
from markupsafe import Markup, escape

from kos.catalogue.double_query import DoubleQuery, Places
from kos.store.uris import slug

from ...context import current_state
from ...openapi import require_parameter

blueprint = Blueprint("catalogue", __name__)


def read_query() -> DoubleQuery:
    """Return the double query that the request's parameters describe."""
    scheme, notation = require_parameter("scheme"), require_parameter("notation")
    return DoubleQuery.of_number(current_state(), scheme, notation, request.args.get("catalogue"))


@blueprint.app_template_filter()
def with_marks(classmark: str, places: Places) -> Markup:
    """Return a classmark as HTML, with its matching parts highlighted."""
    html, done = [], 0
    for start, end in places:
        html.append(f"{escape(classmark[done:start])}<mark>{escape(classmark[start:end])}</mark>")
        done = end
    return Markup("".join(html)) + classmark[done:]


# The next two are for long lists, where routing each link would be most of the page's cost.


@blueprint.app_template_global()
def document_urls() -> Callable[[str, str], str]:
    """Return a function that gives a document's URL from its catalogue and ID."""
    before, _, after = url_for("catalogue.document", id="~~", slug="~~").partition("~~/~~")
    return lambda catalogue, id: f"{before}{catalogue}/{slug(id)}{after}"


@blueprint.app_template_global()
def classmark_urls() -> Callable[[str, str], str]:
    """Return a function that gives a classmark's URL from its code and normal form."""
    before, _, after = url_for("catalogue.classmark", code="~~", slug="~~").partition("~~/~~")
    return lambda code, normal: f"{before}{slug(code)}/{slug(normal)}{after}"
