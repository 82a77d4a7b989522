"""Pages that show an entry beside the full edition's, and that amend it."""

from dataclasses import replace
from hashlib import sha1

from flask import (
    flash,
    get_template_attribute,
    jsonify,
    redirect,
    render_template,
    request,
    url_for,
)
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _

from kos.errors import ConflictError, KosError
from kos.library.values import Json
from kos.notation import ddc
from kos.notation.system import LENGTH
from kos.schemes.entry import Entry
from kos.schemes.heading import Heading
from kos.schemes.stored_notes import list_notes_with_parts
from kos.views.amendments.model import Action, Amendment
from kos.views.amendments.preview import Effect, preview
from kos.views.amendments.side_by_side import SideBySide
from kos.views.amendments.validate import check_revision, make_amendment
from kos.views.item_details import Target
from kos.views.review import ItemFilter, filter_items, list_review_items
from kos.views.rules.note_text import without_cut
from kos.views.view import View
from kos.views.workbench import find_precondition, needs_deriving

from ...access import editor_required
from ...context import open_folder
from ...errors import message_of, status_of
from . import differences
from .context import author, blueprint, open_rulebook, open_view, open_views, start_job, wants_json

#: The review list's filters, which links carry along so that "Next to review" keeps to them.
_FILTERS = ("only", "under", "to")
_DROPPED_SHOWN = 60
_LONGEST_IN_ADDRESS = 200


def _filters() -> dict[str, str]:
    return {name: request.args[name] for name in _FILTERS if request.args.get(name)}


@blueprint.app_template_global()
def entry_url(id: str, name: str, endpoint: str = "workbench.entry", **values: str) -> str:
    """Return the URL of an entry in the workbench, with the review list's filters."""
    given = {key: value for key, value in (_filters() | values).items() if value}
    return url_for(endpoint, id=id, name=name, **given)  # type: ignore[arg-type]


@blueprint.app_template_filter("note_handle")
def note_handle(text: str) -> str:
    """Return a note's text if it is safe in a URL or form, and otherwise its digest.

    A long note would not fit in an address, and forms change line breaks.
    """
    plain = len(text) <= _LONGEST_IN_ADDRESS and text.isprintable()
    return text if plain else sha1(text.encode()).hexdigest()


@blueprint.get("/views/<id>/entries")
@editor_required
def find_entry(id: str) -> ResponseReturnValue:
    """Redirect to the entry whose number was typed."""
    name = open_view(id).entry_name(request.args.get("number", "").strip())
    return redirect(entry_url(id, name) if name else url_for(".review", id=id), 303)


@blueprint.get("/views/<id>/entries/<name>")
@editor_required
def entry(id: str, name: str) -> ResponseReturnValue:
    """Show an entry beside the full edition's, with its review items and amendments."""
    view = open_view(id)
    comparison = SideBySide(view, name)
    if wants_json():
        return jsonify(comparison.as_json())
    suspended = view.find_suspended()
    dropped = _list_dropped(comparison)
    return render_template(
        "workbench/entry.html",
        scheme=view,
        comparison=comparison,
        dropped=dropped[:_DROPPED_SHOWN],
        more_dropped=max(len(dropped) - _DROPPED_SHOWN, 0),
        suspended={
            a.id: find_precondition(view, a) for a in comparison.amendments if a.id in suspended
        },
        following=_find_next_entry(view, comparison),
    )


def _list_dropped(comparison: SideBySide) -> list[Entry]:
    """Return the dropped children of an entry, and any deeper class that gave it something."""
    view, full = comparison.view, comparison.full
    if not full:
        return []
    children = [
        child for child in full.scheme.children(full.heading) if not view.by_slug(child.slug)
    ]
    found: dict[int, Heading] = {h.id: h for h in (*children, *comparison.origins.values())}
    return [Entry(full.scheme, found[id]) for id in sorted(found) if id != full.heading.id]


def _find_next_entry(view: View, comparison: SideBySide) -> str | None:
    """Return the name of the next entry with an open item. After the last comes the first."""
    filters = _filters()
    chosen = ItemFilter(*(filters.get(name, "") for name in _FILTERS))
    items = filter_items(view, list_review_items(view), chosen)
    others = [item for item in items if item.entry != comparison.name]
    here = view.system.key(comparison.number), comparison.name
    later = (item for item in others if (view.system.key(item.number), item.entry) > here)
    return next((item.entry for item in (*later, *others)), None)


@blueprint.route("/views/<id>/entries/<name>/amend", methods=["GET", "POST"])
@editor_required
def amend(id: str, name: str) -> ResponseReturnValue:
    """Show the form for an amendment with its effect, or save it on a POST without `preview`."""
    view, given = open_view(id), request.form or request.args
    if given.get("action") not in list(Action):
        raise KosError(_("The action must be one of: %(all)s", all=", ".join(Action)))
    fields = {field: given.get(field, "") for field in ("kind", "of", "target", "text")}
    comparison, seen = SideBySide(view, name), given.get("revision")
    notes = list_notes_with_parts(comparison.abridged.properties) if comparison.abridged else []
    texts = (text for note in notes for text in (note.text, *(t.text for t in note.topics)))
    fields["of"] = next((text for text in texts if note_handle(text) == fields["of"]), fields["of"])
    asked = Amendment(Action(given["action"]), name, lang=given.get("language", ""), **fields)
    if asked.action == Action.ADD_CLASS:  # The form is that of the class which it goes under.
        asked = replace(asked, entry=view.entry_name(given.get("number", "")), under=name)
    effects: list[Effect] = []
    fault, status = None, 200
    try:
        try:
            check_revision(view, name, seen)
            if request.method == "POST" and "preview" not in given:
                return _save(comparison, asked, seen)
        except ConflictError as error:
            if wants_json():
                raise
            fault, status = message_of(error), status_of(error)
        if request.method == "POST" or not asked.action.takes_text:
            effects = preview(view, make_amendment(view, asked), open_rulebook())
    except KosError as error:
        if wants_json():
            raise
        fault, status = f"{fault or ''} {message_of(error)}", status_of(error)
    if wants_json():
        return jsonify([effect.as_json() for effect in effects])
    page = render_template(
        "workbench/amend.html",
        scheme=view,
        comparison=comparison,
        asked=asked,
        target=_look_up_target(view, asked) if asked.action == Action.RETARGET else None,
        effects=[differences.mark_differences(effect) for effect in effects],
        fault=fault,
    )
    return page, status


def _look_up_target(view: View, asked: Amendment) -> Target:
    """Return the target that the form shows: the one that was typed, or else the note's own."""
    own = without_cut(asked.target) if view.system is ddc.SYSTEM else asked.target
    return Target.of(view, (asked.text.strip() or own)[: LENGTH.value])


@blueprint.get("/views/<id>/target")
@editor_required
def target(id: str) -> str:
    """Return the captions of a number as part of a page, for the form to show while one types."""
    found = Target.of(open_view(id), request.args.get("number", "").strip())
    return str(get_template_attribute("workbench/targets.html", "captions")(found))


def _save(comparison: SideBySide, asked: Amendment, seen: str | None) -> ResponseReturnValue:
    """Save an amendment. One that changes the frame derives the view again, so it is a job."""
    view = comparison.view
    if asked.action.changes_frame:
        title = f"{view.id}, {asked.number}: {make_amendment(view, asked)}"
        order = {"action": asked.action, "entry": asked.entry, "seen": seen}
        return start_job(title, "amend", view.id, order)
    is_known = comparison.heading and asked.entry == comparison.name
    (made,) = open_views().amend(
        view.id,
        asked.action,
        asked.entry if is_known else asked.number,
        author=author(),
        revision=seen if asked.entry == comparison.name else None,
        under=asked.under,
        of=asked.of,
        text=asked.text,
        kind=asked.kind,
        lang=asked.lang,
        target=asked.target,
    )
    if asked.action == Action.ADD_CLASS:
        view = View(open_folder().current(), view.id)
    return _report_saved(view, made["entry"], made, _("The amendment is saved."))


def _report_saved(view: View, name: str, amendment: Json, message: str) -> ResponseReturnValue:
    """Give a script the amendment, and send an editor back to the entry if it still exists."""
    if wants_json():
        return jsonify(amendment)
    flash(message, "success")
    still_there = view.by_slug(name) or any(
        item.entry == name and item.amendment != amendment["id"]
        for item in (*list_review_items(view), *list_review_items(view, settled=True))
    )
    back = entry_url(view.id, name) if still_there else url_for(".review", id=view.id)
    return redirect(back, 303)


@blueprint.post("/views/<id>/amendments/<amendment>/<any(withdraw, confirm):decision>")
@editor_required
def decide(id: str, amendment: str, decision: str) -> ResponseReturnValue:
    """Withdraw an amendment, or confirm a suspended one."""
    view, seen = open_view(id), request.form.get("revision")
    made = view.amendment(amendment)
    check_revision(view, made.entry, seen)
    if needs_deriving(view, made):
        order = {"amendment": amendment, "entry": made.entry, "seen": seen}
        title = _("Withdraw") if decision == "withdraw" else _("Confirm")
        return start_job(f"{id}, {made.number}: {title} “{made}”", decision, id, order)
    if decision == "withdraw":
        withdrawn = open_views().withdraw(id, amendment, revision=seen)
        return _report_saved(view, made.entry, withdrawn, _("The amendment is withdrawn."))
    confirmed = open_views().confirm(id, amendment, author=author(), revision=seen)
    return _report_saved(view, made.entry, confirmed, _("The amendment is applied."))
