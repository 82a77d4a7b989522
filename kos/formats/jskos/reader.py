"""JSKOS concepts, schemes and mappings: one object a line, an array, or a single object."""

import json
import re
from collections.abc import Iterator
from typing import Any

from pyoxigraph import Literal, NamedNode

from kos.formats.jskos.fields import (
    EXTENSION,
    LANGUAGE_LISTS,
    LINKS,
    NOTES,
    STRINGS,
    Record,
    apply_extension,
)
from kos.formats.rdf import nesting
from kos.formats.rdf.terms import TermRepairer
from kos.formats.scheme_records import ClassRecord, Mapping, Note, ReadOptions, SchemeFile, Text
from kos.formats.source import Source, clean
from kos.formats.tables.scheme_columns import RELATIONS
from kos.progress import Report
from kos.vocab import OWL, RDF, SKOS, XSD, Term

_LANGUAGE_MAPS = ("prefLabel", *LANGUAGE_LISTS)
_CONCEPT_LINKS = ("broader", "narrower", "related", "topConcepts", "replacedBy")
#: Fields whose items may be whole records.
_HOLDERS = ("narrower", "topConcepts", "concepts", "schemes", "mappings")
_OF_SCHEMES = {"namespace", "uriPattern", "notationPattern", "topConcepts", "concepts", "languages"}
_OF_CONCEPTS = {"notation", "broader", "narrower", "inScheme", "topConceptOf", "deprecated"}
_KEY = re.compile(r'"(uri|prefLabel|notation|memberSet|memberChoice|concepts|mappings)"\s*:')
_BETWEEN = re.compile(r"(?:[\s,\[\]\ufeff\x1e\x1a]|(?:#|//|```)[^\r\n\[{]*)*+")


def recognises(source: Source) -> bool:
    """Return whether the file's start is JSON with a field of JSKOS."""
    head = source.head_text
    return bool(re.match(rf'{_BETWEEN.pattern}\{{\s*"', head) and _KEY.search(head))


def read_scheme(source: Source, options: ReadOptions, report: Report) -> SchemeFile:
    """Read a JSKOS file. Concepts with URIs become statements, and the others class records."""
    text = source.read_text(report)
    nesting.check_json(text, source)
    records = list(report.track(parse_records(text, source), f"Reading {source.name}"))
    repairer = TermRepairer(source, text, options.base_iri, report)
    return _JskosReader(records, repairer, options.lang or "", report).read()


def parse_records(text: str, source: Source) -> Iterator[tuple[Record, str]]:
    """Yield each outermost object, and where it begins."""
    # Numbers stay as they were typed, since 5.10 may be a notation.
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, strict=False)
    line, counted, end = 1, 0, 0
    while (gap := _BETWEEN.match(text, end)) and gap.end() < len(text):
        line, counted = line + text.count("\n", counted, gap.end()), gap.end()
        try:
            record, end = decoder.raw_decode(text, gap.end())
        except json.JSONDecodeError as error:
            cause = f"it is not valid JSON ({error.msg.removesuffix(' at')})"
            raise source.error(cause, f"line {error.lineno}, column {error.colno}") from None
        except RecursionError:
            raise source.error("it is nested too deeply", f"line {line}") from None
        if isinstance(record, dict):
            yield record, f"{source.name}, line {line}"
        elif record is not None:
            raise source.error("a JSKOS record must be an object in braces", f"line {line}")
    if source.head_text.startswith("[") and "]" not in text[end:]:
        raise source.error("it is cut short: the array is not closed", f"line {line}")


def as_list(value: Any) -> list[Any]:
    """Return a list, or a lone value as one.

    A null only says that there are more, and is dropped.
    """
    return [item for item in (value if isinstance(value, list) else [value]) if item is not None]


def get_uri(item: Any) -> str | None:
    """Return the URI of a record, or the URI that stands in its place, or None."""
    uri = item.get("uri") if isinstance(item, dict) else item
    return uri if isinstance(uri, str) and uri.strip() else None


def get_notation(item: Any) -> str:
    """Return the first notation of a record, or ""."""
    notations = as_list(item.get("notation")) if isinstance(item, dict) else []
    return clean(notations[0]) if notations and isinstance(notations[0], str) else ""


class _JskosReader:
    """Turns the records of one file into statements and class records."""

    def __init__(
        self, records: list[tuple[Record, str]], repairer: TermRepairer, lang: str, report: Report
    ) -> None:
        self._records, self._repairer, self._lang, self._report = records, repairer, lang, report
        self._file = SchemeFile()
        self._described = {get_uri(record) for record, _ in records} - {None}
        self._by_notation = {get_notation(r): get_uri(r) for r, _ in records if get_notation(r)}
        self._schemes = {
            get_uri(scheme)
            for record, _ in records
            for field in ("inScheme", "topConceptOf")
            for scheme in as_list(record.get(field))
        } - {None}
        self._place = ""

    def read(self) -> SchemeFile:
        """Read every record, and return what the file holds."""
        for record, self._place in self._records:  # noqa: B020
            self._read(record)
        return self._file

    def _warn_left_out(self, field: str) -> None:
        self._report.warn(f"The JSKOS field {field[:40]!r} was left out", self._place)

    def _read(self, record: Record, parent: str | None = None) -> None:
        uri, above = get_uri(record), None
        if "from" in record and "to" in record:
            self._read_mapping(record)
        elif self._is_scheme(record):
            self._read_scheme(record, uri)
        elif uri and not record.keys() >= {"mappings", "fromScheme"}:
            self._describe(self._repairer.iri(uri), SKOS.Concept, record)
            self._extend(self._repairer.iri(uri).value, record)
            above = uri
        elif not uri and record.keys() & {"notation", "prefLabel"}:
            above = self._read_class(record, parent)
        elif not record.keys() & set(_HOLDERS):
            self._report.warn("A record with no URI, notation or label was left out", self._place)
        for field in _HOLDERS:
            for item in as_list(record.get(field)):
                if isinstance(item, dict) and self._is_new_record(item):
                    self._described.add(get_uri(item) or "")
                    self._read(item, above if field == "narrower" else None)
                elif isinstance(item, str) and (field == "mappings" or not uri):
                    self._warn_left_out(field)

    def _is_new_record(self, item: Record) -> bool:
        """Return whether a nested item should be read. A stub must not replace a full record."""
        return get_uri(item) not in self._described and bool(item.keys() - {"uri"})

    def _is_scheme(self, record: Record) -> bool:
        types = as_list(record.get("type"))
        if SKOS.Concept.value in types:
            return False
        alone = len(self._records) == 1 and record is self._records[0][0]
        return (
            SKOS.ConceptScheme.value in types
            or bool(record.keys() & _OF_SCHEMES)
            or get_uri(record) in self._schemes
            or (alone and "prefLabel" in record and not record.keys() & _OF_CONCEPTS)
        )

    def _read_scheme(self, record: Record, uri: str | None) -> None:
        if isinstance(namespace := record.get("namespace"), str):
            self._file.namespace = self._repairer.iri(namespace).value
        self._file.titles |= {
            text.lang: text.value for text in self._read_texts(record, "prefLabel")
        }
        if isinstance(ours := record.get(EXTENSION), dict) and "notationSystem" in ours:
            self._file.system = str(ours["notationSystem"])
        if uri:
            scheme = self._repairer.iri(uri)
            self._describe(scheme, SKOS.ConceptScheme, record)
            for concept in filter(None, map(get_uri, as_list(record.get("concepts")))):
                self._file.statements.append((self._repairer.iri(concept), SKOS.inScheme, scheme))
        else:
            known = {"prefLabel", "namespace", "type", "uri", "@context", EXTENSION, *_HOLDERS}
            for field in sorted(record.keys() - known):
                self._warn_left_out(field)

    def _describe(self, subject: NamedNode, kind: NamedNode, record: Record) -> None:
        pairs: list[tuple[NamedNode, Term]] = [(RDF.type, kind)]
        for field in record:
            pairs += self._read_values(record, field)
        self._file.statements += [(subject, *pair) for pair in dict.fromkeys(pairs)]

    def _extend(self, uri: str, record: Record) -> None:
        """Read what plain SKOS cannot say of a concept: our own field, and mapped headings."""
        made = ClassRecord(get_notation(record), uri, parents=[], origin=self._place)
        headings = [
            (item, self._read_heading(uri, item)) for item in as_list(record.get("mappings"))
        ]
        made.mappings = [heading for _, heading in headings if heading]
        record["mappings"] = [item for item, heading in headings if not heading]
        try:
            made = apply_extension(made, record.get(EXTENSION, {}), self._repair_text)
        except ValueError:
            self._warn_left_out(EXTENSION)
        if made.mappings or EXTENSION in record:
            self._file.classes.append(made)

    def _read_heading(self, uri: str, mapping: Any) -> Mapping | None:
        """Return a mapping from the concept to one heading, if it gives its words or source."""
        match mapping:
            case {"from": source, "to": {"memberSet": [dict(heading)]}, "type": [str(kind)]} if (
                _list_members(source)[0] == [uri] and kind.removeprefix(SKOS.iri) in RELATIONS
            ):
                label = next(iter(self._read_texts(heading, "prefLabel")), None)
                target = get_uri(heading)
                vocabulary = get_notation(mapping.get("toScheme")) or None
                if label or (target and vocabulary):
                    target = target and self._repairer.iri(target).value
                    return Mapping(label, target, vocabulary, kind.removeprefix(SKOS.iri))
        return None

    def _repair_text(self, value: str, language: str) -> Text:
        text = self._repairer.text(value, self._lang if language in ("", "und") else language)
        return Text(text.value, text.language or "")

    def _read_values(self, record: Record, field: str) -> Iterator[tuple[NamedNode, Term]]:
        if field in _LANGUAGE_MAPS:
            yield from ((getattr(SKOS, field), text) for text in self._read_literals(record, field))
        elif field in LINKS:
            for item in as_list(record[field]):
                yield from ((LINKS[field], target) for target in self._read_targets(item, field))
        elif field in STRINGS:
            for item in as_list(record[field]):
                if isinstance(item, str):
                    yield STRINGS[field], self._repairer.text(item, "")
                else:
                    self._warn_left_out(field)
        elif field == "deprecated":
            if record[field] in (True, "true"):
                yield OWL.deprecated, Literal("true", datatype=XSD.boolean)
        elif field not in ("uri", "@context", EXTENSION, *_HOLDERS):
            self._warn_left_out(field)

    def _read_targets(self, item: Any, field: str) -> Iterator[Term]:
        if uri := get_uri(item) or self._by_notation.get(get_notation(item)):
            yield self._repairer.iri(uri)
        elif field not in _CONCEPT_LINKS and isinstance(item, dict) and "prefLabel" in item:
            yield from self._read_literals(item, "prefLabel")
        elif field not in _HOLDERS:
            self._report.warn(f"An item of {field!r} has no URI and was left out", self._place)

    def _read_literals(self, record: Record, field: str) -> Iterator[Literal]:
        by_language = record.get(field)
        if not isinstance(by_language, dict):
            by_language = {self._lang: by_language}
        for language, values in by_language.items():
            # A language range such as "-" only says that there are more.
            for value in () if language.endswith("-") else as_list(values):
                if not isinstance(value, str):
                    self._warn_left_out(field)
                elif value:
                    yield self._repairer.text(value, self._lang if language == "und" else language)

    def _read_texts(self, record: Record, field: str) -> list[Text]:
        return [Text(clean(t.value), t.language or "") for t in self._read_literals(record, field)]

    def _read_class(self, record: Record, parent: str | None) -> str:
        """Add a concept that has no URI, and return what its children can call it."""
        broader = [get_uri(item) or get_notation(item) for item in as_list(record.get("broader"))]
        parents = list(dict.fromkeys(filter(None, (parent, *broader))))
        notation = get_notation(record)
        made = ClassRecord(
            notation,
            local_id=None if notation else f"concept-{len(self._file.classes) + 1}",
            captions={text.lang: text.value for text in self._read_texts(record, "prefLabel")},
            parents=parents if parents or record.get("topConceptOf") else None,
            notes=[
                Note(kind, *text)
                for f, kind in NOTES.items()
                for text in self._read_texts(record, f)
            ],
            index_terms=self._read_texts(record, "altLabel")
            + self._read_texts(record, "hiddenLabel"),
            deprecated=record.get("deprecated") in (True, "true"),
            origin=self._place,
        )
        self._file.classes.append(made)
        known = {*_LANGUAGE_MAPS, *_HOLDERS, *_OF_CONCEPTS, "uri", "type", "@context"}
        if not all(broader):
            known.remove("broader")
        if len(as_list(record.get("notation"))) > bool(notation):
            known.remove("notation")
        for field in sorted(record.keys() - known):
            self._warn_left_out(field)
        return made.local_id or notation

    def _read_mapping(self, record: Record) -> None:
        (sources, joint_from), (targets, joint_to) = map(
            _list_members, (record["from"], record["to"])
        )
        types = [t for t in as_list(record.get("type")) if str(t).startswith(SKOS.iri)]
        relation = self._repairer.iri(types[0]) if types else SKOS.mappingRelation
        if not (sources and targets):
            self._report.warn("A mapping without a URI on each side was left out", self._place)
        elif joint_from or joint_to:
            message = "A mapping to a combination of concepts was read as related to each"
            self._report.warn(message, self._place)
            relation = SKOS.relatedMatch
        iri = self._repairer.iri
        self._file.statements += [(iri(a), relation, iri(b)) for a in sources for b in targets]


def _list_members(bundle: Any) -> tuple[list[str], bool]:
    """Return the URIs on one side of a mapping, and whether they only count together."""
    if not isinstance(bundle, dict):
        return [], False
    joint = as_list(bundle.get("memberSet")) + as_list(bundle.get("memberList"))
    members = joint + as_list(bundle.get("memberChoice"))
    return list(filter(None, map(get_uri, members))), len(joint) > 1
