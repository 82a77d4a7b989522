"""The one graph of classmarks, which all catalogues share, with their themes and UDC trees."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager

from pyoxigraph import Literal, NamedNode

from kos.classmarks.links import CLASSMARKS, Linker, list_classmarks
from kos.classmarks.reader import DDC, JOINT, UDC, ClassmarkReader, is_leading
from kos.errors import KosError
from kos.formats.udc import as_rdf
from kos.notation import udc
from kos.notation.ddc.patterns import load_patterns
from kos.notation.system import Classmark
from kos.schemes.scheme import list_schemes
from kos.store.draft import Draft, GraphEditor
from kos.store.state import State
from kos.store.triples import Property, format_properties, format_triples
from kos.vocab import DCT, KOS, RDF, SKOS, Statement

#: Writing a node again does no harm, so the cache of written nodes is emptied at this size.
_MOST_CACHED = 200_000
_NORMAL, _KEY, _CITES = map(str, (KOS.normalForm, KOS.sortKey, KOS.cites))
_BASE, _PARTICULAR = map(str, (KOS.baseTheme, KOS.particularTheme))
#: A key of `GraphInfo.facts`.
_PATTERNS = "deweyPatterns"
_BY_EDITORS = (KOS.kept, SKOS.prefLabel)


class Classmarks:
    """Changes the graph of classmarks, and every scheme's links. `edit_classmarks` gives one."""

    def __init__(self, draft: Draft, graph: GraphEditor, links: dict[Linker, GraphEditor]) -> None:
        self._draft, self.graph, self._links = draft, graph, links
        self._written: dict[tuple[ClassmarkReader, str], NamedNode] = {}
        self._themes: dict[tuple[ClassmarkReader, str], str] = {}
        self._had_graph = draft.find(*CLASSMARKS) is not None
        #: What classmarks pointed to while another release read them otherwise.
        self._orphans: set[NamedNode] = set()

    def add(self, reader: ClassmarkReader, classmark: Classmark) -> NamedNode:
        """Add a classmark from `reader.read`, and return its URI. It stays while it is used."""
        if uri := self._written.get((reader, classmark.normal)):
            return uri
        if len(self._written) >= _MOST_CACHED:
            self._written.clear()
            self._themes.clear()
        uri = reader.address(self._draft.addresses, classmark.normal)
        self._written[reader, classmark.normal] = uri
        triples = self._describe(str(uri), reader, classmark)
        if reader == UDC:
            triples += format_triples(self._describe_tree(uri, classmark.normal))
        if reader == DDC:
            self._link_parts(uri, classmark)
        if self._had_graph:
            self._remove_outdated(uri, triples)
        self.graph.add_text(triples)
        return uri

    def _link_parts(self, uri: NamedNode, classmark: Classmark) -> None:
        """Link a Dewey classmark to the parts that each schedule finds in it."""
        for linker, links in self._links.items():
            if DDC in linker.readers:
                wanted = linker.link_parts(uri, classmark)
                stored = set(links.find(uri, wait=False)) if self._had_graph else set()
                links.remove(stored - wanted)
                links.add_text(format_triples(wanted - stored))

    def _remove_outdated(self, uri: NamedNode, triples: str) -> None:
        """Remove what the graph says of a classmark and `triples` do not, but for editors' work."""
        waiting, seen = [uri], {uri}
        while waiting:
            node = waiting.pop()
            for statement in list(self.graph.find(node, wait=False)):
                _, link, value = statement
                is_outdated = link not in _BY_EDITORS and format_triples([statement]) not in triples
                if is_outdated:
                    self.graph.remove([statement])
                if not isinstance(value, NamedNode) or link == RDF.type:
                    continue
                if is_outdated:
                    self._orphans.add(value)
                # The inner nodes of a UDC tree belong to their classmark.
                if value.value.startswith(f"{uri.value}#") and value not in seen:
                    seen.add(value)
                    waiting.append(value)

    def save(self, reader: ClassmarkReader, classmark: Classmark) -> NamedNode:
        """Add a classmark for an editor. It stays even if unused, with all that is said of it."""
        uri = self.add(reader, classmark)
        self.graph.add_text(format_triples([(uri, KOS.kept, Literal(True))]))
        return uri

    def release(self, uris: Iterable[NamedNode]) -> None:
        """Remove those of the nodes that are neither used nor saved, with what only they used."""
        self._written.clear()
        self._themes.clear()
        self.graph.remove_unused(uris, self._unlink)

    def _unlink(self, removed: NamedNode) -> None:
        """Remove every scheme's links from a node that was removed, if it can have any."""
        if "/theme/" in removed.value or "/classmark/ddc/" in removed.value:
            for links in self._links.values():
                links.remove(links.find(removed))

    def _describe(self, uri: str, reader: ClassmarkReader, mark: Classmark) -> str:
        """Return the N-Triples of a classmark and of its new themes. `uri` is in its brackets."""
        properties: list[Property] = [(_NORMAL, Literal(mark.normal)), (_KEY, Literal(mark.key))]
        themes = []
        for component in mark.components:
            theme = self._themes.get((reader, component.notation))
            if theme is None:
                node = reader.theme_address(self._draft.addresses, component.notation)
                theme = self._themes[reader, component.notation] = str(node)
                themes.append((theme, _CITES, Literal(component.notation)))
                for linker, links in self._links.items():
                    if reader in linker.readers:
                        linker.add(links, node, component)
            properties.append((_BASE if is_leading(mark, component) else _PARTICULAR, theme))
        return format_properties(uri, properties) + format_triples(themes)

    def _describe_tree(self, uri: NamedNode, normal: str) -> Iterator[Statement]:
        """Yield the statements of a UDC classmark's tree, and add its parts as classmarks."""
        trees = parse_udc_trees(normal)
        if len(trees) > 1:
            for tree in trees:
                yield uri, DCT.hasPart, self.add(UDC, UDC.read(udc.write(tree)))
            return
        yield from as_rdf.describe_concept(trees[0], uri, self._udc_address)
        for part in as_rdf.list_parts(trees[0]):
            written = udc.write(part)
            if (UDC, written) in self._written:
                continue
            # A part is described in one way, whether or not a document is classed at it too.
            if (alone := _read_alone(written)) is not None:
                self.add(UDC, alone)
            else:
                yield from as_rdf.describe_concept(part, self._udc_address(written))

    def _udc_address(self, normal: str) -> NamedNode:
        return UDC.address(self._draft.addresses, normal)


def _read_alone(normal: str) -> Classmark | None:
    """Return the UDC classmark with this normal form, or None if it cannot stand alone."""
    try:
        classmark = UDC.read(normal)
    except KosError:
        return None
    return classmark if classmark.normal == normal else None


def parse_udc_trees(normal: str) -> list[udc.Node]:
    """Return the tree of a UDC classmark, or several trees where `;` joins numbers."""
    try:
        return [udc.parse(part).tree for part in normal.split(JOINT)]
    except KosError:
        return [udc.parse(normal).tree]


def renew_dewey_parts(draft: Draft) -> bool:
    """Take the Dewey classmarks apart again if the patterns have changed, and return whether so."""
    if not _has_old_parts(draft):
        return False
    with edit_classmarks(draft):  # Opening it does that.
        return True


def _has_old_parts(state: State) -> bool:
    """Return whether the Dewey classmarks were taken apart by another release's patterns."""
    dataset = state.find(*CLASSMARKS)
    return dataset is not None and dataset.facts.get(_PATTERNS) != load_patterns().digest


@contextmanager
def edit_classmarks(draft: Draft) -> Iterator[Classmarks]:
    """Yield an editor for the classmarks. Their graph and the links are registered on exit."""
    with ExitStack() as edits:
        links = {}
        for scheme in list_schemes(draft):
            linker = Linker(draft, scheme)
            links[linker] = edits.enter_context(linker.edit())
        classmarks = Classmarks(draft, edits.enter_context(draft.edit(*CLASSMARKS)), links)
        if _has_old_parts(draft):
            for classmark in list(list_classmarks(draft, DDC)):
                classmarks.add(DDC, classmark)
        yield classmarks
        if classmarks.graph.is_changed or draft.find(*CLASSMARKS):
            classmarks.graph.facts = {_PATTERNS: load_patterns().digest}
        classmarks.release(classmarks._orphans)
