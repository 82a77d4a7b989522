"""Tells the rules about Dewey numbers: their digits, cuts, spans and add instructions."""

from dataclasses import replace

from kos.notation import ddc
from kos.notation.ddc.analysis import analyse
from kos.notation.ddc.rules import AddInstruction, BuildingRules, Stem, format_stem


def digits_after(number: ddc.Number, base: str) -> str | None:
    """Return the digits that follow a base in a number."""
    above = ddc.parse(base)
    if number.end or number.entry or not above or above.end:
        return None
    return number.start.removeprefix(above.strip_padding(above.start))


def first_digits(number: ddc.Number, count: str) -> str:
    """Return the number made of the first `count` digits, padded to three outside a table."""
    digits = number.start[: int(count)]
    return str(replace(number, start=digits if number.table else digits.ljust(3, "0")))


def segmented(number: ddc.Number, shorter: str) -> str:
    """Return the number with a slash at the cut, or the shorter one if that was padded."""
    whole = str(number)
    cut_in_digits = whole.startswith(shorter) and not (number.end or number.entry)
    padded = not number.table and len(shorter) < 3
    return f"{shorter}/{whole[len(shorter) :]}" if cut_in_digits and not padded else shorter


def span_ends(number: ddc.Number) -> tuple[str, str] | None:
    """Return the first and last number of a span."""
    if not number.end or number.entry:
        return None
    first, last = (ddc.Number(digits, table=number.table) for digits in (number.start, number.end))
    return str(first), str(last)


def stem(number: ddc.Number, count: str) -> str | None:
    """Return the table and first `count` digits, in the form of `fn:addBase`."""
    has_more = len(number.start) > int(count) and not (number.end or number.entry)
    return f"{number.table}:{number.start[: int(count)]}" if has_more else None


def find_added(number: ddc.Number, base: Stem, instruction: AddInstruction) -> str | None:
    """Return the number whose digits an instruction added to its base to make this one, if any."""
    source = instruction.find_source(number.start.removeprefix(base[1]))
    if source is None or instruction.table is None:
        return source
    return format_stem(instruction.table, source)


def find_instruction(number: ddc.Number, rules: BuildingRules) -> tuple[str, str] | None:
    """Return the class by whose instruction a number was built, and the number that was added.

    The second is "" unless one class accounts for all that was added. Table 1 does not count.
    """
    analysis = analyse(str(number), rules)
    first = analysis.parts[0] if analysis.parts else None
    if not first or not first.instruction or "T1--" in (first.notation[:4], analysis.base[:4]):
        return None
    added = first.notation if len(analysis.parts) == 1 and not analysis.rest else ""
    # An add table stands under a span, but it is each class in the span that uses it.
    return analysis.base if ":" in first.notation else first.instruction, added
