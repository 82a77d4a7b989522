"""Copying the graphs to an outside SPARQL 1.1 server."""

import uuid
from collections.abc import Collection, Iterable
from contextlib import closing, suppress
from dataclasses import dataclass, replace

from pyoxigraph import BlankNode, NamedNode

from kos.errors import KosError
from kos.progress import Report
from kos.store import sparql_files
from kos.store.derived.change_files import Difference
from kos.store.draft import batches
from kos.store.graphs import GraphInfo
from kos.store.privacy import public_store
from kos.store.remote.client import Endpoint, Updater
from kos.store.remote.engine import BULK_TIMEOUT, SKOLEM, Remote
from kos.store.state import State
from kos.store.triples import format_triples
from kos.vocab import KOS, Statement, Term

#: Virtuoso refuses an update with a few thousand triples.
_BATCH = 1000
_REGISTRIES = "remote/registers.rq"


@dataclass(frozen=True)
class Published:
    """What publishing did with each graph, which is named as "kind/id"."""

    sent: list[str]
    unchanged: list[str]
    removed: list[str]
    #: The drafts and private graphs that were not sent.
    withheld: list[str]
    #: How many triples were sent, to be added or removed.
    triples: int


def publish(
    state: State,
    private_graphs: Collection[str],
    endpoint: Endpoint,
    report: Report,
    *,
    private: bool,
) -> Published:
    """Send what changed under temporary names, then put it all in place in one update.

    `private_graphs` names the graphs that are sent only if `private` is true. Drafts never are.
    """
    datasets, withheld = [], []
    for dataset in state.datasets():
        if public_store.name_graph(dataset) not in private_graphs:
            datasets.append(dataset)
        elif private and not public_store.belongs_to_draft(state, dataset):
            datasets.append(replace(dataset, facts={**dataset.facts, public_store.MARK: "true"}))
        else:
            withheld.append(public_store.name_graph(dataset))
    there = Remote(endpoint, BULK_TIMEOUT).read_registry(state.addresses)
    published = {dataset.graph: dataset for dataset in there.values()}
    changed = []
    for dataset in datasets:
        if dataset.graph not in published or published[dataset.graph].version != dataset.version:
            changed.append(dataset)
    graphs = {dataset.graph for dataset in datasets}
    removed = [dataset for dataset in there.values() if dataset.graph not in graphs]
    registry = [statement for dataset in datasets for statement in dataset.statements()]

    with closing(_Staging(endpoint, state, report)) as staging:
        staging.clear()
        patched = []
        for dataset in changed:
            old = published.get(dataset.graph)
            if old and (difference := state.read_difference(dataset, since=old.version)):
                staging.send_difference(dataset, difference, private=_is_private(old, dataset))
                patched.append(dataset)
            else:
                staging.send_whole(dataset)
        staging.commit(registry, dropped=[dataset.graph for dataset in removed])
        # A difference does not fit a graph that someone else has changed in the engine.
        if misfits := [d for d in patched if staging.count(d.graph) != d.triples]:
            for dataset in misfits:
                staging.send_whole(dataset)
            staging.commit(registry)

    for (other,) in Remote(endpoint, BULK_TIMEOUT).select(sparql_files.prepare_query(_REGISTRIES)):
        if private_graphs and other and other != state.addresses.registry:
            report.warn(
                "The engine also holds graphs under another base URL, as it does after a rebase. "
                "They were left as they are, and may show what is private now",
                other.value.removesuffix("graph"),
            )

    def names(some: Iterable[GraphInfo]) -> list[str]:
        return [public_store.name_graph(dataset) for dataset in some]

    unchanged = names(dataset for dataset in datasets if dataset not in changed)
    return Published(names(changed), unchanged, names(removed), sorted(withheld), staging.triples)


def _is_private(*datasets: GraphInfo) -> bool:
    return any(public_store.MARK in dataset.facts for dataset in datasets)


class _Staging:
    """Sends triples to graphs with temporary names, from which `commit` puts them in place."""

    def __init__(self, endpoint: Endpoint, state: State, report: Report) -> None:
        self._state, self._report = state, report
        self._engine = Remote(endpoint, BULK_TIMEOUT)
        self._updater = Updater(endpoint, BULK_TIMEOUT.value)
        self._prefix = f"{state.addresses.base_url}staging/"
        #: The operations of the last update.
        self._operations: list[str] = []
        self._has_staged = False
        self.triples = 0

    def _update(self, *operations: str) -> None:
        self._updater.update(" ;\n".join(operations))

    def count(self, graph: NamedNode) -> int:
        """Return the number of triples that the engine has in a graph."""
        query = sparql_files.prepare_query("store/size.rq", graph=graph)
        ((counted,),) = self._engine.select(query)
        return int(counted.value) if counted else 0

    def clear(self) -> None:
        """Drop what this run, or an earlier one that was killed, has left half sent."""
        rows = self._engine.select(
            sparql_files.prepare_query("remote/staged.rq", list=NamedNode(self._prefix))
        )
        left = [f"DROP SILENT GRAPH {graph}" for (graph,) in rows]
        if left:
            self._update(*left, f"DROP SILENT GRAPH <{self._prefix}>")

    def send_whole(self, dataset: GraphInfo) -> None:
        """Send a graph to take the place of the published one."""
        stage = f"Sending {public_store.name_graph(dataset)}"
        statements = self._state.engine.statements(dataset.graph)
        tracked = self._report.track(statements, stage, dataset.triples)
        self._replace(dataset.graph, tracked, _is_private(dataset))

    def send_difference(self, dataset: GraphInfo, difference: Difference, *, private: bool) -> None:
        """Send the triples that a published graph is to lose and to gain."""
        self._report.stage(f"Sending the changes to {public_store.name_graph(dataset)}")
        graph = dataset.graph
        if difference.removed:
            staged, _ = self._stage(difference.removed, private)
            self._operations += [
                f"DELETE {{ GRAPH {graph} {{ ?s ?p ?o }} }} "
                f"WHERE {{ GRAPH {staged} {{ ?s ?p ?o }} }}",
                f"DROP SILENT GRAPH {staged}",
            ]
        if difference.added:
            staged, _ = self._stage(difference.added, private)
            self._operations += [f"ADD {staged} TO {graph}", f"DROP SILENT GRAPH {staged}"]

    def _replace(self, graph: NamedNode, statements: Iterable[Statement], private: bool) -> None:
        """Stage all statements of a graph, and warn if the engine counts another number."""
        staged, sent = self._stage(statements, private)
        if (counted := self.count(staged)) != sent:
            # Engines differ in which literals they take for the same: true and 1, 1.0 and 1.
            self._report.warn(
                "The engine counts a different number of triples in a graph than were sent",
                f"{graph.value}: {counted} of {sent}",
            )
        move = f"MOVE {staged} TO {graph}"
        self._operations.append(move if sent else f"DROP SILENT GRAPH {graph}")

    def _stage(self, statements: Iterable[Statement], private: bool) -> tuple[NamedNode, int]:
        """Send statements to a new temporary graph, and return its name and their number."""
        staged, sent = NamedNode(self._prefix + uuid.uuid4().hex), 0
        listed = f"{staged} a <{self._prefix}>"
        if private:  # Nodes stop answering SPARQL before the first triple arrives.
            listed += f' ; {KOS.private} "true"'
        self._has_staged = True
        self._update(f"INSERT DATA {{ GRAPH <{self._prefix}> {{ {listed} }} }}")
        for batch in batches(statements, _BATCH):
            lines = format_triples((self._skolemize(s), p, self._skolemize(o)) for s, p, o in batch)
            self._update(f"INSERT DATA {{ GRAPH {staged} {{\n{lines}}} }}")
            sent += len(batch)
        self.triples += sent
        return staged, sent

    def _skolemize(self, term: Term) -> Term:
        """Return a term, with a blank node turned into an IRI."""
        if isinstance(term, BlankNode):
            return NamedNode(self._state.addresses.base_url + SKOLEM + term.value)
        return term

    def commit(self, registry: Iterable[Statement], dropped: Iterable[NamedNode] = ()) -> None:
        """Put in place all that was sent, with the registry, and drop graphs, in one update."""
        self._replace(self._state.addresses.registry, registry, private=False)
        self._report.stage("Replacing the graphs")
        drops = [f"DROP SILENT GRAPH {graph}" for graph in (*dropped, NamedNode(self._prefix))]
        self._update(*self._operations, *drops)
        self._operations, self._has_staged = [], False

    def close(self) -> None:
        """Drop what was staged and not committed, if the engine still answers, and hang up."""
        with closing(self._updater), suppress(KosError):
            if self._has_staged:
                self.clear()
