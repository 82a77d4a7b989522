"""Choosing the schedule that gives the numbers of a notation system their meaning."""

from kos.errors import KosError
from kos.notation.system import NotationSystem
from kos.schemes.scheme import KIND, Scheme
from kos.store.state import State


def find_schedule(
    state: State, system: NotationSystem, id: str | None = None, lang: str | None = None
) -> Scheme | None:
    """Return the scheme with this ID, or by default the largest in a notation, if any is loaded.

    The name of the notation, such as "ddc", asks for no schedule, unless a scheme has that ID.
    Raises `KosError` if the scheme has another notation.
    """
    if not id:
        loaded = (d for d in state.datasets(KIND) if d.facts["notationSystem"] == system.name)
        largest = max(loaded, key=lambda dataset: dataset.entities, default=None)
        return Scheme(state, largest.id, lang) if largest else None
    if id == system.name and not state.find(KIND, id):
        return None
    scheme = Scheme(state, id, lang)
    if scheme.system is not system:
        raise KosError(f"The scheme {id} has {scheme.system.name} notation, not {system.name}")
    return scheme
