"""Finding the classes that a cell of someone's table may mean, and how likely each is."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher

from kos.errors import NotationError
from kos.notation.system import LENGTH
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme
from kos.schemes.search.by_words import ClassHit, search
from kos.schemes.stored_notes import list_index_terms
from kos.schemes.text import words

#: The scores of a whole number or caption, and of a whole index term. All else is below 80.
EXACT, TERM = 100.0, 90.0
_NEAREST, _IN_PLACE = 70.0, 65.0
#: The score of each kind of inexact match. Up to `_LIKENESS` is added for a similar text.
_BASE = {"caption": 35, "term": 30, "number": 30, "note": 15, "some words": 0}
_LIKENESS = 44
_LOOSE_WORDS, _LOOSE_POOL = 6, 30


@dataclass(frozen=True)
class Candidate:
    """A class that a text may mean, with a score from 0 to 100."""

    heading: Heading
    score: float


def find_candidates(scheme: Scheme, text: str, pool: int) -> list[Candidate]:
    """Return the classes that a text may mean, the best first.

    About `pool` hits of each kind are considered. Text past the longest search is ignored.
    """
    text = " ".join(text[: LENGTH.value].split())
    best: dict[int, Candidate] = {}
    for found in _score_candidates(scheme, text, pool):
        if found.heading.id not in best or found.score > best[found.heading.id].score:
            best[found.heading.id] = found
    return sorted(best.values(), key=lambda c: (-c.score, c.heading.deprecated, c.heading.depth))


def _score_candidates(scheme: Scheme, text: str, pool: int) -> Iterator[Candidate]:
    yield from (Candidate(heading, EXACT) for heading in _find_by_number(scheme, text))
    # Lists often print a number with its caption.
    number, _, rest = text.partition(" ")
    if rest and any(map(str.isdecimal, number)):
        for heading in _find_by_number(scheme, number):
            is_whole = words(rest) in map(words, heading.captions.values())
            yield Candidate(heading, EXACT if is_whole else _NEAREST)
    hits = [Candidate(h.heading, _score(scheme, h, text)) for h in search(scheme, text, pool)]
    yield from hits
    if all(hit.score < _NEAREST for hit in hits):
        loose = {
            hit.heading.id: hit for hit in _search_loosely(scheme, text, min(pool, _LOOSE_POOL))
        }
        yield from (Candidate(hit.heading, _score(scheme, hit, text)) for hit in loose.values())


def _find_by_number(scheme: Scheme, text: str) -> list[Heading]:
    """Return the classes with a number, also as a catalogue spells it: 153.9/3 for 153.93."""
    try:
        return scheme.by_notation(text) or scheme.by_notation(scheme.system.read(text).normal)
    except NotationError:
        return []


def _make_stems(text: str) -> list[str]:
    """Return the beginnings of the longest words, which survive another ending or a late typo."""
    longest = sorted((word for word in words(text) if word.isalpha() and len(word) > 3), key=len)
    return [word[: max(4, len(word) - 3)] for word in longest[-_LOOSE_WORDS:]]


def _search_loosely(scheme: Scheme, text: str, pool: int) -> Iterator[ClassHit]:
    """Yield the classes that have all the stems of a text, then those that have any."""
    stems = _make_stems(text)
    for stem in dict.fromkeys((" ".join(stems), *stems)):
        yield from (ClassHit(hit.heading, "some words") for hit in search(scheme, stem, pool))


def _score(scheme: Scheme, hit: ClassHit, text: str) -> float:
    """Return how likely it is, from 0 to 100, that a text means the class that it found."""
    heading, typed = hit.heading, words(text)
    if hit.match == "nearest":
        return _NEAREST
    if hit.match == "number":
        share = min(len(text) / max(len(heading.notation), 1), 1)
        return round(_BASE["number"] + _LIKENESS * share, 1)
    captions = heading.captions.values()
    if typed and typed in map(words, captions):
        return EXACT
    properties = scheme.properties(heading)
    terms = [
        t.value for t in (*list_index_terms(properties), *properties.texts("skos:hiddenLabel"))
    ]
    if typed and typed in map(words, terms):
        return TERM
    # Some schemes repeat the whole path in each caption.
    likeness = _measure_likeness(
        typed, (*captions, *terms, *(c.rpartition("--")[2] for c in captions))
    )
    # A text that only shares some words can still be very similar, as a plural is.
    score = max(_BASE[hit.match] + _LIKENESS * likeness, 75 * likeness**2)
    if _fits_its_place(scheme, heading, _make_stems(text)):
        score = max(score, _IN_PLACE + 10 * likeness)
    return round(score, 1)


def _measure_likeness(typed: list[str], names: Iterable[str]) -> float:
    """Return how similar the words are to the most similar of the names, from 0 to 1."""
    matcher, best = SequenceMatcher(b=" ".join(typed), autojunk=False), 0.0
    for name in names:
        matcher.set_seq1(" ".join(words(name)))
        if matcher.real_quick_ratio() > best and matcher.quick_ratio() > best:
            best = max(best, matcher.ratio())
    return best


def _fits_its_place(scheme: Scheme, heading: Heading, stems: list[str]) -> bool:
    """Return whether the caption has some of the words and the classes above have the rest.

    That is how "History of England" leads to a class that is only called "England".
    """

    def find_missing(stems: list[str], headings: Iterable[Heading]) -> list[str]:
        known = words(" ".join(caption for h in headings for caption in h.captions.values()))
        return [stem for stem in stems if not any(word.startswith(stem) for word in known)]

    rest = find_missing(stems, [heading])
    return 0 < len(rest) < len(stems) and not find_missing(rest, scheme.trail(heading))
