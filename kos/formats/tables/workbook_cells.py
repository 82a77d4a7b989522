"""The program that reads the cells of a workbook, each number with the zeros that its format shows.

It runs in a process of its own. It imports nothing of ours, and so starts at once.
"""

import io
import pickle
import re
import sys
import zipfile
from collections.abc import Iterator
from decimal import Decimal

#: The rows of cells in each sheet, by the sheet's name.
Grids = dict[str, list[list[object]]]
#: A cell's sheet, row and column, and its number format.
Formatted = tuple[str, int, int, str]

#: Colours, locales and padding, which add no character to a number.
_DECORATION = re.compile(r"\[[^\]]*\]|[_*].")
_TOKEN = re.compile(r'"([^"]*)"|\\(.)|(.)')
_ODF = "{urn:oasis:names:tc:opendocument:xmlns:%s:1.0}"
_TABLE, _OFFICE, _TEXT = (_ODF % name for name in ("table", "office", "text"))


def write_number(value: float) -> str:
    """Return a number as a spreadsheet shows it with no format."""
    # A spreadsheet shows 15 digits. Those after them are the noise of binary fractions.
    return f"{Decimal(f'{value:.15g}'):f}"


def apply_format(value: float, code: str) -> str | None:
    """Return a number as a format such as 00.00 shows it, but never rounded.

    Return None for a format of quantities, such as one with thousands or per cent.
    """
    tokens = _TOKEN.findall(_DECORATION.sub("", code.partition(";")[0]))
    signs = "".join(sign for _, _, sign in tokens)
    if value < 0 or "0" not in signs or not re.fullmatch(r"[0#() -]*(?:\.[0#]*[() -]*)?", signs):
        return None
    whole, _, fraction = write_number(value).partition(".")
    point = next((at for at, token in enumerate(tokens) if token[2] == "."), len(tokens))
    places = [at for at in range(point) if tokens[at][2] in ("0", "#")]
    if not places:
        return None
    pieces = ["".join(token) for token in tokens]
    digits = whole.zfill(signs.partition(".")[0].count("0"))
    for at in reversed(places):
        pieces[at], digits = digits[-1:], digits[:-1]
    pieces[places[0]] = digits + pieces[places[0]]
    fraction = fraction.ljust(signs.partition(".")[2].count("0"), "0")
    end = places[-1] + 1
    after = ["".join(token) for token in tokens[end:] if token[2] not in (".", "0", "#")]
    return "".join([*pieces[:end], f".{fraction}" if fraction else "", *after]).strip()


def _read_xlsx_formats(data: bytes) -> Iterator[Formatted]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    for sheet in book.worksheets:
        sheet.reset_dimensions()
        for row in sheet.iter_rows():
            for cell in row:
                if isinstance(cell.value, int | float):
                    yield sheet.title, cell.row - 1, cell.column - 1, cell.number_format


def _read_xls_formats(data: bytes) -> Iterator[Formatted]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=sys.stderr)
    for sheet in book.sheets():
        for y in range(sheet.nrows):
            for x, cell in enumerate(sheet.row(y)):
                if cell.ctype == xlrd.XL_CELL_NUMBER:
                    key = book.xf_list[cell.xf_index].format_key
                    yield sheet.name, y, x, book.format_map[key].format_str or ""


def _read_ods_formats(content: bytes) -> Iterator[Formatted]:
    """Yield the formats that the text beside each value shows. Its decimal sign may be a comma."""
    from lxml import etree

    root = etree.fromstring(content, etree.XMLParser(resolve_entities=False))
    for sheet in root.iter(f"{_TABLE}table"):
        name, top = sheet.get(f"{_TABLE}name", ""), 0
        for row in sheet.iter(f"{_TABLE}table-row"):
            rows, left = range(top, top + int(row.get(f"{_TABLE}number-rows-repeated", 1))), 0
            for cell in row:
                columns = range(left, left + int(cell.get(f"{_TABLE}number-columns-repeated", 1)))
                if cell.get(f"{_OFFICE}value-type") == "float":
                    value = float(cell.get(f"{_OFFICE}value", 0))
                    code = _infer_format(value, cell.findtext(f"{_TEXT}p") or "")
                    yield from ((name, y, x, code) for y in rows for x in columns)
                left = columns.stop
            top = rows.stop


def _infer_format(value: float, shown: str) -> str:
    """Return the format that shows a value so, or "" if it is one of quantities."""
    zeros = re.sub("[0-9]", "0", shown)
    is_decimal = re.fullmatch(r"[0-9]+(?:[.,][0-9]+)?", shown)
    if is_decimal and abs(float(shown.replace(",", ".")) - value) < 1:
        return zeros.replace(",", ".")
    if re.fullmatch(r"[1-9][0-9]{0,2}(?:[^0-9-][0-9]{3})+", shown):
        return ""
    code = re.sub("([^0])", r"\\\1", zeros)
    return code if apply_format(value, code) == shown else ""


def _read_formats(data: bytes) -> Iterator[Formatted]:
    """Yield the format of each number, which the reader of the values does not tell."""
    if not data.startswith(b"PK"):
        yield from _read_xls_formats(data)
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "content.xml" in archive.namelist():
            yield from _read_ods_formats(archive.read("content.xml"))
        # Reading the sheets again is slow, and most workbooks have no such format. 2 is 0.00.
        elif "xl/styles.xml" in archive.namelist() and re.search(
            rb'formatCode="[^"]*0|numFmtId="2"', archive.read("xl/styles.xml")
        ):
            yield from _read_xlsx_formats(data)


def read_cells(data: bytes) -> tuple[Grids, str]:
    """Return the cells of each sheet, and the reason if their formats could not be read."""
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    grids: Grids = {}
    for name in book.sheet_names:
        grids[name] = book.get_sheet_by_name(name).to_python(False)  # type: ignore[assignment]
    try:
        for name, y, x, code in _read_formats(data):
            value = grids[name][y][x] if "0" in code else None
            if isinstance(value, int | float) and not isinstance(value, bool):
                grids[name][y][x] = apply_format(value, code) or value
    except MemoryError:
        raise
    except Exception as error:
        return grids, str(error) or type(error).__name__
    return grids, ""


def main() -> None:
    """Answer the workbook on standard input with its cells, or with None and the reason."""
    found: tuple[Grids | None, str]
    try:
        found = read_cells(sys.stdin.buffer.read())
    except MemoryError:
        raise
    except BaseException as error:  # A panic is no Exception.
        found = None, str(error)
    pickle.dump(found, sys.stdout.buffer)


if __name__ == "__main__":
    main()
