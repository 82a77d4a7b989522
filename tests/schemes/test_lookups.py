import random

import pytest
from pyoxigraph import Literal, NamedNode

from kos import Library
from kos.schemes.scheme import Scheme
from kos.schemes.search.by_words import search
from kos.schemes.search.relative_index import RelativeIndex
from kos.store import sparql_files
from kos.store.folder import Folder
from support.schedules import write_marc, write_turtle

OUTLINE = """
500 Science
550 Earth and its waters
  here: rivers of ice
551 Rivers and lakes
  index: Étangs
  index: "Zones"
551.4 Rivers
551.48 Riverbanks
552 Rocks
  index: River gravel
  index: 3D models
553 Sørland 图书馆学
"""


@pytest.fixture(scope="module")
def scheme(tmp_path_factory):
    path = tmp_path_factory.mktemp("lookups")
    Library(path / "data").load_scheme("s", write_marc(path / "s.mrk", OUTLINE))
    return Scheme(Folder(path / "data").current(), "s")


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("rivers", "551.4 551 550"),
        ("RIVER", "551.4 551.48 551 552 550"),
        ("lakes riv", "551"),
        ("etang", "551"),
        ("sorland", "553"),
        ("书馆", "553"),
        ("551.4", "551.4 551.48"),
        ("551/.4", "551.4 551.48"),
        ("55", "550 551 551.4 551.48 552 553"),
        ("551.4923", "551.4"),
        ('" OR * NEAR(', ""),
        ("  ", ""),
    ],
)
def test_search_gives_the_best_first(scheme, text, found):
    assert [hit.heading.notation for hit in search(scheme, text)] == found.split()


def test_search_pages_and_says_what_is_no_match(scheme):
    assert [hit.heading.notation for hit in search(scheme, "river", 2, 1)] == ["551.48", "551"]
    assert search(scheme, "551.4923")[0].match == "nearest"


def test_the_index_files_terms_without_accents_or_quotes(scheme):
    index = RelativeIndex(scheme)
    lines = [(letter, line.term) for letter in index.initials for line in index.lines(letter)]
    assert lines == [("#", "3D models"), ("e", "Étangs"), ("r", "River gravel"), ("z", '"Zones"')]


@pytest.mark.parametrize("seed", range(4))
def test_the_index_answers_as_the_sparql_definitions_do(library, folder, tmp_path, seed):
    chance = random.Random(seed)

    def text():
        return " ".join("".join(chance.choices("abAB", k=3)) for _ in range(2))

    lines = []
    for n in range(40):
        lines.append(f':c{n} a skos:Concept ; skos:prefLabel "{text()}"@en .')
        extras = [
            f'skos:notation "{chance.randrange(30)}"',
            f'skos:altLabel "{text()}"',
            f'skos:scopeNote "x-{text()}"',
            "owl:deprecated true",
            *(f"skos:broader :c{chance.randrange(n)}" for _ in range(2 if n else 0)),
        ]
        lines += [f":c{n} {extra} ." for extra in extras if chance.random() < 0.5]
    library.load_scheme("s", write_turtle(tmp_path / "s.ttl", "\n".join(lines)))
    scheme = Scheme(folder.current(), "s")

    def defined(name, **values):
        query = sparql_files.prepare_query(
            f"schemes/{name}.rq", graph=scheme.dataset.graph, **values
        )
        return [found.value for (found,) in scheme.state.engine.select(query)]

    assert [heading.uri for heading in scheme.children(None)] == defined("tops")
    for parent in scheme.classes():
        children = [heading.uri for heading in scheme.children(parent)]
        assert children == defined("children", parent=NamedNode(parent.uri))
    for word in ("a", "ab", "BA", "bbb", "x"):
        hits = {hit.heading.uri for hit in search(scheme, word, 100)}
        assert hits == set(defined("search", word=Literal(word)))
