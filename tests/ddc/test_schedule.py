"""Taking numbers apart, and building them, by a loaded schedule."""

import json

import pytest

from kos import Library
from kos.classmarks.building_rules import load_rules
from kos.errors import KosError, NotationError
from kos.formats.prose.add_instructions import read_add_note
from kos.formats.prose.language import Languages
from kos.library import folder_of
from kos.notation.ddc.rules import AddInstruction
from kos.schemes.scheme import Scheme
from support import ROOT, shared
from support.dewey import load_schedule, spell
from support.faults import run


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dewey")
    load_schedule(Library(folder / "data"), folder)
    Library(folder / "data").load_scheme("sample", ROOT / "kos/demo/full.mrk")
    return folder / "data"


def rules_of(data, id):
    return load_rules(Scheme(folder_of(Library(data)).current(), id))


BUILT = """
016.551 = 016 551
016.5 = 016 500
016.641594403 = 016 641.59 T2--44 T1--03
327.44043 = 327 T2--44 T2--43
503 = 500 T1--03
510.3 = 510 T1--03
551.03 = 551 T1--03
551.0944 = 551 T1--09 T2--44
595.76156 = 595.76 592-599:1 591.56
616.003 = 616 T1--03
616.106 = 616.1 616.1-616.9:06
616.10605 = 616.1 616.1-616.9:06 T1--05
618.106 = 618.1 616.1-616.9:06
632.76 = 632.7 595.76
632.760952 = 632.7 595.76 T1--09 T2--52
641.5944 = 641.59 T2--44
""".strip().splitlines()


@pytest.mark.parametrize("line", BUILT)
def test_a_number_is_taken_apart_as_it_is_built(data, line):
    number, parts = line.split(" = ")
    assert spell(number, rules_of(data, "full")) == parts
    assert Library(data).ddc.build(*parts.split(), scheme="full")["notation"] == number


@pytest.mark.parametrize("number", ["551.05", "551.0952", "616.07", "616.03", "595.78156"])
def test_what_the_schedule_lists_or_does_not_allow_stays_whole(data, number):
    assert spell(number, rules_of(data, "full")) == number


def test_a_listed_class_keeps_its_place_and_its_period(data):
    assert spell("944.0503", rules_of(data, "full")) == "944.05 T2--44 T1--03"


@pytest.mark.parametrize(
    ("parts", "reason"),
    [
        ("551 T2--44", "Add T1--09 first"),
        ("641.59 T2--3", "It takes T2--4-9"),
        ("641.59 T2--47", "no class T2--47"),
        ("632.7 591.56", "It takes 595.72-595.79"),
        ("595.78 592-599:1", "only Table 1"),
        ("616.9 616.1-616.9:06", "only Table 1"),
        ("551 T1--05", "551.05, which the schedule uses for another subject"),
        ("552 T1--03", "no class 552"),
        ("T2--44 T1--03", "cannot be a base"),
        ("616.1-616.9 T1--03", "a span"),
        ("551 lakes", "not a Dewey number"),
    ],
)
def test_what_no_instruction_allows_is_refused(data, parts, reason):
    with pytest.raises(NotationError, match=reason):
        Library(data).ddc.build(*parts.split(), scheme="full")


@pytest.mark.parametrize(
    "line",
    [
        "598.0943 = 598 T1--09 T2--43",
        "598.0944 = 598 T1--09 T2--44",
        "598.15 = 598.1 (5)",
        "616.106 = 616.1 616.1-616.9:06",
        "704.9431 = 704.943 T3C--1",
        "823 = 82 T3A--3",
        "914.404 = 91 T2--44 (4)",
    ],
)
def test_recorded_steps_and_marc_instructions_are_followed(data, line):
    number, parts = line.split(" = ")
    assert spell(number, rules_of(data, "sample")) == parts


def test_real_records_explain_their_own_examples(library):
    files = sorted(shared("data/ddc/marc").glob("*.xml"))
    library.load_scheme("real", *files)
    for number, parts in {
        "003.3513": ["005.13"],
        "539.60113": ["T1--011", "003.3"],
        "539.60981": ["T1--09", "T2--81"],
    }.items():
        found = library.ddc.parse(number)["parts"]
        assert [part["notation"] for part in found] == parts
        assert found[-1]["instruction"] and not found[-1]["by_pattern"]


@pytest.mark.parametrize(
    ("lang", "text", "base", "instruction"),
    [
        ("en", "Add to base number 780.0 notation 001-999", "7800", ("", "001", "999")),
        ("en", "Add to base number 91 notation —4–9 from Table 2", "91", ("2", "4", "9")),
        ("en", "Add to base number 781.62 notation from Table 5", "78162", ("5", "1", "9")),
        (
            "en",
            "Add to base number 338.76 the numbers following 6 in 620-690",
            "33876",
            ("", "620", "69", "6"),
        ),
        (
            "de",
            "Hänge an die Grundnotation 003.3 die Ziffern an, die auf 00 in 004-006 folgen",
            "0033",
            ("", "004", "006", "00"),
        ),
    ],
)
def test_an_instruction_is_read_however_it_is_worded(lang, text, base, instruction):
    assert read_add_note(text, Languages().of(lang)) == (("", base), AddInstruction(*instruction))


def test_an_answer_has_captions_and_says_what_it_rests_on(data):
    ddc = Library(data).ddc
    answer = ddc.parse("632.7/6/0952", scheme="full")
    assert answer["caption"] == "Garden pests — Beetles — Japan"
    assert [part["instruction"] for part in answer["parts"]] == ["632.7", None, None]
    assert not ddc.parse("641.5944", scheme="full")["by_patterns"]
    assert ddc.parse("346.43", scheme="full")["by_patterns"]
    (part,) = ddc.parse("641.594436", scheme="full")["parts"]
    assert (part["notation"], part["caption"], part["exact"]) == ("T2--4436", "France", False)
    with pytest.raises(KosError, match="There is no scheme"):
        ddc.parse("500", scheme="missing")


def test_the_marc_fields_are_read_back_as_the_same_parts(data, shelves):
    fields = Library(data).ddc.build("632.7", "595.76", "T1--09", "T2--52", scheme="full")["marc"]
    assert fields == [
        r"=082  04$81\u$a632.760952",
        r"=085  \\$81.1\u$b632.7$r595.7$s6$u632.760952",
        r"=085  \\$81.2\u$b632.76$z1$s09$u632.760952",
        r"=085  \\$81.3\u$b632.7609$z2$s52$u632.760952",
    ]
    shelves.load("c", shelves.marc([field[1:] for field in fields[1:]]))
    assert shelves.find("ddc", "595.76") == shelves.find("ddc", "T2--52") == "| 1"


def test_the_commands_print_a_line_for_each_number(data, tmp_path):
    outcome = run(tmp_path / "none", "ddc", "parse", "598.0944", "birds", "--json")
    good, bad = (json.loads(line) for line in outcome.output.splitlines() if line[:1] == "{")
    assert outcome.status == 1 and not (tmp_path / "none").exists()
    assert (good["base"], good["by_patterns"], good["parts"][1]["caption"]) == ("598", True, None)
    assert (bad["input"], bad["ok"], bad["parts"]) == ("birds", False, [])
    assert (
        "Local cookery — France"
        in run(data, *["ddc", "parse", "641.5944", "--scheme", "full"]).output
    )
    built = run(data, *["ddc", "build", "641.59", "T2--44", "--scheme", "full", "--json"])
    assert json.loads(built.output)["notation"] == "641.5944"


def test_the_builder_heeds_unused_numbers_and_names_the_edition(library, tmp_path):
    classes = [
        "$a551$jLakes",
        "$a551.03$jWord lists\n=253  1\\$iDo not use; class in$a552",
        "$a551.05$jMagazines\n=253  1\\$iDo not use for$tponds$i; class in$a552",
        "$a[551.09]$jTimes and places",
        *("$z1$a03$jWord lists", "$z1$a05$jMagazines", "$z1$a09$jTimes and places"),
    ]
    start = "=LDR  00000nw  a2200000n  4500\n=084  0\\$addc$c23de$eger\n=153  \\\\"
    (tmp_path / "s.mrk").write_text("\n\n".join(start + fields for fields in classes))
    library.load_scheme("full", tmp_path / "s.mrk")
    with pytest.raises(NotationError, match=r"551\.03: Do not use; class in 552"):
        library.ddc.build("551", "T1--03")
    with pytest.raises(NotationError, match=r"551\.09 is no longer in use"):
        library.ddc.build("551", "T1--09", "T2--44")
    with pytest.raises(NotationError, match="already ends in T1--05"):
        library.ddc.build("551", "T1--05", "T1--05")
    built = library.ddc.build("551", "T1--05")
    assert built["warnings"] == ["551.05: Do not use for ponds; class in 552"]
    assert built["marc"][0].endswith("$a551.05$223/ger")
    assert library.ddc.parse("551.05", scheme="ddc")["scheme"] is None


def test_a_caption_names_the_subject_and_the_years(data):
    numbers = ("598.09", "598.0723472", "598.094409033")
    captions = [Library(data).ddc.parse(n, scheme="sample")["caption"] for n in numbers]
    assert captions == [
        "Birds — Places and times",
        "Birds — North America",
        "Birds — France — 1700–1799",
    ]


def test_no_instruction_has_a_span_that_ends_before_it_begins(data):
    for instructions in rules_of(data, "sample").instructions.values():
        assert all(each.first[: len(each.last)] <= each.last for each in instructions)
