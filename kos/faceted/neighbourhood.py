"""A schedule of which only the classes that an edit touches are read and written."""

from collections.abc import Iterator, Mapping
from typing import cast

from pyoxigraph import NamedNode

from kos.faceted.schedule import Schedule
from kos.faceted.tree import Tree
from kos.notation import ffns
from kos.progress import Report
from kos.schemes.index.update import patch_scheme
from kos.schemes.load.store_scheme import complete
from kos.schemes.scheme import Scheme
from kos.store.uris import unslug
from kos.vocab import DCT, KOS, SKOS, Node, Statement, Term


class Neighbourhood(Schedule):
    """For a schedule that is `PATCHABLE`. The tree is whole, and the graph is a small scheme of
    its own: each class that was asked for with all above it, and no links down to any others.
    """

    def _read(self, stored: Scheme) -> Tree:
        self._stored = stored
        #: What the store says of the classes that were read.
        self._before: list[Statement] = []
        self._take(self.home)
        rows = stored.list_parent_numbers()
        onward = {
            self._mark(old): self._mark(new) for old, _, new in self._find(link=DCT.isReplacedBy)
        }
        parents = {mark: parent for mark, gone, parent in rows if not gone}
        withdrawn = {mark: onward.get(mark, "") for mark, gone, _ in rows if gone}
        numbered = self._find(link=KOS.insertionNumber)
        serials = {self._mark(node): int(serial.value) for node, _, serial in numbered}
        #: As they are stored, to tell what an edit has changed.
        self._parents, self._withdrawn = parents, withdrawn
        return Tree(parents, withdrawn, serials)

    def _find(
        self, subject: Node | None = None, link: NamedNode | None = None, value: Node | None = None
    ) -> Iterator[Statement]:
        quads = self._draft.store.quads_for_pattern(
            subject, link, value, self._stored.dataset.graph
        )
        return cast(Iterator[Statement], ((q.subject, q.predicate, q.object) for q in quads))

    def _mark(self, node: Term) -> str:
        """That of one of our URIs, and else ""."""
        home, _, segment = node.value.rpartition("/")
        return unslug(segment) if home == self.home.value else ""

    def _take(self, subject: Node) -> None:
        statements = [found for found in self._find(subject) if found[1] != SKOS.narrower]
        self._before += statements
        self.graph.extend(statements)

    def _node(self, mark: str) -> Node:
        """Reads it with the classes above it, or with its successor and those above that."""
        unread = mark
        while unread not in self._nodes and (unread in self._parents or unread in self._withdrawn):
            node = self._nodes[unread] = self._minted(unread)
            self._take(node)
            if parent := self._parents.get(unread):
                self._before.append((self._minted(parent), SKOS.narrower, node))
            unread = parent or self._withdrawn.get(unread, "")
        return super()._node(mark)

    def carry(self, moves: Mapping[str, str]) -> None:
        for old in moves:
            for subject, _, _ in self._find(value=self._minted(old)):
                if subject != self.home:
                    self._node(self._mark(subject))
        super().carry(moves)

    def save(self, report: Report) -> Scheme:
        self._read_changed()
        self._arrange(list(self._nodes))
        complete(self.graph, self.home, ffns.SYSTEM, report)
        facts = {**self.facts, "defaultLanguage": self._default_language()}
        with patch_scheme(self._draft, self._stored, self.graph, facts) as patch:
            patch.replace(self._before, self.graph.statements())
        return Scheme(self._draft, self._id)

    def _read_changed(self) -> None:
        """Classes with a new parent or successor, and facets, whose citation order may shift."""
        tree = self.tree
        for now, before in ((tree.parents, self._parents), (tree.withdrawn, self._withdrawn)):
            for mark, other in now.items():
                if before.get(mark) != other:
                    self._node(mark)
                    self._node(other)
        for main in [mark for mark in self._nodes if tree.parents.get(mark) == ""]:
            for facet in tree.children(main):
                self._node(facet)

    def _default_language(self) -> str:
        """No edit takes a language away, so only the first tagged caption can change it."""
        tags = (caption.language for mark in self._nodes for caption in self.captions(mark))
        first = None if self._stored.languages else next(filter(None, tags), None)
        return first.partition("-")[0] if first else self._stored.default_language
