"""Runs the abridgment rules in a store in memory. Each rule works on all classes at once."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import cast

from pyoxigraph import DefaultGraph, Literal, NamedNode, Quad, RdfFormat, Store

from kos.errors import DamagedError, KosError
from kos.formats.prose.cue_words import as_toml, combine
from kos.formats.prose.language import Languages
from kos.progress import Report
from kos.schemes.heading import Heading, make_node
from kos.schemes.load import note_prose, vocabularies
from kos.schemes.memory_graph import MemoryGraph
from kos.schemes.scheme import Scheme
from kos.store.derived import ntriples
from kos.store.engine import Embedded
from kos.views.frame import Frame
from kos.views.recipe import Recipe
from kos.views.rules import functions
from kos.views.rules.edition import Edition
from kos.views.rules.rulebook import Rule, Rulebook
from kos.views.translation import Translation
from kos.vocab import PREFIXES, RDF, Namespace, Statement

#: The rules' working terms and graphs. None of them is stored.
W = Namespace("urn:kos:work:")

_PREFIXES = {**PREFIXES, "w": W.iri, "fn": functions.PREFIX}
_REPEATS = "# Repeats until it adds nothing."
_MOST_REPEATS = 50

Graph = NamedNode | DefaultGraph
Functions = dict[NamedNode, functions.Function]


@dataclass(frozen=True)
class Derivation:
    """One run of the rules, which makes a view's graph from the full edition and a frame."""

    full: Scheme
    frame: Frame
    view: NamedNode
    rules: Sequence[Rule]
    translation: Translation | None = None
    #: The recipe that gives further cue words and says which index terms to keep, if any does.
    recipe: Recipe | None = None

    @cached_property
    def languages(self) -> Languages:
        """The cue words of the full edition, with those of the recipe."""
        languages = self.full.cue_words
        if not self.full.has_read_notes and not self.full.languages:
            captions = (heading.caption for heading in self.full.classes())
            languages = replace(languages, untagged=languages.detect(captions) or "en")
        own = combine(languages.own, self.recipe.words if self.recipe else {})
        return replace(languages, own_text=as_toml(own))

    @cached_property
    def _edition(self) -> Edition:
        return Edition(self.full, self.languages)

    def run(self, report: Report) -> MemoryGraph:
        """Run the rules on the whole edition, and return the view's graph."""
        report.stage("Reading the full edition")
        store = Store()
        with ThreadPoolExecutor(1) as pool:  # Oxigraph parses without Python's lock.
            copies = [
                pool.submit(_copy, ntriples.read(scheme.state, scheme.dataset), store, graph)
                for scheme, graph in self._inputs()
            ]
            outline, table = list(self._make_outline(list(self.full.classes()))), self._functions()
            self._edition.letter_case(None)  # It is studied while the copies are being made.
            for copy in copies:
                copy.result()
        self._read_notes(store)
        store.extend(outline)
        return self._run(store, table, report)

    def run_on_excerpt(self, classes: Sequence[Heading]) -> MemoryGraph:
        """Return the graph that the rules would make if the edition had only these classes."""
        store = Store()
        for scheme, graph in self._inputs():
            found = (self._find_same(scheme, heading) for heading in classes)
            for uri in {heading.uri for heading in found if heading}:
                store.extend(Quad(*statement, graph) for statement in scheme.describe(uri))
        self._read_notes(store)
        store.extend(self._make_outline(classes))
        return self._run(store, self._functions(), Report())

    def _inputs(self) -> Iterator[tuple[Scheme, Graph]]:
        """Yield each scheme that the rules read, with the graph in which they expect it."""
        yield self.full, DefaultGraph()
        if self.frame.previous:
            yield self.frame.previous, W.previous
        if self.translation and self.translation.scheme:
            yield self.translation.scheme, W.translation

    def _find_same(self, scheme: Scheme, heading: Heading) -> Heading | None:
        """Return the class of `scheme` with the URI or number of a class of the full edition."""
        if scheme is self.full:
            return heading
        numbered = scheme.by_notation(heading.notation) if heading.notation else []
        return scheme.by_uri(heading.uri) or next(iter(numbered), None)

    def _read_notes(self, store: Store) -> None:
        """Read the prose of an edition that was stored before loading did so."""
        if self.full.has_read_notes:
            return
        quads = store.quads_for_pattern(None, None, None, DefaultGraph())
        before = {cast(Statement, (q.subject, q.predicate, q.object)): None for q in quads}
        graph, scheme_uri, report = MemoryGraph(before), NamedNode(self.full.uri), Report()
        vocabularies.read_other_properties(graph, scheme_uri, {}, self.languages, report)
        note_prose.read_notes(graph, scheme_uri, self.full.numbers, self.languages, report)
        after = dict.fromkeys(graph.statements())
        for statement in before.keys() - after.keys():
            store.remove(Quad(*statement))
        store.extend(Quad(*statement) for statement in after if statement not in before)

    def _functions(self) -> Functions:
        return functions.make_functions(self._edition, self.view)

    def _run(self, store: Store, table: Functions, report: Report) -> MemoryGraph:
        for done, rule in enumerate(self.rules):
            report.stage(f"Rule {rule.name}", done, len(self.rules))
            _apply(rule, store, table)
        report.stage("Collecting what the rules made")
        return MemoryGraph(Embedded(store).statements(W.result))

    def _make_outline(self, classes: Sequence[Heading]) -> Iterator[Quad]:
        """Yield the working triples that the rules start from.

        They give each class's number and its parents, free of loops, and the frame and settings.
        """
        frame, translation = self.frame, self.translation
        nodes = {heading.id: make_node(heading.uri) for heading in classes}
        marks = [(W.Retained, frame.retained), (W.Decided, frame.decided)]
        for heading in classes:
            node = nodes[heading.id]
            yield Quad(node, W.slug, Literal(heading.slug))
            if heading.notation:
                yield Quad(node, W.number, Literal(heading.notation))
            yield from (Quad(node, RDF.type, mark) for mark, uris in marks if heading.uri in uris)
            if frame.usage and (documents := frame.usage.documents.get(heading.uri)):
                yield Quad(node, W.documents, Literal(documents))
            if translation and heading.uri in frame.translated:
                yield Quad(node, W.wants, Literal(translation.language))
                if same := translation.scheme and self._find_same(translation.scheme, heading):
                    yield Quad(node, W.translatedAs, make_node(same.uri))
        for parent, child in self.full.list_links():
            if child in nodes and parent in nodes:
                yield Quad(nodes[child], W.parent, nodes[parent])
        yield Quad(W.run, W.view, self.view)
        yield from (Quad(W.run, W.lacks, Literal(number)) for number in frame.missing)
        if frame.usage:
            yield Quad(W.run, W.leastDocuments, Literal(frame.usage.least))
        if self.recipe and self.recipe.all_index_terms:
            yield Quad(W.run, W.allIndexTerms, Literal(True))
        if self.recipe and self.recipe.all_classes:
            yield Quad(W.run, W.allClasses, Literal(True))
        if translation:
            yield Quad(W.run, W.sourceLanguage, Literal(translation.source_language))


def _copy(triples: bytes, store: Store, graph: Graph) -> None:
    store.load(triples, RdfFormat.N_TRIPLES, to_graph=graph, lenient=True)


def try_out(rule: Rule) -> None:
    """Raise `KosError` unless a rule is a SPARQL update that can be run."""
    # On an empty store there is nothing to call a function with.
    unused: Functions = {
        NamedNode(functions.PREFIX + name): lambda *_: None for name in functions.NAMES
    }
    _apply(rule, Store(), unused)


def find_damaged_rules(data_folder: Path) -> list[DamagedError]:
    """Return an error for each file among a data folder's own rules that cannot be used."""
    rulebook, damaged = Rulebook(data_folder), []
    try:
        paths = rulebook.own_files()
    except DamagedError as error:
        return [error]
    for path in paths:
        try:
            rule = rulebook.read_own(path)
            try_out(rule)
            if not rule.text.strip():
                damaged.append(DamagedError(path, "is empty"))
        except DamagedError as error:
            damaged.append(error)
        except KosError:
            damaged.append(DamagedError(path, "is not a SPARQL update that can be run"))
    try:
        rulebook.switched_off()
    except DamagedError as error:
        if error.path not in paths:
            damaged.append(error)
    return damaged


def _apply(rule: Rule, store: Store, table: Functions) -> None:
    """Run a rule once, or until it adds nothing if its header asks for that."""

    def once() -> None:
        try:
            store.update(rule.text, prefixes=_PREFIXES, custom_functions=table)
        except (SyntaxError, RuntimeError) as error:
            raise KosError(f"The rule {rule.file} failed: {error}") from None

    if _REPEATS not in rule.text:
        return once()
    size = None  # Counting is a scan, and the first run nearly always adds something.
    for _ in range(_MOST_REPEATS):
        once()
        size, before = len(store), size
        if size == before:
            return None
    raise KosError(f"The rule {rule.file} still adds triples after {_MOST_REPEATS} runs")
