"""MARC 21 classification records as classes."""

import re
from collections.abc import Iterator

from kos.formats.marc import headings
from kos.formats.marc.build_steps import read_steps
from kos.formats.marc.classification.manual import is_manual, read_manual
from kos.formats.marc.classification.notes import KIND_OF_TAG, read_notes
from kos.formats.marc.classification.tracings import read_tracing
from kos.formats.marc.field_text import capitalise, join_sentence, split_pieces
from kos.formats.marc.languages import language_tag
from kos.formats.marc.reader import read_records
from kos.formats.marc.record import Field, Record
from kos.formats.marc.unused_subfields import UnusedSubfields
from kos.formats.scheme_records import ClassRecord, Note, NoteKind, ReadOptions, SchemeFile, Text
from kos.formats.source import Source
from kos.notation import NAMES, ddc
from kos.progress import Report

_TRACINGS = ("453", "553")
_STANDARD_008 = re.compile(r".{6}[abc|][abcn|][a-en|][abn|][ab|][ac|][abn|][ab|]")
_OUTSIDE_THE_TREE = {"si1", "si2", "i2"}


def read_scheme(source: Source, options: ReadOptions, report: Report) -> SchemeFile:
    """Read the classification records of a MARC file. Raises `InputError` if it has none."""
    reader = _SchemeReader(source, options, report)
    for record in report.track(read_records(source, report), f"Reading {source.name}"):
        reader.read(record)
    if not reader.scheme.classes and not reader.scheme.supplements:
        if reader.bibliographic:
            raise source.error(
                "it holds bibliographic records, not classification records. "
                "Load it with `kos catalogue load`"
            )
        raise source.error("none of its records has a class number (field 153)")
    reader.unused.warn(reader.scheme.classes + reader.scheme.supplements, report)
    return reader.scheme


class _SchemeReader:
    """Collects the classes of one file in `scheme`, record by record."""

    def __init__(self, source: Source, options: ReadOptions, report: Report) -> None:
        self.scheme = SchemeFile()
        self.bibliographic = False
        self.unused = UnusedSubfields()
        self._warnings = 0
        self._source, self._options, self._report = source, options, report
        #: The code in the latest 084, which fragments do not repeat.
        self._stated_system = ""
        self._system = options.system
        self._lang = options.lang or "en"
        self._origin = ""

    def _warn(self, message: str) -> None:
        self._warnings += 1
        self._report.warn(message, self._origin)

    def read(self, record: Record) -> None:
        """Add the classes or Manual entries of one record."""
        self._origin = f"{self._source.name}, {record.place}"
        tags = {field.tag for field in record.fields}
        fragment = bool(self._stated_system) and tags <= {"153", *_TRACINGS}
        if not fragment:
            unstated = "" if record.first("040", "b") == "und" else "en"
            self._lang = _read_language(record) or self._options.lang or unstated
        manual = record.controls.get("008", "")[6:7] == "m"
        if "153" not in tags and not manual:
            self.bibliographic |= not tags.isdisjoint(("245", "200"))
            self._warn("A record without a class number (field 153) was left out")
            return
        self._read_edition(record)
        if manual and any(map(is_manual, record.fields)):
            self._read_manual([f for f in record.fields if "153" <= f.tag < "700"], None)
            return
        for index, fields in enumerate(_split_by_heading(record.fields)):
            if index:
                self._warn("A second 153 in one record was read as a record of its own")
            found = self._read_class(fields, fragment=fragment or index > 0)
            if found and not index:
                self._read_status(record, found)

    def _read_edition(self, record: Record) -> None:
        if code := record.first("084", "a").lower():
            if self._stated_system not in ("", code):
                self._warn("The records are of more than one scheme (field 084)")
            self._stated_system, self._system = code, self._options.system or code
            if code in NAMES:
                self.scheme.system = self.scheme.system or code
        if title := record.first("084", "b"):
            self.scheme.titles.setdefault(self._lang, title)
        self.scheme.edition = self.scheme.edition or _read_dewey_edition(record)

    def _read_status(self, record: Record, found: ClassRecord) -> None:
        fixed = record.controls.get("008", "")
        if fixed and not _STANDARD_008.fullmatch(fixed.rstrip()):
            self._warn("Field 008 has a code that the standard lacks")
        kind, validity, synthesized, display = (fixed[at : at + 1] for at in (6, 8, 12, 13))
        found.built = synthesized == "b" or (bool(found.steps) and synthesized != "a")
        found.optional = fixed[9:10] == "b"
        found.deprecated |= validity in ("d", "e") or display == "h" or record.deleted
        # A line of a summary, or a deleted record, must not displace the class's own record.
        found.fragment |= kind in ("e", "i", "j") or record.deleted
        if record.deleted:
            self._warn("A record marked as deleted was loaded as a deprecated class")

    def _read_class(self, fields: list[Field], *, fragment: bool) -> ClassRecord | None:
        heading = next(field for field in fields if field.tag == "153")
        if not _OUTSIDE_THE_TREE.isdisjoint(heading.local("ess")):
            self._warn("A heading that is not part of the class tree was left out")
            return None
        found = self._read_heading(heading)
        uris = (f.first("a") for f in fields if f.tag == "024" and f.first("2") == "uri")
        found.uri, found.fragment = next(uris, None) or None, fragment
        if not (found.notation or found.uri or found.local_id):
            self._warn("A record without a class number (field 153) was left out")
            return None
        self.scheme.classes.append(found)
        manual = []
        for field in fields:
            if field.tag < "100":  # These describe the record.
                continue
            warnings = self._warnings
            if field.tag == "880":
                self._read_other_script(field, found)
            elif not "153" <= field.tag < "800":
                self._warn(f"Field {field.tag} is not about the class, and was left out")
            elif is_manual(field) and field is not heading:
                manual.append(field)
            elif field is not heading:
                self._read_field(field, found)
            if self._warnings == warnings:
                self.unused.add(field, self._origin)
        self._read_manual(manual, found)
        # Exports list the steps in any order, and each one lengthens the number.
        found.steps.sort(key=lambda step: len(step.base))
        return found

    def _read_heading(self, field: Field) -> ClassRecord:
        parts = split_pieces(field.subfields, "aex", self._system)
        number = next((part.text for part in parts if part.code == "a"), "")
        number = next(iter(field.local("number")), number)
        found = ClassRecord(number, origin=self._origin)
        found.deprecated = self._system == "ddc" and ddc.SYSTEM.is_unused(field.first("a"))
        found.local_id = next(iter(field.local("id")), None)
        if stated := field.local("parent"):
            found.parents = list(filter(None, stated))
        else:
            found.parents = [p.text for p in parts if p.code == "e" and p.text != number] or None
        if caption := " ".join(field.all("j")):
            found.captions[self._lang] = caption
        if field.first("i") or field.first("x"):
            history = join_sentence(part for part in parts if part.code in "itx").text.strip("[]. ")
            if history:
                found.notes.append(Note(NoteKind.HISTORY, capitalise(history), self._lang))
        return found

    def _read_field(self, field: Field, found: ClassRecord) -> None:
        system, lang = self._system, self._lang
        if field.tag in headings.TAGS:
            self._read_term(field, found)
        elif field.tag in _TRACINGS:
            if traced := read_tracing(field, found, system, lang, self._warn):
                self.scheme.classes.append(traced)
        elif field.tag == "673":
            numbers = split_pieces(field.subfields, "a", system, as_typed=True)
            found.segmented = found.segmented or next(
                (n.text for n in numbers if n.is_number), None
            )
        elif field.tag == "765":
            if field.indicators[0] == "1":
                self._warn("The analysis (field 765) of a number that is only cited was left out")
            else:
                found.steps.extend(read_steps(field, system))
        else:
            notes = list(read_notes(field, system, lang))
            if notes and field.tag not in KIND_OF_TAG and notes[0].kind is NoteKind.GENERAL:
                self._warn("A note of unknown kind was kept as text")
            found.notes += notes
            found.deprecated |= "ndn" in field.local("ess")

    def _read_other_script(self, field: Field, found: ClassRecord) -> None:
        """Read an 880 as the field that its $6 names. A second caption becomes an index term."""
        tag = field.first("6")[:3]
        if tag == "153" and (caption := " ".join(field.all("j"))):
            if found.captions.setdefault(self._lang, caption) != caption:
                found.index_terms.append(Text(caption, self._lang))
        elif "153" < tag < "800":
            subfields = [(code, text) for code, text in field.subfields if code != "6"]
            self._read_field(Field(tag, field.indicators, subfields), found)
        else:
            self._warn("An 880 that repeats no caption, note or term was left out")

    def _read_term(self, field: Field, found: ClassRecord) -> None:
        term = headings.read_heading(field)
        if field.tag == "753" and self._system == "ddc" and "—" in term:
            self._warn("A dash in an index term was read as the start of a lower level")
            term = term.replace("—", "--")
        if not headings.is_index_term(field):
            found.mappings.extend(headings.read_mappings(field, self._lang))
        elif term:
            found.index_terms.append(Text(term, self._lang))
        if term and "isCaption" in field.local("ess"):
            found.captions.setdefault(self._lang, term)

    def _read_manual(self, fields: list[Field], owner: ClassRecord | None) -> None:
        for note, numbers in read_manual(fields, self._system, self._lang):
            if owner:
                owner.notes.append(note)
            elif not numbers:
                self._warn("A Manual entry that names no class was left out")
            self.scheme.supplements.extend(
                ClassRecord(number, notes=[note], origin=self._origin)
                for number in dict.fromkeys(numbers)
                if not owner or number != owner.notation
            )


def _read_language(record: Record) -> str:
    for field in record.fields:
        if field.tag == "040" and (exact := field.local("lang")):
            return exact[0].lower()
    return language_tag(record.first("084", "e")) or language_tag(record.first("040", "b"))


def _split_by_heading(fields: list[Field]) -> Iterator[list[Field]]:
    """Yield each 153 with the fields after it. Fields before the first 153 go with it."""
    starts = [index for index, field in enumerate(fields) if field.tag == "153"]
    for start, end in zip([0, *starts[1:]], [*starts[1:], len(fields)], strict=True):
        if starts:
            yield fields[start:end]


def _read_dewey_edition(record: Record) -> str | None:
    """Return the full edition of the DDC that field 084 names, as 082 $2 would: 23de is 23/ger."""
    is_full = any(field.tag == "084" and field.indicators[0] == "0" for field in record.fields)
    number = re.match(r"[0-9]+", record.first("084", "c"))
    if not is_full or not number or record.first("084", "a").lower() != "ddc":
        return None
    language = record.first("084", "e")
    return number[0] if language in ("", "eng") else f"{number[0]}/{language}"
