"""Abridging schedules whose notes are prose."""

import pytest

from kos import KosError
from kos.formats.prose.language import Languages
from kos.schemes.scheme import Scheme
from kos.views.rules.letter_case import LetterCase
from support.views import amend, open_items

TRADES = """code,title,excludes,notes,index
10,Baking,"This division excludes:
- cakes, see 10.2
- milling, see 20.1, 20.2","Group 10.1 is the largest. Shops are not in 30.1-30.2 only.",Ovens (10)
10.1,Bread,"This class excludes:
- selling of bread, see 30.1
- flour, see 20.1
- buns, see 10.2",Class here loaves,Bread (10.1) | Rye (10.1)
10.2,Cakes,,"See 30.2|Unlike 20.2, it is sweet",
10.9,Baking: other,,,
20,Milling,,,
20.1,Flour,,,
20.2,Groats,,,
30,Shops,,,
30.1,Food shops,,,
30.2,Cafes,,,
"""


@pytest.fixture
def derive(library, tmp_path):
    def derive(table=TRADES, lang=None, **options):
        (tmp_path / "s.csv").write_text(table, encoding="utf-8")
        library.load_scheme("full", tmp_path / "s.csv", lang=lang)
        return library.abridge("full", "short", **(options or {"depth": 1}))

    return derive


def test_prose_is_converted_and_its_references_move_up(derive, library):
    review = derive().review
    assert library.printed_entry("short", "10").splitlines() == [
        "10 Baking",
        "    Including bread; loaves; cakes",
        "    Group 10 is the largest. Shops are not in 30 only.",
        "    This division excludes:",
        "    - milling, see 20",
        "    Flour, see 20; selling of bread, see 30",
        "    For cakes, see 30",
    ]
    elsewhere = [tuple(found.values()) for found in library.entry("short", "10")["class_elsewhere"]]
    assert elsewhere == [("milling", "20"), ("flour", "20"), ("selling of bread", "30")]
    assert review == [
        {"kind": "dropped-number", "class": "10", "target": "10.1"},
        {"kind": "lost-note", "class": "10", "target": "20.2"},
    ]


def test_a_scheme_stored_before_notes_were_read_is_abridged_alike(derive, library, monkeypatch):
    derive()
    expected = library.printed_entry("short", "10")
    with monkeypatch.context() as patch:
        patch.setattr("kos.schemes.load.note_prose.read_notes", lambda *_: None)
        patch.setattr("kos.schemes.load.read_files.record_languages", lambda _: {})
        library.load_scheme("full", library._folder.path.parent / "s.csv")
    assert library.entry("full", "10")["class_elsewhere"] == [{"topic": "", "target": None}]
    library.derive_again("short")
    assert library.printed_entry("short", "10") == expected


def test_index_terms_are_converted_and_all_can_be_kept(derive, library):
    derive()
    assert library.entry("short", "10")["index_terms"] == ["Bread (10)", "Ovens (10)"]
    derive(depth=1, all_index_terms=True)
    library.derive_again("short")
    assert "Rye (10)" in library.entry("short", "10")["index_terms"]


def test_a_word_of_a_dropped_class_leads_to_the_class_that_absorbed_it(derive, library):
    derive()
    library.abridge("short", "shorter", frame=["10", "20"])
    for view in ("short", "shorter"):
        assert [(h["notation"], h["absorbed"]) for h in library.search(view, "rye")] == [
            ("10", "10.1")
        ]


def test_length_keeps_short_numbers_and_all_above_them(derive, folder):
    derive("code,parent,title\n1,,A\n1-99,1,B\n1.5,1-99,C\n1.55,1.5,D\n2-99,1,E\n", length=2)
    assert {h.notation for h in Scheme(folder.current(), "short").classes()} == {"1", "1-99", "1.5"}


def test_a_reference_in_a_longer_note_can_be_amended(derive, library, bench):
    derive(TRADES.replace("- cakes, see 10.2", "- cafes, see 30.2"))
    amend(bench, "retarget", "10", of="milling", text="30")
    printed = library.printed_entry("short", "10")
    assert "excludes:\n    - cafes, see 30\n" in printed and "illing, see 30" in printed
    amend(bench, "remove", "10", of="cafes")
    library.derive_again("short")
    assert "excludes" not in library.printed_entry("short", "10")
    assert "ground-changed" not in [kind for kind, _, _ in open_items(bench)]


def test_rewording_a_note_settles_its_numbers(derive, bench):
    derive()
    of = "Group 10 is the largest. Shops are not in 30 only."
    amend(bench, "reword", "10", of=of, text="Shops are in 30.")
    amend(bench, "accept", "10", kind="lost-note")
    assert open_items(bench) == []


def test_an_amendment_outlasts_a_change_of_case_or_punctuation(derive, library, bench):
    derive()
    amend(bench, "reword", "30", of="food shops", text="grocers")
    derive(TRADES.replace("Food shops", "Food-Shops"))
    assert library.entry("short", "30")["including"] == ["grocers", "cafes"]


ESTONIAN = "code,title,notes\n1,Loomad,\n1.1,Linnud,→ 2\n2,Taimed,\n"


def test_a_recipe_supplies_the_words_of_another_language(derive, library, bench, tmp_path):
    assert "--words" in derive(ESTONIAN, "et").warnings[0]
    assert library.printed_entry("short", "1") == "1 Loomad\n    linnud\n    Linnud → 2"
    words = tmp_path / "et.toml"
    words.write_text('[et]\nsee = ["{topic}, vt {target}"]\n[et.labels]\nincluding = "Sh"\n')
    assert derive(ESTONIAN, "et", depth=1, words=words).warnings == []
    library.derive_again("short")
    assert library.printed_entry("short", "1") == "1 Loomad\n    Sh linnud\n    Linnud, vt 2"
    assert '[words.et]\nsee = ["{topic}, vt {target}"]' in str(bench.view("short").recipe_file)


@pytest.mark.parametrize(
    ("words", "fault"),
    [
        ('see = ["vt {target}"]', "under its tag"),
        ('[et]\nsea = ["vt {target}"]', "no key 'sea'"),
        ('[et]\nsee = ["vt"]', "lacks {target}"),
        ('[et]\nsee = ["{target}"]', "needs a cue word"),
        ('[et]\nsee = "vt {target}"', "must be a list"),
        ('[et.labels]\nindex = "{x}"', "cannot have {x}"),
        ("[et", "no list of cue words"),
    ],
)
def test_wrong_cue_words_are_refused(library, tmp_path, words, fault):
    (tmp_path / "w.toml").write_text(words)
    (tmp_path / "s.csv").write_text(ESTONIAN, encoding="utf-8")
    with pytest.raises(KosError, match=r"w\.toml") as refusal:
        library.load_scheme("full", tmp_path / "s.csv", words=tmp_path / "w.toml")
    assert fault in str(refusal.value)


def test_untagged_notes_are_read_and_worded_in_the_language_that_they_show(derive, library):
    derive("code,title,notes\n1,Tiere,\n1.1,Vögel,Futter für die Vögel siehe 2\n2,Futter,\n")
    assert library.printed_entry("short", "1").splitlines()[1:] == [
        "    Einschließlich: Vögel",
        "    Futter für die Vögel siehe 2",
    ]


@pytest.mark.parametrize(
    ("caption", "topic"),
    [
        ("International trade", "international trade"),
        ("History of France", "history of France"),
        ("The Second World War", "the Second World War"),
        ("Children's books", "children's books"),
        ("Zorbing sites", "zorbing sites"),
        *(
            (name, name)
            for name in (
                *("Paris", "Scotland and Ireland", "Turkey", "French churches", "Quorvian art"),
                *("Pulp Mills", "Care of Children", "Gulf of Mexico", "New Zealand birds"),
                *("Heat. Thermodynamics", "GEOLOGY", "X rays", "McCarthyism"),
            )
        ),
    ],
)
def test_only_a_word_known_to_be_common_loses_its_capital(caption, topic):
    notes = ["See the International Red Cross", "Class here zorbing"]
    assert LetterCase(Languages().of("en"), [], notes).as_topic(caption) == topic


def test_an_edition_in_title_case_keeps_every_capital():
    assert LetterCase(Languages().of("en"), ["Pulp Mills"] * 20, []).as_topic("Money") == "Money"


def test_notes_may_have_points_that_the_listed_numbers_lack(derive, library):
    derive(
        "code,title,excludes\n01,Crops,\n"
        '0111,Cereals,"milling, see 10.61"\n10,Food,"Growing is in class 01 (see 01.11)"\n'
        "1061,Milling,\n"
    )
    assert library.entry("short", "01")["class_elsewhere"] == [{"topic": "milling", "target": "10"}]
    assert "01.11" not in library.printed_entry("short", "10")


def test_a_caption_becomes_a_topic_without_its_number_or_the_caption_above(derive, library):
    derive("code,title\n1,Arts\n1.1,Arts--Painting\n1.2,1.2 Sculpture\n")
    assert library.entry("short", "1")["including"] == ["painting", "sculpture"]


def test_a_dropped_number_in_a_retained_caption_is_reviewed(derive):
    derived = derive('code,title\n1,"Optics (for codes, see 2.1)"\n2,Quanta\n2.1,Codes\n')
    assert [(item["kind"], item["target"]) for item in derived.review] == [
        ("dropped-number", "2.1")
    ]


def test_a_number_that_becomes_a_range_loses_its_sign_for_subdivisions(derive, library):
    derive("code,title,excludes\nA1,Flu,carrier (Z22.-)\nZ20-Z29,Hazards,\nZ22,Carriers,\n")
    assert library.printed_entry("short", "A1").endswith("carrier (Z20-Z29)")
