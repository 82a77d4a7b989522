"""Show the double query on class pages, in the tree, and for numbers that no schedule lists."""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any

from flask import Response, render_template, request, url_for
from flask_babel import format_decimal, get_locale, ngettext
from flask_babel import gettext as _

from kos.catalogue.double_query import SIDES, DoubleQuery, Totals
from kos.catalogue.result_rows import make_result_rows
from kos.errors import KosError
from kos.schemes.entry import Entry
from kos.schemes.heading import Heading
from kos.schemes.scheme import KIND, Scheme

from ... import slots
from ...context import current_state, open_scheme
from ...csv_download import csv_response
from ...pagination import Page
from ..captions import open_captions
from .document_lists import OPTIONS, SIZES, ListForm, blueprint, read_options, read_query

_COMBINATIONS = 12


def _lists(query: DoubleQuery, **asked: str | None) -> dict[str, Any]:
    """Return the values for lists.html. `asked` are the parameters that repeat the query."""
    asked |= {name: request.args.get(name) or None for name in OPTIONS}
    pages = [
        Page.from_request(SIZES[0], total, side)
        for side, total in zip(SIDES, query.totals, strict=True)
    ]
    at = Page.from_request(_COMBINATIONS, parameter="combinations")
    combinations, more = query.combinations(at.offset, at.limit)
    return {
        "lists": [
            (side, page, query.page(side, page.offset, page.limit))
            for side, page in zip(SIDES, pages, strict=True)
        ],
        "combinations": combinations,
        "combinations_page": Page(at.offset, at.limit, None, more, at.parameter),
        "form": ListForm([query.list_all(side) for side in SIDES]),
        "download": url_for("catalogue.find_csv", lang=None, **asked),  # type: ignore[arg-type]
    }


@slots.CLASS_PANELS.add(order=20)
def _documents(entry: Entry) -> str | None:
    scheme, heading = entry.scheme, entry.heading
    (query,) = DoubleQuery.of_classes(scheme, [heading])
    if not query.catalogues:
        return None
    # Its number may be another class's too, or missing.
    name = heading.notation if heading.slug == heading.notation else heading.uri
    lists = _lists(query.apply(read_options()), scheme=scheme.id, notation=name)
    return render_template("catalogue/lists.html", **lists)


@slots.TREE_BADGES.add(order=20)
def _counts(scheme: Scheme, headings: Sequence[Heading]) -> dict[int, slots.Badge]:
    counted = zip(headings, DoubleQuery.of_classes(scheme, headings), strict=True)
    totals = {heading.id: query.totals for heading, query in counted if query.catalogues}
    locale = get_locale()
    return {id: _badge(found, locale) for id, found in totals.items() if any(found)}


@lru_cache(maxsize=10_000)
def _badge(totals: Totals, locale: Hashable) -> slots.Badge:
    """Return the badge for a class's totals. `locale` keeps the cached languages apart."""
    base, particular = map(format_decimal, totals)
    meaning = ngettext("%(count)s document", "%(count)s documents", totals.base, count=base)
    if not totals.particular:
        return slots.Badge(base, meaning)
    more = _(
        "%(about)s, and %(count)s with it as a secondary subject", about=meaning, count=particular
    )
    return slots.Badge(f"{base} + {particular}", more)


@slots.SEARCH_PANELS.add(order=20)
def _deeper_numbers(schemes: Sequence[Scheme], text: str) -> str | None:
    """Offer the documents that have a searched number which no schedule lists."""
    found = []
    for scheme in schemes:
        with suppress(KosError):
            query = DoubleQuery.of_number(scheme.state, scheme.id, text)
            if query.target.unlisted and any(query.totals):
                found.append((scheme, query.target.unlisted, _badge(query.totals, get_locale())))
    return render_template("catalogue/deeper.html", found=found) if found else None


@blueprint.get("/find")
def find() -> str:
    """Show the documents for a class number, whether or not a schedule lists it."""
    query = read_query()
    id, notation = request.args["scheme"], request.args["notation"]
    scheme = open_scheme(id) if current_state().find(KIND, id) else None
    nearest = scheme and (scheme.by_uri(notation) or scheme.nearest(notation))
    return render_template(
        "catalogue/find.html",
        scheme=scheme,
        number=query.target.unlisted or (nearest and nearest.notation) or notation,
        nearest=nearest,
        is_listed=not query.target.unlisted,
        **_lists(query, scheme=id, notation=notation),
    )


@blueprint.get("/find.csv")
def find_csv() -> Response:
    """Send the documents for a class number as CSV."""
    rows = make_result_rows(read_query(), open_captions().find_for_hit)
    return csv_response(rows, f"{request.args['scheme']}-documents")
