"""Small input files, written where a test can read them."""

import io

import openpyxl
import xlwt
from odf import opendocument, table, text

from kos.formats import read_scheme
from kos.formats.scheme_records import ReadOptions
from kos.formats.source import Source
from kos.progress import Report

BASE = "http://example.org/base/"


def saved(folder, content, name="input"):
    """A source with this text, in UTF-8, or these bytes."""
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return Source(path, name)


def workbook(**sheets):
    """The bytes of an xlsx file with these rows in each sheet."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(out := io.BytesIO())
    return out.getvalue()


def old_workbook(rows):
    """The bytes of an xls file."""
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for y, row in enumerate(rows):
        for x, value in enumerate(row):
            sheet.write(y, x, value)
    book.save(out := io.BytesIO())
    return out.getvalue()


def open_workbook(rows):
    """The bytes of an ods file."""
    book = opendocument.OpenDocumentSpreadsheet()
    book.spreadsheet.addElement(sheet := table.Table(name="Sheet"))
    for row in rows:
        sheet.addElement(cells := table.TableRow())
        for value in row:
            typed = {"valuetype": "float", "value": value}
            cell = table.TableCell(**{"valuetype": "string"} if isinstance(value, str) else typed)
            cell.addElement(text.P(text=str(value)))
            cells.addElement(cell)
    book.write(out := io.BytesIO())
    return out.getvalue()


def scheme_in(source, **options):
    """What the file holds, and the warnings as one text."""
    report = Report()
    return read_scheme(source, ReadOptions(BASE, **options), report), "\n".join(report.warnings)
