"""A state that is being changed. No reader sees it until its folder commits it.

A graph is written with `Draft.replace_graph` or inside `Draft.edit`. Both record what they change
and register the graph with its size and the sources of its text.
"""

import uuid
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from itertools import chain, compress, islice
from pathlib import Path
from typing import TypeVar, cast

from pyoxigraph import BlankNode, NamedNode, Quad, Store

from kos.store import sparql_files
from kos.store.bulk_load import Loader
from kos.store.changes import ChangeLog
from kos.store.derived import ntriples, sqlite
from kos.store.engine import Embedded
from kos.store.graphs import EARLIER_RELEASE, VERSION_SIGN, GraphInfo, read_registry
from kos.store.privacy import provenance
from kos.store.state import IndexKind, State
from kos.store.triples import format_triples
from kos.store.uris import Addresses, check_id
from kos.vocab import KOS, RDF, Node, Statement, Term

T = TypeVar("T")

_BATCH = 500_000
#: Below this many triples, no change is worth a bulk method.
_BULK = 5_000
#: Removing a triple costs about as much as loading this many.
_REMOVAL_COST = 4


def now() -> str:
    """Return the present time in UTC, as an xsd:dateTime to the second."""
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def batches(items: Iterable[T], size: int) -> Iterator[list[T]]:
    """Yield the items in lists of `size`, of which the last may be shorter."""
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch


class _Awaited(Embedded):
    """An engine that answers only once all that was added is in the store."""

    def __init__(self, loader: Loader) -> None:
        self._loader = loader

    @property
    def store(self) -> Store:
        """The store, once all that was added is in it."""
        self._loader.wait()
        return self._loader.store


class GraphEditor:
    """Adds triples to one graph and removes them. `Draft.edit` gives one.

    `entities`, `derived_from` and `facts` start as the graph has them, and may be set.
    """

    def __init__(self, draft: "Draft", uri: NamedNode, old: GraphInfo | None) -> None:
        self._draft, self._loader, self._log = draft, draft._loader, draft.change_log
        self.uri = uri
        self.entities = old.entities if old else 0
        self.derived_from = old.derived_from if old else None
        self.facts: Mapping[str, str] = old.facts if old else {}
        #: Whether any triple was added or removed.
        self.is_changed = False
        #: The number of triples, if none was added twice or removed in vain.
        self._tally = old.triples if old else 0
        self._log.begin(uri, old)

    def add(self, statements: Iterable[Statement]) -> None:
        """Add statements. They load on other threads while the caller goes on."""
        for batch in batches(statements, _BULK):
            self._add_batch(batch)
        self.start_loading()

    def _add_batch(self, batch: list[Statement]) -> str:
        """Add statements, and return them as N-Triples."""
        self._record(batch, len(batch))
        loaded = text = format_triples(batch)
        if "_:" in text:
            # A parser would rename blank nodes.
            is_named = [not any(isinstance(t, BlankNode) for t in found) for found in batch]
            blank = (found for found, named in zip(batch, is_named, strict=True) if not named)
            self._loader.store.extend(Quad(*statement, self.uri) for statement in blank)
            loaded = format_triples(compress(batch, is_named))
        self._loader.add(self.uri, loaded)
        return text

    def add_text(self, triples: str) -> None:
        """Add N-Triples from `kos.store.triples`, without blank nodes. This is the fastest way."""
        if count := triples.count("\n"):
            self._log.record_text(self.uri, triples, count)
            self._tally += count
            self.is_changed = True
            self._loader.add(self.uri, triples)

    def start_loading(self) -> None:
        """Have all text that was added load now, while the caller does other work."""
        self._loader.start()

    def remove(self, statements: Iterable[Statement]) -> None:
        """Remove statements, after waiting for those that are still loading."""
        for batch in batches(statements, _BULK):
            self._record(batch, -len(batch))
            store = self._draft.store
            for statement in batch:
                store.remove(Quad(*statement, self.uri))

    def _record(self, statements: list[Statement], growth: int) -> None:
        self._log.record_statements(self.uri, statements)
        self._tally += growth
        self.is_changed = True

    def remove_unused(
        self, nodes: Iterable[NamedNode], on_removal: Callable[[NamedNode], None] | None = None
    ) -> None:
        """Remove those of the nodes that nothing points to and that no editor saved.

        The nodes that only they pointed to go in their turn. `on_removal` is called with each.
        """
        store, saved = self._draft.store, KOS.kept
        for start in nodes:
            waiting = [start]
            while waiting:
                node = waiting.pop()
                if next(store.quads_for_pattern(None, None, node), None):
                    continue
                statements = list(self.find(node))
                if statements and all(link != saved for _, link, _ in statements):
                    self.remove(statements)
                    if on_removal:
                        on_removal(node)
                    for _, link, value in statements:
                        if link != RDF.type and isinstance(value, NamedNode):
                            waiting.append(value)

    def clear(self) -> None:
        """Remove all triples."""
        self._draft._empty([self.uri], self._tally)
        self._tally = 0
        self.is_changed = True

    def find(
        self,
        subject: Node | None = None,
        link: NamedNode | None = None,
        value: Term | None = None,
        *,
        wait: bool = True,
    ) -> Iterator[Statement]:
        """Yield the graph's statements that match a pattern, in which None matches anything.

        Without `wait`, those that are still loading may be left out.
        """
        store = self._draft.store if wait else self._loader.store
        quads = store.quads_for_pattern(subject, link, value, self.uri)
        return cast(Iterator[Statement], ((q.subject, q.predicate, q.object) for q in quads))


class Draft(State):
    """A version of all the data that is being written. `Folder.write` gives one."""

    def __init__(self, scratch: Path, base_url: str, index_folder: Path) -> None:
        """Open the copy of the current store in `scratch / "store"`, or an empty store there."""
        #: A folder for temporary files. This write removes it, or the next one after a crash.
        self.scratch = scratch
        self.change_log = ChangeLog()
        self._written: dict[tuple[str, str], None] = {}
        self._loader = Loader(Store(scratch / "store"))
        self._embedded = _Awaited(self._loader)
        super().__init__(self._embedded, base_url, index_folder)

    @property
    def store(self) -> Store:
        """The store with all that was added so far. It is for reading only."""
        return self._embedded.store

    def list_written(self, kind: str) -> list[str]:
        """Return the IDs of the graphs of a kind that were written or dropped, changed or not."""
        return [id for written_kind, id in self._written if written_kind == kind]

    def replace_graph(
        self,
        kind: str,
        id: str,
        statements: Collection[Statement],
        *,
        entities: int = 0,
        derived_from: NamedNode | None = None,
        facts: Mapping[str, str] | None = None,
        cache_ntriples: bool = False,
        revises: bool = False,
    ) -> GraphInfo:
        """Make a graph hold just these distinct statements, by writing the difference.

        `cache_ntriples` builds its N-Triples cache now, from the loaded text if that is all of it.
        `revises` says that the statements were made from the graph's old ones, so that it stays as
        private as it was. Otherwise only `derived_from` and the fact "alsoUses" decide that.
        """
        graph, old = self._open_editor(kind, id), self.find(kind, id)
        added: Collection[Statement] = statements
        removed: set[Statement] = set()
        holders = []
        if kind == provenance.SCHEME and not revises:
            holders = provenance.note_replacement(self, id, is_view=bool(derived_from))
        if old:
            removed = set(graph.find())
            added = [statement for statement in statements if statement not in removed]
            removed.difference_update(statements)
            if self.cheaper_to_rebuild(len(removed)):
                graph.clear()
                added = statements
            else:
                graph.remove(removed)
        blocks = [graph._add_batch(batch) for batch in batches(added, _BULK)]
        graph.start_loading()
        self._merge_if_doubled(len(added), self._size - len(removed))
        graph.entities, graph.derived_from, graph.facts = entities, derived_from, facts or {}
        if old and not graph.is_changed and old.facts == graph.facts:
            return self._register_written(old, revises)
        dataset = self._register_written(_describe(kind, id, graph, len(statements)), revises)
        for holder in holders:
            self.register(holder)
        if cache_ntriples:
            is_all = added is statements
            whole = blocks if is_all else map(format_triples, batches(statements, _BULK))
            self.build_index(ntriples.NTRIPLES_CACHE, dataset, partial(ntriples.write, whole))
        return dataset

    @contextmanager
    def edit(
        self, kind: str, id: str, *, exact: bool = False, keep_empty: bool = False
    ) -> Iterator[GraphEditor]:
        """Yield an editor for a graph, which may be new. On exit, count and register the graph.

        It gets a new version only if it changed, and stays as private as it was.
        `exact` promises that only absent triples are added and only present ones removed, which
        saves the scan that counts them. A graph that is left empty is dropped unless `keep_empty`.
        """
        graph, old = self._open_editor(kind, id), self.find(kind, id)
        metadata = (graph.entities, graph.derived_from, dict(graph.facts))
        yield graph
        is_same = metadata == (graph.entities, graph.derived_from, graph.facts)
        if is_same and not graph.is_changed and (old or not keep_empty):
            return
        graph.start_loading()
        self._merge_if_doubled(graph._tally - (old.triples if old else 0), self._size)
        triples = graph._tally if exact else self._count(graph.uri)
        if triples or keep_empty:
            self._register_written(_describe(kind, id, graph, triples), revises=True)
        elif old:
            self.drop(replace(old, triples=0))

    def copy_graph(self, source: State, dataset: GraphInfo) -> None:
        """Add a graph of another state that this one lacks, under the same version."""
        self._open_editor(dataset.kind, dataset.id).add(source.engine.statements(dataset.graph))
        self._merge_if_doubled(dataset.triples, self._size)
        self.register(dataset)

    def drop(self, *datasets: GraphInfo) -> None:
        """Remove graphs, with their entries in the registry."""
        triples = sum(dataset.triples for dataset in datasets)
        self._empty([dataset.graph for dataset in datasets], triples)
        for dataset in datasets:
            self._written[dataset.kind, dataset.id] = None
            del self._registry[dataset.kind, dataset.id]
            self._unregister(dataset)

    def register(self, dataset: GraphInfo) -> GraphInfo:
        """Set a graph's entry in the registry, for a change that leaves its triples alone."""
        # No text is loaded into the registry, so there is no need to wait for the loader.
        store, registry = self._loader.store, self.addresses.registry
        self._unregister(dataset)
        store.extend(Quad(*statement, registry) for statement in dataset.statements())
        self._registry[dataset.kind, dataset.id] = dataset
        return dataset

    def _open_editor(self, kind: str, id: str) -> GraphEditor:
        check_id(id.partition(VERSION_SIGN)[0] if kind == EARLIER_RELEASE else id)
        graph = GraphEditor(self, self.addresses.graph(kind, id), self.find(kind, id))
        self._written[kind, id] = None
        return graph

    def _merge_if_doubled(self, added: int, others: int) -> None:
        """Merge the store's files if a write has doubled it. That rewrites all of them.

        Otherwise each later write would merge some, and its snapshot could not share those.
        """
        if added > max(_BULK, others):
            self._loader.merge()

    def _count(self, graph: NamedNode) -> int:
        ((triples,),) = self.engine.select(sparql_files.prepare_query("store/size.rq", graph=graph))
        return int(triples.value) if triples else 0

    def _register_written(self, dataset: GraphInfo, revises: bool) -> GraphInfo:
        """Register a graph that was written, with the schemes that its text came from."""
        sources = provenance.trace_text(self, dataset, revises=revises)
        is_draft = provenance.trace_draft(self, dataset, revises=revises)
        return self.register(replace(dataset, text_sources=sources, is_draft=is_draft))

    def _unregister(self, dataset: GraphInfo) -> None:
        """Remove what the registry has on a graph, which another release may have written."""
        store = self._loader.store
        for quad in list(
            store.quads_for_pattern(dataset.graph, None, None, self.addresses.registry)
        ):
            store.remove(quad)

    def _empty(self, graphs: Collection[NamedNode], triples: int) -> None:
        """Remove all of these graphs, which hold about this many triples, in the quicker way."""
        for graph in graphs:
            self.change_log.record_whole(graph)
        store = self.store
        if self.cheaper_to_rebuild(triples):
            others = [graph for graph in store.named_graphs() if graph not in graphs]
            self._refill(chain(*(store.quads_for_pattern(None, None, None, g) for g in others)))
            return
        for graph in graphs:
            for quad in store.quads_for_pattern(None, None, None, graph):
                store.remove(quad)
            store.remove_graph(graph)

    def build_index(
        self, kind: IndexKind, dataset: GraphInfo, fill: sqlite.Fill | None = None
    ) -> None:
        """Build an index now, so that no reader waits for it. `fill` may know a quicker way."""
        path = sqlite.index_path(self._index_folder, dataset.version, kind.name)
        if not path.exists():
            sqlite.build(path, fill or partial(kind.fill, self.engine, dataset))

    def rebase(self, base_url: str) -> None:
        """Move every URI that we minted under another base URL."""
        old = self.addresses

        def move(term: T) -> T | NamedNode:
            if isinstance(term, NamedNode) and old.is_minted(term.value):
                return NamedNode(base_url + term.value.removeprefix(old.base_url))
            return term

        self._refill(
            Quad(move(q.subject), q.predicate, move(q.object), move(q.graph_name))
            for q in self.store
        )
        self.addresses = Addresses(base_url)
        self._registry = read_registry(self.engine.statements(self.addresses.registry))
        for dataset in self.datasets():
            self.change_log.record_whole(dataset.graph)
            self.register(replace(dataset, version=uuid.uuid4().hex))

    def cheaper_to_rebuild(self, removals: int) -> bool:
        """Return whether copying all other graphs is quicker than removing so many triples."""
        return removals > _BULK and removals * _REMOVAL_COST > self._size

    @property
    def _size(self) -> int:
        return sum(dataset.triples for dataset in self.datasets())

    def _refill(self, quads: Iterable[Quad]) -> None:
        """Replace the store with a new one that holds just these quads."""
        fresh = Store(self.scratch / f"store-{uuid.uuid4().hex}")
        for batch in batches(quads, _BATCH):
            fresh.bulk_extend(batch)
        self._loader.store = fresh

    def save(self, path: Path) -> None:
        """Write a checkpoint of the store to `path`. Unlike the draft's files, it never changes."""
        self.store.flush()
        self.store.backup(path)

    def close(self) -> None:
        """Stop loading, and let go of the store's files."""
        self._loader.close()


def _describe(kind: str, id: str, graph: GraphEditor, triples: int) -> GraphInfo:
    """Return the registry's entry for a graph that has changed, under a new version."""
    version = uuid.uuid4().hex
    return GraphInfo(
        kind,
        id,
        graph.uri,
        version,
        now(),
        triples,
        graph.entities,
        graph.derived_from,
        graph.facts,
    )
