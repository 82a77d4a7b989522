"""Defines how a reader narrows and sorts a list of documents."""

import re
from dataclasses import dataclass

from kos.errors import KosError
from kos.formats.marc.languages import language_tag

#: The orders that any list can take, beside its own.
SORTS = ("classmark", "title", "creator", "newest", "oldest")

_YEARS = re.compile(r"([0-9]{1,4})?\s*([-–]?)\s*([0-9]{1,4})?")
_LAST_YEAR = 9999


@dataclass(frozen=True)
class ListOptions:
    """What a list of documents is narrowed to, and its order. An empty value sets no condition."""

    #: The first and last year.
    years: tuple[int, int] | None = None
    #: A language tag.
    language: str = ""
    catalogue: str = ""
    #: Words that each document must have, as in a search.
    words: str = ""
    #: One of `SORTS`, or "" for the list's own order.
    sort: str = ""

    @staticmethod
    def read(
        year: str | int | None = None,
        language: str | None = None,
        catalogue: str | None = None,
        words: str | None = None,
        sort: str | None = None,
    ) -> "ListOptions":
        """Return the options that a user typed. Raises `KosError` if one cannot be read."""
        if sort and sort not in SORTS:
            raise KosError(f"Lists cannot be sorted by {sort[:40]!r}. Choose {', '.join(SORTS)}")
        tag = language_tag(language.partition("-")[0]) if language else ""
        if language and not tag:
            raise KosError(f"Give the language as a code such as de or ger, not {language[:40]!r}")
        years = _read_years(str(year or "").strip())
        return ListOptions(years, tag, catalogue or "", (words or "").strip(), sort or "")


#: The options that leave a list as it is.
PLAIN = ListOptions()


def _read_years(text: str) -> tuple[int, int] | None:
    if not text:
        return None
    found = _YEARS.fullmatch(text)
    first, dash, last = found.groups() if found else (None, "", None)
    if first and not dash and not last:
        return int(first), int(first)
    if dash and (first or last) and int(first or 0) <= int(last or _LAST_YEAR):
        return int(first or 0), int(last or _LAST_YEAR)
    raise KosError(f"Give the years as 1995, 1990-1999, 1990- or -1999, not {text[:40]!r}")
