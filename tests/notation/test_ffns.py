import pytest

from kos.errors import NotationError
from kos.notation import ffns, recognise
from kos.notation.ffns import SYSTEM


@pytest.mark.parametrize(
    ("typed", "normal"),
    [
        ("8", "8"),
        ("8T", "8T"),
        ("8TbCe", "8TbCe"),
        ("8CePpTb", "8TbPpCe"),
        (" 8Tb Ce ", "8TbCe"),
        ("8Tb 8Ce", "8TbCe"),
        ("08TbTb", "08Tb"),
        ("TCeTb", "TTbCe"),
        ("Q2CeC~MbDb", "Q2DbC~MbCe"),
    ],
)
def test_normal_form(typed, normal):
    assert SYSTEM.normal(typed) == normal


@pytest.mark.parametrize("typed", ["", "tb", "8tb", "8Ta", "8Tb7Ce", "8Tb8", "8T~", "8Té", "８Tb"])
def test_what_is_no_mark_is_refused_but_still_files(typed):
    with pytest.raises(NotationError):
        SYSTEM.read(typed)
    assert SYSTEM.covers(typed).low == SYSTEM.key(typed)
    assert list(SYSTEM.broader(typed)) == []


def test_compounds_file_by_inversion():
    filed = "8 8C 8Ce 8Czz 8C~M 8C~Mb 8Pp 8PpCe 8Tb 8TbCe 8TbC~Mb 8TbPp 8TbPpCe 8Tbc 8Te 9"
    assert " ".join(sorted(set(filed.split()), key=SYSTEM.key)) == filed


def test_components_come_in_citation_order_with_their_characters():
    classmark = SYSTEM.read("8CeTb")
    found = [(c.notation, classmark.normal[slice(*c.at)]) for c in classmark.components]
    assert found == [("8Tb", "8Tb"), ("8Ce", "Ce")]
    assert classmark.warnings and not SYSTEM.read("8TbCe").warnings


@pytest.mark.parametrize(
    ("wide", "inside", "outside"),
    [("8", "8Tb", "9"), ("8C", "8Czz", "8C~M"), ("8Tb", "8TbCe", "8Tbc"), ("8Tb", "8Tb", "8Tbab")],
)
def test_a_mark_covers_only_what_it_shows(wide, inside, outside):
    assert SYSTEM.covers(wide).holds(SYSTEM.covers(inside))
    assert not SYSTEM.covers(wide).holds(SYSTEM.covers(outside))


def test_broader_drops_terms_and_never_letters():
    assert list(SYSTEM.broader("8TbcPpCe")) == ["8TbcPp", "8Tbc", "8T", "8"]


def test_each_term_leads_one_rotation():
    assert ffns.parse("8TbPpCe").rotations == ["8TbPpCe", "8PpCeTb", "8CeTbPp"]
    assert ffns.parse("8").rotations == ["8"]


def test_a_schedule_is_recognised_and_other_lettered_schemes_are_not():
    assert recognise(["8", "8C", "8Ce", "8Cp", "8Cr"]) is SYSTEM
    for other in (["1", "1A", "1B"], ["1", "1A", "1Aa", "1Ab", "1Ac"], ["1Ab", "1Ac"]):
        assert recognise(other) is not SYSTEM
