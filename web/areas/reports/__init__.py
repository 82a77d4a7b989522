"""Pages of the reports on a scheme or view. `?format=csv` makes each a download."""

from collections.abc import Iterable
from typing import Any

from flask import Blueprint, Response, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _

from kos.catalogue.catalogue import Catalogue, list_catalogues
from kos.errors import KosError
from kos.progress import Report
from kos.reports import spread as spread_report
from kos.reports.concordance import (
    AbridgedCatalogue,
    build_concordance,
    is_classed,
    look_up,
    require_source,
)
from kos.reports.diff import CLASS_CHANGES, TERM_CHANGES, Differences
from kos.reports.faults import find_faults
from kos.reports.moves import MOVE_KINDS, Moves
from kos.reports.report_cache import Listing, Row
from kos.reports.spread_chart import draw_chart
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme

from ... import slots
from ...context import open_scheme, open_schemes, report_workers
from ...csv_download import csv_response
from ...links import get_heading
from ...pagination import Page
from .labels import label_for

blueprint = Blueprint("reports", __name__, url_prefix="/reports/<id>")

LINES = 100
FULLEST = 10


@slots.SCHEME_LINKS.add(order=60)
def _link(scheme: Scheme) -> slots.Link:
    return slots.Link(_("Reports"), url_for("reports.home", id=scheme.id))


def _render(name: str, scheme: Scheme, **values: Any) -> str:
    tab = url_for("reports.home", id=scheme.id)
    return render_template(
        f"reports/{name}.html", scheme=scheme, current_tab=tab, label_for=label_for, **values
    )


def _require_value(name: str) -> str:
    if value := request.args.get(name):
        return value
    raise KosError(f"The parameter {name} is missing")


def _wants(format: str) -> bool:
    return request.args.get("format") == format


def _paginate(rows: Listing[Row], field: str) -> dict[str, Any]:
    """Return the template values for one page of rows, with the counts by `field`.

    A parameter with the name of `field` keeps only the rows that have its value.
    """
    counts, chosen = rows.counts(field), request.args.get(field)
    page = Page.from_request(LINES, counts.get(chosen, 0) if chosen else sum(counts.values()))
    if chosen:
        rows = rows.where(f"{field} = ?", chosen)
    return {"rows": rows.page(page.offset, page.limit), "page": page, "counts": counts}


def _headings(scheme: Scheme, uris: Iterable[str | None]) -> dict[str, Heading]:
    return {heading.uri: heading for heading in scheme.by_uris(filter(None, uris))}


@blueprint.get("")
def home(id: str) -> str:
    """Show which reports a scheme has."""
    scheme = open_scheme(id)
    others = [other for other in open_schemes() if other.id != id]
    catalogues = [c for c in list_catalogues(scheme.state) if is_classed(scheme, c)]
    return _render("home", scheme, others=others, catalogues=catalogues)


@blueprint.get("/differences")
def differences(id: str) -> ResponseReturnValue:
    """Show the classes that differ between `?old=` and this scheme."""
    found = Differences(open_scheme(_require_value("old")), open_scheme(id))
    report_workers().prepare("differences", found.new, found.old.id)
    if _wants("csv"):
        return csv_response(found.sheet(), f"{found.old.id}-{id}-classes")
    listed = _paginate(found.classes, "change")
    before = _headings(found.old, (row.old_uri for row in listed["rows"]))
    after = _headings(found.new, (row.new_uri for row in listed["rows"]))
    values = {"old": found.old, "before": before, "after": after, "kinds": CLASS_CHANGES}
    moves = Moves(found.old, found.new)
    report_workers().prepare("moves", found.new, found.old.id)
    return _render("classes", found.new, moves=moves, **values, **listed)


@blueprint.get("/moves", endpoint="moves")
def moves_page(id: str) -> ResponseReturnValue:
    """Show the moves, splits, merges and reused numbers between `?old=` and this scheme."""
    found = Moves(open_scheme(_require_value("old")), open_scheme(id))
    report_workers().prepare("moves", found.new, found.old.id)
    if _wants("csv"):
        return csv_response(found.sheet(), f"{found.old.id}-{id}-moves")
    listed = _paginate(found.rows, "change")
    return _render("moves", found.new, old=found.old, moves=found, kinds=MOVE_KINDS, **listed)


@blueprint.get("/index")
def terms(id: str) -> ResponseReturnValue:
    """Show the index terms that differ between `?old=` and this scheme."""
    found = Differences(open_scheme(_require_value("old")), open_scheme(id))
    report_workers().prepare("differences", found.new, found.old.id)
    if _wants("csv"):
        return csv_response(found.terms.sheet(), f"{found.old.id}-{id}-index")
    listed = _paginate(found.terms, "change")
    return _render("terms", found.new, old=found.old, kinds=TERM_CHANGES, **listed)


@blueprint.get("/faults", endpoint="faults")
def faults_page(id: str) -> ResponseReturnValue:
    """Show the faults that abridging found in a view's full edition."""
    view = open_scheme(id)
    found, full = find_faults(view, Report()), require_source(view)
    report_workers().prepare("faults", view)
    if _wants("csv"):
        return csv_response(found.sheet(), f"{id}-faults")
    listed = _paginate(found, "kind")
    classes = _headings(full, (row.uri for row in listed["rows"]))
    return _render("faults", view, full=full, classes=classes, **listed)


@blueprint.get("/concordance", endpoint="concordance")
def concordance_page(id: str) -> ResponseReturnValue:
    """Show the abridged number for each class of the full edition."""
    view = open_scheme(id)
    found, full = build_concordance(view, Report()), require_source(view)
    report_workers().prepare("concordance", view)
    if _wants("csv"):
        return csv_response(found.sheet(), f"{id}-concordance")
    if number := request.args.get("number", "").strip():
        found = look_up(found, view, number)
    listed = _paginate(found, "fate")
    before = _headings(full, (row.full_uri for row in listed["rows"]))
    after = _headings(view, (row.abridged_uri for row in listed["rows"]))
    return _render("concordance", view, full=full, before=before, after=after, **listed)


@blueprint.get("/classmarks")
def classmarks(id: str) -> ResponseReturnValue:
    """Show the classmarks of a catalogue, converted to a view's numbers."""
    view = open_scheme(id)
    catalogue = Catalogue(view.state, _require_value("catalogue"))
    found = AbridgedCatalogue(view, catalogue, Report())
    report_workers().prepare("classmarks", view, catalogue.id)
    listed = _paginate(found.classmarks, "review")
    if _wants("csv"):
        return csv_response(found.sheet(), f"{catalogue.id}-{id}")
    return _render("classmarks", view, catalogue=catalogue, **listed)


@blueprint.get("/spread")
def spread(id: str) -> ResponseReturnValue:
    """Show how a catalogue's documents are spread over a scheme's classes."""
    scheme = open_scheme(id)
    found = spread_report.Spread(scheme, Catalogue(scheme.state, _require_value("catalogue")))
    name = found.catalogue.id
    report_workers().prepare("spread", scheme, name)
    if _wants("csv"):
        return csv_response(
            spread_report.make_sheet(found.of(list(scheme.classes()))), f"{name}-{id}-spread"
        )
    top = get_heading(scheme, slug) if (slug := request.args.get("under")) else None
    page = Page.from_request(LINES, top.children if top else scheme.top_count)
    shares = found.of(scheme.children(top, page.offset, page.limit))
    part = top or scheme.title
    title = _("The documents of %(name)s in %(part)s", name=found.catalogue.title, part=part)
    drawn = draw_chart(shares, title, _)
    if _wants("svg"):
        return Response(drawn, mimetype="image/svg+xml")
    values = {"top": top and found.of([top])[0], "fullest": [] if top else found.fullest(FULLEST)}
    return _render("spread", scheme, spread=found, shares=shares, chart=drawn, page=page, **values)
