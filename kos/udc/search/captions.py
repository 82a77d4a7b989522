"""Turns the words in a query into the UDC numbers that they stand for."""

from collections.abc import Iterable
from typing import NamedTuple

from kos.limits import Limit
from kos.notation.udc import Kind, UdcNumber
from kos.notation.udc.query import All, Either, Query, Sought, Words
from kos.notation.udc.verdict import check
from kos.progress import Report
from kos.schemes.scheme import Scheme
from kos.schemes.search.by_words import search
from kos.schemes.text import index_words, words
from kos.store.state import State
from kos.udc.saved import list_compounds

CLASSES = Limit("KOS_UDC_CAPTION_CLASSES", 200, "classes")


class CaptionedNumber(NamedTuple):
    """A class or a saved number whose caption or description has the words sought."""

    notation: str
    caption: str


class Captions:
    """Looks up a query's words in a schedule's captions and the descriptions of saved numbers."""

    def __init__(self, state: State, schedule: Scheme | None, report: Report) -> None:
        self._state, self._schedule, self._report = state, schedule, report
        #: The numbers that were found, by the words that were looked up.
        self.named: dict[str, list[CaptionedNumber]] = {}

    def look_up(self, text: str) -> Query:
        """Return the query that some words stand for.

        It asks for the numbers whose captions have all the words. Failing that, each word is looked
        up alone. Failing that too, the words are sought as a name, as in 1Kant.
        """
        found = self._find_captioned(text)
        apart = text.split()
        if not found and len(apart) > 1:
            known = {word: self._find_captioned(word) for word in apart}
            if any(known.values()):
                return All(tuple(self._read_word(word, named) for word, named in known.items()))
        return self._make_query(text, found)

    def _read_word(self, word: str, found: list[CaptionedNumber]) -> Query:
        """Return the query for one of several words. It may be a number, as in `mining (485)`."""
        parsed = None if word[0].isalpha() else check(word, partial=True).parsed
        return Sought(parsed.tree) if parsed else Words(word, self._make_query(word, found))

    def _make_query(self, text: str, found: list[CaptionedNumber]) -> Query:
        """Return a query for any of the numbers found, or for the text as a name if none was."""
        self.named[text] = found
        if not found:
            why = "No caption matches" if self._schedule else "No UDC schedule is loaded"
            self._report.warn(f"{why}, so the words were sought as a name within numbers", text)
            return Sought(UdcNumber(Kind.NAME, text.strip("\"'“”„‘’*?")))
        numbers = (check(named.notation, partial=True).parsed for named in found)
        return Either(tuple(Sought(parsed.tree) for parsed in numbers if parsed))

    def _find_captioned(self, text: str) -> list[CaptionedNumber]:
        """Return the numbers that match best: by whole words, else their beginnings, else notes."""
        typed = words(text)
        if not typed:
            return []
        hits = search(self._schedule, text, CLASSES.value + 1) if self._schedule else []
        ranked = []
        for hit in hits:
            heading = hit.heading
            if heading.notation and hit.match not in ("number", "nearest"):
                rank = _rank(typed, heading.captions.values(), hit.match)
                ranked.append((rank, CaptionedNumber(heading.notation, heading.caption)))
        for saved in list_compounds(self._state).values():
            for description in saved.descriptions.values():
                own = index_words(description)
                if all(any(word.startswith(start) for word in own) for start in typed):
                    ranked.append(
                        (_rank(typed, [description]), CaptionedNumber(saved.notation, description))
                    )
        best = min((rank for rank, _ in ranked), default=0)
        found = list({named.notation: named for rank, named in ranked if rank == best}.values())
        if len(found) > CLASSES.value:
            too_many = CLASSES.make_error("The list of classes with these words")
            self._report.warn(f"{too_many}. Only the first were used", text)
        return found[: CLASSES.value]


def _rank(typed: list[str], captions: Iterable[str], match: str = "caption") -> int:
    """Return 0 if a caption has all the words whole, 2 for a match in a note, and otherwise 1."""
    if any(set(typed) <= set(words(caption)) for caption in captions):
        return 0
    return 2 if match == "note" else 1
