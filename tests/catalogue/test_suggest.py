import json

import pytest
from click.testing import CliRunner

from kos import KosError
from kos.cli import main
from support.catalogues import Shelves

BOOKS = [
    ("stars", "The stars at night", "523.8", "Stars--Observers' manuals"),
    ("nova", "Exploding stars", "523.8", "Stars|Supernovae"),
    ("moon", "The moon", "523.3", "Moon--Observers' manuals"),
    ("film", "Stars of the screen", "791.43", "Actors--Biography"),
    ("soup", "Soups", "641.813", "Soups"),
    ("loose", "Stars", "", "Stars"),
]


@pytest.fixture(scope="module")
def shelves(tmp_path_factory):
    shelves = Shelves(tmp_path_factory.mktemp("suggest"))
    shelves.scheme("dewey", "500 520<500 600", "ddc")
    shelves.load("one", shelves.table("id title classmark subjects", BOOKS[:1]), scheme="ddc")
    shelves.load("two", shelves.table("id title classmark subjects", BOOKS[1:]), scheme="ddc")
    return shelves


def suggest(shelves, scheme, line, **options):
    (result,) = shelves.library.suggest(scheme, [line], **options)
    return [(found["notation"], found["documents"]) for found in result["classes"]]


def test_the_best_class_has_the_similar_books_of_all_catalogues_as_evidence(shelves):
    found = suggest(shelves, "ddc", "Stars at night | Stars")
    assert (found[0][0], set(found[0][1])) == ("523.8", {"stars", "nova"})
    assert "641.813" not in dict(found)


def test_the_first_heading_counts_most(shelves):
    assert suggest(shelves, "ddc", "| Soups | Moon")[0][0] == "641.813"
    assert suggest(shelves, "ddc", "| Moon | Soups")[0][0] == "523.3"


def test_a_schedule_gives_its_own_classes_and_a_length_cuts_the_numbers(shelves):
    assert suggest(shelves, "dewey", "Screen | Actors | Moon") == [("520", ["moon"])]
    assert suggest(shelves, "dewey", "Screen | Actors", length=3) == [("791", ["film"])]
    assert suggest(shelves, "ddc", "Soups", length=4) == [("641.8", ["soup"])]


def test_many_copies_of_one_book_do_not_outvote_a_better_match(other):
    copies = [(f"v{n}", "Annual of river law", "346", "Rivers|Water--Law") for n in range(20)]
    rows = [*copies, ("best", "River fishes", "597", "Fishes|Rivers")]
    other.load("c", other.table("id title classmark subjects", rows), scheme="ddc")
    assert suggest(other, "ddc", "Fishes and water | Rivers | Fishes")[0] == ("597", ["best"])


def test_a_scheme_that_no_catalogue_uses_is_refused(shelves):
    with pytest.raises(KosError, match="No catalogue has classmarks of udc"):
        shelves.library.suggest("udc", [])


def test_the_command_answers_each_line_with_one_line(shelves):
    def run(given, *options):
        call = ["--data", str(shelves.path), "suggest", "ddc", "--length=3", *options]
        return CliRunner().invoke(main, call, input=given)

    lines = run("Moon | Moon\r\n\nUnheard | --|\nSoups", "--json").stdout.splitlines()
    classes = [json.loads(line)["classes"] for line in lines]
    assert [[each["notation"] for each in found] for found in classes] == [["523"], [], [], ["641"]]
    assert 0 < classes[0][0]["score"] <= 1
    assert "The moon" in run("Moon").stdout
    refused = run("Moon\n" + "long " * 5000)
    assert refused.exit_code == 1
    assert "standard input, line 2" in refused.stderr
