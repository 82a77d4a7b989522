"""Present classes as the entities of the Reconciliation API, with IDs and properties."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from os.path import commonprefix
from typing import Any

from kos.formats.scheme_records import NoteKind
from kos.notation.system import LENGTH
from kos.schemes.entry import Entry
from kos.schemes.heading import Heading
from kos.schemes.index.metadata import ClassMetadata
from kos.schemes.scheme import Scheme
from kos.vocab import SKOS

Json = dict[str, Any]

CONCEPT = {"id": SKOS.Concept.value, "name": "Concept"}


@dataclass(frozen=True)
class Property:
    """A property that clients can match on or fetch, and how to read it from an entry."""

    name: str
    values: Callable[[Entry], Iterable[str | Heading]]


_PROPERTIES = {
    "notation": Property("Class number", lambda e: [e.heading.notation]),
    "prefLabel": Property("Caption", lambda e: [e.heading.caption]),
    "uri": Property("URI", lambda e: [e.heading.uri]),
    "broader": Property("Broader class", lambda e: e.scheme.parents(e.heading)),
    "narrower": Property("Narrower classes", lambda e: e.scheme.children(e.heading)),
    "ancestors": Property("All classes above", lambda e: e.scheme.ancestors(e.heading)),
    "top": Property("Top class", lambda e: e.scheme.trail(e.heading)[:1] or [e.heading]),
    "altLabel": Property("Index terms", lambda e: (term.value for term in e.index_terms)),
    "including": Property("Including", lambda e: e.topics(NoteKind.INCLUDING)),
    "classHere": Property("Class here", lambda e: e.topics(NoteKind.CLASS_HERE)),
    "note": Property("Notes", lambda e: map(str, e.paragraphs())),
    "mappings": Property(
        "Mapped headings", lambda e: (m.label.value if m.label else m.uri or "" for m in e.mappings)
    ),
}


def _number_in(view: Scheme) -> Property:
    return Property(
        f"Class number in {view.title}",
        lambda entry: (heading.notation for heading in view.standing_for(entry.heading.uri)),
    )


class Entities:
    """The classes of one scheme, as a reconciliation client sees them."""

    def __init__(self, scheme: Scheme) -> None:
        self.scheme, self.metadata = scheme, ClassMetadata(scheme)

    @cached_property
    def namespace(self) -> str:
        """The start that all class URIs share. An ID is the rest, as Cocoda takes it to be."""
        ends = self.scheme.find_extreme_uris()
        shared = commonprefix([uri[:-1] for uri in ends])  # noqa: RUF071
        namespace = shared[: max(map(shared.rfind, "/#:")) + 1]
        return "" if namespace.endswith(("://", "http:", "https:")) else namespace

    @cached_property
    def properties(self) -> dict[str, Property]:
        """The properties on offer by their IDs, with one for the number in each view."""
        return _PROPERTIES | {f"view:{view.id}": _number_in(view) for view in self.scheme.views()}

    @cached_property
    def types(self) -> dict[str, Json]:
        """The types of the scheme's classes, by their URIs."""
        others = ({"id": kind.uri, "name": kind.label} for kind in self.metadata.types())
        return {kind["id"]: kind for kind in (CONCEPT, *others)}

    def types_of(self, heading: Heading) -> list[Json]:
        """Return the types of a class."""
        return [self.types[uri] for uri in self.metadata.types_of(heading)]

    def identified(self, id: str) -> Heading | None:
        """Return the class that has this ID or URI, if any."""
        return self.scheme.by_uri(self.namespace + id) or self.scheme.by_uri(id)

    def find(self, name: str) -> Heading | None:
        """Return the class with this ID, URI or number, so that numbers serve as IDs too."""
        numbered = self.scheme.by_notation(name[: LENGTH.value])
        return self.identified(name) or next(iter(numbered), None)

    def entity(self, heading: Heading) -> Json:
        """Return a class as an entity, whose description tells it from others of its name."""
        above = " › ".join(other.caption for other in self.scheme.trail(heading))
        state = "no longer in use" if heading.deprecated else ""
        return {
            "id": heading.uri.removeprefix(self.namespace),
            "name": heading.caption,
            "description": " · ".join(filter(None, (heading.notation, above, state))),
        }

    def values(self, heading: Heading, id: str) -> list[str | Heading]:
        """Return the values that a class has for the property `id`."""
        return list(filter(None, self.properties[id].values(Entry(self.scheme, heading))))
