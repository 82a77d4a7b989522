"""A frame file: the class numbers that an abridged edition keeps, one or several a line."""

import re
from collections.abc import Container, Iterator

from kos.formats.source import Source, clean
from kos.formats.tables import damaged_numbers, sheets
from kos.formats.tables.scheme_columns import ROLES
from kos.notation import get_system
from kos.progress import Report

#: The letters of an LCC number may stand apart from its digits.
_TOKEN = re.compile(r"[A-Z]{1,3} [0-9][^\s,;|]*|[^\s,;|]+")
_LIKE_A_NUMBER = re.compile(r"(?!.*[^\W\d]{4}).*[0-9].*")
_WORD = re.compile(r"[^\W\d_]{3,}:?")
#: How many tokens a number such as "ST 230 - ST 250" may have.
_MOST_TOKENS = 5


def read_frame(source: Source, system: str | None = None, known: Container[str] = ()) -> list[str]:
    """Return a frame's numbers in the file's order, each once.

    The full edition's `system` and `known` numbers tell where a number ends, and help to restore
    those that a spreadsheet has damaged.
    """
    if not sheets.recognises(source):
        raise source.error("it is no list of class numbers, one a line")
    reader, found = _LineReader(system, known), []
    for sheet in sheets.read_sheets(source, Report()):
        rows = [list(map(clean, row.cells)) for row in sheet.rows]
        lines = _find_lines([row for row in rows if not row[0].startswith(("#", "//"))], sheet)
        found += _drop_title([number for line in lines for number in reader.read(line)])
    if not found:
        raise source.error("it lists no class numbers")
    restored = damaged_numbers.restore_column(found, system)
    guessed = damaged_numbers.restore_column(found, None)
    # Each is taken as the first reading that the full edition has.
    readings = zip(restored, found, guessed, strict=True)
    return list(dict.fromkeys(next(filter(reader.is_known, each), each[0]) for each in readings))


def _find_lines(rows: list[list[str]], sheet: sheets.Sheet) -> list[str]:
    """Return the cells of the column that a header names as the numbers, or else whole rows."""
    for index, row in enumerate(rows[:10]):
        roles = [found[1] if found else None for found in map(ROLES.find, row)]
        if "notation" in roles and not re.search("[0-9]", "".join(row)):
            at, width = roles.index("notation"), len(row)
            end = at + 1 if width > 1 else None
            return [sheet.separator.join(row[at:end]) for row in rows[index + 1 :]]
    return [("\t" if sheet.name else sheet.separator).join(row) for row in rows]


def _drop_title(listed: list[str]) -> list[str]:
    """Drop the words above a list of numbers. In a scheme lettered throughout they are numbers."""
    if sum(bool(re.search("[0-9]", number)) for number in listed) >= len(listed) / 2:
        while listed and _WORD.fullmatch(listed[0]) and not listed[0].isupper():
            del listed[0]
    return listed


class _LineReader:
    """Finds the numbers of a line. A caption or a comment may follow them."""

    def __init__(self, system: str | None, known: Container[str]) -> None:
        self._system, self._known = get_system(system or "plain"), known

    def is_known(self, number: str) -> bool:
        """Return whether the full edition has a number."""
        return self._system.spelling(number) in self._known

    def read(self, line: str) -> Iterator[str]:
        """Yield the numbers of a line."""
        pieces = list(self._split(line.partition(" #")[0]))
        is_list = all(self.is_known(n) or _LIKE_A_NUMBER.fullmatch(n) for n, _ in pieces)
        is_in_caption = False
        for position, (number, is_parted) in enumerate(pieces):
            is_next_number = is_parted and self.is_known(number)
            if is_in_caption:
                # As in "500 Science, 510 Maths". A number in a cell of its own may be a count.
                has_caption = any(not parted for _, parted in pieces[position + 1 : position + 2])
                if is_next_number and has_caption:
                    yield number
            elif not position or is_list or is_next_number:
                yield number
            else:
                is_in_caption = True

    def _split(self, line: str) -> Iterator[tuple[str, bool]]:
        """Yield each number or word, and whether a comma or semicolon stands before it."""
        tokens = list(_TOKEN.finditer(line))
        at = end = 0
        while at < len(tokens):
            start = tokens[at].start()
            is_parted = line[end:start].strip() in (",", ";")
            number, last = tokens[at][0], at
            for other in range(at + 1, min(at + _MOST_TOKENS, len(tokens))):
                if joined := self._join(line[start : tokens[other].end()], tokens[other][0]):
                    number, last = joined, other
            yield number, is_parted
            at, end = last + 1, tokens[last].end()

    def _join(self, text: str, last: str) -> str | None:
        """Return the one class that several tokens name, as do "Ge 1", "616,8" and "616.890 1"."""
        spellings = [text]
        if not self.is_known(last):
            spellings += [text.replace(",", "."), text.replace(" ", "")]
            if self._system.name == "ddc":
                spellings.append(damaged_numbers.pad_dewey(spellings[1]))
        return next(filter(self.is_known, spellings), None)
