"""The label that pages give to each kind of note."""

from flask_babel import lazy_gettext as _l

from kos.formats.scheme_records import NoteKind

NOTE_KINDS = {
    NoteKind.DEFINITION: _l("Definition"),
    NoteKind.SCOPE: _l("Scope"),
    NoteKind.NUMBER_BUILT: _l("Number built"),
    NoteKind.FORMER_HEADING: _l("Former heading"),
    NoteKind.VARIANT_NAME: _l("Variant name"),
    NoteKind.STANDARD_SUBDIVISIONS: _l("Standard subdivisions"),
    NoteKind.INCLUDING: _l("Including"),
    NoteKind.CLASS_HERE: _l("Class here"),
    NoteKind.GENERAL: _l("General"),
    NoteKind.EXAMPLE: _l("Example"),
    NoteKind.APPLICATION: _l("Application"),
    NoteKind.PREFERENCE: _l("Preference"),
    NoteKind.ADD_INSTRUCTION: _l("Add instruction"),
    NoteKind.SEGMENTATION: _l("Segmentation"),
    NoteKind.OPTION: _l("Option"),
    NoteKind.DO_NOT_USE: _l("Do not use"),
    NoteKind.HISTORY: _l("History"),
    NoteKind.RELOCATION: _l("Relocation"),
    NoteKind.DISCONTINUATION: _l("Discontinuation"),
    NoteKind.CLASS_ELSEWHERE: _l("Class elsewhere"),
    NoteKind.SEE: _l("See"),
    NoteKind.SEE_ALSO: _l("See also"),
    NoteKind.SEE_MANUAL: _l("See Manual"),
    NoteKind.MANUAL: _l("Manual"),
}
