"""A class as lists show it: number and caption."""

from dataclasses import dataclass

from kos.notation.system import KeyRange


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

    def __str__(self) -> str:
        return f"{self.notation} {self.caption}".strip() if self.captions else self.caption

    def as_json(self) -> dict[str, str]:
        return {"uri": self.uri, "notation": self.notation, "caption": self.caption}
