import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kos.errors import KosError
from kos.faceted import mark_letters
from kos.faceted.tree import Tree, TreePosition, get_facet


def small():
    """The marks of Liu's examples."""
    parents = {"8": "", "8C": "8", "8Ce": "8C", "8Cp": "8C", "8P": "8", "8Pp": "8P"}
    return Tree(parents | {"8Ppl": "8Pp", "8Ppn": "8Pp", "8T": "8", "8Tb": "8T", "9": ""})


def test_the_insertions_of_the_paper():
    tree = small()
    assert (
        "8Ce" < (folklore := tree.insert(TreePosition("8C", "8Ce"))) < "8Cp" and len(folklore) == 3
    )
    tree = Tree(small().parents | {"8Cf": "8C"})
    assert tree.insert(TreePosition("8C", "8Ce"))[:-1] == "8Ce"
    assert "8Pp" < (between := tree.interpose("8Pp", ["8Ppl"])) < "8Ppl" and len(between) == 4
    assert (tree.children("8Pp"), tree.children(between)) == ([between, "8Ppn"], ["8Ppl"])


def test_a_facet_fits_between_neighbouring_letters_and_before_b():
    tree = Tree({"8": "", "8B": "8", "8Bz": "8B", "8C": "8"})
    first, between = tree.insert(TreePosition("8", "8")), tree.insert(TreePosition("8", "8B"))
    member = tree.insert(TreePosition(between))
    assert tree.order == ["8", "8A~N", "8B", "8Bz", "8B~N", "8B~Nj", "8C"]
    assert (first, tree.parents[member]) == ("8A~N", between)


def test_a_chosen_letter_places_its_facet():
    tree = Tree({"8": "", "8A": "8", "8Ab": "8A", "8T": "8"})
    assert tree.insert(TreePosition("8"), "F") == "8F"
    with pytest.raises(KosError, match="No facet can file before 8A"):
        tree.insert(TreePosition("8", "8"))
    assert tree.move("8A", TreePosition("8", "8"), "C") == {"8A": "8C", "8Ab": "8Cb"}
    assert tree.order == ["8", "8C", "8Cb", "8F", "8T"]


def test_a_move_keeps_marks_that_still_file_in_place():
    tree = small()
    assert tree.move("8Ppn", TreePosition("8Ppl")) == {} and tree.parents["8Ppn"] == "8Ppl"


def test_a_withdrawn_mark_leads_straight_to_one_in_use():
    tree = small()
    moved = tree.move("8Ce", TreePosition("8T"))["8Ce"]
    tree.remove(moved, into="8Cp")
    assert tree.withdrawn == {"8Ce": "8Cp", moved: "8Cp"}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t.insert(TreePosition("8X")), "no class '8X'"),
        (lambda t: t.insert(TreePosition("8P", "8Ppl")), "8Ppl is not directly under 8P"),
        (lambda t: t.insert(TreePosition("8C"), "D"), "Only a facet's letter"),
        (lambda t: t.insert(TreePosition("8"), "d"), "a capital from A to Z"),
        (lambda t: t.insert(TreePosition("8"), "P"), "8P is in use"),
        (lambda t: t.insert(TreePosition("8", "8C"), "S"), "8S does not file before 8P"),
        (lambda t: t.interpose("8", ["8C"]), "between a main class and its facets"),
        (lambda t: t.move("8Pp", TreePosition("8Ppl")), "under itself"),
        (lambda t: t.move("8Pp", TreePosition("8")), "is a class"),
        (lambda t: t.move("8P", TreePosition("8C")), "is a facet"),
        (lambda t: t.move("9", TreePosition("8")), "is a main class"),
        (lambda t: t.remove("8"), "is a main class"),
        (lambda t: t.remove("8P"), "still has classes"),
        (lambda t: t.remove("8Pp", "8Ppl", whole=True), "cannot be the successor"),
    ],
)
def test_a_refused_change_changes_nothing(change, message):
    tree = small()
    with pytest.raises(KosError, match=message):
        change(tree)
    assert vars(tree) == vars(small())


def test_only_neighbours_can_be_grouped():
    tree = Tree(small().parents | {"8Cf": "8C"})
    with pytest.raises(KosError, match="8Cf files between"):
        tree.interpose("8C", ["8Ce", "8Cp"])


@pytest.mark.parametrize(
    "links", [{"8Ce": "8Cp"}, {"8Tb": "8P"}, {"8Ce": "8"}, {"8P": "8C"}, {"8Ce": ""}, {"9": "8"}]
)
def test_a_link_against_the_order_of_marks_is_found(links):
    assert small().find_misplaced() is None
    assert Tree(small().parents | links).find_misplaced() == min(links)


@given(st.text("abz", max_size=4), st.text("abz", max_size=4), st.integers(1, 60), st.data())
def test_spread_is_in_order_between_its_bounds_and_avoids_what_is_taken(one, two, number, data):
    low, high = sorted((one.rstrip("a"), two + "c"))
    high = high if low < high else None
    taken = data.draw(st.sets(st.sampled_from(mark_letters.spread(low, high, 20))))
    chosen = mark_letters.spread(low, high, number, taken)
    assert [low, *chosen, high or "{"] == sorted({low, *chosen, high or "{"})
    assert len(chosen) == number and taken.isdisjoint(chosen)
    assert not any(letters.endswith("a") for letters in chosen)


class Model:
    """The same schedule as lists of children, which know nothing of how marks sort."""

    def __init__(self, tree):
        self.below = {mark: tree.children(mark) for mark in tree.order}

    def walk(self, *marks):
        return [found for mark in marks for found in (mark, *self.walk(*self.below[mark]))]

    def siblings(self, mark):
        return next(family for family in self.below.values() if mark in family)

    def put(self, mark, place):
        family = self.below[place.under]
        family.insert([place.under, *family].index(place.after), mark)
        self.below.setdefault(mark, [])

    def rename(self, new):
        self.below = {new.get(m, m): [new.get(c, c) for c in f] for m, f in self.below.items()}


@settings(max_examples=60)
@given(st.randoms(use_true_random=True))
def test_after_any_edits_sorted_marks_give_the_schedule_order(random):
    tree = small()
    model, ever = Model(tree), set(tree.order)

    def place_under(under, without=None):
        return TreePosition(
            under, random.choice([under, *(c for c in model.below[under] if c != without)])
        )

    for _ in range(60):
        mark, act, new = random.choice(tree.order), random.randrange(8), []
        family, is_class = model.below[mark], mark[-1].islower()
        if act == 0 and family and get_facet(mark):
            start = random.randrange(len(family))
            run = slice(start, random.randint(start + 1, len(family)))
            new = [tree.interpose(mark, family[run])]
            model.below[new[0]], family[run] = family[run], new
        elif act == 1 and is_class:
            tree.remove(mark)
            at = model.siblings(mark).index(mark)
            model.siblings(mark)[at : at + 1] = model.below.pop(mark)
        elif act == 2 and get_facet(mark):
            hosts = [m for m in tree.order if bool(get_facet(m)) == is_class]
            if hosts := [host for host in hosts if host not in model.walk(mark)]:
                place = place_under(random.choice(hosts), without=mark)
                moves = tree.move(mark, place)
                model.siblings(mark).remove(mark)
                model.put(mark, place)
                model.rename(moves)
                new = list(moves.values())
        else:
            new = [tree.insert(place := place_under(mark))]
            model.put(new[0], place)
        assert ever.isdisjoint(new) and not any(mark.endswith("a") for mark in new)
        ever.update(new)
        assert sorted(tree.parents) == tree.order == model.walk("8", "9")
    assert {mark: tree.children(mark) for mark in tree.order} == model.below
    assert ever == {*tree.order, *tree.withdrawn} and tree.find_misplaced() is None
    assert set(tree.withdrawn.values()) <= set(tree.order)


def test_a_run_of_insertions_leaves_room_whichever_way_it_goes():
    for after in (None, "8Pp"):
        tree = small()
        assert max(len(tree.insert(TreePosition("8Pp", after))) for _ in range(500)) - 1 <= 6
    chance, tree = random.Random(0), small()
    places = [TreePosition("8C"), TreePosition("8T", "8T"), TreePosition("8P")]
    assert max(len(tree.insert(chance.choice(places))) for _ in range(500)) - 1 <= 6
