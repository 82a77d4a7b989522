import io

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

from kos.formats import read_documents
from kos.formats.tables.workbook_cells import apply_format
from kos.progress import Report
from support.files import saved, scheme_in

#: Each number, its format, and what a spreadsheet then shows.
CELLS = [(7, "00", "07"), (7.2, "00.0", "07.2"), (7.5, "00.00", "07.50"), (810, r"00\.00", "08.10")]
SHOWN = [shown for _, _, shown in CELLS]


def as_xlsx(header):
    book = openpyxl.Workbook()
    book.active.append(header)
    for y, (value, code, _) in enumerate(CELLS, 3):
        book.active.cell(y, 1, f"Row {y}")
        book.active.cell(y, 2, value).number_format = code
    book.save(out := io.BytesIO())
    return out.getvalue()


def as_xls(header):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for x, name in enumerate(header):
        sheet.write(0, x, name)
    for y, (value, code, _) in enumerate(CELLS, 3):
        sheet.write(y, 0, f"Row {y}")
        sheet.write(y, 1, value, xlwt.easyxf(num_format_str=code))
    book.save(out := io.BytesIO())
    return out.getvalue()


def as_ods(header):
    book = opendocument.OpenDocumentSpreadsheet()
    book.spreadsheet.addElement(sheet := table.Table(name="Sheet"))
    sheet.addElement(blank := table.TableRow(numberrowsrepeated=2))
    blank.addElement(table.TableCell(numbercolumnsrepeated=2))
    rows = [[(None, name) for name in header]]
    rows += [[(None, "Row"), (value, shown.replace("7.", "7,"))] for value, _, shown in CELLS]
    for row in rows:
        sheet.addElement(cells := table.TableRow())
        for value, shown in row:
            typed = {"valuetype": "float", "value": value} if value else {"valuetype": "string"}
            cells.addElement(cell := table.TableCell(**typed))
            cell.addElement(text.P(text=shown))
    book.write(out := io.BytesIO())
    return out.getvalue()


@pytest.mark.parametrize("save", [as_xlsx, as_xls, as_ods])
def test_numbers_are_read_as_the_spreadsheet_shows_them(tmp_path, save):
    scheme, warnings = scheme_in(saved(tmp_path, save(["caption", "notation"])))
    assert ([record.notation for record in scheme.classes], warnings) == (SHOWN, "")
    documents = read_documents(saved(tmp_path, save(["title", "classmark"])), Report())
    assert [document.classmarks[0].text for document in documents] == SHOWN


@pytest.mark.parametrize(
    ("value", "code", "shown"),
    [
        (4, "000.###", "004"),
        (5.1, "000.0##", "005.1"),
        (616.462, "0.00", "616.462"),
        (4.6, "000", "004.6"),
        (1234, "00", "1234"),
        (12, '"A"000', "A012"),
        (105, "00-00", "01-05"),
        (73, r"\(000\)", "(073)"),
        (3, "[$-407]00_ ;[Red]-00", "03"),
        (1234, "#,##0", None),
        (0.5, "0%", None),
        (1200, "0.00E+00", None),
        (3, "General", None),
    ],
)
def test_a_format_adds_zeros_and_signs_but_never_rounds(value, code, shown):
    assert apply_format(value, code) == shown
