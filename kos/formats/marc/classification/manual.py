"""Entries of the Manual (684), which concern every class that their heading names."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from kos.formats.marc.classification.notes import read_sentence
from kos.formats.marc.field_text import join_sentence, split_pieces
from kos.formats.marc.record import Field
from kos.formats.scheme_records import Note, NoteKind


@dataclass
class _ManualEntry:
    """An entry of the Manual while its fields are being collected."""

    heading: str = ""
    title: str = ""
    numbers: list[str] = field(default_factory=list)
    paragraphs: list[str] = field(default_factory=list)


def is_manual(found: Field) -> bool:
    """Return whether a field is an entry's heading or text. A pointer to one is a plain note."""
    if found.tag != "684":
        return "nml" in found.local("ess")
    pointer = found.indicators[0] == "2" or "nsm" in found.local("ess")
    return not pointer and not found.local("verbatim")


def read_manual(
    fields: list[Field], system: str | None, lang: str
) -> Iterator[tuple[Note, list[str]]]:
    """Yield each entry as one note, with the numbers in its heading."""
    entries: list[_ManualEntry] = []
    for found in fields:
        if found.tag == "153" or (found.tag, found.indicators[0]) == ("684", "0"):
            parts = [p for p in split_pieces(found.subfields, "aex", system) if p.code in "aix"]
            numbers = [part.text for part in parts if part.is_number]
            if entries and not entries[-1].paragraphs and found.tag != fields[0].tag:
                entries.pop()
            entries.append(
                _ManualEntry(join_sentence(parts).text, " ".join(found.all("j")), numbers)
            )
        elif text := read_sentence(found, system).text:
            entries = entries or [_ManualEntry()]
            entries[-1].paragraphs.append(text)
    for entry in entries:
        if entry.paragraphs:
            heading = " ".join(filter(None, (entry.heading, entry.title)))
            text = ": ".join(filter(None, (heading, " ".join(entry.paragraphs))))
            yield Note(NoteKind.MANUAL, text, lang), entry.numbers
        elif entry.heading:
            title = f" ({entry.title})" if entry.title else ""
            yield Note(NoteKind.SEE_MANUAL, f"See Manual at {entry.heading}{title}", lang), []
