"""Schemes, classes and mappings as JSKOS records, for the export and the API alike."""

import json
import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain
from typing import IO, Any

from kos.formats.jskos import fields as jskos_fields
from kos.formats.jskos.fields import Record, drop_empty, make_language_lists, make_language_map
from kos.formats.scheme_records import Mapping
from kos.schemes.heading import Heading
from kos.schemes.index.metadata import ClassMetadata
from kos.schemes.index.properties import Properties
from kos.schemes.scheme import ConceptGroup, Scheme
from kos.schemes.stored_notes import list_mappings, list_notes, read_record
from kos.schemes.versions import DRAFT
from kos.vocab import SKOS, abbreviate

_CONTEXT = "https://gbv.github.io/jskos/context.json"
_LISTS = ("notation", "identifier", "languages")
_DATES = ("created", "issued", "modified")
_DATE = re.compile(r"-?\d{4}(-\d\d(-\d\d(T\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)?)?)?)?")
#: These come from the tree and the index, or are no part of a record.
_PLACED = ("type", "broader", "narrower", "topConcepts", "ancestors")


class JskosWriter:
    """A maker of JSKOS records for one scheme and its classes."""

    def __init__(self, scheme: Scheme) -> None:
        self.scheme = scheme
        self._metadata = ClassMetadata(scheme)

    @cached_property
    def _groups(self) -> list[ConceptGroup]:
        return self.scheme.concept_schemes()

    def schemes(self) -> list[Record]:
        """Return a record for each concept scheme that the files held."""
        return [self._make_scheme_record(group) for group in self._groups]

    def _make_scheme_record(self, group: ConceptGroup) -> Record:
        scheme, is_alone = self.scheme, len(self._groups) == 1
        fields: Record = {"uri": group.uri, "type": [SKOS.ConceptScheme.value]}
        fields |= _read_fields(group.properties)
        own = map(group.properties.texts, ("dct:title", "dc:title", "rdfs:label"))
        titles = scheme.titles if is_alone else next(filter(None, own), [])
        fields.setdefault("prefLabel", make_language_map(titles) or {"und": group.title})
        fields.setdefault("notation", [scheme.id])
        if scheme.languages:
            fields["languages"] = scheme.languages
        if scheme.dataset.is_draft:
            fields["version"] = DRAFT
        if group.uri == scheme.uri:
            fields.setdefault("namespace", f"{scheme.uri}/")
        return _finish(fields | {jskos_fields.EXTENSION: {"notationSystem": scheme.system.name}})

    def stub(self, heading: Heading) -> Record:
        """Return a record with just enough of a class to show a link to it."""
        notation = [heading.notation] if heading.notation else []
        return drop_empty({"uri": heading.uri, "notation": notation})

    def concept(self, heading: Heading) -> Record:
        """Return the full record of a class. Its `narrower` only says whether there are any."""
        scheme = self.scheme
        properties = scheme.properties(heading)
        fields = _read_fields(properties)
        # The first notation is the one that a client shows.
        notations = fields.pop("notation", [])
        notations.sort(key=lambda text: scheme.system.spelling(text) != heading.notation)
        # A client also shows the first scheme, and the others may only be further names of it.
        known = {group.uri for group in self._groups}
        for field in ("inScheme", "topConceptOf"):
            fields.get(field, []).sort(key=lambda named: named.get("uri") not in known)
        record = {
            "uri": heading.uri,
            "type": self._metadata.types_of(heading),
            "notation": notations,
            **fields,
            "prefLabel": {lang or "und": text for lang, text in sorted(heading.captions.items())},
            "broader": [self.stub(parent) for parent in scheme.parents(heading)],
            "deprecated": heading.deprecated,
            "mappings": [make_mapping_record(heading.uri, m) for m in list_mappings(properties)],
            jskos_fields.EXTENSION: self._make_extension(heading, properties),
        }
        return _finish(record) | {"narrower": [None] if heading.children else []}

    def _make_extension(self, heading: Heading, properties: Properties) -> Record:
        """Return the fields of a class that JSKOS has no place for.

        Plain notes and labels are left out, so that they load again as what they were.
        """
        record = read_record(self.scheme, heading)
        stored = zip(record.notes, list_notes(properties), strict=True)
        record.notes = [note for note, source in stored if source.uri]
        record.index_terms = properties.texts("kos:indexTerm")
        return jskos_fields.make_extension(record)


def make_mapping_record(uri: str, mapping: Mapping) -> Record:
    """Return the record of a mapping from the class with that URI."""
    labels = make_language_map([mapping.label] if mapping.label else [])
    record = {
        "from": {"memberSet": [{"uri": uri}]},
        "to": {"memberSet": [drop_empty({"uri": mapping.uri, "prefLabel": labels})]},
        "toScheme": mapping.vocabulary and {"notation": [mapping.vocabulary]},
        "type": [SKOS[mapping.relation].value],
    }
    return drop_empty(record)


def _read_fields(properties: Properties) -> Record:
    """Return the fields that our JSKOS reader knows, as far as their values are valid JSKOS."""
    fields: Record = {"prefLabel": make_language_map(properties.texts("skos:prefLabel"))}
    for field in jskos_fields.LANGUAGE_LISTS:
        fields[field] = make_language_lists(properties.texts(f"skos:{field}"))
    for field, predicate in jskos_fields.STRINGS.items():
        name = abbreviate(predicate.value)
        values = [text.value for text in properties.texts(name)] + properties.links(name)
        if field in _DATES:
            values = list(filter(_DATE.fullmatch, values))
        fields[field] = list(dict.fromkeys(values)) if field in _LISTS else max(values, default="")
    for field, predicate in jskos_fields.LINKS.items():
        name = abbreviate(predicate.value)
        uris = [uri for uri in properties.links(name) if ":" in uri]  # No blank nodes.
        if field in ("url", "depiction"):
            pages = [uri for uri in uris if uri.startswith(("http://", "https://"))]
            fields[field] = min(pages, default="") if field == "url" else pages
        elif field not in _PLACED:
            named = [
                drop_empty({"prefLabel": make_language_map([t])}) for t in properties.texts(name)
            ]
            fields[field] = [{"uri": uri} for uri in uris] + list(filter(None, named))
    return drop_empty(fields)


def _finish(record: Record) -> Record:
    """Return a record with its context, without empty fields, and with its text composed."""
    composed: Record = _compose(drop_empty({"@context": _CONTEXT} | record))
    return composed


def _compose(value: Any) -> Any:
    """Return a value with all text but URIs in Unicode's form NFC, as JSKOS requires."""
    if isinstance(value, dict):
        return {key: item if key == "uri" else _compose(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_compose(item) for item in value]
    return unicodedata.normalize("NFC", value) if isinstance(value, str) else value


def encode_lines(records: Iterable[Record]) -> Iterator[bytes]:
    """Yield each record as one line of JSON."""
    return (json.dumps(record, ensure_ascii=False).encode() + b"\n" for record in records)


def write(scheme: Scheme, out: IO[bytes]) -> None:
    """Write one record a line: the concept schemes, then the classes in filing order."""
    jskos = JskosWriter(scheme)
    out.writelines(encode_lines(chain(jskos.schemes(), map(jskos.concept, scheme.classes()))))
