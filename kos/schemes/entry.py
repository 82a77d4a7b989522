"""A class with its notes, in one language, as a printed schedule sets it."""

from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any

from kos.formats.schedule import Mapping, NoteKind, Text
from kos.schemes.heading import Heading
from kos.schemes.records import StoredNote, Topic, index_terms_of, mappings_of, notes_of
from kos.schemes.scheme import Scheme

#: The kinds of reference, by their key in JSON.
REFERENCES = {
    "class_elsewhere": NoteKind.CLASS_ELSEWHERE,
    "see": NoteKind.SEE,
    "see_also": NoteKind.SEE_ALSO,
    "relocations": NoteKind.RELOCATION,
    "discontinuations": NoteKind.DISCONTINUATION,
}
#: Notes of these kinds run on as one sentence.
_RUN_ON = (NoteKind.CLASS_ELSEWHERE, NoteKind.SEE, NoteKind.SEE_ALSO)


@dataclass(frozen=True)
class Clause:
    note: StoredNote
    #: The note's text as it stands in its paragraph.
    text: str


@dataclass(frozen=True)
class Paragraph:
    kind: NoteKind
    lang: str
    clauses: list[Clause]

    def __str__(self) -> str:
        return "; ".join(clause.text for clause in self.clauses)


class Entry:
    def __init__(self, scheme: Scheme, heading: Heading) -> None:
        self.scheme, self.heading = scheme, heading
        self.properties = scheme.properties(heading)

    @cached_property
    def notes(self) -> list[StoredNote]:
        """Each kind falls back by itself, so that a partial translation hides no note."""
        stored = notes_of(self.properties) + self._related()
        if self.properties.text("kos:wantedLanguage"):  # A mixed view has chosen for each note.
            return stored
        shown = []
        for _, group in groupby(stored, lambda note: note.kind):
            notes = list(group)
            lang = self.scheme.in_language(Text("", note.lang) for note in notes)[0].lang
            shown += [note for note in notes if note.lang == lang]
        return shown

    def _related(self) -> list[StoredNote]:
        """`skos:related` is a see-also reference with no words of its own."""
        related = self.properties.links("skos:related")
        return [
            StoredNote(
                NoteKind.SEE_ALSO,
                f"See also {other}",
                "",
                topics=(Topic(other.caption, other.uri, None),),
                target=other.notation,
                target_uri=other.uri,
            )
            for other in (self.scheme.by_uris(related) if related else ())
        ]

    def topics(self, kind: NoteKind) -> list[str]:
        return [topic.text for note in self.notes if note.kind == kind for topic in note.topics]

    @cached_property
    def index_terms(self) -> list[Text]:
        """From A to Z; then those that came with a rule's topics, in the order of the topics."""
        added = [t.text.lower() for note in self.notes for t in note.topics if t.origin]
        places = {text: place for place, text in enumerate(added)}
        terms = self.scheme.in_language(index_terms_of(self.properties))
        return sorted(terms, key=lambda term: places.get(term.value.lower(), -1))

    @cached_property
    def mappings(self) -> list[Mapping]:
        return mappings_of(self.properties)

    @property
    def replaced_by(self) -> list[str]:
        """The URIs of a deprecated class's successors."""
        return self.properties.links("dct:isReplacedBy")

    def paragraphs(self) -> list[Paragraph]:
        paragraphs: list[Paragraph] = []
        for note in self.notes:
            if note.kind in _RUN_ON and paragraphs and paragraphs[-1].kind == note.kind:
                paragraphs[-1].clauses.append(Clause(note, _continuing(note)))
            else:
                paragraphs.append(Paragraph(note.kind, note.lang, [Clause(note, note.text)]))
        return paragraphs

    def __str__(self) -> str:
        lines = [str(self.heading), *(f"    {paragraph}" for paragraph in self.paragraphs())]
        if self.heading.deprecated:
            successors = ", ".join(str(self.scheme.by_uri(u) or u) for u in self.replaced_by)
            lines.insert(1, "    No longer in use" + (f": see {successors}" if successors else ""))
        return "\n".join(lines)

    def as_json(self) -> dict[str, Any]:
        scheme, heading = self.scheme, self.heading
        references = {
            key: [_reference(note) for note in self.notes if note.kind == kind]
            for key, kind in REFERENCES.items()
        }
        return {
            **heading.as_json(),
            "broader": [parent.notation or parent.uri for parent in scheme.parents(heading)],
            "narrower": [child.notation or child.uri for child in scheme.children(heading)],
            "including": self.topics(NoteKind.INCLUDING),
            "class_here": self.topics(NoteKind.CLASS_HERE),
            **references,
            "index_terms": [term.value for term in self.index_terms],
            "mapped_terms": [m.label.value if m.label else m.uri for m in self.mappings],
            "notes": [{"kind": note.kind.value, "text": note.text} for note in self.notes],
            "deprecated": heading.deprecated,
            "replaced_by": self.replaced_by,
        }


def _reference(note: StoredNote) -> dict[str, str | None]:
    return {"topic": "; ".join(topic.text for topic in note.topics), "target": note.target}


def _continuing(note: StoredNote) -> str:
    """A note that opens with its topic keeps its capital, which may be a name's."""
    if note.topics and note.text.startswith(note.topics[0].text):
        return note.text
    return note.text[:1].lower() + note.text[1:]
