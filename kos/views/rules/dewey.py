"""Tells the rules about Dewey numbers: their digits, cuts, spans and add instructions."""

import re
from dataclasses import replace
from typing import NamedTuple

from kos.formats.prose.language import Language
from kos.notation import ddc

_NUMBER = r"(?:T(?P<table>[1-7][A-C]?)--)?(?P<first>[0-9]+(?:\.[0-9]*)?)"
_RANGE = re.compile(
    rf"{_NUMBER}(?:-(?P<last>[0-9]+(?:\.[0-9]+)?))?(?: \w+ Table (?P<named>[1-7][A-C]?))?"
)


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
    """Return the table and first `count` digits, in the form of `AddInstruction.base`."""
    has_more = len(number.start) > int(count) and not (number.end or number.entry)
    return f"{number.table}:{number.start[: int(count)]}" if has_more else None


class AddInstruction(NamedTuple):
    """A Dewey note that says how to build numbers.

    An example is "Add to base number 551.9 the numbers following 627.1 in 627.12-627.13".
    """

    #: The table and digits of the base, such as ":5519".
    base: str
    #: The digits that every source number begins with, and that are not added.
    root: str
    #: The digits of the first and last source number, or "" where it names none.
    first: str
    last: str
    table: str

    def source_of(self, number: ddc.Number) -> str | None:
        """Return the number whose digits were added to make this one, if the instruction did."""
        added = f"{number.table}:{number.start}".removeprefix(self.base)
        digits = self.root + added
        if not self.first:
            # With no source named, a zero is taken for the start of a standard subdivision.
            return None if added.startswith("0") else added
        shortest = min(len(self.first), len(digits))
        if digits[:shortest] < self.first[:shortest] or digits[: len(self.last)] > self.last:
            return None
        return str(ddc.Number(digits if self.table else digits.ljust(3, "0"), table=self.table))


def read_add_instruction(text: str, language: Language) -> AddInstruction | None:
    """Return what an add instruction adds to which base. One that adds from Table 1 gives None."""
    base = re.search(rf"{language.any_word('add_base')} {_NUMBER}", text, re.IGNORECASE)
    if not base:
        return None
    rest = text[base.end() :]
    root = re.search(rf"{language.any_word('add_root')} {_NUMBER}", rest, re.IGNORECASE)
    source = _RANGE.search(rest, root.end() if root else 0)
    table = (source and (source["table"] or source["named"])) or ""
    if table == "1":
        return None
    first = _digits(source["first"]) if source else ""
    last = _digits(source["last"]) if source and source["last"] else first
    key = f"{base['table'] or ''}:{_digits(base['first'])}"
    return AddInstruction(key, _digits(root["first"]) if root else "", first, last, table)


def _digits(number: str) -> str:
    return number.replace(".", "")
