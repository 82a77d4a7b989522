"""What is found in a note's prose: its kind, topics, targets and other class numbers."""

import time

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from kos.formats.prose.language import Languages
from kos.formats.prose.notes import understand
from kos.formats.prose.numbers import ClassNumbers
from kos.formats.scheme_records import Note, NoteKind
from kos.notation import get_system
from kos.views.rules.renumber import NoteRenumberer

CAPTIONS = {
    **{number: ["Something"] for number in ("2", "2.1", "2.2", "12", "20", "20.1", "30", "30.1")},
    **{number: ["Something"] for number in ("548", "645", "760", "779", "1920")},
    **{number: ["Something"] for number in ("0111", "1066", "2111", "AN 170")},
    **{number: ["Other"] for number in ("74.00", "74.10", "74.25", "11A05", "11Nxx")},
    "F": ["Construction"],
    "TV": ["Agriculture"],
    "VSH": ["Houses for TV"],
}
NUMBERS = ClassNumbers(get_system("plain"), CAPTIONS)


def read(text, lang="en", kind=NoteKind.GENERAL):
    note = understand(Note(kind, text, lang), NUMBERS, Languages().of(lang))
    assert note.text == text
    return note


def references(note):
    clauses = note.parts or [note]
    return [(c.kind.value, "; ".join(c.topics), c.target) for c in clauses if c.target]


@pytest.mark.parametrize(
    ("lang", "text", "expected"),
    [
        ("en", "For fodder, see 2.1", [("See", "fodder", "2.1")]),
        ("en", "For fodder see 20.", [("See", "fodder", "20")]),
        ("en", "[See also 11A05, 11Nxx]", [("SeeAlso", "", "11A05"), ("SeeAlso", "", "11Nxx")]),
        (
            "en",
            r"\{For hay, see 2.1; for seed, see 2.2\}",
            [("See", "hay", "2.1"), ("See", "seed", "2.2")],
        ),
        ("en", "For homes, use VSH “Houses for TV”", [("See", "homes", "VSH")]),
        ("en", "See also: TV “Agriculture”", [("SeeAlso", "Agriculture", "TV")]),
        ("en", "Class works of 1920 in 2.1", [("ClassElsewhere", "works of 1920", "2.1")]),
        (
            "en",
            "Mills grind. Sheds are classified in section F, Construction.",
            [("ClassElsewhere", "Sheds", "F")],
        ),
        (
            "en",
            "Excludes: milling (20.1), and selling (30)",
            [("ClassElsewhere", "milling", "20.1"), ("ClassElsewhere", "selling", "30")],
        ),
        (
            "en",
            "Not covered here:\n* milling, see 20.1\n* selling of:\n   - bread, see 30.1",
            [
                ("ClassElsewhere", "milling", "20.1"),
                ("ClassElsewhere", "selling of: bread", "30.1"),
            ],
        ),
        (
            "en",
            "This class excludes: - milling, see 20.1 - selling, see 30",
            [("ClassElsewhere", "milling", "20.1"), ("ClassElsewhere", "selling", "30")],
        ),
        ("en", "For lakes, see 2.7", [("See", "lakes", "2.7")]),
        ("en", "These are classified in 2.1", []),
        ("de", "Karten siehe: 74.00-74.29 <Geographie>", [("See", "Karten", "74.00-74.29")]),
        ("de", "Karten siehe: 74. <Geographie>", [("See", "Karten", "74.")]),
        ("fi", "Rehu luokitetaan luokkaan 20", [("ClassElsewhere", "Rehu", "20")]),
        ("sv", "För foder se 20", [("See", "foder", "20")]),
        ("fr", "Ne comprend pas :\n- le riz (cf. 20.1)", [("ClassElsewhere", "le riz", "20.1")]),
        ("ja", "飼料→2.1;種子→548", [("See", "飼料", "2.1"), ("See", "種子", "548")]),
        ("ja", "演劇は，760/779の下に収める", [("ClassElsewhere", "演劇", "760/779")]),
        ("et", "Sööt, vaata 2.1", [("See", "Sööt", "2.1")]),
        ("et", "Sööt → 20", [("See", "Sööt", "20")]),
        ("en", "For hay, see the appropriate classes of group 20", [("See", "hay", "20")]),
        ("en", "Note 1: hay, see 2.1", [("See", "hay", "2.1")]),
        ("en", "(Long-distance) transport, see 20", [("See", "(Long-distance) transport", "20")]),
        ("en", "Excludes:\n-hay, see 2.1", [("ClassElsewhere", "hay", "2.1")]),
        ("en", "Excludes: hay [2.1]", [("ClassElsewhere", "hay", "2.1")]),
        ("en", "Excludes:\n- Astronomer 2111", [("ClassElsewhere", "Astronomer", "2111")]),
        (
            "en",
            "Excludes: lard (2.1) or (2.2)",
            [("ClassElsewhere", "lard", "2.1"), ("ClassElsewhere", "lard", "2.2")],
        ),
        (
            "en",
            "Excludes: - selling of: • bread, see 30.1 - Miller - 20.1",
            [
                ("ClassElsewhere", "selling of: bread", "30.1"),
                ("ClassElsewhere", "Miller", "20.1"),
            ],
        ),
        ("es", "El pienso (véanse los grupos 20)", [("See", "El pienso", "20")]),
        ("fr", "À l’exclusion de la bière (20.1)", [("ClassElsewhere", "la bière", "20.1")]),
        ("de", "Schrift siehe AN170", [("See", "Schrift", "AN170")]),
        ("ja", "飼料→２０．１", [("See", "飼料", "２０．１")]),
        ("ja", "＊飼料は，20.1に収める", [("ClassElsewhere", "飼料", "20.1")]),
    ],
)
def test_references_are_found(lang, text, expected):
    assert references(read(text, lang)) == expected


@pytest.mark.parametrize(
    ("lang", "text"),
    [
        ("en", "Cars built since 1920"),
        ("en", "The years 1920-1945"),
        ("en", "Sacks of 2.1 kg, or 20 %, or 2.2m"),
        ("en", "Children under 12"),
        ("en", "The age group 12-20"),
        ("en", "Sacks of between 2.1 and 2.2 kg, or 2.1 to 3 lb"),
        ("en", "The conquest of 1066, and Decision 1066/1920"),
        ("en", "See 20 examples"),
        ("en", "Version 2.1"),
        ("en", "Books on TV. F is a letter"),
        ("en", "A 12-hour day, and 2,1 or 20.15"),
        ("ja", "大化改新 645，12世紀"),
        ("et", "Autod, aastast 1920"),
    ],
)
def test_a_year_a_measure_or_a_word_is_no_class_number(lang, text):
    note = read(text, lang)
    assert (note.target, note.cited, note.parts) == (None, (), ())


@pytest.mark.parametrize(
    ("lang", "text", "kind", "topics"),
    [
        ("en", "Class here owls, hawks; birds of prey", "ClassHere", "owls|hawks|birds of prey"),
        (
            "en",
            "This class includes:\n- digging\n- fruit such as:\n  . figs",
            "Including",
            "digging|fruit",
        ),
        ("fi", "Tähän myös lemmikit\nTähän myös karja", "ClassHere", "lemmikit|karja"),
        (
            "fi",
            "Tähän tilastot, jotka koskevat maita",
            "ClassHere",
            "tilastot, jotka koskevat maita",
        ),
        ("de", "Hier auch Apparate", "ClassHere", "Apparate"),
        ("de", "Diese Klasse umfasst ferner Mühlen", "Including", "Mühlen"),
        ("ja", "猫，犬は，ここに収める", "ClassHere", "猫|犬"),
    ],
)
def test_lists_of_topics_are_found(lang, text, kind, topics):
    note = read(text, lang)
    (found,) = note.parts or [note]
    assert (found.kind.value, "|".join(found.topics)) == (kind, topics)


def test_other_numbers_are_cited_but_make_no_reference():
    note = read("Waters not provided for in 2.1 or 2.2, as in group 20")
    assert (note.kind, note.target, note.cited) == (NoteKind.GENERAL, None, ("2.1", "2.2", "20"))


def test_each_line_of_a_bare_list_is_a_topic():
    (found,) = read("Bulb growing\nSeed drying", kind=NoteKind.INCLUDING).parts
    assert found.topics == ("Bulb growing", "Seed drying")


@pytest.mark.parametrize(
    "text",
    [
        "[a] " * 50_000 + "\nFor hay, see 2.1",
        "a" + " " * 200_000 + "\nFor hay, see 2.1",
        "For a" + ", " * 1400 + "b 2.2 x\nFor hay, see 2.1",
        "x " + "of " * 950 + "y, see 2.2\nFor hay, see 2.1",
    ],
    ids=["brackets", "spaces", "commas", "small words"],
)
def test_an_odd_note_is_read_in_good_time(text):
    started = time.process_time()
    assert references(read(text)) == [("See", "hay", "2.1")]
    assert time.process_time() - started < 5


@pytest.mark.parametrize(
    ("texts", "tag"),
    [
        (["경제학", "농업"], "und"),
        (["Produkcja żywności", "Przemiał zbóż"], "und"),
        (["Cafés and the selling of crêpes"], "en"),
        (["Anbau von Gemüse und Öl für die Küche"], "de"),
    ],
)
def test_text_in_a_language_with_no_cue_words_is_not_taken_for_english(texts, tag):
    assert Languages().detect(texts) == tag


def test_a_scheme_brings_cue_words_of_its_own():
    language = Languages('[et]\nclass_elsewhere = ["{topic} kuulub rühma {target}"]').of("et")
    note = understand(Note(NoteKind.SCOPE, "Sööt kuulub rühma 20", "et"), NUMBERS, language)
    assert references(note) == [("ClassElsewhere", "Sööt", "20")]
    assert language.word_reference(note.kind, "Hein", "2") == "Hein kuulub rühma 2"


REWRITER = NoteRenumberer(NUMBERS, Languages().of("en"), lambda number: f"Caption of {number}")
SHORTER = {"2.1": "2", "2.2": "2", "20.1": "20", "30.1": "30", "VSH": "V"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("See also 2.1, 2.2 and 20.1", "See also 2 and 20"),
        ("Use VSH “Houses for TV”", "Use V “Caption of V”"),
        (
            "See 2.1 for sacks of 2.1 kg, not 12.1 or 2.15",
            "See 2 for sacks of 2.1 kg, not 12.1 or 2.15",
        ),
    ],
)
def test_numbers_are_changed_with_their_captions(text, expected):
    assert REWRITER.renumber(text, SHORTER) == expected


def test_only_the_whole_number_of_a_target_is_replaced():
    text = "Class maps in 912, e.g. 912.4 or 1912"
    assert REWRITER.retarget(text, "912", "910") == "Class maps in 910, e.g. 912.4 or 1912"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("For hay, see 2.1; for flour, see 20.1", "For flour, see 20.1"),
        ("For flour, see 20.1; for hay, see 2.1.", "For flour, see 20.1."),
        ("Mills. For hay, see 2.1. Sheds.", "Mills. Sheds."),
        ("[See also 2.1, 20.1]", "[See also 20.1]"),
        ("[See also 2.1] {For flour, see 20.1}", "{For flour, see 20.1}"),
        ("Excludes:\n- hay, see 2.1\n- flour, see 20.1", "Excludes:\n- flour, see 20.1"),
        ("Mills.\n\nThis class excludes:\n- hay, see 2.1", "Mills."),
        ("Excludes:\n- feed:\n  . hay, see 2.1\n- flour, see 20.1", "Excludes:\n- flour, see 20.1"),
        ("See 2.1", ""),
    ],
)
def test_a_reference_is_cut_with_what_only_served_it(text, expected):
    assert REWRITER.omit(text, NoteKind.GENERAL, SHORTER, lambda _, n: n == "2.1") == expected


PIECES = [*CAPTIONS, "For", "see", "See also", "Class here", "Excludes:", "→", "は，", "に収める"]
PIECES += [*" \n-.,;:()[]<>“”", "\ue000", "\x00", " and ", "word"]


@seed(1)
@settings(max_examples=400, deadline=None, database=None)
@given(
    st.lists(st.sampled_from(PIECES), min_size=1, max_size=16),
    st.sampled_from(["", " "]),
    st.sampled_from(["en", "ja", "et"]),
    st.sampled_from([NoteKind.GENERAL, NoteKind.CLASS_ELSEWHERE, NoteKind.INCLUDING]),
)
def test_whatever_is_found_stands_in_the_text(pieces, gap, lang, kind):
    text = gap.join(pieces)
    note = read(text, lang, kind)
    found = {*note.cited, *(target for _, _, target in references(note))}
    assert all(number in text for number in found)
    rewriter = NoteRenumberer(NUMBERS, Languages().of(lang), lambda number: None)
    assert len(rewriter.omit(text, kind, found, lambda *_: True)) <= len(text)
    assert "9.9" not in rewriter.renumber(text, {number: number for number in found})
