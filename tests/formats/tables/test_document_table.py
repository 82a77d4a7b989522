import pytest

from kos.errors import InputError
from kos.formats import read_documents
from kos.formats.document_records import (
    Document,
    Subdivision,
    SubjectKind,
    TypedClassmark,
    TypedSubjectHeading,
)
from kos.formats.source import Source
from kos.progress import Report
from support import shared
from support.files import saved, workbook

TOPIC = SubjectKind.TOPIC


@pytest.fixture
def read(tmp_path):
    def documents(content, **options):
        report = Report()
        found = list(read_documents(saved(tmp_path, content), report, **options))
        return found, "\n".join(report.warnings)

    return documents


def test_a_row_with_everything(read):
    documents, warnings = read(
        "id,title,classmark,subjects,Author,Year,Language,ISBN\n"
        ' b1 ,Owls,757;325|598,Owls--Europe.|Night,"Doe, J.",c1999,ger,0-306-40615-2 (pbk.)'
    )
    subjects = [
        TypedSubjectHeading(TOPIC, "Owls", (Subdivision(TOPIC, "Europe"),)),
        TypedSubjectHeading(TOPIC, "Night"),
    ]
    marks = [TypedClassmark("", text, "classmark") for text in ("757;325", "598")]
    assert documents == [
        Document("b1", "Owls", "Doe, J.", 1999, "de", ["0306406152"], subjects, marks)
    ]
    assert (documents[0].position, warnings) == ("line 2", "")


def test_what_a_spreadsheet_changed_is_restored(read):
    rows = [["ID", "Title", "Dewey", "ISBN"], [1, 1984, 5.1, 306406152], [2, "B", 92, "9.78E+12"]]
    (first, second), warnings = read(workbook(A=rows))
    assert (first.id, first.title, first.isbns) == ("1", "1984", ["0306406152"])
    assert first.classmarks == [TypedClassmark("ddc", "5.1", "Dewey")]
    assert (second.classmarks[0].text, second.isbns) == ("92", [])
    assert "ISBN that cannot be read" in warnings


@pytest.mark.parametrize("text", ["id,title,classmark\n", "a,b\n1,2", "notation,caption\n1,One"])
def test_a_table_of_no_documents_is_refused(read, text):
    with pytest.raises(InputError, match="no rows of documents"):
        read(text)


def test_rows_are_read_as_they_are_asked_for(tmp_path):
    source = saved(tmp_path, "id,title,classmark\n" + "1,A,5\n" * 2000 + '2,"B,5\n')
    documents = read_documents(source, report := Report())
    assert (next(documents).id, report.warnings) == ("1", [])
    assert (len(list(documents)), len(report.warnings)) == (2000, 1)


def test_the_czech_headings_read_whole():
    source = Source(shared("data/udc/czech-authorities.tsv.gz"))
    columns = {"title": "heading_cs", "classmark": "udc", "subjects": "heading_en"}
    documents = list(read_documents(source, Report(), columns=columns))
    with source.open_text() as text:
        numbers = [" ".join(line.split("\t")[1].split()) for line in text][1:]
    assert len(documents) == 38_657
    assert ["|".join(mark.text for mark in d.classmarks) for d in documents] == numbers
