import csv
from importlib.resources import files

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kos.notation import recognise
from kos.notation.udc import SYSTEM

FILED = """
+ / : :: [] =... =111 (0...) (075) (1/9) (44+460) (44) (44-2) (=1:1/9) (=111) "..." "-0200"
"-0054" "0043" "19" * A/Z -0... -05 502/504 51 52 62+669 62/64 62/63 62 62:1 [62:1](4) 62::1
62[1] 62=111 62(03) 62(4) 62(=111) 62"19" 62*A1 62Ada 62Émile 62zeno 62.004 62-02 62-05 62-1/-9
62-1 62.01 62'1 621 700.1 80.1 9.1
""".split()  # noqa: SIM905


@given(st.permutations(FILED))
def test_filing_order(shuffled):
    assert sorted(shuffled, key=SYSTEM.key) == FILED


def is_theme(notation, classmark):
    keys = SYSTEM.covers(notation)
    return any(
        keys.holds(part.covers) or (part.is_range and part.covers.holds(keys))
        for part in SYSTEM.read(classmark).components
    )


@pytest.mark.parametrize(
    ("classmark", "themes", "others"),
    [
        ("622.333(437)", "6 622 622/624 (4) (1/9)", "622.333.1 437 (437.1) (0...)"),
        ("622(437).333", "622.333 (437)", "622.4"),
        ("622/631", "6 63 623.4 630/634", "632 621"),
        ("821.111(73)-31", "821.111 821.111-3 82-3 82-1/-9 (7/8)", "82-1 62-3"),
        ("[811.111:811.162.1]'374", "81'374 81`3 811.162.1'374", "81'36"),
        ("621-1/-9", "62-5 621-5 621", "63-5"),
        ("21/29-1", "24 2-1", "2-2"),
        ("616.6-036-053.2", "616-03 -053 -0...", "-055"),
        ('94"1899/1902"', '"18" "19" "1900" "..."', '"17" "1903"'),
        ('94"1989/..."', '"19" "20"', '"18" "32"'),
        ('94"-0049/-0045"', '"-00" "-0047" "-"', '"0047" "+" "-0050"'),
        ("94(44-2)", "(44) (1-2)", "(1-1)"),
        ("94(470+571)", "(470+571) (571)", "(572)"),
        ("39(=1:73=414)", "(=1:1/9) (=414) (=...)", "(73) =414"),
        ("39(=1.73)", "(=1:73)", "(=1:74)"),
        ("53=111'01", "=111 =...`01", "53'01"),
        ("630*232", "630*2 630", "630*3"),
    ],
)
def test_the_themes_of_a_classmark(classmark, themes, others):
    asked = f"{themes} {others}".split()
    assert [notation for notation in asked if is_theme(notation, classmark)] == themes.split()


def test_components_are_in_citation_order_with_their_places():
    mark = SYSTEM.read("(035) 54:622/624(485)")
    found = [(c.notation, mark.normal[slice(*c.at)], c.is_range) for c in mark.components]
    assert found == [
        ("54", "(035)54", False),
        ("(035)", "(035)", False),
        ("622/624", "622/624", True),
        ("622", "622/624", False),
        ("624", "622/624", False),
        ("(485)", "(485)", False),
    ]
    assert mark.warnings


@pytest.mark.parametrize(
    ("notation", "above"),
    [
        ("=511.112", "=511.11 =511.1 =511 =51 =5 =..."),
        ("821-31", "821-3 82-31 82-3 8-31 8-3 821 82 8"),
        ("621.3/.5", "621 62 6"),
        ("(44-2)", "(4-2) (1-2) (44) (4) (1/9)"),
        ("-053", "-05 -0..."),
        ("::", ""),
    ],
)
def test_broader_classes_come_nearest_first(notation, above):
    assert list(SYSTEM.broader(notation)) == above.split()


@pytest.mark.parametrize(
    ("notations", "is_udc"),
    [
        ("5 53 (44) =111", True),
        ("0 1 2 3 5 53 531.1", True),
        ("600 610 616 616.8 T2--73 152-158 627/.13", False),
        ("6 61 616 616.8 616.85", False),
        ("1 1.1 1.2 2 3 5 6", False),
        ("QA76.73 QA1-939", False),
    ],
)
def test_recognition(notations, is_udc):
    assert (recognise(notations.split()) is SYSTEM) == is_udc


def test_the_sample_schedule_is_sound():
    lines = files("kos").joinpath("demo/udc.csv").read_text("utf-8").splitlines()
    rows = list(csv.DictReader(lines))
    notations = [row["notation"] for row in rows]
    assert recognise(notations) is SYSTEM
    assert sorted(set(map(SYSTEM.normal, notations)), key=SYSTEM.key) == notations
    for row in rows:
        if parent := row["parent"]:
            assert parent in notations
            assert SYSTEM.covers(parent).holds(SYSTEM.covers(row["notation"]))
