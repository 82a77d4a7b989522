import pytest

from kos.errors import InputError, LimitError
from kos.formats.outline import read_outline
from kos.formats.source import Source
from kos.progress import Report

CLEAN = (
    "# Note\n6 Jardín\nD Forms\n  Guías / Manuals\n    Input/output\nPlants\n  (by use / size)\n"
)
LINES = [
    (0, "6", ("Jardín",)),
    (1, "D", ("Forms",)),
    (2, "", ("Guías", "Manuals")),
    (3, "", ("Input/output",)),
    (1, "", ("Plants",)),
    (2, "", ("(by use / size)",)),
]


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "o.txt").write_bytes(text.encode(encoding))
        lines = read_outline(Source(tmp_path / "o.txt", "o.txt"), Report())
        return [(line.depth, line.symbol, line.names) for line in lines]

    return read


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CLEAN, "utf-8"),
        (CLEAN.replace("\n", "\r\n"), "utf-8-sig"),
        (CLEAN.replace("\n", "\r"), "utf-16"),
        (CLEAN.replace("\n", "  \n\n"), "cp1252"),
        (CLEAN.replace("  ", "\t"), "utf-8"),
        (CLEAN.replace("  ", "    "), "utf-8"),
        (CLEAN.replace(" ", "\xa0"), "utf-8"),
        (CLEAN.replace("  G", "  - G").replace("D ", "D.\t"), "utf-8"),
        (CLEAN.replace("\n", "\n  ").replace("  6", "6"), "utf-8"),
    ],
)
def test_an_outline_reads_alike_however_it_was_saved(read, text, encoding):
    assert read(text, encoding) == LINES


def test_further_main_classes(read):
    expected = [(0, "1"), (1, "B"), (2, ""), (0, "2"), (1, "")]
    assert [line[:2] for line in read("1 One\nB F\n  3 D\n2 Two\nF")] == expected
    assert [line[:2] for line in read("M One\n  B F\nN Two")] == [(0, "M"), (1, "B"), (0, "N")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# Nothing\n", "o.txt: it is empty"),
        ("Gardening\nD Forms", "line 1: 'Gardening' must be a main class with its symbol"),
        ("SB Gardening\nD Forms", "line 1: .* one capital"),
        ("6 G\nD F\n    a\n  b", "line 4: its indentation matches none"),
        ("6 G\nD F\n7 C\n  b", "line 4: .* no facet stands above"),
        ("6 G\nD F\n  /", "line 3: it has no caption"),
        ('<?xml version="1.0"?><a/>', "it is no outline"),
    ],
)
def test_a_fault_is_named_with_its_line(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_nesting_is_limited(read):
    with pytest.raises(LimitError, match="KOS_NESTING"):
        read("6 G\n" + "".join(f"{' ' * depth}x\n" for depth in range(300)))
