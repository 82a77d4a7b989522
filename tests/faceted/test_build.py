import pytest

from kos.errors import KosError
from kos.faceted.formula import list_formulas
from kos.schemes.scheme import Scheme
from kos.schemes.visibility import make_private
from kos.store import sparql_files
from support.faceted import SAMPLE, listing


@pytest.fixture
def build(editor, tmp_path):
    def build(text, **options):
        (tmp_path / "o.txt").write_text(text, encoding="utf-8")
        return editor.build(tmp_path / "o.txt", **options)

    return build


def marks_of(built):
    return {row["caption"]: row["notation"] for row in built.classes}


def test_the_schedule_is_the_outline_in_order_with_hierarchy_in_links(library, folder, marks):
    lines = [line for line in SAMPLE.read_text().splitlines()[1:] if line]
    captions = [(line[2:] if line[0] != " " else line).split(" / ")[0].strip() for line in lines]
    assert [caption for _, _, caption in listing(folder)] == captions
    assert max(map(len, marks.values())) - len("6") <= 3
    entry = library.entry("g", marks["Watering"])
    assert (entry["broader"], entry["index_terms"]) == ([marks["Care"]], ["Irrigation"])
    assert not marks["Watering"].startswith(marks["Care"])
    assert [(s["title"], s["notation"]) for s in library.schemes()] == [
        ("Gardening, Cookery", "ffns")
    ]


def test_citation_order_is_the_reverse_of_filing_order_as_the_query_defines_it(folder, marks):
    scheme = Scheme(folder.current(), "g")
    found = list_formulas(scheme)
    assert str(found[1]) == "7 Cookery – 7T Foods – 7M Methods – 7D Forms of work"
    query = sparql_files.prepare_query("faceted/formula.rq", graph=scheme.dataset.graph)
    defined = [(main.value, facet.value) for main, facet in scheme.state.engine.select(query)]
    assert defined == [(f.main.uri, facet.uri) for f in found for facet in f.facets]


def test_facets_without_letters_get_them_between_the_chosen_ones(build):
    built = build("Z Zoo\nOne\nF Two\nThree\nG Four\nFive\nSix\n")
    assert list(marks_of(built).values()) == ["Z", "ZC", "ZF", "ZF~N", "ZG", "ZM", "ZT"]
    assert built.warnings == ["No letter was free for a facet, so its mark is longer: ZF~N"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 A\nP Later\nC Earlier", "line 3: 1C does not file after 1P"),
        ("1 A\nC One\nC Two", "line 3: 1C does not file after 1C"),
        ("1 A\nOne\nA Two", "line 2: No facet can file before 1A"),
        ("1 A\nC One\n12 B", "line 3: the main classes 1 and 12"),
    ],
)
def test_letters_and_symbols_that_would_misfile_are_refused(build, folder, text, message):
    with pytest.raises(KosError, match=message):
        build(text)
    assert not folder.exists


def test_building_again_keeps_marks_and_withdraws_those_of_what_has_gone(build, library):
    old = marks_of(build("1 M\nF\n  a\n    b\n  c\n  d\n  e\nG\n  f\n"))
    built = build("1 M\nNew\nF\n  a\n  x\n  c\n    d\nG\n  f\n  e / other\n")
    new = marks_of(built)
    assert all(new[caption] == old[caption] for caption in "MFacdGf")
    assert {new["x"], new["e"], new["New"]}.isdisjoint(old.values())
    assert library.entry("g", old["d"])["broader"] == [old["c"]]
    for gone, onward in (("b", "a"), ("e", "e")):
        assert library.entry("g", old[gone])["replaced_by"] == [
            library.entry("g", new[onward])["uri"]
        ]
    assert len(built.warnings) == 2
    assert (
        build("1 M\nNew\nF\n  a\n  x\n  c\n    d\nG\n  f\n  e / other\n").classes == built.classes
    )


def test_a_withdrawn_letter_returns_only_afresh(build, library):
    build("1 M\nC One\nD Two")
    build("1 M\nC One")
    with pytest.raises(KosError, match="line 3: 1D was withdrawn"):
        build("1 M\nC One\nD Other")
    assert marks_of(build("1 M\nD Other", afresh=True)) == {"M": "1", "Other": "1D"}
    assert library.schemes()[0]["classes"] == 2


THESAURUS = """
@prefix : <http://example.org/> . @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
:music a skos:Concept ; skos:prefLabel "Music"@en ; skos:narrower :forms, :means, :places .
:forms skos:prefLabel "Forms"@en ; skos:narrower :song .
:means skos:prefLabel "Means"@en ; skos:narrower :voice, :song .
:places skos:prefLabel "Places"@en .
:song skos:prefLabel "Songs"@en, "Lieder"@de ; skos:altLabel "Airs"@en ; skos:scopeNote "Short"@en .
:voice skos:prefLabel "Voice"@en .
"""


@pytest.fixture
def thesaurus(library, tmp_path):
    (tmp_path / "t.ttl").write_text(THESAURUS + ':dance a skos:Concept; skos:prefLabel "Dance"@en.')
    library.load_scheme("t", tmp_path / "t.ttl", title="Arts")


def test_a_scheme_without_notation_gets_the_editors_symbols_and_order(editor, library, thesaurus):
    built = editor.build_from("t", mains=["78=music"], facets=["Means", "H=Forms"])
    marks = marks_of(built)
    assert list(marks) == ["Music", "Places", "Forms", "Songs", "Means", "Voice"]
    assert (marks["Music"], marks["Forms"]) == ("78", "78H")
    assert [warning.rpartition(": ")[2] for warning in built.warnings] == ["Songs", "Dance"]
    song = library.entry("g", marks["Songs"])
    assert (song["index_terms"], song["mapped_terms"]) == (["Airs"], ["http://example.org/song"])
    assert song["notes"][0]["text"] == "Short"
    assert library.entry("g", marks["Songs"], "de")["caption"] == "Lieder"


def test_one_symbol_goes_to_the_only_top_class_or_else_to_the_scheme(
    editor, library, thesaurus, tmp_path
):
    assert list(marks_of(editor.build_from("t", symbol="7")))[:3] == ["Arts", "Dance", "Music"]
    (tmp_path / "t.ttl").write_text(THESAURUS)
    library.load_scheme("t", tmp_path / "t.ttl")
    assert list(marks_of(editor.build_from("t", symbol="7", afresh=True)))[:2] == ["Music", "Forms"]


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"symbol": "ab"}, "needs a symbol such as 8"),
        ({"mains": ["7=Painting"]}, "has no class 'Painting'"),
        ({"mains": ["7=Music"], "facets": ["Voice"]}, "Voice cannot be a facet"),
        ({"mains": ["7=Music"], "facets": ["C=Means", "H=Forms"]}, "reverse of citation order"),
        ({}, "either one symbol"),
    ],
)
def test_wrong_choices_are_refused(editor, thesaurus, choices, message):
    with pytest.raises(KosError, match=message):
        editor.build_from("t", **choices)


def test_a_schedule_built_from_a_private_scheme_stays_private(editor, folder, thesaurus):
    make_private(folder, "t")
    editor.build_from("t", symbol="7")
    editor.insert("Stages", "7")
    assert folder.current().public.find("scheme", "g") is None
