"""A scheme's numbers as the cells of a table have them, where 01.10 may have become 1.1."""

import re
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal

from kos.formats.mapping_records import SchemeNumbers
from kos.formats.source import Source

_QUANTITY = re.compile(r"[0-9]{1,20}(?:[.,][0-9]{1,20})?")
#: A number with a zero that no spreadsheet would have kept.
_WITH_ZEROS = re.compile(r"0[0-9].*|.*[.,][0-9]+0")
#: A length that fewer of a column's numbers have than this share is taken for chance.
_USUAL_SHARE = 0.02


class CellNumbers:
    """Finds the numbers of one scheme in cells. The scheme tells which zeros were lost."""

    def __init__(self, scheme: SchemeNumbers) -> None:
        self.id, self._scheme = scheme.id, scheme
        self._by_value: dict[Decimal, list[str]] = {}
        for number in filter(_QUANTITY.fullmatch, scheme.numbers):
            self._by_value.setdefault(_read_value(number), []).append(number)

    def has(self, cell: str) -> bool:
        """Return whether a cell names a class, be it with zeros missing."""
        return self._scheme.has(cell) or bool(self._list_equal(cell))

    def _list_equal(self, cell: str) -> list[str]:
        return self._by_value.get(_read_value(cell), []) if _QUANTITY.fullmatch(cell) else []

    def restore_zeros(self, column: Iterable[str], source: Source) -> dict[str, str]:
        """Return the number for each cell that has lost zeros. Raises `InputError` if in doubt.

        In a column that was read as quantities, 25.4 is 25.40 if the others have four digits.
        """
        options = {cell: equal for cell in column if (equal := self._list_equal(cell))}
        damaged = {cell: equal for cell, equal in options.items() if not self._scheme.has(cell)}
        if damaged and not any(map(_WITH_ZEROS.fullmatch, options)):
            damaged = options
        lengths = Counter(len(equal[0]) for equal in options.values() if len(equal) == 1)
        least = _USUAL_SHARE * lengths.total()
        restored = {}
        for cell, equal in damaged.items():
            fitting = [number for number in equal if lengths[len(number)] > least] or equal
            if len(fitting) > 1:
                cause = f"a spreadsheet has dropped zeros, so {cell} may be {' or '.join(fitting)}"
                raise source.error(f"{cause}. Save the numbers as text")
            restored[cell] = fitting[0]
        return restored


def _read_value(quantity: str) -> Decimal:
    return Decimal(quantity.replace(",", "."))
