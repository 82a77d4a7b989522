"""Look-ups across schemes: where a URI is loaded, and what ties a class to those of others."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from pyoxigraph import NamedNode

from kos.formats.scheme_records import Mapping
from kos.schemes.entry import Entry
from kos.schemes.heading import Heading
from kos.schemes.scheme import KIND, ConceptGroup, Scheme, list_schemes
from kos.store import sparql_files
from kos.vocab import SKOS

_INVERSES = {"broadMatch": "narrowMatch", "narrowMatch": "broadMatch"}


class SchemeClass(NamedTuple):
    scheme: Scheme
    heading: Heading


def locate_classes(start: Scheme, uris: Collection[str]) -> dict[str, SchemeClass]:
    """Those of the URIs that are loaded classes. `start` is asked first, then the others."""

    def schemes() -> Iterator[Scheme]:
        yield start
        yield from (s for s in list_schemes(start.state, start.lang) if s.id != start.id)

    found: dict[str, SchemeClass] = {}
    remaining = schemes()
    while (wanted := set(uris) - set(found)) and (scheme := next(remaining, None)):
        found |= {heading.uri: SchemeClass(scheme, heading) for heading in scheme.by_uris(wanted)}
    return found


def find_group(scheme: Scheme, uri: str) -> ConceptGroup | None:
    """The concept scheme or collection with that URI."""
    if not scheme.has_group(uri):
        return None
    return next(
        (g for g in (*scheme.concept_schemes(), *scheme.collections()) if g.uri == uri), None
    )


def list_members(
    scheme: Scheme, gathering: ConceptGroup, offset: int, limit: int
) -> tuple[list[Heading], int]:
    """A page of its classes, in its own order or else in filing order, and their total."""
    is_ordered = bool(gathering.properties.links("skos:memberList"))
    return scheme.page_by_uris(gathering.members, offset, limit, as_listed=is_ordered)


def find_resource(scheme: Scheme, uri: str) -> Heading | ConceptGroup | None:
    return scheme.by_uri(uri) or find_group(scheme, uri)


@dataclass(frozen=True)
class Match:
    """A mapping as seen from one class, whichever side stated it."""

    mapping: Mapping
    #: Of the other side, if that is loaded.
    place: SchemeClass | None


def list_matches(entry: Entry) -> list[Match]:
    stated = {(mapping.uri, mapping.relation) for mapping in entry.mappings}
    mappings = entry.mappings + [
        m for m in _mapped_from(entry) if (m.uri, m.relation) not in stated
    ]
    known = locate_classes(entry.scheme, {mapping.uri for mapping in mappings if mapping.uri})
    return [Match(mapping, known.get(mapping.uri or "")) for mapping in mappings]


def _mapped_from(entry: Entry) -> list[Mapping]:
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
    place: SchemeClass
    #: False where an abridged edition drops the class, and `place` is the one that takes it in.
    same: bool


def find_original(entry: Entry) -> SchemeClass | None:
    """For a class of a view, the class that it abridges."""
    uri = entry.properties.link("kos:abridges")
    source = entry.scheme.source if uri else None
    heading = source.by_uri(uri) if source and uri else None
    return SchemeClass(source, heading) if source and heading else None


def find_counterparts(entry: Entry) -> list[Counterpart]:
    """The classes that stand for this one in the views of its scheme."""
    uri = entry.heading.uri
    return [
        Counterpart(
            SchemeClass(view, heading), uri in view.properties(heading).links("kos:abridges")
        )
        for view in entry.scheme.views()
        for heading in view.standing_for(uri)
    ]
