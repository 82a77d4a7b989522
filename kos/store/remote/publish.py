"""Copying the graphs to an outside SPARQL 1.1 server."""

import uuid
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

from pyoxigraph import BlankNode, NamedNode

from kos.errors import KosError
from kos.progress import Report
from kos.store import sparql_files
from kos.store.draft import batches
from kos.store.graphs import GraphInfo
from kos.store.privacy import public_store
from kos.store.remote.client import Endpoint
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


def publish(
    state: State,
    private_graphs: Collection[str],
    endpoint: Endpoint,
    report: Report,
    *,
    private: bool,
) -> Published:
    """Send each changed graph under another name, then move them all in place in one update.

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
    versions = {dataset.graph: dataset.version for dataset in there.values()}
    changed = [dataset for dataset in datasets if versions.get(dataset.graph) != dataset.version]
    graphs = {dataset.graph for dataset in datasets}
    removed = [dataset for dataset in there.values() if dataset.graph not in graphs]

    staging = _Staging(endpoint, state.addresses.base_url, report)
    staging.clear()
    try:
        for dataset in changed:
            statements = state.engine.statements(dataset.graph)
            stage = f"Sending {public_store.name_graph(dataset)}"
            tracked = report.track(statements, stage, dataset.triples)
            staging.send(dataset.graph, tracked, private=public_store.MARK in dataset.facts)
        staging.send(state.addresses.registry, (s for d in datasets for s in d.statements()))
        report.stage("Replacing the graphs")
        staging.commit(dataset.graph for dataset in removed)
    except KosError:
        with suppress(KosError):
            staging.clear()
        raise

    for (registry,) in Remote(endpoint, BULK_TIMEOUT).select(
        sparql_files.prepare_query(_REGISTRIES)
    ):
        if private_graphs and registry and registry != state.addresses.registry:
            report.warn(
                "The engine also holds graphs under another base URL, as it does after a rebase. "
                "They were left as they are, and may show what is private now",
                registry.value.removesuffix("graph"),
            )

    def names(some: Iterable[GraphInfo]) -> list[str]:
        return [public_store.name_graph(dataset) for dataset in some]

    unchanged = names(dataset for dataset in datasets if dataset not in changed)
    return Published(names(changed), unchanged, names(removed), sorted(withheld))


class _Staging:
    """Sends graphs under temporary names, which `commit` changes to their own."""

    def __init__(self, endpoint: Endpoint, base_url: str, report: Report) -> None:
        self._endpoint, self._base_url, self._report = endpoint, base_url, report
        self._engine = Remote(endpoint, BULK_TIMEOUT)
        self._prefix = f"{base_url}staging/"
        self._moves: list[str] = []

    def _update(self, *operations: str) -> None:
        self._endpoint.update(" ;\n".join(operations), BULK_TIMEOUT.value)

    def clear(self) -> None:
        """Drop what this run, or an earlier one that was killed, has left half sent."""
        rows = self._engine.select(
            sparql_files.prepare_query("remote/staged.rq", list=NamedNode(self._prefix))
        )
        left = [f"DROP SILENT GRAPH {graph}" for (graph,) in rows]
        if left:
            self._update(*left, f"DROP SILENT GRAPH <{self._prefix}>")

    def send(
        self, graph: NamedNode, statements: Iterable[Statement], *, private: bool = False
    ) -> None:
        """Send the statements of a graph, and warn if the engine counts another number."""
        staged, sent = NamedNode(self._prefix + uuid.uuid4().hex), 0
        listed = f"{staged} a <{self._prefix}>"
        if private:  # Nodes stop answering SPARQL before the first triple arrives.
            listed += f' ; {KOS.private} "true"'
        self._update(f"INSERT DATA {{ GRAPH <{self._prefix}> {{ {listed} }} }}")
        for batch in batches(statements, _BATCH):
            lines = format_triples((self._skolemize(s), p, self._skolemize(o)) for s, p, o in batch)
            self._update(f"INSERT DATA {{ GRAPH {staged} {{\n{lines}}} }}")
            sent += len(batch)
        ((counted,),) = self._engine.select(
            sparql_files.prepare_query("store/size.rq", graph=staged)
        )
        if not counted or int(counted.value) != sent:
            # Engines differ in which literals they take for the same: true and 1, 1.0 and 1.
            self._report.warn(
                "The engine counts a different number of triples in a graph than were sent",
                f"{graph.value}: {counted and counted.value} of {sent}",
            )
        self._moves.append(f"MOVE {staged} TO {graph}" if sent else f"DROP SILENT GRAPH {graph}")

    def _skolemize(self, term: Term) -> Term:
        """Return a term, with a blank node turned into an IRI."""
        return (
            NamedNode(self._base_url + SKOLEM + term.value) if isinstance(term, BlankNode) else term
        )

    def commit(self, dropped: Iterable[NamedNode]) -> None:
        """Move all that was sent in place and drop these graphs, in one update."""
        drops = [f"DROP SILENT GRAPH {graph}" for graph in (*dropped, NamedNode(self._prefix))]
        self._update(*self._moves, *drops)
