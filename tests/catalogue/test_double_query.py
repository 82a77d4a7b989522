import pytest

from kos.catalogue.catalogue import Catalogue
from kos.catalogue.double_query import DoubleQuery, count_documents
from kos.errors import NotationError, NotFoundError
from kos.schemes.scheme import Scheme

DEWEY = "400 490<400 491<490 500 570<500 600 610<600 616<610 616.8<616 T2--7 T2--73<T2--7"


def marked(shelves, scheme, notation, side):
    hits = DoubleQuery.of_number(shelves.state, scheme, notation).hits(side)
    return [[hit.classmark[start:end] for start, end in hit.matched] for hit in hits]


def test_pubmed_is_about_medicine_and_touches_on_biology(shelves):
    shelves.scheme("dewey", DEWEY, "ddc")
    shelves.classed("c", "dewey", pubmed="610;570", nerves="616.8", cells="571.6")
    assert shelves.find("dewey", "610") == "pubmed nerves |"
    assert shelves.find("dewey", "570") == "cells | pubmed"
    assert marked(shelves, "dewey", "570", "particular") == [["570"]]


def test_757_never_matches_75(shelves):
    shelves.scheme("ko", "75 757 325", "plain")
    shelves.classed("c", "ko", facets="757;325", engines="757", other="75", analysis="325;75")
    assert shelves.find("ko", "757") == "engines facets |"
    assert shelves.find("ko", "325") == "analysis | facets"
    assert shelves.find("ko", "75") == "other | analysis"


def test_the_order_of_a_relation_decides_the_base_theme(shelves):
    shelves.classed("c", "udc", philosophy="1:34", law="34:1")
    assert shelves.find("udc", "34") == "law | philosophy"
    assert shelves.find("udc", "1") == "philosophy | law"


def test_a_range_has_its_members_as_themes(shelves):
    shelves.classed("c", "udc", span="622/624", wide="5:622/631", member="623.4")
    assert shelves.find("udc", "623") == "span member | wide"
    assert shelves.find("udc", "63") == "| wide"
    assert shelves.find("udc", "621") == "|"


def test_a_compound_that_a_schedule_lists_finds_what_is_narrower(shelves):
    shelves.scheme("u", "94 94(4)<94 (4)", "udc")
    shelves.classed("c", "u", czech='94(437)"19"', asia="94(5)")
    assert shelves.find("u", "94(4)") == "czech |"
    assert shelves.find("u", "(4)") == "| czech"
    assert marked(shelves, "u", "94", "base") == [["94"], ["94"]]


def test_a_listed_compound_is_found_in_any_operand(shelves):
    shelves.scheme("u", "338 94 94(4)<94 (4)", "udc")
    marks = {
        "first": "94(437):338",
        "grouped": '[94(44)+32]"19"',
        "later": "338:94(437)",
        "twice": "94(5):94(437)",
        "apart": "94:338(437)",
    }
    shelves.classed("c", "u", **marks)
    base, particular = (set(side.split()) for side in shelves.find("u", "94(4)").split("|"))
    assert (base, particular) == ({"first", "grouped"}, {"later", "twice"})


def test_a_document_is_listed_once_and_its_base_theme_wins(shelves):
    shelves.classed("c", "ddc", both="616;611", twice="500 | 619 | 612", once="570 | 613")
    assert shelves.find("ddc", "610") == "both | twice once"


def test_only_the_first_number_of_the_item_gives_the_base_theme(shelves):
    records = [
        [r"082  00$a510 s$a515/.782"],
        [r"083  0\$a515", r"082  00$a610$a516"],
        [r"082  00$a363.7/0973", r"083  0\$z1$a03"],
    ]
    shelves.load("c", shelves.marc(*records))
    assert shelves.find("ddc", "515") == "1 | 2"
    assert shelves.find("ddc", "510") == "1 | 2"
    assert shelves.find("ddc", "T2--7") == "| 3"
    assert shelves.find("ddc", "T1--03") == "| 3"
    assert marked(shelves, "ddc", "T2--73", "particular") == [["73"]]


def test_a_number_deeper_than_the_schedule_is_found_under_both(shelves):
    shelves.scheme("dewey", DEWEY, "ddc")
    shelves.load("c", shelves.marc([r"082  00$a491.4682421"]))
    assert shelves.find("dewey", "491") == shelves.find("dewey", "491.4682421") == "1 |"
    assert shelves.find("dewey", "491.47") == "|"
    assert marked(shelves, "dewey", "491", "base") == [["491.4682421"]]


def test_flags_editions_and_local_numbers_are_no_dewey_classes(shelves):
    records = [
        [r"082  00$a332.6 21"],
        [r"082  00$a[E] 21"],
        [r"082  00$a813/.54$aB$a92"],
        [r"084  \\$a406120$2local"],
    ]
    shelves.load("c", shelves.marc(*records))
    assert [shelves.find("ddc", n) for n in ("332.6", "813.54")] == ["1 |", "3 |"]
    assert [shelves.find("ddc", n) for n in ("000", "900", "400")] == ["|"] * 3
    assert shelves.find("local", "406120") == "4 |"
    assert Catalogue(shelves.state, "c").faults() == []


def test_lcc_numbers_are_compared_by_value(shelves):
    shelves.scheme("outline-lc", "QA QA71-90<QA QA76<QA71-90", "lcc")
    shelves.classed("c", "lcc", a="QA76.76.O63", b="QA760", c="QA9", d="QA9 | QA89")
    assert shelves.find("outline-lc", "QA") == "c d a b |"
    assert shelves.find("outline-lc", "QA71-90") == "a | d"
    assert shelves.find("outline-lc", "QA76") == "a |"


def test_other_schemes_follow_their_links(shelves):
    shelves.scheme("BK", "44 44.60<44 44.89<44.60 44.6", "plain")
    shelves.load("c", shelves.marc([r"084  \\$a44.89$2bk"], [r"084  \\$a44.891$a44.6$2bk"]))
    assert shelves.find("BK", "44.60") == "1 2 |"
    assert shelves.find("BK", "44.6") == "| 2"
    assert shelves.find("BK", "44.891") == "2 |"
    assert shelves.find("BK", "44.892") == "|"


def test_a_scheme_finds_only_its_own_classmarks(shelves):
    shelves.scheme("one", "1", "plain")
    shelves.scheme("two", "1", "plain")
    shelves.classed("c", "one", a="1")
    assert (shelves.find("one", "1"), shelves.find("two", "1")) == ("a |", "|")


@pytest.mark.parametrize(
    ("notation", "classes", "top", "mark"),
    [("ddc", DEWEY, "600", "616.85"), ("plain", "A x<A y<x", "A", "y")],
)
def test_a_view_finds_what_its_source_finds(shelves, notation, classes, top, mark):
    shelves.scheme("full", classes, notation)
    shelves.library.abridge("full", "short", depth=1)
    shelves.classed("c", "short", a=mark)
    assert shelves.find("short", top) == shelves.find("full", top) == "a |"
    assert shelves.find("short", mark) == "a |"


def test_a_class_covers_what_hangs_under_it_whatever_its_number(shelves):
    shelves.scheme("dewey", "300 330<300 650<330", "ddc")
    shelves.classed("c", "ddc", trade="658.8")
    assert shelves.find("dewey", "300") == "trade |"


def test_pages_of_several_catalogues_are_merged_in_filing_order(shelves):
    shelves.classed("x", "udc", a="51", c="53:1", e="55")
    shelves.classed("y", "udc", b="52", d="53:1", f="1:56")
    query = DoubleQuery.of_number(shelves.state, "udc", "5")
    assert query.totals == (5, 1)
    pages = [[hit.record.id for hit in query.page("base", at, 2)] for at in (0, 2, 4, 6)]
    assert pages == [["a", "b"], ["c", "d"], ["e"], []]
    combinations, more = query.combinations(0, 5)
    assert [(c.classmark, c.documents) for c in combinations] == [("53:1", 2), ("1:56", 1)]
    assert not more and query.combinations(0, 1).more
    alone = DoubleQuery.of_number(shelves.state, "udc", "5", "x")
    assert [hit.record.id for hit in alone.page("base", 1, 5)] == ["c", "e"]


def test_usage_counts_base_themes_in_or_under_each_class(shelves):
    shelves.scheme("dewey", DEWEY, "ddc")
    shelves.classed("c", "ddc", a="616.8;570", b="616.1", c="620")
    scheme = Scheme(shelves.state, "dewey")
    counts = count_documents(scheme, Catalogue(shelves.state, "c"))
    by_number = {scheme.by_uri(uri).notation: count for uri, count in counts.items()}
    assert by_number == {"600": 3, "610": 2, "616": 2, "616.8": 1}


def test_an_unknown_scheme_or_an_impossible_number_is_refused(shelves):
    shelves.scheme("dewey", DEWEY, "ddc")
    with pytest.raises(NotFoundError, match="Choose from: dewey"):
        shelves.find("dewy", "610")
    with pytest.raises(NotationError, match="not a Dewey number"):
        shelves.find("dewey", "medicine")


def test_a_faceted_compound_is_reached_from_each_of_its_facets(shelves):
    shelves.classed("c", "zoo", a="8TbCe", b="8Ce")
    shelves.scheme("zoo", "8 8T<8 8Tc<8T 8Tb<8Tc 8C<8 8Ce<8C", "ffns")
    assert shelves.find("zoo", "8Tc") == "a |"
    assert shelves.find("zoo", "8Ce") == "b | a"
    assert marked(shelves, "zoo", "8C", "particular") == [["Ce"]]
