"""Finding classes by a whole label or a pattern, where `search` goes by words."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from kos.formats.scheme_records import Text
from kos.notation.system import LAST, LENGTH
from kos.schemes.heading import COLUMNS, Heading
from kos.schemes.index.tables import filing_text
from kos.schemes.scheme import Scheme

#: A regional form answers for its language and the reverse, and untagged text for any.
_IN_LANGUAGE = (
    "(:lang IS NULL OR lang IN ('', :lang) OR lang GLOB :lang || '-*' OR :lang GLOB lang || '-*')"
)
_LABELS = f"""
SELECT folded, kind, lang, text, class FROM label
WHERE folded >= :low AND folded < :high AND folded GLOB :label AND {_IN_LANGUAGE}
"""
_NUMBERS = """
SELECT folded, 'number' AS kind, '' AS lang, notation AS text, class FROM number
WHERE folded >= :number_low AND folded < :number_high AND folded GLOB :number
"""
_BEST = "min((kind != 'caption') || (lang != :default) || folded || char(1) || text)"


@dataclass(frozen=True, order=True)
class Labelled:
    """These sort from A to Z by what matched."""

    folded: str
    #: "caption", "term", "hidden" or "number".
    kind: str
    label: Text
    heading: Heading = field(compare=False)


class Labels:
    """Those of classes in use, in one language or with None in all."""

    def __init__(self, scheme: Scheme, lang: str | None) -> None:
        self._scheme, self._lang = scheme, lang

    def matching(
        self,
        pattern: str,
        limit: int = -1,
        *,
        among: Iterable[int] | None = None,
        unique: bool = False,
    ) -> list[Labelled]:
        """Labels and numbers, without regard to case or accents. `*` stands for any text.

        With `unique`, a class comes once, by its caption if that matches. `among` holds the ids
        of the classes that count.
        """
        LENGTH.check(len(pattern), "The search")
        pattern = " ".join(pattern.split())
        label, number = filing_text(pattern), pattern.casefold()
        low, number_low = label.partition("*")[0], number.partition("*")[0]
        values = {
            **{"label": _glob(label), "low": low, "high": low + LAST},
            **{"number": _glob(number), "number_low": number_low, "number_high": number_low + LAST},
        }
        rows = _LABELS if set(pattern) == {"*"} else f"{_LABELS} UNION ALL {_NUMBERS}"
        if unique:
            rows = f"SELECT *, {_BEST} FROM ({rows}) GROUP BY class"
        if among is not None:
            rows = f"SELECT * FROM ({rows}) WHERE class IN (SELECT value FROM json_each(:among))"
            values["among"] = json.dumps(list(among))
        return self._page(rows, values, 0, limit)

    def initials(self) -> list[str]:
        """Of captions and index terms. "#" stands for all that are no letters."""
        sql = f"SELECT DISTINCT initial FROM initial WHERE kind != 'hidden' AND {_IN_LANGUAGE}"
        return sorted(initial for (initial,) in self._scheme.index.rows(sql, {"lang": self._lang}))

    def beginning(self, start: str, offset: int, limit: int) -> list[Labelled]:
        """`start` is a letter, "0-9" for any digit, "!*" for any other sign or "*" for anything."""
        groups = {"0-9": "[0-9]*", "!*": "[^0-9]*", "*": "*"}
        low = "" if start in groups else filing_text(start)
        values = {"label": groups.get(start, f"{_glob(low)}*"), "low": low, "high": low + LAST}
        signs = " AND initial = '#'" if start == "!*" else ""
        return self._page(f"{_LABELS} AND kind != 'hidden'{signs}", values, offset, limit)

    def _page(self, rows: str, values: dict[str, str], offset: int, limit: int) -> list[Labelled]:
        scheme, default = self._scheme, self._scheme.default_language
        found = scheme.index.rows(
            f"SELECT folded, kind, text, lang, {COLUMNS} FROM ({rows}) AS hit "
            "JOIN class ON class.id = hit.class WHERE NOT deprecated "
            "ORDER BY folded, kind, text, lang, class.id LIMIT :limit OFFSET :offset",
            {**values, "lang": self._lang, "default": default} | {"limit": limit, "offset": offset},
        )
        return [
            Labelled(folded, kind, Text(text, lang), Heading.of(row, scheme.lang or lang, default))
            for folded, kind, text, lang, row in ((*row[:4], row[4:]) for row in found)
        ]


def _glob(pattern: str) -> str:
    return re.sub(r"[?\[]", r"[\g<0>]", pattern)


def label_counts(scheme: Scheme) -> dict[tuple[str, str], int]:
    """By language and kind."""
    rows = scheme.index.rows("SELECT lang, kind, sum(labels) FROM initial GROUP BY 1, 2")
    return {(lang, kind): count for lang, kind, count in rows}
