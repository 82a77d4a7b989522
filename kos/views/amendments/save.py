"""Writes amendments into a stored view, without running the rules or indexing it afresh."""

from collections.abc import Iterable, Sequence

from kos.schemes.index.update import patch_scheme
from kos.schemes.memory_graph import MemoryGraph
from kos.schemes.scheme import Scheme
from kos.store.draft import Draft
from kos.views.amendments.apply import amend
from kos.views.amendments.entry_graph import EntryGraph
from kos.views.amendments.model import Amendment
from kos.views.review import PATCHED_FROM
from kos.views.view import store_amendments


def patch(
    draft: Draft,
    view: Scheme,
    amendments: Sequence[Amendment],
    entries: Iterable[str],
    as_derived: dict[str, str],
) -> None:
    """Make `amendments` the view's whole list of amendments, and rewrite the named entries.

    `as_derived` has each entry that was amended before, as the rules left it.
    """
    dataset, as_derived = view.dataset, dict(as_derived)
    changed = MemoryGraph()
    of_entry: dict[str, list[Amendment]] = {entry: [] for entry in entries}
    for amendment in amendments:
        of_entry.get(amendment.entry, []).append(amendment)
    facts = {PATCHED_FROM: dataset.version, **dataset.facts}
    with patch_scheme(draft, view, changed, facts) as patched:
        for entry, made in of_entry.items():
            stored = EntryGraph.load(view, entry)
            derived = EntryGraph.unpack(view, entry, as_derived.setdefault(entry, stored.pack()))
            if patched.replace(stored.graph.statements(), amend(derived, made).graph.statements()):
                changed.extend(view.describe(stored.node.value))
    store_amendments(draft, view, amendments, as_derived)
