from itertools import permutations

import pytest

from kos.errors import KosError, NotFoundError
from kos.faceted.compose import AskedTerm, TermError, compose
from kos.faceted.compound import Compound
from kos.faceted.editor import ScheduleEditor
from kos.schemes.scheme import Scheme
from kos.store.folder import Folder
from support.faceted import SAMPLE


@pytest.fixture(scope="module")
def scheme(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("sample"))
    ScheduleEditor(folder, "g").build(SAMPLE)
    return Scheme(folder.current(), "g")


def composed(scheme, *terms, main=None):
    return compose(
        scheme, [AskedTerm(*t) if isinstance(t, tuple) else AskedTerm(t) for t in terms], main
    )


def test_the_compounds_of_the_paper(library, folder, tmp_path):
    rows = "8,Zoology 8C,Form 8Ce,Essays 8P,Processes 8Pp,Physiology 8T,Kinds 8Tb,Animals 8Tbce,X"
    (tmp_path / "z.csv").write_text("\n".join(["notation,caption", *rows.split()]))
    library.load_scheme("z", tmp_path / "z.csv", notation="ffns")
    scheme = Scheme(folder.current(), "z")
    assert composed(scheme, "Essays", "Animals").notation == "8TbCe"
    assert composed(scheme, "8TbCe").caption == "Animals: Essays"
    assert composed(scheme, "Physiology", "Animals").as_json()["rotations"] == ["8TbPp", "8PpTb"]


def test_terms_come_in_any_order_by_caption_synonym_or_mark(scheme):
    roses, watering, summer = (
        composed(scheme, t).notation for t in ("Roses", "Watering", "Summer")
    )
    expected = roses + watering[1:] + summer[1:]
    for terms in permutations((" ROSÉS ", "irrigation", summer)):
        assert composed(scheme, *terms).notation == expected
    assert (
        composed(scheme, summer[1:], roses + watering[1:], "Gardening", roses).notation == expected
    )


def test_other_terms_or_the_facet_settle_which_class_is_meant(scheme):
    assert composed(scheme, "Apples", "Drying").main.caption == "Cookery"
    assert composed(scheme, "Apples", "Pruning").main.caption == "Gardening"
    assert (
        composed(scheme, ("Apples", "7T")).notation == composed(scheme, "Apples", main="7").notation
    )


def test_terms_under_different_node_labels_of_one_facet_combine(scheme):
    assert composed(scheme, "Climbers", "Roses", "Pruning").caption == "Roses: Climbers: Pruning"


@pytest.mark.parametrize(
    ("terms", "kind", "message", "candidates"),
    [
        ([("Pruning", "V")], "wrong-facet", "belongs in 6N Tasks, not in 6V Plants", ["Pruning"]),
        (["Rosses", "Spring"], "unknown", "'Rosses' is unknown.*Perhaps", ["Roses"]),
        (["slgs"], "unknown", "Perhaps", ["Slugs"]),
        (["frost"], "unknown", "Perhaps", ["Frost damage"]),
        (["6Vzz"], "unknown", "'6Vzz' is unknown", []),
        (["Cherries"], "ambiguous", "under .* Fruit", ["Ornamental cherries", "Sweet cherries"]),
        (["Apples"], "ambiguous", "in 6 Gardening and 7 Cookery", ["Apples", "Apples"]),
        (["Roses", "Spring", "Baking"], "wrong-main-class", "not under 6 Gardening", ["Baking"]),
        (["(by habit)"], "no-subject", "is a node label", ["Climbers", "Shrubs", "Trees"]),
        (["Sites"], "no-subject", "is a facet", ["Outdoor sites", "Sites under cover"]),
        (["Winter", "Spring"], "same-array", "same facet, 6G Seasons", ["Spring", "Winter"]),
        (["Garden plants", "Roses"], "same-array", "already under", ["Garden plants", "Roses"]),
    ],
)
def test_each_fault_says_which_it_is(scheme, terms, kind, message, candidates):
    with pytest.raises(TermError, match=message) as raised:
        composed(scheme, *terms)
    (problem,) = raised.value.problems
    assert (problem.kind, [heading.caption for heading in problem.candidates]) == (kind, candidates)


def test_all_faults_are_told_at_once(scheme):
    with pytest.raises(TermError) as raised:
        composed(scheme, "Cherries", 'x" OR *', ("Slugs", "D"))
    assert [p.kind for p in raised.value.problems] == ["ambiguous", "unknown", "wrong-facet"]


@pytest.mark.parametrize(
    ("terms", "main", "message"),
    [
        ([" "], None, "at least one term"),
        (["Roses"], "5", "no main class 5"),
        ([("Roses", "Q")], None, "no facet 'Q'"),
        (["Roses"] * 101, None, "KOS_COMPOUND_TERMS"),
    ],
)
def test_a_wrong_request_is_refused(scheme, terms, main, message):
    with pytest.raises(KosError, match=message):
        composed(scheme, *terms, main=main)


def test_a_compound_is_explained_from_any_rotation(scheme):
    compound = composed(scheme, "Pests", "Shrubs", "Winter")
    turned = [variant.caption for variant in compound.rotations]
    assert turned == ["Shrubs: Pests: Winter", "Pests: Winter: Shrubs", "Winter: Shrubs: Pests"]
    for rotation in compound.rotations:
        assert Compound.read(scheme, rotation.notation).as_json() == compound.as_json()
    assert [part.facet.caption for part in compound.parts] == ["Plants", "Troubles", "Seasons"]
    with pytest.raises(NotFoundError, match="no class 6Gzz"):
        Compound.read(scheme, compound.notation + "Gzz")


def test_broader_and_narrower_follow_links_past_node_labels(scheme):
    compound = composed(scheme, "Shrubs", "Pests")
    assert [v.caption for v in compound.broader] == ["Garden plants: Pests", "Shrubs"]
    assert [v.caption for v in compound.narrower] == ["Shrubs: Aphids", "Shrubs: Slugs"]
    for variant in compound.broader + compound.narrower:
        assert composed(scheme, variant.notation).caption == variant.caption
    assert [(v.notation, v.caption) for v in composed(scheme, "Pests").broader] == [
        ("6", "Gardening")
    ]
    assert composed(scheme, "Roses", "Shrubs").broader[1].caption == "Roses"


def test_an_old_classmark_is_still_explained_and_brought_up_to_date(editor, folder, marks):
    old = marks["Roses"] + marks["Pruning"][1:] + marks["Winter"][1:]
    pruning = editor.move(marks["Pruning"], "6D").notation
    editor.remove(marks["Winter"])
    scheme = Scheme(folder.current(), "g")
    compound = Compound.read(scheme, old)
    assert compound.caption == "Roses: Pruning: Winter"
    assert compound.current == marks["Roses"] + pruning[1:]
    assert composed(scheme, "Pruning").notation == pruning
    with pytest.raises(TermError, match=f"no longer in use: see {pruning} Pruning"):
        composed(scheme, marks["Pruning"])
