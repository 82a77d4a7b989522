"""The cells of a file as text, row by row: CSV and TSV streamed, workbooks sheet by sheet."""

import csv
import datetime
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import NamedTuple

from kos.formats.source import PREFACED_JSON, Source
from kos.formats.tables.workbook import is_workbook, read_grids
from kos.formats.tables.workbook_cells import write_number
from kos.limits import Limit
from kos.progress import Report

LINE = Limit("KOS_LINE_LENGTH", 10_000_000, "characters")
COLUMNS = Limit("KOS_TABLE_COLUMNS", 16_384, "columns")

#: Text that a spreadsheet would run, with any apostrophes that already guard it.
FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")

_SEPARATORS = "\t;,|"
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*\s*', re.IGNORECASE)
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
#: A table may begin with a URI in angle brackets, as Annif's vocabularies do.
_NOT_A_TABLE = re.compile(
    r'<(?!\w+:[^\s<>]+> *[\t,;])[?!A-Za-z]|\{\s*["}]|\[\s*[\[{"\]]|%PDF|\{\\rtf|PK\x03\x04|'
    + PREFACED_JSON
)
_FEW_LINES = 20
_LARGEST_C_LONG = 2**31 - 1
_SAMPLE_LINES = 500
_SAMPLE_CHARACTERS = 1_000_000


class Row(NamedTuple):
    """The cells of one row, as text."""

    #: The row's number, as the user's editor or spreadsheet counts.
    number: int
    cells: list[str]


@dataclass(frozen=True)
class Sheet:
    """One sheet of a workbook, or a whole text file."""

    #: The sheet's name, or "" for a text file.
    name: str
    #: The rows that are not blank.
    rows: Iterator[Row]
    separator: str = " "

    def place(self, row: Row) -> str:
        """Return where a row is, for messages."""
        return f"sheet {self.name!r}, row {row.number}" if self.name else f"line {row.number}"


def recognises(source: Source) -> bool:
    """Return whether the file is a workbook, or text that could be a table."""
    return is_workbook(source) or not (source.is_binary or _NOT_A_TABLE.match(source.head_text))


def read_sheets(source: Source, report: Report) -> list[Sheet]:
    """Return the sheets of a workbook, or a text file as one sheet whose rows are streamed."""
    if is_workbook(source):
        grids = read_grids(source, report).items()
        return [
            Sheet(name, _read_grid_rows(grid, f"{source.name}, sheet {name!r}"))
            for name, grid in grids
        ]
    source.warn_of_encoding(report)
    lines = _read_lines(source)
    sample = _take_sample(lines)
    if sample and (stated := _SEPARATOR_LINE.fullmatch(sample[0])):
        separator, sample[0] = stated[1], "\n"
    else:
        separator = _guess_separator(sample, source.name)
    quoted = separator != "\t" or _tabs_are_quoted(sample)

    def rows() -> Iterator[Row]:
        most = COLUMNS.value
        for number, cells, sound in _split(chain(sample, lines), separator, quoted, source.name):
            if len(cells) > most:
                raise COLUMNS.make_error(f"{source.name}, line {number}")
            if not sound and separator != "\t":
                message = "A quotation mark that does not enclose a cell was read as text"
                report.warn(message, f"{source.name}, line {number}")
            if row := _make_row(number, cells):
                yield row

    return [Sheet("", rows(), separator)]


def _make_row(number: int, cells: list[str]) -> Row | None:
    whole = "".join(cells)
    if "'" in whole or "=" in whole:
        cells = list(map(_unguard, cells))
    return Row(number, cells) if whole.strip() else None


def _unguard(cell: str) -> str:
    """Remove the apostrophe or ="..." that kept a spreadsheet from interpreting a cell."""
    if cell.startswith("'") and FORMULA.match(cell):
        return cell[1:]
    return text[1] if (text := _TEXT_FORMULA.fullmatch(cell)) else cell


def _read_lines(source: Source) -> Iterator[str]:
    longest = LINE.value
    with source.open_text() as text:
        while line := text.readline(longest + 1):
            if len(line) > longest:
                raise LINE.make_error(f"A line of {source.name}")
            # Joined files have a byte order mark in the middle, and DOS files an end mark.
            yield line.lstrip("\ufeff\x1a")


def _take_sample(lines: Iterator[str]) -> list[str]:
    sample, size = [], 0
    for line in islice(lines, _SAMPLE_LINES):
        sample.append(line)
        if (size := size + len(line)) > _SAMPLE_CHARACTERS:
            break
    return sample


def _split(
    lines: Iterable[str], separator: str, quoted: bool, name: str
) -> Iterator[tuple[int, list[str], bool]]:
    """Yield each record's first line number, its cells, and whether its quoting was sound.

    A stray quotation mark spoils only its own line: the lines that it swallowed are read again.
    """
    fresh = iter(lines)
    again: deque[str] = deque()
    taken: list[str] = []

    longest = LINE.value
    # The module's own limit is lower, and a longer cell would pass for a stray quotation mark.
    csv.field_size_limit(max(csv.field_size_limit(), min(longest, _LARGEST_C_LONG)))
    # What open quotation marks have swallowed since the last sound record, even if read twice.
    unsettled = 0

    def feed() -> Iterator[str]:
        nonlocal unsettled
        while (line := again.popleft() if again else next(fresh, None)) is not None:
            if taken:
                unsettled += len(line)
                if len(taken[0]) + unsettled > longest:
                    raise LINE.make_error(f"The quoted text from {name}, line {number}")
            taken.append(line)
            yield line

    mark = re.escape(separator)
    cell = re.compile(rf'(?:^|{mark})(?:"((?:[^"]|"")*+)"(?={mark}|$)|([^{mark}]*))')
    number = 1
    while True:
        try:
            for cells in csv.reader(
                feed(),
                delimiter=separator,
                quoting=csv.QUOTE_MINIMAL if quoted else csv.QUOTE_NONE,
                skipinitialspace=True,
                strict=True,
            ):
                yield number, cells, True
                number, unsettled = number + len(taken), 0
                taken.clear()
            return
        except csv.Error:
            line = taken[0].rstrip("\r\n")
            # The added space keeps an empty first cell from hiding the separator after it.
            found = cell.findall(f" {line}" if line.startswith(separator) else line)
            yield number, [inner.replace('""', '"') or bare for inner, bare in found], False
            number += 1
            if len(taken) <= _FEW_LINES:  # Reading so few again costs little.
                unsettled = 0
            again.extendleft(reversed(taken[1:]))
            taken.clear()


def _guess_separator(sample: list[str], name: str) -> str:
    """Return the separator that splits the most rows, and splits them most evenly."""
    lines = [line for line in sample if line.strip() and not line.startswith("#")]

    def score_evenness(separator: str) -> float:
        quoted = separator != "\t" or _tabs_are_quoted(lines)
        widths = [
            len(cells) if sound else 1 for _, cells, sound in _split(lines, separator, quoted, name)
        ]
        split = Counter(width for width in widths if width > 1)
        if not split or (widths[0] == 1 and split.total() < min(len(widths) / 2, 20)):
            return 0
        # The first row is likely a header, whose cells hold no punctuation.
        return (split.total() + max(split.values())) / len(widths) + 0.3 * (widths[0] > 1)

    best = max(_SEPARATORS, key=score_evenness)
    return best if score_evenness(best) else "\t"


def _tabs_are_quoted(sample: list[str]) -> bool:
    """Return whether quotation marks in tab-separated text enclose cells.

    A writer that quotes would have quoted a cell such as 94"19" too.
    """
    cells = [cell.strip() for line in sample if '"' in line for cell in line.split("\t")]
    bare = sum('"' in c and not c.startswith('"') and c.count('"') % 2 == 0 for c in cells)
    firsts = [line.partition("\t")[0].strip() for line in sample]
    # Nor would it quote one number, such as "19", and leave the next bare.
    bare += any(re.fullmatch(r'"[0-9./-]+"', c) for c in firsts) and any(map(str.isdecimal, firsts))
    return bare <= sum(cell.startswith('"') and '""' in cell for cell in cells)


def _read_grid_rows(grid: Iterable[Iterable[object]], sheet: str) -> Iterator[Row]:
    longest = LINE.value
    for number, values in enumerate(grid, 1):
        cells = list(map(_as_text, values))
        if sum(map(len, cells)) > longest:
            raise LINE.make_error(f"{sheet}, row {number}")
        if row := _make_row(number, cells):
            yield row


def _as_text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return write_number(value)
    if isinstance(value, datetime.date):
        return value.isoformat().removesuffix("T00:00:00")
    return str(value)
