"""Cutting a note into its lines, list items and sentences."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from kos.formats.prose.language import Language

_BULLET = re.compile(
    r"[ \t]*(?:([-–—•*·▪‣・.])[ \t]+|([•・]|[-–](?=[^\W\d_]{2}))"
    r"|(?:\(?[0-9]{1,2}|\(?[a-z])(\))[ \t]+)"
)
_BULLET_AFTER_HEADING = re.compile(r"(?:^|:\s+)([-–•*])\s")
_BREAK = re.compile(r"[;；。()（）\[\]]|\\?[{}]|[.!?](?=\s+[^\W\d_a-zà-ÿ])| (?=例：)")
_AFTER_LAST_BRACKET = re.compile(r"[ .]*(?:[\[\\{]|$)")
#: The reader puts characters for private use in the place of class numbers.
_MASKED_NUMBER = re.compile("[\ue000-\uf8ff]")
_MAY_BREAK = re.compile(r"[\n;；。\[{•・：]|[.!?:] |^\W")


class Line(NamedTuple):
    """A line or list item, without its bullet. One that was wrapped is joined again."""

    start: int
    end: int
    #: 0 for running text, 1 for an item of a list, 2 for an item of a list within it.
    level: int


def is_one_sentence(text: str) -> bool:
    """Tell quickly whether a text has nothing to cut at."""
    return not _MAY_BREAK.search(text)


def is_item_under(line: str, heading: str) -> bool:
    """Tell whether a line can be an item of the list that a heading opens."""
    bullet, heading_bullet = _BULLET.match(line), _BULLET.match(heading)
    if heading_bullet:
        return bullet is not None and bullet[0] != heading_bullet[0]
    return bool(bullet) or bool(heading and line.strip())


def lines(text: str) -> list[Line]:
    """Return the lines of a note, and the items of a list that was run together on one."""
    found: list[Line] = []
    first_bullet = None
    for line in re.finditer(r"[^\r\n]+", text):
        length = len(line[0].rstrip())
        if not length:
            continue
        for start, end in _items(text, line.start(), line.start() + length):
            bullet = _BULLET.match(text, start, end)
            if bullet:
                style = (bullet[bullet.lastindex or 0], len(bullet[0]) - len(bullet[0].lstrip()))
                first_bullet = first_bullet or style
                found.append(Line(bullet.end(), end, 1 if style == first_bullet else 2))
                continue
            start = end - len(text[start:end].lstrip())
            if found and _continues(text, found[-1], start):
                found[-1] = found[-1]._replace(end=end)
            else:
                found.append(Line(start, end, 0))
                first_bullet = None
    return found


def _items(text: str, start: int, end: int) -> Iterator[tuple[int, int]]:
    line = text[start:end]
    bullet = _BULLET_AFTER_HEADING.search(line)
    if bullet and (bullet.start(1) or bullet[1] == "•" or line == text):
        # A dash before a class number, which is masked here, parts it from its topic.
        next_bullet = rf"(?<=\S)\s+(?=[{re.escape(bullet[1])}•*]\s+[\w(“\"'])"
        for cut in re.finditer(next_bullet, line):
            yield start, end - len(line) + cut.start()
            start = end - len(line) + cut.end()
    yield start, end


def _continues(text: str, before: Line, start: int) -> bool:
    """Tell whether a line is the rest of the one before, wrapped in mid-sentence."""
    last = text[before.end - 1]
    touches = text.count("\n", before.end, start) == 1
    began_sentence = before.level > 0 or text[before.start].isupper()
    return touches and began_sentence and text[start].islower() and (last.isalpha() or last == ",")


def sentences(text: str, line: Line, language: Language) -> Iterator[tuple[int, int]]:
    """Yield where each sentence of a line stands. Semicolons and square brackets part them too."""
    start, depth = line.start, 0
    for found in _BREAK.finditer(text, line.start, line.end):
        sign = found[0]
        if sign in "(（":
            depth += 1
        elif sign in ")）":
            depth = max(depth - 1, 0)
        elif depth == 0 and _ends_sentence(text, found, line, language):
            yield from _trimmed(text, start, found.start())
            start = found.end()
    yield from _trimmed(text, start, line.end)


def _ends_sentence(text: str, sign: re.Match[str], line: Line, language: Language) -> bool:
    if sign[0] == ".":
        return not _abbreviation(language).search(text, max(sign.end() - 12, 0), sign.end())
    if sign[0] == "[" and _MASKED_NUMBER.match(text, sign.end()):  # As in "milling [10.6]".
        return False
    if sign[0] in "[]":
        # Brackets within a sentence only explain a word.
        closing = text.find("]", sign.start(), line.end)
        return closing < 0 or bool(_AFTER_LAST_BRACKET.match(text, closing + 1, line.end))
    return True


@lru_cache(maxsize=64)
def _abbreviation(language: Language) -> re.Pattern[str]:
    return re.compile(rf"(?:{language.any_word('abbreviations')}|\b[^\W\d]\.)$", re.IGNORECASE)


def _trimmed(text: str, start: int, end: int) -> Iterator[tuple[int, int]]:
    piece = text[start:end]
    if stripped := piece.strip():
        start += len(piece) - len(piece.lstrip())
        yield start, start + len(stripped)
