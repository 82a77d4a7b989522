"""Remembering what was worked out from graphs. A version of a graph never changes."""

from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Generic, TypeVar

T = TypeVar("T")


class Cache(Generic[T]):
    """The latest answers. None may refer to a `State`, or it would keep its snapshot pinned."""

    def __init__(self, size: int) -> None:
        self._slot = lru_cache(size)(self._empty_slot)

    @staticmethod
    def _empty_slot(key: Hashable) -> list[T]:
        return []

    def clear(self) -> None:
        self._slot.cache_clear()

    def get(self, key: Hashable, work_out: Callable[[], T]) -> T:
        """`key` holds the versions of all graphs that the answer rests on."""
        slot = self._slot(key)
        if not slot:
            slot.append(work_out())
        return slot[0]
