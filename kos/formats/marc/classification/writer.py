"""Classes as MARCXML in the coded dialect. What MARC has no place for goes in `$9 name=value`."""

import datetime
from collections.abc import Iterable, Iterator
from typing import IO

import pymarc

from kos.formats.marc.classification.notes import KIND_OF_CODE, read_notes
from kos.formats.marc.classification.references import split_around
from kos.formats.marc.field_text import split_pieces
from kos.formats.marc.headings import RELATIVE_INDEX, VOCABULARIES, read_mappings
from kos.formats.marc.languages import language_code, language_tag
from kos.formats.marc.record import Field, Subfield
from kos.formats.scheme_records import BuildStep, ClassRecord, Mapping, Note, NoteKind
from kos.notation import ddc

_LEADER = "00000nw  a2200000n  4500"
_CODE_OF_KIND = {kind: code for code, kind in reversed(KIND_OF_CODE.items())}
_INDICATOR_OF_VOCABULARY = {name: indicator for indicator, name in VOCABULARIES.items()}
#: The tag and indicators for each kind of note. Every other kind is a 680.
_FIELD_OF_KIND = {
    NoteKind.STANDARD_SUBDIVISIONS: ("683", "0 "),
    NoteKind.EXAMPLE: ("681", "  "),
    NoteKind.APPLICATION: ("683", "0 "),
    NoteKind.PREFERENCE: ("683", "0 "),
    NoteKind.ADD_INSTRUCTION: ("761", " 0"),
    NoteKind.SEGMENTATION: ("674", "  "),
    NoteKind.OPTION: ("683", "2 "),
    NoteKind.DO_NOT_USE: ("253", "1 "),
    NoteKind.HISTORY: ("685", "88"),
    NoteKind.RELOCATION: ("685", "20"),
    NoteKind.DISCONTINUATION: ("685", "22"),
    NoteKind.CLASS_ELSEWHERE: ("253", "2 "),
    NoteKind.SEE: ("253", "0 "),
    NoteKind.SEE_ALSO: ("353", "  "),
    NoteKind.SEE_MANUAL: ("684", "2 "),
    NoteKind.MANUAL: ("684", "1 "),
}


def write_scheme(classes: Iterable[ClassRecord], out: IO[bytes], *, system: str, lang: str) -> None:
    """Write one record for each class and language.

    The record in `lang` comes first, and also holds the text that has no language.
    """
    classes = list(classes)
    numbers = {key: c.notation for c in classes for key in (c.uri, c.local_id) if key}
    writer = pymarc.XMLWriter(out)
    for found in classes:
        used = {*found.captions, *(text.lang for text in found.index_terms)}
        used.update(note.lang for note in found.notes)
        languages = sorted({tag or lang for tag in used} or {lang}, key=lambda t: (t != lang, t))
        for language in languages:
            tags = (language, "") if language == lang else (language,)
            fields = [
                *_make_identity_fields(found, numbers, system, tags),
                *_make_text_fields(found, system, tags),
            ]
            if language == languages[0]:
                fields += _make_shared_fields(found, system, language)
            writer.write(_make_record(_make_008(found, system), fields))
            out.write(b"\n")
    writer.close(close_fh=False)


def _make_record(status: str, fields: list[Field]) -> pymarc.Record:
    record = pymarc.Record(leader=_LEADER)
    record.fields.append(pymarc.Field("008", data=status))
    for tag, indicators, subfields in fields:
        parts = [pymarc.Subfield(*subfield) for subfield in subfields]
        record.fields.append(pymarc.Field(tag, pymarc.Indicators(*indicators), parts))
    return record


def _make_008(found: ClassRecord, system: str) -> str:
    """Return the text of field 008, which says what kind of number the class has."""
    number = ddc.parse(found.notation) if system == "ddc" else None
    kind = "b" if number and (number.table or number.entry) else "a"
    span = "b" if number and number.end else "a"
    validity, built = "d" if found.deprecated else "a", "b" if found.built else "a"
    return f"{datetime.date.today():%y%m%d}{kind}{span}{validity}aaa{built}a"


def _make_identity_fields(
    found: ClassRecord, numbers: dict[str, str], system: str, tags: tuple[str, ...]
) -> Iterator[Field]:
    if found.uri:
        yield Field("024", "7 ", [("a", found.uri), ("2", "uri")])
    code = language_code(tags[0])
    exact = [] if language_tag(code) == tags[0] else [("9", f"lang={tags[0]}")]
    yield Field("040", "  ", [("b", code), *exact])
    yield Field("084", "8 ", [("a", system)])

    subfields = _split_number(found.notation, system)
    for parent in found.parents or ():
        subfields += _split_number(numbers.get(parent, parent), system, "ef")
    read_back = [piece.text for piece in split_pieces(subfields, "ae", system)]
    if caption := next(filter(None, map(found.captions.get, tags)), None):
        subfields.append(("j", caption))
    if found.parents == [] or read_back != [found.notation, *(found.parents or ())]:
        subfields.append(("9", f"number={found.notation}"))
        if found.parents is not None:
            subfields += [("9", f"parent={parent}") for parent in found.parents or [""]]
    if found.local_id:
        subfields.append(("9", f"id={found.local_id}"))
    yield Field("153", "  ", subfields)


def _make_text_fields(found: ClassRecord, system: str, tags: tuple[str, ...]) -> Iterator[Field]:
    for note in found.notes:
        if note.lang in tags:
            yield _make_note_field(note, system)
    for term in found.index_terms:
        if term.lang in tags and system == "ddc":
            yield Field("750", " 7", [*_split_levels(term.value, "x"), ("2", RELATIVE_INDEX)])
        elif term.lang in tags:
            yield Field("753", "  ", _split_levels(term.value, "b"))


def _make_shared_fields(found: ClassRecord, system: str, lang: str) -> Iterator[Field]:
    """Yield the fields that hold for all languages, and so go in the first record only."""
    if found.segmented:
        yield Field("673", "0 ", [("a", found.segmented)])
    yield from (_make_mapping_field(mapping, lang) for mapping in found.mappings)
    yield from (_make_step_field(step, system) for step in found.steps)


def _split_number(notation: str, system: str, codes: str = "ac") -> list[Subfield]:
    """Return a number's subfields. `codes` are those of the number and of its span's end."""
    number = ddc.parse(notation) if system == "ddc" else None
    if number is None or str(number) != notation:
        return [(codes[0], notation)] if notation else []
    ends = [end if number.table else ddc.insert_point(end) for end in (number.start, number.end)]
    subfields = [("z", number.table), *zip(codes, ends, strict=True)]
    if number.entry:
        add_table, _, entry = number.entry[1:].rpartition(":")
        subfields += [("y", add_table or "1"), *zip(codes, entry.split("-"), strict=False)]
    return [(code, text) for code, text in subfields if text]


def _make_note_field(note: Note, system: str) -> Field:
    """Return a note's field, with topics and target marked in the sentence if possible.

    If that would not read back as the same note, they go in $9 instead.
    """
    force = {True: "1 ", False: "0 ", None: "  "}[note.inherited]
    tag, indicators = _FIELD_OF_KIND.get(note.kind, ("680", force))
    code = _CODE_OF_KIND.get(note.kind)
    kind = ("9", f"ess={code}" if code else f"kind={note.kind}")
    marked = Field(tag, indicators, [*_mark_up_note(note, system), kind])
    # The paragraphs of the Manual would run together into one entry.
    if note.kind is not NoteKind.MANUAL and list(read_notes(marked, system, note.lang)) == [note]:
        return marked
    facts = ["verbatim=1", *(f"topic={topic}" for topic in note.topics)]
    if note.target is not None:
        facts.append(f"target={note.target}")
    if note.inherited is not None:
        facts.append(f"inherited={note.inherited:d}")
    return Field(tag, indicators, [("i", note.text), kind, *(("9", fact) for fact in facts)])


def _mark_up_note(note: Note, system: str) -> list[Subfield]:
    parts = split_around(note.target, note.text) if note.target else [note.text]
    number = _split_number(note.target or "", system)
    subfields: list[Subfield] = []
    topics = list(note.topics)
    for index, rest in enumerate(parts):
        subfields += number if index else []
        while topics and topics[0] and topics[0] in rest:
            before, topic, rest = rest.partition(topics.pop(0))
            subfields += [("i", before), ("t", topic)]
        subfields.append(("i", rest))
    return [(code, text.strip()) for code, text in subfields if text.strip()]


def _split_levels(heading: str, lower: str) -> list[Subfield]:
    first, *others = levels = heading.split("--")
    if any(not level or level != level.strip() for level in levels):
        return [("a", heading)]
    return [("a", first), *((lower, level) for level in others)]


def _make_mapping_field(mapping: Mapping, lang: str) -> Field:
    subfields = _split_levels(mapping.label.value, "x") if mapping.label else []
    if mapping.uri:
        subfields.append(("0", mapping.uri))
    indicator = _INDICATOR_OF_VOCABULARY.get(mapping.vocabulary or "")
    if mapping.vocabulary and not indicator:
        indicator = "7"
        subfields.append(("2", mapping.vocabulary))
    if mapping.relation != "closeMatch":
        subfields.append(("4", f"http://www.w3.org/2004/02/skos/core#{mapping.relation}"))
    field = Field("750", f" {indicator or 4}", subfields)
    if mapping.label and list(read_mappings(field, lang)) != [mapping]:
        field.subfields.append(("9", f"lang={mapping.label.lang}"))
    return field


def _make_step_field(step: BuildStep, system: str) -> Field:
    added = [("z", step.table), ("r", step.root), ("s", step.added)]
    subfields = [
        *_split_number(step.base, system, "bc"),
        *added,
        *_split_number(step.result, system, "uc"),
    ]
    return Field("765", "0 ", [(code, text) for code, text in subfields if text])
