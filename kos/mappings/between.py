"""The mappings between two schemes, from every set and from the schemes' own history notes."""

from kos.errors import KosError
from kos.formats.mapping_records import ClassName, Status
from kos.mappings.class_finder import ClassFinder
from kos.mappings.mapping_set import MappingSet, list_mapping_sets
from kos.mappings.model import ClassMapping
from kos.mappings.records import read_history
from kos.progress import Report
from kos.schemes.scheme import Scheme
from kos.store.derived.cache import Cache
from kos.store.state import State

_HISTORIES: Cache[list[ClassMapping]] = Cache(4)


def open_schemes(state: State, old_id: str, new_id: str) -> tuple[Scheme, Scheme]:
    """Return the old and the new scheme. Raises `KosError` unless there are two such schemes."""
    old, new = Scheme(state, old_id), Scheme(state, new_id)
    if old.id == new.id:
        raise KosError(f"The old and the new scheme are both {old.id}")
    return old, new


def list_sets_between(old: Scheme, new: Scheme) -> list[MappingSet]:
    """Return the mapping sets that join two schemes, in either direction."""
    sets = list_mapping_sets(old.state)
    return [one for one in sets if {one.old_id, one.new_id} == {old.id, new.id}]


def find_mappings(old: Scheme, new: Scheme, *, proposed: bool = False) -> list[ClassMapping]:
    """Return the confirmed mappings from classes of `old` to those of `new`, each pair once.

    `proposed` adds the proposals for the classes that no set has settled. The new edition's history
    notes and `dct:isReplacedBy` count for the classes of which no set says anything certain.
    """
    found: dict[tuple[ClassName, ClassName], ClassMapping] = {}
    proposals, rejected, settled = [], set(), set[ClassName]()
    for stored in list_sets_between(old, new):
        is_forward = stored.old_id == old.id
        confirmed, undecided = set(), set()
        for mapping in stored.mappings if is_forward else map(ClassMapping.invert, stored.mappings):
            if mapping.status is Status.CONFIRMED:
                found.setdefault(mapping.pair, mapping)
                confirmed.add(mapping.source)
            elif mapping.status is Status.PROPOSED:
                proposals.append(mapping)
                undecided.add(mapping.source)
            else:
                rejected.add(mapping.pair)
        settled |= confirmed - undecided
    others = [mapping for mapping in _read_history(old, new) if mapping.source not in settled]
    settled |= {mapping.source for mapping in others}
    if proposed:
        others += [mapping for mapping in proposals if mapping.source not in settled]
    for mapping in others:
        if mapping.pair not in rejected:
            found.setdefault(mapping.pair, mapping)
    return sorted(found.values(), key=lambda mapping: mapping.pair)


def _read_history(old: Scheme, new: Scheme) -> list[ClassMapping]:
    def read() -> list[ClassMapping]:
        return read_history(ClassFinder(old), ClassFinder(new), Report())

    return _HISTORIES.get([old.dataset, new.dataset], read)
