import pytest

from kos import KosError
from support import shared
from support.schedules import write_marc, write_turtle

TREE = "500 Science\n510 Sums\n512 Algebra\n512.5 Matrices\n520 Stars\n523 Planets\n600 Tools"


def numbers(library, id):
    query = f"SELECT ?n {{ GRAPH <graph/scheme/{id}> {{ ?class skos:notation ?n }} }} ORDER BY ?n"
    return " ".join(row["n"]["value"] for row in library.query(query)["results"]["bindings"])


@pytest.fixture
def full(library, tmp_path):
    library.load_scheme("full", write_marc(tmp_path / "full.mrk", TREE))


@pytest.mark.parametrize(
    ("options", "retained"),
    [
        ({"depth": 1}, "500 600"),
        ({"depth": 2}, "500 510 520 600"),
        ({"depth": 1, "expand": ["510"]}, "500 510 512 512.5 600"),
        ({"depth": 9, "contract": ["510"]}, "500 510 520 523 600"),
        ({"depth": 1, "expand": ["500"], "contract": ["512"]}, "500 510 512 520 523 600"),
        ({"depth": 9, "contract": ["500"], "expand": ["520"]}, "500 520 523 600"),
    ],
)
def test_depth_expansion_and_contraction(library, full, options, retained):
    library.abridge("full", "short", **options)
    assert numbers(library, "short") == retained


def test_a_view_can_be_the_frame_or_the_source_of_another(library, full):
    library.abridge("full", "short", frame=["500", "512"])
    library.abridge("full", "short", frame="short")
    assert numbers(library, "short") == "500 512"
    library.abridge("short", "shorter", depth=1)
    assert library.entry("shorter", "500")["including"] == ["sums", "stars", "algebra"]


def test_every_class_of_the_full_edition_is_linked(library, full):
    library.abridge("full", "short", depth=1)
    rows = library.query(
        "SELECT ?link (COUNT(*) AS ?n) { VALUES ?link { kos:abridges kos:absorbs } "
        "?short ?link [ skos:inScheme <scheme/full> ] } GROUP BY ?link ORDER BY ?link"
    )["results"]["bindings"]
    assert [row["n"]["value"] for row in rows] == ["2", "5"]


def test_deriving_again_changes_nothing(library, full, folder):
    library.abridge("full", "short", depth=1)
    before = folder.current().dataset("scheme", "short").version
    library.abridge("full", "short", depth=1)
    assert folder.current().dataset("scheme", "short").version == before


@pytest.mark.parametrize(
    ("id", "options", "message"),
    [
        ("full", {"depth": 1}, "ID of its own"),
        ("short", {"frame": ["999"]}, "retains no class"),
        ("short", {"frame": "nowhere"}, "neither a scheme nor a file"),
        ("short", {"depth": 1, "expand": ["511"]}, "nearest is 510"),
        ("short", {"depth": 1, "expand": ["510"], "contract": ["510"]}, "both"),
    ],
)
def test_a_wrong_request_is_refused(library, full, id, options, message):
    with pytest.raises(KosError, match=message):
        library.abridge("full", id, **options)
    assert len(library.history()) == 1


def test_other_schemes_send_a_target_to_the_nearest_retained_class(library, tmp_path):
    (tmp_path / "own.csv").write_text(
        "notation,parent,caption,see\n"
        "A,,Animals,\nx9,A,Birds,For nests see q4\nB,,Buildings,\nq4,B,Nests,\n"
    )
    library.load_scheme("full", tmp_path / "own.csv")
    assert library.abridge("full", "short", depth=1).review == []
    assert [ref["target"] for ref in library.entry("short", "A")["see"]] == ["B"]


def test_skos_with_two_parents_a_cycle_and_no_numbers(library, tmp_path):
    scheme = """
    :a a skos:Concept ; skos:prefLabel "Art"@en ; skos:scopeNote "All kinds"@en ; skos:related :e .
    :b a skos:Concept ; skos:prefLabel "Crafts"@en .
    :c a skos:Concept ; skos:prefLabel "Pottery"@en ; skos:broader :a, :b .
    :d a skos:Concept ; skos:prefLabel "Hen"@en ; skos:broader :e .
    :e a skos:Concept ; skos:prefLabel "Egg"@en ; skos:broader :d .
    """
    library.load_scheme("full", write_turtle(tmp_path / "s.ttl", scheme))
    assert library.abridge("full", "short", depth=1).classes == 3
    found = {
        name: library.entry("short", library.search("short", name)[0]["uri"])
        for name in ("Art", "Crafts", "Egg")
    }
    assert [entry["including"] for entry in found.values()] == [["pottery"], ["pottery"], ["hen"]]
    assert {"kind": "Scope", "text": "All kinds"} in found["Art"]["notes"]
    assert found["Art"]["see_also"] == [{"topic": "Egg", "target": ""}]


def test_the_papers_figure_1(library):
    case = shared("cases/figure-1")
    library.load_scheme("full", case / "full.xml")
    review = library.abridge("full", "short", frame=case / "frame.txt").review
    assert (
        library.printed_entry("short", "153.9").split() == (case / "153.9.txt").read_text().split()
    )
    terms = library.entry("short", "153.9")["index_terms"]
    assert terms == ["Intelligence", "Intelligence tests", "Aptitude tests"]
    assert review == [{"kind": "verify-segmentation", "class": "153.9", "target": "616.804/75"}]


def test_a_view_is_the_same_when_the_indexes_of_its_source_were_lost(library, folder, full):
    def derived():
        library.abridge("full", "short", depth=2)
        state = folder.current()
        return set(state.engine.statements(state.dataset("scheme", "short").graph))

    before = derived()
    for index in (folder.path / "indexes").iterdir():
        index.unlink()
    assert derived() == before != set()
