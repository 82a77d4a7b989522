"""Tracings (453, 553): a note of the number that they name, which points at their own record."""

from collections.abc import Callable

from kos.formats.marc.field_text import capitalise, split_pieces
from kos.formats.marc.record import Field
from kos.formats.prose.topics import without_stop
from kos.formats.scheme_records import ClassRecord, Note, NoteKind

_SEE_ALSO = (NoteKind.SEE_ALSO, "See also {target} for {topic}")
_DISCONTINUED = (
    NoteKind.DISCONTINUATION,
    "Use of this number for {topic} discontinued; class in {target}",
)
#: The kind and wording of the note for each code in the first position of $w.
_WORDINGS = {
    "j": (NoteKind.SEE, "For {topic}, see {target}"),
    "k": (NoteKind.CLASS_ELSEWHERE, "Class {topic} in {target}"),
    "l": _SEE_ALSO,
    "m": (NoteKind.DO_NOT_USE, "Do not use for {topic}; class in {target}"),
    "a": (NoteKind.RELOCATION, "{topic} relocated to {target}"),
    "b": (NoteKind.HISTORY, "{topic} formerly located in {target}"),
}


def read_tracing(
    field: Field, owner: ClassRecord, system: str | None, lang: str, warn: Callable[[str], None]
) -> ClassRecord | None:
    """Return a fragment of the traced class, with a note that refers to `owner`.

    `owner` is the class whose record has the field. A field that says nothing of the traced class
    gives None.
    """
    number = next((p.text for p in split_pieces(field.subfields, "a", system) if p.is_number), None)
    if number is None:
        warn("A tracing without a number was left out")
        return None
    relation, rank, display = tuple(field.first("w").ljust(3)[:3])
    caption = " ".join(field.all("j"))
    traced = ClassRecord(
        number,
        captions={lang: caption} if caption else {},
        deprecated=field.tag == "453",
        fragment=True,
        # An invalid number needs no record of its own, but a standard subdivision is no class.
        dependent=field.tag == "553" or relation == "m",
        origin=owner.origin,
    )
    if relation not in (*_WORDINGS, "i") and rank in "gh" and field.tag == "553":
        # It states the hierarchy. Beside a reference, the code only compares the two topics.
        child, parent = (owner, number) if rank == "g" else (traced, owner.notation)
        child.parents = child.parents or [parent]
        if not field.first("t"):
            return traced if rank == "h" else None
    if display == "a":
        warn("A tracing that is marked as not displayed ($w/2) gives no note")
        return None if traced.dependent and not traced.parents else traced
    if relation not in (*_WORDINGS, "i", "n"):
        warn("A tracing does not say in $w what kind of reference it is")
    traced.notes.append(_word_reference(field, number, owner, lang))
    return traced


def _word_reference(field: Field, number: str, owner: ClassRecord, lang: str) -> Note:
    target, relation = owner.notation, field.first("w")[:1]
    topic = without_stop(", ".join(field.all("t"))) or _caption_to_topic(
        owner.captions.get(lang, "")
    )
    kind, words = _WORDINGS.get(relation) or (_WORDINGS["j"] if field.tag == "453" else _SEE_ALSO)
    if relation == "a" and number.startswith(target):
        kind, words = _DISCONTINUED
    if relation == "i" and field.first("i"):
        text = f"{field.first('i')} {target}"
    elif topic:
        text = words.format(topic=topic, target=target)
    else:
        text = f"See {'also ' if kind is NoteKind.SEE_ALSO else ''}{target}"
    pointed_at = None if kind is NoteKind.HISTORY else target
    return Note(kind, capitalise(text), lang, (topic,) if topic else (), pointed_at)


def _caption_to_topic(caption: str) -> str:
    """Lower a caption's first letter, unless a second capital suggests that it is a name."""
    first_sentence = caption.partition(". ")[0]
    return caption[:1].lower() + caption[1:] if first_sentence[1:].islower() else caption
