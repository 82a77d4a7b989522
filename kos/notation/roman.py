"""An outline with Roman numerals, which file by their value: IX after VIII."""

import re
from collections import defaultdict
from collections.abc import Sequence

from kos.notation.outline import Outline

_LETTERS = re.compile(r"[^\W\d]+")
_UNITS = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
_TENS = ("", "X", "XX", "XXX", "XL", "L", "LX", "LXX", "LXXX", "XC")
#: No outline has a hundred parts, and C, D and M are likelier to be letters.
_VALUES = {
    tens + units: str(10 * t + u) for t, tens in enumerate(_TENS) for u, units in enumerate(_UNITS)
}
_VALUES |= {numeral.lower(): value for numeral, value in _VALUES.items()}


class Roman(Outline):
    """A notation whose parts may be Roman numerals."""

    name = "roman"

    def key(self, notation: str) -> str:
        """Return a sort key in which each numeral files as its value does."""
        return super().key(_LETTERS.sub(lambda run: _VALUES.get(run[0], run[0]), notation))

    def recognises(self, notations: Sequence[str]) -> bool:
        """Return whether I, II and III stand side by side, with hardly any other letters there."""
        siblings: dict[str, set[str]] = defaultdict(set)
        for notation in notations:
            for run in _LETTERS.finditer(notation):
                siblings[notation[: run.start()]].add(run[0].upper())
        return any(
            {"I", "II", "III"} <= runs and len(runs & _VALUES.keys()) > 0.7 * len(runs)
            for runs in siblings.values()
        )


SYSTEM = Roman()
