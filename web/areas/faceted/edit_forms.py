"""The forms with which an editor inserts, moves, renames or removes a faceted class."""

from collections.abc import Callable

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _
from flask_babel import ngettext

from kos.errors import KosError
from kos.faceted.editor import Edited, ScheduleEditor
from kos.faceted.formula import classify, get_class
from kos.schemes.entry import Entry
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme

from ...access import editor_required
from ...context import open_folder, open_library
from ...errors import message_of, status_of
from ...links import get_heading
from .parameters import blueprint, open_schedule


def _read_field(name: str) -> str | None:
    return request.form.get(name, "").strip() or None


def _parent(scheme: Scheme, heading: Heading) -> str:
    if not (parents := scheme.parents(heading)):
        raise KosError(f"{heading} has no parent, so no class can be put beside or above it")
    return parents[0].notation


def _place(scheme: Scheme, heading: Heading) -> tuple[str, str | None]:
    """Return the parent and predecessor that the field `where` means, seen from `heading`."""
    if _read_field("where") == "after":
        return _parent(scheme, heading), heading.notation
    return heading.notation, heading.notation if _read_field("where") == "first" else None


def _insert(editor: ScheduleEditor, scheme: Scheme, heading: Heading) -> Edited:
    (under, after), over = _place(scheme, heading), []
    if _read_field("where") == "above":
        under, over = _parent(scheme, heading), [heading.notation]
    elif _read_field("where") == "between":
        over = [child.notation for child in scheme.children(heading)]
    caption, letter = _read_field("caption") or "", _read_field("letter")
    return editor.insert(caption, under, after=after, over=over, letter=letter, lang=_lang(heading))


def _move(editor: ScheduleEditor, scheme: Scheme, heading: Heading) -> Edited:
    under, after = _place(scheme, get_class(scheme, _read_field("target") or ""))
    return editor.move(heading.notation, under, after=after, letter=_read_field("letter"))


def _rename(editor: ScheduleEditor, scheme: Scheme, heading: Heading) -> Edited:
    return editor.rename(heading.notation, _read_field("caption") or "", lang=_lang(heading))


def _remove(editor: ScheduleEditor, scheme: Scheme, heading: Heading) -> Edited:
    into = get_class(scheme, name).notation if (name := _read_field("into")) else None
    return editor.remove(heading.notation, into=into, whole=bool(_read_field("whole")))


def _lang(heading: Heading) -> str | None:
    """Return the language that the page shows, which is the one that the editor writes in."""
    return heading.lang or None


_CHANGES: dict[str, Callable[[ScheduleEditor, Scheme, Heading], Edited]] = {
    "insert": _insert,
    "move": _move,
    "rename": _rename,
    "remove": _remove,
}


@blueprint.route("/faceted/<id>/edit/<slug>", methods=["GET", "POST"])
@editor_required
def edit(id: str, slug: str) -> ResponseReturnValue:
    """Show the forms for one class, or make the change that one of them sent."""
    scheme = open_schedule(id)
    heading, change, error = get_heading(scheme, slug), _read_field("change") or "", None
    if request.method == "POST":
        try:
            if change not in _CHANGES:
                raise KosError(f"The field change must be one of: {', '.join(_CHANGES)}")
            return _report_edit(id, _CHANGES[change](open_library().faceted(id), scheme, heading))
        except KosError as refusal:
            error = refusal
    synonyms = (t.value for t in Entry(scheme, heading).index_terms if t.lang == heading.lang)
    html = render_template(
        "faceted/edit.html",
        scheme=scheme,
        heading=heading,
        kind=classify(heading),
        trail=scheme.trail(heading),
        names=" / ".join((heading.caption, *synonyms)),
        error=error and message_of(error),
        sent={change: request.form},
    )
    return html, status_of(error) if error else 200


def _report_edit(id: str, edit: Edited) -> ResponseReturnValue:
    """Tell the editor what was saved, and redirect to the changed class."""
    heading = Scheme(open_folder().current(), id).get(edit.notation)
    message = _("Saved.")
    if edit.withdrawn:
        message = ngettext(
            "Saved. The mark %(marks)s is withdrawn, and leads here.",
            "Saved. The marks %(marks)s are withdrawn, and lead onward.",
            len(edit.withdrawn),
            marks=", ".join(list(edit.withdrawn)[:10])
            + (", …" if len(edit.withdrawn) > 10 else ""),
        )
    flash(message, "success")
    for warning in edit.warnings:
        flash(warning, "warning")
    return redirect(url_for("browse.entry", id=id, slug=heading.slug), 303)
