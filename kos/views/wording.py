"""Turning captions into topics, and rewording notes."""

import re
from collections.abc import Iterable

from kos.schemes.notes import find_target

#: These capitalise every noun.
_CAPITALISING_LANGUAGES = ("de", "gsw", "lb", "nds")

_WORD = re.compile(r"\w+")
_IN_MID_SENTENCE = re.compile(r"(?<=[\w,;)]) \(?(\w+)")


def names_in(texts: Iterable[str]) -> set[str]:
    """The words that are capitalised in mid-sentence."""
    return {word for text in texts for word in _IN_MID_SENTENCE.findall(text) if word[0].isupper()}


def as_topic(caption: str, lang: str, names: set[str]) -> str:
    """Without its first capital, unless the first word is a name or an acronym."""
    first = re.match(r"(\w+)\S*", caption)
    if not first or lang.partition("-")[0] in _CAPITALISING_LANGUAGES or first[1] in names:
        return caption
    word = first[0].partition("--")[0]
    return caption if any(map(str.isupper, word[1:])) else caption[0].lower() + caption[1:]


def has_phrase(text: str, phrase: str) -> bool:
    """As whole words, whatever the case."""
    whole, part = (" ".join(_WORD.findall(t.casefold())) for t in (text, phrase))
    return f" {part} " in f" {whole} "


def retarget(text: str, old: str, new: str) -> str:
    found = find_target(text, old)
    return text[: found[0]] + new + text[found[1] :] if found else text
