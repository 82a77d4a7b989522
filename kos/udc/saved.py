"""Saves UDC numbers with editors' descriptions of them, in the graph of classmarks."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode

from kos.classmarks.graph import edit_classmarks
from kos.classmarks.links import CLASSMARKS
from kos.classmarks.reader import UDC
from kos.errors import NotFoundError
from kos.formats.udc import as_rdf
from kos.notation import udc
from kos.store import sparql_files
from kos.store.derived.cache import Cache
from kos.store.draft import Draft
from kos.store.state import State
from kos.store.uris import Addresses
from kos.vocab import KOS, SKOS, Statement


class SavedNumber(NamedTuple):
    """A UDC number that an editor has saved. The graph marks it with `kos:kept`."""

    notation: str
    uri: str
    #: The editors' descriptions, by language tag.
    descriptions: dict[str, str]


_SAVED: Cache[dict[str, SavedNumber]] = Cache(4)


def save_compounds(draft: Draft, compounds: Iterable[tuple[str, Mapping[str, str]]]) -> None:
    """Save numbers with their descriptions, each replacing any earlier one in its language."""
    described: dict[NamedNode, dict[str, str]] = {}
    with edit_classmarks(draft) as classmarks:
        for number, descriptions in compounds:
            described.setdefault(classmarks.save(UDC, UDC.read(number)), {}).update(descriptions)
        graph = classmarks.graph
        for uri, descriptions in described.items():
            said = _find_literals(draft, uri, SKOS.prefLabel)
            graph.remove([s for s in said if s[2].language in descriptions])
            labels = (Literal(text, language=lang) for lang, text in descriptions.items())
            graph.add([(uri, SKOS.prefLabel, label) for label in labels])


def remove_compounds(draft: Draft, normals: Iterable[str]) -> None:
    """Remove saved numbers. One that documents have stays their classmark, undescribed."""
    uris = {UDC.address(draft.addresses, normal): normal for normal in normals}
    with edit_classmarks(draft) as classmarks:
        for uri, normal in uris.items():
            if not (mark := _find_literals(draft, uri, KOS.kept)):
                raise NotFoundError(f"{normal} is not among the saved numbers: see `kos udc list`")
            classmarks.graph.remove(mark + _find_literals(draft, uri, SKOS.prefLabel))
        classmarks.release(uris)


def _find_literals(
    draft: Draft, uri: NamedNode, link: NamedNode
) -> list[tuple[NamedNode, NamedNode, Literal]]:
    quads = draft.store.quads_for_pattern(uri, link, None, draft.addresses.graph(*CLASSMARKS))
    return [(uri, link, quad.object) for quad in quads if isinstance(quad.object, Literal)]


def list_compounds(state: State) -> dict[str, SavedNumber]:
    """Return the saved numbers by their normal forms, in filing order."""
    dataset = state.find(*CLASSMARKS)
    if not dataset:
        return {}

    def read() -> dict[str, SavedNumber]:
        answers = state.engine.select(
            sparql_files.prepare_query("udc/saved.rq", graph=dataset.graph)
        )
        # Engines differ in how they order text, so the keys are sorted here.
        rows = sorted(["" if term is None else term.value for term in row] for row in answers)
        return {
            normal: SavedNumber(normal, uri, {lang: text for *_, lang, text in said if text})
            for (normal, uri), said in groupby(rows, itemgetter(1, 2))
        }

    return _SAVED.get([dataset], read)


def make_tree_statements(addresses: Addresses, tree: udc.Node) -> Iterator[Statement]:
    """Yield the triples of any number and its parts, just as the store would hold them."""

    def address(normal: str) -> NamedNode:
        return UDC.address(addresses, normal)

    for node in (tree, *as_rdf.list_parts(tree)):
        yield from as_rdf.describe_concept(node, address(udc.write(node)), address)
