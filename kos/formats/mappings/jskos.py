"""JSKOS mappings: alone, in a concordance or in concepts, whose `replacedBy` counts too."""

from collections.abc import Iterator
from typing import Any

from kos.formats.jskos import reader
from kos.formats.jskos.fields import EXTENSION, Record
from kos.formats.jskos.reader import as_list, get_notation, get_uri
from kos.formats.mapping_records import (
    ClassName,
    MappingOptions,
    MappingRecord,
    read_relation,
    read_score,
    read_status,
)
from kos.formats.rdf import nesting
from kos.formats.source import Source
from kos.progress import Report


def recognises(source: Source) -> bool:
    """Return whether the file is JSKOS."""
    return reader.recognises(source)


def read_mappings(
    source: Source, options: MappingOptions, report: Report
) -> Iterator[MappingRecord]:
    """Yield a mapping for each pair of concepts that the file's records join."""
    text = source.read_text(report)
    nesting.check_json(text, source)
    for record, origin in reader.parse_records(text, source):
        for mapping in (record, *as_list(record.get("mappings"))):
            if isinstance(mapping, dict) and mapping.keys() & {"from", "to"}:
                yield from _read_mapping(mapping, origin, report)
        for successor in as_list(record.get("replacedBy")):
            yield MappingRecord(_name_class(record), _name_class(successor), origin)


def _read_mapping(mapping: Record, origin: str, report: Report) -> Iterator[MappingRecord]:
    relation = read_relation(str(next(iter(as_list(mapping.get("type"))), "")), origin, report)
    score = read_score(mapping.get("mappingRelevance"), origin, report)
    ours = mapping.get(EXTENSION)
    stated = ours.get("status", "") if isinstance(ours, dict) else ""
    status = read_status(str(stated), origin, report)
    sides = []
    for bundle in (mapping.get("from"), mapping.get("to")):
        members = bundle if isinstance(bundle, dict) else {}
        joint = as_list(members.get("memberSet")) + as_list(members.get("memberList"))
        if len(joint) > 1:
            message = "A mapping to a combination of concepts was read as related to each"
            report.warn(message, origin)
            relation = "relatedMatch"
        sides.append(joint + as_list(members.get("memberChoice")) or [None])
    for old in sides[0]:
        for new in sides[1]:
            yield MappingRecord(_name_class(old), _name_class(new), origin, relation, status, score)


def _name_class(concept: Any) -> ClassName:
    return ClassName(get_notation(concept), get_uri(concept) or "")
