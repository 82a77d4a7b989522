"""Private schemes and drafts, and the second store that answers those who may not see them."""

from collections.abc import Iterable, Mapping
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from pyoxigraph import Literal

from kos.store.draft import Draft
from kos.store.graphs import GraphInfo, TextSources
from kos.store.privacy.provenance import KINDS_WITHOUT_TEXT, find_inputs
from kos.store.privacy.provenance import MARKS as MARKS
from kos.store.privacy.provenance import read_private_ids as read_private_ids
from kos.store.state import State
from kos.vocab import KOS

#: The fact by which an outside engine's registry tells a private graph.
MARK = "private"

#: For each graph that only editors see, as "kind/id": its version, and the private schemes that it
#: shows. A draft may show none.
PrivateGraphs = Mapping[str, tuple[str, list[str]]]

_IN_MEMORY = 300_000


def name_graph(dataset: GraphInfo) -> str:
    """Return a graph's name as manifests and messages have it: "kind/id"."""
    return f"{dataset.kind}/{dataset.id}"


def set_private(draft: Draft, id: str, private: bool) -> None:
    """Mark a scheme's ID as private, or remove the mark."""
    ids = read_private_ids(draft) | {id} if private else read_private_ids(draft) - {id}
    if ids:
        graph = draft.addresses.graph(*MARKS)
        draft.replace_graph(*MARKS, [(graph, KOS.privateScheme, Literal(id)) for id in sorted(ids)])
    elif marks := draft.find(*MARKS):
        draft.drop(marks)


def mark_as_draft(draft: Draft, view: GraphInfo) -> None:
    """Hide a view and its parts from all but editors. It stays a draft until it is removed."""
    for dataset in (view, *draft.parts_of(view)):
        if dataset.kind not in KINDS_WITHOUT_TEXT:
            draft.register(replace(dataset, is_draft=True))


def belongs_to_draft(state: State, dataset: GraphInfo) -> bool:
    """Return whether a graph is a draft, or serves one as its links and mappings do."""
    if dataset.is_draft or dataset.is_edition:
        return dataset.is_draft
    return any(other.is_draft for other in find_inputs(state, dataset))


def find_private_graphs(state: State, recovered: Iterable[GraphInfo] = ()) -> PrivateGraphs:
    """Return the graphs that hold text of a private scheme, the drafts, and the parts of both.

    `recovered` stands in for the graphs that the registry gives no sources for.
    """
    marked = read_private_ids(state)
    datasets = {dataset.graph: dataset for dataset in (*state.datasets(), *recovered)}
    found = {}
    for dataset in datasets.values():
        ids = dataset.text_sources.select_private(marked)
        if not dataset.is_edition and dataset.derived_from in datasets:
            ids |= datasets[dataset.derived_from].text_sources.select_private(marked)
        if ids or (dataset.kind, dataset.id) == MARKS or belongs_to_draft(state, dataset):
            found[name_graph(dataset)] = (dataset.version, sorted(ids))
    return found


def release_text(draft: Draft, scheme: GraphInfo) -> None:
    """Make public the text that a scheme and its parts took from private schemes."""
    marked = read_private_ids(draft)
    for dataset in (scheme, *draft.parts_of(scheme)):
        # What a view left behind when a scheme was loaded in its place is not that scheme's.
        if dataset is scheme or scheme.derived_from:
            sources = TextSources(dataset.text_sources.schemes - marked)
            draft.register(replace(dataset, text_sources=sources))


def write_public_store(state: State, private: PrivateGraphs, folder: Path) -> Path:
    """Write a store without the private graphs into an empty folder, and return its path."""
    shown = [dataset for dataset in state.datasets() if name_graph(dataset) not in private]
    with closing(Draft(folder, state.addresses.base_url, folder)) as copy:
        mirror(state, shown, copy)
        copy.save(folder / "public")
    return folder / "public"


def mirror(source: State, datasets: Iterable[GraphInfo], copy: Draft) -> None:
    """Make `copy` hold just these graphs of `source`, rewriting only what changed."""
    wanted = {dataset.graph: dataset for dataset in datasets}
    for old in copy.datasets():
        new = wanted.get(old.graph)
        if not new:
            copy.drop(old)
        elif new.version != old.version:
            _update_graph(source, old, new, copy)
    for dataset in wanted.values():
        held = copy.find(dataset.kind, dataset.id)
        if not held:
            copy.copy_graph(source, dataset)
        elif held != dataset:
            copy.register(dataset)


def _update_graph(source: State, old: GraphInfo, new: GraphInfo, copy: Draft) -> None:
    """Give a graph of `copy` its new triples, or drop it if copying it whole is better."""
    if difference := source.read_difference(new, since=old.version):
        with copy.edit(new.kind, new.id, exact=True, keep_empty=True) as graph:
            graph.remove(difference.removed)
            graph.add(difference.added)
    elif new.triples <= _IN_MEMORY:
        copy.replace_graph(new.kind, new.id, list(source.engine.statements(new.graph)))
    else:
        copy.drop(old)
