"""Refusing text that nests so deeply that a recursive parser would crash the process."""

import re
from itertools import accumulate

from kos.formats.source import Source
from kos.limits import Limit

NESTING = Limit("KOS_NESTING", 200, "levels")

_NOT_JSON_BRACKETS = re.compile(r'(?:"(?:[^"\\]++|\\.)*+"?|[^"\[\]{}]++)++', re.DOTALL)


def check_brackets(brackets: str, source: Source) -> None:
    """Raise `LimitError` if `brackets`, the file's brackets and nothing else, nest too deeply."""
    depths = accumulate(1 if bracket in "[{<" else -1 for bracket in brackets)
    NESTING.check(max(depths, default=0), f"The nesting in {source.name}")


def check_json(text: str, source: Source) -> None:
    """Raise `LimitError` if JSON text nests too deeply."""
    check_brackets(_NOT_JSON_BRACKETS.sub("", text), source)
