"""Splitting a list such as "owls, hawks; birds of prey" into its topics."""

import re
from functools import lru_cache

from kos.formats.prose.language import Language

_OUTSIDE_BRACKETS = r"(?![^(（［]*[)）］])"
_SEMICOLON = re.compile(rf"(?:; |；){_OUTSIDE_BRACKETS}")
_COMMA = re.compile(rf"(?:, |[，、]){_OUTSIDE_BRACKETS}")
_ADJECTIVE = re.compile(r"[a-z]+(?:-\w+|ic|ical|ial|ual|nal|ral|tal|ive|ous|ary|ing|ed|ar)")
_ABBREVIATION = re.compile(r"(?:\b(?:etc|Inc|Ltd|Co|Jr|Sr|Dept|cent|usw|[^\W\d])|\.\.)\.$")
#: In free prose, a comma between longer pieces than this is more likely part of a sentence.
_MOST_WORDS, _MOST_UNSPACED_LETTERS = 3, 12


def without_stop(text: str) -> str:
    """Return text without closing punctuation, but for the point of an abbreviation or initial."""
    text = text.rstrip(" ,;:/=")
    if text[-1:] != "." or _ABBREVIATION.search(text, len(text) - 5):
        return text
    return text[:-1].rstrip()


def split_topics(listed: str, language: Language, *, is_prose: bool = False) -> tuple[str, ...]:
    """Return the topics of a list. In free prose, commas part only short and simple items."""
    topics: list[str] = []
    for group in _SEMICOLON.split(without_stop(listed)):
        items = _split_at_commas(group, language)
        if is_prose and len(items) > 1 and not all(_is_simple(item, language) for item in items):
            items = [group]
        topics += filter(None, items)
    return tuple(topics)


def _split_at_commas(group: str, language: Language) -> list[str]:
    """A comma parts topics, but also adjectives that share a noun, and clauses of one topic."""
    items: list[str] = []
    for item in _COMMA.split(group):
        if items and (goes_on(language).match(item) or items[-1].endswith(("e.g.", "i.e."))):
            items[-1] += f", {item}" if ", " in group else f"，{item}"
        else:
            items.append(item)
    *others, last = items
    qualifier, _, noun = last.partition(" ")
    if others and noun and " " not in noun and not any(" " in item for item in others):
        names = noun == "languages" and all(item[:1].isupper() for item in items)
        adjectives = all(_ADJECTIVE.fullmatch(word) for word in (*others, qualifier))
        if names or (adjectives and not all(item.endswith("ing") for item in others)):
            return [*(f"{item} {noun}" for item in others), last]
    return items


def _is_simple(item: str, language: Language) -> bool:
    if item.endswith("-") or _small_word(language).search(item):
        return False
    if " " not in item and not item.isascii() and not re.search("[a-zA-Z]", item):
        return len(item) <= _MOST_UNSPACED_LETTERS or item.lower() != item.upper()
    return len(item.split()) <= _MOST_WORDS


@lru_cache(maxsize=64)
def _small_word(language: Language) -> re.Pattern[str]:
    return re.compile(language.any_word("small_words"))


@lru_cache(maxsize=64)
def goes_on(language: Language) -> re.Pattern[str]:
    """Return an expression for the words that go on with a phrase and cannot begin a topic."""
    return re.compile(rf"(?!(?:the|an?) ){language.any_word('small_words')}")
