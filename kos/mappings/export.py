"""Writing a set of mappings as SSSOM, JSKOS, CSV or Turtle. Each can be loaded again."""

import codecs
import csv
import json
import re
from collections.abc import Callable, Iterator
from typing import IO, NamedTuple
from urllib.parse import quote

from pyoxigraph import RdfFormat, Triple, serialize

from kos.errors import KosError
from kos.formats.jskos.fields import EXTENSION, Record, drop_empty
from kos.formats.mapping_records import ClassName, Status
from kos.formats.tables.headers import escape_formula, write_rows
from kos.mappings.mapping_set import MappingSet, describe_set, mint_mapping_uri
from kos.mappings.model import ClassMapping
from kos.schemes.exports.jskos import encode_lines
from kos.schemes.scheme import KIND as SCHEME
from kos.schemes.scheme import Scheme
from kos.vocab import PREFIXES, SKOS, XKOS

_SSSOM_COLUMNS = (
    *("subject_id", "subject_label", "predicate_id", "predicate_modifier", "object_id"),
    *("object_label", "mapping_justification", "confidence", "other"),
)
_NAMESPACE = re.compile(r".*[/#:](?=.)")


class _Side:
    """One of the two schemes of a set, which may have been removed."""

    def __init__(self, stored: MappingSet, id: str) -> None:
        self.id, state = id, stored.state
        self.uri = state.addresses.mint("scheme", id).value
        self._scheme = Scheme(state, id) if state.find(SCHEME, id) else None

    def make_record(self) -> Record:
        """Return the scheme's JSKOS record, under the URI of its main concept scheme."""
        groups = self._scheme.concept_schemes() if self._scheme else []
        uris = [group.uri for group in sorted(groups, key=lambda group: -len(group.members))]
        # Our own URI tells apart two editions that share theirs.
        first, *others = dict.fromkeys((*uris, self.uri))
        return drop_empty({"uri": first, "identifier": others, "notation": [self.id]})

    def find_caption(self, name: ClassName) -> str:
        """Return the caption of a class, or "" if the scheme lacks it."""
        heading = self._scheme and self._scheme.by_uri(name.uri)
        return heading.caption if heading and heading.captions else ""

    def make_uri(self, name: ClassName) -> str:
        """Return the URI of a class, or one under the scheme's for a number that has none."""
        return name.uri or f"{self.uri}/{quote(name.notation, safe='')}"


def _open_sides(stored: MappingSet) -> tuple[_Side, _Side]:
    return _Side(stored, stored.old_id), _Side(stored, stored.new_id)


class JskosMappings:
    """Makes the JSKOS records of a set and of its mappings."""

    def __init__(self, stored: MappingSet) -> None:
        self._stored = stored
        self._old, self._new = _open_sides(stored)
        #: The records of the old and the new scheme.
        self.schemes = self._old.make_record(), self._new.make_record()

    def make_concordance(self) -> Record:
        """Return the record of the whole set."""
        confirmed = sum(mapping.status is Status.CONFIRMED for mapping in self._stored.mappings)
        return {
            "uri": self._stored.uri,
            "type": [XKOS.Correspondence.value],
            "notation": [self._stored.id],
            "fromScheme": self.schemes[0],
            "toScheme": self.schemes[1],
            "extent": str(confirmed),
            "modified": self._stored.dataset.modified,
        }

    def make_mapping(self, mapping: ClassMapping) -> Record:
        """Return the record of one mapping."""
        record: Record = {
            "uri": mint_mapping_uri(self._stored.uri, mapping),
            "type": [SKOS.iri + mapping.relation],
            "from": self._make_bundle(self._old, mapping.source),
            "to": self._make_bundle(self._new, mapping.target),
            "fromScheme": self.schemes[0],
            "toScheme": self.schemes[1],
            "partOf": [{"uri": self._stored.uri}],
        }
        if mapping.score is not None:
            record["mappingRelevance"] = mapping.score
        if mapping.status is not Status.CONFIRMED:
            record[EXTENSION] = {"status": mapping.status.value}
        return record

    @staticmethod
    def _make_bundle(side: _Side, name: ClassName) -> Record:
        notations = [name.notation] if name.notation else []
        return {"memberSet": [drop_empty({"uri": side.make_uri(name), "notation": notations})]}


def _write_jskos(stored: MappingSet, out: IO[bytes]) -> None:
    # JSKOS cannot say that a mapping does not hold.
    held = (mapping for mapping in stored.mappings if mapping.status is not Status.REJECTED)
    out.writelines(encode_lines(map(JskosMappings(stored).make_mapping, held)))


def _write_turtle(stored: MappingSet, out: IO[bytes]) -> None:
    found = describe_set(stored.state, stored.id, stored.old_id, stored.new_id, stored.mappings)
    triples = (Triple(*statement) for statement in sorted(found, key=lambda s: s[0].value))
    prefixes = {name: PREFIXES[name] for name in ("dct", "kos", "skos")} | {"xkos": XKOS.iri}
    serialize(triples, out, RdfFormat.TURTLE, prefixes=prefixes)


def _write_csv(stored: MappingSet, out: IO[bytes]) -> None:
    old, new = _open_sides(stored)

    def make_rows() -> Iterator[tuple[object, ...]]:
        yield (
            *("from", "to", "relation", "status", "score"),
            *("from_caption", "to_caption", "from_uri", "to_uri"),
        )
        for source, target, *details in stored.mappings:
            captions = old.find_caption(source), new.find_caption(target)
            yield source, target, *details, *captions, source.uri, target.uri

    write_rows(make_rows(), out)


def _write_sssom(stored: MappingSet, out: IO[bytes]) -> None:
    old, new = _open_sides(stored)
    prefixes = {SKOS.iri: "skos", "https://w3id.org/semapv/vocab/": "semapv"}

    def shorten(side: _Side, name: ClassName) -> str:
        uri = side.make_uri(name)
        found = _NAMESPACE.match(uri)
        namespace = found[0] if found else uri
        if namespace not in prefixes:
            prefix = side.id if side.id[0].isalpha() else f"scheme{side.id}"
            is_taken = prefix in prefixes.values()
            prefixes[namespace] = f"{prefix}_{len(prefixes)}" if is_taken else prefix
        return f"{prefixes[namespace]}:{uri.removeprefix(namespace)}"

    rows = []
    for source, target, relation, status, score in stored.mappings:
        is_open = status is Status.PROPOSED
        subject = shorten(old, source), escape_formula(old.find_caption(source))
        predicate = f"skos:{relation}", "Not" if status is Status.REJECTED else ""
        object_ = shorten(new, target), escape_formula(new.find_caption(target))
        reason = "semapv:CompositeMatching" if is_open else "semapv:UnspecifiedMatching"
        rows.append((*subject, *predicate, *object_, reason, score, "status=proposed" * is_open))
    text = codecs.getwriter("utf-8")(out)
    text.write("#curie_map:\n")
    text.writelines(f"#  {prefix}: {json.dumps(iri)}\n" for iri, prefix in prefixes.items())
    text.write(f"#mapping_set_id: {json.dumps(stored.uri)}\n")
    text.write('#license: "https://w3id.org/sssom/license/unspecified"\n')
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows([_SSSOM_COLUMNS, *rows])


class MappingExport(NamedTuple):
    """A file format in which a set of mappings can be written."""

    title: str
    extension: str
    media_type: str
    write: Callable[[MappingSet, IO[bytes]], None]


FORMATS = {
    "sssom": MappingExport("SSSOM", "sssom.tsv", "text/tab-separated-values", _write_sssom),
    "jskos": MappingExport("JSKOS", "ndjson", "application/x-ndjson", _write_jskos),
    "csv": MappingExport("CSV", "csv", "text/csv", _write_csv),
    "turtle": MappingExport("Turtle", "ttl", "text/turtle", _write_turtle),
}


def export_mappings(stored: MappingSet, format: str, out: IO[bytes]) -> None:
    """Write a set to a binary file. Raises `KosError` if there is no such format."""
    if format not in FORMATS:
        raise KosError(f"Mappings cannot be {format!r}. Choose from: {', '.join(FORMATS)}")
    FORMATS[format].write(stored, out)
