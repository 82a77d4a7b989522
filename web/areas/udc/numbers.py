"""The URI and page of any UDC number, and the page that explains or checks a list."""

from flask import Response, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _

from kos.catalogue import links
from kos.classmarks.reader import UDC
from kos.errors import KosError, NotFoundError
from kos.notation.udc import Parsed
from kos.notation.udc.verdict import check
from kos.store.uris import slug as as_slug
from kos.store.uris import unslug
from kos.udc.explain import explain
from kos.udc.saved import list_compounds, make_tree_statements
from kos.udc.search.index import open_indexes

from ... import slots
from ...context import current_state
from ...negotiation import EXTENSION, SYNTAXES, negotiate_syntax, rdf_response, syntax_by_extension
from ...pagination import Page
from ..catalogue.document_lists import show_list
from .parameters import blueprint, check_numbers, read_schedule, run_search, split_lines, udc_url

_SAVED_IN_LIST = 50


@slots.NAVIGATION.add(order=25)
def _link() -> slots.Link:
    about = _("Have a UDC number explained, or find documents by its parts.")
    return slots.Link(_("UDC"), url_for("udc.interpreter"), about)


def _number_at(slug: str) -> Parsed:
    checked = check(unslug(slug), partial=True)
    if not checked.parsed:
        raise NotFoundError(_("This is not a UDC number: %(cause)s", cause=checked.error))
    return checked.parsed


def _data_url(normal: str, extension: str) -> str:
    return url_for("udc.data", slug=as_slug(normal), extension=extension, lang=None)


@blueprint.get("/udc/<path:slug>")
def uri(slug: str) -> ResponseReturnValue:
    """Resolve the URI of a UDC number. The number as it is typed will do too."""
    normal = _number_at(slug).normal
    syntax = negotiate_syntax()
    return redirect(_data_url(normal, syntax.extension) if syntax else udc_url(normal), 303)


@blueprint.get(f"/udc/<slug>/data.{EXTENSION}")
def data(slug: str, extension: str) -> Response:
    """Send the RDF of a UDC number's parts, with what is stored about it."""
    state, (tree, normal, _warnings) = current_state(), _number_at(slug)
    stored = links.describe(state, UDC.address(state.addresses, normal))
    statements = [*make_tree_statements(state.addresses, tree), *stored]
    return rdf_response(statements, syntax_by_extension(extension))


@blueprint.get("/udc/<slug>/page")
def number(slug: str) -> str:
    """Show a UDC number's parts and its documents."""
    state, (tree, normal, _warnings) = current_state(), _number_at(slug)
    schedule = read_schedule()
    return render_template(
        "udc/number.html",
        normal=normal,
        saved=list_compounds(state).get(normal),
        schedule=schedule,
        explanation=explain(tree, schedule),
        documents=show_list(links.list_documents_with_classmark(state, UDC.code, normal)),
        within=run_search(normal).result.total if open_indexes(state) else None,
        uri=UDC.address(state.addresses, normal).value,
        alternates={syntax: _data_url(normal, syntax.extension) for syntax in SYNTAXES.values()},
    )


@blueprint.route("/udc", methods=["GET", "POST"])
def interpreter() -> ResponseReturnValue:
    """Show the form that explains or checks numbers, with its results.

    The form posts, since a list may be too long for an address. Nothing is changed.
    """
    text, explaining = request.values.get("q", ""), "check" not in request.values
    schedule, refusal = read_schedule(), None
    try:
        checked = check_numbers(split_lines(text), explaining)
    except KosError as error:
        checked, refusal = [], error
    explained = [
        (one, explain(one.parsed.tree, schedule) if explaining and one.parsed else None)
        for one in checked
    ]
    page = render_template(
        "udc/interpreter.html",
        text=text,
        explaining=explaining,
        schedule=schedule,
        explained=explained,
        refusal=refusal,
        refused=sum(not one.parsed for one in checked),
        warned=sum(bool(one.parsed and one.parsed.warnings) for one in checked),
    )
    return page, 400 if refusal else 200


@blueprint.get("/udc/kept")
def kept() -> str:
    """Show the saved UDC numbers."""
    listed = list(list_compounds(current_state()).values())
    page = Page.from_request(_SAVED_IN_LIST, len(listed))
    return render_template("udc/saved.html", listed=listed[page.offset : page.end], page=page)
