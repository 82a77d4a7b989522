"""Explains a Dewey number as its base and parts, by the instructions and captions of a schedule."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from pymarc import Field

from kos.classmarks.building_rules import FOOTNOTE_MARKS, load_rules
from kos.errors import KosError, NotationError
from kos.formats.marc.bibliographic.dewey_fields import make_dewey_fields
from kos.formats.scheme_records import NoteKind
from kos.limits import Limit
from kos.notation import ddc
from kos.notation.ddc.analysis import Analysis, Part, analyse
from kos.notation.ddc.rules import NO_RULES, find_stem, format_stem
from kos.notation.ddc.synthesis import build
from kos.schemes.entry import Entry
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme

MOST_PARTS = Limit("KOS_BUILD_PARTS", 20, "parts")

BY_PATTERNS = "The general patterns of the DDC were used, as no schedule accounts for every part"
#: This joins the captions of a number's parts.
CAPTION_JOINT = " — "

#: The years of the periods in Table 1, which say more than a broader class's caption.
_YEARS = {
    "T1--0902": "500–1499",
    "T1--0903": "1500–",
    "T1--0904": "1900–1999",
    "T1--09041": "1900–1919",
    "T1--0905": "2000–2099",
    "T1--09051": "2000–2019",
    "T1--090511": "2000–2009",
    "T1--090512": "2010–2019",
    **{f"T1--0902{n}": f"1{n}00–1{n}99" for n in range(2, 5)},
    **{f"T1--0903{n}": f"1{n + 4}00–1{n + 4}99" for n in range(1, 5)},
    **{f"T1--0904{n}": f"19{n}0–19{n}9" for n in range(2, 10)},
}
#: A span such as 598.01-598.08, whose caption does not name the subject.
_STANDARD_SPAN = re.compile(r"[0-9]{3}\.[0-9]*01-.*")


class CaptionedNumber(NamedTuple):
    """A number, with the class of the schedule that gives it its caption."""

    notation: str
    #: The class itself, or else the nearest above it that has a caption.
    heading: Heading | None
    is_exact: bool = False

    @property
    def caption(self) -> str | None:
        """The caption without any footnote mark, or None if the schedule has none to give."""
        return self.heading.caption.lstrip("".join(FOOTNOTE_MARKS)) if self.heading else None

    def describe(self) -> str:
        """Return its words within a longer caption: a caption or years, or else the number."""
        years = None if self.is_exact else _YEARS.get(self.notation)
        return years or self.caption or self.notation

    def as_json(self) -> dict[str, Any]:
        """Return the number, and the caption with the class that it is taken from."""
        return {
            "notation": self.notation,
            "caption": self.caption,
            "exact": self.is_exact,
            "uri": self.heading.uri if self.heading else None,
        }


@dataclass(frozen=True)
class ExplainedNumber:
    """A number that was taken apart, with what a schedule calls it and its parts."""

    analysis: Analysis
    schedule: Scheme | None
    #: What had to be repaired in a typed number, or what a built one must not be used for.
    cautions: Sequence[str] = ()

    @cached_property
    def base(self) -> CaptionedNumber:
        """The base, with its caption."""
        stem = find_stem(self.analysis.base)
        meaning = self._find_meaning(format_stem(*stem) if stem else self.analysis.base)
        return meaning._replace(notation=self.analysis.base)

    @cached_property
    def parts(self) -> list[tuple[Part, CaptionedNumber]]:
        """Each part that is a class, with its caption."""
        return [(part, self._find_meaning(part.notation)) for part in self.analysis.classes]

    @cached_property
    def caption(self) -> str | None:
        """The number's own caption if it has one, and otherwise those of its base and parts."""
        whole = self._find_meaning(self.analysis.number)
        if not self.parts:
            return whole.caption
        meanings = [meaning for _, meaning in self.parts]
        # A caption such as "Dictionaries" at 598.03 does not say of what.
        if whole.is_exact and whole.caption != meanings[-1].caption:
            return whole.caption
        if not any(meaning.caption for meaning in (self.base, *meanings)):
            return None
        # Before a place, T1--09 only says that one follows.
        told = [meaning for meaning in meanings[:-1] if meaning.notation != "T1--09"]
        words = (meaning.describe() for meaning in (self.base, *told, meanings[-1]))
        return CAPTION_JOINT.join(dict.fromkeys(words))

    @property
    def by_patterns(self) -> bool:
        """Whether the answer rests on the general patterns, wholly or in part."""
        return self.schedule is None or self.analysis.by_patterns

    @property
    def warnings(self) -> list[str]:
        """The cautions, and what was assumed or left unexplained."""
        warnings = [*self.cautions, *([BY_PATTERNS] if self.by_patterns else [])]
        if self.analysis.rest:
            warnings.append(f"Nothing accounts for the last digits, {self.analysis.rest}")
        return warnings

    def make_fields(self) -> list[Field]:
        """Return MARC 082, with the schedule's edition if that is known, and any 085."""
        return make_dewey_fields(self.analysis, self.schedule.edition if self.schedule else "")

    def _find_meaning(self, notation: str) -> CaptionedNumber:
        schedule = self.schedule
        nearest = schedule.nearest(notation) if schedule else None
        if not schedule or not nearest:
            return CaptionedNumber(notation, None)
        if nearest.captions and nearest.notation == notation:
            return CaptionedNumber(notation, nearest, is_exact=True)
        for heading in (nearest, *reversed(schedule.trail(nearest))):
            if heading.captions and not _STANDARD_SPAN.fullmatch(heading.notation):
                return CaptionedNumber(notation, heading)
        return CaptionedNumber(notation, None)

    def as_json(self) -> dict[str, Any]:
        """Return the base and parts, with the digits that each part accounts for."""
        analysis = self.analysis
        parts = [
            meaning.as_json()
            | {
                "digits": analysis.digits[part.start : part.end],
                "instruction": part.instruction or None,
                "by_pattern": part.by_pattern,
            }
            for part, meaning in self.parts
        ]
        return {
            "notation": analysis.number,
            "caption": self.caption,
            "base": analysis.base,
            "base_caption": self.base.caption,
            "parts": parts,
            "own_digits": [
                analysis.digits[p.start : p.end] for p in analysis.parts if not p.notation
            ],
            "rest": analysis.rest,
            "scheme": self.schedule.id if self.schedule else None,
            "by_patterns": self.by_patterns,
            "warnings": self.warnings,
        }


def explain(typed: str, schedule: Scheme | None) -> ExplainedNumber:
    """Explain a number as a catalogue may type it. Raises `NotationError` if it is none."""
    classmark = ddc.SYSTEM.read(typed)
    rules = load_rules(schedule) if schedule else NO_RULES
    return ExplainedNumber(analyse(classmark.normal, rules), schedule, classmark.warnings)


def explain_as_json(typed: str, schedule: Scheme | None) -> dict[str, Any]:
    """Return the explanation of a number, or "ok": False and the reason."""
    try:
        return {"input": typed, "ok": True, **explain(typed, schedule).as_json(), "error": None}
    except KosError as error:
        refusal: dict[str, Any] = {"notation": None, "base": None, "parts": [], "warnings": []}
        return {"input": typed, "ok": False, **refusal, "error": str(error)}


def build_number(base: str, parts: Sequence[str], schedule: Scheme | None) -> ExplainedNumber:
    """Build a number by a schedule's instructions. Raises `NotationError` if they forbid it."""
    MOST_PARTS.check(len(parts), "The number")
    if schedule is None:
        return ExplainedNumber(build(base, parts, NO_RULES), None)
    for number in (base, *parts):
        for heading in schedule.by_notation(number)[:1]:
            _check_use(schedule, heading)
    built = build(base, parts, load_rules(schedule))
    holder = schedule.nearest(built.number)
    return ExplainedNumber(built, schedule, _check_use(schedule, holder) if holder else ())


def _check_use(schedule: Scheme, heading: Heading) -> list[str]:
    """Raise `NotationError` if a class is not to be used, and return its notes that limit its use.

    A note that rules out only some topics is no reason to refuse: the document may have another.
    """
    notes = [note for note in Entry(schedule, heading).notes if note.kind is NoteKind.DO_NOT_USE]
    quoted = [f"{heading.notation}: {note.text}" for note in notes]
    if heading.deprecated:
        raise NotationError(quoted[0] if quoted else f"{heading.notation} is no longer in use")
    for note, text in zip(notes, quoted, strict=True):
        if not note.topics:
            raise NotationError(text)
    return quoted


def build_as_json(base: str, parts: Sequence[str], schedule: Scheme | None) -> dict[str, Any]:
    """Return the explanation of a number that is built as `build_number` does, with its fields."""
    built = build_number(base, parts, schedule)
    return built.as_json() | {"marc": [str(field) for field in built.make_fields()]}
