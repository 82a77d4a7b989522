"""The UDC commands that use a data folder."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from kos import Library, demo
from kos.cli import main
from kos.demo.compounds import add_compounds
from support.catalogues import Shelves
from support.shapes import violations, whole_store

SAMPLE = Path(demo.__file__).with_name("udc.csv")


@pytest.fixture
def shelves(tmp_path):
    return Shelves(tmp_path)


@pytest.fixture
def udc(shelves):
    def run(*arguments, status=0, input=None):
        result = CliRunner().invoke(main, ["--data", shelves.path, "udc", *arguments], input=input)
        assert result.exit_code == status, result.output
        if status:
            return result.stderr
        return json.loads(result.stdout) if "--json" in arguments else result.stdout

    return run


def test_a_saved_compound_is_a_concept_linked_to_a_schedule_loaded_later(udc, shelves):
    (saved,) = udc("add", "622 (485)", "--description", "en=Mining", "--json")
    assert saved["uri"] == "http://localhost:8000/udc/622~28485~29"
    shelves.scheme("u", "62 (4)", "udc")
    found = shelves.library.query(
        """PREFIX kos: <https://w3id.org/kos-service/ontology#>
        PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
        SELECT ?number { ?compound a skos:Concept ; skos:prefLabel "Mining"@en ;
          skos:notation ?number ; kos:udcPart [ a kos:UdcPlace ; skos:notation "(485)" ] ;
          kos:particularTheme/kos:inClass/skos:notation "(4)" }"""
    )
    assert [row["number"]["value"] for row in found["results"]["bindings"]] == ["622(485)"]
    assert not violations(whole_store(shelves.library))


def test_a_description_replaces_the_one_in_its_language_and_the_list_reads_back(udc):
    udc("add", input="34:1\ten=Old\tde=Recht\n1:34\n")
    udc("add", "34:1", "--description", "en=Law")
    listed = udc("list")
    assert listed == "1:34\n34:1\tde=Recht\ten=Law\n"
    udc("remove", "34:1", "1:34")
    udc("add", input=listed)
    assert udc("list") == listed


def test_a_spreadsheets_quotes_are_told_from_those_of_a_time(udc):
    udc("add", input='"94""19"""\t"en=Past, recent"\t\r\n"19"\r\n"18""19"\r\n')
    assert udc("list") == '"18""19"\n"19"\n94"19"\ten=Past, recent\n'
    assert udc("add", "--json", input='"622(4)"\t"en=Mines"')[0]["notation"] == "622(4)"


def test_one_refused_number_stops_all(udc):
    assert "line 2" in udc("add", input="1\n94(\n", status=1)
    assert "line 1" in udc("add", input="1\tno language\n", status=1)
    udc("add", "1")
    assert "not among the saved" in udc("remove", "1", "2", status=1)
    assert udc("list") == "1\n"


def test_saved_numbers_and_catalogues_leave_each_other_whole(udc, shelves):
    shelves.scheme("u", "62 (4)", "udc")
    shelves.classed("c", "udc", a="622(485)")
    before = shelves.contents()
    udc("add", input="622(485)\ten=Mining\n622(44):1\ten=More\n")
    udc("remove", "622(485)", "622(44):1")
    assert shelves.contents() == before
    udc("add", "622(485)", "--description", "en=Swedish pits")
    assert udc("search", "pits", "--json")["total"] == 1
    shelves.remove("c")
    assert udc("list") == "622(485)\ten=Swedish pits\n"
    udc("remove", "622(485)")
    assert list(shelves.contents()) == [("scheme", "u")]


def test_explain_gives_captions_in_the_chosen_language(udc, shelves):
    shelves.library.load_scheme("u", SAMPLE, notation="udc")
    lines = [
        " ".join(line.split()) for line in udc("explain", "78(430.1)", "--lang=de").split("\n")
    ]
    assert lines[1:3] == [
        "├─ 78 main number Musik",
        "└─ (430.1) place broader class: (430) Deutschland",
    ]
    assert udc("explain", "-055.2", "--json")["explanation"]["class"]["caption"] == "Women"
    assert "^" in udc("explain", "94(", status=1)


def test_search_similar_and_index(udc, shelves):
    shelves.classed("c", "udc", a="1:34", b="34(4)-053.2")
    found = udc("search", "34", "--limit", "1", "--json")
    (first,) = found["documents"]
    assert found["total"] == 2
    assert first.items() >= {"id": "a", "title": "Title a", "classmark": "1:34"}.items()
    assert udc("search", "-05", "--json")["total"] == 1
    assert udc("search", "34", "NOT", "1", "--csv").splitlines()[1].startswith('"b","Title b"')
    assert "Nothing matches" in udc("search", "341") and "34: 2" in udc("search", "341")
    assert [one["id"] for one in udc("similar", "--document", "c", "a", "--json")] == ["b"]
    assert udc("similar", "34:1").startswith("1.00  1:34")
    assert udc("index", "3").split() == ["34", "2", "1:34", "34(4)-053.2"]


def test_the_sample_compounds_are_added_once(udc, shelves):
    for _ in range(2):
        add_compounds(Library(shelves.folder))
    assert len(shelves.library.history()) == 1
    assert [sorted(saved["descriptions"]) for saved in udc("list", "--json")] == [["de", "en"]] * 3
