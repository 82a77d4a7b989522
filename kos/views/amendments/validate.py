"""Checks what an editor asks for, and completes it to an amendment with its precondition."""

from collections.abc import Iterable
from dataclasses import replace
from hashlib import sha1

from kos.errors import ConflictError, KosError, NotFoundError
from kos.formats.prose.reader import LISTS
from kos.formats.scheme_records import NoteKind
from kos.formats.source import clean
from kos.formats.tables.scheme_cells import read_notes
from kos.limits import Limit
from kos.notation.system import LENGTH
from kos.schemes.heading import Heading
from kos.schemes.load.read_files import check_language
from kos.schemes.scheme import Scheme
from kos.store.uris import slug, unslug
from kos.views.amendments.apply import CUT_NUMBER_KINDS, amend, find_amended_parts
from kos.views.amendments.entry_graph import EntryGraph, EntryNote
from kos.views.amendments.local_classes import find_same_in_source, is_local, name_parent
from kos.views.amendments.model import Action, Amendment
from kos.views.amendments.targets import check_target, find_target_classes
from kos.views.review import SUSPENDED, ReviewItem
from kos.views.rules import note_text
from kos.views.view import View
from kos.vocab import KOS

TEXT_LENGTH = Limit("KOS_AMENDMENT_LENGTH", 50_000, "characters")


def compute_revision(view: View, entry: str) -> str:
    """Return a short hash that changes whenever an entry does, and only then."""
    made = [amendment.id for amendment in view.amendments_of(entry)]
    return sha1(f"{EntryGraph.load(view, entry).digest} {made}".encode()).hexdigest()[:12]


def check_revision(view: View, entry: str, seen: str | None) -> None:
    """Raise `ConflictError` if `seen` is given and is not the entry's current revision."""
    if seen is not None and seen != compute_revision(view, entry):
        latest = [f" Its latest amendment, by {a.author}: {a}." for a in view.amendments_of(entry)]
        fault = "The entry has changed since you opened it, so nothing was saved."
        raise ConflictError("".join((fault, *latest[-1:])))


def make_amendment(view: View, asked: Amendment) -> Amendment:
    """Return the complete amendment for a request, or raise `KosError` if it cannot be made.

    `asked` may leave out the kind, language and target wherever the rest names just one thing.
    """
    TEXT_LENGTH.check(len(asked.text), "The new wording")
    text = note_text.tidy(asked.text) if asked.action.takes_text else ""
    if asked.action.takes_caption:
        text = clean(text.replace("\n", " "))
    asked = replace(asked, text=text, lang=check_language(asked.lang) or "")
    if asked.action.takes_text and not text:
        raise KosError("Give the new number" if asked.action == Action.RETARGET else "Give a text")
    if asked.action.changes_frame:
        return _complete_frame_change(view, asked)
    if asked.action == Action.ADD_CLASS:
        return _complete_local_class(view, asked)
    entry_graph = EntryGraph.load(view, asked.entry)
    if asked.action == Action.ACCEPT:
        named = _complete_acceptance(entry_graph, asked)
    elif not entry_graph.in_view:
        view.get(asked.number)
        raise NotFoundError(f"The view {view.id} has no entry {asked.number}")
    elif asked.action == Action.RECAPTION:
        return _complete_recaption(entry_graph, asked)
    elif asked.action in (Action.ADD_TOPIC, Action.ADD_NOTE):
        named = _complete_addition(view, asked)
    else:
        named = _complete_wording(entry_graph, asked)
    if named.action == Action.RETARGET:
        LENGTH.check(len(text), "The class number")
        check_target(view, normal := view.system.normal(text))
        named = replace(named, text=next((h.notation for h in view.by_notation(normal)), normal))
    elif named.action in (Action.ADD_NOTE, Action.REWORD):
        _check_written_targets(view, named)
    amendment = replace(named, ground=find_amended_parts(entry_graph, named)[0].precondition)
    if amendment.action == Action.RETARGET:
        return amendment
    before = entry_graph.notes()
    if amendment.action != Action.ACCEPT and amend(entry_graph, [amendment]).notes() == before:
        raise KosError("The entry says that already")
    return amendment


def make_acceptances(view: View, items: Iterable[ReviewItem]) -> list[Amendment]:
    """Return the amendments that accept these open items.

    Those that change a note come last, since the precondition of another may be that note's text.
    """
    entry_graphs: dict[str, EntryGraph] = {}
    made = []
    for item in sorted(items, key=lambda item: item.kind in CUT_NUMBER_KINDS):
        if item.entry not in entry_graphs:
            entry_graphs[item.entry] = EntryGraph.load(view, item.entry)
        named = Amendment(Action.ACCEPT, item.entry, kind=item.kind, target=item.target or "")
        if parts := find_amended_parts(entry_graphs[item.entry], named):
            made.append(replace(named, ground=parts[0].precondition))
    return made


def _check_written_targets(view: View, amendment: Amendment) -> None:
    """Refuse a reference, as an editor wrote it, whose target neither edition has or can build."""
    kind, language = NoteKind(amendment.kind), view.cue_words.of(amendment.lang)
    for note in read_notes(kind, [amendment.text], amendment.lang, language):
        target, source = note.target, view.source
        if not target or target == amendment.target:
            continue
        if not (source and find_target_classes(source, target)):
            check_target(view, target)


def _complete_recaption(entry_graph: EntryGraph, asked: Amendment) -> Amendment:
    """Complete a request for another caption, with the derived one as the precondition."""
    view = entry_graph.view
    heading = view.get(entry_graph.node.value)
    lang = asked.lang or _choose_caption_language(view, heading)
    if heading.captions.get(lang) == asked.text:
        raise KosError("The entry says that already")
    ground = entry_graph.caption(lang)
    return Amendment(asked.action, asked.entry, lang=lang, text=asked.text, ground=ground)


def _choose_caption_language(view: Scheme, heading: Heading) -> str:
    """Return the language in which a class shows its caption, or would if it had one."""
    return heading.lang if heading.captions or not view.languages else view.default_language


def _complete_local_class(view: View, asked: Amendment) -> Amendment:
    """Complete a request for a class of the editor's own, with its parent as the precondition."""
    LENGTH.check(len(asked.number), "The class number")
    if not asked.under:
        raise KosError("Say which class the new one goes under")
    parent = view.by_slug(asked.under) or view.get(unslug(asked.under))
    if parent.deprecated:
        raise KosError(f"{parent} is no longer in use, so no class can go under it")
    if taken := view.by_slug(asked.entry) or next(iter(view.by_notation(asked.number)), None):
        raise KosError(f"The view has {taken} already. To reword it, change its caption")
    if taken := find_same_in_source(view, asked):
        raise KosError(f"The full edition has {taken}. Keep that class, or choose another number")
    system, number = view.system, view.system.normal(asked.number)
    keys = parent.covers if system.expresses_hierarchy else None
    if keys and not keys.holds(system.covers(number)):
        raise KosError(f"The number {number} does not fall under {parent}")
    lang = asked.lang or _choose_caption_language(view, parent)
    ground = name_parent(view, parent, lang)
    return Amendment(
        asked.action, slug(number), lang=lang, text=asked.text, under=parent.slug, ground=ground
    )


def _complete_frame_change(view: View, asked: Amendment) -> Amendment:
    """Complete a request to keep or drop a class, with its caption as the precondition."""
    full = view.source
    if not full:
        raise KosError(f"The source of {view.id} is gone, so its classes cannot be changed")
    if (own := view.by_slug(asked.entry)) and is_local(view, own):
        raise KosError(f"{own} is a local class. To remove it, withdraw the amendment that adds it")
    heading = full.by_slug(asked.entry) or full.get(asked.number)
    settled = [a for a in view.amendments_of(heading.slug) if a.action.changes_frame]
    if bool(view.by_slug(heading.slug)) == (asked.action == Action.KEEP) and not settled:
        state = "has" if asked.action == Action.KEEP else "lacks"
        raise KosError(f"The view {state} {heading} already")
    caption = heading.captions.get(heading.lang, "")
    return Amendment(asked.action, heading.slug, lang=heading.lang, ground=caption)


def _complete_acceptance(entry_graph: EntryGraph, asked: Amendment) -> Amendment:
    """Complete an acceptance with the kind and target of the one open item that it names."""
    text = entry_graph.graph.text
    still_open = {
        (text(item, KOS.reviewKind) or "", text(item, KOS.target) or "")
        for item in entry_graph.items()
        if not text(item, KOS.settledBy) and text(item, KOS.reviewKind) != SUSPENDED
    }
    found = [
        (kind, target)
        for kind, target in sorted(still_open)
        if asked.kind in ("", kind) and asked.target in ("", target)
    ]
    if (asked.kind, asked.target) in found:  # This also names an item without a target.
        found = [(asked.kind, asked.target)]
    if len(found) != 1:
        listed = "; ".join(" ".join(item).strip() for item in sorted(still_open)) or "none"
        fault = "Say which item, by its kind or target" if found else "There is no such open item"
        raise KosError(f"{fault}. Open items of {asked.number}: {listed}")
    return Amendment(asked.action, asked.entry, kind=found[0][0], target=found[0][1])


def parse_note_kind(name: str) -> NoteKind:
    """Return the kind of note that a name such as "ClassHere" or "class-here" means."""
    for kind in NoteKind:
        if kind.lower() == name.lower().replace("-", "").replace("_", ""):
            return kind
    raise KosError(f"There is no kind of note {name!r}. Choose from: {', '.join(NoteKind)}")


def _complete_addition(view: View, asked: Amendment) -> Amendment:
    """Complete a request to add a topic or note with the default kind and language."""
    is_topic = asked.action == Action.ADD_TOPIC
    kind = parse_note_kind(asked.kind or (NoteKind.INCLUDING if is_topic else NoteKind.GENERAL))
    if is_topic and kind not in LISTS:
        raise KosError("A topic goes into an including note or a class-here note")
    heading = view.by_slug(asked.entry)
    lang = asked.lang or (heading.lang if heading else "")
    return Amendment(asked.action, asked.entry, kind.value, lang, text=asked.text)


def _complete_wording(entry_graph: EntryGraph, asked: Amendment) -> Amendment:
    """Complete a request to change a note or topic with the details of the one that it names.

    A note is named by its text or its target, and a topic by its text.
    """

    def named(note: EntryNote) -> str | None:
        is_topic = asked.of in (text for _, text in note.topics)
        if is_topic and asked.action != Action.RETARGET:
            return asked.of
        return note.text if is_topic or asked.of in (note.text, note.target or None) else None

    found = []
    for note in entry_graph.notes():
        wording = named(note)
        if not wording or (asked.action == Action.RETARGET and not note.target):
            continue
        if asked.kind and parse_note_kind(asked.kind) != note.kind:
            continue
        if asked.lang in ("", note.lang) and asked.target in ("", note.target):
            kind = note.kind.value
            found.append(replace(asked, kind=kind, lang=note.lang, of=wording, target=note.target))
    if not found:
        what = "reference" if asked.action == Action.RETARGET else "topic or note"
        raise NotFoundError(f"The entry {asked.number} has no {what} {asked.of!r}")
    usual = [a for a in found if a.lang == entry_graph.view.default_language]
    found = list(dict.fromkeys(usual or found))
    if len(found) > 1:
        listed = "; ".join(f"{a.kind} {a.lang} “{a.of}” {a.target}".strip() for a in found)
        raise KosError(f"Say which is meant, by its whole text, kind or language: {listed}")
    return found[0]
