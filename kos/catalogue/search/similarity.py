"""Measures how alike books are by their titles and subject headings.

The weights were chosen on other records than `benchmarks/search.py` tests with.
"""

import re
from collections.abc import Hashable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.linalg import lsqr

from kos.catalogue.catalogue import Catalogue
from kos.catalogue.index.postings import Numbers
from kos.catalogue.index.word_index import SUBJECT, TITLE, WordIndex
from kos.schemes.text import is_unspaced, words

Reals = NDArray[np.floating[Any]]
#: A word's stem, a part of a heading or a whole heading, with its weight.
Feature = tuple[Hashable, float]

_SUBDIVISION = re.compile(r"--|—| – ")
#: Cataloguers give first the heading that the class number is for.
_FIRST_HEADING = 3.0
#: What each counts, against 1 for the first part of a heading.
_TITLE_WORD = 0.6
_SUBDIVISION_WORD = 0.85
_WHOLE_HEADING = 0.5
_WHOLE_SUBDIVISION = 0.7
_STEM_LETTERS = 5
#: Weights are raised to this power, so that a word counts less each time that it is repeated.
_DAMPING = 0.6
_RIDGE = 0.25
#: In choosing candidates: what a word counts in each set of fields, and how many are looked up.
_BY_FIELDS = np.array([bool(f & TITLE) + 1.5 * bool(f & SUBJECT) for f in range(8)], np.float32)
_MOST_WORDS = 60


class BookWords(NamedTuple):
    """A title with subject headings, in which "--" begins a subdivision."""

    title: str
    headings: Sequence[str]


def find_candidates(
    catalogue: Catalogue, book: BookWords, among: NDArray[np.bool_], limit: int
) -> tuple[Numbers, Reals]:
    """Return those documents of a mask that share most words with a book, and their scores.

    Rare words count more, and so do documents with few words. This needs only the word index.
    """
    weights = dict.fromkeys(words(book.title), 1.0)
    for place, heading in enumerate(book.headings):
        for word in dict.fromkeys(words(heading)):
            weights[word] = weights.get(word, 0) + (1 if place else 2)
    index, scores = WordIndex(catalogue), np.zeros(catalogue.size, np.float32)
    for word in sorted(weights, key=lambda word: -weights[word])[:_MOST_WORDS]:
        fields = index.find(word, as_start=is_unspaced(word)) & (TITLE | SUBJECT)
        documents = np.flatnonzero(fields != 0)
        if len(documents):
            rarity = float(1 + np.log(catalogue.size / len(documents))) ** 1.5
            scores[documents] += _BY_FIELDS.take(fields.take(documents)) * (weights[word] * rarity)
    documents, columns = np.flatnonzero((scores > 0) & among), index.columns
    lengths = columns.title_words.take(documents) + 2.0 * columns.subject_words.take(documents)
    found = scores.take(documents) / np.sqrt(lengths)
    best = np.argpartition(-found, limit)[:limit] if len(found) > limit else slice(None)
    return documents[best], found[best]


def weigh_books(new: BookWords, others: Sequence[BookWords]) -> tuple[Reals, Reals]:
    """Return each other book's cosine with the new one, and its part in the mix most like that.

    The mix is found by ridge regression, so books that are like each other share one part.
    """
    # A catalogue keeps no order of headings, so only the new book has a first one.
    books = [_list_features(new, _FIRST_HEADING), *(_list_features(book, 1) for book in others)]
    vectors = _make_unit_vectors(books)
    wanted, known = vectors[:1].toarray()[0], vectors[1:]
    # Dense algebra would start threads, which cost more than they save on so small a matrix.
    parts, *_ = lsqr(known.T, wanted, damp=_RIDGE**0.5, atol=1e-4, btol=1e-4)
    return known @ wanted, parts


def _make_unit_vectors(books: Sequence[Sequence[Feature]]) -> csr_array:
    """Return a matrix with a row of length 1 for each book, and a column for each feature."""
    column_of: dict[Hashable, int] = {}
    rows, columns, weights = [], [], []
    for row, features in enumerate(books):
        for name, weight in features:
            rows.append(row)
            columns.append(column_of.setdefault(name, len(column_of)))
            weights.append(weight)
    vectors = csr_array((weights, (rows, columns)))
    vectors.data **= _DAMPING
    lengths = np.sqrt(vectors.power(2).sum(axis=1))
    vectors.data /= np.repeat(lengths, np.diff(vectors.indptr))
    return vectors


def _list_features(book: BookWords, first_heading: float) -> list[Feature]:
    features = list(_list_title_features(book.title))
    for place, heading in enumerate(book.headings):
        features += _list_heading_features(heading, 1 if place else first_heading)
    return features


@lru_cache(maxsize=20_000)
def _list_title_features(title: str) -> Sequence[Feature]:
    return [(word[:_STEM_LETTERS], _TITLE_WORD) for word in dict.fromkeys(words(title))]


@lru_cache(maxsize=20_000)
def _list_heading_features(heading: str, weight: float) -> Sequence[Feature]:
    parts = [tuple(found) for found in map(words, _SUBDIVISION.split(heading)) if found]
    features: list[Feature] = [(tuple(parts), weight * _WHOLE_HEADING)]
    for place, part in enumerate(parts):
        features.append(((place > 0, part), weight * (_WHOLE_SUBDIVISION if place else 1)))
        each = weight * (_SUBDIVISION_WORD if place else 1) / len(part) ** 0.3
        features += [(word[:_STEM_LETTERS], each) for word in part]
    return features
