"""A MARC record as every serialisation gives it: light, and with its text ready to store."""

from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import IO, NamedTuple

from kos.formats.marc.serialisations.charsets import repair_text
from kos.formats.marked_text import ASCII_SIGNS
from kos.formats.source import Source, clean
from kos.limits import Limit
from kos.progress import Report

RECORD_SIZE = Limit("KOS_MARC_RECORD_MB", 16, "MB")

#: A subfield's code and its text.
Subfield = tuple[str, str]

_BLANKS = str.maketrans("#\\_", "   ")
_CODES = frozenset("0123456789abcdefghijklmnopqrstuvwxyz")


class Field(NamedTuple):
    """A data field of a MARC record."""

    tag: str
    #: Two characters. A blank is a space, however the file wrote it.
    indicators: str
    subfields: list[Subfield]

    def first(self, code: str) -> str:
        """Return the text of the first subfield with this code that has any, or ""."""
        for found, text in self.subfields:
            if found == code and text:
                return text
        return ""

    def all(self, codes: str) -> list[str]:
        """Return the texts of the subfields with any of these codes, leaving out empty ones."""
        return [text for code, text in self.subfields if text and code in codes]

    def local(self, name: str) -> list[str]:
        """Return the values of `$9 name=value`, where exports put what MARC has no place for."""
        start = f"{name}="
        return [
            text[len(start) :]
            for code, text in self.subfields
            if code == "9" and text.startswith(start)
        ]


@dataclass(slots=True)
class Record:
    """A MARC record, with its control fields by tag and its data fields in order."""

    #: The record's place in the file, such as "record 3".
    position: str
    leader: str = ""
    controls: dict[str, str] = field(default_factory=dict)
    fields: list[Field] = field(default_factory=list)
    #: The identifier in the OAI-PMH header before the record, or "".
    oai_identifier: str = ""

    @property
    def id(self) -> str:
        """The control number in field 001, or ""."""
        return clean(self.controls.get("001", ""))

    @property
    def place(self) -> str:
        """The record's position and control number, for messages."""
        return f"{self.position} (001 {self.id})" if self.id else self.position

    @property
    def deleted(self) -> bool:
        """Whether the leader marks the record as deleted."""
        return self.leader[5:6] == "d"

    def mark_deleted(self) -> None:
        """Set the record's status in the leader to "deleted"."""
        self.leader = f"{self.leader[:5]:5}d{self.leader[6:]}"

    def first(self, tag: str, code: str) -> str:
        """Return the first text with this tag and subfield code, or ""."""
        for found in self.fields:
            if found.tag == tag and (text := found.first(code)):
                return text
        return ""


class BrokenRecordError(Exception):
    """One record cannot be read. The message says why."""


class MarcReadOptions:
    """What one pass over a file needs: the wanted tags, and where to report warnings."""

    def __init__(self, source: Source, report: Report, tags: Container[str] | None) -> None:
        self.source, self._report, self.tags = source, report, tags
        self.first_broken: tuple[str, str] | None = None
        self._warnings: dict[str, None] = {}

    def warn(self, message: str) -> None:
        """Save a warning about the record in hand, to be reported once its 001 is known."""
        self._warnings[message] = None

    def finish(self, record: Record) -> Record:
        """Report the saved warnings, each once, and return the record."""
        if self._warnings:
            for message in self._warnings:
                self._report.warn(message, f"{self.source.name}, {record.place}")
            self._warnings.clear()
        return record

    def skip(self, place: str, cause: str) -> None:
        """Report that a broken record is left out, and forget its other warnings."""
        self._warnings.clear()
        self.first_broken = self.first_broken or (cause, place)
        self._report.skip("A broken record was skipped", f"{self.source.name}, {place}: {cause}")

    def check_size(self, length: int, place: str) -> None:
        """Raise `LimitError` if a record of this length is over the size limit."""
        RECORD_SIZE.check(length / 1e6, f"{self.source.name}, {place}")

    def read_lines(self, stream: IO[str]) -> Iterator[str]:
        """Yield the lines of a file, cutting off any that is too long to be part of a record."""
        return iter(partial(stream.readline, RECORD_SIZE.value * 1_000_000 + 2), "")

    def wants(self, tag: str) -> bool:
        """Return whether a field with this tag is to be read, and count it if it is not."""
        if self.tags is None or tag in self.tags:
            return True
        self.count_unused([tag])
        return False

    def count_unused(self, tags: Iterable[str]) -> None:
        """Count fields with these tags as passed over."""
        self._report.unused_fields.update(tags)

    def make_field(self, tag: str, indicators: str, subfields: Iterable[Subfield]) -> Field:
        """Return a field with its indicators, subfield codes and text repaired."""
        if len(indicators) != 2 or not indicators.isdigit():
            indicators = indicators.translate(_BLANKS).ljust(2)[:2]
        repaired = []
        for code, text in subfields:
            is_plain = text.isascii() and text.isprintable() and not ASCII_SIGNS.search(text)
            repaired.append((code, clean(text if is_plain else repair_text(text, self.warn))))
        # A library may give the subfields of a local field any codes.
        if not tag.startswith("9") and not _CODES.issuperset(code for code, _ in repaired):
            repaired = self._repair_codes(tag, repaired)
        return Field(tag, indicators, repaired)

    def _repair_codes(self, tag: str, subfields: list[Subfield]) -> list[Subfield]:
        """Leave out the subfields whose capital codes are local, and correct the other codes.

        A capital is a slip only in a field that lacks both its small letter and a small $a.
        """
        codes = {code for code, _ in subfields}
        repaired = []
        for code, text in subfields:
            if code in _CODES:
                repaired.append((code, text))
            elif code.isupper() and not codes.isdisjoint(("a", code.lower())):
                self.warn(f"The local subfield {tag} ${code[0]} was left out")
            else:
                self.warn("A subfield code is not a small letter or a digit")
                repaired.append((code.lower()[:1] or "a", text))
        return repaired
