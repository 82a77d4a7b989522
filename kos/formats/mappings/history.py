"""The mappings that history notes imply: MARC 685, and notes of the same kinds in any scheme."""

import re
from collections.abc import Iterator
from typing import Protocol

from kos.formats import marc
from kos.formats.mapping_records import ClassName, MappingOptions, MappingRecord
from kos.formats.scheme_records import NoteKind, ReadOptions
from kos.formats.source import Source
from kos.progress import Report

#: A note at the class where a topic arrived names the old number after one of these words.
_FORMER_NUMBER = re.compile(
    r"\b(?:formerly|expanded from|früher|tidligere|tidigare|anciennement)"
    r"(?: (?:located|classed|also|auch|også|in|at|bei|i|à))* ([^\s\[\],;]*[0-9][^\s\[\],;]*)",
    re.IGNORECASE,
)


class HistoryNote(Protocol):
    """The parts that a note has both in a file and in the store."""

    @property
    def kind(self) -> NoteKind:
        """The kind of note."""

    @property
    def text(self) -> str:
        """The whole note as printed."""

    @property
    def target(self) -> str | None:
        """The number that it sends the reader to."""


def recognises(source: Source) -> bool:
    """Return whether the file is MARC in any serialisation."""
    return marc.recognises(source)


def read_mappings(
    source: Source, options: MappingOptions, report: Report
) -> Iterator[MappingRecord]:
    """Yield the relocations, discontinuations and expansions in classification records."""
    # What the scheme's reader would warn of concerns other fields.
    file = marc.read_scheme(source, ReadOptions(options.base_iri), Report())
    for record in file.classes:
        for note in record.notes:
            yield from read_note(ClassName(record.notation), note, record.origin)


def read_note(owner: ClassName, note: HistoryNote, origin: str) -> Iterator[MappingRecord]:
    """Yield the moves that a note of the class `owner` tells of, from it or to it."""
    if note.kind in (NoteKind.RELOCATION, NoteKind.DISCONTINUATION) and note.target:
        yield MappingRecord(owner, ClassName(note.target), origin, is_partial=True)
    elif note.kind is NoteKind.HISTORY:
        for number in _FORMER_NUMBER.findall(note.text):
            yield MappingRecord(ClassName(number.rstrip(".")), owner, origin, is_partial=True)
