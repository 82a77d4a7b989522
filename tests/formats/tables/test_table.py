import datetime
import io
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kos.errors import InputError, KosError, LimitError
from kos.formats.tables.headers import Roles, join_values, read_tables, split_values, write_rows
from kos.formats.tables.sheets import read_sheets
from kos.progress import Report
from support.files import saved, workbook

ROLES = Roles({"number": "class no", "name": "label"}, repeatable={"name"})
ROWS = [["004", "Data, processing"], ["005.10", "Programs; code"]]


@pytest.fixture
def read(tmp_path):
    def table(content, **named):
        report = Report()
        (found,) = read_tables(saved(tmp_path, content), ROLES, named, report)
        return found.columns, [row.cells for row in found.rows], "\n".join(report.warnings)

    return table


@pytest.mark.parametrize(
    "content",
    [
        'number,name\n004,"Data, processing"\n005.10,Programs; code',
        'Class No.;Label\r\n\r\n004;Data, processing\r\n;\r\n005.10;"Programs; code"\r\n\x1a',
        "number\tname\r004\tData, processing\r005.10\tPrograms; code\r".encode("utf-16"),
        "sep=|\nnumber|name\n004|Data, processing\n005.10|Programs; code",
        'Name,\nDraft, 2020\n\nnumber, name\n="004", "Data, processing"\n005.10, Programs; code',
        'number,name\n004,"Data, processing"\n\ufeffnumber,name\n005.10,Programs; code',
        workbook(Empty=[], Data=[["Our classes"], [], ["Number", "Name"], ROWS[0], [], ROWS[1]]),
    ],
    ids=range(7),
)
def test_tables_as_people_save_them(read, content):
    assert read(content) == ([("number", "", 0), ("name", "", 1)], ROWS, "")


def test_headers_name_languages(read):
    columns, *_ = read("number,label@de,name_en,Name (pt-BR),skos:label\n1,a,b,c,d")
    assert {column.lang for column in columns if column.role == "name"} == {"de", "en", "pt-br", ""}


def test_the_user_names_columns(read):
    text = "name,mdt,text_cs\nx,1,y"
    columns, _, warnings = read(text, number="MDT", name="text_cs")
    assert columns == [("number", "", 1), ("name", "cs", 2)]
    assert "To use it, add --column ROLE=HEADER: input, 'name' (1 cell)" in warnings
    assert read("x,1\ny,2", number="2")[:2] == ([("number", "", 1)], [["x", "1"], ["y", "2"]])
    with pytest.raises(InputError, match=r"line 1: there is no column 'udc'.*are: name"):
        read(text, number="udc")
    with pytest.raises(KosError, match="Choose from: number, name"):
        read(text, colour="mdt")


def test_a_stray_quotation_mark_spoils_no_other_row(read):
    _, rows, warnings = read('number,name\n1,"Open\n2,"Two\nlines"\n3,"Hi" there\n4,Last')
    assert rows == [["1", '"Open'], ["2", "Two\nlines"], ["3", '"Hi" there'], ["4", "Last"]]
    assert "(2 times): input, line 2; input, line 5" in warnings


def test_tab_separated_text_need_not_quote(read):
    _, rows, _ = read('number\tname\n94"19"\tHistory\n"19"\t"The century\n5\tInch"')
    assert rows == [['94"19"', "History"], ['"19"', '"The century'], ["5", 'Inch"']]
    assert read('number\tname\n"94""19"""\t"A\tB"')[1] == [['94"19"', "A\tB"]]


def test_cells_past_the_header_are_kept(read):
    _, rows, warnings = read("number,name\n1,Rivers, lakes\n2\n3,Seas")
    assert rows == [["1", "Rivers, lakes"], ["2", ""], ["3", "Seas"]]
    assert "more cells than the header" in warnings


def test_typed_cells_become_text(read):
    rows = [["number", "name"], [4, 0.1 + 0.2], [9780306406157, datetime.date(2020, 1, 10)]]
    assert read(workbook(A=rows))[1] == [["4", "0.3"], ["9780306406157", "2020-01-10"]]


def test_an_open_document_spreadsheet(read):
    urn = "urn:oasis:names:tc:opendocument:xmlns"
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    rows = "".join(
        f"<table:table-row>{''.join(map(cell.format, row))}</table:table-row>"
        for row in (["number", "name"], *ROWS)
    )
    prefixes = " ".join(f'xmlns:{name}="{urn}:{name}:1.0"' for name in ("office", "table", "text"))
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {prefixes}><office:body><office:spreadsheet>"
            f'<table:table table:name="A">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    assert read(out.getvalue())[1] == ROWS


def test_a_damaged_workbook_is_refused(read):
    with pytest.raises(InputError, match="damaged"):
        read(workbook(A=ROWS)[:-200])


def test_lines_and_columns_are_limited(read, monkeypatch):
    monkeypatch.setenv("KOS_LINE_LENGTH", "20")
    monkeypatch.setenv("KOS_TABLE_COLUMNS", "2")
    with pytest.raises(LimitError, match="KOS_LINE_LENGTH"):
        read("number,name\n1," + "x" * 30)
    with pytest.raises(LimitError, match=r"line 2 .*KOS_TABLE_COLUMNS"):
        read("number,name\n1,a,b")


def test_no_written_cell_is_a_formula():
    write_rows([["=111", "-05", "@a", " +1", "'1", 4, None]], out := io.BytesIO())
    assert out.getvalue().decode() == """\ufeff"'=111","'-05","'@a","' +1","'1","4",""\r\n"""


@given(st.lists(st.lists(st.text("a1é =+-@'\",;|\t\r\n"), min_size=2, max_size=2), max_size=5))
def test_written_rows_read_back_unchanged(tmp_path_factory, rows):
    rows = [["number", "name"], *(row for row in rows if "".join(row).strip())]
    write_rows(rows, out := io.BytesIO())
    (sheet,) = read_sheets(saved(tmp_path_factory.getbasetemp(), out.getvalue()), Report())
    assert [row.cells for row in sheet.rows] == rows


@given(st.lists(st.text("a|\\", min_size=1)))
def test_joined_values_split_again(values):
    assert split_values(join_values(values)) == values


@pytest.mark.parametrize(
    "content",
    [
        'number,name\n1,"' + "a line\n" * 50_000 + '"\n2,b\n',
        'number,name\n1,"' + "x" * 200_000 + "\n" + "x" * 200_000 + '"\n',
        workbook(Data=[["number", "name"], ["x" * 30_000] * 11]),
    ],
    ids=["many lines", "two long lines", "workbook"],
)
def test_a_row_past_the_limit_is_refused(read, monkeypatch, content):
    monkeypatch.setenv("KOS_LINE_LENGTH", "300000")
    with pytest.raises(LimitError, match=r"(line|row) 2 .*KOS_LINE_LENGTH"):
        read(content)


def test_a_long_quoted_cell_within_the_limit_stays_one_cell(read):
    cell = "a, line\n" * 50_000
    assert read(f'number,name\n1,"{cell}"\n2,b\n')[1:] == ([["1", cell], ["2", "b"]], "")
