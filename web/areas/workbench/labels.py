"""The labels that the workbench gives to review items, amendments and notes."""

from flask_babel import gettext as _
from flask_babel import lazy_gettext as _l

from kos.formats.prose.reader import LISTS
from kos.formats.scheme_records import NoteKind
from kos.views.amendments.model import SUMMARIES, Amendment
from kos.views.rules.note_text import without_cut as without_cut

from ...languages import translated
from ...note_kinds import NOTE_KINDS

#: A name for each kind of review item, and what the editor is to judge.
REVIEW = {
    "verify-segmentation": (
        _l("Shortened target"),
        _l("Is the target still right? Accepting drops any digits after its slash."),
    ),
    "built-number": (
        _l("Built number"),
        _l("The target was built outside Table 1, so cutting it may have left a wrong number."),
    ),
    "unconvertible": (
        _l("Target outside the view"),
        _l("The view keeps no class above the target, so it stands as in the full edition."),
    ),
    "same-hierarchy": (
        _l("Reference within the hierarchy"),
        _l("This see reference now leads to a class above or below its own."),
    ),
    "frame-missing": (
        _l("Not in the full edition"),
        _l("The frame lists this number, but the full edition has no such class."),
    ),
    "manual-note": (_l("Manual note"), _l("This note came over unedited. Check that it fits.")),
    "dropped-number": (
        _l("Note on a dropped class"),
        _l("This note names a class that the view lacks. Check that it still makes sense."),
    ),
    "lost-note": (
        _l("Note left behind"),
        _l("A dropped class had this note, and no rule brought it here. Add it if it is needed."),
    ),
    "table-3": (_l("Merged Table 3"), _l("This class was merged from Tables 3A to 3C.")),
    "usage-keep": (
        _l("Worth keeping"),
        _l("The frame drops this class, but the collection has enough documents for it."),
    ),
    "usage-drop": (
        _l("Little used"),
        _l("The frame keeps this class, but the collection has few documents for it."),
    ),
    "ground-changed": (
        _l("Amendment to check"),
        _l("What this amendment was made on has changed, so it is not applied."),
    ),
}
ACTIONS = {
    "accept": _l("Accept the item"),
    "retarget": _l("Correct a target"),
    "reword": _l("Reword"),
    "remove": _l("Remove"),
    "add-topic": _l("Add a topic"),
    "add-note": _l("Add a note"),
    "keep": _l("Keep the class"),
    "drop": _l("Drop the class"),
}


def describe_review_kind(kind: str) -> tuple[str, str]:
    """Return the name of a kind of review item, and what the editor is to judge.

    A kind that an installation's own rule brings is named by its code.
    """
    name, meaning = REVIEW.get(kind, (kind, ""))
    return str(name), str(meaning)


def summarize(amendment: Amendment) -> str:
    """Return what an amendment does, as `str` would but in the reader's language."""
    words = {**vars(amendment), "kind": describe_review_kind(amendment.kind)[0]}
    return (translated(SUMMARIES[amendment.action]) % words).strip()


def name_note_kind(kind: str) -> str:
    """Return the label of a kind of note."""
    return str(NOTE_KINDS[NoteKind(kind)])


def list_note_kinds(lists: bool) -> list[tuple[str, str]]:
    """Return the value and label of the note kinds that list topics, or else of all the others."""
    return [(kind.value, name_note_kind(kind)) for kind in NoteKind if (kind in LISTS) == lists]


def describe_change(name: str) -> str:
    """Return in words one of the names that `View.changes` gives."""
    kind, _slash, id = name.partition("/")
    names = {"scheme": _("the scheme %(id)s", id=id), "catalogue": _("the catalogue %(id)s", id=id)}
    return str(names.get(kind) or _("the rules"))
