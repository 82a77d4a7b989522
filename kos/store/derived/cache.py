"""Caching in memory what was worked out from graphs. A version of a graph never changes."""

from collections.abc import Callable, Hashable, Iterable
from functools import lru_cache
from typing import Generic, TypeVar

from kos.store.graphs import GraphInfo

T = TypeVar("T")


class Cache(Generic[T]):
    """The latest `size` answers. None may refer to a `State`, which would pin its snapshot."""

    def __init__(self, size: int) -> None:
        self._slot = lru_cache(size)(self._make_slot)

    @staticmethod
    def _make_slot(key: Hashable) -> list[T]:
        return []

    def clear(self) -> None:
        """Drop all answers."""
        self._slot.cache_clear()

    def get(self, graphs: Iterable[GraphInfo], work_out: Callable[[], T], *asked: Hashable) -> T:
        """Return the cached answer, or call `work_out` for it if one of `graphs` has changed.

        `graphs` are all that the answer rests on. `asked` is whatever else tells answers apart.
        """
        slot = self._slot((tuple([graph.version for graph in graphs]), asked))
        if not slot:
            slot.append(work_out())
        return slot[0]
