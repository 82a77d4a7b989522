"""Everything an installation holds at one moment. All reading starts from a `State`."""

import sqlite3
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

from kos.errors import NotFoundError
from kos.store.derived import change_files
from kos.store.derived.sqlite import Fill, Index, index_path
from kos.store.engine import Engine, OnDisk
from kos.store.graphs import GraphInfo, read_registry
from kos.store.query.request import Backend
from kos.store.uris import Addresses


@dataclass(frozen=True)
class IndexKind:
    """One kind of derived SQLite index, and the way to build it for a graph."""

    #: A name such as "classes-1". Raise the number when the tables change, to ignore old files.
    name: str
    #: Fills an empty database from any engine's answers.
    fill: Callable[[Engine, GraphInfo, sqlite3.Connection], None]


class State:
    """A read-only version of all the data: its graphs, their registry and their indexes."""

    def __init__(
        self, engine: Engine, base_url: str, index_folder: Path, backend: Backend | None = None
    ) -> None:
        self.engine = engine
        self.addresses = Addresses(base_url)
        #: How a query worker reaches the same graphs.
        self.backend = backend or OnDisk()
        self._index_folder = index_folder
        self._indexes: dict[tuple[str, str], Index] = {}

    @property
    def public(self) -> "State":
        """The state that anyone may see, which lacks the private schemes and their views."""
        return self

    def make_opener(self) -> Callable[[], "State"]:
        """Return a function that opens this state in a worker, to which it travels by pickle."""
        assert isinstance(self.backend, OnDisk)
        return partial(_open_on_disk, self.backend, self.addresses.base_url, self._index_folder)

    @cached_property
    def _registry(self) -> dict[tuple[str, str], GraphInfo]:
        return read_registry(self.engine.statements(self.addresses.registry))

    def datasets(self, kind: str | None = None) -> list[GraphInfo]:
        """Return the registry's entries for the graphs of one kind, or for all graphs."""
        return [dataset for dataset in self._registry.values() if kind in (None, dataset.kind)]

    def find(self, kind: str, id: str) -> GraphInfo | None:
        """Return the registry's entry for a graph, or None if there is no such graph."""
        return self._registry.get((kind, id))

    def dataset(self, kind: str, id: str) -> GraphInfo:
        """Return the registry's entry for a graph. Raises `NotFoundError` if there is none."""
        if found := self.find(kind, id):
            return found
        known = ", ".join(dataset.id for dataset in self.datasets(kind))
        hint = f"Choose from: {known}" if known else "None is loaded yet"
        raise NotFoundError(f"There is no {kind} {id!r}. {hint}")

    def parts_of(self, whole: GraphInfo) -> list[GraphInfo]:
        """Return the graphs, but no views, that only serve another, as a recipe does its view."""
        derived = (dataset for dataset in self.datasets() if dataset.derived_from == whole.graph)
        return [dataset for dataset in derived if not dataset.is_edition]

    def index(self, kind: IndexKind, dataset: GraphInfo) -> Index:
        """Return an index of a graph. If its file is missing, the first read builds it."""
        key = (dataset.version, kind.name)
        if key not in self._indexes:
            path = index_path(self._index_folder, *key)
            self._indexes.setdefault(key, Index(path, self.make_fill(kind, dataset)))
        return self._indexes[key]

    def read_difference(self, dataset: GraphInfo, since: str) -> change_files.Difference | None:
        """Return how a graph differs from its version `since`, or None if that is not on file."""
        return change_files.read_difference(self._index_folder, since, dataset.version)

    def make_fill(self, kind: IndexKind, dataset: GraphInfo) -> Fill:
        """Return the function that fills an index of a graph from this state's engine."""
        return partial(kind.fill, self.engine, dataset)


def _open_on_disk(backend: OnDisk, base_url: str, index_folder: Path) -> State:
    return State(backend.open_engine(), base_url, index_folder, backend)
