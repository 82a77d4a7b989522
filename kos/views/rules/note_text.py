"""Compares and tidies the words of captions, topics and notes."""

import re
from collections.abc import Sequence

from kos.formats.prose.language import Language
from kos.formats.source import clean

_WORD = re.compile(r"\w+")
_FOOTNOTE_MARKS = "*†‡"
_LAST_PART = re.compile(r"(.+?)\s*(?:[:：]|\s[–—-]|--)\s*([^:：]+)")


def subject_of(caption: str, language: Language) -> str | None:
    """Return the subject that a caption names, without footnote marks, or None if it names none."""
    words = caption.strip(f"{_FOOTNOTE_MARKS} ")
    if caption.endswith("*") and re.search(r"\b\w\*$", caption):  # As in "C*", a mark is a name.
        words = caption
    if not words or language.is_phrase("no_subject", words):
        return None
    if bracketed := re.fullmatch(r"[(（]([^()（）]+)[)）]", words):
        words = bracketed[1]
    parts = _LAST_PART.fullmatch(words)
    return parts[1] if parts and language.is_phrase("no_subject", parts[2]) else words


def same_words(one: str, other: str) -> bool:
    """Tell whether two texts differ in no more than letter case and punctuation."""
    words = _WORD.findall(one.casefold())
    return one == other or (bool(words) and words == _WORD.findall(other.casefold()))


def has_phrase(text: str, phrase: str) -> bool:
    """Return whether a text has a phrase as whole words, in any letter case."""
    whole, part = (" ".join(_WORD.findall(t.casefold())) for t in (text, phrase))
    return f" {part} " in f" {whole} "


def without_cut(target: str) -> str:
    """Return a Dewey number without the digits after its slash."""
    return re.sub(r"/[.0-9]+", "", target)


def tidy(text: str) -> str:
    """Return a text as it is stored: each line cleaned, and empty lines left out."""
    return "\n".join(filter(None, map(clean, text.splitlines())))


def find_topic_places(text: str, topics: Sequence[str]) -> list[tuple[int, int] | None]:
    """Return the start and end of each topic in a note's text, or None for one that it lacks.

    Topics are sought from the end, since a note's opening words may look like a topic, and it has
    no such closing words.
    """
    places: list[tuple[int, int] | None] = []
    end = len(text)
    for topic in reversed(topics):
        whole = re.finditer(rf"(?<!\w)(?=({re.escape(topic)})(?!\w))", text[:end], re.IGNORECASE)
        found = [match.span(1) for match in whole]
        if not found and (start := text.rfind(topic, 0, end)) >= 0:
            found = [(start, start + len(topic))]
        places.append(found[-1] if found else None)
        end = found[-1][0] if found else end
    return places[::-1]
