"""Finds the documents that have all the words of a text, and scores how well each matches."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kos.catalogue.catalogue import Catalogue
from kos.catalogue.index.word_index import CREATOR, INSIDE, SUBJECT, TITLE, Fields, WordIndex
from kos.notation.system import LENGTH
from kos.schemes.text import is_compound_part, is_unspaced, words

#: A shorter beginning would make a search read much of the index.
_SHORTEST_START = 3
_TAKES_ES = ("s", "x", "z", "ch", "sh", "o")
#: Beside the fields, this stands for a word that is only part of a compound.
_IN_COMPOUND = 8
#: What a word scores in each field. A shorter title adds up to `_SHORT_TITLE`.
_POINTS = {TITLE: 16, SUBJECT: 24, CREATOR: 20, _IN_COMPOUND: 1}
_SHORT_TITLE = 15
_POINTS_BY_FIELDS = np.array(
    [sum(points for field, points in _POINTS.items() if fields & field) for fields in range(16)],
    np.int32,
)
#: Added for a title that is just the words searched for. It is more than all else can give.
_WHOLE_TITLE = 1 << 20


class Term(NamedTuple):
    """One word of a search."""

    word: str
    #: Whether it also finds the longer words that begin with it.
    is_start: bool


class Matches(NamedTuple):
    """The numbers of the documents that match, in ascending order, and the score of each."""

    documents: NDArray[np.int64]
    scores: NDArray[np.int32]


def read_terms(text: str) -> list[Term]:
    """Return the distinct words of a search. One that ends in `*` stands for a beginning."""
    LENGTH.check(len(text), "The search")
    terms = []
    for typed in text.split():
        terms += [Term(word, is_unspaced(word)) for word in words(typed)]
        if typed.endswith("*") and terms and len(terms[-1].word) >= _SHORTEST_START:
            terms[-1] = Term(terms[-1].word, True)
    return list(dict.fromkeys(terms))


def find_term(index: WordIndex, term: Term) -> Fields:
    """Return where each document has a word or its English plural, as headings mostly have it."""
    if term.is_start:
        fields = index.find(term.word, as_start=True)
        if is_compound_part(term.word):
            inside = index.find(INSIDE + term.word, as_start=True)
            fields[(fields == 0) & (inside != 0)] = _IN_COMPOUND
        return fields
    fields = index.find(term.word)
    if len(term.word) >= _SHORTEST_START and term.word.isascii() and term.word.isalpha():
        fields |= index.find(term.word + ("es" if term.word.endswith(_TAKES_ES) else "s"))
    return fields


def match_documents(catalogue: Catalogue, terms: list[Term]) -> Matches:
    """Return the documents that have every term in their title, subject headings or creator."""
    if not terms:
        return Matches(np.empty(0, np.int64), np.empty(0, np.int32))
    index = WordIndex(catalogue)
    fields = find_term(index, terms[0])
    documents = np.flatnonzero(fields != 0)
    # The fields that have every term so far.
    with_all = fields.take(documents)
    scores = _POINTS_BY_FIELDS.take(with_all)
    for term in terms[1:]:
        if not len(documents):
            break
        fields = find_term(index, term).take(documents)
        kept = np.flatnonzero(fields != 0)
        documents, fields = documents.take(kept), fields.take(kept)
        with_all = with_all.take(kept) & fields
        scores = scores.take(kept) + _POINTS_BY_FIELDS.take(fields)
    other_words = np.clip(np.arange(256) - len(terms), 0, _SHORT_TITLE)
    by_length = np.where(other_words, _SHORT_TITLE - other_words, _WHOLE_TITLE).astype(np.int32)
    scores += by_length.take(index.columns.title_words.take(documents)) * (with_all & TITLE)
    return Matches(documents, scores)
