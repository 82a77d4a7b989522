"""Choosing the small letters of a mark, so that it is short and leaves room beside it.

The letters are the digits of a fraction in base 26, with a for 0. That is why none ends in a,
and why there is always another between any two. `low` is "" where nothing comes before, and
`high` is None where nothing follows. `taken` holds withdrawn letters, which are not used again.
"""

from collections.abc import Collection
from fractions import Fraction
from itertools import count
from math import ceil, floor
from string import ascii_lowercase as DIGITS

_BASE = len(DIGITS)
#: So many insertions in one direction may be chance, if others came between them.
_CHANCE = 6
#: Each further insertion of a run claims the room of this many places.
_RESERVE = 10
#: A gap is used up at this many letters, however unevenly, before marks grow past it.
_TOLERABLE = 5
#: How far a shorter mark may lie from the best place, as a share of the smaller gap.
_SLACK = Fraction(1, 6)


def spread(low: str, high: str | None, number: int, taken: Collection[str] = ()) -> list[str]:
    """Return the letters for `number` marks, evenly spaced and no longer than they must be."""
    start, end = _find_bounds(low, high)
    for length in count(1):
        first, last = floor(start * _BASE**length) + 1, ceil(end * _BASE**length) - 1
        slots = (int(_to_fraction(t) * _BASE**length) for t in taken if len(t) <= length)
        holes = sorted((slot for slot in slots if first <= slot <= last), reverse=True)
        free = last - first + 1 - len(holes)
        if free >= number:
            break
    chosen = []
    for place in range(1, number + 1):
        offset = place * (free + 1) // (number + 1) - 1
        while holes and holes[-1] <= first + offset:
            holes.pop()
            first += 1
        chosen.append(_to_letters(first + offset, length))
    return chosen


def choose_share(places: tuple[int, int], run: int, unbroken: bool) -> Fraction:
    """Return the share of a gap that should lie before a new mark.

    `places` counts the places in the hierarchy on each side of the mark.

    `run` counts the insertions that led here, each after the last, or if negative each before it.
    An even division would add a letter every five, so a run leaves most of the gap ahead of it.
    """
    before, after = places
    reserve = _RESERVE * max(0, abs(run) - (1 if unbroken else _CHANCE))
    return Fraction(before + (reserve if run < 0 else 0), before + after + reserve)


def choose_between(low: str, high: str | None, share: Fraction, taken: Collection[str] = ()) -> str:
    """Return the letters for one more mark, with about that share of the gap before it."""
    start, end = _find_bounds(low, high)
    best = start + (end - start) * share
    slack = min(best - start, end - best) * _SLACK
    for length in count(1):
        aim, radius = best * _BASE**length, slack * _BASE**length
        if length % _TOLERABLE == 0:
            radius += 1
        slots = sorted(
            range(ceil(aim - radius), floor(aim + radius) + 1), key=lambda s: abs(s - aim)
        )
        inside = (_to_letters(s, length) for s in slots if start < Fraction(s, _BASE**length) < end)
        if letters := next((letters for letters in inside if letters not in taken), ""):
            break
    return letters


def _find_bounds(low: str, high: str | None) -> tuple[Fraction, Fraction]:
    start, end = _to_fraction(low), Fraction(1) if high is None else _to_fraction(high)
    if start >= end:
        raise ValueError(f"Nothing files between {low!r} and {high!r}")
    return start, end


def _to_fraction(letters: str) -> Fraction:
    whole = 0
    for letter in letters:
        whole = whole * _BASE + DIGITS.index(letter)
    return Fraction(whole, _BASE ** len(letters))


def _to_letters(slot: int, length: int) -> str:
    digits = (DIGITS[slot // _BASE**place % _BASE] for place in reversed(range(length)))
    return "".join(digits).rstrip("a")
