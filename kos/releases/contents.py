"""Makes the triples of a release from those of its draft and of the last release."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping

from pyoxigraph import Literal, NamedNode

from kos.notation import ddc
from kos.releases.changes import ChangeKind
from kos.releases.class_uris import DroppedClass, UriAssignment
from kos.schemes.heading import Heading
from kos.schemes.memory_graph import MemoryGraph
from kos.schemes.scheme import Scheme
from kos.views.amendments.entry_graph import EntryGraph
from kos.vocab import DCT, KOS, OWL, PROV, RDF, SKOS, Node, Statement, Term

_FOR_EDITORS = {KOS.reviewItem, KOS.amendedBy, KOS.derivedCaption}
#: These follow from other triples, so a difference in them is no change of the class itself.
_IMPLIED = {SKOS.narrower, SKOS.inScheme, SKOS.topConceptOf}
_IN_SCHEME = re.compile(r"(?:/([^#]*))?(#.*)?")

FindNode = Callable[[Heading], NamedNode]


def read_for_readers(view: Scheme) -> MemoryGraph:
    """Return a view's graph without its review list, review slashes and links to amendments."""
    statements = view.state.engine.statements(view.dataset.graph)
    graph = MemoryGraph(s for s in statements if s[1] not in _FOR_EDITORS)
    for item in graph.instances(KOS.ReviewItem):
        del graph.subjects[item]
    if view.system is ddc.SYSTEM:  # In other notations, a slash is part of the number.
        for heading in view.classes():
            entry = EntryGraph(view, heading.slug, ())
            entry.graph = graph
            for note in entry.notes():
                if "/" in note.target:
                    entry.remove_cut(note)
    return graph


def move(
    statements: Iterable[Statement], old: str, new: str, slugs: Mapping[str, str] | None = None
) -> Iterator[Statement]:
    """Yield statements with the scheme URI `old`, and all URIs under it, moved to `new`.

    `slugs` gives another last segment for a class, by its old URI.
    """

    def move_uri(uri: NamedNode) -> NamedNode:
        found = uri.value.startswith(old) and _IN_SCHEME.fullmatch(uri.value, len(old))
        if not found:
            return uri
        slug, fragment = found.groups("")
        path = slug and "/" + (slugs or {}).get(f"{old}/{slug}", slug)
        return NamedNode(new + path + fragment)

    for subject, link, value in statements:
        yield (
            move_uri(subject) if isinstance(subject, NamedNode) else subject,
            link,
            move_uri(value) if isinstance(value, NamedNode) else value,
        )


class Continuation:
    """Adds to a release's graph the classes that it has dropped, and a mark for each change."""

    def __init__(self, graph: MemoryGraph, last: MemoryGraph, find_node: FindNode) -> None:
        """Take the new and the last graph, and what gives a draft's class its URI in the new."""
        self._graph, self._last, self._find_node = graph, last, find_node

    def mark_changes(self, view: Scheme, succession: UriAssignment) -> None:
        """Mark each class of the draft that is new, back again or different."""
        for heading in view.classes():
            node = self._find_node(heading)
            if heading.uri not in succession.continued:
                self._mark(node, ChangeKind.ADDED)
            elif succession.is_restored(heading):
                self._mark(node, ChangeKind.RESTORED)
            elif _read_wording(self._graph, node) != _read_wording(self._last, node):
                self._mark(node, ChangeKind.CHANGED)

    def add_dropped(self, dropped: DroppedClass, version: str) -> None:
        """Add a dropped class with its number and captions, outside the hierarchy."""
        graph, node = self._graph, NamedNode(dropped.heading.uri)
        for link in (RDF.type, SKOS.notation, SKOS.prefLabel):
            graph.extend((node, link, value) for value in self._last.values(node, link))
        graph.add(node, OWL.deprecated, Literal(True))
        graph.add(node, KOS.droppedIn, Literal(dropped.dropped_in or version))
        graph.extend((node, DCT.isReplacedBy, self._find_node(new)) for new in dropped.successors)
        if dropped.origin:
            graph.add(node, PROV.wasDerivedFrom, NamedNode(dropped.origin))
        if dropped.number_reused_by:
            graph.add(node, KOS.numberReusedBy, self._find_node(dropped.number_reused_by))

        if self._has_gained(node, KOS.numberReusedBy):
            self._mark(node, ChangeKind.REUSED)
        elif not dropped.dropped_in:
            self._mark(node, ChangeKind.DROPPED)
        elif self._has_gained(node, DCT.isReplacedBy):
            self._mark(node, ChangeKind.CHANGED)

    def _has_gained(self, node: Node, link: NamedNode) -> bool:
        return not set(self._graph.values(node, link)) <= set(self._last.values(node, link))

    def _mark(self, node: Node, kind: ChangeKind) -> None:
        self._graph.add(node, KOS.changeInRelease, Literal(kind.value))


def _read_wording(graph: MemoryGraph, node: Node) -> set[tuple[NamedNode, Term]]:
    """Return what a reader sees of a class. Its notes and index terms are all repeated in SKOS."""
    return {
        (link, value)
        for link, values in graph.subjects[node].items()
        if link in (OWL.deprecated, DCT.isReplacedBy)
        or (link.value.startswith(SKOS.iri) and link not in _IMPLIED)
        for value in values
    }
