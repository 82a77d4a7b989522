"""Which classes a cell of someone's table may mean, and how likely each is."""

from collections.abc import Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher

from kos.errors import NotationError
from kos.notation.system import LENGTH
from kos.schemes.heading import Heading
from kos.schemes.records import index_terms_of
from kos.schemes.scheme import Scheme
from kos.schemes.search import Hit, search
from kos.schemes.text import words

#: The scores of a whole number or caption, and of a whole index term. All else is below 80.
EXACT, TERM = 100.0, 90.0
_NEAREST = 70.0
#: For a hit that is not exact: what the kind of match is worth before the likeness of its text.
_BASE = {"caption": 35, "term": 30, "number": 30, "note": 15, "some words": 0}
_LIKENESS = 44
_LOOSE_WORDS = 6


@dataclass(frozen=True)
class Candidate:
    heading: Heading
    score: float


def candidates(scheme: Scheme, text: str, pool: int) -> list[Candidate]:
    """Best first, from about `pool` hits of each kind. Text past the longest search is ignored."""
    text = " ".join(text[: LENGTH.value].split())
    best: dict[int, Candidate] = {}
    for found in _scored(scheme, text, pool):
        if found.heading.id not in best or found.score > best[found.heading.id].score:
            best[found.heading.id] = found
    return sorted(best.values(), key=lambda c: (-c.score, c.heading.deprecated, c.heading.depth))


def _scored(scheme: Scheme, text: str, pool: int) -> Iterator[Candidate]:
    typed = words(text)
    yield from (Candidate(heading, EXACT) for heading in _numbered(scheme, text))
    # A number with its caption, as lists print them.
    number, _, rest = text.partition(" ")
    for heading in _numbered(scheme, number) if rest and any(map(str.isdecimal, number)) else ():
        is_whole = words(rest) in map(words, heading.captions.values())
        yield Candidate(heading, EXACT if is_whole else _NEAREST)
    hits = search(scheme, text, pool) or _loosely(scheme, typed, pool)
    yield from (Candidate(hit.heading, _score(scheme, hit, text, typed)) for hit in hits)


def _numbered(scheme: Scheme, text: str) -> list[Heading]:
    """Also as a catalogue spells the number, such as 153.9/3 for 153.93."""
    try:
        return scheme.by_notation(text) or scheme.by_notation(scheme.system.read(text).normal)
    except NotationError:
        return []


def _loosely(scheme: Scheme, typed: list[str], pool: int) -> list[Hit]:
    """For text that has a word too many, another ending or a slip near the end of a word."""
    longest = sorted((word for word in typed if word.isalpha()), key=len)[-_LOOSE_WORDS:]
    stems = [word[: max(4, len(word) - 3)] for word in longest if len(word) > 3]
    searches = dict.fromkeys((" ".join(stems), *stems))
    return [Hit(hit.heading, "some words") for s in searches for hit in search(scheme, s, pool)]


def _score(scheme: Scheme, hit: Hit, text: str, typed: list[str]) -> float:
    heading = hit.heading
    if hit.match == "nearest":
        return _NEAREST
    if hit.match == "number":
        return round(
            _BASE["number"] + _LIKENESS * len(text) / max(len(heading.notation), len(text)), 1
        )
    names = [words(caption) for caption in heading.captions.values()]
    if typed and typed in names:
        return EXACT
    properties = scheme.properties(heading)
    terms = (*index_terms_of(properties), *properties.texts("skos:hiddenLabel"))
    names += [words(term.value) for term in terms]
    if typed and typed in names:
        return TERM
    matcher, likeness = SequenceMatcher(b=" ".join(typed), autojunk=False), 0.0
    for name in names:
        matcher.set_seq1(" ".join(name))
        if matcher.real_quick_ratio() > likeness and matcher.quick_ratio() > likeness:
            likeness = max(likeness, matcher.ratio())
    # What only shares words can still be very like, as a plural is.
    return round(max(_BASE[hit.match] + _LIKENESS * likeness, 75 * likeness**2), 1)
