"""A frame file: the class numbers that an abridged edition keeps, one a line."""

import re

from kos.formats.source import Source, clean
from kos.formats.tables import damaged_numbers, sheets
from kos.formats.tables.scheme_columns import ROLES
from kos.progress import Report

#: The letters of an LCC number may stand apart from its digits.
_NUMBER = re.compile(r"[A-Z]{1,3} [0-9]\S*|\S+")
_WORD = re.compile(r"[^\W\d_]{3,}:?")


def read_frame(source: Source, system: str | None = None) -> list[str]:
    """Return a frame's numbers in the file's order, each once.

    `system` helps to restore numbers that a spreadsheet has damaged.
    """
    if not sheets.recognises(source):
        raise source.error("it is no list of class numbers, one a line")
    found = []
    for sheet in sheets.read_sheets(source, Report()):
        rows = [list(map(clean, row.cells)) for row in sheet.rows]
        found += _find_number_column([row for row in rows if not row[0].startswith(("#", "//"))])
    if not found:
        raise source.error("it lists no class numbers")
    return list(dict.fromkeys(damaged_numbers.restore_column(found, system)))


def _find_number_column(rows: list[list[str]]) -> list[str]:
    position = next((i for row in rows for i, cell in enumerate(row) if cell), 0)
    for index, row in enumerate(rows[:10]):
        roles = [found[1] if found else None for found in map(ROLES.find, row)]
        if "notation" in roles and not re.search("[0-9]", "".join(row)):
            position, rows = roles.index("notation"), rows[index + 1 :]
            break
    cells = (_NUMBER.match(row[position]) for row in rows if position < len(row))
    listed = [cell[0].rstrip(",;") for cell in cells if cell]
    # Words above a list of numbers are its title. In a scheme lettered throughout they are not.
    if sum(bool(re.search("[0-9]", number)) for number in listed) >= len(listed) / 2:
        while listed and _WORD.fullmatch(listed[0]) and not listed[0].isupper():
            del listed[0]
    return listed
