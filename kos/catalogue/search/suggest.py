"""Ranks the classes for a new book by where the catalogues have put similar ones.

Nothing is trained beforehand. For each book the most similar documents are found, and a ridge
regression over just those weighs their votes, so that twenty volumes of one series count little
more than one does.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from kos.catalogue.catalogue import Catalogue, list_catalogues
from kos.catalogue.document_list import DocumentHit, DocumentList, DocumentSelection
from kos.catalogue.index import filings
from kos.catalogue.index.postings import Numbers
from kos.catalogue.search.base_classes import BaseClass, BaseClasses
from kos.catalogue.search.similarity import BookWords, find_candidates, weigh_books
from kos.errors import KosError
from kos.formats.source import clean
from kos.limits import Limit
from kos.notation.system import NotationSystem
from kos.store.state import State

BOOK_LENGTH = Limit("KOS_SUGGEST_LENGTH", 20_000, "characters")
#: How many classes are suggested unless another number is asked for.
SUGGESTED = 10

#: How many similar documents are weighed, and how many are shown for each class.
_NEIGHBOURS, _EVIDENCE = 100, 5
_DECIMAL_PLACES = 3


class Suggestion(NamedTuple):
    """A class for a book, with its score from 0 to 1 and the most similar documents in it."""

    found: BaseClass
    score: float
    documents: list[DocumentHit]

    def as_json(self) -> dict[str, Any]:
        """Return the class and score, the ids of the documents, and under "evidence" the rest."""
        return {
            **self.found.as_json(),
            "score": self.score,
            "documents": [hit.record.id for hit in self.documents],
            "evidence": [hit.as_json() for hit in self.documents],
        }


def read_book(line: str) -> BookWords:
    """Return the book that is written as `title | heading | heading`."""
    title, *headings = line.split("|")
    return BookWords(title, headings)


class Suggester:
    """Suggests classes of one scheme, from all catalogues that are classed by it."""

    def __init__(
        self, state: State, scheme: str, length: int | None = None, lang: str | None = None
    ) -> None:
        """Suggest the scheme's classes, or with `length` numbers of so many letters and digits."""
        if length is not None and length < 1:
            raise KosError("The length must be 1 or more")
        self.classes, self._length = BaseClasses(state, scheme, lang), length
        self.catalogues = list(filter(self.classes.is_used_by, list_catalogues(state)))
        if not self.catalogues:
            raise KosError(
                f"No catalogue has classmarks of {scheme}, so there are no books to compare with"
            )

    def suggest(self, book: BookWords, limit: int = SUGGESTED) -> list[Suggestion]:
        """Return the classes for a book, best first. There are none if no word is known."""
        BOOK_LENGTH.check(len(book.title) + sum(map(len, book.headings)), "The book's description")
        book = BookWords(clean(book.title), list(filter(None, map(clean, book.headings))))
        neighbours = list(self._find_neighbours(book))
        if not neighbours:
            return []
        described = (hit.record.details for _, hit in neighbours)
        others = [BookWords(each.title, [s.whole for s in each.subjects]) for each in described]
        cosines, votes = weigh_books(book, others)

        members = defaultdict(list)
        for place in np.argsort(-cosines, kind="stable").tolist():
            found, _ = neighbours[place]
            members[found.heading.uri if found.heading else found.notation].append(place)
        scored = [(float(votes[places].sum()), places) for places in members.values()]
        suggestions = []
        for vote, places in sorted(scored, key=itemgetter(0), reverse=True)[:limit]:
            if (score := round(min(vote, 1), _DECIMAL_PLACES)) > 0:
                evidence = [neighbours[place][1] for place in places[:_EVIDENCE]]
                suggestions.append(Suggestion(neighbours[places[0]][0], score, evidence))
        return suggestions

    def answer_line(self, line: str, limit: int) -> dict[str, Any]:
        """Return as JSON the classes for a book that is written as `title | heading | heading`."""
        found = self.suggest(read_book(line), limit)
        return {"input": clean(line), "classes": [suggestion.as_json() for suggestion in found]}

    def _find_neighbours(self, book: BookWords) -> Iterator[tuple[BaseClass, DocumentHit]]:
        """Yield the documents that are most like a book and have a class, each after that class."""
        candidates = []
        for catalogue in self.catalogues:
            is_classed = self.classes.load_themes(catalogue).themes != filings.NONE
            candidates.append(find_candidates(catalogue, book, is_classed, _NEIGHBOURS))
        best = np.sort(np.concatenate([scores for _, scores in candidates]))[-_NEIGHBOURS:]
        for catalogue, (found, scores) in zip(self.catalogues, candidates, strict=True):
            documents = np.sort(found[scores >= best.min(initial=np.inf)])
            selection = DocumentSelection.of_documents(
                catalogue, documents, None, self.classes.readers
            )
            hits = DocumentList([selection], "id").hits()
            for base, hit in zip(self._classify(catalogue, documents), hits, strict=True):
                if base:
                    yield base, hit

    def _classify(self, catalogue: Catalogue, documents: Numbers) -> list[BaseClass | None]:
        """Return the class of each document, or its number cut to the length asked for."""
        classes, scheme = self.classes, self.classes.scheme
        themes = classes.load_themes(catalogue).themes[documents].astype(np.int64)
        if self._length is None:
            return classes.classify(catalogue, themes)
        system = classes.readers[0].notation
        numbers = [_cut(system, n, self._length) for n in classes.read_numbers(catalogue, themes)]
        headings = {}
        if scheme:
            headings = {n: next(iter(scheme.by_notation(n)), None) for n in set(numbers)}
        return [BaseClass(number, headings.get(number)) for number in numbers]


@lru_cache(maxsize=100_000)
def _cut(system: NotationSystem, number: str, length: int) -> str:
    """Return the nearest number at or above this one with at most `length` letters and digits."""
    ends = [place for place, sign in enumerate(number, 1) if sign.isalnum()]
    if len(ends) <= length:
        return number
    for broader in system.broader(number):
        if sum(map(str.isalnum, broader)) <= length:
            return broader
    return number[: ends[length - 1]]
