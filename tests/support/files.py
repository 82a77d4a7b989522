"""Small input files, written where a test can read them."""

import io

import openpyxl

from kos.formats import read_scheme
from kos.formats.schedule import ReadOptions
from kos.formats.source import Source
from kos.report import Report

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


def scheme_in(source, **options):
    """What the file holds, and the warnings as one text."""
    report = Report()
    return read_scheme(source, ReadOptions(BASE, **options), report), "\n".join(report.warnings)
