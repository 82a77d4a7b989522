"""The last steps for every scheme, loaded or derived: complete it, store it and index it."""

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import partial

from pyoxigraph import Literal, NamedNode

from kos.errors import KosError, NotationError
from kos.notation.system import LAST, LENGTH, NotationSystem, NumberParts
from kos.progress import Report
from kos.schemes import notes
from kos.schemes.index import tables
from kos.schemes.load.hierarchy import Hierarchy, choose_number, sort_for_filing
from kos.schemes.load.infer import Inference
from kos.schemes.memory_graph import MemoryGraph
from kos.schemes.scheme import KIND, Scheme
from kos.schemes.text import fold
from kos.schemes.versions import is_release, list_versions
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
    """Complete a graph, store it as the scheme `id` in place of any other, and index it.

    `lang` is the language to show by default. Give `inferred` for a graph from RDF files, with what
    was added to it so far, and the graph will say what the files did not. `revises` says that
    `graph` was made from the stored scheme, and so is as private as that.
    """
    old = draft.find(KIND, id)
    if old and is_release(old.facts) and not is_release(facts or {}):
        raise KosError(
            f"{id} is a release, whose URIs others may cite. Only `kos view release` replaces it. "
            "Choose another ID"
        )
    report.stage("Completing the scheme")
    hierarchy = complete(graph, draft.addresses.mint("scheme", id), system, report, inferred)
    concepts = list(hierarchy.parents)

    report.stage("Storing")
    language = _choose_default_language(graph, concepts, lang)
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
    scheme_uri: NamedNode,
    system: NotationSystem,
    report: Report,
    inferred: Iterable[Statement] | None = None,
) -> Hierarchy:
    """Add sort keys, inverse links, concept schemes, top classes and plain SKOS to a graph.

    Returns its hierarchy. `scheme_uri` is our own URI for the scheme, and `inferred` is as for
    `save`.
    """
    inference = Inference(graph, scheme_uri, report)
    inference.added += inferred or ()
    inference.add_labels_and_members()
    concepts = graph.instances(SKOS.Concept)
    numbers = add_sort_keys(graph, concepts, system, report)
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
    _repeat_and_link_notes(graph, numbers, system)
    return hierarchy


def remove(draft: Draft, id: str) -> None:
    """Remove a scheme or view, with its recipe, amendments, earlier releases and links."""
    scheme = draft.dataset(KIND, id)
    earlier = [version.dataset for version in list_versions(draft, id) if not version.is_latest]
    draft.drop(scheme, *draft.parts_of(scheme), *earlier)


def add_sort_keys(
    graph: MemoryGraph, concepts: list[Node], system: NotationSystem, report: Report
) -> dict[Node, str]:
    """Give each class its sort keys, and return the number of each."""
    numbers = {concept: choose_number(graph, concept, system) for concept in concepts}
    longest = max(numbers.values(), key=len, default="")
    LENGTH.check(len(longest), f"The class number {longest[:20]}…")
    for concept, number in numbers.items():
        if not number:
            graph.replace(concept, KOS.sortKey, Literal(_make_caption_key(graph, concept)))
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


def _make_caption_key(graph: MemoryGraph, concept: Node) -> str:
    """Return the sort key of a class without a number: it files after all others, by caption."""
    captions = graph.literals(concept, SKOS.prefLabel)
    if not captions:
        return LAST
    return LAST + fold(min(captions, key=_rank_caption).value)


def _rank_caption(caption: Literal) -> tuple[bool, str, str]:
    """Return a key by which the English caption comes first."""
    return caption.language != "en", caption.language or "", fold(caption.value)


def _add_number_parts(graph: MemoryGraph, concept: Node, parts: NumberParts) -> None:
    if parts.table:
        graph.replace(concept, KOS.table, Literal(parts.table))
    if parts.span:
        graph.replace(concept, KOS.spanStart, Literal(parts.span[0]))
        graph.replace(concept, KOS.spanEnd, Literal(parts.span[1]))


def _repeat_and_link_notes(
    graph: MemoryGraph, numbers: dict[Node, str], system: NotationSystem
) -> None:
    """Repeat notes and index terms in plain SKOS, and link references to their classes."""
    classes = {number: concept for concept, number in sorted(numbers.items(), key=str) if number}
    for concept in numbers:
        for term in graph.literals(concept, KOS.indexTerm):
            # SKOS forbids a label to be both preferred and alternative.
            if term not in graph.values(concept, SKOS.prefLabel):
                graph.add(concept, SKOS.altLabel, term)
        notes.repeat_in_skos(graph, concept)
        for note in graph.nodes(concept, KOS.note):
            target = graph.text(note, KOS.target)
            if not target or graph.values(note, KOS.targetClass):
                continue
            found = classes.get(system.spelling(target))
            if found:
                graph.add(note, KOS.targetClass, found)


def _choose_default_language(graph: MemoryGraph, concepts: list[Node], asked: str | None) -> str:
    """Return the language asked for, if any caption is in it.

    Otherwise return English if it has nearly as many captions as any language, or else the one with
    the most.
    """
    counts = Counter(
        caption.language.partition("-")[0]
        for concept in concepts
        for caption in graph.literals(concept, SKOS.prefLabel)
        if caption.language
    )
    most = max(counts.values(), default=0)
    primary = (asked or "").lower().partition("-")[0]
    if primary in counts:
        return primary
    if counts["en"] >= 0.9 * most:
        return "en"
    return min(lang for lang, count in counts.items() if count == most)
