"""Liu's own schedule."""

import random

import pytest

from kos.faceted.compose import AskedTerm, TermError, compose
from kos.faceted.editor import ScheduleEditor
from kos.faceted.tree import Tree, TreePosition
from kos.schemes.scheme import Scheme
from kos.store.folder import Folder
from support import shared


@pytest.fixture(scope="module")
def zoology(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("zoology"))
    ScheduleEditor(folder, "z").build(shared("cases/zoology.txt"))
    return Scheme(folder.current(), "z")


def longest(marks):
    return max(map(len, marks)) - len("8")


def test_marks_have_three_characters_at_most(zoology):
    assert zoology.size == 86 and longest(h.notation for h in zoology.classes()) == 3


def test_compounds_file_after_their_first_term_and_before_the_next_class(zoology):
    def mark(*terms):
        return compose(zoology, map(AskedTerm, terms)).notation

    filed = [
        mark("Physiology", "Essays"),
        mark("Animals"),
        mark("Essays", "Animals"),
        mark("Physiology", "Animals"),
        mark("Beneficial animals"),
    ]
    assert filed == sorted(filed) and filed[2] == filed[1] + mark("Essays")[1:]
    with pytest.raises(TermError, match="belongs in 8C Form of presentation, not in 8T"):
        compose(zoology, [AskedTerm("Essays", "T")])


def anywhere(tree, chance):
    under = chance.choice(tree.order[1:])
    return TreePosition(under, chance.choice([under, *tree.children(under)]))


PLACES = {
    "anywhere": anywhere,
    "last under any class": lambda tree, chance: TreePosition(chance.choice(tree.order[1:])),
    "at the very end": lambda tree, _: TreePosition(tree.parents[tree.order[-1]]),
    "at the end of the first facet": lambda *_: TreePosition("8C"),
    "at the end of an inner array": lambda tree, _: TreePosition(
        tree.order[tree.position("8T") + 2]
    ),
    "at the start of a facet": lambda *_: TreePosition("8T", "8T"),
}


@pytest.mark.parametrize("way", PLACES)
def test_marks_have_six_characters_at_most_after_a_thousand_insertions(zoology, way):
    links = {h.notation: "".join(p.notation for p in zoology.parents(h)) for h in zoology.classes()}
    tree, chance = Tree(links), random.Random(way)
    for _ in range(1000):
        tree.insert(PLACES[way](tree, chance))
    assert len(tree.order) == 1086 and tree.find_misplaced() is None
    assert longest(tree.order) <= 6
