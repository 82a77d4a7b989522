"""Orders, measures and marks on random profiles, against the plainest way to get each."""

import random
from collections import Counter
from itertools import pairwise, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kos.shelving import quality
from kos.shelving.marks import fill_marks
from kos.shelving.methods import insert
from kos.shelving.methods.best import find_best_order
from kos.shelving.methods.candidate_pairs import find_candidate_pairs
from kos.shelving.methods.gray import find_gray_order
from kos.shelving.methods.nearest import find_nearest_order
from kos.shelving.methods.three_opt import improve_order
from kos.shelving.options import Distance
from kos.shelving.profiles import Profiles
from kos.shelving.quality import compute_upper_bound, measure

DISTANCES = st.sampled_from(Distance)


def collections(most, features="abcdefgHIé"):
    return st.lists(st.frozensets(st.sampled_from(features), max_size=6), max_size=most)


def length(documents, order):
    return sum(len(documents[one] ^ documents[other]) for one, other in pairwise(order))


def like_a_catalogue(size, seed=1):
    chance = random.Random(seed)
    return [
        frozenset(str(int(size ** chance.random())) for _ in range(chance.randint(1, 4)))
        for _ in range(size)
    ]


def as_integer(document, digits):
    code, number = sum(1 << place for place, d in enumerate(digits[::-1]) if d in document), 0
    while code:
        number, code = number ^ code, code >> 1
    return number


@given(collections(40) | st.integers(1, 99).map(lambda seed: like_a_catalogue(300, seed)))
def test_gray_order_is_that_of_the_codes_as_integers(documents):
    counts = Counter(feature for document in documents for feature in document)
    digits = sorted(counts, key=lambda f: (-counts[f] * (len(documents) - counts[f]), f))
    expected = sorted(range(len(documents)), key=lambda row: as_integer(documents[row], digits))
    assert find_gray_order(Profiles.of(documents)).tolist() == expected


@given(collections(30), st.permutations("abcdefgHIéz"))
def test_gray_order_takes_any_order_of_features(documents, digits):
    expected = sorted(range(len(documents)), key=lambda row: as_integer(documents[row], digits))
    assert find_gray_order(Profiles.of(documents), digits).tolist() == expected


@given(collections(25))
def test_the_nearest_rule_always_takes_the_nearest(documents):
    expected, last, waiting = [], frozenset(), list(range(len(documents)))
    while waiting:
        expected.append(min(waiting, key=lambda row: len(documents[row] ^ last)))
        waiting.remove(expected[-1])
        last = documents[expected[-1]]
    profiles = Profiles.of(documents)
    assert find_nearest_order(profiles, profiles.weights(Distance.HAMMING)).tolist() == expected


@settings(max_examples=40)
@given(collections(30), DISTANCES)
def test_best_lies_between_the_papers_orders_and_the_bound(documents, distance):
    profiles = Profiles.of(documents)
    weights = profiles.weights(distance)
    best = find_best_order(profiles, weights)
    assert sorted(best) == list(range(len(documents)))
    rivals = (find_gray_order(profiles), find_nearest_order(profiles, weights))
    reached = measure(profiles, best, distance).q
    assert max(measure(profiles, order, distance).q for order in rivals) <= reached + 1e-9
    assert reached <= compute_upper_bound(profiles, distance).q + 1e-9


@pytest.mark.parametrize("pairs", [10**9, 10])
@settings(max_examples=60)
@given(documents=collections(6, "abcde").filter(lambda documents: len(documents) > 1))
def test_no_order_passes_the_bound(pairs, documents):
    shortest = min(length(documents, order) for order in permutations(range(len(documents))))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(quality, "_PAIRS", pairs)
        patch.setattr(quality, "_PAIRS_AT_ONCE", 7)
        assert (
            compute_upper_bound(Profiles.of(documents)).m <= shortest / (len(documents) - 1) + 1e-9
        )


def test_best_finds_a_hidden_chain_and_the_bound_proves_it():
    documents = [{f"{n + step}" for step in range(3)} for n in range(2_500)]
    random.Random(1).shuffle(documents)
    profiles = Profiles.of(documents)
    best = find_best_order(profiles, profiles.weights(Distance.HAMMING))
    assert measure(profiles, best).m == 2
    assert compute_upper_bound(profiles).m == pytest.approx(2, abs=0.001)


def test_best_is_repeatable_and_well_ahead_on_a_large_collection():
    profiles = Profiles.of(like_a_catalogue(3_000))
    weights = profiles.weights(Distance.HAMMING)
    best = find_best_order(profiles, weights)
    assert best.tolist() == find_best_order(profiles, weights).tolist()
    assert (
        measure(profiles, best).q
        > measure(profiles, find_nearest_order(profiles, weights)).q + 0.04
    )


@given(collections(25).filter(lambda documents: len(documents) > 2))
def test_local_moves_lose_no_document_and_never_lengthen_the_shelf(documents):
    profiles, rows = Profiles.of(documents), np.arange(len(documents))
    weights = profiles.weights(Distance.HAMMING)
    pairs = find_candidate_pairs(profiles.matrix, weights, rows, np.random.default_rng(0))
    order = improve_order(profiles.matrix, weights, rows, pairs)
    assert sorted(order) == list(rows)
    assert length(documents, order) <= length(documents, rows)


def test_local_moves_repair_a_chain_that_was_cut_and_shuffled():
    documents = [{f"{n}", f"{n + 1}"} for n in range(30)]
    profiles, rows = Profiles.of(documents), np.arange(30)
    weights = profiles.weights(Distance.HAMMING)
    pairs = find_candidate_pairs(profiles.matrix, weights, rows, np.random.default_rng(0))
    broken = np.r_[0:5, 20:25, 14:9:-1, 5:10, 15:20, 25:30]
    assert length(documents, improve_order(profiles.matrix, weights, broken, pairs)) == 2 * 29


@given(collections(20), st.data())
def test_slotting_by_rule_gives_the_order_of_the_rule(documents, data):
    ideal = find_gray_order(Profiles.of(documents))
    kept = np.array([data.draw(st.booleans()) for _ in ideal], bool)
    assert insert.insert_by_rule(ideal[kept], ideal).tolist() == ideal.tolist()


def test_a_document_out_of_place_misleads_no_new_one():
    assert insert.insert_by_rule(np.array([0, 2, 6, 7, 3]), np.arange(8)).tolist() == [
        *(0, 1, 2, 4, 5, 6, 7, 3)
    ]


@given(collections(12).filter(len))
def test_slotting_by_likeness_takes_a_best_gap(documents):
    profiles, new = Profiles.of(documents), len(documents) - 1
    order = insert.insert_by_likeness(np.arange(new), profiles, profiles.weights(Distance.HAMMING))

    def bonds(order):
        return sum(len(documents[one] & documents[other]) for one, other in pairwise(order))

    gaps = [[*range(at), new, *range(at, new)] for at in range(new + 1)]
    assert order.tolist() in gaps
    assert bonds(order) == max(map(bonds, gaps))


@given(st.integers(0, 50), st.lists(st.tuples(st.integers(0, 60), st.integers(1, 30)), max_size=30))
def test_marks_sort_as_the_shelf_and_never_change(size, arrivals):
    marks = fill_marks([None] * size)
    for at, count in arrivals:
        at = min(at, len(marks))
        now = fill_marks([*marks[:at], *[None] * count, *marks[at:]])
        assert now[:at] + now[at + count :] == marks
        marks = now
    assert marks == sorted(set(marks))


@pytest.mark.parametrize(
    "place", [len, lambda marks: 0, lambda marks: 50, lambda marks: len(marks) - 50, "random"]
)
def test_marks_stay_short_wherever_documents_arrive(place):
    marks, chance = fill_marks([None] * 1_000), random.Random(1)
    assert {len(mark) for mark in marks} == {3}
    for _ in range(400):
        at = chance.randint(0, len(marks)) if place == "random" else place(marks)
        marks = fill_marks([*marks[:at], None, *marks[at:]])
    assert max(map(len, marks)) <= (4 if place == "random" else 7)
