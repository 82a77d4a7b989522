"""The one graph of classmarks, which all catalogues share, with their themes and UDC trees."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from pyoxigraph import Literal, NamedNode

from kos.errors import KosError
from kos.formats import udc_rdf
from kos.notation import udc
from kos.notation.system import Classmark
from kos.schemes.coding import JOINT, UDC, Coding, is_leading
from kos.schemes.links import CLASSMARKS, all_links
from kos.store.draft import Draft
from kos.vocab import DCT, KOS, Statement

#: Writing a node again does no harm, so memory may forget which were written.
_REMEMBERED = 300_000


class Classmarks:
    """Changes the graph, and every scheme's links with it. Get one from `changing`."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self.graph = draft.addresses.graph(*CLASSMARKS)
        self._links = all_links(draft)
        self._written: set[NamedNode] = set()
        self._changed = False

    def add(self, coding: Coding, classmark: Classmark) -> NamedNode:
        """`classmark` is from `coding.read`. It stays for as long as something points to it."""
        uri = coding.address(self._draft.addresses, classmark.normal)
        if self._is_new(uri):
            self._write(self._described(uri, coding, classmark))
        return uri

    def keep(self, coding: Coding, classmark: Classmark) -> NamedNode:
        """Adds one for an editor. It stays, with whatever else `graph` is made to say of it."""
        uri = self.add(coding, classmark)
        self._write([(uri, KOS.kept, Literal(True))])
        return uri

    def release(self, uris: Iterable[NamedNode]) -> None:
        """Removes those that nothing uses and no editor keeps, with what only they used."""
        self._written.clear()
        for removed in self._draft.sweep(self.graph, uris):
            self._changed = True
            if "/theme/" in removed.value:
                for links in self._links:
                    links.remove(removed)

    def finish(self) -> None:
        if self._changed:
            self._draft.recount(*CLASSMARKS)
        for links in self._links:
            links.finish()

    def _is_new(self, uri: NamedNode) -> bool:
        if uri in self._written:
            return False
        if len(self._written) >= _REMEMBERED:
            self._written.clear()
        self._written.add(uri)
        return True

    def _write(self, statements: Iterable[Statement]) -> None:
        self._draft.stream(self.graph, "".join([f"{s} {p} {o} .\n" for s, p, o in statements]))
        self._changed = True

    def _described(self, uri: NamedNode, coding: Coding, mark: Classmark) -> Iterator[Statement]:
        yield uri, KOS.normalForm, Literal(mark.normal)
        yield uri, KOS.sortKey, Literal(mark.key)
        for component in mark.components:
            theme = coding.theme_address(self._draft.addresses, component.notation)
            yield uri, KOS.baseTheme if is_leading(mark, component) else KOS.particularTheme, theme
            if self._is_new(theme):
                yield theme, KOS.cites, Literal(component.notation)
                for links in self._links:
                    if coding in links.codings:
                        links.add(theme, component)
        if coding == UDC:
            yield from self._tree(uri, mark.normal)

    def _tree(self, uri: NamedNode, normal: str) -> Iterator[Statement]:
        trees = udc_trees(normal)
        if len(trees) > 1:
            for tree in trees:
                yield uri, DCT.hasPart, self.add(UDC, UDC.read(udc.write(tree)))
            return
        yield from udc_rdf.concept(trees[0], uri, self._udc_address)
        for part in udc_rdf.parts(trees[0]):
            written = udc.write(part)
            if self._udc_address(written) in self._written:
                continue
            # A part is described in one way, whether or not a document is classed at it too.
            if (alone := _readable(written)) is not None:
                self.add(UDC, alone)
            else:
                yield from udc_rdf.concept(part, self._udc_address(written))

    def _udc_address(self, normal: str) -> NamedNode:
        return UDC.address(self._draft.addresses, normal)


def _readable(normal: str) -> Classmark | None:
    try:
        classmark = UDC.read(normal)
    except KosError:
        return None
    return classmark if classmark.normal == normal else None


def udc_trees(normal: str) -> list[udc.Node]:
    """The tree of a UDC classmark; several where `;` joins numbers."""
    try:
        return [udc.parse(part).tree for part in normal.split(JOINT)]
    except KosError:
        return [udc.parse(normal).tree]


@contextmanager
def changing(draft: Draft) -> Iterator[Classmarks]:
    classmarks = Classmarks(draft)
    yield classmarks
    classmarks.finish()
