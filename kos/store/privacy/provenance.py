"""Recording, whenever a graph is written, which schemes its text came from."""

from dataclasses import replace

from kos.store.graphs import VERSION_SIGN, GraphInfo, TextSources
from kos.store.state import State

SCHEME, AMENDMENTS = "scheme", "amendments"
#: The graph of marks. It is apart from the schemes, so that loading one again leaves it private.
MARKS = ("access", "private")
#: Graphs of these kinds quote nothing, so they are private exactly while their scheme is.
KINDS_WITHOUT_TEXT = ("links",)


def read_private_ids(state: State) -> set[str]:
    """Return the IDs of the schemes that are marked private. Their views need no mark."""
    marks = state.find(*MARKS)
    return {id.value for _, _, id in state.engine.statements(marks.graph)} if marks else set()


def find_inputs(state: State, dataset: GraphInfo) -> list[GraphInfo]:
    """Return the graphs that a graph draws on: its source, and any frame or translation.

    A name such as "short@1" counts for all releases of that scheme.
    """
    also_used = dataset.facts.get("alsoUses", "").split()
    released = {name.partition(VERSION_SIGN)[0] for name in also_used if VERSION_SIGN in name}
    inputs = []
    for other in state.datasets():
        if (
            other.graph == dataset.derived_from
            or (other.kind == SCHEME and other.id in also_used)
            or (other.is_edition and other.id.partition(VERSION_SIGN)[0] in released)
        ):
            inputs.append(other)
    return inputs


def trace_text(state: State, dataset: GraphInfo, *, revises: bool) -> TextSources:
    """Return the sources of a graph that is about to be registered in `state`.

    `revises` says that it keeps some of the text that it had.
    """
    if dataset.kind in KINDS_WITHOUT_TEXT:
        return TextSources()
    sources = TextSources(frozenset([dataset.id] if dataset.kind == SCHEME else []))
    for other in find_inputs(state, dataset):
        sources |= other.text_sources
    old = state.find(dataset.kind, dataset.id)
    if old and revises:
        sources |= old.text_sources
    # A view that is derived again keeps its amendments, which quote the text they were made on.
    amendments = state.find(AMENDMENTS, dataset.id)
    if amendments and dataset.kind == SCHEME and dataset.derived_from and old and old.derived_from:
        sources |= amendments.text_sources
    return sources


def trace_draft(state: State, dataset: GraphInfo, *, revises: bool) -> bool:
    """Return whether a graph that is about to be registered in `state` is a draft.

    It is one if it draws on a draft, or if it was one and is revised or derived again.
    """
    if dataset.kind in KINDS_WITHOUT_TEXT:
        return False
    old = state.find(dataset.kind, dataset.id)
    is_derived_again = dataset.kind == SCHEME and dataset.derived_from
    if old and old.is_draft and (revises or is_derived_again):
        return True
    return any(other.is_draft for other in find_inputs(state, dataset))


def note_replacement(state: State, id: str, *, is_view: bool) -> list[GraphInfo]:
    """Return the graphs that hold text of the private scheme `id`, which is being replaced.

    Each now records that, so that making the new scheme public does not publish the old text.
    """
    graph, replaced = state.addresses.graph(SCHEME, id), TextSources(replaced=frozenset([id]))
    holders = []
    for dataset in state.datasets():
        is_own_part = is_view and not dataset.is_edition and dataset.derived_from == graph
        if id in dataset.text_sources.schemes and dataset.graph != graph and not is_own_part:
            holders.append(replace(dataset, text_sources=dataset.text_sources | replaced))
    return holders if holders and id in read_private_ids(state) else []
