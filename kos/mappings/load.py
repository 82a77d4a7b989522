"""Loading a set of mappings, and following its schemes when they are replaced or removed."""

from collections.abc import Mapping, Sequence

from kos import formats
from kos.errors import KosError
from kos.formats.mapping_records import ClassName, MappingOptions
from kos.formats.source import Source
from kos.mappings.between import open_schemes
from kos.mappings.class_finder import ClassFinder
from kos.mappings.mapping_set import KIND, MappingSet, list_mapping_sets, save_mappings
from kos.mappings.model import ClassMapping
from kos.mappings.records import merge_mappings, read_history, resolve_records
from kos.progress import Report
from kos.schemes.scheme import KIND as SCHEME
from kos.schemes.scheme import Scheme
from kos.store.draft import Draft
from kos.store.graphs import GraphInfo
from kos.store.uris import check_id


def load_mappings(
    draft: Draft,
    id: str,
    sources: Sequence[Source],
    old_id: str,
    new_id: str,
    columns: Mapping[str, str],
    report: Report,
) -> GraphInfo:
    """Store the mappings of the files as the set `id`, or with no file those of the schemes."""
    base_iri = draft.addresses.mint(KIND, check_id(id)).value
    old, new = map(ClassFinder, open_schemes(draft, old_id, new_id))
    found = [] if sources else read_history(old, new, report)
    if not sources and not found:
        raise KosError(f"{new_id} tells of no relocated or replaced class. Give a file of mappings")
    options = MappingOptions(base_iri, old.describe(), new.describe(), columns)
    for source in sources:
        records = formats.read_mappings(source, options, report)
        resolved = list(resolve_records(records, old, new, report))
        if not records:
            raise source.error("it holds no mappings")
        if not resolved:
            first = f"{records[0].source} to {records[0].target}"[:300]
            cause = f"no mapping leads from a class of {old_id} to one of {new_id}"
            raise source.error(f"{cause}. The first is from {first}")
        found += resolved
    return save_mappings(draft, id, old.scheme.id, new.scheme.id, merge_mappings(found, report))


def relink_mappings(draft: Draft, report: Report) -> None:
    """Point each set whose scheme was written at that scheme's present classes."""
    written = set(draft.list_written(SCHEME))
    for mapping_set in list_mapping_sets(draft):
        if written & {mapping_set.old_id, mapping_set.new_id}:
            _relink_set(draft, mapping_set, report)


def _relink_set(draft: Draft, stored: MappingSet, report: Report) -> None:
    ids = stored.old_id, stored.new_id
    finders = [ClassFinder(Scheme(draft, id)) if draft.find(SCHEME, id) else None for id in ids]
    relinked: dict[tuple[ClassName, ClassName], ClassMapping] = {}
    is_whole = True
    for mapping in stored.mappings:
        ends = []
        for end, finder in zip(mapping.pair, finders, strict=True):
            found = finder and _find_again(finder, end)
            if finder and not found and end.uri:
                message = f"The mappings {stored.id} name a class that {finder.scheme.id} now lacks"
                report.warn(message, str(end))
            is_whole = is_whole and bool(found)
            # The number is kept, so that the mapping holds again if the class comes back.
            ends.append(found or (ClassName(end.notation) if end.notation else end))
        source, target = ends
        relinked.setdefault((source, target), mapping._replace(source=source, target=target))
    save_mappings(draft, stored.id, *ids, relinked.values(), revises=not is_whole)


def _find_again(finder: ClassFinder, end: ClassName) -> ClassName | None:
    found = finder.find(end)
    # A class that is gone has not become a built number.
    return None if end.uri and found and not found.uri else found
