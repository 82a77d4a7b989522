import pytest
from hypothesis import given
from hypothesis import strategies as st

from kos.errors import NotationError
from kos.formats.source import Source
from kos.notation.lcc import SYSTEM as LCC
from kos.vocab import SKOS
from support import shared
from support.files import scheme_in


def test_filing_order():
    filed = (
        "AZ(20)-999 D DA990 DA990.U45-U46 DA990.U45 DAW1001 E-F E E11-143 KJ-KKZ KJ KJA1 Q Q1 "
        "QA QA9 QA71-90 QA71-75.5 QA71 QA76 QA76.A1 QA76.5 QA76.76 QA76.76.O63 QA76.76.O7 "
        "QA76.9 QA760"
    )
    keys = list(map(LCC.key, filed.split()))
    assert sorted(set(keys)) == keys


def test_items_file_by_value():
    filed = ["E513.5", "E513.5 2nd", "E513.5 18th", "E513.5.A1", "E513.5.A1 1999", "E513.5.A1 B2"]
    keys = [LCC.read(typed).key for typed in filed]
    assert sorted(set(keys)) == keys


@pytest.mark.parametrize(
    ("notation", "inside", "outside"),
    [
        ("QA71-90", "QA71 QA76.76.O63 QA90.5", "QA9 QA760 QA91 Q76"),
        ("QA76", "QA76.A1 QA76.76", "QA760 QA7"),
        ("BF173-175.5", "BF175 BF175.5.A2", "BF175.6"),
        ("DA990.U45-U46", "DA990.U45 DA990.U455 DA990.U46", "DA990 DA990.U5"),
        ("BX7990.H6-.H69", "BX7990.H62", "BX7990.H7"),
        ("JC328.6-.65", "JC328.62", "JC328.7"),
        ("M1.A5-3.3", "M1.B2 M2", "M1.A1 M4"),
        ("KB100.A-Z", "KB100.A2 KB100.Z9", "KB100.5"),
        ("Z678.9-Z678.93", "Z678.92", "Z678.94"),
        ("AZ(20)-999", "AZ20", "AZ19"),
        ("PS(8001-8599)", "PS8100", "PS8600"),
        ("KDE 21-580", "KDE21", "KD21"),
        ("E-F", "E11 F3799", "G1"),
        ("KJ-KKZ", "KJA2 KK5 KKZ9", "KF1 KL1"),
        ("Q", "Q1 QR1 QA", "R1"),
        ("DJ", "DJ1", "DJK1"),
    ],
)
def test_the_documents_of_a_class(notation, inside, outside):
    marks = f"{inside} {outside}".split()
    held = [m for m in marks if LCC.covers(notation).holds(LCC.read(m).components[0].covers)]
    assert held == inside.split()


@pytest.mark.parametrize(
    ("typed", "normal", "cited", "warned"),
    [
        ("KFN5010.3", "KFN5010.3", None, False),
        ("T58.64.", "T58.64", None, False),
        ("BF121 .B836", "BF121.B836", None, False),
        ("TG25. N5", "TG25.N5", None, False),
        ("CS88 B66", "CS88.B66", None, False),
        ("Z696.U7K65", "Z696.U7 K65", None, False),
        ("G850 1898", "G850 1898", "G850", False),
        ("E513.5 18th", "E513.5 18th", "E513.5", False),
        ("QA3.A57 no. 688", "QA3.A57 no. 688", "QA3.A57", False),
        ("[E185.86]", "E185.86", None, False),
        ("[HQ756", "HQ756", None, False),
        ("RM214.5+", "RM214.5", None, False),
        ("Bx2323", "BX2323", None, True),
        ("Ql21.G3", "QL21.G3", None, True),
        ("TX7l5.2.N48", "TX715.2.N48", None, True),
        ("0TR706", "TR706", None, True),
        ("NE 2364.5.H6397", "NE2364.5.H6397", None, True),
    ],
)
def test_call_numbers(typed, normal, cited, warned):
    mark = LCC.read(typed)
    assert (mark.normal, bool(mark.warnings)) == (normal, warned)
    assert mark.components[0].notation == normal[slice(*mark.components[0].at)] == (cited or normal)


@pytest.mark.parametrize(
    "typed",
    [
        "MLCS 2006/43248 (P)",
        "Microfilm 2000/21",
        "SDB 82965",
        ".A25 no. 9",
        "IN PROCESS",
        "n-us---",
    ],
)
def test_other_shelf_marks_are_no_class(typed):
    with pytest.raises(NotationError):
        LCC.read(typed)


def test_broader():
    assert list(LCC.broader("QA76.76.O63")) == ["QA76.76", "QA76.7", "QA76", "QA", "Q"]
    assert list(LCC.broader("QA71-90")) == ["QA", "Q"]
    assert list(LCC.broader("DJK1")) == ["DJK", "D"]
    assert list(LCC.broader("E-F")) == []


def test_recognition():
    assert LCC.recognises(["Q", "QA1-939", "QA76"])
    for others in (["A", "B"], ["A1", "A2", "B1"], ["AB01", "AB02"], ["500", "510"]):
        assert not LCC.recognises(others)


@given(st.text("QAK019.-() ", max_size=10))
def test_any_text_files_within_its_own_range(text):
    low, high = LCC.covers(text)
    assert low <= LCC.key(text) < high
    assert LCC.key(LCC.spelling(text)) == LCC.key(text)
    assert all(LCC.covers(above).holds(LCC.covers(text)) for above in LCC.broader(text))


def test_the_whole_outline_is_valid():
    scheme, _ = scheme_in(Source(shared("data/schemes/lcco.ttl.gz")))
    notations = [value.value for _, key, value in scheme.statements if key == SKOS.notation]
    assert LCC.recognises(notations)
    assert len(set(map(LCC.normal, notations))) == 6622
