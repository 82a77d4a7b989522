"""An outline of a faceted schedule: one caption a line, indented under its parent."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from kos.formats.rdf.nesting import NESTING
from kos.formats.source import Source, clean
from kos.notation import ffns
from kos.progress import Report

MAIN_CLASS, FACET = 0, 1

_SYMBOL = re.compile(rf"({ffns.SYMBOL.pattern})[.:)]? (.+)")
_LETTER = re.compile(rf"({ffns.FACET.pattern})[.:)]? (.+)")
_BULLET = re.compile(r"[-*•◦▪–] ")
_INVISIBLE = re.compile("[\u200b\u2060\ufeff]")
_LINE_END = re.compile(r"\r*\n|[\r\x85\u2028\u2029]")
_NOT_AN_OUTLINE = re.compile(r'<[?!A-Za-z]|\{\s*"|\[\s*\{|%PDF|\{\\rtf|@prefix|PK\x03\x04')


@dataclass(frozen=True)
class OutlineLine:
    """One main class, facet or class of an outline."""

    #: The depth is `MAIN_CLASS`, `FACET`, or a greater number for a class.
    depth: int
    #: The symbol or facet letter that the editor chose, or "".
    symbol: str
    #: The caption, then its synonyms.
    names: tuple[str, ...]
    place: str


def split_names(text: str) -> tuple[str, ...]:
    """Split a line into its caption and synonyms.

    "Naming / Nomenclature" is a caption and a synonym, but "Input/output" is one name.
    """
    text = clean(text)
    names = [text] if is_node_label(text) else f" {text} ".split(" / ")
    return tuple(dict.fromkeys(filter(None, map(str.strip, names))))


def is_node_label(caption: str) -> bool:
    """Return whether a caption is wholly in brackets, as in "(by size)"."""
    return bool(re.fullmatch(r"\((?:[^()]|\([^()]*\))+\)", caption))


def read_outline(source: Source, report: Report) -> list[OutlineLine]:
    """Return the lines of an outline. Raises `InputError` if it is malformed.

    Facets stand at the margin with their main class, or else all are indented under it.
    """
    if source.is_binary or _NOT_AN_OUTLINE.match(source.head_text):
        raise source.error("it is no outline. That is plain text with one caption a line")
    rows = list(_read_levels(source, report))
    if not rows:
        raise source.error("it is empty")
    facets_at_margin = len(rows) > 1 and rows[1][0] == 0
    lines: list[OutlineLine] = []
    for level, text, place in rows:
        found = _SYMBOL.fullmatch(text)
        numbered = found and found[1][0].isdigit()
        is_main = level == 0 and (not lines or not facets_at_margin or numbered)
        depth = MAIN_CLASS if is_main else level + facets_at_margin
        if lines and depth > lines[-1].depth + 1:
            raise source.error("it is indented, but no facet stands above it", place)
        if is_main and not found:
            raise source.error(
                f"{text[:40]!r} must be a main class with its symbol, as in '8 Zoology'. "
                "A symbol is a number, or one capital with or without digits",
                place,
            )
        marked = None
        if is_main:
            marked = found
        elif depth == FACET:
            marked = _LETTER.fullmatch(text)
        symbol, text = marked.groups() if marked else ("", text)
        if not (names := split_names(text)):
            raise source.error("it has no caption", place)
        lines.append(OutlineLine(depth, symbol, names, place))
    return lines


def _read_levels(source: Source, report: Report) -> Iterator[tuple[int, str, str]]:
    """Yield each line's level, text and place. Any indentation will do if siblings share it."""
    indents: list[int] = []
    lines = _LINE_END.split(_INVISIBLE.sub("", source.read_text(report)))
    for number, raw in enumerate(lines, 1):
        text, place = clean(raw), f"line {number}"
        if not text or text.startswith("#"):
            continue
        indent = len(raw[: -len(raw.lstrip())].expandtabs(4))
        if not indents or indent > indents[-1]:
            indents.append(indent)
        elif indent not in indents:
            raise source.error("its indentation matches none of the levels above it", place)
        del indents[indents.index(indent) + 1 :]
        NESTING.check(len(indents), f"The nesting in {source.name}, {place},")
        yield len(indents) - 1, text[2:] if _BULLET.match(text) else text, place
