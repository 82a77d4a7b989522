"""Reclassifying a file of MARC records, for a library system to import again."""

import gzip
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import IO, NamedTuple, cast

from kos import formats
from kos.classmarks.assigned import read_typed
from kos.classmarks.reader import choose_reader, find_readers
from kos.errors import KosError
from kos.formats import marc
from kos.formats.document_records import Role, TypedClassmark
from kos.formats.marc.bibliographic import classmarks
from kos.formats.marc.record import Field, Subfield
from kos.formats.marc.rewrite import rewrite_fields
from kos.formats.source import Source
from kos.progress import Report
from kos.reports.reclassify import Item, Reclassified, Reclassifier
from kos.schemes.scheme import Scheme
from kos.store.atomic import replacing

#: The review for a classmark that has a certain new number, but could not be changed in its record.
UNWRITTEN = "unwritten"

_FIELD_READERS = classmarks.MARC21 | classmarks.UNIMARC
_WITH_SOURCE_CODE = ("084", "686")
#: The subfield that names the edition, by the tag of its field.
_EDITION_CODES = {"080": "2", "082": "2", "083": "2", "092": "2", "675": "v", "676": "v"}
#: What may stand between the characters of a number as it is typed, such as the slash in 813/.54.
_BETWEEN = "/'′’ʹ`´ "


@dataclass(frozen=True)
class ReclassifiedRecords:
    """The result of reclassifying a file. `changed` and `review` count records."""

    records: int
    changed: int
    review: int
    #: The classmarks that were changed or need review, in the file's order.
    items: list[Item]


class _Record(NamedTuple):
    id: str
    title: str
    marks: list[TypedClassmark]
    #: Whether it has a field 085, which tells how its Dewey number was built.
    has_parts: bool


def reclassify_records(
    reclassifier: Reclassifier,
    source: Source,
    output: Path,
    code: str | None,
    edition: str | None,
    report: Report,
) -> ReclassifiedRecords:
    """Write a copy of a MARC file in which each classmark with one certain successor has that.

    `code` is a further source code by which the records' $2 names the old scheme. `edition` is
    what a changed field is to call the new edition.
    """
    if edition is not None and not (edition.strip() and edition.isprintable()):
        raise KosError("Give the edition as it is to stand in the records, such as 23")
    if source.head and not marc.recognises(source):
        raise source.error("it is not MARC. Load a table as a catalogue, and give --catalogue")
    if output.exists() and (not output.is_file() or output.samefile(source.path)):
        raise KosError(f"{output}: the output must be a file, and another than the input")
    if not output.parent.is_dir():
        raise KosError(f"{output}: there is no folder {output.parent}")
    records = list(_read_records(source, report))
    chosen = _choose_marks(reclassifier, records, code, report)
    outcomes = reclassifier.reclassify((mark.text for mark in chosen), in_cell=False)
    outcomes |= _find_ranges(reclassifier.new, outcomes.values(), report)
    retyped = {
        (mark.field, mark.scheme, mark.text): _retype(mark.text, outcome.normal, outcome.to[0])
        for mark in chosen
        if (outcome := outcomes[mark.text]).is_changed
    }
    with replacing(output.resolve()) as partial:
        report.stage(f"Writing {output}")
        editor = _ClassFieldEditor(retyped, outcomes, reclassifier, edition)
        _write(source, partial, editor, report)
        # Only what a reader finds in the copy counts as changed.
        written = Source(partial, str(output), source.stated_encoding)
        copies = list(_read_records(written, Report())) if retyped else records
        if [record.id for record in copies] != [record.id for record in records]:
            raise source.error("its records are too damaged to be copied with changes")
    items, changed, review = [], 0, 0
    for record, copy in zip(records, copies, strict=True):
        found, texts = [], {(mark.field, mark.text) for mark in copy.marks}
        for mark in filter(chosen.__contains__, record.marks):
            outcome, text = outcomes[mark.text], retyped.get((mark.field, mark.scheme, mark.text))
            if text and (mark.field, mark.text) in texts and (mark.field, text) not in texts:
                outcome = outcome._replace(review=UNWRITTEN)
            if outcome.review or text:
                found.append(Item(record.id, record.title, mark.item, outcome))
        items += found
        if record.marks != copy.marks:
            changed += 1
            _warn_of_leftovers(record, copy, edition, report)
        review += any(item.outcome.review for item in found)
    return ReclassifiedRecords(len(records), changed, review, items)


def _read_records(source: Source, report: Report) -> Iterator[_Record]:
    for document in report.track(formats.read_documents(source, report), f"Reading {source.name}"):
        marks = [mark for mark in document.classmarks if mark.role is not Role.PART]
        yield _Record(document.id, document.title, marks, len(marks) < len(document.classmarks))


def _find_ranges(
    new: Scheme, outcomes: Iterable[Reclassified], report: Report
) -> dict[str, Reclassified]:
    """Return for review the outcomes whose new class is a range, which no book can stand at."""
    found = {}
    # In other notations a range is a valid classmark, or a hyphen makes none.
    if new.system.name in ("ddc", "lcc"):
        for outcome in outcomes:
            if outcome.is_changed and "-" in outcome.to[0]:
                found[outcome.classmark] = outcome._replace(review=UNWRITTEN)
                message = "A number was left as it is, since its new class is a range"
                report.warn(message, f"{outcome.classmark} in {outcome.to[0]}")
    return found


def _warn_of_leftovers(record: _Record, copy: _Record, edition: str | None, report: Report) -> None:
    """Warn of what in a changed record still describes the old number."""
    changed = [mark for mark in copy.marks if mark not in record.marks]
    if not edition and any(mark.edition and mark.field in _EDITION_CODES for mark in changed):
        message = "A changed field still names the old edition. Name the new one with --edition"
        report.warn(message, record.id)
    if record.has_parts and any(mark.scheme == "ddc" for mark in changed):
        report.warn("Field 085 still tells how the old number was built", record.id)


def _choose_marks(
    reclassifier: Reclassifier, records: list[_Record], code: str | None, report: Report
) -> dict[TypedClassmark, None]:
    """Return the classmarks of the old scheme, without flags such as "Fic" that name no class."""
    old = reclassifier.old

    @cache
    def is_old(stated: str) -> bool:
        is_named = stated == (code or "").lower()
        return is_named or choose_reader(old.state, stated) in reclassifier.readers

    chosen: dict[TypedClassmark, None] = {}
    others: Counter[str] = Counter()
    for record in records:
        for mark in record.marks:
            # A field that names no scheme may be of any, so its number must be a class.
            if not (is_old(mark.scheme) if mark.scheme else old.by_notation(mark.text[:100])):
                others[mark.scheme or "none stated"] += 1
            elif any(read_typed(reclassifier.readers[0], mark.text, False)):
                chosen[mark] = None
    if not chosen:
        found = ", ".join(name for name, _ in others.most_common(10)) or "none"
        message = f"No record has a classmark of {old.id}. Name its code in $2 with --source-code"
        report.warn(message, f"the schemes found are {found}")
    return chosen


def _retype(typed: str, old: str, new: str) -> str:
    """Return typed text with the new number for the old, and any prefix or mark around it kept."""
    places = [at for at, character in enumerate(typed) if character not in _BETWEEN]
    number = "".join(character for character in old if character not in _BETWEEN)
    start = "".join(typed[at] for at in places).find(number)
    if start < 0 or not number:
        return new
    return typed[: places[start]] + new + typed[places[start + len(number) - 1] + 1 :]


class _ClassFieldEditor:
    """Says which subfields of a class field change."""

    def __init__(
        self,
        retyped: dict[tuple[str, str, str], str],
        outcomes: dict[str, Reclassified],
        reclassifier: Reclassifier,
        edition: str | None,
    ) -> None:
        self._retyped, self._outcomes, self._reader = retyped, outcomes, reclassifier.readers[0]
        self._edition = edition
        self.tags = {tag for tag, _, _ in retyped}
        new = reclassifier.new
        reader = find_readers(new.state, new.dataset)[0]
        #: The source code of the new numbers, or "" if it is that of the old.
        self._code = "" if reader == self._reader else reader.code

    def __call__(self, tag: str, subfields: list[Subfield]) -> dict[int, str]:
        changes: dict[int, str] = {}
        marks = list(_FIELD_READERS[tag](Field(tag, "  ", subfields), lambda warning: None))
        for mark in marks:
            if new := self._retyped.get((tag, mark.scheme, mark.text)):
                changes |= _place_number(subfields, mark.text, new, changes)
        if not changes or not self._suits_field(tag, changes.values()):
            return {}
        naming = self._name_source(tag, subfields)
        # A field has one $2, which would be wrong for a number that still awaits review.
        outcomes = (self._outcomes[mark.text] for mark in marks if mark.text in self._outcomes)
        if naming and any(outcome.review for outcome in outcomes):
            return {}
        return changes | naming

    def _suits_field(self, tag: str, numbers: Iterable[str]) -> bool:
        """Return whether the numbers are in the notation that the tag stands for, if it has one."""
        if not self._code or tag in _WITH_SOURCE_CODE:
            return True
        return all(read_typed(self._reader, number, False)[0] for number in numbers)

    def _name_source(self, tag: str, subfields: list[Subfield]) -> dict[int, str]:
        """Return the change to the subfield that names the scheme or edition of a field."""
        if tag in _WITH_SOURCE_CODE and self._code:
            wanted, name = "2", self._code
        elif tag in _EDITION_CODES and self._edition:
            wanted, name = _EDITION_CODES[tag], self._edition
        else:
            return {}
        return {at: name for at, (code, _) in enumerate(subfields) if code == wanted}


def _place_number(
    subfields: list[Subfield], old: str, new: str, taken: dict[int, str]
) -> dict[int, str]:
    """Return the change to the $a that holds a classmark, if that is all it takes."""
    free = {at: text for at, (code, text) in enumerate(subfields) if code == "a" and text}
    changes = []
    for at in free.keys() - taken.keys():
        text = free[at]
        rest = old.removeprefix(text)
        if old.startswith(text) and new.endswith(rest):
            # The rest stands in later subfields, as the auxiliaries in 080 $x do.
            changes.append((len(rest), at, new.removesuffix(rest)))
        elif text.endswith(f" {old}"):
            # The series mark of the number before has slipped into this subfield.
            changes.append((len(text) - len(old), at, text.removesuffix(old) + new))
    return {at: text for _, at, text in sorted(changes)[:1]}


def _write(source: Source, path: Path, editor: _ClassFieldEditor, report: Report) -> None:
    packing = b""
    if source.path.is_file():
        with source.path.open("rb") as original:
            packing = original.read(2)
    if packing == b"PK":
        report.warn("The records were in a zip archive, and were written unpacked")
    with path.open("wb") as file:
        is_gzip = packing == b"\x1f\x8b"
        with gzip.GzipFile("", "wb", 6, file, 0) if is_gzip else nullcontext(file) as out:
            rewrite_fields(source, cast(IO[bytes], out), editor.tags, editor)
