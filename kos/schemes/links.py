"""Look-ups across schemes: where a URI is loaded, and what ties a class to those of others."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from pyoxigraph import NamedNode

from kos.formats.scheme_records import Mapping
from kos.schemes.entry import Entry
from kos.schemes.heading import Heading, is_blank
from kos.schemes.scheme import KIND, ConceptGroup, Scheme, list_schemes
from kos.store import sparql_files
from kos.vocab import SKOS

_INVERSES = {"broadMatch": "narrowMatch", "narrowMatch": "broadMatch"}


class SchemeClass(NamedTuple):
    """A class, with the scheme that it belongs to."""

    scheme: Scheme
    heading: Heading


def locate_classes(start: Scheme, uris: Collection[str]) -> dict[str, SchemeClass]:
    """Return the loaded class for each URI that has one, looking in `start` before the others."""

    def iterate_schemes() -> Iterator[Scheme]:
        yield start
        yield from (s for s in list_schemes(start.state, start.lang) if s.id != start.id)

    found: dict[str, SchemeClass] = {}
    wanted = set(uris)
    remaining = iterate_schemes()
    while wanted:
        scheme = next(remaining, None)
        if scheme is None:
            break
        for heading in scheme.by_uris(wanted):
            found[heading.uri] = SchemeClass(scheme, heading)
        wanted -= found.keys()
    return found


def find_group(scheme: Scheme, uri: str) -> ConceptGroup | None:
    """Return the concept scheme or collection with that URI, or None."""
    if not scheme.has_group(uri):
        return None
    for group in (*scheme.concept_schemes(), *scheme.collections()):
        if group.uri == uri:
            return group
    return None


def list_members(
    scheme: Scheme, group: ConceptGroup, offset: int, limit: int
) -> tuple[list[Heading], int]:
    """Return a page of a group's classes, and their total.

    They come in the group's own order if it has one, and otherwise in filing order.
    """
    is_ordered = bool(group.properties.links("skos:memberList"))
    return scheme.page_by_uris(group.members, offset, limit, as_listed=is_ordered)


def find_resource(scheme: Scheme, uri: str) -> Heading | ConceptGroup | None:
    """Return the class, concept scheme or collection with that URI, or None."""
    return scheme.by_uri(uri) or find_group(scheme, uri)


@dataclass(frozen=True)
class Match:
    """A mapping as seen from one class, whichever side stated it."""

    mapping: Mapping
    #: The class on the other side, if its scheme is loaded.
    place: SchemeClass | None


def list_matches(entry: Entry) -> list[Match]:
    """Return a class's own mappings, followed by those that other schemes state to it."""
    stated = {(mapping.uri, mapping.relation) for mapping in entry.mappings}
    mappings = entry.mappings + [
        m for m in _find_incoming_mappings(entry) if (m.uri, m.relation) not in stated
    ]
    known = locate_classes(entry.scheme, {mapping.uri for mapping in mappings if mapping.uri})
    return [Match(mapping, known.get(mapping.uri or "")) for mapping in mappings]


def _find_incoming_mappings(entry: Entry) -> list[Mapping]:
    """Return the mappings that lead to a class, turned round so that they lead from it."""
    if is_blank(entry.heading.uri):
        return []
    state = entry.scheme.state
    # A view repeats the mappings of its source.
    graphs = {dataset.graph for dataset in state.datasets(KIND) if not dataset.derived_from}
    query = sparql_files.prepare_query(
        "schemes/mapped-from.rq", **{"class": NamedNode(entry.heading.uri)}
    )
    found = {
        (other.value, relation.value.removeprefix(SKOS.iri))
        for graph, other, relation in state.engine.select(query)
        if graph in graphs and isinstance(other, NamedNode) and relation
    }
    return [Mapping(uri=uri, relation=_INVERSES.get(name, name)) for uri, name in sorted(found)]


@dataclass(frozen=True)
class Counterpart:
    """A class of a view that stands for a class of the view's source."""

    place: SchemeClass
    #: False where the view drops the class, and `place` is the class that absorbs it.
    same: bool


def find_original(entry: Entry) -> SchemeClass | None:
    """Return the class that a view's class abridges, or None for any other class."""
    uri = entry.properties.link("kos:abridges")
    source = entry.scheme.source if uri else None
    if not uri or not source:
        return None
    heading = source.by_uri(uri)
    return SchemeClass(source, heading) if heading else None


def find_counterparts(entry: Entry) -> list[Counterpart]:
    """Return the classes that stand for a class in the views of its scheme."""
    uri = entry.heading.uri
    counterparts = []
    for view in entry.scheme.views():
        for heading in view.standing_for(uri):
            is_same = uri in view.properties(heading).links("kos:abridges")
            counterparts.append(Counterpart(SchemeClass(view, heading), is_same))
    return counterparts
