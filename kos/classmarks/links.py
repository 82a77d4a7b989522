"""Each scheme's small graph of links from the themes that classmarks cite to its classes."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

from pyoxigraph import Literal, NamedNode

from kos.classmarks.coverage import Coverage, load_coverage
from kos.classmarks.reader import DDC, ClassmarkReader, find_readers, is_leading
from kos.notation.system import Classmark, Component
from kos.schemes.scheme import KIND as SCHEME
from kos.schemes.scheme import Scheme, list_schemes
from kos.store import sparql_files
from kos.store.draft import Draft, GraphEditor
from kos.store.triples import format_properties
from kos.vocab import KOS, Statement

KIND = "links"
#: The kind and ID of the one graph that holds all classmarks.
CLASSMARKS = ("classmarks", "all")


class Linker:
    """Finds the classes of one scheme that themes fall under."""

    def __init__(self, draft: Draft, scheme: Scheme) -> None:
        self._draft, self._scheme = draft, scheme
        self.readers = find_readers(draft, scheme.dataset)

    def add(self, graph: GraphEditor, theme: NamedNode, component: Component) -> None:
        """Link one theme to its classes in `graph`, which holds the scheme's links."""
        links = [(KOS.inClass, f"<{found}>") for found in self._find_classes(component)]
        graph.add_text(format_properties(theme, links))

    def link_parts(self, uri: NamedNode, classmark: Classmark) -> set[Statement]:
        """Return the links to a classmark's parts, if the scheme finds others than its themes."""
        own = self._coverage.take_apart(classmark)
        if own is classmark or own.components == classmark.components:
            return set()
        links: set[Statement] = {(uri, KOS.analysedBy, NamedNode(self._scheme.uri))}
        for component in own.components:
            if not is_leading(own, component):
                found = self._find_classes(component)
                links.update((uri, KOS.partInClass, NamedNode(other)) for other in found)
        return links

    @contextmanager
    def edit(self) -> Iterator[GraphEditor]:
        """Yield an editor for the scheme's links, and record on exit what they were made from."""
        with self._draft.edit(KIND, self._scheme.id) as graph:
            yield graph
            if graph.is_changed:
                graph.derived_from, graph.facts = self._scheme.dataset.graph, self._facts

    def refresh(self, anew: bool) -> None:
        """Link all themes if the scheme's classes have changed, or in any case if `anew`."""
        draft, id = self._draft, self._scheme.id
        old = draft.find(KIND, id)
        if old and old.facts == self._facts and not anew:
            return
        links = {link for reader in self.readers for link in self._list_links(reader)}
        if links:
            source = self._scheme.dataset.graph
            draft.replace_graph(KIND, id, links, derived_from=source, facts=self._facts)
        elif old:
            draft.drop(old)

    def _find_classes(self, component: Component) -> list[str]:
        """Return the URIs of the narrowest classes that cover a component."""
        return [self._coverage.uris[id] for id in self._coverage.classes_of(component)]

    @cached_property
    def _coverage(self) -> Coverage:
        return load_coverage(self._scheme)

    @cached_property
    def _facts(self) -> dict[str, str]:
        """What the links are made from, so that a change to it can be noticed."""
        codes = " ".join(reader.code for reader in self.readers)
        return {"linkBasis": f"{codes} {self._coverage.digest}"}

    def _list_links(self, reader: ClassmarkReader) -> Iterator[Statement]:
        """Yield the links of one reader's classmarks, and of each theme that they cite."""
        addresses, seen = self._draft.addresses, set()
        for classmark in list_classmarks(self._draft, reader):
            if reader == DDC:
                yield from self.link_parts(reader.address(addresses, classmark.normal), classmark)
            for component in classmark.components:
                if component.notation not in seen:
                    seen.add(component.notation)
                    theme = reader.theme_address(addresses, component.notation)
                    for found in self._find_classes(component):
                        yield theme, KOS.inClass, NamedNode(found)


def list_classmarks(draft: Draft, reader: ClassmarkReader) -> Iterator[Classmark]:
    """Yield each of one reader's classmarks that the graph has, as it is read now."""
    query = sparql_files.prepare_query(
        "catalogue/classmarks.rq",
        graph=draft.addresses.graph(*CLASSMARKS),
        themes=Literal(reader.theme_address(draft.addresses, "").value),
    )
    for (normal,) in draft.engine.select(query):
        assert normal is not None
        yield reader.read(normal.value)


def refresh(draft: Draft, changed: str, anew: bool) -> None:
    """Update the links of a scheme that was written or dropped, and those of its views.

    `anew` makes them again even if the classes are as they were.
    """
    if not draft.find(SCHEME, changed) and (orphan := draft.find(KIND, changed)):
        draft.drop(orphan)
    if draft.find(*CLASSMARKS):
        graph = draft.addresses.graph(SCHEME, changed)
        for scheme in list_schemes(draft):
            if any(graph in (d.graph, d.derived_from) for d in scheme.list_sources()):
                Linker(draft, scheme).refresh(anew)
