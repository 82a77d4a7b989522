"""Defines the amendment, which is one decision of an editor about one entry of a view."""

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
    """What an amendment does."""

    ACCEPT = "accept"
    RETARGET = "retarget"
    REWORD = "reword"
    REMOVE = "remove"
    ADD_TOPIC = "add-topic"
    ADD_NOTE = "add-note"
    KEEP = "keep"
    DROP = "drop"
    RECAPTION = "recaption"
    ADD_CLASS = "add-class"

    @property
    def takes_text(self) -> bool:
        """Whether the action needs a new wording or target in `Amendment.text`."""
        return self not in (Action.ACCEPT, Action.REMOVE, Action.KEEP, Action.DROP)

    @property
    def takes_caption(self) -> bool:
        """Whether `Amendment.text` is a caption."""
        return self in (Action.RECAPTION, Action.ADD_CLASS)

    @property
    def changes_frame(self) -> bool:
        """Whether the action keeps or drops a class, so that the view must be derived again."""
        return self in (Action.KEEP, Action.DROP)


#: How each action is described to users. The web pages translate these texts.
SUMMARIES = {
    Action.ACCEPT: "Accepted: %(kind)s %(target)s",
    Action.RETARGET: "Change the target of “%(of)s” to %(text)s",
    Action.REWORD: "Reword “%(of)s” as “%(text)s”",
    Action.REMOVE: "Remove “%(of)s”",
    Action.ADD_TOPIC: "Add the topic “%(text)s”",
    Action.ADD_NOTE: "Add the note “%(text)s”",
    Action.KEEP: "Keep the class",
    Action.DROP: "Drop the class",
    Action.RECAPTION: "Change the caption to “%(text)s”",
    Action.ADD_CLASS: "Add the local class “%(text)s” under %(under)s",
}
_PROPERTIES = {
    "entry": KOS.entryName,
    "kind": KOS.amendedKind,
    "lang": DCT.language,
    "of": KOS.amendedWording,
    "target": KOS.amendedTarget,
    "text": KOS.newWording,
    "under": KOS.addedUnder,
    "ground": KOS.ground,
    "author": DCT.creator,
    "id": DCT.identifier,
}


@dataclass(frozen=True)
class Amendment:
    """One decision of an editor about one entry of a view.

    It names what it changes by words and numbers, not by URIs, so that it can be applied again
    after the view is derived anew.
    """

    action: Action
    #: The entry's name, which is the last segment of the class's URI. That is its number, wherever
    #: the number names just one class.
    entry: str
    #: The kind of the note or review item.
    kind: str = ""
    lang: str = ""
    #: The text that the topic or note had before the amendment.
    of: str = ""
    #: The target that the note or review item had before the amendment.
    target: str = ""
    #: The new wording, caption or target.
    text: str = ""
    #: The precondition: the caption or unabridged target that the full edition had when the
    #: amendment was made. If that changes, the amendment is suspended. It is then not applied, and
    #: is on the review list as "ground-changed" until an editor confirms or withdraws it.
    ground: str = ""
    author: str = ""
    time: str = ""
    id: str = ""
    #: The entry name of the class under which a local class was added.
    under: str = ""

    @property
    def number(self) -> str:
        """The class number that the entry's name spells."""
        return unslug(self.entry)

    @property
    def words(self) -> dict[str, str]:
        """The values that fill the action's text in `SUMMARIES`."""
        return vars(self) | {"under": unslug(self.under)}

    def __str__(self) -> str:
        return (SUMMARIES[self.action] % self.words).strip()

    @property
    def question(self) -> tuple[str, ...] | None:
        """What the amendment decides, if a later one that decides the same takes its place."""
        if self.action.changes_frame:
            return self.entry, "frame"
        if self.action == Action.RECAPTION:
            return self.entry, self.action, self.lang
        return (self.entry, self.action) if self.action == Action.ADD_CLASS else None

    def as_json(self) -> dict[str, Any]:
        """Return all fields, with the class number and a summary in words."""
        return {**vars(self), "class": self.number, "summary": str(self)}

    def node(self, view: str) -> NamedNode:
        """Return the amendment's URI within the view whose URI is `view`."""
        return NamedNode(f"{view}#amendment-{self.id}")

    def statements(self, view: str, position: int) -> Iterator[Statement]:
        """Yield the triples that store the amendment at this position among a view's."""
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
    """Return the amendments in a graph, in the order in which they apply."""

    def read(node: Node) -> Amendment:
        fields = {name: graph.text(node, link) or "" for name, link in _PROPERTIES.items()}
        time = graph.text(node, DCT.created) or ""
        return Amendment(Action(graph.text(node, KOS.action) or ""), time=time, **fields)

    nodes = sorted(graph.instances(KOS.Amendment), key=lambda n: int(graph.text(n, KOS.order) or 0))
    return [read(node) for node in nodes]
