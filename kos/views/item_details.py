"""Gathers what an editor needs to judge review items: their notes, and where their targets lead."""

from collections.abc import Iterable
from dataclasses import dataclass

from pyoxigraph import NamedNode

from kos.formats.scheme_records import Text
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme
from kos.schemes.stored_notes import StoredNote, list_notes_with_parts
from kos.views.amendments.entry_graph import EntryGraph
from kos.views.amendments.targets import find_target_classes
from kos.views.review import ReviewItem, shorten_target, spell_target
from kos.vocab import KOS, RDF


@dataclass(frozen=True)
class Target:
    """A number that a note names, with what it means in one edition."""

    number: str
    #: The class with that number, or the classes that it is made of. It may be empty.
    classes: list[Heading]
    #: The narrowest class that the number falls under, if it is not made of classes.
    within: Heading | None = None

    @staticmethod
    def of(scheme: Scheme, number: str) -> "Target":
        """Look up a number in an edition."""
        classes = find_target_classes(scheme, number)
        return Target(number, classes, None if classes else scheme.nearest(number))


@dataclass(frozen=True)
class ItemDetails:
    """A review item with the notes and targets that it concerns."""

    item: ReviewItem
    #: The class of its entry, in the view or else in the full edition.
    heading: Heading | None
    #: The view's notes that it concerns.
    notes: list[StoredNote]
    #: The notes of dropped classes that it concerns, and that the view lacks.
    lost: list[Text]
    #: Its targets in the full edition. Several may have become one in the view.
    full_targets: list[Target]
    #: Its target in the view, as it is once the item is accepted.
    target: Target | None


def describe_items(view: Scheme, items: Iterable[ReviewItem]) -> list[ItemDetails]:
    """Return the details of each item."""
    full = view.source
    return [_describe(view, full, item) for item in items]


def _describe(view: Scheme, full: Scheme | None, item: ReviewItem) -> ItemDetails:
    entry_graph, node = EntryGraph.load(view, item.entry), NamedNode(item.uri)
    graph, heading = entry_graph.graph, view.by_slug(item.entry)
    stored = list_notes_with_parts(view.properties(heading)) if heading else []
    by_uri = {note.uri: note for note in stored}
    reviewed = entry_graph.in_order(node, KOS.reviewedNote)
    lost = sorted(Text(text.value, text.language or "") for text in graph.literals(node, RDF.value))
    number = shorten_target(view, item)
    # A number in running text, or in a lost note, is given as the full edition has it.
    unabridged = [
        graph.text(note, KOS.unabridgedTarget)
        for note in reviewed
        if graph.text(note, KOS.target) in (item.target, number)
    ]
    numbers = sorted(set(filter(None, unabridged)) or filter(None, [spell_target(item)]))
    return ItemDetails(
        item,
        heading or (full.by_slug(item.entry) if full else None),
        [by_uri[note.value] for note in reviewed if note.value in by_uri],
        lost,
        [Target.of(full, each) if full else Target(each, []) for each in numbers],
        _find_target(view, full, number) if number else None,
    )


def _find_target(view: Scheme, full: Scheme | None, number: str) -> Target:
    """Look up a number in a view. That of a dropped class falls under the class that absorbs it."""
    target = Target.of(view, number)
    if full and not target.classes:
        for dropped in full.by_notation(number):
            for absorbing in view.standing_for(dropped.uri):
                return Target(number, [], absorbing)
    return target
