"""Adds an editor's own classes to a stored view, and tells when one needs to be reviewed."""

from collections.abc import Iterable, Iterator, Mapping

from pyoxigraph import Literal, NamedNode

from kos.classmarks import links
from kos.progress import Report
from kos.schemes.heading import Heading
from kos.schemes.index.update import patch_scheme
from kos.schemes.load.store_scheme import add_sort_keys
from kos.schemes.memory_graph import MemoryGraph, literal
from kos.schemes.scheme import Scheme
from kos.store.draft import Draft
from kos.store.uris import unslug
from kos.views.amendments.model import Amendment
from kos.vocab import RDF, SKOS, Node


def add_local_classes(
    draft: Draft, view: Scheme, amendments: Iterable[Amendment], facts: Mapping[str, str]
) -> Scheme:
    """Add the class of each of these amendments to a view, and return the view as it is then.

    A class is left out if the view has its number already, or has no class to put it under.
    """
    graph, before = MemoryGraph(), MemoryGraph()
    added: dict[str, NamedNode] = {}
    for amendment in _sort_parents_first(amendments):
        if view.by_slug(amendment.entry):
            continue
        parent = added.get(amendment.under)
        if not parent and (heading := _find_parent(view, amendment.under)):
            parent = NamedNode(heading.uri)
            if parent not in before.subjects:
                before.extend(stored := list(view.describe(heading.uri)))
                graph.extend(stored)
        if parent:
            node = added[amendment.entry] = NamedNode(f"{view.uri}/{amendment.entry}")
            _describe(graph, node, parent, amendment)
    if not added:
        return view
    add_sort_keys(graph, list(added.values()), view.system, Report())
    with patch_scheme(draft, view, graph, facts) as patched:
        patched.replace(before.statements(), graph.statements())
    # The upkeep takes a patched view for one whose wording alone has changed.
    links.refresh(draft, view.id, anew=False)
    return Scheme(draft, view.id)


def _sort_parents_first(amendments: Iterable[Amendment]) -> Iterator[Amendment]:
    """Yield the last amendment of each class, after that of any local class that it is under."""
    waiting = {amendment.entry: amendment for amendment in amendments}
    while waiting:
        ready = [amendment for amendment in waiting.values() if amendment.under not in waiting]
        for amendment in ready or list(waiting.values()):  # A recipe file may hold a loop.
            yield waiting.pop(amendment.entry)


def _find_parent(view: Scheme, name: str) -> Heading | None:
    """Return the class with this entry name, or else the nearest one in use above it."""
    candidates = [view.by_slug(name)]
    if view.source and (dropped := view.source.by_slug(name)):
        candidates += view.standing_for(dropped.uri)
    numbers = view.system.broader(unslug(name))
    candidates += (heading for number in numbers for heading in view.by_notation(number))
    return next((heading for heading in candidates if heading and not heading.deprecated), None)


def _describe(graph: MemoryGraph, node: Node, parent: Node, amendment: Amendment) -> None:
    graph.add(node, RDF.type, SKOS.Concept)
    graph.add(node, SKOS.notation, Literal(amendment.number))
    graph.add(node, SKOS.prefLabel, literal(amendment.text, amendment.lang))
    graph.add(node, SKOS.broader, parent)
    graph.add(parent, SKOS.narrower, node)
    graph.extend((node, SKOS.inScheme, scheme) for scheme in graph.nodes(parent, SKOS.inScheme))


def is_local(view: Scheme, heading: Heading) -> bool:
    """Return whether a class of a view was added by an editor, and not taken from its source."""
    return not view.properties(heading).link("kos:abridges")


def find_same_in_source(view: Scheme, amendment: Amendment) -> Heading | None:
    """Return the class of the view's source that has the number of a local class, if any has."""
    source = view.source
    if not source:
        return None
    return source.by_slug(amendment.entry) or next(iter(source.by_notation(amendment.number)), None)


def find_class_precondition(view: Scheme, amendment: Amendment) -> str | None:
    """Return what a local class rests on now, which is the class that it is under.

    None means that the view lacks the local class, or that the source has taken its number.
    """
    heading = view.by_slug(amendment.entry)
    if not heading or not is_local(view, heading) or find_same_in_source(view, amendment):
        return None
    return name_parent(view, view.parents(heading)[0], amendment.lang)


def name_parent(view: Scheme, parent: Heading, lang: str) -> str:
    """Return a class's number with the caption that it had before any editor reworded it."""
    texts = view.properties(parent).texts
    captions = texts("kos:derivedCaption") or texts("skos:prefLabel")
    _, caption = min(((text.lang != lang, text.value) for text in captions), default=(True, ""))
    return f"{parent.notation} {caption}".strip()
