import pytest

from kos.errors import InputError
from kos.formats.marc import read_scheme
from kos.formats.scheme_records import BuildStep, Mapping, NoteKind, ReadOptions, Text
from kos.formats.source import Source
from kos.notation import ddc
from support import ROOT, shared

OPTIONS = ReadOptions("http://example.org/")


@pytest.mark.parametrize(
    ("heading", "notation", "parents"),
    [
        ("$a598.2$hAnimals$hBirds$jWatching", "598.2", None),
        ("$z6$a982", "T6--982", None),
        ("$z3b$a1", "T3B--1", None),
        ("$z1$a093$c099$z1$e09", "T1--093-099", ["T1--09"]),
        ("$a152$e152$f158", "152", ["152-158"]),
        ("$a811$c818$y1$a4$e811$f818", "811-818:4", ["811-818"]),
        ("$a811$c818$y2$a42$e811$f818$y2$e4", "811-818:2:42", ["811-818:2:4"]),
        ("$a[598.2]$e598$jWatching$i[formerly$x598.07$c598.08$i]", "598.2", ["598"]),
    ],
)
def test_number_and_parent(heading, notation, parents, scheme_of):
    [found] = scheme_of([f"153 ##{heading}"]).classes
    assert (found.notation, found.parents) == (notation, parents)


def test_history_in_a_heading_is_a_note(scheme_of):
    [found] = scheme_of(["153 ##$a598$jBirds$i[formerly$x598.2$c598.4$i]"]).classes
    assert found.captions == {"en": "Birds"}
    assert [(n.kind, n.text) for n in found.notes] == [("History", "Formerly 598.2-598.4")]


@pytest.mark.parametrize(
    ("code", "heading", "system", "notation"),
    [
        ("udc", "$a622$c624", "udc", "622/624"),
        ("lcc", "$aQA75$cQA76.9", "lcc", "QA75-QA76.9"),
        ("rvk", "$a1/2", None, "1/2"),
    ],
)
def test_other_schemes(code, heading, system, notation, scheme_of):
    scheme = scheme_of([f"084 0#$a{code}$bIts name", f"153 ##{heading}"])
    assert (scheme.system, scheme.classes[0].notation) == (system, notation)
    assert scheme.titles == {"en": "Its name"}


@pytest.mark.parametrize(("option", "unstated"), [(None, "en"), ("fi", "fi")])
def test_language(option, unstated, scheme_of):
    german, other = ["040 ##$bger", "153 ##$a598$jVögel"], ["084 0#$addc", "153 ##$a599$jMammals"]
    classes = scheme_of(german, other, lang=option).classes
    assert [list(found.captions) for found in classes] == [["de"], [unstated]]


def test_an_008_code_that_the_standard_lacks(scheme_of, report):
    assert scheme_of(["008 2001011aaaaaaa", "153 ##$a598$jBirds"]).classes[0].notation == "598"
    assert report.warnings == [
        "Field 008 has a code that the standard lacks: records, record 1 at line 1"
    ]


def test_an_invalid_number_is_deprecated(scheme_of, report):
    assert scheme_of(["008 200101aadaaaaa", "153 ##$a598"]).classes[0].deprecated
    assert report.warnings == []


def test_a_built_number(scheme_of):
    [found] = scheme_of(
        [
            "153 ##$a598.0113$e598",
            "765 0#$b598.011$z1$a011$r003$s3$u598.0113",
            "765 0#$b598$z1$s011$u598.0113",
            "673 ##$a598/.0113",
            "750 #7$aModels$2ddcri",
            "753 ##$aSimulation$bbirds",
            "750 #7$aBirds$xmodels$0(X)1$2ddcri$9ess=isCaption",
        ]
    ).classes
    assert (found.built, found.segmented) == (True, "598/.0113")
    assert found.steps == [
        BuildStep("598", "011", "598.011", "1"),
        BuildStep("598.011", "3", "598.0113", "", "003"),
    ]
    assert [t.value for t in found.index_terms] == ["Models", "Simulation--birds", "Birds--models"]
    assert found.captions == {"en": "Birds--models"}


KITES = "http://example.org/kites"


@pytest.mark.parametrize(
    ("field", "mapping"),
    [
        (f"750 #0$aKites$1{KITES}", Mapping(Text("Kites", "en"), KITES, "lcsh")),
        (
            f"750 #7$aDrachen$0(uri){KITES}$2gnd$4BM",
            Mapping(Text("Drachen", "de"), KITES, "gnd", "broadMatch"),
        ),
        ("700 14$aLark, A.,$d1900-1980$xKites.", Mapping(Text("Lark, A., 1900-1980--Kites", "de"))),
    ],
)
def test_mapped_headings_are_not_index_terms(field, mapping, scheme_of):
    [found] = scheme_of(["040 ##$bger", "153 ##$a598", field]).classes
    assert (found.mappings, found.index_terms) == ([mapping], [])


def test_fragments(scheme_of, report):
    classes = scheme_of(["153 ##$a598$jBirds", "153 ##$a590$jAnimals"], ["153 ##$a599"]).classes
    assert [(c.notation, c.fragment) for c in classes] == [
        ("598", False),
        ("590", True),
        ("599", True),
    ]
    assert "second 153" in report.warnings[0]


def test_what_is_no_class_is_reported(scheme_of, report):
    scheme = scheme_of(["153 ##$a598"], ["153 ##$a973$9ess=si1"], ["154 ##$aBirds"])
    assert (len(scheme.classes), len(report.warnings)) == (1, 2)


def test_a_catalogue_is_no_scheme(scheme_of):
    with pytest.raises(
        InputError, match=r"records: it holds bibliographic .* `kos catalogue load`"
    ):
        scheme_of(["245 00$aKites"])


def test_real_records(report):
    classes = [
        found
        for path in sorted(shared("data/ddc/marc").glob("*.xml"))
        for found in read_scheme(Source(path), OPTIONS, report).classes
    ]
    assert sum(not found.fragment for found in classes) == 20
    notes = {(found.notation, note.text) for found in classes for note in found.notes}
    assert ("003.5", "For artificial intelligence, see 006.3") in notes
    assert ("001", "Klassifiziere Epistemologie in 121") in notes
    assert all(str(ddc.parse(found.notation)) == found.notation for found in classes)
    assert all(n.target in n.text for found in classes for n in found.notes if n.target)


def test_the_sample_schedule_is_sound(report):
    english, german = (
        read_scheme(Source(ROOT / "kos/demo" / name), OPTIONS, report)
        for name in ("full.mrk", "full-de.mrk")
    )
    numbers = {found.notation for found in english.classes}
    frame = set((ROOT / "kos/demo/frame.txt").read_text().split())
    assert report.warnings == []
    assert "not DDC text" in english.titles["en"]
    assert all(found.captions and not found.fragment for found in english.classes)
    assert {parent for found in english.classes for parent in found.parents or ()} <= numbers
    assert {found.notation for found in german.classes + english.supplements} <= numbers
    assert {number for number in frame - numbers if not number.startswith("T3--")} == {"621.4"}
    assert NoteKind.GENERAL not in {n.kind for found in english.classes for n in found.notes}
