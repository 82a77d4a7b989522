from pathlib import Path

import pytest
from hypothesis import Phase, assume, given, settings

import kos.demo
from kos import Library
from kos.catalogue.catalogue import Catalogue
from kos.errors import KosError
from kos.notation import udc
from kos.notation.system import LENGTH
from kos.progress import Report
from kos.reports.concordance import AbridgedCatalogue, build_concordance, renumber
from kos.schemes.scheme import Scheme
from kos.store.folder import Folder
from support.catalogues import Shelves
from support.schedules import write_marc
from support.udc import trees

FULL = """
100 Philosophy
600 Technology
610 Medicine
616 Diseases
616.8 Nerves
616.83 Dementia
616.84 Sleep
  segmented: 616.8/4
639 Hunting
T1--03 Dictionaries
T1--04 Special topics
T1--09 History
T2--4 Europe
T2--41 British Isles
T3A--1 Poetry
"""
FRAME = "600 616 616.8 T1--03 T1--04 T1--09 T2--4 T3--1"
DEWEY = {
    "616.8": "616.8",
    "616.8312": "616.8",
    "616.803": "616.803",
    "616.80475": "616.804",
    "616.800941": "616.80094",
    "639.2": "600",
    "T2--415": "T2--4",
    "T3A--1": "T3--1",
    "155.2": "155.2",
}


@pytest.fixture(scope="module")
def shelves(tmp_path_factory):
    path = tmp_path_factory.mktemp("concordance")
    shelves = Shelves(path)
    references = "".join(f"  also: topic {n} > {number}\n" for n, number in enumerate(DEWEY))
    outline = f"{FULL}900 History\n{references}"
    shelves.library.load_scheme("full", write_marc(path / "full.mrk", outline))
    shelves.library.abridge("full", "short", frame=[*FRAME.split(), "900"])
    return shelves


def test_dewey_numbers_become_what_targets_become(shelves):
    rows = renumber(Scheme(shelves.state, "short"), DEWEY, Report())
    assert {row.classmark: row.abridged for row in rows} == DEWEY
    targets = {r["topic"]: r["target"] for r in shelves.library.entry("short", "900")["see_also"]}
    assert {f"topic {n}": row.printed for n, row in enumerate(rows)} == targets
    assert rows[-1].review == "unconvertible"


def test_numbers_are_read_as_typed_and_each_line_gets_an_answer(shelves):
    typed, report = ["j616.8/3", "", "[Fic]", '6"}', "616.83;639", "j616.8/3"], Report()
    rows = renumber(Scheme(shelves.state, "short"), typed, report)
    assert [row.abridged for row in rows] == ["616.8", "", "", "", "616.8;600", "616.8"]
    assert [row.review for row in rows[1:4]] == ["", "unreadable", "unreadable"]
    assert "(2 times)" in report.warnings[0]


def test_the_concordance_has_every_class(shelves):
    rows = {row.full: row for row in build_concordance(Scheme(shelves.state, "short"), Report())}
    assert len(rows) == Scheme(shelves.state, "full").size
    assert {n: rows[n][2:6] for n in ("100", "610", "616", "616.84", "T3A--1")} == {
        "100": ("", "", "dropped", "unconvertible"),
        "610": ("600", "Technology", "absorbed", ""),
        "616": ("616", "Diseases", "kept", ""),
        "616.84": ("616.8", "Nerves", "absorbed", ""),
        "T3A--1": ("T3--1", "Poetry", "kept", ""),
    }
    with pytest.raises(KosError, match="full: it is not a view"):
        build_concordance(Scheme(shelves.state, "full"), Report())


def test_a_catalogue_is_converted_as_it_now_is(shelves):
    def converted():
        view, books = Scheme(shelves.state, "short"), Catalogue(shelves.state, "books")
        return [(r.id, r.classmark, r.abridged) for r in AbridgedCatalogue(view, books, Report())]

    shelves.classed("books", "ddc", a="616.8/31", b="61x")
    assert converted() == [("a", "616.8/31", "616.8"), ("b", "61x", "")]
    shelves.classed("books", "ddc", a="639")
    assert converted() == [("a", "639", "600")]
    shelves.classed("books", "udc", a="639")
    with pytest.raises(KosError, match="no classmarks of short"):
        converted()


def test_other_numbers_go_to_their_home_whatever_their_digits(tmp_path):
    shelves = Shelves(tmp_path)
    shelves.scheme("full", "A B B1<A B12<B1 C", "plain")
    shelves.library.abridge("full", "short", frame=["A", "B"])
    view = Scheme(shelves.state, "short")
    assert [row.abridged for row in build_concordance(view, Report())] == ["A", "B", "A", "A", ""]
    rows = renumber(view, ["B12", "B129", "B2", "C"], Report())
    assert [row.abridged for row in rows] == ["A", "A", "B", "C"]
    assert rows[-1].review == "unconvertible"


@pytest.fixture(scope="module")
def udc_view(tmp_path_factory):
    path = tmp_path_factory.mktemp("udc")
    library = Library(path)
    library.load_scheme("udc", Path(kos.demo.__file__).with_name("udc.csv"), notation="udc")
    library.abridge("udc", "short", depth=2, expand=["82"])
    return Scheme(Folder(path).current(), "short")


@pytest.mark.parametrize(
    ("number", "abridged"),
    [
        ("622.333(437.1)", "62(4)"),
        ("[622+669](485):338.5", "[62+669](4):33"),
        ("[622+624](485)", "62(4)"),
        ("622:624", "62"),
        ("622/624", "62"),
        ("531/549", "53/54"),
        ("329.17::616.8", "32::61"),
        ('323.272(436+439)"1848"', '32(4)"18"'),
        ("621.3-52", "62"),
        ("821.111-312.4Christie", "821.111-31"),
        ("616.8-053.2", "61-05"),
        ("622(437).333", "62(4)"),
        ("(437)622", "(4)62"),
        ("616.8;514", "61;51"),
    ],
)
def test_udc_numbers_are_abridged_part_by_part(udc_view, number, abridged):
    assert renumber(udc_view, [number], Report()) == [(number, abridged, abridged, "")]


# Shrinking trees takes minutes.
@settings(max_examples=50, phases=[Phase.generate])
@given(trees)
def test_an_abridged_udc_number_is_valid_and_gets_no_shorter(udc_view, tree):
    assume(len(number := udc.write(tree)) <= LENGTH.value)
    (once,) = renumber(udc_view, [number], Report())
    (twice,) = renumber(udc_view, [once.abridged], Report())
    assert twice.abridged == once.abridged != ""
