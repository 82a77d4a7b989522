"""The labels that the workbench gives to review items, amendments and notes."""

from flask_babel import gettext as _
from flask_babel import lazy_gettext as _l

from kos.formats.prose.reader import LISTS
from kos.formats.scheme_records import NoteKind
from kos.views.amendments.model import SUMMARIES, Amendment
from kos.views.item_details import ItemDetails

from ...languages import translated
from ...note_kinds import NOTE_KINDS

#: A name for each kind of review item, and what the editor is to judge.
REVIEW = {
    "verify-segmentation": (
        _l("Shortened reference"),
        _l(
            "This note refers to a number (its target) that had to be shortened. Check that it "
            "still leads to the right class. Accepting removes any digits after the slash."
        ),
    ),
    "built-number": (
        _l("Built number"),
        _l(
            "This note refers to a built number that does not come from Table 1. Shortening may"
            " have made the number wrong, so check it."
        ),
    ),
    "unconvertible": (
        _l("Reference outside the view"),
        _l(
            "This note refers to a number that falls under no class of the view, so the number "
            "is left as in the full edition. Correct it, or remove the note."
        ),
    ),
    "same-hierarchy": (
        _l("Reference within the hierarchy"),
        _l(
            "This see reference now leads to a class above or below this one. Check whether it "
            "is still needed."
        ),
    ),
    "frame-missing": (
        _l("Not in the full edition"),
        _l(
            "The recipe lists this number among the classes to keep, but the full edition has "
            "no such class."
        ),
    ),
    "manual-note": (
        _l("Manual note"),
        _l(
            "This Manual note was copied unchanged from the full edition. Check that it suits "
            "the abridged edition."
        ),
    ),
    "dropped-number": (
        _l("Note on a dropped class"),
        _l("This note names a class that the view lacks. Check that it still makes sense."),
    ),
    "lost-note": (
        _l("Note not carried over"),
        _l(
            "A dropped class under this one had the note below, and it was not carried over. "
            "Add it if classifiers need it here."
        ),
    ),
    "table-3": (
        _l("Merged Table 3"),
        _l("This class was merged from Tables 3A to 3C. Check its caption and notes."),
    ),
    "usage-keep": (
        _l("Worth keeping"),
        _l(
            "The recipe drops this class, but the collection has enough documents to justify "
            "keeping it."
        ),
    ),
    "usage-drop": (
        _l("Little used"),
        _l("The recipe keeps this class, but the collection has few documents in it."),
    ),
    "ground-changed": (
        _l("Suspended amendment"),
        _l("The entry has changed since the amendment was made, so it is suspended."),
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
    "recaption": _l("Change the caption"),
    "add-class": _l("Add a local class"),
}


def describe_review_kind(kind: str) -> tuple[str, str]:
    """Return the name of a kind of review item, and what the editor is to judge.

    A kind that an installation's own rule brings is named by its code.
    """
    name, meaning = REVIEW.get(kind, (kind, ""))
    return str(name), str(meaning)


def name_acceptance(details: ItemDetails) -> str:
    """Return the words on the button that accepts an item."""
    if details.item.documents:
        return str(_("Leave as it is"))
    return str(_("Leave the note out") if details.item.kind == "lost-note" else _("Accept"))


def summarize(amendment: Amendment) -> str:
    """Return what an amendment does, as `str` would but in the reader's language."""
    words = {**amendment.words, "kind": describe_review_kind(amendment.kind)[0]}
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
