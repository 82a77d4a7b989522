"""A class as lists show it: number and caption."""

import json
from dataclasses import dataclass
from typing import Any

from kos.notation.system import KeyRange
from kos.schemes.text import choose_language

#: What `Heading.of` takes, from the table `class`.
COLUMNS = "class.id, uri, slug, class.notation, captions, depth, children, deprecated, low, high"


@dataclass(frozen=True, slots=True)
class Heading:
    #: Its place in filing order. It holds only within one version of the scheme.
    id: int
    uri: str
    #: The last segment of its page's address.
    slug: str
    notation: str
    #: In the language chosen; the number where it has none.
    caption: str
    #: The language of `caption`, or "".
    lang: str
    captions: dict[str, str]
    depth: int
    children: int
    deprecated: bool
    covers: KeyRange | None

    @staticmethod
    def of(row: tuple[Any, ...], wanted: str | None, default: str) -> "Heading":
        id, uri, slug, notation, packed, depth, children, deprecated, low, high = row
        captions = json.loads(packed)
        lang = choose_language(captions, wanted, default)
        caption = (notation or uri) if lang is None else captions[lang]
        covers = None if low is None else KeyRange(low, high)
        place = (depth, children, bool(deprecated), covers)
        return Heading(id, uri, slug, notation, caption, lang or "", captions, *place)

    def __str__(self) -> str:
        return f"{self.notation} {self.caption}".strip() if self.captions else self.caption

    def as_json(self) -> dict[str, str]:
        return {"uri": self.uri, "notation": self.notation, "caption": self.caption}
