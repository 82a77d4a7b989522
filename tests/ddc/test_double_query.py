"""The parts of a built number are its particular themes."""

import tarfile
from io import BytesIO

import pytest
from pyoxigraph import NamedNode

from kos.catalogue.double_query import DoubleQuery
from kos.classmarks import graph
from kos.schemes.scheme import Scheme
from kos.store import sparql_files
from support import ROOT
from support.catalogues import Shelves
from support.dewey import SCHEDULE, load_schedule

BOOKS = {
    "beetles": "595.76",
    "courting": "595.76156",
    "pests": "632.760944",
    "cooks": "641.5944;551.0952",
    "law": "346.44",
    "lakes": "551.0952",
    "cures": "616.106",
}
ANSWERS = {
    "T2--44": "| law pests cooks",
    "T2--52": "|",  # The schedule has 551.0952 as a subject.
    "595.76": "beetles courting | pests",
    "591.5": "| courting",
    "616.1-616.9:06": "| cures",
}


def check(shelves, scheme="full"):
    """The index gives the answers, and so does the definition in SPARQL."""
    assert {number: shelves.find(scheme, number) for number in ANSWERS} == ANSWERS
    state = shelves.state
    for number in ANSWERS:
        query = sparql_files.prepare_query(
            "catalogue/particular.rq",
            scheme=state.dataset("scheme", scheme).graph,
            links=state.dataset("links", scheme).graph,
            **{"class": NamedNode(Scheme(state, scheme).get(number).uri)},
        )
        found = [row[0].value.rpartition("/")[2] for row in state.engine.select(query)]
        assert found == ANSWERS[number].partition("|")[2].split()


def test_a_found_number_has_its_caption(shelves, tmp_path):
    shelves.classed("c", "ddc", cooks="641.5944")
    load_schedule(shelves.library, tmp_path)
    (found,) = shelves.library.find("full", "T2--44")["particular"]["documents"]
    assert found["classmark_caption"] == "Local cookery — France"
    shelves.library.export_found("ddc", "641", csv := BytesIO())
    assert csv.getvalue().decode().rstrip().endswith(',"Local cookery — France"')


def test_it_makes_no_difference_which_is_loaded_first(shelves, other, tmp_path):
    shelves.classed("c", "ddc", **BOOKS)
    assert shelves.find("ddc", "T2--52") == "| lakes cooks"
    load_schedule(shelves.library, tmp_path)
    load_schedule(other.library, tmp_path)
    other.classed("c", "ddc", gone="595.76157", **BOOKS)
    other.classed("c", "ddc", **BOOKS)
    check(shelves)
    assert shelves.contents() == other.contents()
    assert other.find("full", "591.5") == "| courting"
    (hit,) = DoubleQuery.of_number(shelves.state, "full", "591.5").page("particular", 0, 10)
    assert [hit.classmark[start:end] for start, end in hit.matched] == ["56"]


def test_a_view_follows_its_full_edition_as_that_changes(shelves, tmp_path):
    load_schedule(shelves.library, tmp_path)
    shelves.library.abridge("full", "short", frame=["591.5", "595"])
    shelves.classed("c", "ddc", **BOOKS)
    assert shelves.find("short", "591.5") == "| courting"
    load_schedule(shelves.library, tmp_path, text=SCHEDULE.replace("*Beetles", "Beetles"))
    assert shelves.find("short", "591.5") == shelves.find("full", "591.5") == "|"


def test_classmarks_of_other_patterns_are_taken_apart_again(shelves, other, tmp_path):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("kos.notation.ddc._list_parts", lambda normal, rules: ())
        patch.setattr(graph, "_PATTERNS", "earlier")
        shelves.classed("c", "ddc", old="346.4501")
    other.classed("c", "ddc", old="346.4501/")
    for each in (shelves, other):
        load_schedule(each.library, tmp_path)
    for key in (("classmarks", "all"), ("links", "full")):
        assert shelves.contents()[key] == other.contents()[key]


def test_a_format_1_catalogue_has_its_parts_without_being_written(tmp_path):
    with tarfile.open(ROOT / "tests/faults/format_1/data.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    shelves = Shelves(tmp_path)
    before = shelves.state.datasets()
    for scheme in ("ddc", "full"):
        found = shelves.library.find(scheme, "T1--022")["particular"]["documents"]
        assert [document["classmark"] for document in found] == ["523.30223"]
    assert shelves.state.datasets() == before
