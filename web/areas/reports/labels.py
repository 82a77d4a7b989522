"""The labels that pages give to the coded values in reports."""

from flask_babel import gettext as _
from flask_babel import lazy_gettext

from ...note_kinds import NOTE_KINDS

_WORDS = {
    "added": lazy_gettext("Added"),
    "removed": lazy_gettext("Removed"),
    "changed": lazy_gettext("Changed"),
    "moved": lazy_gettext("Moved"),
    "split": lazy_gettext("Split"),
    "merged": lazy_gettext("Merged"),
    "reused": lazy_gettext("Number reused"),
    "kept": lazy_gettext("Retained"),
    "absorbed": lazy_gettext("Merged into a broader class"),
    "dropped": lazy_gettext("Dropped"),
    "verify-segmentation": lazy_gettext("Number was shortened"),
    "built-number": lazy_gettext("Built outside Table 1"),
    "unconvertible": lazy_gettext("No retained class above it"),
    "reference-to-nowhere": lazy_gettext("Reference to a missing class"),
    "reference-to-withdrawn": lazy_gettext("Reference to a withdrawn class"),
    "frame-keeps-more": lazy_gettext("The view keeps more digits than the segmentation mark"),
    "frame-keeps-less": lazy_gettext("The view keeps fewer digits than the segmentation mark"),
    "segmentation-of-another-number": lazy_gettext("The segmentation belongs to another number"),
    "caption": lazy_gettext("Caption"),
    "index-term": lazy_gettext("Index term"),
    "hidden-label": lazy_gettext("Hidden label"),
    "mapping": lazy_gettext("Mapping"),
    "segmentation": lazy_gettext("Segmentation"),
    "status": lazy_gettext("State"),
    "broader": lazy_gettext("Broader"),
    "related": lazy_gettext("Related"),
    "replaced-by": lazy_gettext("Replaced by"),
}
_NOTES = {f"{kind.lower()}note": name for kind, name in NOTE_KINDS.items()}


def label_for(value: str) -> str:
    """Return the label of a coded value, or the value spelt out if it has no label."""
    if kind := _NOTES.get(value.replace("-", "")):
        return str(_("%(kind)s note", kind=kind))
    return str(_WORDS.get(value) or value.replace("-", " ").capitalize())
