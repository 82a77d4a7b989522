"""Entries of the Manual (684), which concern every class that their heading names."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from kos.formats.marc.field_text import pieces, sentence
from kos.formats.marc.notes import wording
from kos.formats.marc.record import Field
from kos.formats.scheme_records import Note, NoteKind


@dataclass
class _Entry:
    heading: str = ""
    title: str = ""
    numbers: list[str] = field(default_factory=list)
    paragraphs: list[str] = field(default_factory=list)


def is_manual(found: Field) -> bool:
    """Whether it is an entry's heading or text. A pointer to an entry is an ordinary note."""
    if found.tag != "684":
        return "nml" in found.local("ess")
    pointer = found.indicators[0] == "2" or "nsm" in found.local("ess")
    return not pointer and not found.local("verbatim")


def read_manual(
    fields: list[Field], system: str | None, lang: str
) -> Iterator[tuple[Note, list[str]]]:
    """Each entry as one note, with the numbers in its heading."""
    entries: list[_Entry] = []
    for found in fields:
        if found.tag == "153" or (found.tag, found.indicators[0]) == ("684", "0"):
            parts = [p for p in pieces(found.subfields, "aex", system) if p.code in "aix"]
            numbers = [part.text for part in parts if part.is_number]
            if entries and not entries[-1].paragraphs and found.tag != fields[0].tag:
                entries.pop()
            entries.append(_Entry(sentence(parts).text, " ".join(found.all("j")), numbers))
        elif text := wording(found, system).text:
            entries = entries or [_Entry()]
            entries[-1].paragraphs.append(text)
    for entry in entries:
        if entry.paragraphs:
            heading = " ".join(filter(None, (entry.heading, entry.title)))
            text = ": ".join(filter(None, (heading, " ".join(entry.paragraphs))))
            yield Note(NoteKind.MANUAL, text, lang), entry.numbers
        elif entry.heading:
            title = f" ({entry.title})" if entry.title else ""
            yield Note(NoteKind.SEE_MANUAL, f"See Manual at {entry.heading}{title}", lang), []
