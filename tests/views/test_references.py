"""Which notes move to the nearest retained class, and what their targets become."""

import pytest

from kos import Library
from support.schedules import write_marc

TARGETS = {
    # Retained
    "627": ("627", None),
    "T2--73": ("T2--73", None),
    "152-158": ("152-158", None),
    # By the mark in the target's record, unless the frame has moved
    "155.28": ("155.2", None),
    "539.60113": ("539.6/0113", "verify-segmentation"),
    "371.264": ("371/.264", "verify-segmentation"),
    "616.80092": ("616.8009", None),
    "338.4762": ("338.47", None),
    # Standard subdivisions
    "616.80475": ("616.804/75", "verify-segmentation"),
    "616.800475": ("616.8004/75", "verify-segmentation"),
    "616.809": ("616.809", None),
    "616.80973": ("616.80973", None),
    "616.8097471": ("616.8097/471", "verify-segmentation"),
    "616.80944": ("616.809/44", "verify-segmentation"),
    "616.80312": ("616.803", None),
    "616.80712": ("616.8/0712", "verify-segmentation"),
    "630.973": ("630.973", None),
    "509.73": ("509.73", None),
    "504.5": ("500", "verify-segmentation"),
    "T1--09747": ("T1--097/47", "verify-segmentation"),
    # Cut
    "627.13": ("627/.13", "verify-segmentation"),
    "639.2": ("630", "verify-segmentation"),
    "T2--739": ("T2--73/9", "verify-segmentation"),
    "627.1-627.4": ("627", "verify-segmentation"),
    "616.8-627": ("616.8-627", None),
    # Those that resist
    "616.8041": ("616.8/041", "built-number"),
    "999.1": ("999.1", "unconvertible"),
    "T6--98": ("T6--98", "unconvertible"),
}

EDITION = """
152-158 Topics of psychology
155.2 Personality
155.28 Personality tests
  segmented: 155.2/8
338.4 Industries
338.4762 Engineering industry
  segmented: 338.47/62
  built: $b338.47$s62$u338.4762
371 Schools
371.26 Tests
371.264 Placement
  segmented: 371.26/4
500 Science
504 Environment
539 Physics
539.6 Molecules
539.60113 Models of molecules
  segmented: 539/.60113
616.8 Nerves
616.80092 Neurologists
  segmented: 616.8009/2
616.8041 Nerve diets
  built: $b616.8$s041$u616.8041
627 Waterways
630 Farming
T1--03 Dictionaries
T1--0312 Glossaries
  segmented: 03/12
T1--04 Special topics
T1--09 History
T2--7 North America
T2--73 United States
T6--98 Languages of the Andes
100 Philosophy
""" + "".join(f"  see: topic {n} > {target}\n" for n, target in enumerate(TARGETS))

FRAME = "100 152-158 155.2 338.4 371 500 539 539.6 616.8 627 630 T1--03 T1--04 T1--09 T2--7 T2--73"


@pytest.fixture(scope="module")
def converted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("targets")
    library = Library(folder / "data")
    library.load_scheme("full", write_marc(folder / "full.mrk", EDITION))
    review = library.abridge("full", "short", frame=FRAME.split()).review
    return {ref["topic"]: ref["target"] for ref in library.entry("short", "100")["see"]}, review


@pytest.mark.parametrize("target", TARGETS)
def test_a_target_is_converted(converted, target):
    printed, review = converted
    expected, doubt = TARGETS[target]
    assert printed[f"topic {list(TARGETS).index(target)}"] == expected
    if doubt:
        assert {"kind": doubt, "class": "100", "target": expected} in review


def test_nothing_else_is_reviewed(converted):
    doubts = {(doubt, printed) for printed, doubt in TARGETS.values() if doubt}
    doubts |= {("same-hierarchy", "155.2"), ("same-hierarchy", "152-158")}
    assert {(item["kind"], item["target"]) for item in converted[1]} == doubts


NOTES = """
300 Society
370 Education
371 Schools
  elsewhere: comprehensive works on learning > 153
  also: study > 153.1
371.2 Management
  elsewhere: buildings > 727
  see: tests > 371.26
  see: society > 300
  also: offices > 651
  discontinued: bells > 371
371.26 Tests
  elsewhere: Buildings > 727.1
  elsewhere: memory > 153.1
  relocated: Marks > 651
  discontinued: slates > 371.2
371.9 Special schools
153 Thinking
651 Offices
727 School buildings
"""


def test_references_move_up_from_any_depth_in_order(abridged, library):
    review = abridged(NOTES, "300 371 371.9 153 651 727").review
    entry = library.entry("short", "371")
    assert entry["broader"] == ["300"]
    assert entry["class_elsewhere"] == [
        {"topic": "memory", "target": "153/.1"},
        {"topic": "buildings", "target": "727"},
        {"topic": "comprehensive works on learning", "target": "153"},
    ]
    assert entry["see"] == [{"topic": "society", "target": "300"}]
    assert entry["see_also"] == [{"topic": "study", "target": "153/.1"}]
    assert entry["relocations"] == [{"topic": "Marks", "target": "651"}]
    assert entry["discontinuations"] == [{"topic": "bells", "target": "371"}]
    assert {"kind": "same-hierarchy", "class": "371", "target": "300"} in review
    assert "See also 153/.1 for study" in library.printed_entry("short", "371")


def test_manual_notes_and_unknown_frame_numbers_are_reviewed(abridged, library):
    outline = "510 Mathematics\n  manual: Prefer 510 in doubt\n511 Logic\n  manual: Not for 160"
    assert abridged(outline, "510 777").review == [
        {"kind": "manual-note", "class": "510", "target": None},
        {"kind": "frame-missing", "class": "777", "target": None},
    ]
    assert "Prefer 510 in doubt" in library.printed_entry("short", "510")
    assert "160" not in library.printed_entry("short", "510")


TABLE_3 = """
800 Literature
  add: Add from Table 3A, 3B or 3C
  see: poems > T3B--1
  see: odes > T3B--104
T3A--1 Poetry of one author
T3B--1 Poetry of several
T3B--104 Odes
T3B--2 Drama of several
T3C--2 Themes
"""


def test_table_3_is_merged_from_its_parts_in_order(abridged, library):
    review = abridged(TABLE_3, "800 T3--1 T3--2 T3--9").review
    assert library.entry("short", "T3--1")["caption"] == "Poetry of one author"
    assert library.entry("short", "T3--1")["including"] == ["odes"]
    assert library.entry("short", "T3--2")["caption"] == "Drama of several"
    assert [ref["target"] for ref in library.entry("short", "800")["see"]] == ["T3--1", "T3--1/04"]
    assert [(item["kind"], item["class"]) for item in review if item["class"] != "800"] == [
        ("table-3", "T3--1"),
        ("table-3", "T3--2"),
        ("frame-missing", "T3--9"),
    ]


def test_the_previous_edition_gives_table_3_and_add_instructions(library, tmp_path):
    previous = "800 Old caption\n  add: Add from Table 3\nT3--1 Verse\n  here: rhymes\nT3--14 Odes"
    library.load_scheme("full", write_marc(tmp_path / "full.mrk", TABLE_3))
    library.load_scheme("old", write_marc(tmp_path / "old.mrk", previous))
    assert library.abridge("full", "short", frame="old").classes == 3
    printed = library.printed_entry("short", "800")
    assert printed.splitlines()[:2] == ["800 Literature", "    Add from Table 3"]
    assert "3A" not in printed
    verse = library.entry("short", "T3--1")
    assert (verse["caption"], verse["class_here"]) == ("Verse", ["rhymes"])
    assert verse["narrower"] == ["T3--14"]
