"""Writing amendments into a stored view, without running the rules or indexing it afresh."""

from collections.abc import Iterable, Sequence
from functools import partial

from kos.schemes import index
from kos.schemes.description import Description
from kos.schemes.scheme import KIND, Scheme
from kos.store.draft import Draft
from kos.views.amending import amend
from kos.views.amendment import Amendment
from kos.views.passage import Passage
from kos.views.review import PATCHED_FROM
from kos.views.view import store_amendments


def patch(
    draft: Draft,
    view: Scheme,
    amendments: Sequence[Amendment],
    entries: Iterable[str],
    as_derived: dict[str, str],
) -> None:
    """Makes `amendments` the view's, and writes these entries anew.

    `as_derived` has each entry that was amended before, as the rules left it.
    """
    dataset, as_derived = view.dataset, dict(as_derived)
    triples, changed = dataset.triples, []
    of_entry: dict[str, list[Amendment]] = {entry: [] for entry in entries}
    for amendment in amendments:
        of_entry.get(amendment.entry, []).append(amendment)
    for entry, made in of_entry.items():
        stored = Passage.stored(view, entry)
        derived = Passage.unpacked(view, entry, as_derived.setdefault(entry, stored.packed()))
        old, new = set(stored.graph.statements()), set(amend(derived, made).graph.statements())
        if old != new:
            before = Description(view.describe(stored.node.value))
            draft.remove(dataset.graph, old - new)
            draft.add(dataset.graph, new - old)
            triples += len(new) - len(old)
            changed.append((stored.node, before, Description(view.describe(stored.node.value))))
    if changed:
        patched = draft.describe(
            KIND,
            view.id,
            triples,
            entities=dataset.entities,
            derived_from=dataset.derived_from,
            facts={PATCHED_FROM: dataset.version, **dataset.facts},
        )
        draft.build_index(
            index.CLASSES, patched, partial(index.copy_with_notes, view.index, changed)
        )
    store_amendments(draft, view, amendments, as_derived)
