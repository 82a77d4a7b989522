"""Pages for reading a faceted schedule and composing classmarks with it."""

from collections.abc import Sequence
from contextlib import suppress

from flask import render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _

from kos.errors import DamagedError, KosError
from kos.faceted import formula
from kos.faceted.compose import SEPARATOR, AskedTerm, Problem, TermError, compose, make_term
from kos.faceted.compound import Compound
from kos.faceted.documents import find_holdings
from kos.notation import ffns
from kos.schemes.entry import Entry
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme

from ... import slots
from ...access import current_editor
from ...errors import status_of
from ...pagination import Page
from ..catalogue.document_lists import show_list
from .parameters import IN_FACET, blueprint, open_schedule, read_terms

_ROWS = 500
#: How many captions a field offers. Any other can still be typed.
_OFFERED = 500


@slots.SCHEME_LINKS.add(order=12)
def _schedule_link(scheme: Scheme) -> slots.Link | None:
    url = url_for("faceted.schedule", id=scheme.id)
    return slots.Link(_("Facets"), url) if scheme.system is ffns.SYSTEM else None


@slots.SCHEME_LINKS.add(order=14)
def _compose_link(scheme: Scheme) -> slots.Link | None:
    url = url_for("faceted.compose_page", id=scheme.id)
    return slots.Link(_("Compose"), url) if scheme.system is ffns.SYSTEM else None


@slots.CLASS_PANELS.add(order=10)
def _class_panel(entry: Entry) -> str | None:
    scheme, heading = entry.scheme, entry.heading
    if (
        scheme.system is not ffns.SYSTEM
        or heading.deprecated
        or not ffns.parse_single(heading.notation)
    ):
        return None
    return render_template(
        "faceted/panel.html",
        scheme=scheme,
        heading=heading,
        is_subject=formula.classify(heading) == formula.ClassKind.CLASS,
        editable=_may_edit(scheme),
    )


@slots.SEARCH_PANELS.add(order=10)
def _searched_compounds(schemes: Sequence[Scheme], text: str) -> str | None:
    found = []
    for scheme in schemes:
        with suppress(KosError):
            if len((compound := Compound.read(scheme, text)).parts) > 1:
                found.append((scheme, compound))
    return render_template("faceted/searched.html", found=found) if found else None


def _may_edit(scheme: Scheme) -> bool:
    return bool(current_editor()) and formula.is_editable(scheme)


@blueprint.get("/faceted/<id>")
def schedule(id: str) -> str:
    """Show the whole schedule, indented, with each citation order."""
    scheme = open_schedule(id)
    page = Page.from_request(_ROWS, formula.count_rows(scheme))
    return render_template(
        "faceted/schedule.html",
        scheme=scheme,
        rows=formula.list_rows(scheme, page.offset, page.limit),
        formulas={found.main.notation: found for found in formula.list_formulas(scheme)},
        editable=_may_edit(scheme),
        page=page,
    )


@blueprint.get("/faceted/<id>/compose")
def compose_page(id: str) -> ResponseReturnValue:
    """Show the compose form with the classmark of its terms, or fill it in from `?notation=`."""
    scheme, notation = open_schedule(id), request.args.get("notation", "").strip()
    formulas, terms = formula.list_formulas(scheme), read_terms(scheme)
    main, compound, error = request.args.get("main"), None, None
    try:
        if notation:
            compound = Compound.read(scheme, notation)
            terms = [make_term(scheme, part.heading) for part in compound.parts]
        elif terms:
            compound = compose(scheme, terms, main)
    except DamagedError:
        raise
    except KosError as refusal:
        error = refusal
    main = compound.main.notation if compound else main
    shown = next((found for found in formulas if found.main.notation == main), None)
    shown = shown or next(iter(formulas), None)
    holdings = find_holdings(scheme, compound) if compound else None

    def corrected_url(problem: Problem, choice: Heading) -> str:
        """Return the URL of this form with `choice`, in its own facet, for the faulty term."""
        mark = ffns.parse(choice.notation)
        others = [term for term in terms if term not in (problem.term, problem.rival)]
        fields = _fields([*others, make_term(scheme, choice)])
        return url_for(".compose_page", id=id, main=mark.symbol, **fields)  # type: ignore[arg-type]

    html = render_template(
        "faceted/compose.html",
        scheme=scheme,
        formulas=formulas,
        shown=shown,
        offered=lambda facet: formula.list_subjects(scheme, facet, _OFFERED),
        fields=_fields(terms),
        notation=notation,
        compound=compound,
        error=error,
        problems=error.problems if isinstance(error, TermError) else (),
        corrected_url=corrected_url,
        holdings=holdings,
        documents=holdings and show_list(holdings.documents),
    )
    return html, status_of(error) if error else 200


def _fields(terms: Sequence[AskedTerm]) -> dict[str, str]:
    """Return the value of each field of the compose form that holds some of the terms."""
    fields: dict[str, list[str]] = {}
    for term in terms:
        fields.setdefault(IN_FACET + term.facet if term.facet else "term", []).append(term.text)
    return {name: f"{SEPARATOR} ".join(texts) for name, texts in fields.items()}
