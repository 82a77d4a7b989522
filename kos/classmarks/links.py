"""Each scheme's small graph of links from the themes that classmarks cite to its classes."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

from pyoxigraph import Literal, NamedNode

from kos.classmarks.coverage import Coverage, load_coverage
from kos.classmarks.reader import ClassmarkReader, find_readers
from kos.notation.system import Component
from kos.schemes.scheme import KIND as SCHEME
from kos.schemes.scheme import Scheme, list_schemes
from kos.store import sparql_files
from kos.store.draft import Draft, GraphEditor
from kos.store.triples import format_properties
from kos.vocab import KOS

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
        links = set()
        for reader in self.readers:
            for theme, component in self._list_themes(reader):
                for found in self._find_classes(component):
                    links.add((theme, KOS.inClass, NamedNode(found)))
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

    def _list_themes(self, reader: ClassmarkReader) -> Iterator[tuple[NamedNode, Component]]:
        """Yield each theme that one reader's classmarks cite, with its component."""
        addresses = self._draft.addresses
        query = sparql_files.prepare_query(
            "catalogue/classmarks.rq",
            graph=addresses.graph(*CLASSMARKS),
            themes=Literal(reader.theme_address(addresses, "").value),
        )
        seen = set()
        for (normal,) in self._draft.engine.select(query):
            assert normal is not None
            for component in reader.read(normal.value).components:
                if component.notation not in seen:
                    seen.add(component.notation)
                    yield reader.theme_address(addresses, component.notation), component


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
