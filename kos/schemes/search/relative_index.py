"""The index of a scheme from A to Z: its index terms, or its captions where it has none."""

from dataclasses import dataclass

from kos.schemes.alphabet import OTHER, get_alphabet
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme
from kos.schemes.text import choose_language


@dataclass(frozen=True)
class IndexLine:
    """A term of the index, and one class that it leads to."""

    term: str
    heading: Heading


class RelativeIndex:
    """The index of a scheme in one language, which is read a letter at a time."""

    def __init__(self, scheme: Scheme) -> None:
        self._scheme = scheme
        rows = [row for row in scheme.labels.count_initials() if row.kind != "hidden"]
        languages = {row.lang for row in rows}
        #: The language of its terms.
        self.lang = choose_language(languages, scheme.lang, scheme.default_language)
        with_terms = {lang for kind, lang, _, _ in rows if kind == "term"}
        if self.lang not in with_terms and "" in with_terms:
            self.lang = ""
        kinds = {kind for kind, lang, _, _ in rows if lang == self.lang}
        self._kind = "term" if "term" in kinds else "caption"
        self.alphabet = get_alphabet(self.lang or scheme.default_language)
        #: How many lines each initial has, from A to Z. "#" stands for all other signs.
        self.initials: dict[str, int] = {
            initial: count
            for kind, lang, initial, count in rows
            if (kind, lang) == (self._kind, self.lang)
        }

    def choose_initial(self, typed: str) -> str:
        """Return the initial that a reader means by a text, or the first letter if it is empty."""
        if not typed:
            return next((initial for initial in self.initials if initial != OTHER), OTHER)
        return typed if typed in self.initials else self.alphabet.initial(typed)

    def lines(self, initial: str, offset: int = 0, limit: int = -1) -> list[IndexLine]:
        """Return a page of the lines under one initial, from A to Z."""
        labels = self._scheme.labels
        found = labels.list_under_initial(initial, self._kind, self.lang or "", offset, limit)
        return [IndexLine(term, heading) for term, heading in found]
