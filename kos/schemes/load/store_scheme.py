"""The last steps for every scheme, loaded or derived: complete it, store it and index it."""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import partial

from pyoxigraph import Literal, NamedNode

from kos.errors import NotationError
from kos.notation.system import LAST, LENGTH, NotationSystem, NumberParts
from kos.progress import Report
from kos.schemes import notes
from kos.schemes.index import tables
from kos.schemes.load.hierarchy import Hierarchy, choose_number, sort_for_filing
from kos.schemes.load.infer import Inference
from kos.schemes.memory_graph import MemoryGraph
from kos.schemes.scheme import KIND, Scheme
from kos.schemes.text import fold
from kos.schemes.visibility import warn_of_private_text
from kos.store.draft import Draft
from kos.vocab import KOS, SKOS, Node, Statement


def save(
    draft: Draft,
    id: str,
    graph: MemoryGraph,
    system: NotationSystem,
    report: Report,
    *,
    lang: str | None = None,
    inferred: Iterable[Statement] | None = None,
    derived_from: NamedNode | None = None,
    facts: Mapping[str, str] | None = None,
    revises: bool = False,
) -> Scheme:
    """Replaces the scheme `id`.

    `lang` is the language to show by default. Give `inferred` for a graph from RDF files, with
    what was added to it so far, and the graph will say what the files did not.
    `revises` says that `graph` was made from the stored scheme, and so is as private as that.
    """
    report.stage("Completing the scheme")
    hierarchy = complete(graph, draft.addresses.mint("scheme", id), system, report, inferred)
    concepts = list(hierarchy.parents)

    report.stage("Storing")
    language = _default_language(graph, concepts, lang)
    dataset = draft.replace_graph(
        KIND,
        id,
        list(graph.statements()),
        entities=len(concepts),
        derived_from=derived_from,
        facts={**(facts or {}), "notationSystem": system.name, "defaultLanguage": language},
        cache_ntriples=not derived_from,  # Few views are abridged in their turn.
        revises=revises,
    )
    warn_of_private_text(draft, dataset, report)
    report.stage("Indexing")
    draft.build_index(tables.CLASSES, dataset, partial(tables.write, graph, hierarchy, dataset))
    return Scheme(draft, id)


def complete(
    graph: MemoryGraph,
    home: NamedNode,
    system: NotationSystem,
    report: Report,
    inferred: Iterable[Statement] | None = None,
) -> Hierarchy:
    """Adds keys, inverse links, schemes, top classes and plain SKOS. `home` is our URI for it."""
    inference = Inference(graph, home, report)
    inference.added += inferred or ()
    inference.add_labels_and_members()
    concepts = graph.instances(SKOS.Concept)
    numbers = _file(graph, concepts, system, report)
    concepts = sort_for_filing(graph, concepts)
    inference.add_inverse_links(concepts)
    hierarchy = Hierarchy.of(graph, concepts)
    for child, parent in hierarchy.cut:
        link = " under ".join(numbers[node] or node.value for node in (child, parent))
        report.warn("The hierarchy has a cycle, and the tree leaves out one link of it", link)
    for scheme in inference.add_schemes(hierarchy):
        graph.replace(scheme, KOS.notationSystem, Literal(system.name))
    if inferred is not None:
        inference.declare()
    _say_in_skos(graph, numbers, system)
    return hierarchy


def remove(draft: Draft, id: str) -> None:
    """Remove a scheme or view, with its recipe, amendments and the links to its classes."""
    scheme = draft.dataset(KIND, id)
    draft.drop(scheme, *draft.parts_of(scheme))


def _file(
    graph: MemoryGraph, concepts: list[Node], system: NotationSystem, report: Report
) -> dict[Node, str]:
    """Gives each class its keys, and returns their numbers."""
    numbers = {concept: choose_number(graph, concept, system) for concept in concepts}
    longest = max(numbers.values(), key=len, default="")
    LENGTH.check(len(longest), f"The class number {longest[:20]}…")
    for concept, number in numbers.items():
        if not number:
            # After all that have a number, by caption.
            caption = min(
                map(_english_first, graph.literals(concept, SKOS.prefLabel)), default=None
            )
            graph.replace(concept, KOS.sortKey, Literal(LAST + (caption[-1] if caption else "")))
            continue
        try:
            system.normal(number)
        except NotationError:
            report.warn(
                f"A number is not valid {system.name} notation, and is kept as text", number
            )
        graph.replace(concept, KOS.sortKey, Literal(system.key(number)))
        graph.replace(concept, KOS.keyEnd, Literal(system.covers(number).high))
        _add_number_parts(graph, concept, system.split(number))
    return numbers


def _english_first(caption: Literal) -> tuple[bool, str, str]:
    return caption.language != "en", caption.language or "", fold(caption.value)


def _add_number_parts(graph: MemoryGraph, concept: Node, parts: NumberParts) -> None:
    if parts.table:
        graph.replace(concept, KOS.table, Literal(parts.table))
    if parts.span:
        graph.replace(concept, KOS.spanStart, Literal(parts.span[0]))
        graph.replace(concept, KOS.spanEnd, Literal(parts.span[1]))


def _say_in_skos(graph: MemoryGraph, numbers: dict[Node, str], system: NotationSystem) -> None:
    """Repeats notes and index terms in plain SKOS, and links references to their classes."""
    classes = {number: concept for concept, number in sorted(numbers.items(), key=str) if number}
    for concept in numbers:
        for term in graph.literals(concept, KOS.indexTerm):
            # SKOS forbids a label to be both preferred and alternative.
            if term not in graph.values(concept, SKOS.prefLabel):
                graph.add(concept, SKOS.altLabel, term)
        notes.repeat_in_skos(graph, concept)
        for note in graph.nodes(concept, KOS.note):
            target = graph.text(note, KOS.target)
            linked = graph.values(note, KOS.targetClass)
            if target and not linked and (found := classes.get(system.spelling(target))):
                graph.add(note, KOS.targetClass, found)


def _default_language(graph: MemoryGraph, concepts: list[Node], asked: str | None) -> str:
    """That asked for; else English if it names nearly as many classes as any; else the fullest."""
    counts = Counter(
        caption.language.partition("-")[0]
        for concept in concepts
        for caption in graph.literals(concept, SKOS.prefLabel)
        if caption.language
    )
    most = max(counts.values(), default=0)
    if asked and (primary := asked.lower().partition("-")[0]) in counts:
        return primary
    return "en" if counts["en"] >= 0.9 * most else min(k for k, n in counts.items() if n == most)
