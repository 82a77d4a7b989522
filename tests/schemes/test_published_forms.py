"""Schedules as they are published: other headers, other vocabularies, and packed files."""

import gzip
import io
import zipfile

import pytest
from lxml import html

from kos import KosError
from kos.schemes.exports import printed
from kos.schemes.scheme import Scheme

PREFIXES = """
@prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix : <http://example.org/> .
@prefix xkos: <http://rdf-vocabulary.ddialliance.org/xkos#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xl: <http://www.w3.org/2008/05/skos-xl#> .
"""


@pytest.fixture
def load(library, tmp_path):
    def load(text, **options):
        is_rdf = isinstance(text, str) and text.lstrip().startswith(":")
        data = PREFIXES + text if is_rdf else text
        (tmp_path / "in").write_bytes(data.encode() if isinstance(data, str) else data)
        return library.load_scheme("s", tmp_path / "in", **options)

    return load


def notes(library, number):
    return [(note["kind"], note["text"]) for note in library.entry("s", number)["notes"]]


def test_note_columns_are_known_by_the_words_of_their_headers(load, library):
    loaded = load(
        "2022 Trade Code,Trade Title,This item also includes,Does not include,Rulings,Order\n"
        '10,Baking,buns,"This class excludes:\n- milling, see 20\n  . by wind",NULL,7\n'
        "20,Milling,,flour sieves,Windmills count,8\n"
    )
    assert notes(library, "10") == [
        ("Including", "Including buns"),
        ("ClassElsewhere", "This class excludes:\n- milling, see 20\n  . by wind"),
    ]
    assert library.entry("s", "10")["class_elsewhere"] == [{"topic": "milling", "target": "20"}]
    assert library.printed_entry("s", "20").endswith("Windmills count\n    Excludes: flour sieves")
    assert any("--column" in line and "'Order' (2 cells)" in line for line in loaded.warnings)


def test_two_columns_can_have_one_role(load, library):
    load("code,title,A,B\n1,Baking,loaves,buns\n", columns={"including": "A|B"})
    assert library.entry("s", "1")["including"] == ["loaves", "buns"]


def test_a_description_that_repeats_the_caption_gives_its_notes(load, library):
    load("code,text,description\n1,Sets,Sets [See also 2.1]\n2.1,Maps,Maps\n")
    assert notes(library, "1") == [("SeeAlso", "[See also 2.1]")]
    assert notes(library, "2.1") == library.entry("s", "2.1")["index_terms"] == []


def test_a_footnote_letter_goes_only_where_many_captions_have_it(load, library):
    load("code,title\n" + "".join(f"{n},MiningT\n" for n in range(10, 22)) + "30,Model T\n")
    assert [library.entry("s", n)["caption"] for n in ("10", "30")] == ["Mining", "Model T"]
    load("code,title\n1,GmbH\n2,Mining\n")
    assert library.entry("s", "1")["caption"] == "GmbH"


@pytest.mark.parametrize(
    "parents",
    [
        {"11": None, "111": "11", "31-33": None, "311": "31-33", "3111": "311", "331": "31-33"},
        {"11-XX": None, "11-01": "11-XX", "11-12": "11-XX", "11Axx": "11-XX", "11A05": "11Axx"},
        {"A00-B99": None, "A00-A09": "A00-B99", "A01": "A00-A09", "A01.1": "A01", "B05": "A00-B99"},
        {"A00-B99": None, "A00-A09": "A00-B99", "A00": "A00-A09", "A00.1": "A00"},
        {"01": None, "01-01": "01", "01-05": "01", "03": None},
    ],
)
def test_parents_follow_from_ranges_and_placeholders(load, library, parents):
    load("code,title\n" + "".join(f"{number},Class\n" for number in parents))
    found = {number: library.entry("s", number)["broader"] for number in parents}
    assert found == {number: [parent] if parent else [] for number, parent in parents.items()}


def test_a_number_that_a_spreadsheet_took_for_a_power_of_ten_is_restored(load, library):
    load("code,title\n20Exx,Groups\n2000000,Free\n2E+037,Automorphisms\n21Axx,Next\n")
    assert library.entry("s", "20Exx")["narrower"] == ["20E05", "20E36"]


def test_a_large_flat_scheme_gets_a_warning(load):
    warnings = load("code,title\n" + "".join(f"K{n},Class\n" for n in range(100, 160))).warnings
    assert any("flat: 60 of its 60" in line and "--column parent" in line for line in warnings)


def zipped(**files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("__MACOSX/._s.csv", b"\0")
        for name, data in files.items():
            archive.writestr(name, data)
    return packed.getvalue()


def test_a_zip_of_one_file_is_read_as_that_file(load):
    table = b"code,title\n1,Baking\n"
    assert load(zipped(s=table)).classes == load(zipped(s=gzip.compress(table))).classes == 1
    with pytest.raises(KosError, match="several files"):
        load(zipped(s=table, t=table))
    whole = zipped(s=table * 500)
    with pytest.raises(KosError, match="damaged"):
        load(whole[:90] + b"\xff" * 20 + whole[110:])


def test_notes_and_terms_outside_plain_skos_are_shown_and_found(load, library):
    loaded = load("""
    :includingNote rdfs:subPropertyOf :ownNote . :ownNote rdfs:subPropertyOf skos:note .
    :a a skos:Concept ; skos:notation "1" ; skos:prefLabel "Baking"@en ;
      :includingNote "crumpets"@en ; skos:definition [ rdf:value "Heating dough"@en ] ;
      xkos:exclusionNote :n ; :entry [ xl:literalForm "Sourdough"@en ] ; :remark "Checked"@en .
    :n xkos:plainText "<p>Excludes:</p><ul><li>milling, see 2</li></ul>"^^rdf:HTML .
    :b a skos:Concept ; skos:notation "2" ; skos:prefLabel "Milling"@en .
    """)
    entry = library.entry("s", "1")
    assert (entry["including"], entry["index_terms"]) == (["crumpets"], ["Sourdough"])
    assert entry["class_elsewhere"] == [{"topic": "milling", "target": "2"}]
    for word in ("crumpets", "dough", "sourdough"):
        assert [hit["notation"] for hit in library.search("s", word)] == ["1"]
    (unused,) = [line for line in loaded.warnings if "--property" in line]
    assert "general=http://example.org/remark" in unused


OWN = """
:a a :Class ; :code "A" ; :name "Böcker"@sv ; :comment "Hit även häften"@sv .
:b a :Class ; :code "Aa" ; :name "Listor"@sv ; :above :a .
:c a :Subdivision ; :code "-c" ; :name "Sverige"@sv ; :above :a .
"""
ROLES = {"class": "Class", "notation": "code", "caption": "name", "parent": "above"}


def test_properties_give_roles_to_a_vocabulary_of_its_own(load, library):
    with pytest.raises(KosError, match=r"example.org/Class \(2\).*--property class=IRI"):
        load(OWN)
    roles = {role: f"http://example.org/{name}" for role, name in ROLES.items()}
    assert load(OWN, properties=roles | {"note": "http://example.org/comment"}).classes == 2
    entry = library.entry("s", "A")
    assert (entry["narrower"], entry["class_here"]) == (["Aa"], ["häften"])
    with pytest.raises(KosError, match=r"never use the property http://example\.org/cod\."):
        load(OWN, properties=roles | {"notation": "http://example.org/cod"})
    with pytest.raises(KosError, match="cannot be 'colour'"):
        load(OWN, properties={"colour": "http://example.org/code"})


def test_translations_of_a_note_are_not_shown_beside_it(load, library):
    load("""
    :a a skos:Concept ; skos:notation "1" ; skos:prefLabel "Eläimet"@fi, "Djur"@sv ;
      skos:scopeNote "Tähän myös karja"@fi, "Boskap"@sv .
    """)
    assert library.printed_entry("s", "1", "fi") == "1 Eläimet\n    Tähän myös karja"
    assert library.entry("s", "1", "fi")["class_here"] == ["karja"]
    assert library.entry("s", "1", "sv")["class_here"] == []


def test_spans_with_a_slash_show_that_a_decimal_scheme_is_not_dewey(load, library):
    classes = "".join(
        f':c{n} a skos:Concept ; skos:notation "{n}" .' for n in ("100", "110", "111.5")
    )
    load(classes)
    assert library.schemes()[0]["notation"] == "ddc"
    load(classes + ':span a skos:Collection ; skos:notation "110/120" .')
    assert library.schemes()[0]["notation"] == "plain"


def test_print_is_in_the_language_and_alphabet_of_the_scheme(load, folder):
    load("""
    :a a skos:Concept ; skos:notation "1" ; skos:prefLabel "Eläimet"@fi ; skos:related :b ;
      skos:scopeNote "Tähän lemmikit\\nRehu, katso 2"@fi ;
      skos:altLabel "Äyriäiset"@fi, "Apinat"@fi, "Zebu"@fi .
    :b a skos:Concept ; skos:notation "2" ; skos:prefLabel "Kasvit"@fi .
    """)
    out = io.BytesIO()
    printed.write(Scheme(folder.current(), "s", "fi"), out)
    page = html.fromstring(out.getvalue())
    written = [p.text_content() for p in page.xpath("//div[@id='c-1']//p")]
    assert written == ["Tähän lemmikit\nRehu, katso 2", "Katso myös 2 Kasvit"]
    assert page.xpath("//div[@id='c-1']//p/a/@href") == ["#c-2", "#c-2"]
    assert page.xpath("//div[@class='index']/h3/text()") == ["A", "Z", "Ä"]
    assert page.xpath("//h2/text()") == ["Sisällys", "Luokituskaava", "Hakemisto"]


@pytest.mark.parametrize(
    "table",
    [
        "Trades 2020,Title\n01,Crops\n01.1,Cereals\n",
        "Seq,Trades 2020,Title\n1,01,Crops\n2,01.1,Cereals\n",
        "Code,Trades 2020\n01,Crops\n01.1,Cereals\n",
    ],
)
def test_numbers_and_captions_are_found_under_the_name_of_the_scheme(load, library, table):
    loaded = load(table)
    assert library.printed_entry("s", "01.1") == "01.1 Cereals"
    assert any("unknown header was read as" in str(warning) for warning in loaded.warnings)


def test_na_is_an_empty_note_unless_it_is_a_class(load, library):
    load("code,title,includes\n01,Crops,NA\n")
    assert notes(library, "01") == []
    load("code,title,see\nN,Arts,NA\nNA,Architecture,\n")
    assert library.printed_entry("s", "N").endswith("See NA")


def test_a_cell_may_list_several_related_numbers(load, library):
    load('code,title,see also\nAB,Arts,"QD, QDTN"\nQD,Philosophy,\nQDTN,Aesthetics,\n')
    assert [text for _, text in notes(library, "AB")] == ["See also QD", "See also QDTN"]


def test_a_cell_of_two_sentences_is_not_one_reference(load, library):
    load(
        "code,title,excludes\n01,Crops,Milling (see groups 10 and 19) is left out. "
        "Selling is classified in section G\n10,Food,\n19,Fuel,\nG,Trade,\n"
    )
    assert {"topic": "Selling", "target": "G"} in library.entry("s", "01")["class_elsewhere"]


@pytest.mark.parametrize(
    ("above", "below"), [("ST 230 - ST 250", "ST 240"), ("03.65.-w", "03.65.Ta")]
)
def test_other_ranges_and_placeholders_are_parents(load, library, above, below):
    load(f"code,title\n{above},Above\n{below},Below\n")
    library.abridge("s", "short", depth=1)
    assert [topic.lower() for topic in library.entry("short", above)["including"]] == ["below"]


def test_html_in_a_plain_note_keeps_its_lists(load, library):
    load(
        """:a a skos:Concept ; skos:notation "1" ; skos:prefLabel "Crops"@en ; xkos:exclusionNote
        "<ul><li>milling of:<ul><li>rice, see <a href='b'>2</a></li></ul></li></ul>"@en .
        :b a skos:Concept ; skos:notation "2" ; skos:prefLabel "Mills"@en ."""
    )
    expected = [{"topic": "milling of: rice", "target": "2"}]
    assert library.entry("s", "1")["class_elsewhere"] == expected


def test_a_list_with_no_heading_gets_its_label_on_a_line_of_its_own(load, library):
    load('code,title,includes\n1,Baking,"- loaves\n- buns"\n')
    assert library.printed_entry("s", "1") == "1 Baking\n    Including\n    - loaves\n    - buns"
