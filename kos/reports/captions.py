"""Captions for compound and built classmarks, made from those of their parts."""

import re
from collections.abc import Iterable

from kos.catalogue.document_list import DocumentHit
from kos.catalogue.links import find_cited_classes
from kos.classmarks.links import CLASSMARKS
from kos.classmarks.reader import DDC, JOINT, UDC, ClassmarkReader, find_readers, is_compound
from kos.ddc import explain as dewey
from kos.ddc.explain import CAPTION_JOINT
from kos.errors import KosError
from kos.notation import udc
from kos.schemes.scheme import KIND, Scheme
from kos.schemes.text import choose_language
from kos.store.derived.cache import Cache
from kos.store.state import State
from kos.udc.explain import ExplainedPart, explain
from kos.udc.saved import list_compounds

_CAPTIONS: Cache[str] = Cache(50_000)
#: A UDC time in years, decades or centuries: "15" is 1500 to 1599.
_YEARS = re.compile(r'"(?P<first>[0-2][0-9]{1,3})(?:/(?P<last>[0-2][0-9]{1,3}|\.\.\.))?"')
_SIGNS = {udc.Kind.ADDITION: " + ", udc.Kind.RELATION: " : ", udc.Kind.FIXED_RELATION: " :: "}


class ClassmarkCaptions:
    """The captions of classmarks, from the schemes that one state has.

    So a visitor's state, which lacks the private schemes, can give none of their text.
    """

    def __init__(self, state: State, lang: str | None = None, scheme: Scheme | None = None) -> None:
        """Take captions from `scheme` or its full edition, or else from the largest schedule."""
        self._state, self._lang = state, lang
        preferred = scheme.list_sources() if scheme else []
        self._datasets = sorted(
            state.datasets(KIND), key=lambda d: (d not in preferred, -d.entities)
        )
        self._schedules: dict[ClassmarkReader, Scheme | None] = {}

    @staticmethod
    def of_scheme(state: State, id: str, lang: str | None = None) -> "ClassmarkCaptions":
        """Return the captions for a query, whose `id` may name a notation and no loaded scheme."""
        return ClassmarkCaptions(state, lang, Scheme(state, id) if state.find(KIND, id) else None)

    def find_for_hit(self, hit: DocumentHit) -> str:
        """Return the caption of the classmark under which a document is listed, as `find` does."""
        return self.find(hit.reader, hit.classmark) if hit.reader else ""

    def find(self, reader: ClassmarkReader, normal: str) -> str:
        """Return the caption of a compound or built classmark, or "" for any other.

        It is "" too if no schedule has a caption for any of its parts.
        """
        schedule = self._find_schedule(reader)
        if schedule is None and reader != UDC:
            return ""

        def make() -> str:
            try:
                return self._make(reader, normal, schedule)
            except KosError:  # An earlier release may have read it otherwise.
                return ""

        saved = self._state.find(*CLASSMARKS) if reader == UDC else None
        graphs = filter(None, (schedule.dataset if schedule else None, saved))
        return _CAPTIONS.get(graphs, make, reader, normal, self._lang)

    def _find_schedule(self, reader: ClassmarkReader) -> Scheme | None:
        if reader not in self._schedules:
            ids = (d.id for d in self._datasets if reader in find_readers(self._state, d))
            id = next(ids, None)
            self._schedules[reader] = Scheme(self._state, id, self._lang) if id else None
        return self._schedules[reader]

    def _make(self, reader: ClassmarkReader, normal: str, schedule: Scheme | None) -> str:
        if reader == DDC:
            numbers = [dewey.explain(number, schedule) for number in normal.split(JOINT)]
            is_built = len(numbers) > 1 or numbers[0].analysis.parts
            return _join("; ", (number.caption for number in numbers)) if is_built else ""
        classmark = reader.read(normal)
        if not is_compound(classmark):
            return ""
        if reader == UDC:
            return _join("; ", (self.describe_udc(part, schedule) for part in normal.split(JOINT)))
        cited = find_cited_classes([schedule] if schedule else [], reader, classmark)
        return _join(": ", (h.caption for _, headings in cited for h in headings if h.captions))

    def describe_udc(self, normal: str, schedule: Scheme | None) -> str:
        """Return an editor's description of a UDC number, or else the captions of its parts."""
        saved = list_compounds(self._state).get(normal)
        if saved and saved.descriptions:
            return saved.descriptions[choose_language(saved.descriptions, self._lang, "en") or ""]
        explanation = explain(udc.parse(normal, partial=True).tree, schedule)
        return _describe(explanation) if any(part.meaning for part in explanation) else ""


def _describe(part: ExplainedPart) -> str:
    """Return the words for a part of a UDC number."""
    meaning = part.meaning if part.meaning and part.meaning.heading.captions else None
    if meaning and meaning.is_exact:
        return meaning.heading.caption
    if years := _YEARS.fullmatch(part.notation):  # They say more than the name of a millennium.
        first, last = years["first"], years["last"] or years["first"]
        ends = (first.ljust(4, "0"), "" if last == "..." else last.ljust(4, "9"))
        return "–".join(dict.fromkeys(ends))
    if part.parts:
        return _join(_SIGNS.get(part.kind, CAPTION_JOINT), map(_describe, part.parts))
    return meaning.heading.caption if meaning else part.notation.strip()


def _join(sign: str, captions: Iterable[str | None]) -> str:
    return sign.join(dict.fromkeys(filter(None, captions)))
