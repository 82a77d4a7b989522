"""Applying amendments to an entry, where their ground still holds."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from pyoxigraph import Literal, NamedNode

from kos.formats.prose.reader import UNSPECIFIC
from kos.formats.scheme_records import Note, NoteKind
from kos.formats.tables.scheme_cells import read_notes
from kos.schemes.memory_graph import MemoryGraph, literal
from kos.schemes.notes import find_target
from kos.views.amendments.entry_graph import EntryGraph, EntryNote
from kos.views.amendments.model import Action, Amendment
from kos.views.review import GROUND_CHANGED
from kos.views.rules import note_text
from kos.views.rules.edition import Edition
from kos.vocab import KOS, RDF, SKOS, Node

_CUTTING = ("verify-segmentation", "built-number")


@dataclass(frozen=True)
class AmendedPart:
    """What an amendment changes: a note, a topic of a note, a review item, or else the entry."""

    ground: str
    note: EntryNote | None = None
    #: The topic's place in the note.
    topic: int | None = None
    item: Node | None = None


def find_amended_parts(passage: EntryGraph, amendment: Amendment) -> list[AmendedPart]:
    """All that answer to the amendment's words, whatever their ground is now."""
    graph = passage.graph
    if amendment.action == Action.ACCEPT:
        return [
            AmendedPart(_item_ground(passage, item), item=item)
            for item in passage.items()
            if graph.text(item, KOS.reviewKind) == amendment.kind != GROUND_CHANGED
            and (graph.text(item, KOS.target) or "") == amendment.target
            and not graph.values(item, KOS.settledBy)
        ]
    if amendment.action in (Action.ADD_TOPIC, Action.ADD_NOTE):
        return [AmendedPart(passage.caption(amendment.lang))] if passage.in_view else []
    return _worded(passage, amendment, str.__eq__) or _worded(
        passage, amendment, note_text.same_words
    )


def _worded(
    passage: EntryGraph, amendment: Amendment, is_same: Callable[[str, str], bool]
) -> list[AmendedPart]:
    """Return the notes and topics that have the amendment's words."""
    found = []
    for note in passage.notes():
        # A plain note that was amended may since have proved to be of a more exact kind.
        is_kind = note.kind == amendment.kind
        if note.lang != amendment.lang or not (is_kind or amendment.kind in UNSPECIFIC):
            continue
        ground = passage.graph.text(note.node, KOS.unabridgedTarget) or ""
        if is_same(note.text, amendment.of) and (
            note.target or amendment.action != Action.RETARGET
        ):
            found.append(AmendedPart(ground, note))
        elif is_kind and amendment.action != Action.RETARGET and note.target == amendment.target:
            places = (at for at, (_, text) in enumerate(note.topics) if is_same(text, amendment.of))
            found += [AmendedPart(ground, note, at) for at in places]
    return found


def _item_ground(passage: EntryGraph, item: Node) -> str:
    graph = passage.graph
    said = {
        graph.text(note, KOS.unabridgedTarget) or graph.text(note, RDF.value) or ""
        for note in graph.nodes(item, KOS.reviewedNote)
    }
    said.update(text.value for text in graph.literals(item, RDF.value))
    return "; ".join(sorted(said))


def amend(passage: EntryGraph, amendments: Iterable[Amendment]) -> EntryGraph:
    """One that cannot be applied goes on the review list. An acceptance then just lapses,
    since the item that it settled is open again or gone.
    """
    for amendment in amendments:
        if amendment.action.changes_frame:
            continue
        named = find_amended_parts(passage, amendment)
        found = (s for s in named if note_text.same_words(s.ground, amendment.ground))
        if subject := next(found, None):
            _Change(passage, amendment).make(subject)
        elif amendment.action != Action.ACCEPT:
            suspend(passage.graph, passage.view.uri, amendment)
    return passage


def suspend(graph: MemoryGraph, view: str, amendment: Amendment) -> None:
    """Puts an amendment on the review list."""
    item, entry = NamedNode(f"{view}#review-{amendment.id}"), NamedNode(f"{view}/{amendment.entry}")
    graph.add(NamedNode(view), KOS.reviewItem, item)
    graph.add(item, RDF.type, KOS.ReviewItem)
    graph.add(item, KOS.reviewKind, Literal(GROUND_CHANGED))
    graph.add(item, KOS.entryName, Literal(amendment.entry))
    graph.add(item, KOS.reviewedAmendment, amendment.node(view))
    number = graph.text(entry, SKOS.notation) or amendment.number
    graph.add(item, KOS.reviewedNumber, Literal(number))
    if graph.values(entry, KOS.abridges):
        graph.add(item, KOS.reviewedClass, entry)


class _Change:
    def __init__(self, passage: EntryGraph, amendment: Amendment) -> None:
        self._passage, self._graph, self._amendment = passage, passage.graph, amendment
        self._node = amendment.node(passage.view.uri)

    def make(self, subject: AmendedPart) -> None:
        action, note = self._amendment.action, subject.note
        if note and note.part_of and action != Action.RETARGET:
            self._detach(note)
        if subject.item:
            self._accept(subject.item)
        elif not note:
            self._add_topic() if action == Action.ADD_TOPIC else self._add_note()
        elif action == Action.RETARGET:
            for each in (note, *self._translations(note)):
                self._retarget(each)
        elif action == Action.REWORD:
            self._reword(note) if subject.topic is None else self._reword_topic(note, subject.topic)
        elif subject.topic is not None and len(note.topics) > 1:
            self._remove_topic(note, subject.topic)
        else:
            self._write(note, None)

    def _write(self, note: EntryNote, text: str | None) -> None:
        """Give a note another text, or remove it, and settle the items of all that is gone."""
        affected = [note, *self._passage.parts_of(note)]
        self._passage.write(note, text)
        self._settle_removed(affected)

    def _detach(self, part: EntryNote) -> None:
        affected = self._passage.notes()
        self._passage.detach(part)
        self._settle_removed(affected)

    def _settle_removed(self, notes: Iterable[EntryNote]) -> None:
        for note in notes:
            if note.node not in self._graph.subjects:
                self._settle(note)

    def _with_target(self, note: EntryNote, target: str) -> str:
        renumbering = Edition(self._passage.view).renumbering(note.lang)
        return renumbering.retarget(note.text, note.target, target)

    def _sign(self, part: Node) -> None:
        self._graph.add(part, KOS.amendedBy, self._node)

    def _accept(self, item: Node) -> None:
        """The digits after a slash were only there to be checked."""
        graph = self._graph
        graph.add(item, KOS.settledBy, self._node)
        for note in self._passage.notes() if self._amendment.kind in _CUTTING else ():
            if note.node in graph.values(item, KOS.reviewedNote):
                target = note_text.without_cut(note.target)
                if note.part_of and target != note.target:
                    self._detach(note)
                self._passage.write(note, self._with_target(note, target))
                graph.replace(note.node, KOS.target, Literal(target))

    def _settle(self, note: EntryNote) -> None:
        """An item is settled once an editor has dealt with all its notes."""
        for item in self._passage.items():
            if note.node in self._graph.values(item, KOS.reviewedNote):
                self._passage.unset(item, KOS.reviewedNote, note.node)
                if not self._graph.values(item, KOS.reviewedNote):
                    self._graph.replace(item, KOS.settledBy, self._node)

    def _translations(self, note: EntryNote) -> list[EntryNote]:
        """The same reference in other languages."""

        def gist(other: EntryNote) -> tuple[str | None, ...]:
            origin = (
                self._graph.text(other.node, p) for p in (KOS.unabridgedTarget, KOS.fromClass)
            )
            return other.kind, other.target, *origin

        return [n for n in self._passage.notes() if n.lang != note.lang and gist(n) == gist(note)]

    def _retarget(self, note: EntryNote) -> None:
        target = self._amendment.text
        if note.part_of:
            self._detach(note)
        self._passage.write(note, self._with_target(note, target))
        self._passage.aim(note.node, target)
        self._sign(note.node)
        self._settle(note)

    def _reword(self, note: EntryNote) -> None:
        """Its topics are those that the new words still have, or that stand where they stood."""
        passage, text = self._passage, self._amendment.text
        self._write(note, text)
        if passage.is_plain(note):
            return
        old = note_text.topic_places(note.text, [words for _, words in note.topics])
        kept = note_text.topic_places(text, [words for _, words in note.topics])
        for (topic, _), was, stays in zip(note.topics, old, kept, strict=True):
            before, after = (note.text[: was[0]], note.text[was[1] :]) if was else ("", "")
            middle = text.removeprefix(before).removesuffix(after)
            if was and middle.strip() and before + middle + after == text:
                self._graph.replace(topic, RDF.value, literal(middle, note.lang))
            elif not stays:
                passage.remove_topic(note, topic)
        if note.target and not find_target(text, note.target):
            for link in (KOS.target, KOS.targetClass):
                passage.unset(note.node, link)
        passage.cite(note.node, text, note.lang)
        self._sign(note.node)
        if not self._graph.values(note.node, KOS.target):
            self._settle(note)

    def _reword_topic(self, note: EntryNote, at: int) -> None:
        text, topic = self._amendment.text, note.topics[at][0]
        if place := note_text.topic_places(note.text, [words for _, words in note.topics])[at]:
            self._passage.write(note, note.text[: place[0]] + text + note.text[place[1] :])
        self._graph.replace(topic, RDF.value, literal(text, note.lang))
        self._sign(topic)

    def _remove_topic(self, note: EntryNote, at: int) -> None:
        """With the separator that follows it, or for the last topic the one before."""
        places = note_text.topic_places(note.text, [words for _, words in note.topics])
        if place := places[at]:
            later, earlier = (list(filter(None, p)) for p in (places[at + 1 :], places[:at]))
            start = earlier[-1][1] if earlier and not later else place[0]
            end = later[0][0] if later else place[1]
            self._passage.write(note, note.text[:start] + note.text[end:] or note.text)
        self._passage.remove_topic(note, note.topics[at][0])
        self._sign(note.node)

    def _part(self, name: str) -> NamedNode:
        return NamedNode(f"{self._passage.node.value}#{name}-{self._amendment.id}")

    def _add_topic(self) -> None:
        passage, text, lang = self._passage, self._amendment.text, self._amendment.lang
        kind = NoteKind(self._amendment.kind)
        lists = [n for n in passage.notes() if (n.kind, n.lang) == (kind, lang) and n.topics]
        if any(words.casefold() == text.casefold() for n in lists for _, words in n.topics):
            return  # The rules have since brought it too.
        if not lists:
            worded = passage.view.cue_words.of(lang).word_list(kind, text)
            return self._add(Note(kind, worded, lang, (text,)))
        note, topic = lists[-1], self._part("topic")
        by_commas = len(note.topics) > 1 and ";" not in note.text and "," not in text
        passage.write(note, f"{note.text.rstrip(';,')}{',' if by_commas else ';'} {text}")
        self._graph.add(topic, KOS.order, passage.order_after(note.node, KOS.topic))
        self._graph.add(topic, RDF.value, literal(text, lang))
        self._graph.add(note.node, KOS.topic, topic)
        self._sign(topic)

    def _add_note(self) -> None:
        amendment = self._amendment
        kind, language = NoteKind(amendment.kind), self._passage.view.cue_words.of(amendment.lang)
        self._add(read_notes(kind, [amendment.text], amendment.lang, language)[0])

    def _add(self, note: Note) -> None:
        if all((n.text, n.lang) != (note.text, note.lang) for n in self._passage.notes()):
            self._passage.add_note(self._part("note"), note)
            self._sign(self._part("note"))
