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
    """A `PATCHABLE` schedule that loads classes only as an edit asks for them.

    The tree is whole. The graph is a small scheme of its own: each class that was asked for with
    all above it, and no links down to any others.
    """

    def _read(self, stored: Scheme) -> Tree:
        self._stored = stored
        #: What the store says of the classes that were read.
        self._before: list[Statement] = []
        self._load_subject(self.scheme_uri)
        rows = stored.list_parent_numbers()
        onward = {
            self._extract_mark(old): self._extract_mark(new)
            for old, _, new in self._find(link=DCT.isReplacedBy)
        }
        parents = {mark: parent for mark, gone, parent in rows if not gone}
        withdrawn = {mark: onward.get(mark, "") for mark, gone, _ in rows if gone}
        numbered = self._find(link=KOS.insertionNumber)
        serials = {self._extract_mark(node): int(serial.value) for node, _, serial in numbered}
        #: The parents and successors as they are stored, to tell what an edit has changed.
        self._parents, self._withdrawn = parents, withdrawn
        return Tree(parents, withdrawn, serials)

    def _find(
        self, subject: Node | None = None, link: NamedNode | None = None, value: Node | None = None
    ) -> Iterator[Statement]:
        quads = self._draft.store.quads_for_pattern(
            subject, link, value, self._stored.dataset.graph
        )
        return cast(Iterator[Statement], ((q.subject, q.predicate, q.object) for q in quads))

    def _extract_mark(self, node: Term) -> str:
        """Return the mark in one of this schedule's URIs, or "" for any other term."""
        base, _, segment = node.value.rpartition("/")
        return unslug(segment) if base == self.scheme_uri.value else ""

    def _load_subject(self, subject: Node) -> None:
        statements = [found for found in self._find(subject) if found[1] != SKOS.narrower]
        self._before += statements
        self.graph.extend(statements)

    def _ensure_node(self, mark: str) -> Node:
        """Return a mark's node, loading it with its ancestors, or its successor and theirs."""
        unread = mark
        while unread not in self._nodes and (unread in self._parents or unread in self._withdrawn):
            node = self._nodes[unread] = self._mint_uri(unread)
            self._load_subject(node)
            if parent := self._parents.get(unread):
                self._before.append((self._mint_uri(parent), SKOS.narrower, node))
            unread = parent or self._withdrawn.get(unread, "")
        return super()._ensure_node(mark)

    def carry_over(self, moves: Mapping[str, str]) -> None:
        """Load every class that links to a moved one, then move what is said of each."""
        for old in moves:
            for subject, _, _ in self._find(value=self._mint_uri(old)):
                if subject != self.scheme_uri:
                    self._ensure_node(self._extract_mark(subject))
        super().carry_over(moves)

    def save(self, report: Report) -> Scheme:
        """Write only the changed statements to the draft, and return the stored scheme."""
        self._read_changed()
        self._arrange(list(self._nodes))
        complete(self.graph, self.scheme_uri, ffns.SYSTEM, report)
        facts = {**self.facts, "defaultLanguage": self._choose_default_language()}
        with patch_scheme(self._draft, self._stored, self.graph, facts) as patch:
            patch.replace(self._before, self.graph.statements())
        return Scheme(self._draft, self._id)

    def _read_changed(self) -> None:
        """Load classes with a new parent or successor, and facets, whose order may shift."""
        tree = self.tree
        for now, before in ((tree.parents, self._parents), (tree.withdrawn, self._withdrawn)):
            for mark, other in now.items():
                if before.get(mark) != other:
                    self._ensure_node(mark)
                    self._ensure_node(other)
        for main in [mark for mark in self._nodes if tree.parents.get(mark) == ""]:
            for facet in tree.children(main):
                self._ensure_node(facet)

    def _choose_default_language(self) -> str:
        """Return the schedule's default language after the edit.

        No edit takes a language away, so only the first tagged caption can change it.
        """
        tags = (caption.language for mark in self._nodes for caption in self.captions(mark))
        first = None if self._stored.languages else next(filter(None, tags), None)
        return first.partition("-")[0] if first else self._stored.default_language
