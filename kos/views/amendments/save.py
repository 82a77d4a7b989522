"""Writes amendments into a stored view, without running the rules or indexing it afresh."""

from collections.abc import Iterable, Iterator, Sequence

from pyoxigraph import Literal

from kos.schemes.index.update import Patch, patch_scheme
from kos.schemes.memory_graph import MemoryGraph
from kos.schemes.scheme import Scheme
from kos.store.draft import Draft
from kos.views.amendments.apply import amend
from kos.views.amendments.entry_graph import EntryGraph
from kos.views.amendments.local_classes import add_local_classes
from kos.views.amendments.model import Action, Amendment
from kos.views.review import PATCHED_FROM
from kos.views.view import store_amendments
from kos.vocab import KOS, SKOS, Node


def patch(
    draft: Draft,
    view: Scheme,
    amendments: Sequence[Amendment],
    entries: Iterable[str],
    as_derived: dict[str, str],
) -> None:
    """Make `amendments` the view's whole list of amendments, and rewrite the named entries.

    `as_derived` has each entry that was amended before, as the rules left it.
    """
    dataset, as_derived = view.dataset, dict(as_derived)
    changed = MemoryGraph()
    of_entry: dict[str, list[Amendment]] = {entry: [] for entry in entries}
    for amendment in amendments:
        of_entry.get(amendment.entry, []).append(amendment)
    facts = {PATCHED_FROM: dataset.version, **dataset.facts}
    local = (a for a in amendments if a.action == Action.ADD_CLASS and a.entry in of_entry)
    view = add_local_classes(draft, view, local, facts)
    # All entries are read, then written, then read again, since a read waits for earlier writes.
    stored = [EntryGraph.load(view, entry) for entry in of_entry]
    with patch_scheme(draft, view, changed, facts) as patched:
        rewritten = []
        for old in stored:
            derived = as_derived.setdefault(old.entry, old.pack())
            new = amend(EntryGraph.unpack(view, old.entry, derived), of_entry[old.entry])
            if patched.replace(old.graph.statements(), new.graph.statements()):
                rewritten.append(old)
        for old in rewritten:
            described = MemoryGraph(view.describe(old.node.value))
            was_recaptioned = old.graph.values(old.node, KOS.derivedCaption)
            if was_recaptioned or any(made.action.takes_caption for made in of_entry[old.entry]):
                _align_terms(view, described, old.node, patched)
            changed.extend(described.statements())
    store_amendments(draft, view, amendments, as_derived)


def _align_terms(view: Scheme, graph: MemoryGraph, node: Node, patched: Patch) -> None:
    """Bring a class's index terms in line with its captions, in `graph` and in the stored view.

    A local class is indexed under its captions. A term that is a caption too stays an index term,
    but SKOS forbids it to be an alternative label.
    """
    if node not in graph.subjects:
        return
    before, captions = list(graph.statements()), graph.literals(node, SKOS.prefLabel)
    about = graph.subjects[node]
    terms, labels = set(about.pop(KOS.indexTerm, ())), set(about.pop(SKOS.altLabel, ()))
    if KOS.abridges in about:
        terms |= labels.intersection(captions)
    else:
        terms, labels = set(_make_terms(view, captions)), set()
    graph.extend((node, KOS.indexTerm, term) for term in terms)
    graph.extend((node, SKOS.altLabel, term) for term in (terms | labels).difference(captions))
    patched.replace(before, graph.statements())


def _make_terms(view: Scheme, captions: Iterable[Literal]) -> Iterator[Literal]:
    """Yield captions as index terms. An index without terms lists captions, and gets none."""
    languages = {lang for lang, kind in view.labels.count() if kind == "term"}
    for caption in captions:
        if (caption.language or "") in languages:
            yield caption
        elif "" in languages:
            yield Literal(caption.value)
