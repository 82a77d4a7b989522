"""Pages of a shelf to walk along, its list, and the comparison of orders."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from flask import Blueprint, Response, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _

from kos.catalogue.catalogue import Catalogue, list_catalogues
from kos.catalogue.document import StoredDocument
from kos.classmarks.assigned import CATALOGUE
from kos.errors import DamagedError, KosError, LimitError
from kos.shelving.chart import FEATURE_NAMES, METHOD_NAMES, draw_chart
from kos.shelving.class_order import ClassOrder
from kos.shelving.features import list_features
from kos.shelving.for_readers import ON_REQUEST, Order, get_class_order
from kos.shelving.options import Method, Plan
from kos.shelving.order import make_shelf_list
from kos.shelving.shelf import Shelf, list_shelves

from ... import slots
from ...access import editor_required
from ...context import current_state
from ...csv_download import csv_response
from ...errors import status_of
from ..workbench.context import start_job
from . import parameters

T = TypeVar("T")

blueprint = Blueprint("pages", __name__, url_prefix="/shelves")

#: How many documents are shown on each side of the one in the middle.
_EACH_SIDE = 2


@dataclass(frozen=True)
class Book:
    """One document as the shelf's page shows it."""

    record: StoredDocument
    mark: str
    #: Each feature, and whether the document in the middle has it too.
    features: dict[str, bool]
    is_middle: bool


@slots.NAVIGATION.add(order=40)
def _link() -> slots.Link | None:
    any_catalogue = current_state().datasets(CATALOGUE)
    about = _("Browse a virtual shelf on which similar documents stand together.")
    return (
        slots.Link(_("Shelves"), url_for("shelving.pages.home"), about) if any_catalogue else None
    )


@slots.CATALOGUE_PANELS.add()
def _catalogue_panel(catalogue: Catalogue) -> str:
    return render_template("shelving/catalogue_panel.html", id=catalogue.id)


@slots.DOCUMENT_PANELS.add()
def _document_panel(record: StoredDocument) -> str | None:
    catalogue = Catalogue(current_state(), record.catalogue)
    marks = [
        (shelf, shelf.stretch(position, 1)[0].mark)
        for shelf in list_shelves(catalogue.state, catalogue.id)
        if (position := shelf.position(record.id)) is not None
    ]
    return render_template("shelving/document_panel.html", record=record, marks=marks, **_names())


@blueprint.context_processor
def _names() -> dict[str, Any]:
    return {"method_names": METHOD_NAMES, "feature_names": FEATURE_NAMES}


@blueprint.get("")
def home() -> str:
    """Show the catalogues and their stored shelves."""
    state = current_state()
    catalogues = [(c, list_shelves(state, c.id)) for c in list_catalogues(state)]
    return render_template("shelving/home.html", catalogues=catalogues)


def _attempt(ask: Callable[[], T]) -> tuple[T | None, KosError | None]:
    """Return the result of `ask`, or else its error, which the page shows beside the form."""
    try:
        return ask(), None
    except DamagedError:
        raise
    except KosError as error:
        return None, error


def _render(
    name: str, catalogue: Catalogue, error: KosError | None, **values: object
) -> ResponseReturnValue:
    codes = sorted({reader.code for reader in catalogue.readers.values()})
    page = render_template(
        f"shelving/{name}.html",
        catalogue=catalogue,
        codes=codes,
        schemes=list(dict.fromkeys(filter(None, (request.args.get("scheme"), *codes)))),
        error=error,
        **values,
    )
    return page, status_of(error) if error else 200


@blueprint.get("/<id>")
def shelf(id: str) -> ResponseReturnValue:
    """Show a stretch of a shelf around one document."""
    catalogue = Catalogue(current_state(), id)
    order, error = _attempt(lambda: _read_order_or_class_order(catalogue))
    view: dict[str, object] = {}
    if order is not None:
        middle, error = _attempt(lambda: parameters.read_position(order))
        if middle is None and isinstance(order, ClassOrder):
            middle = _find_start_of_class(catalogue, order)
        view = _shelf_context(catalogue, order, middle or 0)
    plan = Plan.of(request.args) if order is None else order.plan
    shelves = list_shelves(catalogue.state, id)
    return _render("shelf", catalogue, error, order=order, plan=plan, shelves=shelves, **view)


def _read_order_or_class_order(catalogue: Catalogue) -> Order:
    """Return the order that the request chooses, or class order if that one is too much work."""
    try:
        return parameters.read_order(catalogue)
    except LimitError:
        plan, scheme = Plan.of(request.args), parameters.read_selection().scheme
        codes = {reader.code for reader in catalogue.readers.values()}
        code = next((code for code in (plan.method, scheme) if code in codes), None)
        return get_class_order(catalogue, code, plan.features)


def _find_start_of_class(catalogue: Catalogue, order: ClassOrder) -> int | None:
    """Return the position of the first document in the class that the request names, if any."""
    selection = parameters.read_selection()
    first = next(selection.records(catalogue), None) if selection else None
    return order.position(first.id) if first else None


def _shelf_context(catalogue: Catalogue, order: Order, middle: int) -> dict[str, object]:
    """Return the template values for the documents around the position `middle`."""
    start = max(min(middle - _EACH_SIDE, len(order) - 2 * _EACH_SIDE - 1), 0)
    places = order.stretch(start, 2 * _EACH_SIDE + 1)
    marks = {place.id: place.mark for place in places}
    records, kind = catalogue.by_ids(marks), order.plan.features
    here = places[middle - start].id if places else ""
    own: set[str] = set()
    for record in records:
        if record.id == here:
            own.update(name.casefold() for name in list_features(record, kind))
    books = []
    for record in records:
        features = {name: name.casefold() in own for name in list_features(record, kind)}
        books.append(Book(record, marks[record.id], features, record.id == here))
    # A step shows the next documents out of sight, and keeps one of those in sight.
    steps = {
        "prev": max(middle - 2 * _EACH_SIDE, 0),
        "next": min(middle + 2 * _EACH_SIDE, len(order) - 1),
    }
    walks = {}
    for direction, position in steps.items():
        if position != middle:
            for place in order.stretch(max(position, 0), 1):
                walks[direction] = place.id
    stored = order if isinstance(order, Shelf) else None
    class_order = order if isinstance(order, ClassOrder) else None
    shown = {"books": books, "middle": middle, "walks": walks}
    return {**shown, "stored": stored, "class_order": class_order}


@blueprint.post("/<id>/prepare")
@editor_required
def prepare(id: str) -> ResponseReturnValue:
    """Start a job that computes and stores an order, or the comparison of all orders."""
    catalogue, plan = Catalogue(current_state(), id), Plan.of(request.form)
    if "comparison" in request.form:
        title = _("Compare the shelf orders of %(id)s", id=catalogue.id)
        return start_job(title, "comparison", id, {"features": plan.features})
    title = _("Compute a shelf order for %(id)s", id=catalogue.id)
    return start_job(title, "shelf", id, plan.as_json())


@blueprint.get("/<id>/list.csv")
def download(id: str) -> Response:
    """Send the shelf list as CSV."""
    catalogue = Catalogue(current_state(), id)
    order = _read_order_or_class_order(catalogue)
    name = order.code if isinstance(order, ClassOrder) else order.plan
    return csv_response(make_shelf_list(catalogue, order), f"{id}-{name}")


@blueprint.get("/<id>/comparison")
def comparison(id: str) -> ResponseReturnValue:
    """Show the quality of each shelf order as a chart and a table."""
    catalogue, plan = Catalogue(current_state(), id), Plan.of(request.args)
    compared, error = _attempt(lambda: parameters.read_comparison(catalogue))
    if isinstance(error, LimitError):  # The page says that in a reader's words.
        error = None
    drawn = compared and draw_chart(compared, _)
    shelves = [] if error or parameters.read_selection() else list_shelves(catalogue.state, id)
    is_small = compared and compared["documents"] <= ON_REQUEST.value
    stored = {shelf.plan for shelf in shelves}
    walkable = [
        method
        for method in Method
        if is_small or method.is_classification or Plan(method, plan.features) in stored
    ]
    values = {"plan": plan, "compared": compared, "chart": drawn, "walkable": walkable}
    return _render("comparison", catalogue, error, **values)


@blueprint.get("/<id>/comparison.svg")
def comparison_chart(id: str) -> Response:
    """Send the chart of the comparison as SVG."""
    drawn = draw_chart(parameters.read_comparison(Catalogue(current_state(), id)), _)
    return Response(drawn, mimetype="image/svg+xml")
