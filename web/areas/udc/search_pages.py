"""Pages that search inside UDC numbers, and the panels that lead to them."""

from collections.abc import Sequence

from flask import Response, render_template, request
from flask.typing import ResponseReturnValue

from kos.catalogue.document import StoredDocument
from kos.classmarks.graph import parse_udc_trees
from kos.errors import LimitError, NotationError
from kos.notation.udc import SYSTEM, UdcNumber, write
from kos.notation.udc.tree import strip_auxiliaries
from kos.notation.udc.verdict import check
from kos.schemes.entry import Entry
from kos.schemes.scheme import Scheme
from kos.udc.explain import PartMeaning, explain
from kos.udc.search.index import open_indexes
from kos.udc.search.kwoc import Keyword, browse
from kos.udc.search.similar import list_udc_numbers

from ... import slots
from ...csv_download import csv_response
from ...openapi import require_parameter
from ...pagination import Page
from ..catalogue.document_lists import read_options, show_list
from .parameters import blueprint, find_similar, read_catalogues, read_schedule, run_search

_IN_INDEX = 40


@blueprint.get("/udc/search")
def search() -> ResponseReturnValue:
    """Show the search form, and the documents that match its query."""
    text = request.args.get("q", "")
    if not text.strip():
        return render_template("udc/search.html", text="")
    try:
        found = run_search(text)
    except (NotationError, LimitError) as error:
        return render_template("udc/search.html", text=text, refusal=error), 400
    result = found.broader or found.result
    documents = show_list(result.list_all())
    return render_template(
        "udc/search.html", text=text, found=found, result=result, documents=documents
    )


@blueprint.get("/udc/search.csv")
def search_csv() -> Response:
    """Send the documents that match a query as CSV."""
    result = run_search(require_parameter("q")).result
    return csv_response(result.rows(options=read_options()), "udc-search")


@blueprint.get("/udc/similar")
def similar() -> str:
    """Show the documents that are most like a number or a document."""
    start, found = find_similar()
    return render_template("udc/similar.html", start=start, found=found)


@blueprint.get("/udc/index")
def index() -> ResponseReturnValue:
    """Show a page of the index of the parts of UDC numbers."""
    start, schedule = request.args.get("from", ""), read_schedule()
    try:
        stretch = browse(read_catalogues(), start, Page.from_request(_IN_INDEX).limit)
    except NotationError as error:
        return render_template("udc/index.html", start=start, refusal=error), 400
    lines = [(keyword, _meaning(keyword, schedule)) for keyword in stretch.keywords]
    return render_template(
        "udc/index.html", start=start, stretch=stretch, lines=lines, schedule=schedule
    )


def _meaning(keyword: Keyword, schedule: Scheme | None) -> PartMeaning | None:
    """Return the class of a whole keyword, or else of its special auxiliary or its number."""
    parsed = check(keyword.notation, partial=True).parsed
    if not parsed:
        return None
    whole = explain(parsed.tree, schedule)
    of_parts = (part.meaning for part in reversed(whole.parts) if part.meaning)
    return whole.meaning or next((m._replace(is_exact=False) for m in of_parts), None)


@slots.DOCUMENT_PANELS.add(order=20)
def _document(record: StoredDocument) -> str | None:
    numbers = [
        write(tree) for normal in list_udc_numbers(record) for tree in parse_udc_trees(normal)
    ]
    return render_template("udc/document.html", record=record, numbers=numbers) if numbers else None


@slots.CLASS_PANELS.add(order=25)
def _class(entry: Entry) -> str | None:
    scheme, notation = entry.scheme, entry.heading.notation
    if scheme.system is not SYSTEM or not open_indexes(scheme.state):
        return None
    parsed = check(notation, partial=True).parsed
    return parsed and render_template("udc/links_panel.html", normal=parsed.normal, scheme=scheme)


@slots.SEARCH_PANELS.add(order=25)
def _compound(schemes: Sequence[Scheme], text: str) -> str | None:
    """Offer to explain a compound that was typed into the search box, though it is no class."""
    scheme = next((scheme for scheme in schemes if scheme.system is SYSTEM), None)
    parsed = check(text).parsed
    if not (scheme and parsed) or (
        isinstance(tree := parsed.tree, UdcNumber) and tree == strip_auxiliaries(tree)
    ):
        return None
    return render_template(
        "udc/links_panel.html", normal=parsed.normal, scheme=scheme, is_compound=True
    )
