"""The properties of one resource, in the compact form in which the index stores them."""

import json
from functools import cache
from typing import Any

from pyoxigraph import Literal, NamedNode

from kos.formats.scheme_records import Text
from kos.schemes.memory_graph import MemoryGraph
from kos.vocab import KOS, RDF, SKOS, SKOSXL, Node, abbreviate

#: These lead to resources that belong to the class, which are stored inside it.
_PARTS = {KOS.note, KOS.topic, KOS.buildStep, KOS.mappedHeading}
#: The index has tables for these, or readers have no use for them.
_LEFT_OUT = {
    *(SKOS.broader, SKOS.narrower, SKOS.hasTopConcept, SKOS.member, RDF.type),
    *(KOS.sortKey, KOS.keyEnd, KOS.absorbs, KOS.inferredStatement, KOS.reviewItem),
    *(SKOSXL.prefLabel, SKOSXL.altLabel, SKOSXL.hiddenLabel),
}
#: A note is at depth 1, and its topics at depth 2.
_DEEPEST = 2

encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False).encode


@cache
def _abbreviate(predicate: NamedNode) -> str:
    return abbreviate(predicate.value)


def pack(graph: MemoryGraph, subject: Node) -> str:
    """Return a resource's properties as JSON text, with its notes and other parts inside."""
    return encode(_pack_values(graph, subject, 0))


def _pack_values(graph: MemoryGraph, subject: Node, depth: int) -> dict[str, Any]:
    packed: dict[str, Any] = {"@id": subject.value} if depth else {}
    for predicate, values in graph.subjects.get(subject, {}).items():
        if predicate in _LEFT_OUT:
            continue
        nested = depth < _DEEPEST and predicate in _PARTS
        packed[_abbreviate(predicate)] = [
            (value.value, value.language or "")
            if isinstance(value, Literal)
            else (_pack_values(graph, value, depth + 1) if nested else value.value)
            for value in values
        ]
    return packed


class Properties:
    """The properties of a resource, as `pack` wrote them.

    They go by prefixed name, such as "skos:altLabel". Values come in a fixed order.
    """

    def __init__(self, packed: str | dict[str, Any]) -> None:
        self._values: dict[str, Any] = json.loads(packed) if isinstance(packed, str) else packed

    @property
    def uri(self) -> str:
        """The URI of a resource that `parts` returned. No other has one."""
        return str(self._values["@id"])

    def texts(self, name: str) -> list[Text]:
        """Return a property's literals, each with its language."""
        return sorted(Text(*v) for v in self._values.get(name, ()) if isinstance(v, list))

    def text(self, name: str) -> str | None:
        """Return the text of a property's first literal, or None."""
        return next((text.value for text in self.texts(name)), None)

    def flag(self, name: str) -> bool | None:
        """Return a property's value as a boolean, or None if it has no value."""
        text = self.text(name)
        return None if text is None else text.lower() in ("true", "1")

    def links(self, name: str) -> list[str]:
        """Return the URIs that a property leads to."""
        return sorted(value for value in self._values.get(name, ()) if isinstance(value, str))

    def link(self, name: str) -> str | None:
        """Return the first URI that a property leads to, or None."""
        return next(iter(self.links(name)), None)

    def parts(self, name: str) -> list["Properties"]:
        """Return the notes or other parts that a property leads to, by their `kos:order`."""
        parts = [Properties(v) for v in self._values.get(name, ()) if isinstance(v, dict)]
        return sorted(parts, key=lambda part: (part.text("kos:order") or "", part.uri))
