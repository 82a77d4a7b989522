import json
import random

import pytest
from click.testing import CliRunner

from kos import KosError
from kos.catalogue.catalogue import Catalogue
from kos.catalogue.index import word_index
from kos.catalogue.list_options import ListOptions
from kos.catalogue.search.results import SearchResults
from kos.cli import main
from kos.schemes.text import words
from support.catalogues import Shelves

HEADER = "id title classmark subjects creator year language"
MAIN = [
    ("a", "The sea", "551.46", "Oceanography", "Carson, Rachel", 1961, "eng"),
    (
        "b",
        "Beetles of the sea shore",
        "595.76",
        "Beetles|Seashore ecology",
        "Ödman, A.",
        1999,
        "en",
    ),
    ("c", "Käfer", "595.7;551.46", "Beetles--Europe", "Zahn, B.", 2001, "ger"),
    ("d", "A beetle's year", "813.54", "Beetles--Fiction", "", "", ""),
    ("e", "東京都の歴史", "", "", "O'Brien, C.", 1980, "jpn"),
]
BRANCH = [("a", "Die Larven", "595.76", "Beetles--Larvae", "Carson, Ann", 2000, "ger")]
CLASSES = [("500", "Science"), ("550", "Earth"), ("590", "Animals"), ("595", "Arthropods")]


@pytest.fixture(scope="module")
def shelves(tmp_path_factory):
    shelves = Shelves(tmp_path_factory.mktemp("search"))
    shelves.library.load_scheme("dewey", shelves.table("notation caption", CLASSES), notation="ddc")
    shelves.load("main", shelves.table(HEADER, MAIN), scheme="ddc")
    shelves.load("branch", shelves.table(HEADER, BRANCH), scheme="ddc")
    return shelves


def name_all(result):
    """Return the ids of a result, in capitals for the branch library."""
    named = (
        d["id"].upper() if d["catalogue"] == "branch" else d["id"] for d in result["documents"]
    )
    return "".join(named)


def find(shelves, text, **options):
    return name_all(shelves.library.search_all(text, **options)["documents"])


def count_classes(found):
    return [(each["notation"], each["documents"]) for each in found["classes"]]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("OCEANOGRAPHY", "a"),
        ("kafer", "c"),
        ("carson", "Aa"),
        ("carson sea", "a"),
        ("beetle", "Abcd"),
        ("seash*", "b"),
        ("seash", ""),
        ("brien", "e"),
        ("歴史", "e"),
        ('"sea" (the) -:^', "ab"),
        ("sea OR NOT", ""),
        ("* \x00 %", ""),
        ("", ""),
    ],
)
def test_a_document_has_every_word_in_its_title_headings_or_creator(shelves, text, expected):
    assert "".join(sorted(find(shelves, text))) == expected


def test_the_very_title_comes_first(shelves):
    assert find(shelves, "the sea") == "ab"


def test_a_word_inside_a_compound_comes_after_the_whole_word(other):
    titles = ["英文学", "文学の歴史と理論", "文化学", "공공도서관"]
    other.load("main", other.table("id title", list(zip("abcd", titles, strict=True))))
    assert (find(other, "文学"), find(other, "도서관")) == ("ba", "d")


def test_classes_count_the_documents_of_all_catalogues_by_base_theme(shelves):
    found = shelves.library.search_all("beetles")
    assert (count_classes(found), found["documents"]["total"]) == ([("595", 3)], 4)
    assert count_classes(shelves.library.search_all("beetles", year="2000-")) == [("595", 2)]


def test_a_class_is_found_by_its_own_caption_or_number(shelves):
    (found,) = shelves.library.search_all("arthropods")["classes"]
    assert (found["scheme"], found["caption"], found["match"]) == ("dewey", "Arthropods", "caption")
    assert count_classes(shelves.library.search_all("590")) == [("590", 0)]


def test_without_a_schedule_the_numbers_themselves_are_counted(shelves, other):
    found = shelves.library.search_all("beetles", scheme="ddc")
    assert count_classes(found) == [("595.76", 2), ("595.7", 1), ("813.54", 1)]
    other.classed("c", "udc", one="34;1", two="34")
    assert count_classes(other.library.search_all("title")) == [("34", 2)]


@pytest.mark.parametrize(
    ("text", "spelling"),
    [
        ("oceanograhpy", "oceanography"),
        ("veetles europ", "beetles europe"),
        ("Artropods", "arthropods"),
        ("larvae oceanograhpy", None),
        ("qqqqqq", None),
    ],
)
def test_a_spelling_is_offered_only_if_it_finds_something(shelves, text, spelling):
    nothing = {"classes": [], "documents": {"total": 0, "documents": []}}
    assert shelves.library.search_all(text) == {**nothing, "spelling": spelling}


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"sort": "title"}, "dbcA"),
        ({"sort": "creator"}, "Abcd"),
        ({"sort": "newest"}, "cAbd"),
        ({"sort": "oldest"}, "bAcd"),
        ({"sort": "classmark"}, "cAbd"),
        ({"sort": "oldest", "offset": 1, "limit": 2}, "Ac"),
        ({"sort": "oldest", "year": "-2000"}, "bA"),
        ({"year": "2001"}, "c"),
        ({"sort": "title", "language": "ger"}, "cA"),
        ({"language": "fr"}, ""),
        ({"catalogue": "branch"}, "A"),
    ],
)
def test_lists_are_narrowed_and_sorted_across_catalogues(shelves, options, expected):
    assert find(shelves, "beetles", **options) == expected


def test_both_lists_of_the_double_query_are_narrowed(shelves):
    found = shelves.library.find("dewey", "550", year="2000-")
    assert (name_all(found["base"]), name_all(found["particular"])) == ("", "c")
    found = shelves.library.find("dewey", "590", words="carson")
    assert (name_all(found["base"]), found["base"]["total"]) == ("A", 1)


@pytest.mark.parametrize(
    "options",
    [
        *({"year": year} for year in ("-", "2000-1990", "199x", "19990", "1 2")),
        {"sort": "size"},
        {"language": "English"},
        {"catalogue": "none"},
        {"scheme": "none"},
    ],
)
def test_an_option_that_cannot_be_read_is_refused(shelves, options):
    (value,) = options.values()
    with pytest.raises(KosError, match=value):
        shelves.library.search_all("beetles", **options)


def test_common_and_rare_words_find_what_a_scan_does(other, monkeypatch):
    monkeypatch.setattr(word_index, "_COMMON_ROWS", 40)
    chance, vocabulary = random.Random(1), [f"w{n}" for n in range(30)]

    def draw(count):
        return " ".join(chance.choices(vocabulary, [1 / n for n in range(1, 31)], k=count))

    rows = [(f"{n:03}", draw(3), "", draw(2), draw(1), 1990 + n % 9, "") for n in range(203)]
    other.load("c", other.table(HEADER, rows))
    index = word_index.WordIndex(Catalogue(other.state, "c")).index
    assert 0 < len(index.rows("SELECT word FROM common")) < 15
    for text in [*vocabulary, *(draw(2) for _ in range(30))]:
        having = [r for r in rows if set(words(text)) <= set(words(" ".join(r[1:5])))]
        expected = [row[0] for row in sorted(having, key=lambda row: row[5])]
        found = SearchResults(other.state, text, options=ListOptions(sort="oldest")).documents
        assert [hit.record.id for hit in found.hits(2, 7)] == expected[2:9]
        assert found.total == len(expected)


def test_the_index_follows_an_append_and_is_built_again_from_the_store(other):
    other.classed("c", "ddc", one="510")
    other.classed("c", "ddc", append=True, two="520")
    assert find(other, "topic") == "onetwo"
    for path in other.path.glob("indexes/*"):
        path.unlink()
    assert find(Shelves(other.path.parent), "topic") == "onetwo"


def test_an_empty_folder_and_an_emptied_catalogue_find_nothing(other):
    assert find(other, "book") == ""
    file = other.marc(["082  00$a510"])
    other.load("c", file)
    file.write_text(file.read_text().replace("00000nam", "00000dam"))
    other.load("c", file, append=True)
    assert find(other, "book", sort="title", year="1990", language="en") == ""


def test_the_command_prints_classes_and_then_documents(shelves):
    def run(*arguments):
        return CliRunner().invoke(main, ["--data", str(shelves.path), "search", *arguments])

    assert [line.split() for line in run("beetles", "europe").stdout.splitlines()[1:]] == [
        ["dewey", "595", "1", "Arthropods"],
        ["Documents:", "1"],
        ["595.7;551.46", "c", "Käfer", "[Arthropods;", "Earth]"],
    ]
    assert json.loads(run("sea", "--json").stdout) == shelves.library.search_all("sea")
    assert "Did you mean: beetles" in run("betles").stderr
