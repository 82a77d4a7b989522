"""What a write changed in each graph: the triples that it added and those that it removed."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from pyoxigraph import NamedNode, Quad

from kos.store.engine import Embedded
from kos.store.graphs import GraphInfo
from kos.store.state import State
from kos.store.triples import parse_triples
from kos.vocab import Statement

#: The triples that are written to a graph are listed up to this number, or for a large graph up to
#: a fifth of its size and the ceiling. Past that it counts as written whole, which keeps a bulk
#: load out of memory.
MOST_LISTED = 20_000
_CEILING = 500_000


@dataclass(frozen=True)
class GraphChange:
    """The difference between two versions of one graph."""

    #: The graph as it was, or None if it is new.
    before: GraphInfo | None
    #: The graph as it is, or None if it was dropped.
    after: GraphInfo | None
    #: Whether the triples are not listed, so that the graph has to be read again or dropped.
    is_whole: bool
    added: frozenset[Statement] = frozenset()
    removed: frozenset[Statement] = frozenset()


@dataclass
class _Written:
    """The triples that were added to or removed from a graph, whether or not that changed it."""

    #: The version that the graph had before the first of them, or None if it is new.
    version: str | None
    #: How many more triples can be listed.
    room: int
    statements: list[Statement] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)

    def __iter__(self) -> Iterator[Statement]:
        yield from self.statements
        yield from parse_triples("".join(self.texts))


class ChangeLog:
    """The record of what a draft writes. It can still be read after the draft is committed.

    Recording only stores a reference. The work of telling what really changed is left to
    `list_changes`, so a bulk load pays nothing for it.
    """

    def __init__(self) -> None:
        #: None stands for a graph that is written whole.
        self._written: dict[NamedNode, _Written | None] = {}

    def begin(self, graph: NamedNode, old: GraphInfo | None) -> None:
        """Start the record of a graph that is about to be written, unless it has one."""
        room = max(MOST_LISTED, min(old.triples // 5, _CEILING)) if old else MOST_LISTED
        self._written.setdefault(graph, _Written(old.version if old else None, room))

    def record_statements(self, graph: NamedNode, statements: Collection[Statement]) -> None:
        """Record that these statements are being added or removed."""
        if written := self._make_room(graph, len(statements)):
            written.statements += statements

    def record_text(self, graph: NamedNode, triples: str, count: int) -> None:
        """Record that `count` triples are being added as N-Triples."""
        if written := self._make_room(graph, count):
            written.texts.append(triples)

    def record_whole(self, graph: NamedNode) -> None:
        """Record that a graph is written whole, and forget its single triples."""
        self._written[graph] = None

    def _make_room(self, graph: NamedNode, count: int) -> _Written | None:
        """Return the record of a graph if it can take `count` more triples."""
        written = self._written[graph]
        if written is None:
            return None
        written.room -= count
        if written.room >= 0:
            return written
        self.record_whole(graph)
        return None

    @property
    def lists_triples(self) -> bool:
        """Whether any change to a graph that was there before is listed triple by triple."""
        for written in self._written.values():
            if written and written.version and (written.statements or written.texts):
                return True
        return False

    def list_changes(self, before: State, after: State) -> list[GraphChange]:
        """Return a change for each graph whose entry in the registry differs between two states.

        `before` is the state that the draft began as, and `after` is the draft or its commit.
        A triple that was added and removed again, or was there already, is no change.
        A new graph is reported as written whole, and so is whatever this log cannot account for,
        such as an undo.
        """
        old = {info.graph: info for info in before.datasets()}
        new = {info.graph: info for info in after.datasets()}
        changes = []
        for graph in old | new:
            was, now = old.get(graph), new.get(graph)
            if was == now:
                continue
            written = self._written.get(graph)
            if was and now and was.version == now.version:
                changes.append(GraphChange(was, now, is_whole=False))
            elif was and now and written and written.version == was.version:
                added, removed = _compare(graph, written, before, after)
                changes.append(GraphChange(was, now, False, added, removed))
            else:
                changes.append(GraphChange(was, now, is_whole=True))
        return changes


def _compare(
    graph: NamedNode, written: _Written, before: State, after: State
) -> tuple[frozenset[Statement], frozenset[Statement]]:
    """Return the written triples that only `after` holds, and those that only `before` holds."""
    assert isinstance(before.engine, Embedded)
    assert isinstance(after.engine, Embedded)
    old_store, new_store = before.engine.store, after.engine.store
    added, removed = set(), set()
    for statement in written:
        quad = Quad(*statement, graph)
        was_there, is_there = quad in old_store, quad in new_store
        if is_there and not was_there:
            added.add(statement)
        elif was_there and not is_there:
            removed.add(statement)
    return frozenset(added), frozenset(removed)
