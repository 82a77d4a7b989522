"""Applies amendments to an entry, and suspends those whose precondition no longer holds."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from pyoxigraph import Literal, NamedNode

from kos.formats.prose.reader import UNSPECIFIC
from kos.formats.scheme_records import Note, NoteKind
from kos.formats.tables.scheme_cells import read_notes
from kos.schemes.memory_graph import MemoryGraph, literal
from kos.schemes.notes import find_target
from kos.schemes.scheme import Scheme
from kos.views.amendments.entry_graph import EntryGraph, EntryNote
from kos.views.amendments.local_classes import find_class_precondition
from kos.views.amendments.model import Action, Amendment
from kos.views.amendments.targets import find_target_classes
from kos.views.review import SUSPENDED
from kos.views.rules import note_text
from kos.vocab import KOS, RDF, SKOS, Node

#: The kinds of review item whose notes show, by a slash, where a number was cut.
CUT_NUMBER_KINDS = ("verify-segmentation", "built-number")


@dataclass(frozen=True)
class AmendedPart:
    """What an amendment changes: a note, a topic of a note, a review item, or else the entry."""

    #: What an amendment of this part would have to assume now. See `Amendment.ground`.
    precondition: str
    note: EntryNote | None = None
    #: The topic's position in the note.
    topic: int | None = None
    item: Node | None = None


def find_amended_parts(entry_graph: EntryGraph, amendment: Amendment) -> list[AmendedPart]:
    """Return the parts of an entry that an amendment names, whatever their precondition."""
    graph = entry_graph.graph
    if amendment.action == Action.ACCEPT:
        return [
            AmendedPart(_get_item_precondition(entry_graph, item), item=item)
            for item in entry_graph.items()
            if graph.text(item, KOS.reviewKind) == amendment.kind != SUSPENDED
            and (graph.text(item, KOS.target) or "") == amendment.target
            and not graph.values(item, KOS.settledBy)
        ]
    if amendment.action == Action.ADD_CLASS:
        parent = find_class_precondition(entry_graph.view, amendment)
        return [] if parent is None else [AmendedPart(parent)]
    if amendment.action in (Action.ADD_TOPIC, Action.ADD_NOTE, Action.RECAPTION):
        return [AmendedPart(entry_graph.caption(amendment.lang))] if entry_graph.in_view else []
    if has_lost_target(entry_graph.view, amendment):
        return []
    exact = _find_by_wording(entry_graph, amendment, str.__eq__)
    return exact or _find_by_wording(entry_graph, amendment, note_text.same_words)


def has_lost_target(view: Scheme, amendment: Amendment) -> bool:
    """Return whether an amendment points a note to a number that is no longer in use."""
    if amendment.action != Action.RETARGET:
        return False
    classes = find_target_classes(view, amendment.text)
    return not classes or any(heading.deprecated for heading in classes)


def _find_by_wording(
    entry_graph: EntryGraph, amendment: Amendment, is_same: Callable[[str, str], bool]
) -> list[AmendedPart]:
    """Return the notes and topics that have the amendment's words."""
    found = []
    for note in entry_graph.notes():
        # A plain note that was amended may since have proved to be of a more exact kind.
        is_kind = note.kind == amendment.kind
        if note.lang != amendment.lang or not (is_kind or amendment.kind in UNSPECIFIC):
            continue
        precondition = entry_graph.graph.text(note.node, KOS.unabridgedTarget) or ""
        if is_same(note.text, amendment.of) and (
            note.target or amendment.action != Action.RETARGET
        ):
            found.append(AmendedPart(precondition, note))
        elif is_kind and amendment.action != Action.RETARGET and note.target == amendment.target:
            places = (at for at, (_, text) in enumerate(note.topics) if is_same(text, amendment.of))
            found += [AmendedPart(precondition, note, at) for at in places]
    return found


def _get_item_precondition(entry_graph: EntryGraph, item: Node) -> str:
    """Return the precondition for accepting a review item: the targets and texts it is about."""
    graph = entry_graph.graph
    said = {
        graph.text(note, KOS.unabridgedTarget) or graph.text(note, RDF.value) or ""
        for note in graph.nodes(item, KOS.reviewedNote)
    }
    said.update(text.value for text in graph.literals(item, RDF.value))
    return "; ".join(sorted(said))


def amend(entry_graph: EntryGraph, amendments: Iterable[Amendment]) -> EntryGraph:
    """Apply amendments to an entry's graph in place, and return that graph.

    An amendment that cannot be applied is suspended. An acceptance is simply passed over instead,
    since the item that it settled is open again or gone. A local class is in the view by now, and
    stays there while its amendment is suspended, since documents may have its number.
    """
    for amendment in amendments:
        if amendment.action.changes_frame:
            continue
        holding = [
            part
            for part in find_amended_parts(entry_graph, amendment)
            if note_text.same_words(part.precondition, amendment.ground)
        ]
        if holding:
            _Change(entry_graph, amendment).make(holding[0])
        elif amendment.action != Action.ACCEPT:
            suspend(entry_graph.graph, entry_graph.view.uri, amendment)
    return entry_graph


def suspend(graph: MemoryGraph, view: str, amendment: Amendment) -> None:
    """Put an amendment that cannot be applied on the review list of the view with this URI."""
    item, entry = NamedNode(f"{view}#review-{amendment.id}"), NamedNode(f"{view}/{amendment.entry}")
    graph.add(NamedNode(view), KOS.reviewItem, item)
    graph.add(item, RDF.type, KOS.ReviewItem)
    graph.add(item, KOS.reviewKind, Literal(SUSPENDED))
    graph.add(item, KOS.entryName, Literal(amendment.entry))
    graph.add(item, KOS.reviewedAmendment, amendment.node(view))
    number = graph.text(entry, SKOS.notation) or amendment.number
    graph.add(item, KOS.reviewedNumber, Literal(number))
    if graph.values(entry, KOS.abridges) or graph.values(entry, SKOS.notation):
        graph.add(item, KOS.reviewedClass, entry)


class _Change:
    """Applies one amendment to the graph of its entry."""

    def __init__(self, entry_graph: EntryGraph, amendment: Amendment) -> None:
        self._entry_graph, self._graph, self._amendment = entry_graph, entry_graph.graph, amendment
        self._node = amendment.node(entry_graph.view.uri)

    def make(self, part: AmendedPart) -> None:
        """Carry out the amendment's action on the part that it names."""
        action, note = self._amendment.action, part.note
        if note and note.part_of and action != Action.RETARGET:
            self._detach(note)
        if part.item:
            self._accept(part.item)
        elif action == Action.RECAPTION:
            self._entry_graph.set_caption(self._amendment.text, self._amendment.lang)
            self._mark_amended(self._entry_graph.node)
        elif action == Action.ADD_CLASS:
            self._mark_amended(self._entry_graph.node)
        elif not note and action == Action.ADD_TOPIC:
            self._add_topic()
        elif not note:
            self._add_note()
        elif action == Action.RETARGET:
            for each in (note, *self._find_translations(note)):
                self._retarget(each)
        elif action == Action.REWORD and part.topic is not None:
            self._reword_topic(note, part.topic)
        elif action == Action.REWORD:
            self._reword(note)
        elif part.topic is not None and len(note.topics) > 1:
            self._remove_topic(note, part.topic)
        else:
            self._write(note, None)

    def _write(self, note: EntryNote, text: str | None) -> None:
        """Give a note another text, or remove it, and settle the items of all that is gone."""
        affected = [note, *self._entry_graph.parts_of(note)]
        self._entry_graph.write(note, text)
        self._settle_removed(affected)

    def _detach(self, part: EntryNote) -> None:
        affected = self._entry_graph.notes()
        self._entry_graph.detach(part)
        self._settle_removed(affected)

    def _settle_removed(self, notes: Iterable[EntryNote]) -> None:
        for note in notes:
            if note.node not in self._graph.subjects:
                self._settle(note)

    def _mark_amended(self, part: Node) -> None:
        """Record that the amendment changed or added this class, note or topic."""
        self._graph.add(part, KOS.amendedBy, self._node)

    def _accept(self, item: Node) -> None:
        """Settle a review item, and drop the digits after a slash, which were only for checking."""
        graph = self._graph
        graph.add(item, KOS.settledBy, self._node)
        if self._amendment.kind not in CUT_NUMBER_KINDS:
            return
        affected = self._entry_graph.notes()
        for note in affected:
            if note.node in graph.values(item, KOS.reviewedNote):
                self._entry_graph.remove_cut(note)
                self._settle_removed(affected)

    def _settle(self, note: EntryNote) -> None:
        """Take a note off its review items, and settle each item that has no notes left."""
        for item in self._entry_graph.items():
            if note.node in self._graph.values(item, KOS.reviewedNote):
                self._entry_graph.unset(item, KOS.reviewedNote, note.node)
                if not self._graph.values(item, KOS.reviewedNote):
                    self._graph.replace(item, KOS.settledBy, self._node)

    def _find_translations(self, note: EntryNote) -> list[EntryNote]:
        """Return the notes that make the same reference in other languages."""

        def gist(other: EntryNote) -> tuple[str | None, ...]:
            origin = (
                self._graph.text(other.node, p) for p in (KOS.unabridgedTarget, KOS.fromClass)
            )
            return other.kind, other.target, *origin

        return [
            n for n in self._entry_graph.notes() if n.lang != note.lang and gist(n) == gist(note)
        ]

    def _retarget(self, note: EntryNote) -> None:
        target = self._amendment.text
        if note.part_of:
            self._detach(note)
        self._entry_graph.write_target(note, target)
        self._entry_graph.set_target(note.node, target)
        self._mark_amended(note.node)
        self._settle(note)

    def _reword(self, note: EntryNote) -> None:
        """Give a note its new text, and update its topics and target to match.

        A topic stays if the new text still has it. If only the topic's words changed, it is
        reworded.
        """
        entry_graph, text = self._entry_graph, self._amendment.text
        self._write(note, text)
        if entry_graph.is_plain(note):
            return
        old = note_text.find_topic_places(note.text, [words for _, words in note.topics])
        new = note_text.find_topic_places(text, [words for _, words in note.topics])
        for (topic, _), was, stays in zip(note.topics, old, new, strict=True):
            before, after = (note.text[: was[0]], note.text[was[1] :]) if was else ("", "")
            middle = text.removeprefix(before).removesuffix(after)
            if was and middle.strip() and before + middle + after == text:
                self._graph.replace(topic, RDF.value, literal(middle, note.lang))
            elif not stays:
                entry_graph.remove_topic(note, topic)
        if note.target and not find_target(text, note.target):
            for link in (KOS.target, KOS.targetClass):
                entry_graph.unset(note.node, link)
        entry_graph.cite(note.node, text, note.lang)
        self._mark_amended(note.node)
        if not self._graph.values(note.node, KOS.target):
            self._settle(note)

    def _reword_topic(self, note: EntryNote, at: int) -> None:
        text, topic = self._amendment.text, note.topics[at][0]
        if place := note_text.find_topic_places(note.text, [words for _, words in note.topics])[at]:
            self._entry_graph.write(note, note.text[: place[0]] + text + note.text[place[1] :])
        self._graph.replace(topic, RDF.value, literal(text, note.lang))
        self._mark_amended(topic)

    def _remove_topic(self, note: EntryNote, at: int) -> None:
        """Remove a topic with the separator after it, or for the last topic the one before it."""
        places = note_text.find_topic_places(note.text, [words for _, words in note.topics])
        if place := places[at]:
            later, earlier = (list(filter(None, p)) for p in (places[at + 1 :], places[:at]))
            start = earlier[-1][1] if earlier and not later else place[0]
            end = later[0][0] if later else place[1]
            self._entry_graph.write(note, note.text[:start] + note.text[end:] or note.text)
        self._entry_graph.remove_topic(note, note.topics[at][0])
        self._mark_amended(note.node)

    def _mint_part(self, name: str) -> NamedNode:
        return NamedNode(f"{self._entry_graph.node.value}#{name}-{self._amendment.id}")

    def _add_topic(self) -> None:
        entry_graph, text, lang = self._entry_graph, self._amendment.text, self._amendment.lang
        kind = NoteKind(self._amendment.kind)
        lists = [n for n in entry_graph.notes() if (n.kind, n.lang) == (kind, lang) and n.topics]
        if any(words.casefold() == text.casefold() for n in lists for _, words in n.topics):
            return  # The rules have since brought it too.
        if not lists:
            worded = entry_graph.view.cue_words.of(lang).word_list(kind, text)
            return self._add(Note(kind, worded, lang, (text,)))
        note, topic = lists[-1], self._mint_part("topic")
        by_commas = len(note.topics) > 1 and ";" not in note.text and "," not in text
        entry_graph.write(note, f"{note.text.rstrip(';,')}{',' if by_commas else ';'} {text}")
        self._graph.add(topic, KOS.order, entry_graph.order_after(note.node, KOS.topic))
        self._graph.add(topic, RDF.value, literal(text, lang))
        self._graph.add(note.node, KOS.topic, topic)
        self._mark_amended(topic)

    def _add_note(self) -> None:
        amendment = self._amendment
        kind, language = (
            NoteKind(amendment.kind),
            self._entry_graph.view.cue_words.of(amendment.lang),
        )
        self._add(read_notes(kind, [amendment.text], amendment.lang, language)[0])

    def _add(self, note: Note) -> None:
        if all((n.text, n.lang) != (note.text, note.lang) for n in self._entry_graph.notes()):
            self._entry_graph.add_note(self._mint_part("note"), note)
            self._mark_amended(self._mint_part("note"))
