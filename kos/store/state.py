"""Everything an installation holds at one moment. All reading starts from a `State`."""

import sqlite3
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

from kos.errors import NotFoundError
from kos.store.derived.sqlite import Fill, Index, index_path
from kos.store.engine import Engine, OnDisk
from kos.store.graphs import GraphInfo, read_registry
from kos.store.query.request import Backend
from kos.store.uris import Addresses


@dataclass(frozen=True)
class IndexKind:
    #: Such as "classes-1". Raise the number when the tables change, and old files are ignored.
    name: str
    #: Fills an empty database from any engine's answers.
    fill: Callable[[Engine, GraphInfo, sqlite3.Connection], None]


class State:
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
        """What anyone may see: this state without its private schemes and their views."""
        return self

    def make_opener(self) -> Callable[[], "State"]:
        """Return a function that opens this state in a worker, to which it travels by pickle."""
        assert isinstance(self.backend, OnDisk)
        return partial(_open_on_disk, self.backend, self.addresses.base_url, self._index_folder)

    @cached_property
    def _registry(self) -> dict[tuple[str, str], GraphInfo]:
        return read_registry(self.engine.statements(self.addresses.registry))

    def datasets(self, kind: str | None = None) -> list[GraphInfo]:
        return [dataset for dataset in self._registry.values() if kind in (None, dataset.kind)]

    def find(self, kind: str, id: str) -> GraphInfo | None:
        return self._registry.get((kind, id))

    def dataset(self, kind: str, id: str) -> GraphInfo:
        if found := self.find(kind, id):
            return found
        known = ", ".join(dataset.id for dataset in self.datasets(kind))
        hint = f"Choose from: {known}" if known else "None is loaded yet"
        raise NotFoundError(f"There is no {kind} {id!r}. {hint}")

    def parts_of(self, whole: GraphInfo) -> list[GraphInfo]:
        """The graphs that only serve another, as a recipe does its view. A view is no part."""
        derived = (dataset for dataset in self.datasets() if dataset.derived_from == whole.graph)
        return [dataset for dataset in derived if dataset.kind != whole.kind]

    def index(self, kind: IndexKind, dataset: GraphInfo) -> Index:
        key = (dataset.version, kind.name)
        if key not in self._indexes:
            path = index_path(self._index_folder, *key)
            self._indexes.setdefault(key, Index(path, self.make_fill(kind, dataset)))
        return self._indexes[key]

    def make_fill(self, kind: IndexKind, dataset: GraphInfo) -> Fill:
        return partial(kind.fill, self.engine, dataset)


def _open_on_disk(backend: OnDisk, base_url: str, index_folder: Path) -> State:
    return State(backend.open_engine(), base_url, index_folder, backend)
