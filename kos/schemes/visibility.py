"""Making a scheme private, or public again."""

from collections.abc import Collection
from dataclasses import dataclass

from kos.errors import KosError
from kos.progress import Report
from kos.schemes.scheme import KIND
from kos.store.folder import Folder
from kos.store.graphs import GraphInfo
from kos.store.privacy import public_store
from kos.store.privacy.provenance import find_inputs
from kos.store.state import State


@dataclass(frozen=True)
class MadePublic:
    """What else an editor should know after making a scheme public."""

    #: The private schemes whose text it holds, and now shows.
    shows_text_of: list[str]
    #: The schemes that were made from it and stay private.
    still_private: list[str]


def make_private(folder: Folder, id: str) -> None:
    """Mark a scheme as private, and with it all that holds its text."""
    with folder.write(f"Make {id} private") as draft:
        draft.dataset(KIND, id)
        public_store.set_private(draft, id, True)


def make_public(folder: Folder, id: str) -> MadePublic:
    """Show a scheme to everyone. Raises `KosError` while it draws on one that is private."""
    with folder.write(f"Make {id} public") as draft:
        if id not in public_store.read_private_ids(draft):
            draft.dataset(KIND, id)
        public_store.set_private(draft, id, False)
        marked = public_store.read_private_ids(draft)
        shown: Collection[str] = ()
        if scheme := draft.find(KIND, id):
            inputs = find_private_inputs(draft, scheme, public_store.find_private_graphs(draft))
            if inputs:
                raise KosError(f"{id} stays private as long as {' and '.join(inputs)} is")
            shown = scheme.text_sources.select_private(marked) - {id}
            public_store.release_text(draft, scheme)
        still_private = []
        for other in draft.datasets(KIND):
            if id in other.text_sources.schemes and other.text_sources.select_private(marked):
                still_private.append(other.id)
    return MadePublic(sorted(shown), still_private)


def find_private_inputs(
    state: State, scheme: GraphInfo, private_graphs: public_store.PrivateGraphs
) -> list[str]:
    """Return the IDs of the schemes that must be made public before this one can be."""
    marked = public_store.read_private_ids(state)
    ids, seen, waiting = [], {scheme.id}, [scheme]
    while waiting:
        current = waiting.pop()
        inputs = []
        for other in find_inputs(state, current):
            _, private_ids = private_graphs.get(public_store.name_graph(other), ("", []))
            if other.id != current.id and private_ids:
                inputs.append(other)
        if current is not scheme and (current.id in marked or not inputs):
            ids.append(current.id)
            continue
        waiting += [other for other in inputs if other.id not in seen]
        seen.update(other.id for other in inputs)
    return sorted(ids)


def warn_of_private_text(state: State, scheme: GraphInfo, report: Report) -> None:
    """Warn if a scheme that was just written stays private although all its sources are public."""
    if scheme.text_sources.schemes == {scheme.id}:
        return
    private_graphs = public_store.find_private_graphs(state)
    _, ids = private_graphs.get(public_store.name_graph(scheme), ("", []))
    if ids and scheme.id not in ids and not find_private_inputs(state, scheme, private_graphs):
        report.warn(
            f"{scheme.id} stays private: its amendments, or text from its earlier version, "
            f"may quote {' and '.join(ids)}. To publish it all the same, run "
            f"`kos scheme public {scheme.id}`"
        )
