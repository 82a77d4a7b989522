import pytest

from kos.errors import NotationError
from kos.notation import get_system, recognise

PLAIN, OUTLINE = get_system("plain"), get_system("outline")


def test_plain_numbers_file_character_by_character():
    numbers = ["33.1", "33.2", "33.03", "33.04"]
    assert recognise(numbers) is PLAIN
    assert sorted(numbers, key=PLAIN.key) == ["33.03", "33.04", "33.1", "33.2"]


def test_a_plain_class_covers_what_begins_with_it():
    assert PLAIN.covers("4A").holds(PLAIN.read(" 4A2 ").components[0].covers)
    assert not PLAIN.covers("4A").holds(PLAIN.covers("4B"))
    assert list(PLAIN.broader("4A2")) == ["4A", "4"]
    with pytest.raises(NotationError):
        PLAIN.read(" ")


def test_outline_numbers_count():
    filed = ["2*", "2.1", "10", "10.1", "10.9", "10.10"]
    assert recognise(filed) is OUTLINE
    keys = list(map(OUTLINE.key, filed))
    assert sorted(set(keys)) == keys
    assert list(OUTLINE.broader("10.10.2")) == ["10.10", "10"]
    assert not OUTLINE.covers("10.1").holds(OUTLINE.covers("10.10"))
