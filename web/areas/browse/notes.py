"""Mark up an entry's notes, with links to the classes that they name or came from."""

from collections.abc import Iterator
from dataclasses import dataclass

from flask import url_for
from flask_babel import gettext as _
from markupsafe import Markup

from kos.schemes.entry import Entry, Paragraph, PrintedClause
from kos.schemes.heading import Heading
from kos.schemes.links import SchemeClass, locate_classes
from kos.schemes.note_links import find_number_links
from kos.schemes.notes import find_target
from kos.schemes.stored_notes import Origin, StoredNote

from ...links import class_url

_LINK = Markup('<a class="%s" href="%s" title="%s">%s</a>')


@dataclass(frozen=True)
class Addition:
    """Words that an abridgment rule brought from another class of the full edition."""

    text: str
    lang: str
    origin: Origin
    place: SchemeClass | None


def _is_bare(note: StoredNote) -> bool:
    """Return whether a note is only a link to a class, with no words of its own."""
    return bool(note.target_uri and not note.uri)


class Notes:
    """The notes of one entry, prepared for its page."""

    def __init__(self, entry: Entry) -> None:
        self._entry = entry
        self._own = entry.properties.link("kos:abridges")
        targets = {note.target_uri for note in entry.notes if note.target_uri}
        origins = {origin.uri for note in entry.notes for _, origin in self._added(note)}
        source = entry.scheme.source if origins else None
        self._places = locate_classes(entry.scheme, targets) | locate_classes(
            source or entry.scheme, origins
        )

    def _added(self, note: StoredNote) -> list[tuple[str, Origin]]:
        """Return the texts of a note that came from another class, each with its origin."""
        traced = [(topic.text, topic.origin) for topic in note.topics if topic.origin]
        whole = [(note.text, note.origin)] if note.origin and not traced else []
        return [(text, origin) for text, origin in traced + whole if origin.uri != self._own]

    def paragraphs(self) -> list[Paragraph]:
        """Return the entry's paragraphs without the references that `related` lists."""
        paragraphs = []
        for paragraph in self._entry.paragraphs():
            clauses = [clause for clause in paragraph.clauses if not _is_bare(clause.note)]
            if clauses:
                lang = clauses[0].note.lang
                paragraphs.append(Paragraph(paragraph.kind, lang, clauses, paragraph.label))
        return paragraphs

    def inherited(self) -> list[tuple[Heading, "Notes", list[Paragraph]]]:
        """Return each class that the entry inherits from, with its notes and those that apply."""
        return [
            (above.heading, Notes(above), above.paragraphs(above.notes_for_subdivisions))
            for above in self._entry.inherits_from
        ]

    def related(self) -> list[Heading]:
        """Return the targets of see-also references that have no words, to show as a list."""
        uris = (note.target_uri or "" for note in self._entry.notes if _is_bare(note))
        return [self._places[uri].heading for uri in uris]

    def additions(self) -> list[Addition]:
        """Return all that abridging brought into the entry from other classes."""
        return [
            Addition(text, note.lang, origin, self._places.get(origin.uri))
            for note in self._entry.notes
            for text, origin in self._added(note)
        ]

    def marked_up(self, clause: PrintedClause) -> Markup:
        """Return a clause as HTML, with its class numbers and added topics linked."""
        text, done = clause.text, 0
        pieces: list[str] = []
        for start, end, kind, url, title in sorted(self._links(clause)):
            if start >= done:
                pieces += [text[done:start], _LINK % (kind, url, title, text[start:end])]
                done = end
        return Markup().join([*pieces, text[done:]])

    def _links(self, clause: PrintedClause) -> Iterator[tuple[int, int, str, str, str]]:
        """Yield the start, end, CSS class, URL and title of each link in a clause."""
        text, note = clause.text, clause.note
        scheme, numbers = self._entry.scheme, find_number_links(self._entry, clause)
        place = self._places.get(note.target_uri or "")
        for start, end, heading in numbers:
            if heading:
                yield start, end, "reference number", class_url(scheme, heading), heading.caption
            elif place and text[start:end] == note.target:  # A class of another scheme.
                yield start, end, "reference number", class_url(*place), place.heading.caption
            else:
                url = url_for("search.page", scheme=scheme.id, q=text[start:end])
                yield start, end, "reference number", url, _("Find the nearest class")
        if place and not numbers:
            # A class with no number, or one that the note spells in another way.
            span = find_target(text, place.heading.caption) or (0, len(text))
            yield *span, "reference", class_url(*place), place.heading.caption
        done = 0
        for topic in note.topics:
            if (start := text.find(topic.text, done)) < 0:
                continue
            done = start + len(topic.text)
            origin = topic.origin
            if any(start < link.end and link.start < done for link in numbers):
                continue  # Links cannot be nested, and that of a number matters more.
            if origin and origin.uri != self._own and (place := self._places.get(origin.uri)):
                title = _("From %(origin)s, by the rule %(rule)s")
                title %= {"origin": place.heading, "rule": origin.rule}
                yield start, done, "added", class_url(*place), title
