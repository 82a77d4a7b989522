"""Classmarks outside the usual fields, and the guesses that they need."""

import pytest

from kos.catalogue.catalogue import Catalogue


def classmarks(shelves):
    """Each document's classmarks as "scheme number", with "?" before an unread one."""
    found = []
    for record in Catalogue(shelves.state, "c"):
        marks = [f"{a.reader.code} {a.classmark.normal}" for a in record.classmarks.assigned]
        found.append(", ".join(marks + [f"?{typed.text}" for typed, _ in record.classmarks.unread]))
    return found


def test_a_field_that_states_its_scheme_needs_no_guess(shelves):
    cases = {
        r"852  1\$bMAIN$h567.9$iLAR": "ddc 567.9",
        r"852  0\$hQL696$i.S8": "lcc QL696",
        r"852  7\$h598(4)$2udc": "udc 598(4)",
        r"942  \\$2ddc$h004.6$iLAR": "ddc 004.6",
        r"952  \\$2lcc$oQL696.S8$g125.00": "lcc QL696.S8",
        r"092  \\$aFIC LAR": "",
    }
    assert shelves.load("c", shelves.marc(*([field] for field in cases))) == []
    assert classmarks(shelves) == list(cases.values())


def test_what_stands_around_a_number_never_makes_it_another(shelves):
    cases = {
        r"082  04$aq759.13 LAR": "ddc 759.13",
        r"082  04$a+ 741.5": "ddc 741.5",
        r"082  04$aRef 912 (2005)": "ddc 912",
        r"080  \\$a4.42": "?4.42",
        r"080  \\$a94(410) 1939": "?94(410) 1939",
    }
    shelves.load("c", shelves.marc(*([field] for field in cases)))
    assert classmarks(shelves) == list(cases.values())


def test_a_call_number_adds_to_the_class_number_and_is_listed_if_unread(shelves):
    copies = [r"952  \\$2ddc$o636.5 LAR"] * 2
    shelves.load("c", shelves.marc([r"082  04$a598", *copies], [r"092  \\$aSTORE 12"]))
    assert classmarks(shelves) == ["ddc 598, ddc 636.5", "?STORE 12"]
    assert shelves.find("ddc", "636") == "| 1"


@pytest.mark.parametrize(
    ("field", "numbers", "expected"),
    [
        (r"099  \\$a", ["J$a567.9$aLAR", "030", "FIC LAR"], ["ddc 567.9", "ddc 030", ""]),
        (r"090  \\$a", ["567.9"], ["ddc 567.9"]),
        (r"090  \\$a", ["Ref. HF5549"], ["lcc HF5549"]),
        (r"995  \\$k", ["567.9", "94(44)"], ["udc 567.9", "udc 94(44)"]),
        (r"952  \\$o", ["REF QL696 .S8"], ["lcc QL696.S8"]),
        (r"852  \\$h", ["17", "567", "12345"], ["?17", "?567", "?12345"]),
        (r"852  8\$h", ["567.9"], ["?567.9"]),
        (r"952  \\$2z$o", ["567.9"], ["?567.9"]),
    ],
)
def test_the_whole_field_shows_the_scheme_that_it_does_not_state(shelves, field, numbers, expected):
    warnings = shelves.load("c", shelves.marc(*([field + number] for number in numbers)))
    assert classmarks(shelves) == expected
    assert f"field {field[:3]}" in warnings[0] and "--scheme" in warnings[0]


def test_the_other_fields_decide_between_dewey_and_udc(shelves):
    shelves.load("c", shelves.marc([r"099  \\$a567.9"], [r"080  \\$a51"]))
    assert classmarks(shelves) == ["udc 567.9", "udc 51"]


def test_the_user_decides_before_any_guess(shelves):
    assert shelves.load("c", shelves.marc([r"099  \\$a567.9"]), scheme="udc") == []
    assert classmarks(shelves) == ["udc 567.9"]


@pytest.mark.parametrize(
    ("number", "expected"), [("12345", "udc 51"), ("94(44)", "udc 51, udc 94(44)")]
)
def test_running_numbers_beside_classmarks_are_not_of_the_scheme(shelves, number, expected):
    shelves.load("c", shelves.marc([r"080  \\$a51", rf"852  \\$h{number}"]), scheme="udc")
    assert classmarks(shelves) == [expected]


def test_an_unused_field_is_named_with_the_option_that_uses_it(shelves):
    file = shelves.marc([r"949  \\$lMAIN$c567.9 LAR"])
    unused, nothing = shelves.load("c", file)
    assert "--column classmark=949c" in unused and "082 $a" in nothing and "852 $h" in nothing
    shelves.load("c", file, columns={"classmark": "949c"})
    assert classmarks(shelves) == ["ddc 567.9"]


def test_a_named_field_gives_the_base_theme(shelves):
    file = shelves.marc([r"082  04$a598", r"591  \\$a636$b.5"])
    assert shelves.load("c", file, columns={"ddc": "591$a"}) == []
    assert classmarks(shelves) == ["ddc 636, ddc 598"]


@pytest.mark.parametrize(
    ("scheme", "cells", "restore", "expected"),
    [
        ("udc", "4.6 25,4 51 7.01", None, "004.6 025.4 51 7.01"),
        ("udc", "4.6 004.7 02", None, "?4.6 004.7 02"),
        ("udc", "4.6 004.7 02", True, "004.6 004.7 02"),
        ("udc", "4.6 25.4", False, "?4.6 ?25.4"),
        ("ddc", "4.6 30 598", None, "004.6 030 598"),
        ("ddc", "4 510 598", None, "004 510 598"),
        ("ddc", "1 2 3", None, "?1 ?2 ?3"),
        ("ddc", "51.3 004.6 030", None, "?51.3 004.6 030"),
        ("mine", "4.6 25.4", None, "4.6 25.4"),
    ],
)
def test_zeros_are_restored_on_the_evidence_of_the_column(
    shelves, scheme, cells, restore, expected
):
    file = shelves.table("id title classmark", [(n, "T", c) for n, c in enumerate(cells.split())])
    warnings = shelves.load("c", file, scheme=scheme, restore_zeros=restore)
    assert [found.removeprefix(f"{scheme} ") for found in classmarks(shelves)] == expected.split()
    assert ("--zeros" in " ".join(warnings)) == (restore is None and scheme != "mine")
