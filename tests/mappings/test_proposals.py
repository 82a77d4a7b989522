"""Proposing mappings, and deciding on them."""

import csv

import pytest

from kos import KosError
from kos.library import folder_of
from kos.schemes.scheme import Scheme
from support import shared
from support.editions import PAIRS, list_pairs, load_editions, write


def test_moves_splits_and_merges_are_found_and_nothing_is_stored(editions):
    found = editions.mappings.propose("old", "new")
    assert list_pairs(found) == PAIRS
    assert all(0 < one["score"] <= 1 for one in found)
    assert len(editions.mappings.sets()) == 1


def test_a_topic_that_the_notes_move_splits_a_class_that_stays(library, tmp_path):
    rows = "notation,caption,including\n1,Boats,{}\n2,Toys,{}\n3,Hats,\n"
    for id, topics in (
        ("old", ("canoes|model yachts", "dolls")),
        ("new", ("canoes", "dolls|model yachts")),
    ):
        library.load_scheme(id, write(tmp_path, "s.csv", rows.format(*topics)), notation="plain")
    assert list_pairs(library.mappings.propose("old", "new")) == [
        ("1", "1"),
        ("1", "2"),
        ("2", "2"),
    ]


def test_only_a_confirmed_proposal_is_used_and_decisions_outlast_a_new_run(library, tmp_path):
    mappings = load_editions(library, tmp_path, mapped=False).mappings

    def follow(number):
        (found,) = mappings.reclassify([number], old="old", new="new")
        return found["to"], found["review"]

    mappings.propose("old", "new", id="m")
    assert follow("13") == (["12"], "proposed")
    assert not library.query("ASK { ?old skos:closeMatch ?new }")["boolean"]
    assert mappings.confirm("m", [("13", None), ("14", "16")]) == 2
    assert follow("13") == (["12"], None) and follow("14") == (["16", "17"], "proposed")
    assert mappings.reject("m", [("14", "17")]) == 1
    assert mappings.confirm("m", [("22", "23")]) == 1
    mappings.propose("old", "new", id="m")
    assert follow("14") == (["16"], None) and follow("22") == (["21", "23"], "proposed")
    assert mappings.confirm("m", min_score=1) == 0
    assert mappings.confirm("m") == 4
    assert [(one["proposed"], one["rejected"]) for one in mappings.sets()] == [(0, 1)]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda it: it.confirm("changes", [("11", "99")]), "new has no class '99'"),
        (lambda it: it.confirm("changes", [("11", None)]), "no proposal for 11"),
        (lambda it: it.reject("changes", [("11", "23")]), "do not map 11 to 23"),
        (lambda it: it.reject("none"), "Choose from: changes"),
        (lambda it: it.propose("new", "old", id="changes"), "lead from old to new"),
        (lambda it: it.propose("old", "old"), "both old"),
    ],
)
def test_a_wrong_decision_is_refused(editions, call, message):
    with pytest.raises(KosError, match=message):
        call(editions.mappings)


@pytest.mark.parametrize(
    ("files", "links", "least"),
    [
        (("naics2017.csv", "naics2022.csv", "naics-year-concordance.csv"), 1150, (0.75, 0.73)),
        (("nace2.csv.gz", "nace21.csv.gz", "nace2-nace21.csv"), 928, (0.65, 0.57)),
    ],
)
def test_the_f1_on_real_editions_is_what_the_manual_says(library, files, links, least):
    old, new, table = (shared(f"data/editions/{name}") for name in files)
    captions = []
    for id, file in (("old", old), ("new", new)):
        library.load_scheme(id, file)
        captions.append({h.notation: h.caption.lower() for h in open_scheme(library, id).classes()})
    proposed = set(list_pairs(library.mappings.propose("old", "new")))
    with table.open(encoding="utf-8") as rows:
        pairs = {tuple(row[-2:]) for row in csv.reader(rows)}
    true = {(a, b) for a, b in pairs if a in captions[0] and b in captions[1]}
    assert library.mappings.load("m", table, old="old", new="new").mappings == len(true) == links

    def measure(changed):
        ours, theirs = (
            {pair for pair in found if pair[0] in changed} for found in (proposed, true)
        )
        return 2 * len(ours & theirs) / (len(ours) + len(theirs))

    renumbered = {a for a, b in true if a != b}
    recaptioned = {a for a, _ in true if captions[0][a] != captions[1].get(a)}
    assert measure(renumbered | recaptioned) >= least[0]
    assert measure(renumbered) >= least[1]


def open_scheme(library, id):
    return Scheme(folder_of(library).current(), id)
