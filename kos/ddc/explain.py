"""Explains a Dewey number as its base and parts, by the instructions and captions of a schedule."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from kos.errors import KosError, NotationError
from kos.formats.marc.dewey_fields import make_dewey_fields
from kos.limits import Limit
from kos.notation import ddc
from kos.notation.ddc.analysis import Analysis, Part, analyse
from kos.notation.ddc.rules import NO_RULES, find_stem, format_stem
from kos.notation.ddc.synthesis import build
from kos.schemes.building_rules import FOOTNOTE_MARKS, load_rules
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme

MOST_PARTS = Limit("KOS_BUILD_PARTS", 20, "parts")

BY_PATTERNS = "The general patterns of the DDC were used, as no schedule accounts for every part"
#: This joins the captions of a number's parts.
CAPTION_JOINT = " — "


class Meaning(NamedTuple):
    """A number, with the class of the schedule that gives it its caption."""

    notation: str
    #: The class itself, or else the nearest above it that has a caption.
    heading: Heading | None
    is_exact: bool = False

    @property
    def caption(self) -> str | None:
        """The caption without any footnote mark, or None if the schedule has none to give."""
        return self.heading.caption.lstrip("".join(FOOTNOTE_MARKS)) if self.heading else None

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
    #: What had to be repaired in the typed number.
    repairs: Sequence[str] = ()

    @cached_property
    def base(self) -> Meaning:
        """The base, with its caption."""
        stem = find_stem(self.analysis.base)
        meaning = self._find_meaning(format_stem(*stem) if stem else self.analysis.base)
        return meaning._replace(notation=self.analysis.base)

    @cached_property
    def parts(self) -> list[tuple[Part, Meaning]]:
        """Each part that is a class, with its caption."""
        return [(part, self._find_meaning(part.notation)) for part in self.analysis.classes]

    @cached_property
    def caption(self) -> str | None:
        """The number's own caption if it has one, and otherwise those of its base and parts."""
        whole = self._find_meaning(self.analysis.number)
        if whole.is_exact or not self.parts:
            return whole.caption
        meanings = [self.base]
        for at, (part, meaning) in enumerate(self.parts):
            # Before a place, T1--09 only says that one follows.
            if part.notation != "T1--09" or at == len(self.parts) - 1:
                meanings.append(meaning)
        captions = dict.fromkeys(meaning.caption or meaning.notation for meaning in meanings)
        return CAPTION_JOINT.join(captions) if any(m.caption for m in meanings) else None

    @property
    def by_patterns(self) -> bool:
        """Whether the answer rests on the general patterns, wholly or in part."""
        return self.schedule is None or self.analysis.by_patterns

    @property
    def warnings(self) -> list[str]:
        """What was repaired, assumed or left unexplained."""
        warnings = [*self.repairs, *([BY_PATTERNS] if self.by_patterns else [])]
        if self.analysis.rest:
            warnings.append(f"Nothing accounts for the last digits, {self.analysis.rest}")
        return warnings

    def _find_meaning(self, notation: str) -> Meaning:
        schedule = self.schedule
        nearest = schedule.nearest(notation) if schedule else None
        if not schedule or not nearest:
            return Meaning(notation, None)
        if not nearest.captions:
            above = [heading for heading in schedule.trail(nearest) if heading.captions]
            return Meaning(notation, above[-1] if above else None)
        return Meaning(notation, nearest, nearest.notation == notation)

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
    rules = load_rules(schedule) if schedule else NO_RULES
    for text in (base, *parts):
        listed = schedule.by_notation(text) if schedule else []
        if listed and listed[0].deprecated:
            raise NotationError(f"{listed[0].notation} is no longer in use")
    return ExplainedNumber(build(base, parts, rules), schedule)


def build_as_json(base: str, parts: Sequence[str], schedule: Scheme | None) -> dict[str, Any]:
    """Return the explanation of a number that is built as `build_number` does, with its fields."""
    built = build_number(base, parts, schedule)
    return built.as_json() | {"marc": list(map(str, make_dewey_fields(built.analysis)))}
