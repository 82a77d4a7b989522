"""Proposes other spellings of a search, from the words of catalogues and schemes."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, product

from rapidfuzz import process
from rapidfuzz.distance import OSA

from kos.catalogue.catalogue import Catalogue
from kos.catalogue.index.word_index import WordIndex
from kos.schemes.scheme import Scheme
from kos.schemes.text import is_unspaced, words
from kos.store.derived.cache import Cache

#: A word of so many letters may have one slip, or two.
_FOR_ONE_SLIP, _FOR_TWO_SLIPS = 4, 7
#: These bound the work: the longest search, the choices for a word, and the spellings in all.
_MOST_WORDS, _CHOICES, _SPELLINGS = 12, 4, 12


class KnownWords:
    """The words of a catalogue or scheme, arranged for finding those that are near to another."""

    def __init__(self, counts: Mapping[str, int]) -> None:
        self.counts = counts
        self._by_start: dict[tuple[str, int], list[str]] = defaultdict(list)
        self._by_end: dict[tuple[str, int], list[str]] = defaultdict(list)
        for word in counts:
            self._by_start[word[0], len(word)].append(word)
            self._by_end[word[-2:], len(word)].append(word)

    def find_near(self, word: str, slips: int) -> dict[str, int]:
        """Return the words within so many slips of one, each with its number of slips.

        Only those that begin or end as it does are tried, which is about a fortieth of all.
        """
        tried = []
        for length in range(len(word) - slips, len(word) + slips + 1):
            tried += self._by_start.get((word[0], length), [])
            tried += self._by_end.get((word[-2:], length), [])
        found = process.extract(word, tried, scorer=OSA.distance, score_cutoff=slips, limit=None)
        return {near: int(distance) for near, distance, _ in found if distance}


_VOCABULARIES: Cache[KnownWords] = Cache(32)


def propose_spellings(
    text: str, catalogues: Sequence[Catalogue], schemes: Sequence[Scheme]
) -> Iterator[str]:
    """Yield a few texts that differ from this one by slips of typing, the likeliest first.

    Their words come only from what is given, so pass nothing that the reader may not see.
    """
    typed = words(text)
    if len(typed) > _MOST_WORDS or not any(map(_count_slips, typed)):
        return
    vocabularies = [*map(_load_catalogue_words, catalogues), *map(_load_scheme_words, schemes)]

    def count(word: str) -> int:
        return sum(vocabulary.counts.get(word, 0) for vocabulary in vocabularies)

    doubtful = {word for word in typed if _count_slips(word) and not count(word)}
    # If all are known, the rarest may be a slip that a record has too.
    doubtful = doubtful or {min(filter(_count_slips, typed), key=count)}
    choices = [_find_near(word, vocabularies) if word in doubtful else [word] for word in typed]
    for spelling in islice(product(*choices), _SPELLINGS):
        yield " ".join(spelling)


def _count_slips(word: str) -> int:
    """Return how many letters of a word may be wrong, missing, added or swapped."""
    if is_unspaced(word) or any(map(str.isdecimal, word)):
        return 0
    if len(word) >= _FOR_TWO_SLIPS:
        return 2
    return 1 if len(word) >= _FOR_ONE_SLIP else 0


def _find_near(word: str, vocabularies: Sequence[KnownWords]) -> list[str]:
    """Return the words that are nearest to one, and of those the most frequent first."""
    counts: Counter[tuple[int, str]] = Counter()
    for vocabulary in vocabularies:
        for near, slips in vocabulary.find_near(word, _count_slips(word)).items():
            counts[slips, near] += vocabulary.counts[near]
    # A word with one more slip has to be fifty times as frequent.
    ranked = sorted(counts, key=lambda found: (-counts[found] / 50 ** found[0], found))
    return [near for _, near in ranked[:_CHOICES]]


def _load_catalogue_words(catalogue: Catalogue) -> KnownWords:
    index = WordIndex(catalogue)
    return _VOCABULARIES.get([catalogue.dataset], lambda: KnownWords(index.count_words()))


def _load_scheme_words(scheme: Scheme) -> KnownWords:
    """Return the words of a scheme's captions and index terms."""

    def read() -> KnownWords:
        return KnownWords(Counter(words(" ".join(scheme.labels.list_folded("", -1)))))

    return _VOCABULARIES.get([scheme.dataset], read)
