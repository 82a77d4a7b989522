"""Tables as people save them: finding the header and each column's role, and writing CSV."""

import codecs
import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, islice
from typing import IO, NamedTuple

from babel import localedata

from kos.errors import KosError
from kos.formats.rdf.terms import language_tag
from kos.formats.source import Source, clean
from kos.formats.tables.sheets import FORMULA, Row, Sheet, read_sheets
from kos.progress import Report

UNUSED_COLUMN = "A column with no known role was left out. To use it, add --column ROLE=HEADER"

_WITH_LANGUAGE = re.compile(
    r"(.+?)\s*(?:@\s*([\w-]+)|[_ .:/-]([a-z]{2}(?:[-_][a-z]{2})?)|[(\[]([a-z]{2,3}(?:-\w+)?)[)\]])",
    re.IGNORECASE,
)
#: A number or a URI in angle brackets, which no header has.
_DATUM = re.compile(r"\s*(?:[0-9][0-9.,/-]*|<\w+:\S+>)\s*")
_VALUE = re.compile(r"(?:\\[\\|]|[^|])+")
_ROWS_SEARCHED = 30


class Column(NamedTuple):
    """A column of a table, and the role that its cells play."""

    role: str
    #: The language of the cells, which is "" unless the header names one.
    lang: str
    position: int


class Roles:
    """The roles that the columns of one kind of table can have, and the headers that name them."""

    def __init__(
        self,
        headers: Mapping[str, str],
        repeatable: Collection[str],
        guess: Callable[[str], str | None] = lambda header: None,
        by_content: Callable[[list[Column], list[list[str]]], list[Column]] = lambda *_: [],
    ) -> None:
        """Take each role's other names from `headers`, best first and separated by commas.

        `guess` may tell the role of any other header from its words. `by_content` is given the
        known columns and the first rows, and may return more columns.
        """
        self.names = tuple(headers)
        self.guess = guess
        self.by_content = by_content
        self.repeatable = repeatable
        names = [(name, role) for role in headers for name in (role, *headers[role].split(","))]
        self._ranked = {_fold(name): (rank, role) for rank, (name, role) in enumerate(names)}
        self._ranked.pop("", None)

    def find(self, header: str) -> tuple[int, str, str] | None:
        """Return a header's rank as a name (0 is best), its role and its language, or None."""
        header = re.sub(r"^(skos|dct?|dcterms|owl):", "", header, flags=re.IGNORECASE)
        if found := self._ranked.get(_fold(header)):
            return *found, ""
        # "subject 2" and "caption@de" are names only for what can come more than once.
        for name, lang in ((header.rstrip("0123456789"), ""), _split_language(header)):
            if (found := self._ranked.get(_fold(name))) and found[1] in self.repeatable:
                return *found, lang
        return None


@dataclass(frozen=True)
class Table:
    """A sheet with its header and the roles of its columns."""

    sheet: Sheet
    #: The cells of the header, or none where no header was found.
    header: list[str]
    columns: list[Column]
    #: The rows below the header. Each has at least as many cells as the header.
    rows: Iterator[Row]


def names_by_role(pairs: Iterable[str]) -> dict[str, str]:
    """Read pairs such as "caption=Title". The names of a role that repeats are joined by "|"."""
    names: dict[str, str] = {}
    for pair in pairs:
        role, _, name = map(str.strip, pair.partition("="))
        names[role] = f"{names[role]}|{name}" if role in names else name
    return names


def read_tables(
    source: Source, roles: Roles, named: Mapping[str, str], report: Report
) -> list[Table]:
    """Return the sheets that have a header, or all of them if none has.

    `named` maps roles to the user's headers. A name may be a column's number, counted from 1, or
    several names separated by "|".
    """
    for role in named:
        if role.partition("@")[0] not in roles.names:
            raise KosError(f"A column cannot be {role!r}. Choose from: {', '.join(roles.names)}")
    starts = [(s, list(islice(s.rows, _ROWS_SEARCHED))) for s in read_sheets(source, report)]
    starts = [(sheet, start) for sheet, start in starts if start]
    if not starts:
        raise source.error("it has no rows")
    tables = [_find_header(sheet, start, roles, named, source, report) for sheet, start in starts]
    headed = [table for table in tables if table.columns]
    if named and not headed:
        sheet, start = starts[0]
        row = max(start, key=lambda row: len(row.cells))
        cells = list(map(clean, row.cells))
        names = [name for names in named.values() for name in names.split("|")]
        missing = next((name for name in names if _find_position(name, cells) is None), names[0])
        cause = f"there is no column {missing!r}. The columns are: {', '.join(cells)[:300]}"
        raise source.error(cause, sheet.place(row))
    for table in tables:
        if headed and not table.columns:
            example = f"{source.name}, sheet {table.sheet.name!r}"
            report.warn("A sheet with no known header was left out", example)
    return headed or tables


def _find_header(
    sheet: Sheet,
    start: list[Row],
    roles: Roles,
    named: Mapping[str, str],
    source: Source,
    report: Report,
) -> Table:
    """Return a sheet as a table, whose header is the early row that names the most roles."""

    def score_header(row: Row) -> int:
        cells = list(map(clean, row.cells))
        known = len(_assign_roles(cells, roles, named))
        if any(map(_DATUM.fullmatch, cells)) and known < 3:
            return 0
        # A lone cell is a title, unless the table is one column wide.
        wide = sum(_count_filled(other) > 1 for other in start) > len(start) / 2
        return (
            0 if (_count_filled(row) == 1 and wide) or (known == 1 and row.number > late) else known
        )

    # One known word among the rows of data is chance.
    late = next((r.number for r in start if any(map(_DATUM.fullmatch, r.cells))), start[-1].number)
    best = max(start, key=score_header)
    header = list(map(clean, best.cells))
    by_number = bool(named) and all(name.isdecimal() for name in named.values())
    if not score_header(best) or (by_number and not any(map(roles.find, header))):
        columns = _assign_roles([""] * max(len(row.cells) for row in start), roles, named)
        return Table(sheet, [], columns, chain(start, sheet.rows))
    columns = _assign_roles(header, roles, named)
    below = start[start.index(best) + 1 :]
    sample = [list(map(clean, row.cells + [""] * len(header)))[: len(header)] for row in below]
    for column in roles.by_content(columns, sample):
        columns.append(column)
        report.warn(
            f"A column with an unknown header was read as the {column.role}. To use another, "
            f"add --column {column.role}=HEADER",
            f"{source.name}, {header[column.position]!r}",
        )
    used = {column.position for column in columns}
    unused = {at: name for at, name in enumerate(header) if name and at not in used}
    rows = _fit_to_header(chain(below, sheet.rows), best, sheet, source, report)
    return Table(sheet, header, columns, _count_unused(rows, unused, source, report))


def _count_unused(
    rows: Iterator[Row], unused: Mapping[int, str], source: Source, report: Report
) -> Iterator[Row]:
    """Pass the rows on, and at their end warn of each column that had text but no role."""
    filled: Counter[int] = Counter()
    for row in rows:
        for position in unused:
            filled[position] += bool(row.cells[position].strip())
        yield row
    for position, name in unused.items():
        if count := filled[position]:
            cells = "1 cell" if count == 1 else f"{count:,} cells"
            report.warn(UNUSED_COLUMN, f"{source.name}, {name!r} ({cells})")


def _count_filled(row: Row) -> int:
    return sum(bool(cell.strip()) for cell in row.cells)


def _fit_to_header(
    rows: Iterable[Row], header: Row, sheet: Sheet, source: Source, report: Report
) -> Iterator[Row]:
    """Yield the rows padded or joined to the header's width, without comments."""
    width = len(header.cells)
    unnamed = [position for position, name in enumerate(header.cells) if not name.strip()]
    for row in rows:
        cells, warning = row.cells, None
        if cells == header.cells:
            continue
        if cells[0].startswith(("# ", "```")) and not any(cells[1:]):
            report.warn("A comment was skipped", f"{source.name}, {sheet.place(row)}")
            continue
        if len(cells) < width:
            cells += [""] * (width - len(cells))
        elif len(cells) > width and "".join(cells[width:]).strip():
            warning = "A row has more cells than the header; the last ones were joined"
            cells[width - 1 :] = [f"{sheet.separator} ".join(filter(None, cells[width - 1 :]))]
        if unnamed and any(cells[position].strip() for position in unnamed):
            warning = "A cell in a column with no header was left out"
        if warning:
            report.warn(warning, f"{source.name}, {sheet.place(row)}")
        yield row


def _assign_roles(header: list[str], roles: Roles, named: Mapping[str, str]) -> list[Column]:
    """Return the columns that a row gives as a header, or none if it lacks a name the user gave."""
    columns = []
    for key, names in named.items():
        role, _, lang = key.partition("@")
        for name in [names] if _find_position(names, header) is not None else names.split("|"):
            if (position := _find_position(name, header)) is None:
                return []
            columns.append(Column(role, lang.lower() or _split_language(name)[1], position))
    settled = {key for key in named if "@" not in key}
    taken = {column.position for column in columns}
    found = [(*match, i) for i, name in enumerate(header) if (match := roles.find(name))]
    for _, role, lang, position in sorted(found):
        if position not in taken and role not in settled:
            columns.append(Column(role, lang, position))
            if role not in roles.repeatable:
                settled.add(role)
    taken = {column.position for column in columns}
    # Where one column is plainly the caption, "Short name" is no second one.
    settled |= {"caption"} & {column.role for column in columns}
    for position, name in enumerate(header):
        role = "" if position in taken or roles.find(name) else roles.guess(name) or ""
        if role and role not in settled:
            lang = _split_language(name)[1] if role in roles.repeatable else ""
            columns.append(Column(role, lang if _is_language(lang) else "", position))
            if role not in roles.repeatable:
                settled.add(role)
    return columns


def _is_language(tag: str) -> bool:
    """Tell "Title EN" from "Included in", whose last word only looks like a language tag."""
    return (
        bool(tag) and tag not in ("in", "to", "of", "is", "as", "or") and localedata.exists(tag[:2])
    )


def _find_position(name: str, header: list[str]) -> int | None:
    folded = list(map(_fold, header))
    if name in header:
        return header.index(name)
    if _fold(name) and _fold(name) in folded and not name.isdecimal():
        return folded.index(_fold(name))
    return int(name) - 1 if name.isdecimal() and 0 < int(name) <= len(header) else None


def _fold(name: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name[:200].casefold())))


def _split_language(header: str) -> tuple[str, str]:
    if found := _WITH_LANGUAGE.fullmatch(header[:200]):
        return found[1], language_tag(found[2] or found[3] or found[4]) or ""
    return header, ""


def split_values(cell: str, tidy: Callable[[str], str] = clean) -> list[str]:
    r"""Return the values of a cell, which "|" separates. "\|" is a bar that separates nothing."""
    if "\\" in cell:
        parts = [re.sub(r"\\([\\|])", r"\1", part) for part in _VALUE.findall(cell)]
    else:
        parts = cell.split("|")
    return list(filter(None, map(tidy, parts)))


def join_values(values: Iterable[str]) -> str:
    """Return the cell that `split_values` splits into these values."""
    return " | ".join(re.sub(r"([\\|])", r"\\\1", value) for value in values)


def escape_formula(cell: str) -> str:
    """Return a cell with an apostrophe before it if a spreadsheet would take it for a formula."""
    return f"'{cell}" if FORMULA.match(cell) else cell


def write_rows(rows: Iterable[Iterable[object]], out: IO[bytes]) -> None:
    """Write CSV that a spreadsheet opens with the right accents, and without running any cell."""
    out.write(codecs.BOM_UTF8)
    # Quoting all cells keeps a spreadsheet that splits at semicolons from finding a formula.
    writer = csv.writer(codecs.getwriter("utf-8")(out), quoting=csv.QUOTE_ALL)
    for row in rows:
        writer.writerow(escape_formula("" if value is None else str(value)) for value in row)
