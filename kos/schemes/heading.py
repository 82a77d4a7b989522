"""A class as lists show it, with its number and caption."""

from dataclasses import dataclass
from typing import Any

from pyoxigraph import NamedNode

from kos.errors import KosError
from kos.notation.system import KeyRange


@dataclass(frozen=True, slots=True)
class Heading:
    """A class's number, caption and place in the tree. `Entry` adds its notes."""

    #: The class's place in filing order, from 1. It is valid only within one version of the scheme.
    id: int
    uri: str
    #: The last segment of the address of the class's page.
    slug: str
    notation: str
    #: The caption in the language chosen. A class without any shows its number or URI.
    caption: str
    #: The language of `caption`, or "".
    lang: str
    #: All its captions, by language tag.
    captions: dict[str, str]
    #: A top class has the depth 1.
    depth: int
    #: How many children it has.
    children: int
    deprecated: bool
    #: The sort keys that its number covers, or None if it has no number.
    covers: KeyRange | None

    def __str__(self) -> str:
        return f"{self.notation} {self.caption}".strip() if self.captions else self.caption

    def as_json(self) -> dict[str, Any]:
        """Return the class's URI, number and caption, and that it is deprecated if it is."""
        found = {"uri": self.uri, "notation": self.notation, "caption": self.caption}
        return {**found, "deprecated": True} if self.deprecated else found


def is_blank(uri: str) -> bool:
    """Return whether this is the label of a blank node, which loading once left in place."""
    return ":" not in uri


def make_node(uri: str) -> NamedNode:
    """Return the node for the URI of a class. Raises `KosError` if it was stored without one."""
    if is_blank(uri):
        raise KosError("A class was stored without a URI. Load its scheme again to give it one")
    return NamedNode(uri)
