import csv
import gzip
import random
import shutil

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pyoxigraph import Literal

from kos.catalogue.catalogue import Catalogue
from kos.errors import KosError, LimitError, NotationError
from kos.notation.udc import SYSTEM, parse, write
from kos.notation.udc.matcher import finds
from kos.notation.udc.tree import walk
from kos.progress import Report
from kos.readiness import build_indexes
from kos.store import sparql_files
from kos.udc.explain import find_udc_schedule
from kos.udc.search.documents import Search
from kos.udc.search.index import open_indexes
from kos.udc.search.kwoc import browse
from kos.udc.search.similar import find_like_document, find_like_numbers
from kos.vocab import KOS
from support import shared
from support.catalogues import Shelves
from support.udc import trees

SCHEDULE = """notation,parent,caption@en,caption@de
6,,Technology,Technik
62,6,Engineering,Ingenieurwesen
622,62,Mining,Bergbau
622.3,622,Mining of ores,Erzbergbau
669,6,Metallurgy,Metallurgie
7,,Art,Kunst
004.8,,Artificial minds,
(4),,Europe,Europa
(485),(4),Sweden,Schweden
"""


@pytest.fixture(scope="module")
def shelves(tmp_path_factory):
    path = tmp_path_factory.mktemp("udc")
    shelves = Shelves(path)
    (path / "u.csv").write_text(SCHEDULE)
    shelves.library.load_scheme("u", path / "u.csv", notation="udc")
    shelves.classed(
        "a",
        "udc",
        both="[622+669](485)",
        coal="622.333(44)",
        apart="622(485):669",
        joined="7;669(44)",
        kant="929Kant",
        minds="004.8",
    )
    two = ["080  \\\\$a94(485)", "080  \\\\$a622.3"]
    shelves.load("b", shelves.marc(two, ["082  00$a622"]))
    shelves.classed("dewey", "ddc", mining="622")
    return shelves


def search(shelves, text, **options):
    return Search(shelves.state, text, find_udc_schedule(shelves.state), **options)


def ids(result):
    found = [hit.record.id for hit in result.hits()]
    assert len(found) == result.total
    return " ".join(found)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("622", "both apart 1 coal"),
        ("622.*", "both apart 1 coal"),
        ("622(4?", "both apart coal"),
        ("669(485)", "both"),
        ("669 AND (485)", "both apart"),
        ("94 and 622", "1"),
        ("622 NOT (485)", "coal"),
        ("622 AND NOT (485)", "coal"),
        ("7 OR 669 AND (485)", "both apart joined"),
        ("(7 OR 669) AND (485)", "both apart"),
        ("((44) OR (485)) NOT (622 OR 94)", "joined"),
        ("NOT 6", "minds kant"),
        ("7 OR NOT 6", "minds joined kant"),
        ("669:622", "apart"),
        ("7:669", ""),
        ("metallurgy", "both apart joined"),
        ("Erzberg", "1 coal"),
        ("art", "joined"),
        ("mining Sweden", "both apart 1"),
        ("mining (44)", "coal"),
        ("mining NOT Sweden", "coal"),
        ("Kant", "kant"),
        ("929kan", "kant"),
    ],
)
def test_what_a_query_finds(shelves, query, expected):
    assert ids(search(shelves, query).result) == expected


def test_a_document_is_listed_by_the_classmark_that_matched_with_the_part_marked(shelves):
    (hit,) = search(shelves, "(485)", catalogue="b").result.hits()
    assert (hit.classmark, hit.matched) == ("94(485)", [(2, 7)])


def test_pages_run_on_across_catalogues(shelves):
    result = search(shelves, "622").result
    assert [hit.record.id for hit in result.hits(1, 2)] == ["apart", "1"]
    assert list(result.hits(4, 2)) == list(result.hits(0, 0)) == []


@pytest.mark.parametrize(
    ("query", "broader", "expected"),
    [
        ("622.333.5(44)", "622.333(44)", "coal"),
        ("622.34(485)", "622(485)", "both apart"),
        ("669::622", "669:622", "apart"),
        ("94:622", "94 AND 622", "1"),
        pytest.param(":".join(["622.339(999)"] * 35), "622.33", "coal", id="many parts"),
        ("929Hegel", "929", "kant"),
        ("004.8 AND 1", "004.8", "minds"),
        ("art NOT 669", "art", "joined"),
    ],
)
def test_an_empty_result_offers_the_nearest_broader_query(shelves, query, broader, expected):
    found = search(shelves, query)
    assert (str(found.broader.query), ids(found.broader)) == (broader, expected)
    assert found.as_json(0, 10).items() >= {"total": 0, "documents": []}.items()


def test_nothing_is_offered_beside_matches_or_where_nothing_is_broader(shelves):
    assert search(shelves, "622").broader is search(shelves, "4").broader is None


def test_a_range_that_covers_everything_is_the_last_offer(tmp_path):
    shelves = Shelves(tmp_path)
    shelves.classed("c", "udc", everything="0/9", mining="622")
    assert str(search(shelves, "622.3(4)").broader.query) == "622"
    assert str(search(shelves, "7(4)").broader.query) == "7"


def test_a_class_leads_on_to_its_neighbours_that_have_documents(shelves):
    ways = [(w.relation, w.heading.notation, w.total) for w in search(shelves, "622").related]
    assert ways == [("same", "622", 4), ("broader", "62", 4), ("narrower", "622.3", 2)]


@pytest.mark.parametrize(
    "query", ["", "AND", "622 OR", "(622 OR 669", "622 OR 669)", "622(", "622 AND AND 7"]
)
def test_a_broken_query_is_refused(shelves, query):
    with pytest.raises(NotationError):
        search(shelves, query)


def test_queries_have_limits(shelves, monkeypatch):
    with pytest.raises(LimitError, match="KOS_UDC_DEPTH"):
        search(shelves, "NOT " * 30 + "1")
    monkeypatch.setenv("KOS_UDC_CAPTION_CLASSES", "1")
    assert "KOS_UDC_CAPTION_CLASSES" in search(shelves, "mining").warnings[0]


def test_more_like_this_ranks_shared_parts_above_shared_ancestors(shelves):
    catalogues = open_indexes(shelves.state, "a")
    found = find_like_document(catalogues, Catalogue(shelves.state, "a").get("both"), 10)
    assert [one.record.id for one in found] == ["apart", "joined", "coal"]
    assert found[0].score == 1 > found[1].score > found[2].score > 0
    (near,) = find_like_numbers(catalogues, [parse("004.9").tree], 5)
    assert near.record.id == "minds" and near.score < 0.5
    with pytest.raises(KosError, match="no UDC number"):
        find_like_document(catalogues, Catalogue(shelves.state, "b").get("2"), 10)


def test_the_kwoc_index_merges_catalogues_and_pages_both_ways(shelves):
    catalogues = open_indexes(shelves.state)
    keywords, previous, following = browse(catalogues, "(48)", 2)
    assert [tuple(keyword) for keyword in keywords] == [
        ("(485)", 3, ["[622+669](485)", "622(485):669", "94(485)"], False),
        ("004.8", 1, ["004.8"], False),
    ]
    assert (previous, following) == ("(44)", "622")
    assert browse(catalogues, "", 100)[1:] == (None, None)


def test_the_index_is_built_from_the_engine_alone_and_follows_a_reload(tmp_path):
    shelves = Shelves(tmp_path)
    assert search(shelves, "1").warnings == ["No catalogue has UDC numbers"]
    shelves.classed("c", "udc", unread="(((")
    assert ids(search(shelves, "NOT 1").result) == ""
    assert find_like_numbers(open_indexes(shelves.state), [parse("1").tree], 5) == []
    with shelves.folder.write("Nothing", Report()) as draft:
        build_indexes(draft)
    shelves.classed("c", "udc", long=":".join(["2"] * 70 + ["34", "1"]), short="1:34")
    (folder,) = {path.parent for path in shelves.path.rglob("*.sqlite")}
    shutil.rmtree(folder)
    assert ids(search(Shelves(tmp_path), "34:1").result) == "short long"


@pytest.fixture(scope="module")
def drawn(tmp_path_factory):
    """Two catalogues of generated numbers, and each document's tree in filing order."""
    numbers = {"94(=1:44)", "(44)", "94(0:39)", "39(=1.44)", "(=24):(44)"}

    @settings(max_examples=80, suppress_health_check=list(HealthCheck))
    @given(trees)
    def draw(tree):
        if len(written := write(tree)) < 120:
            numbers.add(written)

    draw()
    chance = random.Random(1)
    numbers |= {"".join(chance.choices(_OPERANDS, k=4))[1:].lstrip(":") for _ in range(80)}
    shelves, listed = Shelves(tmp_path_factory.mktemp("drawn")), sorted(numbers, key=SYSTEM.key)
    for start, id in enumerate("ab"):
        shelves.classed(id, "udc", **{f"d{n:03}": listed[n] for n in range(start, len(listed), 2)})
    return shelves, {f"d{n:03}": parse(number).tree for n, number in enumerate(listed)}


_OPERANDS = [sign + n for sign in ("+", ":", "::") for n in ("3", "39(4)", "6", "[3+6](1)")]


@settings(max_examples=80)
@given(st.data())
def test_the_index_finds_just_what_matching_defines(drawn, data):
    shelves, documents = drawn
    parts = st.sampled_from(list(documents.values())).flatmap(
        lambda tree: st.sampled_from([write(node) for node in walk(tree) if node.kind != "name"])
    )
    joined = st.lists(st.sampled_from(_OPERANDS), min_size=2, max_size=3)
    text = data.draw(parts | joined.map(lambda operands: "".join(operands).lstrip("+:")))
    try:
        query = parse(text, partial=True).tree
    except NotationError:
        return
    expected = [id for id, tree in documents.items() if finds(query, tree)]
    assert ids(Search(shelves.state, text, None).result).split() == expected


_TABLES = [
    (KOS.UdcMainNumber, "{}", "0369"),
    (KOS.UdcPlace, "({})", "149"),
    (KOS.UdcForm, "({})", "0"),
    (KOS.UdcLanguage, "={}", "14"),
    (KOS.UdcEthnicity, "(={})", "248"),
]


@settings(max_examples=20)
@given(st.sampled_from(_TABLES), st.integers(0, 11), st.text("12459", max_size=2))
def test_the_index_finds_just_what_the_sparql_defines(drawn, table, first, rest):
    (shelves, _), (type, written, firsts) = drawn, table
    digits = firsts[first % len(firsts)] + rest
    query = sparql_files.prepare_query("udc/by-part.rq", type=type, digits=Literal(digits))
    defined = [document.value for document, _ in shelves.state.engine.select(query)]
    hits = search(shelves, written.format(digits)).result.hits()
    assert [hit.record.uri for hit in hits] == defined


def test_the_agreed_cases_hold_through_a_loaded_catalogue(tmp_path):
    with shared("cases/udc-search.tsv").open(encoding="utf-8") as file:
        cases = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    shelves = Shelves(tmp_path)
    shelves.classed("c", "udc", **{f"c{n}": case["classmark"] for n, case in enumerate(cases)})
    for n, case in enumerate(cases):
        found = ids(search(shelves, case["query"]).result).split()
        assert (f"c{n}" in found) == (case["found"] == "yes"), case["why"]


def test_the_czech_headings_are_searched_through_the_summary(tmp_path):
    """Those of class 94 stand for all, to keep the test quick."""
    header, *lines = gzip.decompress(
        shared("data/udc/czech-authorities.tsv.gz").read_bytes()
    ).splitlines()
    history = [line for line in lines if line.split(b"\t")[1].startswith(b"94")]
    (file := tmp_path / "headings.tsv").write_bytes(b"\n".join([header, *history]))
    shelves = Shelves(tmp_path)
    shelves.library.load_scheme("udcs", shared("data/udc/udcs-skos.rdf.gz"))
    shelves.load("cz", file, scheme="udc", columns={"classmark": "udc", "title": "heading_en"})
    found = search(shelves, 'history AND Europe AND "1968"').result
    assert "Prague Spring (1968 : Czechoslovakia)" in [h.record.details.title for h in found.hits()]
    assert search(shelves, '94(437)"19"').result.total == 19
