"""Reading `patterns.toml`, the DDC's general patterns, which stand in for a schedule."""

import tomllib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

from kos.notation.ddc.number import parse
from kos.notation.ddc.rules import AddInstruction, BuildingRules, Stem, make_instruction


@dataclass(frozen=True, eq=False)
class Patterns(BuildingRules):
    """The general patterns. They need two more facts, since they list so few classes."""

    #: The table numbers that have no subdivisions, so that further digits are something else.
    undivided: frozenset[Stem] = frozenset()
    #: The digits of the classes whose subdivisions all have a second zero.
    two_zeros_throughout: tuple[str, ...] = ()

    def count_zeros(self, base: str) -> int:
        """Return how many zeros begin the standard subdivisions of the base with these digits."""
        if base in self.zeros:
            return self.zeros[base]
        # A zero within the base began a subdivision from an add table, which takes only one.
        return 2 if base.startswith(self.two_zeros_throughout) and "0" not in base else 1


@cache
def load_patterns() -> Patterns:
    """Return the general patterns."""
    data = tomllib.loads(files(__package__).joinpath("patterns.toml").read_text(encoding="utf-8"))
    instructions: dict[Stem, list[AddInstruction]] = defaultdict(list)
    bases = ""
    for entry in data["add"]:
        bases = entry.get("to", bases)
        for base in _list_stems(bases):
            instructions[base] += _read_instructions(entry)
    for bases, following in data["follow"].items():
        root, source = following.split(" in ")
        for base in _list_stems(bases):
            instructions[base] += _read_instructions({"from": source, "root": root})
    zeros: dict[str, int] = {}
    for count, key in enumerate(("one_zero", "two_zeros", "three_zeros"), 1):
        zeros |= {digits: count for _, digits in _list_stems(data[key])}
    return Patterns(
        dict(instructions),
        frozenset(_list_stems(data["classes"])),
        frozenset(_list_stems(data["subjects"])),
        zeros,
        frozenset(_list_stems(data["undivided"])),
        tuple(digits for _, digits in _list_stems(data["two_zeros_throughout"])),
    )


def _list_stems(numbers: str) -> Iterator[Stem]:
    """Yield the stem of each number in a text. A span stands for each number of its length."""
    for text in numbers.split():
        number = parse(text)
        assert number, text
        for value in range(int(number.start), int(number.end or number.start) + 1):
            yield number.table, str(value).zfill(len(number.start))


def _read_instructions(entry: dict[str, Any]) -> list[AddInstruction]:
    """Return an instruction for each span that an entry adds from."""
    sources = [] if "from" in entry else [AddInstruction(None, "1")]
    for text in entry.get("from", "").split():
        span = parse(text)
        assert span, text
        sources.append(make_instruction(span, entry.get("root", "").replace(".", "")))
    then = tuple(step for further in entry.get("then", ()) for step in _read_instructions(further))
    return [
        source._replace(
            facet=entry.get("facet", ""),
            then=then,
            is_final=entry.get("final", False),
            is_enumerated=entry.get("enumerated", False),
        )
        for source in sources
    ]
