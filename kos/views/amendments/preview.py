"""Entries as an amendment would leave them, worked out without writing anything."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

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
    #: None where the view lacks the class.
    before: Entry | None
    after: Entry | None

    def as_json(self) -> dict[str, str]:
        return {"before": str(self.before or ""), "after": str(self.after or "")}


class _Unsaved(Entry):
    def __init__(
        self, view: View, heading: Heading, passage: EntryGraph, related: Iterable[str]
    ) -> None:
        graph = MemoryGraph(passage.graph.statements())
        graph.extend((passage.node, SKOS.related, NamedNode(uri)) for uri in related)
        self.scheme, self.heading = view, heading
        self.properties = Properties(pack(graph, passage.node))


def preview(view: View, amendment: Amendment, rulebook: Rulebook) -> list[Effect]:
    """Keeping or dropping a class also shows the entries that give or take its topics."""
    if amendment.action.changes_frame:
        return list(_of_frame(view, amendment, rulebook))
    heading = view.by_slug(amendment.entry)
    if not heading:
        return []
    before, passage = (
        Entry(view, heading),
        amend(EntryGraph.load(view, heading.slug), [amendment]),
    )
    return [
        Effect(before, _Unsaved(view, heading, passage, before.properties.links("skos:related")))
    ]


def _of_frame(view: View, amendment: Amendment, rulebook: Rulebook) -> Iterator[Effect]:
    """The rules run on just the part of the full edition that these entries can draw on."""
    full, recipe = view.source, view.recipe
    heading = full and full.by_slug(amendment.entry)
    assert full and heading
    frame = Frame(set(view.originals().values()))
    frame.amend(full, amendment)
    homes = _homes_above(full, heading, frame.retained)
    shown = [heading, *homes]
    classes = _drawn_on(full, shown if amendment.action == Action.KEEP else homes, frame.retained)
    if recipe.translate:
        frame.translated = Frame.of(full, recipe).translated
    elif recipe.frame_scheme:
        frame.previous = Scheme(view.state, recipe.frame_scheme)
    rules, translation = rulebook.in_force(recipe.without_rules), Translation.of(full, recipe)
    graph = Derivation(full, frame, NamedNode(view.uri), rules, translation, recipe).run_on_excerpt(
        classes
    )
    for original in shown:
        stored, after = view.by_slug(original.slug), None
        passage = amend(
            EntryGraph.extract(view, original.slug, graph), view.amendments_of(original.slug)
        )
        if graph.values(passage.node, KOS.abridges):
            related = [node.value for node in graph.nodes(passage.node, SKOS.related)]
            after = _Unsaved(view, stored or original, passage, related)
        yield Effect(Entry(view, stored) if stored else None, after)


def _homes_above(full: Scheme, heading: Heading, retained: set[str]) -> list[Heading]:
    homes: dict[int, Heading] = {}
    waiting, seen = full.parents(heading), set()
    while waiting:
        above = waiting.pop()
        if above.uri in retained:
            homes[above.id] = above
        elif above.id not in seen:
            seen.add(above.id)
            waiting += full.parents(above)
    return [homes[id] for id in sorted(homes)]


def _drawn_on(full: Scheme, entries: list[Heading], retained: set[str]) -> list[Heading]:
    """The classes that these take in, with their children, their targets, and all above them."""
    found = {heading.id: heading for heading in entries}
    numbers: set[str] = set()
    waiting = list(entries)
    while waiting:
        heading = waiting.pop()
        properties = full.properties(heading)
        for note in list_notes_with_parts(properties):
            numbers.update(_cited_in(full, heading, note))
        children = [child for child in full.children(heading) if child.id not in found]
        waiting += [child for child in children if child.uri not in retained]
        found |= {other.id: other for other in children}
        numbers.update(other.notation or other.uri for other in _related(full, properties))
    for number in {part for target in numbers for part in _parts(full, target)}:
        found |= {other.id: other for other in full.by_notation(number) or full.by_uris([number])}
    if full.system is ddc.SYSTEM:
        found |= {other.id: other for other in full.by_number_patterns(*_TABLE_1_AND_SPANS)}
    waiting = list(found.values())
    while waiting:
        above = [parent for parent in full.parents(waiting.pop()) if parent.id not in found]
        found |= {parent.id: parent for parent in above}
        waiting += above
    return list(found.values())


def _cited_in(full: Scheme, heading: Heading, note: StoredNote) -> Iterator[str]:
    """Yield the numbers that a note names, with the ends of any range."""
    for printed in filter(None, (note.target, *note.cited)):
        yield printed
        if meaning := full.numbers.resolve(printed, heading.notation):
            yield from filter(None, (meaning.first, meaning.last))


def _related(full: Scheme, properties: Properties) -> list[Heading]:
    uris = properties.links("skos:related")
    return full.by_uris(uris) if uris else []


def _parts(full: Scheme, target: str) -> Iterator[str]:
    """The numbers that converting a target may look up."""
    numbers = [full.system.spelling(target)]
    if full.system is ddc.SYSTEM and (dewey := ddc.parse(numbers[0])):
        for digits in filter(None, (dewey.start, dewey.end)):
            numbers.append(str(ddc.Number(digits, table=dewey.table)))
            numbers += [f"T2--{area}" for area in re.findall("(?=09([3-9][0-9]*))", digits)]
    for number in numbers:
        yield number
        yield from full.system.broader(number)
