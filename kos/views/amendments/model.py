"""An amendment: one decision of an editor about one entry of a view."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from pyoxigraph import Literal, NamedNode

from kos.schemes.memory_graph import MemoryGraph
from kos.schemes.notes import make_order
from kos.store.uris import unslug
from kos.vocab import DCT, KOS, RDF, XSD, Node, Statement


class Action(StrEnum):
    ACCEPT = "accept"
    RETARGET = "retarget"
    REWORD = "reword"
    REMOVE = "remove"
    ADD_TOPIC = "add-topic"
    ADD_NOTE = "add-note"
    KEEP = "keep"
    DROP = "drop"

    @property
    def takes_text(self) -> bool:
        return self in (Action.RETARGET, Action.REWORD, Action.ADD_TOPIC, Action.ADD_NOTE)

    @property
    def changes_frame(self) -> bool:
        return self in (Action.KEEP, Action.DROP)


#: Pages translate these.
SUMMARIES = {
    Action.ACCEPT: "Accepted: %(kind)s %(target)s",
    Action.RETARGET: "Change the target of “%(of)s” to %(text)s",
    Action.REWORD: "Reword “%(of)s” as “%(text)s”",
    Action.REMOVE: "Remove “%(of)s”",
    Action.ADD_TOPIC: "Add the topic “%(text)s”",
    Action.ADD_NOTE: "Add the note “%(text)s”",
    Action.KEEP: "Keep the class",
    Action.DROP: "Drop the class",
}
_PROPERTIES = {
    "entry": KOS.entryName,
    "kind": KOS.amendedKind,
    "lang": DCT.language,
    "of": KOS.amendedWording,
    "target": KOS.amendedTarget,
    "text": KOS.newWording,
    "ground": KOS.ground,
    "author": DCT.creator,
    "id": DCT.identifier,
}


@dataclass(frozen=True)
class Amendment:
    """It names what it changes by words and numbers, which outlast a new derivation."""

    action: Action
    #: The last segment of the class's address: its number, wherever that names just one class.
    entry: str
    #: Of the note, or of the review item.
    kind: str = ""
    lang: str = ""
    #: The topic or note, as it stood.
    of: str = ""
    #: That of the note or review item, as it stood.
    target: str = ""
    #: The new wording or target.
    text: str = ""
    #: What else in the full edition it rests on: a caption, or the unabridged target.
    ground: str = ""
    author: str = ""
    time: str = ""
    id: str = ""

    @property
    def number(self) -> str:
        return unslug(self.entry)

    def __str__(self) -> str:
        return (SUMMARIES[self.action] % vars(self)).strip()

    def as_json(self) -> dict[str, Any]:
        return {**vars(self), "class": self.number, "summary": str(self)}

    def node(self, view: str) -> NamedNode:
        return NamedNode(f"{view}#amendment-{self.id}")

    def statements(self, view: str, position: int) -> Iterator[Statement]:
        node = self.node(view)
        yield node, RDF.type, KOS.Amendment
        yield node, KOS.amends, NamedNode(view)
        yield node, KOS.action, Literal(self.action.value)
        yield node, KOS.order, make_order(position)
        yield node, DCT.created, Literal(self.time, datatype=XSD.dateTime)
        for name, predicate in _PROPERTIES.items():
            if value := getattr(self, name):
                yield node, predicate, Literal(value)


def read_amendments(graph: MemoryGraph) -> list[Amendment]:
    """In the order in which they apply."""

    def read(node: Node) -> Amendment:
        fields = {name: graph.text(node, link) or "" for name, link in _PROPERTIES.items()}
        time = graph.text(node, DCT.created) or ""
        return Amendment(Action(graph.text(node, KOS.action) or ""), time=time, **fields)

    nodes = sorted(graph.instances(KOS.Amendment), key=lambda n: int(graph.text(n, KOS.order) or 0))
    return [read(node) for node in nodes]
