import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kos.errors import LimitError
from kos.notation.udc import SYSTEM, UdcError, parse, write
from kos.notation.udc.matcher import finds
from support.udc import near_numbers, trees


@given(trees)
def test_printing_and_parsing_give_the_same_tree_which_finds_itself(tree):
    try:
        assert parse(write(tree), strict=True).tree == tree
    except LimitError:
        return
    assert finds(tree, tree)


@settings(max_examples=600)
@given(near_numbers | st.text(max_size=20))
def test_any_text_gives_a_stable_normal_form_or_our_own_error(text):
    keys = SYSTEM.covers(text)
    assert keys.low <= SYSTEM.key(text) < keys.high
    try:
        parsed = parse(text)
    except UdcError as error:
        assert 0 <= error.position <= len(text)
        return
    assert parse(parsed.normal, strict=True)[:2] == parsed[:2]
    assert parsed.warnings or parsed.normal == text or "/" in text
    assert all(SYSTEM.normal(above) == above for above in SYSTEM.broader(text))
    assert all(SYSTEM.covers(c.notation) == c.covers for c in SYSTEM.read(text).components)


def steps(text):
    count = 0

    def profile(*_):
        nonlocal count
        count += 1

    sys.setprofile(profile)
    try:
        parse(text)
    finally:
        sys.setprofile(None)
    return count


@pytest.mark.parametrize("piece", ["1", ":1", "+1::2", "(4)", "(4)1", "-1", " :1", "a:", "“19”"])
def test_the_work_grows_no_faster_than_the_text(piece, monkeypatch):
    monkeypatch.setenv("KOS_NOTATION_LENGTH", "10000")
    assert steps("1" + piece * 800) < 9 * steps("1" + piece * 100)
