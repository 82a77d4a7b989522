"""A MARC record as every serialisation gives it: light, and with its text ready to store."""

from collections.abc import Container, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from kos.formats.marc.charsets import mend
from kos.formats.source import Source, clean
from kos.limits import Limit
from kos.progress import Report

RECORD_SIZE = Limit("KOS_MARC_RECORD_MB", 16, "MB")

#: A code and its text.
Subfield = tuple[str, str]

_BLANKS = str.maketrans("#\\_", "   ")
_CODES = frozenset("0123456789abcdefghijklmnopqrstuvwxyz")


class Field(NamedTuple):
    tag: str
    #: Two characters. A blank is a space, however the file wrote it.
    indicators: str
    subfields: list[Subfield]

    def first(self, code: str) -> str:
        for found, text in self.subfields:
            if found == code and text:
                return text
        return ""

    def all(self, codes: str) -> list[str]:
        return [text for code, text in self.subfields if text and code in codes]

    def local(self, name: str) -> list[str]:
        """The values of `$9 name=value`, in which exports put what MARC has no place for."""
        start = f"{name}="
        return [
            text[len(start) :]
            for code, text in self.subfields
            if code == "9" and text.startswith(start)
        ]


@dataclass(slots=True)
class Record:
    #: Where the file has it, such as "record 3".
    position: str
    leader: str = ""
    controls: dict[str, str] = field(default_factory=dict)
    fields: list[Field] = field(default_factory=list)

    @property
    def id(self) -> str:
        return clean(self.controls.get("001", ""))

    @property
    def place(self) -> str:
        return f"{self.position} (001 {self.id})" if self.id else self.position

    @property
    def deleted(self) -> bool:
        return self.leader[5:6] == "d"

    def first(self, tag: str, code: str) -> str:
        for found in self.fields:
            if found.tag == tag and (text := found.first(code)):
                return text
        return ""


class BrokenRecordError(Exception):
    """One record cannot be read. The message says why."""


class MarcReadOptions:
    """One pass over one file: which tags are wanted, and where warnings are reported."""

    def __init__(self, source: Source, report: Report, tags: Container[str] | None) -> None:
        self.source, self._report, self.tags = source, report, tags
        self.first_broken: tuple[str, str] | None = None
        self._warnings: dict[str, None] = {}

    def note(self, message: str) -> None:
        """Count `message` once for the record in hand, when its 001 is known."""
        self._warnings[message] = None

    def finish(self, record: Record) -> Record:
        if self._warnings:
            for message in self._warnings:
                self._report.warn(message, f"{self.source.name}, {record.place}")
            self._warnings.clear()
        return record

    def skip(self, place: str, cause: str) -> None:
        self._warnings.clear()
        self.first_broken = self.first_broken or (cause, place)
        self._report.warn("A broken record was skipped", f"{self.source.name}, {place}: {cause}")

    def check_size(self, length: int, place: str) -> None:
        RECORD_SIZE.check(length / 1e6, f"{self.source.name}, {place}")

    def wants(self, tag: str) -> bool:
        return self.tags is None or tag in self.tags

    def field(self, tag: str, indicators: str, subfields: Iterable[Subfield]) -> Field:
        if len(indicators) != 2 or not indicators.isdigit():
            indicators = indicators.translate(_BLANKS).ljust(2)[:2]
        return Field(
            tag,
            indicators,
            [
                (code, text.strip())
                if text.isascii() and text.isprintable() and "  " not in text and code in _CODES
                else (self._code(code), clean(mend(text, self.note)))
                for code, text in subfields
            ],
        )

    def _code(self, code: str) -> str:
        if code in _CODES:
            return code
        self.note("A subfield code is not a small letter or a digit")
        return code.lower()[:1] or "a"
