"""The DDC's own constructs: subjects with a zero, built numbers, spans and relocations."""

import pytest

from kos.progress import Report
from kos.reports.convert_numbers import convert
from kos.schemes.scheme import Scheme

TABLE = """notation,caption,see,segmented,add_instruction,built
100,Philosophy,{references},,,
016,Bibliographies,,,Add to base number 016 notation 001-999,
551,Lakes,,,,
551.9,Lake works,,,Add to base number 551.9 the numbers following 627.1 in 627.12-627.13,
616,Diseases,,,,
616.07,Pathology,,,,
616.1-616.9,Specific diseases,,,,
616.1-616.9:06,Therapy,,,,
616.1-616.9:07,Diagnosis,,,,
616.1,*Heart diseases,,,,
616.9,Other diseases,,,,
627,Waterworks,,,,
627.12,Weirs,,,,
627.77,Waterworks of a kind,,,,true
780,Music,,,,
780.0001-780.0999,Relation to other subjects,,,Add to base number 780.0 notation 001-999,
942,England,,,,
942.05,Tudor period,,,,
975,A region,,,,
975.02,Colonial period,,975/.02,,
T1--02,Miscellany,,,,
T1--05,Serials,,,,
T1--06,Organizations,,,,
T1--07,Education,,,,
"""
FRAME = (
    "100 016 551 551.9 616 616.1 616.1-616.9:07 616.9 627 780 942 975 T1--02 T1--05 T1--06 T1--07"
)
TARGETS = {
    # Listed as subjects, so no base with Table 1
    "616.07": ("616/.07", "verify-segmentation"),
    "942.055": ("942/.055", "verify-segmentation"),
    "975.02092": ("975", ""),
    "627.05": ("627.05", ""),
    # Built by an add instruction
    "016.551": ("016.551", ""),
    "016.62712": ("016/.62712", "built-number"),
    "551.92": ("551.9/2", "built-number"),
    "551.905": ("551.905", ""),
    "780.007": ("780/.007", "built-number"),
    "627.77": ("627/.77", "built-number"),
    # By an add table, which only the marked classes use
    "616.106": ("616.1/06", "built-number"),
    "616.107": ("616.107", ""),
    "616.906": ("616.906", ""),
}


def test_references_and_classmarks_are_converted_alike(library, folder, tmp_path):
    references = " | ".join(
        f"{target} itself -> {target}".replace(".", "_", 1) for target in TARGETS
    )
    (tmp_path / "s.csv").write_text(TABLE.format(references=references))
    library.load_scheme("full", tmp_path / "s.csv", notation="ddc")
    review = library.abridge("full", "short", frame=FRAME.split()).review
    kinds = {item["target"]: item["kind"] for item in review if item["class"] == "100"}
    found = {
        ref["topic"].split()[0].replace("_", "."): (ref["target"], kinds.get(ref["target"], ""))
        for ref in library.entry("short", "100")["see"]
    }
    assert found == TARGETS
    converted = convert(Scheme(folder.current(), "short"), TARGETS, Report())
    assert {number: (c.printed, c.review) for number, c in converted.items()} == TARGETS
    assert {"kind": "dropped-number", "class": "551.9", "target": "627.1"} in review
    assert "following 627.1 in 627.12-627.13" in library.printed_entry("short", "551.9")


LAKES = """notation,caption,class_here,class_elsewhere,relocation,discontinuation,option,deprecated
551,Lakes,,,,,,
551.01-551.09,Standard subdivisions of lakes,,,,,,
551.02,Tarns,,,,,,
551.1,*Canals,,Class comprehensive works in 627,,,,
551.2,Marshes,,,Relocated to 627,,,true
551.3-551.4,Frozen waters,cryosphere,,,snow -> 627,,
551.3,Glaciers,,,,,,
551.5,[Unassigned],,,,,,
551.6,Local waters,,,,,(Optional number; prefer 551.3),
551.9,Other,,,,,,
627,Waterworks,,,,,,
"""


@pytest.fixture
def lakes(library, tmp_path):
    (tmp_path / "s.csv").write_text(LAKES)
    library.load_scheme("full", tmp_path / "s.csv", notation="ddc")


def test_what_comes_up_names_its_own_subject(lakes, library):
    library.abridge("full", "short", depth=1)
    assert library.printed_entry("short", "551").splitlines()[1:] == [
        "    Including canals; cryosphere; glaciers",
        "    Marshes relocated to 627",
        "    Separate number for snow discontinued; class in 627",
        "    Class comprehensive works on canals in 627",
    ]


def test_a_centred_entry_is_no_level_of_depth(lakes, library):
    library.abridge("full", "short", depth=2)
    assert library.entry("short", "551.3")["broader"] == ["551.3-551.4"]
