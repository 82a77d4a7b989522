"""Taking numbers apart with no schedule, and how that compares with libraries' own records."""

import csv
import gzip
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kos.errors import NotationError
from kos.notation import ddc
from kos.notation.ddc.analysis import analyse
from kos.notation.ddc.rules import NO_RULES
from kos.notation.ddc.synthesis import build
from support import shared
from support.dewey import spell

ANALYSES = """
598.0944 = 598 T1--09 T2--44
510.3 = 510 T1--03
503 = 500 T1--03
620.003 = 620 T1--03
616.00973 = 616 T1--09 T2--73
305.4094409034 = 305.4 T1--09 T2--44 T1--09034
378.00922 = 378 T1--0922
610.71144 = 610 T1--0711 T2--44
330.973092 = 330.9 T2--73 (92)
944.05 = 944.05 T2--44
973.7092 = 973.7 T2--73 T1--092
943.004924 = 943 T2--43 T5--924
914.40484 = 91 T2--44 (484)
346.43048 = 346 T2--43 346.048
347.7326 = 347 T2--73 ?26
327.73051 = 327 T2--73 T2--51
305.8924043 = 305.8 T5--924 T2--43
920.044 = 920.0 T2--44
632.76 = 632.7 595.76
016.5980944 = 016 598 T1--09 T2--44
362.196994 = 362.19 616.994
433.21 = 43 T4--3 T6--21
823.914 = 82 T3A--3 (914)
823.91409 = 82 T3B--3 (914) T3B--09
830.9353 = 83 T3B--09 T3C--353
830.900914 = 83 T3B--09 (914)
791.4365843 = 791.436 T3C--358 T2--43
320.94309045 = 320.9 T2--43 T1--09045
346.24048 = 346.2 T2--4 346.048
909.0974927 = 909.09 T2--174927
940.541243 = 940.5412 T2--43
226.206 = 226.2 220.6
616.8527060835 = 616.852706 T1--0835
618.928589 = 618.92 616.8589
T1--0944 = T1--09 T2--44
"""


@pytest.mark.parametrize("line", ANALYSES.strip().splitlines())
def test_a_built_number_is_taken_apart(line):
    number, parts = line.split(" = ")
    assert spell(number) == parts


SUBJECTS = """
004.6 209 303 320.5 530.1 616.07 616.0973 616.8506 658.4012 709.04 873.01 940.53 152-158
"""


@pytest.mark.parametrize("number", SUBJECTS.split())
def test_a_zero_alone_makes_no_standard_subdivision(number):
    assert spell(number) == number


@pytest.mark.parametrize(
    ("parts", "number"),
    [
        ("500 T1--03", "503"),
        ("300 T1--03", "300.3"),
        ("620 T1--03", "620.003"),
        ("616 T1--09 T2--44", "616.00944"),
        ("900 T2--44", "944"),
        ("944 T1--05", "944.005"),
        ("330.9 T2--44", "330.944"),
        ("327 T2--44 T1--0904", "327.4400904"),
        ("305.8 T5--924 T1--092", "305.89240092"),
        ("820 T3B--3 T3B--09", "823.009"),
        ("940 T1--0711", "940.0711"),
        ("944.05 T1--092", "944.05092"),
        ("973 T1--092", "973.092"),
        ("920 T2--44", "920.044"),
        ("346 T2--43 346.048", "346.43048"),
        ("327 T2--73 T2--51", "327.73051"),
    ],
)
def test_the_patterns_build_numbers_too(parts, number):
    base, *added = parts.split()
    assert build(base, added, NO_RULES).number == number


@given(st.text("0001234567899", min_size=3, max_size=70))
def test_parts_follow_each_other_and_end_as_their_digits_do(digits):
    found, end = analyse(ddc.insert_point(digits)), 0
    for part in found.parts:
        own = found.digits[part.start : part.end]
        assert end <= part.start < part.end <= len(found.digits)
        if part.notation:
            assert own.rstrip("0") in re.sub(r"^T\w+--|\.", "", part.notation)
        end = part.end


def read_table(name):
    path = shared(f"data/ddc/{name}")
    with (gzip.open if name.endswith(".gz") else open)(path, "rt", encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


#: The first and last two digits in Table 2 of each country, by its MARC geographic code.
COUNTRIES = {
    **{"n-us": ("73", "79"), "e-uk": ("41", "42"), "n-cn": ("71", "71"), "n-mx": ("72", "72")},
    **{"e-gx": ("43", "43"), "e-fr": ("44", "44"), "e-it": ("45", "45"), "e-sp": ("46", "46")},
    **{"e-ru": ("47", "47"), "a-cc": ("51", "51"), "a-ja": ("52", "52"), "a-ii": ("54", "54")},
    **{"u-at": ("94", "94"), "s-bl": ("81", "81"), "f-sa": ("68", "68")},
}


def test_the_place_is_that_of_the_library_of_congress():
    rows = with_place = right = 0
    for row in read_table("lc-082-043.tsv.gz"):
        country = COUNTRIES.get(row["043"][:4])
        if " " in row["043"] or not country:
            continue
        try:
            components = ddc.SYSTEM.read(row["082"]).components
        except NotationError:
            components = ()
        places = [c.notation[4:6] for c in components if c.notation.startswith("T2--")]
        rows += 1
        with_place += bool(places)
        right += any(country[0] <= place <= country[1] for place in places)
    assert rows > 29_000
    assert right / rows > 0.6
    assert right / with_place > 0.97


def test_the_parts_are_those_of_the_german_national_library():
    differing = []
    for row in read_table("dnb-085.tsv"):
        base = re.search(r"\$b(\S+)", row["085"])[1]
        added = re.findall(r"(?:\$z(\w+))?\$s(\S+)", row["085"])
        parts = {f"T{table}--{digits}" if table else digits for table, digits in added}
        found = analyse(row["number"])
        # It does not record the T1--09 before a place, and takes a period for part of the base.
        ours = {part.notation for part in found.classes} - {"T1--09"}
        if ours != parts or (parts and found.base != base):
            differing.append(row["number"])
    assert differing == ["741.555"]


def test_the_parts_are_among_those_of_coli_ana():
    rows = read_table("coli-ana-examples.tsv")
    assert spell("700.23") == "700 T1--023"
    assert spell("700.90440747471") == "700 T1--09044 T1--074 T2--7471"
    for number in {row["number"] for row in rows}:
        theirs = {row["notation"] for row in rows if row["number"] == number}
        theirs |= {f"T1--{notation.partition(':')[2]}" for notation in theirs}
        # The file may stop short of a number's last digit.
        for part in analyse(number).classes:
            assert {part.notation, part.notation[:-1]} & theirs, (number, part)
