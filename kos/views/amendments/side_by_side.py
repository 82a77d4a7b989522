"""Sets one entry of a view beside the full edition's, with all that an editor needs to judge it."""

from functools import cached_property
from typing import Any

from kos.errors import NotFoundError
from kos.schemes.entry import Entry
from kos.schemes.heading import Heading
from kos.schemes.stored_notes import Origin
from kos.store.uris import unslug
from kos.views.amendments.entry_graph import EntryGraph
from kos.views.amendments.validate import compute_revision
from kos.views.item_details import ItemDetails, describe_items
from kos.views.review import list_review_items
from kos.views.view import View
from kos.vocab import KOS


class SideBySide:
    """One entry as the view has it and as the full edition has it. Either may lack the class."""

    def __init__(self, view: View, name: str) -> None:
        self.view, self.name, self.source = view, name, view.source
        heading = view.by_slug(name)
        self.abridged = Entry(view, heading) if heading else None
        uri = self._original_uri = self.abridged and self.abridged.properties.link("kos:abridges")
        source = self.source
        original = source and (source.by_uri(uri or "") or source.by_slug(name))
        self.full = Entry(source, original) if source and original else None
        self.heading = heading or original
        self.amendments = view.amendments_of(name)
        self._entry_graph = EntryGraph.load(view, name)
        if not (self.heading or self.amendments or self._entry_graph.items()):
            raise NotFoundError(f"Neither {view.id} nor its source has a class {self.number!r}")

    @property
    def number(self) -> str:
        """The number of the class, or what the entry's name spells if neither edition has it."""
        return self.heading.notation if self.heading else unslug(self.name)

    @property
    def revision(self) -> str:
        """The entry's revision, which a form sends back so that conflicting edits are noticed."""
        return compute_revision(self.view, self.name)

    @property
    def is_local(self) -> bool:
        """Whether the view's class is one that an editor added."""
        return bool(self.abridged) and not self._original_uri

    @property
    def nearest_retained(self) -> list[Heading]:
        """The classes of the view that stand for this class, if it was dropped."""
        return self.view.standing_for(self.full.heading.uri) if self.full else []

    @cached_property
    def open_items(self) -> list[ItemDetails]:
        """The entry's review items that are not yet settled."""
        items = (item for item in list_review_items(self.view) if item.entry == self.name)
        return describe_items(self.view, items)

    @cached_property
    def additions(self) -> list[tuple[str, Origin]]:
        """The topics and notes that rules brought from other classes."""
        found = []
        for note in self.abridged.notes if self.abridged else ():
            topics = [(topic.text, topic.origin) for topic in note.topics if topic.origin]
            found += [(note.text, note.origin)] if note.origin else topics
        return found

    @cached_property
    def origins(self) -> dict[str, Heading]:
        """The classes that the additions came from, by URI and in filing order."""
        uris = {origin.uri for _, origin in self.additions}
        return {h.uri: h for h in self.source.by_uris(uris)} if self.source else {}

    @cached_property
    def amended(self) -> set[str]:
        """The URIs of the class, notes and topics that editors changed or added."""
        subjects = self._entry_graph.graph.subjects
        return {part.value for part, about in subjects.items() if KOS.amendedBy in about}

    def _name_origin(self, origin: Origin) -> str:
        heading = self.origins.get(origin.uri)
        return (heading and heading.notation) or origin.uri

    def as_json(self) -> dict[str, Any]:
        """Return both entries with the additions, open items, amendments and revision."""
        return {
            "full": self.full and self.full.as_json(),
            "abridged": self.abridged and self.abridged.as_json(),
            "additions": [
                {"text": text, "from": self._name_origin(origin), "rule": origin.rule}
                for text, origin in self.additions
            ],
            "review": [open_item.item.as_json() for open_item in self.open_items],
            "amendments": [amendment.as_json() for amendment in self.amendments],
            "revision": self.revision,
        }

    def __str__(self) -> str:
        sections = {
            "Full edition": str(self.full or "It has no such class").splitlines(),
            "View": str(self.abridged or "It has no such class").splitlines(),
            "Added": [
                f"{text}: from {self._name_origin(o)}, by {o.rule}" for text, o in self.additions
            ],
            "To review": [
                f"{d.item.kind} {d.item.target or d.item.amendment or ''}"
                + "".join(f" “{' '.join(text.value.split())}”" for text in d.lost)
                for d in self.open_items
            ],
            "Amendments": [f"{a.id} {a.time} {a.author}: {a}" for a in self.amendments],
            "Revision": [self.revision],
        }
        return "\n".join("\n  ".join((title, *lines)) for title, lines in sections.items() if lines)
