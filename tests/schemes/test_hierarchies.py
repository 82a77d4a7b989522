"""Where classes go, and in which order, when their files do not say all of it."""

import pytest

from kos import KosError
from kos.notation import recognise
from kos.schemes.scheme import Scheme
from support.marc import mrk
from support.schedules import write_turtle

NAMESPACES = """
@prefix iso: <http://purl.org/iso25964/skos-thes#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xkos: <http://rdf-vocabulary.ddialliance.org/xkos#> .
"""


def draw(scheme, parent=None):
    """The tree from the top, as "1(11 12) 2"."""
    return " ".join(
        child.notation + (f"({draw(scheme, child)})" if child.children else "")
        for child in scheme.children(parent)
    )


@pytest.fixture
def load(library, folder, tmp_path):
    def load(text, **options):
        (tmp_path / "in").write_text(text, encoding="utf-8")
        warnings = library.load_scheme("s", tmp_path / "in", **options).warnings
        return draw(Scheme(folder.current(), "s")), "\n".join(warnings)

    return load


def table(numbers):
    return "notation\tcaption\n" + "".join(f"{number}\tTopic\n" for number in numbers.split("|"))


@pytest.fixture
def turtle(tmp_path):
    """Turtle in which each keyword is a class, with its number and what else is said of it."""

    def write(rest="", **classes):
        lines = []
        for name, said in classes.items():
            number, _, more = said.partition(" ")
            lines.append(f':{name} a skos:Concept ; skos:notation "{number}" ; {more} .')
        return write_turtle(tmp_path / "t", NAMESPACES + "\n".join(lines) + rest).read_text()

    return write


@pytest.mark.parametrize(
    ("numbers", "tree"),
    [
        ("1|10|11|2|3|4|5|6|7|8|9", "1 2 3 4 5 6 7 8 9 10 11"),
        ("1|2|5|10|14|25", "1 2 5 10 14 25"),
        ("10|20|90|100|110", "10 20 90 100 110"),
        ("I|II|II.1|III|IV|V|VI|IX|X|XI", "I II(II.1) III IV V VI IX X XI"),
        ("Art|Artists|Law|Lawns", "Art Artists Law Lawns"),
        ("1.|1.1.|1.9.|1.10.|2.|9.|10.", "1.(1.1. 1.9. 1.10.) 2. 9. 10."),
        ("Bi|Bi 1|Bi 2|Bi 10|Bio 1", "Bi(Bi 1 Bi 2 Bi 10) Bio 1"),
        ("1|11|12|2|21|211", "1(11 12) 2(21(211))"),
        ("1|2|11|12|21|22", "1(11 12) 2(21 22)"),
        ("1|2|100000|120000|200000", "1(100000 120000) 2(200000)"),
        ("ST|ST 1|ST 2|ST 10", "ST(ST 1 ST 2 ST 10)"),
        ("A|Aa|Aab|B|Bc", "A(Aa(Aab)) B(Bc)"),
    ],
)
def test_numbers_give_a_hierarchy_only_where_the_whole_list_shows_one(load, numbers, tree):
    assert load(table(numbers))[0] == tree


def test_a_long_list_of_serial_numbers_is_not_taken_for_dewey():
    assert recognise([str(number) for number in range(1, 900)]).name == "outline"


def test_a_guess_is_reported_and_yields_to_the_users_word(load):
    decimal, serial = table("1|11|12|2|21"), table("1|2|3|4|5|6|7|8|9|10|11")
    assert "add --hierarchy stated (3 times): 11 under 1" in load(decimal)[1]
    assert load(table("1|1.1|1.15")) == ("1(1.1(1.15))", "")
    assert load(decimal, hierarchy="stated") == ("1 11 12 2 21", "")
    tree, warnings = load(serial, notation="plain")
    assert "(" not in tree and "add --hierarchy numbers" in warnings
    assert load(serial, notation="plain", hierarchy="numbers") == ("1(10 11) 2 3 4 5 6 7 8 9", "")
    with pytest.raises(KosError, match="numbers, stated"):
        load(serial, hierarchy="deep")


def test_narrower_properties_and_arrays_give_parents(load, turtle):
    text = turtle(
        """:in rdfs:subPropertyOf :within . :within rdfs:subPropertyOf skos:broader .
        :holds owl:inverseOf :in . skos:broadMatch rdfs:subPropertyOf skos:broader .
        :byAge a iso:ThesaurusArray ; iso:superOrdinate :b ; skos:member :f .""",
        a="A iso:narrowerGeneric :b ; :holds :e",
        b="B",
        c="C :in :b",
        d="D xkos:isPartOf :a",
        e="E",
        f="F",
        g="G skos:broadMatch :a",
    )
    assert load(text) == ("A(B(C F) D E) G", "")


def test_a_deprecated_class_stays_in_the_tree_while_it_leads_to_one_in_use(load, turtle, library):
    gone = "owl:deprecated true"
    text = turtle(
        a=f"1 {gone}",
        b=f"2 {gone} ; skos:broader :a",
        c="3 skos:broader :b",
        d=f"4 {gone}",
        e=f"5 {gone} ; skos:broader :d",
    )
    assert load(text)[0] == "1(2(3))"
    assert library.abridge("s", "short", depth=3).classes == 3


def test_a_class_whose_parent_is_missing_goes_by_its_number(load, turtle, library):
    text = turtle(a="5", b="53 skos:broader :a", c="531.7 skos:broader :lost", d="54")
    assert load(text, notation="udc")[0] == "5(53(531.7)) 54"
    assert library.query("ASK { ?class kos:broaderByNumber ?parent }")["boolean"]
    assert load(text, notation="udc", hierarchy="stated")[0] == "5(53) 531.7 54"


def test_orphans_follow_their_numbers_only_where_the_stated_links_do(load, turtle):
    tops = ":s skos:hasTopConcept :a, :b ."
    classes = {"a": "1*", "b": "10*", "d": "10.9", "e": "10.10", "f": "10.10a"}
    agreeing, other = (turtle(tops, c=f"1.1 skos:broader :{up}", **classes) for up in "ab")
    assert load(agreeing)[0] == "1*(1.1) 10*(10.9 10.10(10.10a))"
    assert load(other)[0] == "1* 10*(1.1) 10.9 10.10 10.10a"


def test_tracings_are_read_by_all_of_their_control_subfield(load, library):
    records = [
        ["084 0#$addc", "153 ##$a600$jTechnology"],
        ["153 ##$a630$jFarming", "553 0#$wnh$a570$jLife", "553 0#$wlnan$a600$tfields"],
        ["153 ##$a570$jLife", "553 0#$wj$a999$jNo record$tcells", "453 0#$wa$a574$jFormer"],
        ["153 ##$a710$jGardens", "553 0#$wng$a630$jFarming", "880 ##$6153-01$a710$jСады"],
    ]
    tree, warnings = load("".join(map(mrk, records)))
    assert tree == "600(630(570(574) 710))"
    assert library.entry("s", "600")["notes"] == library.entry("s", "630")["notes"] == []
    assert library.entry("s", "574")["deprecated"]
    assert library.entry("s", "710")["index_terms"] == ["Сады"]
    assert "not displayed" in warnings and "load that record too: 999" in warnings
