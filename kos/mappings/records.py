"""Turning the records of a file, or the history notes of an edition, into mappings of classes."""

from collections.abc import Iterable, Iterator, Sequence

from kos.formats.mapping_records import ClassName, MappingRecord, Status
from kos.formats.mappings.history import read_note
from kos.mappings.class_finder import ClassFinder, name_class
from kos.mappings.model import ClassMapping, infer_relations
from kos.progress import Report
from kos.schemes.stored_notes import list_notes_with_parts


class _Side:
    """Finds the classes of one scheme for the records of one file."""

    def __init__(self, finder: ClassFinder, records: Sequence[MappingRecord]) -> None:
        self._finder = finder
        # A file that knows the scheme's URIs means another vocabulary by any other URI.
        ends = (end for record in records for end in (record.source, record.target))
        self._knows_uris = any(end.uri in finder.by_uri for end in ends)

    def find(self, name: ClassName) -> ClassName | None:
        """Return the class that a record names, or None."""
        found = self._finder.find(name)
        if found or self._knows_uris or name.notation:
            return found
        return self._finder.find_in_uri(name.uri)


def resolve_records(
    records: Sequence[MappingRecord], old: ClassFinder, new: ClassFinder, report: Report
) -> Iterator[ClassMapping]:
    """Yield the mappings from `old` to `new` that one file's records give, and warn of the rest."""
    before, after = _Side(old, records), _Side(new, records)

    def count_found(first: _Side, second: _Side) -> int:
        return sum(bool(first.find(r.source) and second.find(r.target)) for r in records)

    is_history = any(record.is_partial for record in records)
    is_backward = not is_history and count_found(after, before) > count_found(before, after)
    if is_backward:
        report.warn(f"Mappings from {new.scheme.id} to {old.scheme.id} were turned round")

    def leads_backward(mapping: ClassMapping) -> bool:
        """Return what a mapping's URIs tell of its direction, or else that of the whole file."""
        source, target = mapping.source.uri, mapping.target.uri
        fits_forward = source in old.by_uri and target in new.by_uri
        fits_backward = source in new.by_uri and target in old.by_uri
        if fits_forward == fits_backward:
            return is_backward
        return fits_backward

    for record in records:
        stated = ClassMapping(
            record.source, record.target, record.relation, record.status, record.score
        )
        if leads_backward(stated):
            stated = stated.invert()
        source, target = before.find(stated.source), after.find(stated.target)
        if not str(stated.source) or not str(stated.target):
            report.warn("A mapping with no class on one side was left out", record.origin)
        elif not source or not target:
            scheme, name = (new.scheme, stated.target) if source else (old.scheme, stated.source)
            message = f"A mapping was left out, since {scheme.id} has no such class"
            report.warn(message, f"{record.origin}, {str(name)[:200]}")
        else:
            yield stated._replace(source=source, target=target)
            if record.is_partial and new.is_in_use(source.notation):
                yield ClassMapping(source, name_class(new.by_number[source.notation]))


def merge_mappings(mappings: Iterable[ClassMapping], report: Report) -> list[ClassMapping]:
    """Return one mapping for each pair of classes, each with a relation. The first counts."""
    merged: dict[tuple[ClassName, ClassName], ClassMapping] = {}
    for mapping in mappings:
        first = merged.setdefault(mapping.pair, mapping)
        relations = {first.relation, mapping.relation} - {""}
        is_one_rejected = (first.status, mapping.status).count(Status.REJECTED) == 1
        if len(relations) > 1 or is_one_rejected:
            message = "Two classes are mapped in different ways, and the first way was kept"
            report.warn(message, f"{mapping.source} to {mapping.target}")
        elif not first.relation:
            merged[mapping.pair] = first._replace(relation=mapping.relation)
    return infer_relations(merged.values())


def read_history(old: ClassFinder, new: ClassFinder, report: Report) -> list[ClassMapping]:
    """Return the mappings that `dct:isReplacedBy` and the new edition's history notes state.

    A move that the old edition tells of too was made before it, and is left out.
    """
    earlier = {(str(r.source), str(r.target)) for r in _list_moves(old) if r.is_partial}
    records = [r for r in _list_moves(new) if (str(r.source), str(r.target)) not in earlier]
    if old.scheme.list_sources()[-1].id == new.scheme.list_sources()[-1].id:
        # A view repeats the notes of its own edition, with other numbers.
        records = [record for record in records if not record.is_partial]
    records += [r for r in _list_moves(old) if not r.is_partial and r.target.uri in new.by_uri]
    return merge_mappings(resolve_records(records, old, new, report), report)


def _list_moves(edition: ClassFinder) -> Iterator[MappingRecord]:
    scheme = edition.scheme
    for heading in scheme.list_with_property("dct:isReplacedBy"):
        for uri in scheme.properties(heading).links("dct:isReplacedBy"):
            known = edition.by_uri.get(uri)
            successor = name_class(known) if known else ClassName(uri=uri)
            yield MappingRecord(name_class(heading), successor, scheme.id)
    for heading in scheme.list_with_property("skos:historyNote"):
        for note in list_notes_with_parts(scheme.properties(heading)):
            yield from read_note(name_class(heading), note, scheme.id)
