"""The review list of a view, by entry or by target, and the acceptance of its items."""

from collections import Counter
from dataclasses import dataclass, replace

from flask import flash, jsonify, redirect, render_template, request
from flask.typing import ResponseReturnValue

from kos.errors import ConflictError, NotFoundError
from kos.views.amendments.validate import compute_revision
from kos.views.item_details import ItemDetails, Target, describe_items
from kos.views.review import (
    ItemFilter,
    ReviewItem,
    compute_list_revision,
    filter_items,
    group_by_target,
    list_review_items,
)
from kos.views.view import View

from ...access import editor_required
from ...errors import message_of
from ...pagination import Page
from .context import author, blueprint, open_view, open_views, review_url, wants_json
from .history import find_undoable, number_next_change

_ROWS = 50
#: How many items of a group are read to show its targets in the full edition.
_SAMPLE = 4


@dataclass(frozen=True)
class _Group:
    """The items of one kind that have the same target, as a row of the list shows them."""

    chosen: ItemFilter
    size: int
    sample: list[ItemDetails]
    #: The revision of its list of items, or None if they cannot be accepted together.
    revision: str | None

    @property
    def full_targets(self) -> list[Target]:
        """The targets that the items of the sample have in the full edition."""
        targets = (target for details in self.sample for target in details.full_targets)
        return list({target.number: target for target in targets}.values())


def _read_filter() -> ItemFilter:
    return ItemFilter(*(request.args.get(n, "").strip() for n in ("kind", "under", "target")))


@blueprint.get("/views/<id>")
@editor_required
def review(id: str) -> ResponseReturnValue:
    """Show a view's review list."""
    view, chosen, settled = open_view(id), _read_filter(), request.args.get("state") == "settled"
    everything, fault = list_review_items(view, settled), None
    try:
        items = filter_items(view, everything, chosen)
    except NotFoundError as error:
        if wants_json():
            raise
        items, fault = [], error
    acceptable = [] if settled else [item for item in items if not item.amendment]
    revision = compute_list_revision(view, acceptable)
    if wants_json():
        page = Page.from_request(_ROWS, len(items))
        shown = [item.as_json() | {"entry": item.entry} for item in items[page.offset : page.end]]
        return jsonify(shown), page.headers | {"X-Revision": revision}
    grouped = group_by_target(view, items) if request.args.get("by") == "target" else []
    page = _choose_page(len(grouped or items))
    rows = [] if grouped else describe_items(view, items[page.offset : page.end])
    return render_template(
        "workbench/review.html",
        scheme=view,
        rows=[(details, compute_revision(view, details.item.entry)) for details in rows],
        groups=[_make_group(view, chosen, *group) for group in grouped[page.offset : page.end]],
        kinds=sorted(Counter(item.kind for item in everything).items()),
        counts=(len(list_review_items(view)), len(list_review_items(view, settled=True))),
        acceptable=len(acceptable),
        revision=revision,
        undoable=find_undoable(request.args.get("saved", type=int)),
        page=page,
        fault=fault,
    )


def _choose_page(total: int) -> Page:
    """Return the page that was asked for, or the last if the list has since grown too short."""
    page = Page.from_request(_ROWS, total)
    if page.limit and page.offset >= total:
        return replace(page, offset=max(total - 1, 0) // page.limit * page.limit)
    return page


def _make_group(view: View, chosen: ItemFilter, target: str, items: list[ReviewItem]) -> _Group:
    chosen = replace(chosen, kind=items[0].kind, target=target)
    # No filter chooses just the items without a target, if others of their kind have one.
    is_whole = filter_items(view, list_review_items(view), chosen) == items
    revision = compute_list_revision(view, items) if is_whole and not items[0].amendment else None
    return _Group(chosen, len(items), describe_items(view, items[:_SAMPLE]), revision)


@blueprint.post("/views/<id>/accept")
@editor_required
def accept(id: str) -> ResponseReturnValue:
    """Accept the items that the form's filters choose, or with `entry` one item of that entry."""
    form, views, change = request.form, open_views(), number_next_change()
    kind, under, target = (form.get(name, "").strip() for name in ("kind", "under", "target"))
    given = {"author": author(), "kind": kind, "target": target}
    row = f"row-{form.get('row', 0, type=int)}"
    try:
        if "entry" in form:
            made = views.amend(id, "accept", form["entry"], revision=form.get("revision"), **given)
        else:
            made = views.accept_all(id, under=under, revision=form.get("revision"), **given)
    except ConflictError as error:
        if wants_json():
            raise
        flash(message_of(error), "error")
        return redirect(review_url(id), 303)
    if wants_json():
        return jsonify(made)
    return redirect(review_url(id, saved=change if made else None, _anchor=row), 303)
