"""Runs the abridgment rules, set at a time, in a store in memory."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pyoxigraph import DefaultGraph, Literal, NamedNode, Quad, RdfFormat, Store

from kos.errors import KosError
from kos.report import Report
from kos.schemes.description import Description
from kos.schemes.scheme import Scheme
from kos.store import queries
from kos.store.draft import Draft
from kos.store.engine import Embedded
from kos.views import functions, wording
from kos.views.frame import Frame
from kos.vocab import PREFIXES, RDF, Namespace

#: The rules' working terms and graphs. None of them is stored.
W = Namespace("urn:kos:work:")

_PREFIXES = {**PREFIXES, "w": W.iri, "fn": functions.PREFIX}
_REPEATS = "# Repeats until it adds nothing."
_MOST_REPEATS = 50


@dataclass(frozen=True)
class Rule:
    #: Such as "61-node-labels.ru". Rules run in the order of these.
    file: str
    text: str

    @property
    def name(self) -> str:
        return re.sub(r"^[0-9]+-|\.ru$", "", self.file)


def standard_rules() -> list[Rule]:
    names = queries.names("abridgment")
    return [Rule(name.partition("/")[2], queries.text(name)) for name in names]


def derive(
    draft: Draft, full: Scheme, frame: Frame, view: NamedNode, rules: Sequence[Rule], report: Report
) -> Description:
    """The view's graph as the rules leave it. They see the full edition as the default graph."""
    report.stage("Reading the full edition")
    store = Store()
    _copy(draft, full, store, DefaultGraph())
    if frame.previous:
        _copy(draft, frame.previous, store, W.previous)
    engine = Embedded(store)
    prose = engine.select(queries.prepared("views/prose.rq"))
    names = wording.names_in(text.value for (text,) in prose if text)
    store.extend(_outline(full, frame, view))
    table = functions.functions(full.system, view, draft.addresses.base_url, names)
    for done, rule in enumerate(rules):
        report.stage(f"Rule {rule.name}", done, len(rules))
        _run(rule, store, table)
    return Description(engine.statements(W.result))


def _copy(draft: Draft, scheme: Scheme, store: Store, graph: NamedNode | DefaultGraph) -> None:
    triples = draft.store.dump(format=RdfFormat.N_TRIPLES, from_graph=scheme.dataset.graph)
    store.load(triples, RdfFormat.N_TRIPLES, to_graph=graph, lenient=True)


def _outline(full: Scheme, frame: Frame, view: NamedNode) -> Iterator[Quad]:
    """What the rules are told: each class's number and parents, without loops, and the frame."""
    classes: dict[int, NamedNode] = {}
    for id, uri, slug, number in full.index.rows("SELECT id, uri, slug, notation FROM class"):
        node = classes[id] = NamedNode(uri)
        yield Quad(node, W.slug, Literal(slug))
        if number:
            yield Quad(node, W.number, Literal(number))
        if uri in frame.retained:
            yield Quad(node, RDF.type, W.Retained)
    for child, parent in full.index.rows("SELECT child, parent FROM link WHERE parent"):
        yield Quad(classes[child], W.parent, classes[parent])
    yield Quad(W.run, W.view, view)
    yield from (Quad(W.run, W.lacks, Literal(number)) for number in frame.missing)


def _run(rule: Rule, store: Store, table: dict[NamedNode, functions.Function]) -> None:
    def once() -> None:
        try:
            store.update(rule.text, prefixes=_PREFIXES, custom_functions=table)
        except (SyntaxError, RuntimeError) as error:
            raise KosError(f"The rule {rule.file} failed: {error}") from None

    if _REPEATS not in rule.text:
        return once()
    size = len(store)
    for _ in range(_MOST_REPEATS):
        once()
        size, before = len(store), size
        if size == before:
            return None
    raise KosError(f"The rule {rule.file} still adds triples after {_MOST_REPEATS} runs")
