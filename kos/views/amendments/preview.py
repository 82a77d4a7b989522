"""Shows entries as an amendment would leave them, without writing anything."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from pyoxigraph import NamedNode

from kos.notation import ddc
from kos.schemes.entry import Entry
from kos.schemes.heading import Heading
from kos.schemes.index.properties import Properties, pack
from kos.schemes.memory_graph import MemoryGraph
from kos.schemes.scheme import Scheme
from kos.schemes.stored_notes import StoredNote, list_notes_with_parts
from kos.views.amendments.apply import amend
from kos.views.amendments.entry_graph import EntryGraph
from kos.views.amendments.model import Action, Amendment
from kos.views.frame import Frame
from kos.views.rules.rulebook import Rulebook
from kos.views.rules.runner import Derivation
from kos.views.translation import Translation
from kos.views.view import View
from kos.vocab import KOS, SKOS

#: Spans hold add instructions and add tables, by which any number in them may be built.
_TABLE_1_AND_SPANS = ("T1--*", "[0-9]*[-:]*")


@dataclass(frozen=True)
class Effect:
    """One entry before and after an amendment."""

    #: Either is None where the view lacks the class.
    before: Entry | None
    after: Entry | None

    def as_json(self) -> dict[str, str]:
        """Return both forms of the entry as text."""
        return {"before": str(self.before or ""), "after": str(self.after or "")}


class _UnsavedEntry(Entry):
    """An entry that is read from a graph in memory, not from the view's index."""

    def __init__(
        self, view: View, heading: Heading, entry_graph: EntryGraph, related: Iterable[str]
    ) -> None:
        graph = MemoryGraph(entry_graph.graph.statements())
        graph.extend((entry_graph.node, SKOS.related, NamedNode(uri)) for uri in related)
        self.scheme, self.heading = view, heading
        self.properties = Properties(pack(graph, entry_graph.node))


def preview(view: View, amendment: Amendment, rulebook: Rulebook) -> list[Effect]:
    """Return the entries that an amendment would change, each before and after.

    Keeping or dropping a class also changes its nearest retained ancestors, which lose or gain its
    topics.
    """
    if amendment.action.changes_frame:
        return list(_preview_frame_change(view, amendment, rulebook))
    if amendment.action == Action.ADD_CLASS:
        return [_preview_local_class(view, amendment)]
    heading = view.by_slug(amendment.entry)
    if not heading:
        return []
    before = Entry(view, heading)
    entry_graph = amend(EntryGraph.load(view, heading.slug), [amendment])
    related = before.properties.links("skos:related")
    if amendment.action == Action.RECAPTION:
        heading = _with_caption(heading, amendment)
    return [Effect(before, _UnsavedEntry(view, heading, entry_graph, related))]


def _with_caption(heading: Heading, amendment: Amendment) -> Heading:
    captions = heading.captions | {amendment.lang: amendment.text}
    return replace(heading, caption=amendment.text, lang=amendment.lang, captions=captions)


def _preview_local_class(view: View, amendment: Amendment) -> Effect:
    """Return the entry of a class that is not yet in the view."""
    name, number = amendment.entry, amendment.number
    entry_graph = EntryGraph(view, name, ())
    parent = view.get(f"{view.uri}/{amendment.under}")
    heading = replace(parent, uri=entry_graph.node.value, slug=name, notation=number, captions={})
    entry_graph.set_caption(amendment.text, amendment.lang)
    return Effect(None, _UnsavedEntry(view, _with_caption(heading, amendment), entry_graph, ()))


def _preview_frame_change(view: View, amendment: Amendment, rulebook: Rulebook) -> Iterator[Effect]:
    """Yield the effects of keeping or dropping a class.

    The rules run on only that part of the full edition which the changed entries can draw on.
    """
    full, recipe = view.source, view.recipe
    heading = full and full.by_slug(amendment.entry)
    assert full and heading
    frame = Frame(set(view.originals().values()))
    frame.amend(full, amendment)
    ancestors = _find_retained_ancestors(full, heading, frame.retained)
    shown = [heading, *ancestors]
    classes = find_needed_classes(
        full, shown if amendment.action == Action.KEEP else ancestors, frame.retained
    )
    if recipe.translate:
        frame.translated = Frame.of(full, recipe).translated
    elif recipe.frame_scheme:
        frame.previous = Scheme(view.state, recipe.frame_scheme)
    rules, translation = rulebook.in_force(recipe.without_rules), Translation.of(full, recipe)
    derivation = Derivation(full, frame, NamedNode(view.uri), rules, translation, recipe)
    graph = derivation.run_on_excerpt(classes)
    for original in shown:
        stored, after = view.by_slug(original.slug), None
        derived = EntryGraph.extract(view, original.slug, graph)
        entry_graph = amend(derived, view.amendments_of(original.slug))
        if graph.values(entry_graph.node, KOS.abridges):
            related = [node.value for node in graph.nodes(entry_graph.node, SKOS.related)]
            after = _UnsavedEntry(view, stored or original, entry_graph, related)
        yield Effect(Entry(view, stored) if stored else None, after)


def _find_retained_ancestors(full: Scheme, heading: Heading, retained: set[str]) -> list[Heading]:
    """Return the nearest retained ancestor on each path up from a class, in filing order."""
    ancestors: dict[int, Heading] = {}
    waiting, seen = full.parents(heading), set()
    while waiting:
        above = waiting.pop()
        if above.uri in retained:
            ancestors[above.id] = above
        elif above.id not in seen:
            seen.add(above.id)
            waiting += full.parents(above)
    return [ancestors[id] for id in sorted(ancestors)]


def find_needed_classes(
    full: Scheme, entries: list[Heading], retained: set[str], targets: Iterable[str] = ()
) -> list[Heading]:
    """Return the classes that the rules need to derive these entries and convert these targets.

    They are the entries and the dropped classes that they cover, with the children of those, the
    classes that their notes refer to, and all classes above any of them.
    """
    found = {heading.id: heading for heading in entries}
    numbers = set(targets)
    waiting = list(entries)
    while waiting:
        heading = waiting.pop()
        properties = full.properties(heading)
        for note in list_notes_with_parts(properties):
            numbers.update(_list_cited_numbers(full, heading, note))
        children = [child for child in full.children(heading) if child.id not in found]
        waiting += [child for child in children if child.uri not in retained]
        found |= {other.id: other for other in children}
        numbers.update(other.notation or other.uri for other in _find_related(full, properties))
    for number in {part for target in numbers for part in _list_lookups(full, target)}:
        found |= {other.id: other for other in full.by_notation(number) or full.by_uris([number])}
    if full.system is ddc.SYSTEM:
        found |= {other.id: other for other in full.by_number_patterns(*_TABLE_1_AND_SPANS)}
    waiting = list(found.values())
    while waiting:
        above = [parent for parent in full.parents(waiting.pop()) if parent.id not in found]
        found |= {parent.id: parent for parent in above}
        waiting += above
    return list(found.values())


def _list_cited_numbers(full: Scheme, heading: Heading, note: StoredNote) -> Iterator[str]:
    """Yield the numbers that a note names, with the ends of any range."""
    for printed in filter(None, (note.target, *note.cited)):
        yield printed
        if meaning := full.numbers.resolve(printed, heading.notation):
            yield from filter(None, (meaning.first, meaning.last))


def _find_related(full: Scheme, properties: Properties) -> list[Heading]:
    uris = properties.links("skos:related")
    return full.by_uris(uris) if uris else []


def _list_lookups(full: Scheme, target: str) -> Iterator[str]:
    """Yield the numbers that the rules may look up when they convert a target."""
    numbers = [full.system.spelling(target)]
    if full.system is ddc.SYSTEM and (dewey := ddc.parse(numbers[0])):
        for digits in filter(None, (dewey.start, dewey.end)):
            numbers.append(str(ddc.Number(digits, table=dewey.table)))
            numbers += [f"T2--{area}" for area in re.findall("(?=09([3-9][0-9]*))", digits)]
    for number in numbers:
        yield number
        yield from full.system.broader(number)
