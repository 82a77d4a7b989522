"""Makes shelf marks, which are short words that sort as text, with room between any two.

A mark is a fraction between 0 and 1, written without its point.
"""

from collections.abc import Sequence
from itertools import groupby

#: Without digits and vowels, no spreadsheet takes a mark for a number and no reader for a word.
LETTERS = "BCDFGHJKLMNPQRSTVWXZ"

_BASE = len(LETTERS)
#: A new shelf has at least so many marks of its first length for each document.
_ROOM = 4
#: Where documents keep arriving at one spot, marks grow by this much at once, and then last.
_LEAP = 3


def fill_marks(marks: Sequence[str | None]) -> list[str]:
    """Return the marks with a new one in the place of each None. Those given must ascend."""
    width = min((len(mark) for mark in marks if mark), default=1)
    while not any(marks) and _BASE**width <= _ROOM * len(marks):
        width += 1
    result: list[str] = []
    for is_marked, run in groupby(marks, bool):
        count, start = len(list(run)), len(result)
        if is_marked:
            result += filter(None, marks[start : start + count])
        else:
            low, high = result[-1:], marks[start + count : start + count + 1]
            result += _make_marks_between("".join(low), "".join(filter(None, high)), count, width)
    return result


def _make_marks_between(low: str, high: str, count: int, width: int) -> list[str]:
    """Return `count` new marks between two. An empty `low` or `high` is that end of the shelf."""
    # The longer of the two is the later arrival, and more are likely to follow it.
    lean = max(len(low), width) - max(len(high), width)
    width = max(width, len(low), len(high))
    while True:
        first, last = _decode(low, width), _decode(high, width) if high else _BASE**width
        if last - first > count:
            break
        width += _LEAP if lean else 1
    if lean:
        start = first + 1 if lean > 0 else last - count
        return [_encode(start + nth, width) for nth in range(count)]
    return [_encode(first + (last - first) * (n + 1) // (count + 1), width) for n in range(count)]


def _decode(mark: str, width: int) -> int:
    value = 0
    for letter in mark.ljust(width, LETTERS[0]):
        value = value * _BASE + LETTERS.index(letter)
    return value


def _encode(value: int, width: int) -> str:
    return "".join([LETTERS[value // _BASE**place % _BASE] for place in range(width - 1, -1, -1)])
