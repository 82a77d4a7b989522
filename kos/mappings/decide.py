"""Storing proposed mappings, and an editor's decisions on them."""

from collections.abc import Iterable

from kos.errors import KosError, NotFoundError
from kos.formats.mapping_records import ClassName, Status
from kos.mappings.between import open_schemes
from kos.mappings.class_finder import ClassFinder
from kos.mappings.mapping_set import KIND, MappingSet, save_mappings
from kos.mappings.model import ClassMapping, infer_relations
from kos.store.draft import Draft


def save_proposals(
    draft: Draft, id: str, old_id: str, new_id: str, proposals: Iterable[ClassMapping]
) -> None:
    """Store proposals in the set `id`. What is confirmed or rejected there stays as it is."""
    decided: list[ClassMapping] = []
    settled: set[ClassName] = set()
    if draft.find(KIND, id):
        stored = MappingSet(draft, id)
        if (stored.old_id, stored.new_id) != (old_id, new_id):
            taken = f"The mappings {id} lead from {stored.old_id} to {stored.new_id}"
            raise KosError(f"{taken}. Choose another ID")
        decided = [m for m in stored.mappings if m.status is not Status.PROPOSED]
        settled = {m.source for m in decided if m.status is Status.CONFIRMED}
        settled -= {m.source for m in stored.mappings if m.status is Status.PROPOSED}
    pairs = {mapping.pair for mapping in decided}
    fresh = [m for m in proposals if m.pair not in pairs and m.source not in settled]
    save_mappings(draft, id, old_id, new_id, decided + fresh, revises=bool(decided))


def decide(
    draft: Draft,
    id: str,
    status: Status,
    names: Iterable[tuple[str, str | None]] | None = None,
    min_score: float = 0,
) -> int:
    """Confirm or reject mappings, and return how many that changed.

    Each of `names` is an old class with a new one, or with None for all its proposals. Without
    `names`, all proposals from `min_score` up are meant. Confirming a pair that is missing adds it.
    """
    stored = MappingSet(draft, id)
    mappings = {mapping.pair: mapping for mapping in stored.mappings}
    proposals = [m for m in stored.mappings if m.status is Status.PROPOSED]
    if names is None:
        chosen = [mapping.pair for mapping in proposals if (mapping.score or 0) >= min_score]
    else:
        chosen = _find_pairs(stored, names, may_add=status is Status.CONFIRMED)
    changed = [
        p for p in dict.fromkeys(chosen) if p not in mappings or mappings[p].status != status
    ]
    for pair in changed:
        mappings[pair] = mappings.get(pair, ClassMapping(*pair))._replace(status=status)
    # A proposal's relation only told of a split or merge, which a decision may have undone.
    sources, targets = {old for old, _ in changed}, {new for _, new in changed}
    for pair, mapping in mappings.items():
        if mapping.score is not None and (mapping.source in sources or mapping.target in targets):
            mappings[pair] = mapping._replace(relation="")
    related = infer_relations(mappings.values())
    save_mappings(draft, id, stored.old_id, stored.new_id, related, revises=True)
    return len(changed)


def _find_pairs(
    stored: MappingSet, names: Iterable[tuple[str, str | None]], *, may_add: bool
) -> list[tuple[ClassName, ClassName]]:
    old, new = map(ClassFinder, open_schemes(stored.state, stored.old_id, stored.new_id))
    pairs = []
    for old_name, new_name in names:
        source = old.get(old_name)
        known = [mapping for mapping in stored.list_from(source.uri) if mapping.source == source]
        if new_name is None:
            found = [mapping.pair for mapping in known if mapping.status is Status.PROPOSED]
            if not found:
                raise NotFoundError(f"The mappings {stored.id} have no proposal for {source}")
        else:
            found = [(source, new.get(new_name))]
            if not may_add and all(mapping.pair != found[0] for mapping in known):
                raise NotFoundError(f"The mappings {stored.id} do not map {source} to {new_name}")
        pairs += found
    return pairs
