"""The vocabularies and concepts that a request names, as the records that it asks for."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache

from flask import request

from kos.formats.jskos.fields import Record
from kos.schemes.exports.jskos import JskosWriter
from kos.schemes.heading import Heading
from kos.schemes.index.metadata import ClassMetadata
from kos.schemes.links import SchemeClass
from kos.schemes.scheme import ConceptGroup, Scheme

from ...context import open_schemes


def read_values(name: str) -> list[str]:
    """Several values are joined by a vertical bar."""
    return list(dict.fromkeys(filter(None, request.args.get(name, "").split("|"))))


@dataclass(frozen=True)
class Vocabulary:
    """One concept scheme of a loaded scheme."""

    scheme: Scheme
    group: ConceptGroup
    record: Record

    @property
    def names(self) -> set[str]:
        return {self.group.uri, *self.record.get("identifier", ())}

    def members(self) -> set[int] | None:
        """Its classes, or None where that is all that the scheme has."""
        return ClassMetadata(self.scheme).in_schemes([self.group.uri])

    def tops(self) -> list[Heading]:
        return self.scheme.by_uris(self.group.members)


def find_vocabularies(parameter: str) -> list[Vocabulary]:
    """Those that the parameter names by URI, or without it all. Of two editions, the first."""
    wanted, found = read_values(parameter), dict[str, Vocabulary]()
    for scheme in open_schemes():
        for group, record in zip(
            scheme.concept_schemes(), JskosWriter(scheme).schemes(), strict=True
        ):
            # Our own URI tells apart two editions that share theirs.
            if group.uri != scheme.uri:
                record["identifier"] = [*record.get("identifier", ()), scheme.uri]
            vocabulary = Vocabulary(scheme, group, record)
            if not wanted or vocabulary.names.intersection(wanted):
                found.setdefault(group.uri, vocabulary)
    return list(found.values())


def find_scopes(parameter: str = "voc") -> list[tuple[Scheme, set[int] | None]]:
    """The schemes to look in, each with the classes that count or None for all."""
    if read_values(parameter):
        return [(found.scheme, found.members()) for found in find_vocabularies(parameter)]
    return [(scheme, None) for scheme in open_schemes()]


def find_concepts() -> list[SchemeClass]:
    """Those of `uri` and `notation`, within `voc`."""
    uris, notations, found = read_values("uri"), read_values("notation"), dict[str, SchemeClass]()
    for scheme, members in find_scopes():
        numbered = (heading for notation in notations for heading in scheme.by_notation(notation))
        for heading in (*scheme.by_uris(uris), *numbered):
            if members is None or heading.id in members:
                found.setdefault(heading.uri, SchemeClass(scheme, heading))
    return [found.pop(uri) for uri in uris if uri in found] + list(found.values())


def _read_properties() -> tuple[set[str], set[str]]:
    """Those to add and those to remove. A sign holds until the next; "+" may arrive as a space."""
    added, removed = set[str](), set[str]()
    chosen = added
    for sign, name in re.findall(r"([-+ ]?)([\w*@]+)", request.args.get("properties", "")):
        chosen = {"-": removed, "+": added, " ": added}.get(sign, chosen)
        chosen.add(name)
    return added, removed


def make_scheme_record(vocabulary: Vocabulary) -> Record:
    added, removed = _read_properties()
    record = vocabulary.record | {"concepts": [None], "topConcepts": [None]}
    if added & {"topConcepts", "*"}:
        record["topConcepts"] = list(map(JskosWriter(vocabulary.scheme).concept, vocabulary.tops()))
    return {field: value for field, value in record.items() if field not in removed}


def make_concept_records(places: Iterable[SchemeClass]) -> Iterator[Record]:
    """It reads the request at once, and the classes as they are wanted."""
    added, removed = _read_properties()
    writer = cache(JskosWriter)

    def record(place: SchemeClass) -> Record:
        scheme, heading = place
        concept = writer(scheme).concept
        found = concept(heading)
        if added & {"narrower", "*"}:
            found["narrower"] = list(map(concept, scheme.children(heading)))
        if added & {"ancestors", "*"}:
            found["ancestors"] = list(map(concept, reversed(scheme.trail(heading))))
        return {field: value for field, value in found.items() if field not in removed}

    return map(record, places)
