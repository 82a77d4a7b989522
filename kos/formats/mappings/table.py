"""Correspondence tables: a row for each pair of numbers, in CSV, TSV or a spreadsheet.

Publishers head the columns as they please, so the numbers in them decide which is which.
"""

import re
from collections.abc import Iterator
from itertools import permutations

from kos.errors import KosError
from kos.formats.mapping_records import (
    ClassName,
    MappingOptions,
    MappingRecord,
    read_relation,
    read_score,
    read_status,
)
from kos.formats.mappings.cell_numbers import CellNumbers
from kos.formats.source import Source, clean
from kos.formats.tables import damaged_numbers, sheets
from kos.formats.tables.headers import Roles
from kos.formats.tables.sheets import Row, Sheet
from kos.progress import Report

_ROLES = Roles(
    {
        "from": "fromNotation, source, source code, source notation, old, old code, old number",
        "to": "toNotation, target, target code, target notation, new, new code, new number",
        "from_uri": "source uri",
        "to_uri": "target uri",
        "relation": "type, mapping type, predicate, match, match type",
        "score": "confidence",
        "status": "",
    },
    repeatable=(),
)
_SEVERAL = re.compile(r"\s*[;|,]\s*")
_URI = re.compile(r"https?://|urn:")


def recognises(source: Source) -> bool:
    """Return whether the file could be a table."""
    return sheets.recognises(source)


def read_mappings(
    source: Source, options: MappingOptions, report: Report
) -> Iterator[MappingRecord]:
    """Yield the mappings of each sheet that has a column of numbers for either scheme."""
    for role in options.columns:
        if role not in _ROLES.names:
            raise KosError(f"A column cannot be {role!r}. Choose from: {', '.join(_ROLES.names)}")
    found = False
    for sheet in sheets.read_sheets(source, report):
        table = _Table(sheet, source, options)
        if table.columns.keys() >= {"from", "to"}:
            found = True
            yield from table.read(report)
        elif table.rows:
            report.warn("A sheet without numbers of both schemes was left out", sheet.name)
    if not found:
        ids = f"{options.old.id} and another with those of {options.new.id}"
        raise source.error(f"it needs one column with numbers of {ids}")


class _Table:
    """One sheet, with the position of the column that plays each role."""

    def __init__(self, sheet: Sheet, source: Source, options: MappingOptions) -> None:
        self._sheet, self._source = sheet, source
        self._schemes = {"from": CellNumbers(options.old), "to": CellNumbers(options.new)}
        rows = [Row(row.number, list(map(clean, row.cells))) for row in sheet.rows]
        self._width = max((len(row.cells) for row in rows), default=0)
        for row in rows:
            row.cells.extend([""] * (self._width - len(row.cells)))
        start = next((at for at, row in enumerate(rows) if self._is_data(row)), min(len(rows), 1))
        headers = [row.cells for row in reversed(rows[:start])]
        self._header = max(headers, key=lambda cells: sum(map(bool, cells)), default=[])
        # Rows below the header are data, even if their numbers are unknown.
        while start and rows[start - 1].cells is not self._header:
            start -= 1
        self.rows = [row for row in rows[start:] if row.cells != self._header]
        self.columns: dict[str, int] = {}
        for position, name in enumerate(self._header):
            if found := _ROLES.find(name):
                self.columns.setdefault(found[1], position)
        named = {role: self._find_column(name) for role, name in options.columns.items()}
        self.columns |= named
        self._choose_sides(named)

    def _is_data(self, row: Row) -> bool:
        return any(scheme.has(cell) for cell in row.cells for scheme in self._schemes.values())

    def _find_column(self, name: str) -> int:
        folded = [cell.casefold() for cell in self._header]
        if name.casefold() in folded:
            return folded.index(name.casefold())
        if name.isdecimal() and 0 < int(name) <= self._width:
            return int(name) - 1
        listed = ", ".join(self._header)[:300] or f"1 to {self._width}"
        raise self._source.error(f"there is no column {name!r}. The columns are: {listed}")

    def _choose_sides(self, named: dict[str, int]) -> None:
        """Find the two columns of numbers, unless the user or the header has named both."""
        if self.columns.keys() >= {"from", "to"}:
            return
        ranks: dict[str, dict[int, tuple[int, bool]]] = {}
        for role, scheme in self._schemes.items():
            ranks[role] = {}
            for position in [named[role]] if role in named else range(self._width):
                cells = {row.cells[position] for row in self.rows} - {""}
                known = sum(all(map(scheme.has, _split(cell, scheme))) for cell in cells)
                if known and (role in named or not self._counts_rows(position)):
                    # Editions share most numbers, so those that a scheme lacks tell them apart.
                    fit = known * known // len(cells)
                    ranks[role][position] = fit, self._is_headed(position, scheme)
        pairs = permutations(sorted(ranks["from"].keys() | ranks["to"].keys()), 2)
        possible = [(a, b) for a, b in pairs if a in ranks["from"] and b in ranks["to"]]

        def rank(pair: tuple[int, int]) -> tuple[int, int]:
            old, new = ranks["from"][pair[0]], ranks["to"][pair[1]]
            return old[0] + new[0], old[1] + new[1]

        if possible:
            self.columns["from"], self.columns["to"] = max(possible, key=rank)

    def _counts_rows(self, position: int) -> bool:
        """Return whether a column only numbers the rows, though some may look like classes."""
        is_serial = all(row.cells[position] == str(n) for n, row in enumerate(self.rows, 1))
        return is_serial and self._width > 2

    def _is_headed(self, position: int, scheme: CellNumbers) -> bool:
        """Return whether a column's header has the digits of a scheme's ID, such as its year."""
        digits = re.sub(r"\D", "", scheme.id)
        return bool(self._header and digits) and re.sub(r"\D", "", self._header[position]) == digits

    def _read_column(self, role: str) -> list[str]:
        position = self.columns.get(role)
        return ["" if position is None else row.cells[position] for row in self.rows]

    def _read_classes(self, role: str, report: Report) -> Iterator[list[ClassName]]:
        """Yield the classes that each row names on one side."""
        scheme, typed = self._schemes[role], self._read_column(role)
        restored = scheme.restore_zeros(typed, self._source)
        for was, uri in zip(typed, self._read_column(f"{role}_uri"), strict=True):
            cell = restored.get(was, was)
            if cell != was:
                report.warn(damaged_numbers.RESTORED, f"{was} as {cell}")
            names = _split(cell, scheme)
            yield [ClassName(uri=n) if _URI.match(n) else ClassName(n, uri) for n in names]

    def read(self, report: Report) -> Iterator[MappingRecord]:
        """Yield the mappings of each row."""
        sides = (self._read_classes(role, report) for role in ("from", "to"))
        others = map(self._read_column, ("relation", "status", "score"))
        for row, olds, news, relation, status, score in zip(
            self.rows, *sides, *others, strict=True
        ):
            origin = f"{self._source.name}, {self._sheet.place(row)}"
            stated = (
                read_relation(relation, origin, report),
                read_status(status, origin, report),
                read_score(score, origin, report),
            )
            yield from (MappingRecord(old, new, origin, *stated) for old in olds for new in news)


def _split(cell: str, scheme: CellNumbers) -> list[str]:
    """Return the numbers in a cell, which may list several."""
    parts = list(filter(None, _SEVERAL.split(cell)))
    return parts if len(parts) > 1 and any(map(scheme.has, parts)) else [cell]
