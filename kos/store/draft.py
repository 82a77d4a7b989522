"""A state that is being changed. No reader sees it until its folder commits it."""

import uuid
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from itertools import chain, compress, islice
from pathlib import Path
from typing import TypeVar

from pyoxigraph import BlankNode, NamedNode, Quad, Store

from kos.store import sparql_files
from kos.store.bulk_load import Loader
from kos.store.derived import ntriples, sqlite
from kos.store.derived.ntriples import as_triples
from kos.store.engine import Embedded
from kos.store.graphs import GraphInfo, read_register
from kos.store.privacy import provenance
from kos.store.state import IndexKind, State
from kos.store.uris import Addresses, check_id
from kos.vocab import KOS, RDF, Statement

T = TypeVar("T")

_BATCH = 500_000
#: Below this many triples, no change is worth a bulk method.
_BULK = 5_000
#: Removing a triple costs about as much as loading this many.
_REMOVAL_COST = 4


def now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def batches(items: Iterable[T], size: int) -> Iterator[list[T]]:
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch


class _Awaited(Embedded):
    """Answers only once all that was streamed is in the store."""

    def __init__(self, loader: Loader) -> None:
        self._loader = loader

    @property
    def store(self) -> Store:
        self._loader.wait()
        return self._loader.store


class Draft(State):
    def __init__(self, scratch: Path, base_url: str, index_folder: Path) -> None:
        """`scratch` holds a copy of the current store under "store", or nothing."""
        #: For temporary files. It is removed when the write ends, or by the next after a crash.
        self.scratch = scratch
        self._loader = Loader(Store(scratch / "store"))
        self._embedded = _Awaited(self._loader)
        super().__init__(self._embedded, base_url, index_folder)

    @property
    def store(self) -> Store:
        """With all that was streamed so far."""
        return self._embedded.store

    def put(
        self,
        kind: str,
        id: str,
        statements: Collection[Statement],
        *,
        entities: int = 0,
        derived_from: NamedNode | None = None,
        facts: Mapping[str, str] | None = None,
        transcribed: bool = False,
        revises: bool = False,
    ) -> GraphInfo:
        """Makes a graph hold just these distinct statements, by writing the difference.

        `transcribed` builds its transcript now, from the text that is loaded if that is all of it.
        `revises` says that the statements were made from the graph's old ones, so that it stays as
        private as it was. Otherwise only `derived_from` and the fact "alsoUses" decide that.
        """
        graph = self.addresses.graph(kind, check_id(id))
        old = self.find(kind, id)
        added: Collection[Statement] = statements
        removed: set[Statement] = set()
        holders = []
        if kind == provenance.SCHEME and not revises:
            holders = provenance.note_replacement(self, id, is_view=bool(derived_from))
        if old:
            removed = set(self.engine.statements(graph))
            added = [statement for statement in statements if statement not in removed]
            removed.difference_update(statements)
            if self.cheaper_to_rebuild(len(removed)):
                self._rebuild(without=[graph])
                added = statements
            else:
                self.remove(graph, removed)
        blocks = self.add(graph, added)
        # Merging rewrites the whole store, so it waits for a graph that doubles that.
        if len(added) > max(_BULK, self._size - len(removed)):
            self._loader.merge()
        facts = facts or {}
        if old and not added and not removed and old.facts == facts:
            return self._register_written(old, revises)
        dataset = self.describe(
            kind,
            id,
            len(statements),
            entities=entities,
            derived_from=derived_from,
            facts=facts,
            revises=revises,
        )
        for holder in holders:
            self.register(holder)
        if transcribed:
            whole = blocks if added is statements else map(as_triples, batches(statements, _BULK))
            self.build_index(ntriples.TRANSCRIPT, dataset, partial(ntriples.write, whole))
        return dataset

    def add(self, graph: NamedNode, statements: Iterable[Statement]) -> list[str]:
        """They load while the caller goes on. Gives them as N-Triples. `describe` must follow."""
        blocks = []
        for batch in batches(statements, _BULK):
            blocks.append(text := as_triples(batch))
            if "_:" in text:
                # A parser would rename blank nodes.
                named = [not any(isinstance(t, BlankNode) for t in found) for found in batch]
                blank = (found for found, plain in zip(batch, named, strict=True) if not plain)
                self._loader.store.extend(Quad(*statement, graph) for statement in blank)
                text = as_triples(compress(batch, named))
            self.stream(graph, text)
        self.start_loading()
        return blocks

    def remove(self, graph: NamedNode, statements: Iterable[Statement]) -> None:
        """`describe` must follow."""
        store = self.store
        for statement in statements:
            store.remove(Quad(*statement, graph))

    def stream(self, graph: NamedNode, triples: str) -> None:
        """As `add`, for N-Triples."""
        self._loader.add(graph, triples)

    def start_loading(self) -> None:
        """Has what was streamed load now, while the caller does other work."""
        self._loader.start()

    def read_stored(self, graph: NamedNode, subject: NamedNode) -> list[Quad]:
        """Return what a graph says of a node, without waiting for what is still being streamed."""
        return list(self._loader.store.quads_for_pattern(subject, None, None, graph))

    def discard(self, quads: Iterable[Quad]) -> None:
        """As `remove`, for quads that were read from the store."""
        store = self.store
        for quad in quads:
            store.remove(quad)

    def sweep(self, graph: NamedNode, nodes: Iterable[NamedNode]) -> Iterator[NamedNode]:
        """Removes, and gives, those of the nodes that nothing points to and that are not marked
        as kept; and in turn those that only they pointed to. `describe` must follow.
        """
        store, kept = self.store, KOS.kept
        for start in nodes:
            waiting = [start]
            while waiting:
                node = waiting.pop()
                if next(store.quads_for_pattern(None, None, node), None):
                    continue
                quads = list(store.quads_for_pattern(node, None, None, graph))
                if quads and all(quad.predicate != kept for quad in quads):
                    for quad in quads:
                        store.remove(quad)
                    values = (quad.object for quad in quads if quad.predicate != RDF.type)
                    waiting += (value for value in values if isinstance(value, NamedNode))
                    yield node

    def recount(
        self,
        kind: str,
        id: str,
        *,
        derived_from: NamedNode | None = None,
        facts: Mapping[str, str] | None = None,
    ) -> GraphInfo | None:
        """As `describe`, for a graph of unknown size. One that is left empty is dropped."""
        graph = self.addresses.graph(kind, check_id(id))
        if triples := self.count(graph):
            return self.describe(kind, id, triples, derived_from=derived_from, facts=facts)
        if old := self.find(kind, id):
            self.drop(replace(old, triples=0))
        return None

    def count(self, graph: NamedNode) -> int:
        ((triples,),) = self.engine.select(sparql_files.prepare_query("store/size.rq", graph=graph))
        return int(triples.value) if triples else 0

    def describe(
        self,
        kind: str,
        id: str,
        triples: int,
        *,
        entities: int = 0,
        derived_from: NamedNode | None = None,
        facts: Mapping[str, str] | None = None,
        revises: bool = True,
    ) -> GraphInfo:
        """Registers a graph that has changed, under a new version. `revises` is as for `put`."""
        graph = self.addresses.graph(kind, check_id(id))
        version = uuid.uuid4().hex
        dataset = GraphInfo(
            kind, id, graph, version, now(), triples, entities, derived_from, facts or {}
        )
        return self._register_written(dataset, revises)

    def _register_written(self, dataset: GraphInfo, revises: bool) -> GraphInfo:
        sources = provenance.trace_text(self, dataset, revises=revises)
        return self.register(replace(dataset, text_sources=sources))

    def register(self, dataset: GraphInfo) -> GraphInfo:
        # Nothing is streamed into the register, so there is no need to wait for the loader.
        store, register = self._loader.store, self.addresses.register
        self._unregister(dataset)
        store.extend(Quad(*statement, register) for statement in dataset.statements())
        self._register[dataset.kind, dataset.id] = dataset
        return dataset

    def _unregister(self, dataset: GraphInfo) -> None:
        """Remove what the register has on a graph, which another release may have written."""
        for quad in self.read_stored(self.addresses.register, dataset.graph):
            self._loader.store.remove(quad)

    def clear(self, *datasets: GraphInfo) -> None:
        """Empties graphs. `describe` must follow."""
        if self.cheaper_to_rebuild(sum(dataset.triples for dataset in datasets)):
            self._rebuild(without=[dataset.graph for dataset in datasets])
            return
        store = self.store
        for dataset in datasets:
            self.remove(dataset.graph, self.engine.statements(dataset.graph))
            store.remove_graph(dataset.graph)

    def drop(self, *datasets: GraphInfo) -> None:
        self.clear(*datasets)
        for dataset in datasets:
            del self._register[dataset.kind, dataset.id]
            self._unregister(dataset)

    def build_index(
        self, kind: IndexKind, dataset: GraphInfo, fill: sqlite.Fill | None = None
    ) -> None:
        """Builds an index now, so that no reader waits for it. `fill` may know a quicker way."""
        path = sqlite.index_path(self._index_folder, dataset.version, kind.name)
        if not path.exists():
            sqlite.build(path, fill or partial(kind.fill, self.engine, dataset))

    def rebase(self, base_url: str) -> None:
        """Moves every URI that we minted under another base URL."""
        old = self.addresses

        def moved(term: T) -> T | NamedNode:
            if isinstance(term, NamedNode) and old.is_minted(term.value):
                return NamedNode(base_url + term.value.removeprefix(old.base_url))
            return term

        self._refill(
            Quad(moved(q.subject), q.predicate, moved(q.object), moved(q.graph_name))
            for q in self.store
        )
        self.addresses = Addresses(base_url)
        self._register = read_register(self.engine.statements(self.addresses.register))
        for dataset in self.datasets():
            self.register(replace(dataset, version=uuid.uuid4().hex))

    def cheaper_to_rebuild(self, removals: int) -> bool:
        """Whether copying all other graphs is quicker than removing so many triples."""
        return removals > _BULK and removals * _REMOVAL_COST > self._size

    @property
    def _size(self) -> int:
        return sum(dataset.triples for dataset in self.datasets())

    def _rebuild(self, without: Collection[NamedNode]) -> None:
        store = self.store
        graphs = [graph for graph in store.named_graphs() if graph not in without]
        self._refill(chain(*(store.quads_for_pattern(None, None, None, g) for g in graphs)))

    def _refill(self, quads: Iterable[Quad]) -> None:
        fresh = Store(self.scratch / f"store-{uuid.uuid4().hex}")
        for batch in batches(quads, _BATCH):
            fresh.bulk_extend(batch)
        self._loader.store = fresh

    def save(self, path: Path) -> None:
        """A checkpoint: unlike the draft's own files, nothing touches it afterwards."""
        self.store.flush()
        self.store.backup(path)

    def close(self) -> None:
        self._loader.close()
