"""The history of the data folder, undo, and the removal of what was loaded or derived."""

from dataclasses import asdict

from flask import flash, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _

from kos.errors import ConflictError
from kos.schemes.scheme import KIND as SCHEME
from kos.views.view import is_view

from ...access import editor_required
from ...context import current_state, open_folder, open_scheme
from ...errors import message_of
from ...pagination import Page
from .context import blueprint, open_library_briefly, open_view, review_url, start_job, wants_json


def number_next_change() -> int:
    """Return the number that the next change will have in the history."""
    history = open_folder().history()
    return history[0].number + 1 if history else 1


def find_undoable(latest: int | None) -> str | None:
    """Return the change that an undo would take back, unless one was made after `latest`."""
    return open_folder().find_undoable() if latest == number_next_change() - 1 else None


@blueprint.get("/history")
@editor_required
def history() -> ResponseReturnValue:
    """Show the changes to the data folder, latest first, and offer to undo one."""
    changes = open_folder().history()
    page = Page.from_request(50, len(changes))
    shown = changes[page.offset : page.end]
    if wants_json():
        return jsonify([asdict(change) for change in shown]), page.headers
    latest = changes[0].number if changes else 0
    return render_template(
        "workbench/history.html",
        changes=shown,
        latest=latest,
        undoable=find_undoable(latest),
        page=page,
    )


@blueprint.post("/undo")
@blueprint.post("/views/<id>/undo")
@editor_required
def undo(id: str | None = None) -> ResponseReturnValue:
    """Take back the latest change, unless one was made after the form's `latest`.

    The editor goes back to the history, or to the review list of the view `id`.
    """
    try:
        undone = open_library_briefly().undo(request.form.get("latest", 0, type=int))
    except ConflictError as error:
        if wants_json():
            raise
        flash(message_of(error), "error")
        return redirect(url_for(".history"), 303)
    if wants_json():
        return jsonify(undone=undone)
    flash(_("Undone: %(change)s", change=undone), "success")
    back = url_for(".history")
    if id and is_view(open_folder().current(), id):
        back = review_url(id)
    return redirect(back, 303)


@blueprint.route("/remove/<any(scheme, catalogue, mappings):kind>/<id>", methods=["GET", "POST"])
@editor_required
def remove(kind: str, id: str) -> ResponseReturnValue:
    """Say what goes with a scheme, view, catalogue or set of mappings, or start removing it."""
    state = current_state()
    dataset = state.dataset(kind, id)
    if request.method == "POST":
        return start_job(_("Remove %(id)s", id=id), "remove", id, {"kind": kind})
    return render_template(
        "workbench/remove.html",
        dataset=dataset,
        views=open_scheme(id).views() if kind == SCHEME else [],
        amendments=len(open_view(id).amendments) if kind == SCHEME and is_view(state, id) else 0,
    )
