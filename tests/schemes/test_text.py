"""Folding, word breaks and the choice of a language."""

import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kos.schemes.text import choose_language, fold, index_words, words


@pytest.mark.parametrize(
    "spellings",
    [
        ["Saʻdī", "Saʿdi", "Sa'di", "Sa’di", "Sa`di", "SADI"],
        ["T\ufe20S\ufe21vetaeva", "T\u0361svetaeva", "Tsvetaeva"],
        ["Gogolʹ", "Gogol"],
        ["Biblio\u00adthek", "Ｂｉｂｌｉｏｔｈｅｋ", "bibliothek"],
        ["Łódź", "Lodz"],
        ["Þórshöfn", "Thorshofn"],
        ["İZMİR", "ızmır", "izmir"],
        ["Straße", "STRASSE"],
        ["Ἀθῆναις", "ΑΘΗΝΑΙΣ"],
        ["مستشفى", "مُسْتَشْفَى", "مستشفي", "المستشفى", "مستشـــفی"],
        ["جامعة", "جامعه"],
        ["إسلام", "اسلام", "الإسلام"],
        ["کتاب\u200cها", "كتابها"],
        ["בֵּית־דִּין", "בית-דין"],
        ['תנ"ך', "תנ״ך", "תנך"],
        ["ज़मीन", "जमीन"],
        ["ｶﾞｽ", "ガス"],
        ["١٩٤٨", "१९४८", "1948"],
    ],
)
def test_spellings_of_one_word_fold_alike(spellings):
    assert len({fold(text) for text in spellings}) == 1
    assert len({tuple(words(text)) for text in spellings}) == 1


@pytest.mark.parametrize("pair", ["मिल माल", "கல் கால்", "ป่า ป้า", "パス バス", "가 각"])
def test_marks_that_make_another_word_stay(pair):
    assert words(pair) == pair.split()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("World War, 1939-1945", "world war 1939 1945"),
        ("L’état et l'église", "l etat et l eglise"),
        ("Women's rights", "women s rights"),
        ("भारतीय इतिहास।", "भारतीय इतिहास"),
        ("בית־דין", "בית דינ"),
        ("音楽の理論", "音楽 の 理論"),
        ("Java言語", "java 言語"),
        ("ดนตรีพื้นบ้าน", "ดนตรี พื้น บ้าน"),
    ],
)
def test_words_end_where_the_script_ends_them(text, expected):
    assert words(text) == expected.split()


@given(st.text(st.characters() | st.sampled_from("'ʻl 本の𠮷กำال\u0301\u200c\"א"), max_size=30))
def test_a_text_is_indexed_under_its_own_words_and_none_needs_escaping(text):
    indexed = index_words(text)
    assert indexed[: len(words(text))] == words(text)
    assert all(indexed)
    assert all(sign.isalnum() for sign in "".join(indexed) if sign.isascii())


@pytest.mark.parametrize(
    ("available", "wanted", "expected"),
    [
        ("zh zh-hans zh-hant", "zh-Hant-HK", "zh-hant"),
        ("zh-hans zh-hant", "zh-TW", "zh-hant"),
        ("zh-hans zh-hant", "zh", "zh-hans"),
        ("sr sr-cyrl sr-latn", "sr-Latn-RS", "sr-latn"),
        ("de de-at de-ch", "de-CH-1996", "de-ch"),
        ("en-gb en", "en-US", "en"),
        ("de pt-br pt-pt", "pt-PT-x-old", "pt-pt"),
        ("de fi-fi sv", "fr", "fi-fi"),
        ("de sv", "fr", "de"),
    ],
)
def test_the_nearest_language_tag_wins(available, wanted, expected):
    assert choose_language(available.split(), wanted, "fi") == expected


def test_help_and_ascii_text_do_not_load_icu():
    code = (
        "import sys, kos.cli, kos.schemes.text as text; text.index_words('a b');"
        "kos.cli.main(['--help'], standalone_mode=False); sys.exit('icu' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
