import pytest

from kos.errors import NotationError
from kos.notation.ddc import SYSTEM as DDC
from kos.notation.ddc_typed import NoClassError, is_series


@pytest.mark.parametrize(
    ("typed", "normal"),
    [
        ("616.804/75", "616.80475"),
        ("2--73", "T2--73"),
        ("T1—09", "T1--09"),
        ("333.314-.319", "333.314-333.319"),
        ("[004.11–004.16]", "004.11-004.16"),
    ],
)
def test_schedule_numbers_have_one_spelling(typed, normal):
    assert DDC.normal(typed) == normal


def test_filing_order():
    filed = "004 005.1 150 152-158 152-153 152 152.1 153 616.8 616.80475 616.81 T1--09 T2--7"
    keys = list(map(DDC.key, filed.split()))
    assert sorted(set(keys)) == keys


@pytest.mark.parametrize(
    ("notation", "inside", "outside"),
    [
        ("600", "610 699.9", "700 060"),
        ("152-158", "152 158.9", "150 159"),
        ("T2--7", "T2--73", "730"),
    ],
)
def test_what_a_class_covers(notation, inside, outside):
    numbers = f"{inside} {outside}".split()
    assert [n for n in numbers if DDC.covers(notation).holds(DDC.covers(n))] == inside.split()


def test_broader_numbers_are_padded():
    assert list(DDC.broader("616.8")) == ["616", "610", "61", "600", "6"]


def test_recognition():
    assert DDC.recognises(["000", "004", "005.1"])
    assert not DDC.recognises(["01.10", "44.89"])


@pytest.mark.parametrize(
    ("typed", "normal"),
    [
        ("005.1", "005.1"),
        ("363.7/063/0973", "363.70630973"),
        ("550/.28", "550.28"),
        ("658.15//224", "658.15224"),
        ("305.38'9664", "305.389664"),
        ("155.6′6", "155.66"),
        ("j813/.54", "813.54"),
        ("jC813/.54", "813.54"),
        ("A823.3", "823.3"),
        ("[398.2]", "398.2"),
        ("746.", "746"),
        ("641.5945/", "641.5945"),
        ("993.03/092 B", "993.03092"),
        ("942.082 [B]", "942.082"),
        ("976.4[E]", "976.4"),
        ("821/.8aB", "821.8"),
        ("813.540 92", "813.54092"),
        ("616.804 75 LAR", "616.80475"),
        ("567.9/Lar", "567.9"),
        ("567.9LAR", "567.9"),
        ("567.9 .L37 2004", "567.9"),
        ("567.9L37", "567.9"),
        ("567.9 Bar v.2", "567.9"),
        ("*657.6", "657.6"),
        ("-222.14", "222.14"),
        ("s 190/.9/045", "190.9045"),
        ("813.54 SMI 2001", "813.54"),
        ("616.804 75", "616.80475"),
        ("491.4682421", "491.4682421"),
        ("920", "920"),
        ("T2--73", "T2--73"),
    ],
)
def test_numbers_as_catalogues_type_them(typed, normal):
    mark = DDC.read(typed)
    assert (mark.normal, mark.components[0].notation, mark.warnings) == (normal, normal, ())
    assert not is_series(typed)


@pytest.mark.parametrize(
    ("typed", "normal"),
    [
        ("616,4/62", "616.462"),
        ("332.4/5 21", "332.45"),
        ("332.6 21", "332.6"),
        ("REF 811.54", "811.54"),
        ("813.54 92", "813.54"),
        ("616.804 20", "616.804"),
        ("567.9 2004", "567.9"),
        ("2004 567.9 LAR", "567.9"),
        ("YOUNG ADULT OVERSIZE 741.5", "741.5"),
        ("Ref./423/Lar", "423"),
        ("R 423 LAR", "423"),
        ("R031", "031"),
        ("YA 741.5 LAR", "741.5"),
        ("DVD 791.43", "791.43"),
        ("CD 782.42 LAR", "782.42"),
    ],
)
def test_a_mended_number_has_a_warning(typed, normal):
    mark = DDC.read(typed)
    assert (mark.normal, len(mark.warnings)) == (normal, 1)


@pytest.mark.parametrize("typed", ["510 s", "081s", "330.952/033 s", "(015.73)"])
def test_series_numbers(typed):
    assert is_series(typed)
    assert DDC.read(typed).normal[:3] in typed


@pytest.mark.parametrize(
    "typed", ["B", "b", "BB", "aB", "B DLC", "[Fic]", "E", "[E] 21", "J", "92"]
)
def test_flags_are_no_class(typed):
    with pytest.raises(NoClassError):
        DDC.read(typed)


@pytest.mark.parametrize(
    "typed",
    [
        "612 .6/7",
        "823/ 914",
        "641.6*92",
        "823/914",
        "05.13/3",
        "7822.1/092",
        "016.634.9/8",
        "21",
        "658.404 92",
        "025.431 22",
        "567.9 12",
        "510 21",
        "823.9I4",
        "567.9 and 598.1",
        "HD 910",
        "Qa 241.5",
        "WB 100",
        "E 185.61",
        "R 726.8 .L37",
        "DVD 123",
        "Box 120",
        "Microfilm 567.9",
        "",
    ],
)
def test_a_damaged_number_is_a_fault(typed):
    with pytest.raises(NotationError) as refusal:
        DDC.read(typed)
    assert not isinstance(refusal.value, NoClassError)


@pytest.mark.parametrize(
    ("typed", "tables"),
    [
        ("363.7/063/0973", [("T1--09", "09"), ("T2--73", "73")]),
        ("355/.00942/0904", [("T1--09", "09"), ("T2--42", "42"), ("T1--0904", "0904")]),
        ("269/.2/092", [("T1--092", "092")]),
        ("539.60113", [("T1--011", "011"), ("003.3", "3")]),
        ("944", [("T2--44", "44")]),
        ("343.0973", []),
        ("616.0973", []),
        ("940.0973", []),
    ],
)
def test_the_parts_of_a_built_number_are_components(typed, tables):
    mark = DDC.read(typed)
    assert [(c.notation, mark.normal[slice(*c.at)]) for c in mark.components[1:]] == tables


def test_a_span_is_a_range():
    assert DDC.read("745-748").components[0].is_range
