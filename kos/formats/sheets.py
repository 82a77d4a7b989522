"""The cells of a file as text, row by row: CSV and TSV streamed, workbooks sheet by sheet."""

import csv
import datetime
import io
import re
import zipfile
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain, islice
from typing import NamedTuple

from python_calamine import CalamineError, CalamineWorkbook

from kos.formats.source import UNPACKED, Source
from kos.limits import Limit
from kos.report import Report

LINE = Limit("KOS_LINE_LENGTH", 10_000_000, "characters")
CELLS = Limit("KOS_SHEET_CELLS", 100_000_000, "cells")

#: Text that a spreadsheet would run, with any apostrophes that already guard it.
FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SEPARATORS = "\t;,|"
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*\s*', re.IGNORECASE)
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
_NOT_A_TABLE = re.compile(r'<[?!A-Za-z]|\{\s*["}]|\[\s*[\[{"\]]|%PDF|\{\\rtf|PK\x03\x04')
_SAMPLE_LINES = 500


class Row(NamedTuple):
    #: As the user's editor or spreadsheet counts.
    number: int
    cells: list[str]


@dataclass(frozen=True)
class Sheet:
    #: "" for a text file.
    name: str
    #: Without the blank ones.
    rows: Iterator[Row]
    separator: str = " "

    def place(self, row: Row) -> str:
        return f"sheet {self.name!r}, row {row.number}" if self.name else f"line {row.number}"


def recognises(source: Source) -> bool:
    return is_workbook(source) or not (source.is_binary or _NOT_A_TABLE.match(source.head_text))


def is_workbook(source: Source) -> bool:
    if not source.head.startswith(_ZIP):
        return source.head.startswith(_OLE)
    with source.open() as stream:
        data = stream.read()
    return b"xl/work" in data or b"opendocument.spreadsheet" in data


def read_sheets(source: Source, report: Report) -> list[Sheet]:
    if is_workbook(source):
        return _workbook(source)
    source.warn_of_encoding(report)
    lines = _lines(source)
    sample = list(islice(lines, _SAMPLE_LINES))
    if sample and (stated := _SEPARATOR_LINE.fullmatch(sample[0])):
        separator, sample[0] = stated[1], "\n"
    else:
        separator = _separator(sample)
    quoted = separator != "\t" or _tabs_are_quoted(sample)

    def rows() -> Iterator[Row]:
        for number, cells, sound in _split(chain(sample, lines), separator, quoted):
            if not sound and separator != "\t":
                oddity = "A quotation mark that does not enclose a cell was read as text"
                report.warn(oddity, f"{source.name}, line {number}")
            if row := _row(number, cells):
                yield row

    return [Sheet("", rows(), separator)]


def _row(number: int, cells: list[str]) -> Row | None:
    whole = "".join(cells)
    if "'" in whole or "=" in whole:
        cells = list(map(_unguarded, cells))
    return Row(number, cells) if whole.strip() else None


def _unguarded(cell: str) -> str:
    if cell.startswith("'") and FORMULA.match(cell):
        return cell[1:]
    return text[1] if (text := _TEXT_FORMULA.fullmatch(cell)) else cell


def _lines(source: Source) -> Iterator[str]:
    longest = LINE.value
    with source.open_text() as text:
        while line := text.readline(longest + 1):
            if len(line) > longest:
                raise LINE.passed(f"A line of {source.name}")
            # Joined files have a byte order mark in the middle, and DOS files an end mark.
            yield line.lstrip("\ufeff\x1a")


def _split(
    lines: Iterable[str], separator: str, quoted: bool
) -> Iterator[tuple[int, list[str], bool]]:
    """Each record's first line number, its cells, and whether its quoting was sound.

    A stray quotation mark spoils only its own line: the lines that it swallowed are read again.
    """
    fresh = iter(lines)
    again: deque[str] = deque()
    taken: list[str] = []

    def feed() -> Iterator[str]:
        while (line := again.popleft() if again else next(fresh, None)) is not None:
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
                number += len(taken)
                taken.clear()
            return
        except csv.Error:
            line = taken[0].rstrip("\r\n")
            # The added space keeps an empty first cell from hiding the separator after it.
            found = cell.findall(f" {line}" if line.startswith(separator) else line)
            yield number, [inner.replace('""', '"') or bare for inner, bare in found], False
            number += 1
            again.extendleft(reversed(taken[1:]))
            taken.clear()


def _separator(sample: list[str]) -> str:
    """The one that splits the most rows, and splits them most evenly."""
    lines = [line for line in sample if line.strip() and not line.startswith("#")]

    def evenness(separator: str) -> float:
        quoted = separator != "\t" or _tabs_are_quoted(lines)
        widths = [
            len(cells) if sound else 1 for _, cells, sound in _split(lines, separator, quoted)
        ]
        split = Counter(width for width in widths if width > 1)
        if not split or (widths[0] == 1 and split.total() < min(len(widths) / 2, 20)):
            return 0
        # The first row is likely a header, whose cells hold no punctuation.
        return (split.total() + max(split.values())) / len(widths) + 0.3 * (widths[0] > 1)

    best = max(_SEPARATORS, key=evenness)
    return best if evenness(best) else "\t"


def _tabs_are_quoted(sample: list[str]) -> bool:
    """A writer that quotes would have quoted a cell such as 94"19" too."""
    cells = [cell.strip() for line in sample if '"' in line for cell in line.split("\t")]
    bare = sum('"' in c and not c.startswith('"') and c.count('"') % 2 == 0 for c in cells)
    firsts = [line.partition("\t")[0].strip() for line in sample]
    # Nor would it quote one number, such as "19", and leave the next bare.
    bare += any(re.fullmatch(r'"[0-9./-]+"', c) for c in firsts) and any(map(str.isdecimal, firsts))
    return bare <= sum(cell.startswith('"') and '""' in cell for cell in cells)


def _workbook(source: Source) -> list[Sheet]:
    with source.open() as stream:
        data = stream.read()
    try:
        if data.startswith(_ZIP):
            _check_size(data, source)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        grids = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }
    except (CalamineError, zipfile.BadZipFile, OSError, RuntimeError) as error:
        cause = f"the spreadsheet is damaged or has a password ({error})"
        raise source.error(cause) from None
    return [Sheet(name, _grid_rows(grid)) for name, grid in grids.items()]


def _check_size(data: bytes, source: Source) -> None:
    """A sheet is held as a full rectangle, so one far-off cell could use up all memory."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        UNPACKED.check(sum(part.file_size for part in archive.infolist()) / 1e6, source.name)
        for name in archive.namelist():
            with archive.open(name) as part:
                corner = re.search(rb'<dimension ref="\w+:([A-Z]+)([0-9]{1,9})"', part.read(4096))
            if corner:
                width = sum((c - 64) * 26**power for power, c in enumerate(corner[1][::-1]))
                CELLS.check(width * int(corner[2]), f"A sheet of {source.name}")


def _grid_rows(grid: Iterable[Iterable[object]]) -> Iterator[Row]:
    for number, values in enumerate(grid, 1):
        if row := _row(number, list(map(_as_text, values))):
            yield row


def _as_text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        # A spreadsheet shows 15 digits. Those after them are the noise of binary fractions.
        return f"{Decimal(f'{value:.15g}'):f}"
    if isinstance(value, datetime.date):
        return value.isoformat().removesuffix("T00:00:00")
    return str(value)
