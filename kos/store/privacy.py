"""Private schemes, and the second store that answers those who may not see them."""

from collections.abc import Iterable, Mapping

from pyoxigraph import Literal

from kos.store.datasets import Dataset
from kos.store.draft import Draft
from kos.store.state import State
from kos.vocab import KOS

#: The graph of marks. It is apart from the schemes, so that loading one again leaves it private.
MARKS = ("access", "private")
#: The fact by which an outside engine's register tells a private graph.
MARK = "private"

#: For each withheld graph, as "kind/id": its version, and the private schemes that it shows.
Withheld = Mapping[str, tuple[str, list[str]]]

_IN_MEMORY = 300_000


def name_of(dataset: Dataset) -> str:
    return f"{dataset.kind}/{dataset.id}"


def private_schemes(state: State) -> set[str]:
    """The IDs that are marked. Their views are private without a mark."""
    marks = state.find(*MARKS)
    return {id.value for _, _, id in state.engine.statements(marks.graph)} if marks else set()


def set_private(draft: Draft, id: str, private: bool) -> None:
    ids = private_schemes(draft) | {id} if private else private_schemes(draft) - {id}
    if ids:
        graph = draft.addresses.graph(*MARKS)
        draft.put(*MARKS, [(graph, KOS.privateScheme, Literal(id)) for id in sorted(ids)])
    elif marks := draft.find(*MARKS):
        draft.drop(marks)


def withheld(state: State, before: Withheld) -> Withheld:
    """The private schemes and all that was derived from them.

    A view goes on showing what it was derived from after its source is replaced or removed, so
    what was withheld `before` counts too.
    """
    private = private_schemes(state)
    datasets = {dataset.graph: dataset for dataset in state.datasets()}
    marks = {state.addresses.graph("scheme", id): {id} for id in private}
    shown = {graph: set(ids) for graph, ids in marks.items()}
    for graph, dataset in datasets.items():
        version, ids = before.get(name_of(dataset), ("", []))
        orphaned = dataset.derived_from and dataset.derived_from not in datasets
        if version == dataset.version or orphaned:
            shown.setdefault(graph, set()).update(private.intersection(ids))
    changed = True
    while changed:
        changed = False
        for graph, dataset in datasets.items():
            others = dataset.facts.get("alsoUses", "").split()
            sources = [dataset.derived_from, *(state.addresses.graph("scheme", o) for o in others)]
            inherited = {id for source in sources if source for id in shown.get(source, ())}
            if not inherited <= shown.setdefault(graph, set()):
                shown[graph] |= inherited
                changed = True
    return {
        name_of(dataset): (dataset.version, sorted(shown[graph]))
        for graph, dataset in datasets.items()
        if shown[graph] or (dataset.kind, dataset.id) == MARKS
    }


def mirror(source: State, datasets: Iterable[Dataset], copy: Draft) -> None:
    """Makes `copy` hold just these graphs of `source`, rewriting only those that changed."""
    wanted = {dataset.graph: dataset for dataset in datasets}
    for dataset in copy.datasets():
        new = wanted.get(dataset.graph)
        if not new or (new.version != dataset.version and new.triples > _IN_MEMORY):
            copy.drop(dataset)
    for graph, dataset in wanted.items():
        old = copy.find(dataset.kind, dataset.id)
        if not old:
            copy.add(graph, source.engine.statements(graph))
        elif old.version != dataset.version:
            copy.put(dataset.kind, dataset.id, list(source.engine.statements(graph)))
        if old != dataset:
            copy.register(dataset)
