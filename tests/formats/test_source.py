import gzip

import pytest

from kos.errors import InputError, LimitError
from kos.formats.source import Source
from kos.progress import Report
from support.files import saved

SHORT_TEXTS = {
    "cp1252 mac-roman cp850": [
        "Bücher über Straßen",
        "Enzyklopädien",
        "Bibliothèques et périodiques",
        "Religión, Música, España",
        "Educação e ciências",
        "Færøerne, Århus",
        "Città e società",
    ],
    "cp1252": [
        "Æsthetics",
        "Café",
        "Children’s books – “easy”",
        "Ökologie",
        "Économie",
        "Phénomènes d’hygiène où",
        "Sø",
    ],
    "cp1250 iso8859-2 cp852": [
        "Přírodní vědy, čeština",
        "Językoznawstwo, książki, Łódź",
        "Művészet és erdőgazdálkodás",
        "Književnost, društvo, računala",
    ],
    "cp1250": ["Dějiny", "Počítače", "Przemysł", "Lékařství", "Kuchařky"],
    "cp1251 koi8-r cp866": ["Математика", "История России", "Общий отдел. Наука и знание"],
    "cp1251": ["Історія України", "Право"],
    "cp1253": ["Φιλοσοφία και ψυχολογία"],
    "cp1254": ["Coğrafya ve dış ilişkiler"],
    "utf-8-sig utf-16 utf-16-le utf-16-be utf-32": ["Zelená книга"],
}


@pytest.mark.parametrize(
    ("encoding", "words"),
    [(e, words) for names, texts in SHORT_TEXTS.items() for e in names.split() for words in texts],
)
def test_a_short_file_is_decoded_rightly(tmp_path, encoding, words):
    text = f"notation,caption\n100,{words}\n"
    assert saved(tmp_path, text.encode(encoding)).read_text(Report()) == text


def test_a_guess_is_reported_and_can_be_overruled(tmp_path):
    source, report = saved(tmp_path, b"1,Caf\xe9"), Report()
    source.read_text(report)
    assert "input as cp1252" in report.warnings[0]
    assert Source(source.path, encoding="cp1251").read_text(quiet := Report()) == "1,Cafй"
    assert quiet.warnings == []
    with pytest.raises(InputError, match="no encoding 'rot13'"):
        Source(source.path, encoding="rot13")


def test_one_stray_byte_does_not_spoil_a_utf8_file(tmp_path):
    source, report = saved(tmp_path, "Přírodní vědy, ".encode() + b"Caf\xe9s"), Report()
    assert source.read_text(report) == "Přírodní vědy, Cafés"
    assert "Stray bytes" in report.warnings[0]


def test_a_cut_gzip_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="cut short"):
        saved(tmp_path, gzip.compress(b"1,One\n" * 100)[:-9]).read_text(Report())


def test_unpacking_is_limited(tmp_path, monkeypatch):
    monkeypatch.setenv("KOS_UNPACKED_MB", "1")
    with pytest.raises(LimitError, match="KOS_UNPACKED_MB"):
        saved(tmp_path, gzip.compress(b"1,One\n" * 400_000)).read_text(Report())


def test_one_late_stray_byte_does_not_change_the_encoding_of_a_large_file(tmp_path):
    source = saved(tmp_path, "Łódź\n".encode() * 50 + b"plain\n" * 200_000 + b"caf\xe9\n")
    text = source.read_text(report := Report())
    assert (text[:4], text[-5:]) == ("Łódź", "café\n")
    assert "--encoding" in report.warnings[0]
