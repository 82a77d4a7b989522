"""Each scheme's small graph of links from the themes that classmarks cite to its classes."""

from collections.abc import Iterator
from functools import cached_property

from pyoxigraph import Literal, NamedNode

from kos.classmarks.coverage import Coverage, load_coverage
from kos.classmarks.reader import ClassmarkReader, find_readers, list_sources
from kos.notation.system import Component
from kos.schemes.scheme import KIND as SCHEME
from kos.schemes.scheme import Scheme, list_schemes
from kos.store import sparql_files
from kos.store.draft import Draft
from kos.vocab import KOS

KIND = "links"
#: The kind and ID of the one graph that holds all classmarks.
CLASSMARKS = ("classmarks", "all")


class Links:
    def __init__(self, draft: Draft, scheme: Scheme) -> None:
        self._draft, self._scheme = draft, scheme
        self.graph = draft.addresses.graph(KIND, scheme.id)
        self.codings = find_readers(draft, scheme.dataset)
        self._changed = False

    def add(self, theme: NamedNode, component: Component) -> None:
        """`finish` must follow, as it must `remove`."""
        for found in self._classes(component):
            self._draft.stream(self.graph, f"{theme} {KOS.inClass} <{found}> .\n")
            self._changed = True

    def remove(self, theme: NamedNode) -> None:
        store = self._draft.store
        for quad in list(store.quads_for_pattern(theme, None, None, self.graph)):
            store.remove(quad)
            self._changed = True

    def finish(self) -> None:
        if self._changed:
            source = self._scheme.dataset.graph
            self._draft.recount(KIND, self._scheme.id, derived_from=source, facts=self._facts)

    def refresh(self, anew: bool) -> None:
        """Links all themes. Unless `anew`, only if the classes do not stand as they did."""
        draft, id = self._draft, self._scheme.id
        old = draft.find(KIND, id)
        if old and old.facts == self._facts and not anew:
            return
        links = {
            (theme, KOS.inClass, NamedNode(found))
            for coding in self.codings
            for theme, component in self._themes(coding)
            for found in self._classes(component)
        }
        if links:
            draft.put(KIND, id, links, derived_from=self._scheme.dataset.graph, facts=self._facts)
        elif old:
            draft.drop(old)

    def _classes(self, component: Component) -> list[str]:
        return [self._reach.uris[id] for id in self._reach.classes_of(component)]

    @cached_property
    def _reach(self) -> Coverage:
        return load_coverage(self._scheme)

    @cached_property
    def _facts(self) -> dict[str, str]:
        codes = " ".join(coding.code for coding in self.codings)
        return {"linkBasis": f"{codes} {self._reach.digest}"}

    def _themes(self, coding: ClassmarkReader) -> Iterator[tuple[NamedNode, Component]]:
        addresses = self._draft.addresses
        query = sparql_files.prepare_query(
            "catalogue/classmarks.rq",
            graph=addresses.graph(*CLASSMARKS),
            themes=Literal(coding.theme_address(addresses, "").value),
        )
        seen = set()
        for (normal,) in self._draft.engine.select(query):
            assert normal is not None
            for component in coding.read(normal.value).components:
                if component.notation not in seen:
                    seen.add(component.notation)
                    yield coding.theme_address(addresses, component.notation), component


def all_links(draft: Draft) -> list[Links]:
    return [Links(draft, scheme) for scheme in list_schemes(draft)]


def refresh(draft: Draft, changed: str, anew: bool) -> None:
    """After the scheme `changed` was saved or dropped. Its views follow it."""
    if not draft.find(SCHEME, changed) and (orphan := draft.find(KIND, changed)):
        draft.drop(orphan)
    if draft.find(*CLASSMARKS):
        graph = draft.addresses.graph(SCHEME, changed)
        for scheme in list_schemes(draft):
            if any(graph in (d.graph, d.derived_from) for d in list_sources(draft, scheme.dataset)):
                Links(draft, scheme).refresh(anew)
