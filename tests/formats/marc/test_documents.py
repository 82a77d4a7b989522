import re
from itertools import islice

import pytest

from kos.errors import InputError
from kos.formats.document_records import Document, TypedClassmark, TypedSubjectHeading
from kos.formats.marc import read_documents
from kos.formats.marc.languages import language_code, language_tag
from kos.formats.source import Source
from support import shared
from support.marc import LEADER, mrk


@pytest.fixture
def document_of(saved, report):
    return lambda *fields: next(read_documents(saved(mrk(fields)), report))


def test_marc21(document_of):
    assert document_of(
        "001  12 ",
        "008 000107s1999    nyu           001 0 ger d",
        "020 ##$a3-16-148410-x (pbk.)",
        "020 ##$z0000000000",
        "082 00$a598/.09$bL3$222",
        "100 1#$aLark, A.,$d1900-",
        "245 10$aOwls :$ba guide /$cA. Lark.",
        "650 #0$aOwls$zPeru$y1990-$vHandbooks, manuals, etc.$0http://example.org/1",
        "651 #7$aPeru.$2fast",
        "653 ##$anight$aflight",
    ) == Document(
        "12",
        "Owls : a guide",
        "Lark, A.",
        1999,
        "de",
        ["316148410X"],
        [
            TypedSubjectHeading(
                "topic",
                "Owls",
                (("place", "Peru"), ("period", "1990-"), ("form", "Handbooks, manuals, etc.")),
                "lcsh",
            ),
            TypedSubjectHeading("place", "Peru", (), "fast"),
            TypedSubjectHeading("keyword", "night"),
            TypedSubjectHeading("keyword", "flight"),
        ],
        [TypedClassmark("ddc", "598/.09", "082", item="L3", edition="22")],
    )


def test_unimarc(document_of):
    assert document_of(
        "001 7",
        "090 ##$aQA 60934",
        "100 ##$a19980716d1997    u  y0frey50      ba",
        "101 0#$afre",
        "200 1#$a<<Les >>hiboux$eun guide$fA. Lark",
        "606 ##$aHiboux$yPérou$z1990$2rameau",
        "675 ##$a598(85)$v3$zfre",
        "676 ##$a598",
        "700 #1$aLark$bAnne",
    ) == Document(
        "7",
        "Les hiboux : un guide",
        "Lark, Anne",
        1997,
        "fr",
        [],
        [
            TypedSubjectHeading(
                "topic", "Hiboux", (("place", "Pérou"), ("period", "1990")), "rameau"
            )
        ],
        [TypedClassmark("udc", "598(85)", "675", edition="3"), TypedClassmark("ddc", "598", "676")],
    )


def test_year_and_language_without_an_008(document_of):
    found = document_of("041 0#$afreeng", "245 00$aOwls", "264 #1$c[c2004]")
    assert (found.year, found.language) == (2004, "fr")


@pytest.mark.parametrize(
    ("field", "expected"),
    [
        ("050 00$aZ3509$b.B87 2000$aDT3", ["lcc main Z3509", "lcc main DT3"]),
        ("090 ##$aQC100$b.U556", ["lcc main QC100"]),
        ("090 ##$aShelf 12", []),
        ("092 ##$a598.2", ["ddc main 598.2"]),
        ("092 ##$aAUDIO BOOK 598.2", ["ddc main AUDIO BOOK 598.2"]),
        ("082 00$a813/.54$aB$a92", ["ddc main 813/.54"]),
        ("082 00$a920", ["ddc main 920"]),
        ("082 00$a[Fic]", ["ddc main [Fic]"]),
        ("082 00$a510 s$a515/.782", ["ddc series 510 s", "ddc main 515/.782"]),
        ("082 00$a109$as 190/.9", ["ddc series 109 s", "ddc main 190/.9"]),
        ("083 0#$z2$a4$c9$a598", ["ddc additional T2--4-9", "ddc additional 598"]),
        (
            "085 ##$81.1$b598$z1$s09$z2$s43$u598.0943",
            ["ddc part 598", "ddc part T1--09", "ddc part T2--43"],
        ),
        ("085 ##$b003.3$a003.3$r00$s513", ["ddc part 003.3", "ddc part 005.13"]),
        ('080 ##$a94$x(474)$x”19"$x(075)', ['udc main 94(474)”19"(075)']),
        ("080 ##$a971.1/.2", ["udc main 971.1/.2"]),
        ("084 ##$a406120$a17$2local", ["local main 406120", "local main 17"]),
    ],
)
def test_classmarks(field, expected, document_of):
    marks = document_of("245 00$aOwls", field).classmarks
    assert [f"{mark.scheme} {mark.role} {mark.text}" for mark in marks] == expected


def test_an_auxiliary_without_a_sign_makes_no_other_number(document_of, report):
    assert document_of("001 1", "080 ##$a616$x073.7").classmarks[0].text == "616"
    assert "080 $x has no sign" in report.warnings[0]


@pytest.mark.parametrize(
    ("fields", "year"),
    [
        (["264 #4$c©1990", "264 #3$c1999", "264 #1$c2004"], 2004),
        (["264 #4$c©1990", "264 #2$c1999"], 1999),
        (["264 #4$c©1990", "264 #1$c[no date]"], 1990),
        (["200 1#$aHiboux", "214 #4$dC 1990", "214 #0$d2004"], 2004),
    ],
)
def test_the_year_is_that_of_publication(fields, year, document_of):
    assert document_of(*fields).year == year


@pytest.mark.parametrize(
    ("fields", "heading"),
    [
        (["611 20$aOwl Congress.$eSteering Group,$jhost."], "Owl Congress. Steering Group"),
        (["600 10$aLark, Anne,$jPupil of,$eauthor.$uOwl Trust"], "Lark, Anne, Pupil of"),
        (["655 #7$ck$bCarved$cv$adecoys.$2aat"], "Carved decoys"),
        (["647 #7$aGreat Storm$d(1987)$2fast"], "Great Storm (1987)"),
        (["200 1#$aHiboux", "601 12$aCongrès$eLyon"], "Congrès, Lyon"),
        (["200 1#$aHiboux", "604 ##$aLark$tHiboux"], "Lark, Hiboux"),
    ],
)
def test_each_kind_of_heading_has_its_own_subfields(fields, heading, document_of):
    assert [subject.whole for subject in document_of(*fields).subjects] == [heading]


def test_a_meeting_as_creator_and_a_parallel_title(document_of):
    found = document_of("111 2#$aOwl Congress.$eSteering Group", "245 10$aOwls$h[map] =$bEulen")
    assert (found.creator, found.title) == ("Owl Congress. Steering Group", "Owls = Eulen")


def test_a_unimarc_class_number_keeps_its_subdivision(document_of, report):
    fields = ["686 ##$a28.69$c-7$2rubbk", "686 ##$aQ$b2$cOW1$2usnlm", "686 ##$aZ$b2$2x"]
    marks = document_of("200 1#$aHiboux", *fields, "686 ##$c7").classmarks
    assert "--column classmark=686c" in report.warnings[0]
    assert [mark[:2] for mark in marks] == [("rubbk", "28.69-7"), ("usnlm", "Q 2 OW1"), ("x", "Z")]


@pytest.mark.parametrize(
    "pair",
    re.findall(
        r"\S+", "bih-bh ful-ff iku-iu ipk-ik kon-kg oji-oj orm-om srd-sc tgl-tl twi-tw aka-ak"
    ),
)
def test_language_codes_are_those_of_iso_639(pair):
    code, tag = pair.split("-")
    assert (language_tag(code), language_code(tag)) == (tag, code)


def test_a_field_that_exists_only_in_another_script_is_read(document_of):
    found = document_of(
        "245 10$6880-01$aSovy",
        "650 #4$6880-02$aPtitsy",
        "880 10$6245-01/(N$aСовы",
        "880 #4$6650-02/(N$aПтицы",
        "880 #4$6650-00/(N$aНочь",
        "880 1#$6100-03/(2/r$a\u200fעפרוני.\u200f",
    )
    assert (found.title, found.creator) == ("Sovy", "עפרוני")
    assert [subject.main for subject in found.subjects] == ["Ptitsy", "Ночь"]


@pytest.mark.parametrize(
    ("typed", "text"),
    [
        ("<<Die>> Eulen", "Die Eulen"),
        ("Lark, Anne ¬von¬", "Lark, Anne von"),
        ("\x88L'\x89aigle", "L'aigle"),
        ("˜Theœ owls", "The owls"),
        ("&#x98;The &#x9C;owls", "The owls"),
        ("≠Les ≠hiboux", "Les hiboux"),
        ("Die @Eulen", "Die Eulen"),
        ("Owls @home, a << b >> c, ¬p, cœur", "Owls @home, a << b >> c, ¬p, cœur"),
    ],
)
def test_marks_of_words_that_do_not_file_go_from_every_field(typed, text, document_of):
    found = document_of(f"100 1#$a{typed}", f"245 10$a{typed}", f"650 #4$a{typed}")
    assert found.creator == found.title == found.subjects[0].main == text


def test_a_capital_code_is_local_unless_it_stands_for_a_missing_subfield(document_of, report):
    found = document_of("100 1#$aLark$BX-1", "245 10$AOwls$Ba guide", "650 #4$aOwls$AX-2$xEggs")
    assert (found.creator, found.title) == ("Lark", "Owls : a guide")
    assert found.subjects[0].whole == "Owls--Eggs"
    assert "100 $B was left out" in report.warnings[0]


def test_a_holdings_record_gives_its_call_number_to_the_record_before_it(saved, report):
    holdings = [
        mrk(["001 h", f"004 {id}", f"852 1#$h{number}"], LEADER.replace("nam", "nx "))
        for id, number in (("1", "598"), ("7", "510"))
    ]
    (found,) = read_documents(saved(mrk(["001 1", "245 00$aOwls"]) + "".join(holdings)), report)
    assert [number.typed.text for number in found.call_numbers] == ["598"]
    assert report.skipped == 1


def test_aleph_gives_the_system_number_as_id_and_marks_deletions(saved, report):
    lines = ["000000007 24500 L $$aOwls for $5", "000000008 DEL   L $$aY"]
    found = read_documents(saved("\r\n".join(lines)), report)
    assert [(d.id, d.title, d.deleted) for d in found] == [
        ("000000007", "Owls for $5", False),
        ("000000008", "", True),
    ]


def test_a_scheme_is_no_catalogue(document_of):
    with pytest.raises(InputError, match="kos scheme load"):
        document_of("153 ##$a598$jBirds")


def documents(path, report):
    return read_documents(Source(shared(f"data/{path}")), report)


@pytest.mark.parametrize(
    ("path", "count"),
    [
        ("catalogue/bu-bibs-bad-lengths.mrc", 100),
        ("catalogue/camel.mrk", 10),
        ("catalogue/gpo-nbs-monographs.marc8.mrc", 183),
        ("catalogue/gpo-nbs-monographs.utf8.mrc", 183),
        ("catalogue/gpo-nbs-monographs.xml.gz", 183),
        ("catalogue/traject-one.marc8.mrc", 1),
        ("udc/polish-marc21.mrc", 100),
        ("udc/romanian-unimarc-books.mrc", 10),
        ("udc/romanian-unimarc-serials.mrc", 11),
        ("udc/russian-rusmarc.mrc", 81),
    ],
)
def test_real_files_give_their_counts(path, count, report):
    assert len({document.id for document in documents(path, report)}) == count


@pytest.mark.parametrize(
    ("path", "typed"),
    [
        ("udc/russian-rusmarc.mrc", "821.161.1-32Бабель"),
        ("udc/romanian-unimarc-books.mrc", "930.25(560):94(496)(093.2)"),
    ],
)
def test_real_unimarc_numbers(path, typed, report):
    assert typed in {mark.text for found in documents(path, report) for mark in found.classmarks}


def test_three_serialisations_give_equal_documents(report):
    iso, xml, lines = (
        list(documents(f"catalogue/traject.utf8.{end}", report)) for end in ("mrc", "xml", "json")
    )
    assert iso == xml == lines
    assert len(iso) == 30


def test_a_large_file_is_read_as_it_goes(report):
    first = list(islice(documents("catalogue/lc-books.mrc.gz", report), 1000))
    assert all({"lcc", "ddc"} <= {mark.scheme for mark in found.classmarks} for found in first)
