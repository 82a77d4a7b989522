"""The index of a scheme from A to Z: its index terms, or its captions where it has none."""

from dataclasses import dataclass

from kos.notation.system import LAST
from kos.schemes.heading import COLUMNS, Heading
from kos.schemes.scheme import Scheme
from kos.schemes.text import choose_language


@dataclass(frozen=True)
class IndexLine:
    term: str
    heading: Heading


class RelativeIndex:
    def __init__(self, scheme: Scheme) -> None:
        self._scheme = scheme
        rows = scheme.index.rows("SELECT * FROM initial WHERE kind != 'hidden' ORDER BY initial")
        #: The language of its terms.
        self.lang = choose_language({row[1] for row in rows}, scheme.lang, scheme.default_language)
        with_terms = {lang for kind, lang, _, _ in rows if kind == "term"}
        if self.lang not in with_terms and "" in with_terms:
            self.lang = ""
        kinds = {kind for kind, lang, _, _ in rows if lang == self.lang}
        self._kind = "term" if "term" in kinds else "caption"
        #: How many lines each initial has. "#" stands for all that are no letters.
        self.initials: dict[str, int] = {
            initial: count
            for kind, lang, initial, count in rows
            if (kind, lang) == (self._kind, self.lang)
        }

    def lines(self, initial: str, offset: int = 0, limit: int = -1) -> list[IndexLine]:
        scheme = self._scheme
        start = "" if initial == "#" else initial
        rows = scheme.index.rows(
            f"SELECT text, {COLUMNS} FROM label JOIN class ON class.id = label.class "
            "WHERE folded >= ? AND folded < ? AND initial = ? AND kind = ? AND lang = ? "
            "ORDER BY folded, text, class.id LIMIT ? OFFSET ?",
            [start, start + LAST, initial, self._kind, self.lang, limit, offset],
        )
        return [
            IndexLine(row[0], Heading.of(row[1:], scheme.lang, scheme.default_language))
            for row in rows
        ]
