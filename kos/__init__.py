"""The linked-data service for library classification. `docs/python.md` describes this API."""

from typing import TYPE_CHECKING, Any

from kos.errors import KosError

if TYPE_CHECKING:
    from kos.library import Library

__all__ = ["KosError", "Library"]


def __getattr__(name: str) -> Any:
    # `Library` is imported on first use, so that the command line starts without the store.
    if name == "Library":
        from kos.library import Library

        return Library
    raise AttributeError(f"module 'kos' has no attribute {name!r}")
