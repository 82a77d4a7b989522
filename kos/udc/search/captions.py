"""From the words of a query to the numbers that they stand for."""

from collections.abc import Iterable
from typing import NamedTuple

from kos.limits import Limit
from kos.notation.udc import Kind, UdcNumber
from kos.notation.udc.query import All, Either, Query, Sought, Words
from kos.notation.udc.verdict import check
from kos.progress import Report
from kos.schemes.scheme import Scheme
from kos.schemes.search.by_words import search
from kos.schemes.text import words
from kos.store.state import State
from kos.udc.saved import list_compounds

CLASSES = Limit("KOS_UDC_CAPTION_CLASSES", 200, "classes")


class CaptionedNumber(NamedTuple):
    """A class or a kept compound that words led to."""

    notation: str
    caption: str


class Captions:
    def __init__(self, state: State, schedule: Scheme | None, report: Report) -> None:
        self._state, self._schedule, self._report = state, schedule, report
        #: By the words that were looked up.
        self.named: dict[str, list[CaptionedNumber]] = {}

    def look_up(self, text: str) -> Query:
        """The numbers captioned with all the words; or else with each; or else a name, as Kant."""
        found = self._captioned(text)
        if not found and len(apart := text.split()) > 1:
            known = {word: self._captioned(word) for word in apart}
            if any(known.values()):
                return All(tuple(self._one(word, named) for word, named in known.items()))
        return self._meaning(text, found)

    def _one(self, word: str, found: list[CaptionedNumber]) -> Query:
        """Of several, as in `mining (485)`."""
        parsed = None if word[0].isalpha() else check(word, partial=True).parsed
        return Sought(parsed.tree) if parsed else Words(word, self._meaning(word, found))

    def _meaning(self, text: str, found: list[CaptionedNumber]) -> Query:
        self.named[text] = found
        if not found:
            why = "No caption has these words" if self._schedule else "No UDC schedule is loaded"
            self._report.warn(f"{why}, so they were sought as a name within numbers", text)
            return Sought(UdcNumber(Kind.NAME, text.strip("\"'“”„‘’*?")))
        numbers = (check(named.notation, partial=True).parsed for named in found)
        return Either(tuple(Sought(parsed.tree) for parsed in numbers if parsed))

    def _captioned(self, text: str) -> list[CaptionedNumber]:
        """Whole words if any has them; else beginnings of words; else words of notes."""
        typed = words(text)
        if not typed:
            return []
        hits = search(self._schedule, text, CLASSES.value + 1) if self._schedule else []
        ranked = [
            (_rank(typed, h.captions.values(), hit.match), CaptionedNumber(h.notation, h.caption))
            for hit in hits
            if (h := hit.heading).notation and hit.match not in ("number", "nearest")
        ]
        for kept in list_compounds(self._state).values():
            for description in kept.descriptions.values():
                own = words(description)
                if all(any(word.startswith(start) for word in own) for start in typed):
                    ranked.append(
                        (_rank(typed, [description]), CaptionedNumber(kept.notation, description))
                    )
        best = min((rank for rank, _ in ranked), default=0)
        found = list({named.notation: named for rank, named in ranked if rank == best}.values())
        if len(found) > CLASSES.value:
            self._report.warn(
                f"{CLASSES.make_error('What words stand for')}. The first were used", text
            )
        return found[: CLASSES.value]


def _rank(typed: list[str], captions: Iterable[str], match: str = "caption") -> int:
    if any(set(typed) <= set(words(caption)) for caption in captions):
        return 0
    return 2 if match == "note" else 1
