import datetime
import io
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kos.errors import InputError
from kos.formats.scheme_records import BuildStep, ClassRecord, Mapping, Note, NoteKind, Text
from kos.formats.source import Source, clean
from kos.formats.tables.damaged_numbers import restore_column
from kos.formats.tables.frame_file import read_frame
from kos.formats.tables.scheme_table import write_scheme
from support import shared
from support.files import old_workbook, open_workbook, saved, scheme_in, workbook


@pytest.fixture
def read(tmp_path):
    return lambda content, **options: scheme_in(saved(tmp_path, content), **options)


def parents(scheme):
    return {record.notation: record.parents for record in scheme.classes}


def test_a_row_with_everything(read):
    scheme, warnings = read(
        "Notation;caption@de;prefLabel@en;URI;Including;Class here;Scope note;See;Class elsewhere;"
        "Index terms;exactMatch;Deprecated\n"
        "598;Vögel;Birds;urn:x:598;owls|hawks;ornithology;Wild birds;poultry -> 636.5;"
        "Class bird song in 591.59;Aves | Birds--zoology;Birds <urn:y:1>;yes",
        lang="en",
    )
    assert warnings == ""
    (birds,) = scheme.classes
    assert (birds.uri, birds.captions) == ("urn:x:598", {"de": "Vögel", "en": "Birds"})
    assert (birds.parents, birds.deprecated, birds.origin) == (None, True, "input, line 2")
    assert birds.notes == [
        Note(NoteKind.SCOPE, "Wild birds", "en"),
        Note(NoteKind.INCLUDING, "Including owls, hawks", "en", ("owls", "hawks")),
        Note(NoteKind.CLASS_HERE, "Class here ornithology", "en", ("ornithology",)),
        Note(NoteKind.CLASS_ELSEWHERE, "Class bird song in 591.59", "en", ("bird song",), "591.59"),
        Note(NoteKind.SEE, "For poultry, see 636.5", "en", ("poultry",), "636.5"),
    ]
    assert birds.index_terms == [Text("Aves", "en"), Text("Birds--zoology", "en")]
    assert birds.mappings == [Mapping(Text("Birds", "en"), "urn:y:1", None, "exactMatch")]


def test_the_parent_is_the_nearest_earlier_row_with_a_lower_level(read):
    scheme, warnings = read("level,code,name\n0,A,a\n1,B,b\n2,C,c\n1,D,d\n3,E,e\n3,F,f\n0,G,g")
    expected = {"A": [], "B": ["A"], "C": ["B"], "D": ["A"], "E": ["D"], "F": ["D"], "G": []}
    assert parents(scheme) == expected
    assert warnings.endswith("became the parent: input, line 6, E")
    with pytest.raises(InputError, match="line 3: the level must be a whole number, not 'two'"):
        read("level,code,name\n1,A,a\ntwo,B,b")


def test_parents_by_number_or_by_id(read):
    scheme, _ = read("notation,caption,broader\nA,a,\nB,b,-\nC,c,A|B")
    assert parents(scheme) == {"A": [], "B": [], "C": ["A", "B"]}
    scheme, _ = read("id,parent id,notation,caption\n7,0,A,a\n8,7,,Group\n9,8,C,c")
    assert parents(scheme) == {"A": [], "": ["A"], "C": [scheme.classes[1].local_id]}


@pytest.mark.parametrize(
    "text",
    [
        "500,Science\n510,Mathematics",
        "Our scheme\nZeichen\tInhalt\n500\tScience\n510\tMathematics\n520\tAstronomy",
        "Science;500\nMathematics;510",
        "500 Science\n510 Mathematics",
    ],
)
def test_a_table_with_no_known_header(read, text):
    scheme, warnings = read(text)
    found = [(record.notation, record.captions[""]) for record in scheme.classes]
    assert found[:2] == [("500", "Science"), ("510", "Mathematics")]
    assert "No header is known" in warnings


@pytest.mark.parametrize(
    ("typed", "system", "meant"),
    [
        ("0 4 5.1 10 100 150", None, "000 004 005.1 010 100 150"),
        ("0 1 10 100", None, "000 001 010 100"),
        ("000 4 5,1 100", None, "000 004 005.1 100"),
        ("'004 '005.1", None, "004 005.1"),
        ("4.0 5.1 100.0", None, "004 005.1 100"),
        ("4 5.1", "ddc", "004 005.1"),
        ("0 0 4 10 1 100 2 200", "ddc", "0 000 004 010 1 100 2 200"),
        ("0 000 004 1 100", "ddc", None),
        ("6 61 610 616.8", None, None),
        ("4 5.1 100 150", "plain", None),
        ("1 1,1 2 2,1", "plain", None),
        ("1 1,1 2 2,1", None, None),
        ("1 1,1 1.1.1 2,1", None, "1 1.1 1.1.1 2.1"),
        ("01.00 1.1 01.11 01.14 44.89", "plain", None),
        ("100.0 200.0 '007", "plain", None),
        ("20Exx 2E+037", "plain", None),
        ("10 20 30 110 120 130", None, None),
        ("4.00 5.10 500.00 616.46", "ddc", "004 005.1 500 616.46"),
        ("0 1.891 4 4,42 1 53.08 621,3", "udc", "0 001.891 004 004.42 1 53.08 621.3"),
        ("6 62 62.1", "udc", None),
        ("33.1 33.2 33.03 33.04", None, None),
        ("1 1.1 1.2 2 10.9 10.10", None, None),
        (" ".join(map(str, range(1, 200))), None, None),
        ("01.00 1.1 01.11 01.14 44.89", None, "01.00 01.10 01.11 01.14 44.89"),
    ],
)
def test_numbers_that_a_spreadsheet_changed(typed, system, meant):
    assert restore_column(typed.split(), system) == (meant or typed).split()


def test_a_workbook_of_classes_and_index_terms(read):
    classes = [["DDC", "Heading", "Parent"], [0, "General"], [4, "Data", "000"], [5.1, "Code", 4]]
    index = [["Term", "Class"], ["Software", 5.1], ["Dates", datetime.date(2020, 1, 10)]]
    scheme, warnings = read(workbook(About=[["By us"]], Main=classes, Index=index), system="ddc")
    assert parents(scheme) == {"000": [], "004": ["000"], "005.1": ["004"]}
    assert scheme.supplements[0] == ClassRecord(
        "005.1", index_terms=[Text("Software", "")], origin="input, sheet 'Index', row 2"
    )
    for message in ("sheet 'About'", "restored (4 times)", "looks like a date"):
        assert message in warnings


@pytest.mark.parametrize("save", [old_workbook, open_workbook])
def test_xls_and_ods_read_like_xlsx(read, save):
    rows = [["Our classes"], [], ["DDC", "Heading"], [4, "Données"], [5.1, "Code"]]
    scheme, _ = read(save(rows), system="ddc")
    found = [(record.notation, *record.captions.values()) for record in scheme.classes]
    assert found == [("004", "Données"), ("005.1", "Code")]


def test_a_file_of_mappings_is_read_from_the_class(read):
    scheme, _ = read("fromNotation;toNotation;type\n4000002-3;621.38;broad\n4000030-8;2--73;exact")
    assert [(r.notation, *r.mappings) for r in scheme.supplements] == [
        ("621.38", Mapping(Text("4000002-3", ""), relation="narrowMatch")),
        ("2--73", Mapping(Text("4000030-8", ""), relation="exactMatch")),
    ]
    scheme, _ = read("notation,heading,uri,vocabulary\n598,Birds,urn:y:1,lcsh")
    assert scheme.supplements[0].mappings == [Mapping(Text("Birds", ""), "urn:y:1", "lcsh")]


def test_real_tables():
    nbc, sdnb, index = (
        scheme_in(Source(shared(f"data/{path}.csv")))[0]
        for path in ("schemes/nbc-concepts", "ddc/sdnb-concepts", "ddc/dewey-1876-index")
    )
    assert [parents(nbc)[n] for n in ("06.12", "24.31")] == [["06.10"], ["24.30"]]
    assert [parents(sdnb)[n] for n in ("0", "000", "004")] == [[], ["0"], ["0"]]
    assert (len(index.classes), len(index.supplements)) == (0, 2854)
    meant = [record.notation for record in nbc.classes]
    assert restore_column([f"{float(number):g}" for number in meant], None) == meant


WORDS = st.one_of(
    st.text('ab1 |\\{}":<>=;,', min_size=1).map(clean).filter(bool),
    st.sampled_from(["Including a; b", "For a, see 1", "12", "urn:x:1", 'a {"topics": []}']),
)
LANGS = st.sampled_from(["en", "de-ch", ""])
TEXTS = st.builds(Text, WORDS, LANGS)
URIS = st.sampled_from([None, "urn:x:1"])
FLAGS = st.sampled_from([None, True, False])
RECORDS = st.builds(
    ClassRecord,
    notation=st.sampled_from(["=111", "-05", "'1", "004", '94"19"']),
    uri=URIS,
    local_id=st.none() | WORDS,
    captions=st.dictionaries(LANGS, WORDS),
    parents=st.none() | st.lists(st.sampled_from(["004", "a|b", "0", "-"]), max_size=2),
    notes=st.lists(
        st.builds(
            Note,
            st.sampled_from(NoteKind),
            WORDS,
            LANGS,
            st.tuples(WORDS) | st.just(()),
            URIS,
            FLAGS,
        ),
        max_size=3,
    ),
    index_terms=st.lists(TEXTS, max_size=2),
    mappings=st.lists(st.builds(Mapping, TEXTS, URIS, st.none() | WORDS), max_size=2),
    segmented=st.none() | WORDS,
    built=st.booleans(),
    steps=st.lists(st.builds(BuildStep, WORDS, WORDS, WORDS, WORDS), max_size=2),
    deprecated=st.booleans(),
)


def in_print_order(record):
    return replace(
        record,
        notes=sorted(record.notes, key=lambda note: (note.kind, note.lang)),
        index_terms=sorted(record.index_terms, key=lambda term: term.lang),
        mappings=sorted(record.mappings, key=lambda mapping: mapping.label.lang),
        origin="",
    )


@settings(max_examples=60)
@given(st.lists(RECORDS, min_size=1, max_size=3, unique_by=lambda record: record.notation))
def test_a_written_scheme_reads_back_without_loss(tmp_path_factory, records):
    write_scheme(records, out := io.BytesIO(), system="udc", lang="en")
    scheme, warnings = scheme_in(saved(tmp_path_factory.getbasetemp(), out.getvalue()))
    assert (scheme.system, warnings) == ("udc", "")
    assert list(map(in_print_order, scheme.classes)) == list(map(in_print_order, records))


@pytest.mark.parametrize(
    "content",
    [
        "004\n150\nT2--73\n150",
        "# Kept, for now\r\n\r\n 004 # computers\r\n150 Psychology, general\r\nT2--73\tUSA".encode(
            "utf-16"
        ),
        "Abridged edition\nnotation\n004\n150\nT2--73",
        "caption,class number\nData,004\nPsychology,150\nUSA,T2--73",
        workbook(A=[["Numbers"], [4, "Data"], [150], ["T2--73"]]),
    ],
    ids=range(5),
)
def test_frames(tmp_path, content):
    assert read_frame(saved(tmp_path, content)) == ["004", "150", "T2--73"]


def test_a_frame_keeps_the_quotes_of_a_time_auxiliary(tmp_path):
    assert read_frame(saved(tmp_path, '"19"\n94\n')) == ['"19"', "94"]


def test_an_empty_frame_is_refused(tmp_path):
    with pytest.raises(InputError, match="lists no class numbers"):
        read_frame(saved(tmp_path, "# To do\n"))


@pytest.mark.parametrize(
    ("text", "system", "numbers"),
    [
        ("004, 005; 150\n300 500\t510 # kept", "ddc", "004|005|150|300|500|510"),
        ("notation\n004,005\n150", "ddc", "004|005|150"),
        ("004, 005 Computing\n940 500 years of war", "ddc", "004|005|940"),
        ("004 Data, 510 Maths; 530 Physics\n150,Psychology,500", "ddc", "004|510|530|150"),
        ("616,8\n5,1\n616.890 1", "ddc", "616.8|005.1|616.8901"),
        ("Ge 1, Ge 2\n2,1", "plain", "Ge 1|Ge 2|2,1"),
    ],
)
def test_a_frame_may_have_several_numbers_on_a_line(tmp_path, text, system, numbers):
    known = {"500", *numbers.split("|")}
    assert read_frame(saved(tmp_path, text), system, known) == numbers.split("|")


def test_a_vocabulary_of_uris_labels_and_numbers(read):
    scheme, warnings = read("<urn:k:1>\tSubject\n<urn:k:2>\tAtlases\tKab\n<urn:k:3>\t1984\tKac\n")
    assert [(r.uri, r.captions[""], r.notation) for r in scheme.classes] == [
        ("urn:k:1", "Subject", ""),
        ("urn:k:2", "Atlases", "Kab"),
        ("urn:k:3", "1984", "Kac"),
    ]
    assert warnings == ""
    scheme, warnings = read("Our subjects\n<urn:k:1>\tMaps\n<urn:k:2>\tAtlases\n")
    assert [record.uri for record in scheme.classes] == ["urn:k:1", "urn:k:2"]
    assert warnings == "A row with no <URI> was skipped: input, line 1"
