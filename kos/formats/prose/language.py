"""One language's cue words at work: recognising phrases, and wording notes."""

import re
import tomllib
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import islice
from typing import NamedTuple

from kos.formats.prose import patterns
from kos.formats.prose.cue_words import (
    LIST_KEYS,
    NEUTRAL,
    PLACEHOLDER,
    REFERENCE_KEYS,
    OwnWords,
    shipped_tags,
    shipped_text,
    words_of,
)
from kos.formats.scheme_records import NOTE_ROLES, ROLE_OF_KIND, NoteKind

#: The kind of note that each list of topics is.
LIST_KINDS = {
    "including": NoteKind.INCLUDING,
    "class_here": NoteKind.CLASS_HERE,
    "excluding": NoteKind.CLASS_ELSEWHERE,
}
REFERENCE_KINDS = tuple(NOTE_ROLES[key] for key in REFERENCE_KEYS)

_TEXTS_SAMPLED = 500
_LEAST_EVIDENCE = 3


class ListOpening(NamedTuple):
    """Words such as "Class here" with the topics that they introduce."""

    kind: NoteKind
    #: Where the topics stand.
    start: int
    end: int
    #: Where the last cue word ends, if one follows the topics; else the same as `end`.
    last: int


class Language:
    def __init__(self, tag: str, own: OwnWords) -> None:
        self.tag = tag
        self.words = words_of(tag, own)
        #: Whether there are words for it, beyond the arrows that serve every language.
        self.is_known = tag in own or (tag != NEUTRAL and bool(shipped_text(tag)))
        self._phrases: dict[str, re.Pattern[str]] = {}
        self._any_word: dict[str, str] = {}

    # Reading

    def any_word(self, key: str) -> str:
        """Return an expression for any of the words under a key."""
        if key not in self._any_word:
            self._any_word[key] = patterns.any_word(self.words[key])
        return self._any_word[key]

    def is_phrase(self, key: str, text: str) -> bool:
        """Tell whether the whole text, brackets aside, is one of the phrases under a key."""
        if key not in self._phrases:
            self._phrases[key] = patterns.any_phrase(self.words[key])
        phrases = self._phrases[key]
        return bool(
            phrases.fullmatch(text.strip()) or phrases.fullmatch(text.strip(" .()[]［］（）"))
        )

    @cached_property
    def _lists(self) -> list[tuple[NoteKind, re.Pattern[str]]]:
        """The patterns for lists of topics, the most specific first."""
        listed = [(pattern, LIST_KINDS[key]) for key in LIST_KEYS for pattern in self.words[key]]
        listed.sort(key=lambda item: -patterns.cue_length(item[0]))
        compiled = []
        for pattern, kind in listed:
            topics = "(?P<topics>.*)" if pattern.endswith("{topics}") else "(?P<topics>.+?)"
            expression = patterns.expression(pattern, {"{topics}": topics})
            compiled.append((kind, re.compile(expression, re.IGNORECASE | re.DOTALL)))
        return compiled

    @cached_property
    def _any_list(self) -> re.Pattern[str]:
        """One expression that turns most sentences away in a single step."""
        options = [f"({found.pattern.replace('?P<topics>', '?:')})" for _, found in self._lists]
        return re.compile("|".join(options) or "(?!)", re.IGNORECASE | re.DOTALL)

    def list_opening(self, text: str, start: int = 0, end: int | None = None) -> ListOpening | None:
        """Return the list of topics that begins at `start`, if one does."""
        end = len(text) if end is None else end
        first = self._any_list.match(text, start, end)
        if not first or not first.lastindex:
            return None
        kind, pattern = self._lists[first.lastindex - 1]
        found = pattern.match(text, start, end)
        assert found
        return ListOpening(kind, *found.span("topics"), found.end())

    @cached_property
    def _headings(self) -> list[tuple[NoteKind, re.Pattern[str]]]:
        # An exclusion is often worded as an inclusion denied, and any note may be called a note.
        roles = sorted(
            self.words["headings"],
            key=lambda role: (role != "class_elsewhere", role == "general", role == "scope"),
        )
        expressions = (patterns.any_word(self.words["headings"][role]) for role in roles)
        return [
            (NOTE_ROLES[role], re.compile(expression, re.IGNORECASE))
            for role, expression in zip(roles, expressions, strict=True)
        ]

    def kind_of_heading(self, heading: str) -> NoteKind | None:
        """Return the kind of note that a column's header, or a line above a list, announces."""
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z0-9])|[_-]", " ", heading)
        return next((kind for kind, words in self._headings if words.search(spaced)), None)

    # Writing

    def label(self, name: str, **values: str) -> str:
        """Return the words that print and pages use for something, or "" if there are none."""
        return fill(self.words["labels"].get(name, ""), **values)

    def word_list(self, kind: NoteKind, topics: str) -> str:
        """Return an including or class-here note with these topics."""
        return join_words(self.label(ROLE_OF_KIND[kind]), topics)

    def word_reference(self, kind: NoteKind, topic: str | None, target: str) -> str:
        """Return a reference, worded by the first pattern of its kind that suits it."""
        listed = self.words[ROLE_OF_KIND[kind]]
        pattern = next(p for p in listed if ("{topic}" in p) == bool(topic) and "*" not in p)
        return fill(pattern, topic=topic or "", target=target)

    def complete_topic(self, words: str, topic: str) -> str | None:
        """Return "comprehensive works on canals" for "comprehensive works", or None."""
        for phrase, pattern in self._incomplete_topics:
            if phrase.fullmatch(words):
                return fill(pattern, words=words, topic=topic)
        return None

    @cached_property
    def _incomplete_topics(self) -> list[tuple[re.Pattern[str], str]]:
        listed = self.words["incomplete_topics"].items()
        return [(patterns.any_phrase([phrase]), pattern) for phrase, pattern in listed]


def fill(pattern: str, **values: str) -> str:
    """Put values in the place of a pattern's "{name}"s."""
    return PLACEHOLDER.sub(lambda found: values.get(found[1], found[0]), pattern)


def join_words(first: str, second: str) -> str:
    """Join two pieces of a note by a space, unless the first has its own, as "：" does."""
    return first + second if not first or first.endswith("：") else f"{first} {second}"


@lru_cache(maxsize=256)
def _language(tag: str, own_text: str) -> Language:
    return Language(tag, tomllib.loads(own_text))


@dataclass(frozen=True)
class Languages:
    """The languages of one scheme's notes."""

    #: The scheme's own cue words, in TOML.
    own_text: str = ""
    #: The language of text that has no tag.
    untagged: str = "en"

    def of(self, tag: str | None) -> Language:
        """Return the language of text with this tag."""
        return _language((tag or self.untagged).partition("-")[0].lower(), self.own_text)

    @cached_property
    def own(self) -> OwnWords:
        return tomllib.loads(self.own_text)

    def __iter__(self) -> Iterator[Language]:
        """Yield every language that has words, the scheme's own first."""
        return (self.of(tag) for tag in dict.fromkeys([*self.own, *shipped_tags()]))

    def kind_of_heading(self, heading: str) -> NoteKind | None:
        """Return the kind of note that a header names, in whichever language it is."""
        kinds = {language.kind_of_heading(heading) for language in self}
        ranked = (NoteKind.CLASS_ELSEWHERE, *(k for k in NoteKind if k != NoteKind.SCOPE))
        for kind in (*(k for k in ranked if k != NoteKind.GENERAL), NoteKind.SCOPE):
            if kind in kinds:
                return kind
        return NoteKind.GENERAL if NoteKind.GENERAL in kinds else None

    def detect(self, texts: Iterable[str]) -> str | None:
        """Return the language whose small words and cues the texts use most, if one stands out.

        Text that is plainly in none of them, by its letters, is in the language "und".
        """
        sample = "\n".join(text[:300] for text in islice(texts, _TEXTS_SAMPLED))
        used = Counter(re.findall(rf"{patterns.LETTER}+|[\u3040-\u309f]", sample.lower()))
        evidence: Counter[str] = Counter()
        for language in self:
            for word in _telling_words(language):
                evidence[language.tag] += used[word]
        (best, most), (_, second) = evidence.most_common(2)
        # English has next to no words with other letters than a to z.
        words = re.findall(r"[^\W\d]+", sample)
        is_foreign = sum(not word.isascii() for word in words) > max(1, len(words) / 10)
        if is_foreign and most <= used.total() / 50 and not (most and best in self.own):
            return NEUTRAL
        if best == "en" or best in self.own:
            return best if most else None
        if most > 1.2 * second and (most >= _LEAST_EVIDENCE or not evidence["en"]):
            return best
        return NEUTRAL if is_foreign else None


def _telling_words(language: Language) -> set[str]:
    """Return the words that show a text to be in this language."""
    neutral = words_of(NEUTRAL, {})
    phrases = list(language.words["small_words"])
    for key in (*REFERENCE_KEYS, *LIST_KEYS):
        phrases += [phrase for phrase in language.words[key] if phrase not in neutral[key]]
    words = re.findall(r"[^\W\d]+", PLACEHOLDER.sub(" ", " ".join(phrases)).lower())
    return {word for word in words if len(word) > 2 or not word.isascii() or word in ("of", "ja")}
