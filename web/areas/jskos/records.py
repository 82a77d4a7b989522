"""Find the vocabularies and concepts that a request names, and make their JSKOS records."""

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
    """Return the distinct values of a parameter, which vertical bars separate."""
    return list(dict.fromkeys(filter(None, request.args.get(name, "").split("|"))))


@dataclass(frozen=True)
class Vocabulary:
    """One concept scheme of a loaded scheme, with its JSKOS record."""

    scheme: Scheme
    group: ConceptGroup
    record: Record

    @property
    def names(self) -> set[str]:
        """The URIs by which a request may name the vocabulary."""
        return {self.group.uri, *self.record.get("identifier", ())}

    def members(self) -> set[int] | None:
        """Return the IDs of the vocabulary's classes, or None if it has all of the scheme's."""
        return ClassMetadata(self.scheme).in_schemes([self.group.uri])

    def tops(self) -> list[Heading]:
        """Return the vocabulary's top classes."""
        return self.scheme.by_uris(self.group.members)


def find_vocabularies(parameter: str) -> list[Vocabulary]:
    """Return the vocabularies that a parameter names by URI, or all if it is absent.

    Of two editions that share a URI, only the first is returned.
    """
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
    """Return the schemes to look in, each with the IDs of its classes to use, or None for all."""
    if read_values(parameter):
        return [(found.scheme, found.members()) for found in find_vocabularies(parameter)]
    return [(scheme, None) for scheme in open_schemes()]


def find_concepts() -> list[SchemeClass]:
    """Return the classes that the parameters `uri` and `notation` name, within `voc`."""
    uris, notations, found = read_values("uri"), read_values("notation"), dict[str, SchemeClass]()
    for scheme, members in find_scopes():
        numbered = (heading for notation in notations for heading in scheme.by_notation(notation))
        for heading in (*scheme.by_uris(uris), *numbered):
            if members is None or heading.id in members:
                found.setdefault(heading.uri, SchemeClass(scheme, heading))
    return [found.pop(uri) for uri in uris if uri in found] + list(found.values())


def _read_properties() -> tuple[set[str], set[str]]:
    """Return the fields that `?properties=` adds, and those that it removes.

    A sign holds until the next one, and "+" may arrive as a space.
    """
    added, removed = set[str](), set[str]()
    chosen = added
    for sign, name in re.findall(r"([-+ ]?)([\w*@]+)", request.args.get("properties", "")):
        chosen = {"-": removed, "+": added, " ": added}.get(sign, chosen)
        chosen.add(name)
    return added, removed


def make_scheme_record(vocabulary: Vocabulary) -> Record:
    """Return a vocabulary's record with the fields that the request asks for."""
    added, removed = _read_properties()
    record = vocabulary.record | {"concepts": [None], "topConcepts": [None]}
    if added & {"topConcepts", "*"}:
        record["topConcepts"] = list(map(JskosWriter(vocabulary.scheme).concept, vocabulary.tops()))
    return {field: value for field, value in record.items() if field not in removed}


def make_concept_records(places: Iterable[SchemeClass]) -> Iterator[Record]:
    """Return the records of classes, with the fields that the request asks for.

    The request is read at once and the classes lazily, so that the records can be streamed.
    """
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
