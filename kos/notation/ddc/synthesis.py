"""Building a Dewey number. It is accepted only if `analysis` takes it apart into the same parts."""

from collections.abc import Iterator, Sequence

from kos.errors import NotationError
from kos.notation.ddc.analysis import MOST_DIGITS, Analysis, Part, analyse
from kos.notation.ddc.number import parse
from kos.notation.ddc.patterns import load_patterns
from kos.notation.ddc.rules import (
    AddInstruction,
    BuildingRules,
    Stem,
    find_stem,
    format_stem,
    measure_longest,
)


def build(base: str, parts: Sequence[str], rules: BuildingRules) -> Analysis:
    """Return the number made by adding each part in turn to a base, with its analysis.

    Table 1 can be added to any class. All else needs an instruction: one of the schedule's, or a
    general pattern if the schedule has none at all. Raises `NotationError` for what is not allowed.
    """
    table, digits = _read_stem(base)
    if table:
        raise NotationError(f"{base} is from a table, and cannot be a base. Begin with a class")
    built = analyse(format_stem("", digits), rules)
    if not _is_known(built, rules) and not _find_instructions(rules, digits):
        raise NotationError(f"The schedule has no class {built.number} to build on")
    for text in parts:
        added = analyse(format_stem(*_read_stem(text)), rules)
        if not _is_known(added, rules):
            raise NotationError(f"The schedule has no class {added.number} to add")
        built = _add(built, added, rules)
    return built


def _read_stem(text: str) -> Stem:
    stem = find_stem(text)
    if stem is None:
        cause = "a span. Choose one number in it" if parse(text) else "not a Dewey number"
        raise NotationError(f"{text!r} is {cause}")
    if len(stem[1]) > MOST_DIGITS:
        raise NotationError(f"A Dewey number can have at most {MOST_DIGITS} digits")
    return stem


def _is_known(analysis: Analysis, rules: BuildingRules) -> bool:
    """Return whether a number is listed, or is built of listed classes.

    Nothing can be said against a number from a table that the schedule lacks altogether.
    """

    def is_listed(number: str) -> bool:
        stem = _read_stem(number)
        return stem in rules.classes or stem[0] not in rules.tables

    if is_listed(analysis.number):
        return True
    has_base = is_listed(analysis.base) or bool(analysis.parts and analysis.parts[0].instruction)
    is_whole = bool(analysis.parts) and not analysis.rest and analysis.classes == [*analysis.parts]
    return has_base and is_whole and all(is_listed(part.notation) for part in analysis.parts)


def list_instructions(built: Analysis, rules: BuildingRules) -> list[AddInstruction]:
    """Return the instructions by which something can be added to a number, besides Table 1."""
    found = _find_instructions(rules, built.digits)
    if not built.classes:
        return found
    usable = rules if rules.instructions else load_patterns()
    last = _read_stem(built.classes[-1].notation)
    found += usable.instructions.get(last, ())
    if last == ("1", "09") and last not in usable.instructions:
        found += load_patterns().instructions[last]
    # An instruction that was followed may say what comes next.
    for at, part in enumerate(built.parts):
        stems = [("", built.digits[: part.start - len(part.facet)])]
        stems += [_read_stem(p.notation) for p in built.parts[at - 1 : at] if p.notation]
        for stem in stems:
            for instruction in usable.instructions.get(stem, ()):
                if instruction.find_source(built.digits[part.start - len(part.facet) :]):
                    found += instruction.then
    return list(dict.fromkeys(found))


def _find_instructions(rules: BuildingRules, digits: str) -> list[AddInstruction]:
    """Return the instructions for a base. One such as 920.0 has a zero that its class lacks."""
    usable = rules if rules.instructions else load_patterns()
    found = []
    for zeros in ("", "0", "00", "000"):
        for instruction in usable.instructions.get(("", digits + zeros), ()):
            found.append(instruction._replace(facet=zeros + instruction.facet))
    return found


def _add(built: Analysis, added: Analysis, rules: BuildingRules) -> Analysis:
    """Return a number with one more part. Raises `NotationError` if it cannot be added."""
    before = _list_classes(built.parts)
    if added.number.startswith("T1") and before[-1:] == [added.number]:
        raise NotationError(f"{built.number} already ends in {added.number}")
    base = format_stem(*_read_stem(added.base))
    wanted = [_merge_table_3(base), *_list_classes(added.parts)]
    taken = None
    for digits in _list_endings(built, added, rules):
        found = analyse(format_stem("", built.digits + digits), rules)
        parts = _list_classes(found.parts)
        # A base such as 330.9 may be explained as a whole once something follows it.
        is_kept = parts[: -len(wanted)] == before or found.base == built.number
        if is_kept and parts[-len(wanted) :] == wanted and not found.rest:
            return found
        taken = taken or found
    if taken is None:
        raise NotationError(_explain_refusal(built, added, rules))
    meaning = "has another meaning"
    if len(taken.digits) > MOST_DIGITS:
        meaning = f"has more than {MOST_DIGITS} digits"
    elif measure_longest(rules.subjects, "", taken.digits) > len(built.digits):
        meaning = "the schedule uses for another subject"
    raise NotationError(
        f"Adding {added.number} to {built.number} would give {taken.number}, which {meaning}"
    )


def _list_classes(parts: Sequence[Part]) -> list[str]:
    return [_merge_table_3(part.notation) for part in parts if part.notation]


def _merge_table_3(notation: str) -> str:
    """Return a number of Table 3A as one of Table 3B, since the digits alone do not tell which."""
    return notation.replace("T3A", "T3B")


def _list_endings(built: Analysis, added: Analysis, rules: BuildingRules) -> Iterator[str]:
    """Yield the digits that a part would add, by each instruction that allows it."""
    table, digits = _read_stem(added.number)
    for instruction in list_instructions(built, rules):
        if instruction.table == table and digits.startswith(instruction.root):
            ending = instruction.facet + digits.removeprefix(instruction.root)
            if instruction.find_source(ending):
                yield ending
    if table == "1":
        for zeros in _list_zero_counts(built, rules):
            yield "0" * (zeros - 1) + digits


def _list_zero_counts(built: Analysis, rules: BuildingRules) -> list[int]:
    """Return how many zeros may begin a standard subdivision of a number, the likeliest first."""
    digits = built.digits
    if digits in rules.zeros:
        return [rules.zeros[digits]]
    if built.parts:
        last = built.parts[-1].notation
        table = _read_stem(last)[0] if last else None
        if table == "":
            return _list_zero_counts(Analysis(last, last), rules)
        # One zero may introduce a place, a period or a topic instead.
        is_first = len(built.parts) == 1 and built.parts[0].end == len(digits)
        further = list_instructions(built, rules) if is_first else []
        is_taken = any(step.table != "1" and step.find_source("05") for step in further)
        return [2, 3] if is_taken or table == "5" else [1, 2, 3]
    usual = load_patterns().count_zeros(digits)
    return [1, usual] if "1" in rules.tables and len(digits) >= 3 else [usual]


def _explain_refusal(built: Analysis, added: Analysis, rules: BuildingRules) -> str:
    allowed = [
        describe_source(found)
        for found in list_instructions(built, rules)
        if found.table not in (None, "1")
    ]
    message = f"No instruction allows {added.number} to be added to {built.number}"
    if allowed:
        return f"{message}. It takes {', '.join(dict.fromkeys(allowed))}, or Table 1"
    if added.number.startswith("T2"):
        return f"{message}. Add T1--09 first, and then the place"
    return f"{message}. It takes only Table 1"


def describe_source(instruction: AddInstruction) -> str:
    """Return the number or span that an instruction adds from, such as T2--4-9."""
    table = instruction.table or ""
    first, last = (format_stem(table, end) for end in (instruction.first, instruction.last))
    return first if first == last else f"{first}-{instruction.last if table else last}"
