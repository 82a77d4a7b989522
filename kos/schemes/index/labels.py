"""The queries on a scheme's index that search and list its labels, numbers and words."""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from kos.formats.scheme_records import Text
from kos.notation.system import LAST, LENGTH
from kos.schemes.alphabet import get_alphabet
from kos.schemes.heading import Heading
from kos.schemes.index.classes import HEADING_COLUMNS, make_heading
from kos.schemes.index.tables import ID_BITS, fold_for_filing
from kos.store.derived.sqlite import Index

#: A regional form answers for its language and the reverse, and untagged text for any.
_IN_LANGUAGE = (
    "(:lang IS NULL OR lang IN ('', :lang) OR lang GLOB :lang || '-*' OR :lang GLOB lang || '-*')"
)
_LABELS = f"""
SELECT folded, filing, kind, lang, text, class FROM label
WHERE folded >= :low AND folded < :high AND folded GLOB :label AND {_IN_LANGUAGE}
"""
#: Numbers file before all labels.
_NUMBERS = """
SELECT folded, CAST(char(1) || folded AS BLOB), 'number', '', notation, class FROM number
WHERE folded >= :number_low AND folded < :number_high AND folded GLOB :number
"""
#: Picks one label of a class: a caption before others, and the scheme's own language first.
_BEST = "min((kind != 'caption') || (lang != :default) || folded || char(1) || text)"


@dataclass(frozen=True, order=True)
class LabelHit:
    """A label or number that matched, with its class. Hits sort from A to Z by what matched."""

    filing: bytes
    #: "caption", "term", "hidden" or "number".
    kind: str
    label: Text
    heading: Heading = field(compare=False)


class InitialCount(NamedTuple):
    """How many labels of one kind and language begin with one letter."""

    #: "caption", "term" or "hidden".
    kind: str
    lang: str
    #: "#" stands for every character that is not a letter.
    initial: str
    labels: int


class LabelIndex:
    """The captions, index terms, hidden labels, numbers and words of one scheme.

    A method that takes `lang` considers the labels in that language, or all if it is None.
    """

    def __init__(self, index: Index, caption_language: str | None, default_language: str) -> None:
        self._rows = index.rows
        self._caption_language, self._default_language = caption_language, default_language

    # Counting

    def count_initials(self) -> list[InitialCount]:
        """Return how many labels there are of each kind, language and initial, from A to Z."""
        sql = "SELECT kind, lang, initial, labels FROM initial ORDER BY initial != '#', first"
        return [InitialCount(*row) for row in self._rows(sql)]

    def count(self) -> dict[tuple[str, str], int]:
        """Return how many labels there are of each language and kind."""
        rows = self._rows("SELECT lang, kind, sum(labels) FROM initial GROUP BY 1, 2")
        return {(lang, kind): count for lang, kind, count in rows}

    def list_caption_languages(self) -> list[str]:
        """Return the language tags of the captions, the most used first. "" stands for none."""
        rows = self._rows(
            "SELECT lang FROM initial WHERE kind = 'caption' "
            "GROUP BY 1 ORDER BY sum(labels) DESC, 1"
        )
        return [lang for (lang,) in rows]

    # Listing from A to Z

    def list_initials(self, lang: str | None) -> list[str]:
        """Return the first letters of captions and index terms, with "#" for any other sign."""
        sql = f"SELECT DISTINCT initial FROM initial WHERE kind != 'hidden' AND {_IN_LANGUAGE}"
        initials = [initial for (initial,) in self._rows(sql, {"lang": lang})]
        return sorted(initials, key=get_alphabet(lang or self._default_language).key)

    def list_beginning(
        self, start: str, lang: str | None, offset: int, limit: int
    ) -> list[LabelHit]:
        """Return a page of the captions and index terms of classes in use that begin with `start`.

        `start` is a letter of the language's alphabet or any other text, or else "0-9" for any
        digit, "!*" for any other sign or "*" for anything.
        """
        alphabet = get_alphabet(lang or self._default_language)
        initial = alphabet.initial(start)
        if start in (initial, alphabet.capitalise(initial)):
            sql = f"SELECT * FROM label WHERE initial = :initial AND {_IN_LANGUAGE}"
            values = {"initial": initial}
            return self._read_page(f"{sql} AND kind != 'hidden'", values, lang, offset, limit)
        groups = {"0-9": "[0-9]*", "!*": "[^0-9]*", "*": "*"}
        low = "" if start in groups else fold_for_filing(start)
        pattern = groups.get(start, f"{_escape_glob(low)}*")
        values = {"label": pattern, "low": low, "high": low + LAST}
        signs = " AND initial = '#'" if start == "!*" else ""
        return self._read_page(
            f"{_LABELS} AND kind != 'hidden'{signs}", values, lang, offset, limit
        )

    def list_under_initial(
        self, initial: str, kind: str, lang: str, offset: int, limit: int
    ) -> list[tuple[str, Heading]]:
        """Return a page of the labels with just that initial, kind and tag, with their classes."""
        rows = self._rows(
            f"SELECT text, {HEADING_COLUMNS} FROM label JOIN class ON class.id = label.class "
            "WHERE initial = ? AND kind = ? AND lang = ? "
            "ORDER BY filing, text, class.id LIMIT ? OFFSET ?",
            [initial, kind, lang, limit, offset],
        )
        languages = self._caption_language, self._default_language
        return [(row[0], make_heading(row[1:], *languages)) for row in rows]

    def list_folded(self, start: str, limit: int) -> list[str]:
        """Return the distinct labels that begin with `start`, all folded for filing."""
        sql = "SELECT DISTINCT folded FROM label WHERE folded >= ? AND folded < ? LIMIT ?"
        return [folded for (folded,) in self._rows(sql, [start, start + LAST, limit])]

    def list_index_terms(self) -> list[tuple[str, str, str]]:
        """Return the text, language and class URI of every index term."""
        return self._rows(
            "SELECT text, lang, uri FROM label JOIN class ON id = label.class WHERE kind = 'term'"
        )

    # Searching

    def match_pattern(
        self,
        pattern: str,
        lang: str | None,
        limit: int = -1,
        *,
        among: Iterable[int] | None = None,
        unique: bool = False,
    ) -> list[LabelHit]:
        """Return the labels and numbers of classes in use that match a pattern as a whole.

        Case and accents are ignored, and `*` stands for any text. With `unique`, a class comes
        once, by its caption if that matches. `among` holds the ids of the classes that count.
        """
        LENGTH.check(len(pattern), "The search")
        pattern = " ".join(pattern.split())
        label, number = fold_for_filing(pattern), pattern.casefold()
        low, number_low = label.partition("*")[0], number.partition("*")[0]
        values = {
            "label": _escape_glob(label),
            "low": low,
            "high": low + LAST,
            "number": _escape_glob(number),
            "number_low": number_low,
            "number_high": number_low + LAST,
        }
        sql = _LABELS if set(pattern) == {"*"} else f"{_LABELS} UNION ALL {_NUMBERS}"
        if unique:
            sql = f"SELECT *, {_BEST} FROM ({sql}) GROUP BY class"
        if among is not None:
            sql = f"SELECT * FROM ({sql}) WHERE class IN (SELECT value FROM json_each(:among))"
            values["among"] = json.dumps(list(among))
        return self._read_page(sql, values, lang, 0, limit)

    def match_label(self, text: str, limit: int) -> list[tuple[int, str]]:
        """Return the class id and kind of each label that is `text` once folded.

        Captions come first, and among them those with just the accents of `text`.
        """
        return self._rows(
            "SELECT class, kind FROM label WHERE folded = ? "
            "ORDER BY kind != 'caption', text NOT IN (?, ?, ?), class LIMIT ?",
            [fold_for_filing(text), text, text.lower(), text.capitalize(), limit],
        )

    def match_number_start(self, folded: str, limit: int, *, in_use: bool = False) -> list[int]:
        """Return the ids of the classes with a number that begins so once it is case-folded.

        `in_use` leaves out the deprecated ones.
        """
        join = "JOIN class ON class.id = number.class AND NOT deprecated" if in_use else ""
        rows = self._rows(
            f"SELECT DISTINCT number.class FROM number {join} "
            "WHERE folded >= ? AND folded < ? ORDER BY 1 LIMIT ?",
            [folded, folded + LAST, limit],
        )
        return [id for (id,) in rows]

    def match_words(
        self, words: Sequence[str], fields: Sequence[str], limit: int, *, whole: bool = False
    ) -> list[int]:
        """Return the ids of the classes that have all the words, with the shortest caption first.

        `fields` says where to look: in "caption", "term" or "note". Unless `whole` is true, a
        word also finds the longer ones that begin with it.
        """
        # Words hold letters and digits only, so quoting them is enough.
        phrases = " ".join(f'"{word}"' if whole else f'"{word}"*' for word in words)
        query = f"{{{' '.join(fields)}}}: ({phrases})"
        sql = "SELECT rowid FROM word WHERE word MATCH ? ORDER BY rowid LIMIT ?"
        return [rowid & (1 << ID_BITS) - 1 for (rowid,) in self._rows(sql, [query, limit])]

    def match_inside(self, words: Sequence[str], limit: int) -> list[tuple[int, str]]:
        """Return the id and kind of label of each class with the words anywhere in one label."""
        wanted = list(dict.fromkeys(words))
        has_all = " AND ".join(["instr(folded, ?)"] * len(wanted))
        return self._rows(
            f"SELECT class, min(kind) FROM label WHERE {has_all} GROUP BY class "
            "ORDER BY min(kind) != 'caption', min(length(folded)), class LIMIT ?",
            [*wanted, limit],
        )

    def _read_page(
        self, sql: str, values: dict[str, str], lang: str | None, offset: int, limit: int
    ) -> list[LabelHit]:
        """Return a page of the labels that `sql` selects, less those of deprecated classes."""
        default = self._default_language
        rows = self._rows(
            f"SELECT filing, kind, text, lang, {HEADING_COLUMNS} FROM ({sql}) AS hit "
            "JOIN class ON class.id = hit.class WHERE NOT deprecated "
            "ORDER BY filing, kind, text, lang, class.id LIMIT :limit OFFSET :offset",
            {**values, "lang": lang, "default": default, "limit": limit, "offset": offset},
        )
        hits = []
        for filing, kind, text, tag, *columns in rows:
            heading = make_heading(columns, self._caption_language or tag, default)
            hits.append(LabelHit(filing, kind, Text(text, tag), heading))
        return hits


def _escape_glob(pattern: str) -> str:
    """Return a pattern in which only `*` has a special meaning to GLOB."""
    return re.sub(r"[?\[]", r"[\g<0>]", pattern)
