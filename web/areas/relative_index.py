"""The page of the Relative Index, from A to Z."""

from flask import Blueprint, render_template, request, url_for
from flask_babel import gettext as _

from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme
from kos.schemes.search.relative_index import RelativeIndex

from .. import slots
from ..context import open_scheme
from ..pagination import Page

blueprint = Blueprint("relative_index", __name__)

LINES = 300


@slots.SCHEME_LINKS.add(order=20)
def _link(scheme: Scheme) -> slots.Link:
    return slots.Link(_("Index"), url_for("relative_index.page", id=scheme.id))


@blueprint.get("/index/<id>")
def page(id: str) -> str:
    """Show one letter of a scheme's Relative Index."""
    scheme = open_scheme(id)
    index = RelativeIndex(scheme)
    initial = index.choose_initial(request.args.get("initial", ""))
    page = Page.from_request(LINES, index.initials.get(initial, 0))
    # As in print, a term's first level stands once, with the others indented below it.
    terms: dict[str, list[tuple[str, Heading]]] = {}
    for line in index.lines(initial, page.offset, page.limit):
        head, *levels = (level.strip() for level in line.term.split("--"))
        terms.setdefault(head or line.term, []).append((" – ".join(levels), line.heading))
    return render_template(
        "relative_index/page.html",
        scheme=scheme,
        index=index,
        initial=initial,
        terms=terms,
        page=page,
    )
