"""A class with its notes, in one language, as a printed schedule sets it."""

from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from textwrap import indent
from typing import Any

from kos.formats.prose.language import LIST_KINDS, Language, join_words
from kos.formats.prose.topics import without_stop
from kos.formats.scheme_records import Mapping, NoteKind, Text
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme
from kos.schemes.stored_notes import (
    StoredNote,
    Topic,
    list_index_terms,
    list_mappings,
    list_notes_with_parts,
)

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
#: Notes of these kinds hold for a class's subdivisions too, unless their record says otherwise.
_INHERITED = {
    *(NoteKind.DEFINITION, NoteKind.SCOPE, NoteKind.FORMER_HEADING, NoteKind.VARIANT_NAME),
    *(NoteKind.CLASS_HERE, NoteKind.CLASS_ELSEWHERE, NoteKind.SEE, NoteKind.SEE_ALSO),
}
_LABELS = {kind: name for name, kind in LIST_KINDS.items()}


@dataclass(frozen=True)
class PrintedClause:
    """One note within a paragraph."""

    note: StoredNote
    #: The note's text as it stands in its paragraph.
    text: str


@dataclass(frozen=True)
class Paragraph:
    """A note, or several references of one kind, as a printed schedule sets them."""

    kind: NoteKind
    lang: str
    clauses: list[PrintedClause]
    #: Words such as "Excludes:", for a note whose own words do not say what it is.
    label: str = ""

    def __str__(self) -> str:
        text = "; ".join(clause.text for clause in self.clauses)
        return self.label + text if self.label.endswith("\n") else join_words(self.label, text)


class Entry:
    """A class with its notes, index terms and mappings, in the language chosen for its scheme."""

    def __init__(self, scheme: Scheme, heading: Heading) -> None:
        self.scheme, self.heading = scheme, heading
        self.properties = scheme.properties(heading)

    @cached_property
    def _stored(self) -> list[StoredNote]:
        return list_notes_with_parts(self.properties)

    @cached_property
    def notes(self) -> list[StoredNote]:
        """The notes as they were written, in the language chosen.

        Each kind of note falls back to another language by itself, so that a partial translation
        hides none.
        """
        written = [note for note in self._stored if not note.part_of]
        if self.properties.text("kos:wantedLanguage"):  # A mixed view has chosen for each note.
            return written + self._make_related_notes()
        shown = []
        for _, group in groupby(written, lambda note: note.kind):
            notes = list(group)
            lang = self.scheme.in_language(Text("", note.lang) for note in notes)[0].lang
            # Untagged notes are in the scheme's own language, and stand beside those tagged so.
            same = {lang, ""} if lang == self.scheme.cue_words.untagged else {lang}
            shown += [note for note in notes if note.lang in same]
        return shown + self._make_related_notes()

    @cached_property
    def clauses(self) -> list[StoredNote]:
        """The notes, with each longer note replaced by the references and lists within it."""
        shown = {note.uri for note in self.notes}
        divided = {note.part_of for note in self._stored if note.part_of}
        stored = [
            note
            for note in self._stored
            if note.uri and (note.part_of or note.uri) in shown and note.uri not in divided
        ]
        return stored + [note for note in self.notes if not note.uri]

    @cached_property
    def notes_for_subdivisions(self) -> list[StoredNote]:
        """The notes, and the references within other notes, that its subdivisions inherit."""
        whole = [note for note in self.notes if _is_inherited(note)]
        uris = {note.uri for note in whole}
        within = (note for note in self.clauses if note.part_of and note.part_of not in uris)
        return whole + [note for note in within if _is_inherited(note)]

    @cached_property
    def inherits_from(self) -> list["Entry"]:
        """The entries above this one that have notes for it, the nearest first."""
        above = sorted(self.scheme.ancestors(self.heading), key=lambda heading: -heading.depth)
        entries = (Entry(self.scheme, heading) for heading in above)
        return [entry for entry in entries if entry.notes_for_subdivisions]

    def _make_related_notes(self) -> list[StoredNote]:
        """Return a see-also reference for each `skos:related`, which has no words of its own."""
        related = self.properties.links("skos:related")
        if not related:
            return []
        lang = self.heading.lang
        notes = []
        for other in self.scheme.by_uris(related):
            text = self._get_language(lang).word_reference(NoteKind.SEE_ALSO, None, str(other))
            note = StoredNote(
                NoteKind.SEE_ALSO,
                text,
                lang,
                topics=(Topic(other.caption, other.uri, None),),
                target=other.notation,
                target_uri=other.uri,
            )
            notes.append(note)
        return notes

    def _get_language(self, tag: str) -> Language:
        return self.scheme.cue_words.of(tag)

    def topics(self, kind: NoteKind) -> list[str]:
        """Return the topics of all notes of one kind."""
        return [topic.text for note in self.clauses if note.kind == kind for topic in note.topics]

    @cached_property
    def index_terms(self) -> list[Text]:
        """The index terms from A to Z, then those that a rule added, in their topics' order."""
        added = []
        for note in self.notes:
            added += [topic.text.lower() for topic in note.topics if topic.origin]
        places = {text: place for place, text in enumerate(added)}
        terms = self.scheme.in_language(list_index_terms(self.properties))
        return sorted(terms, key=lambda term: places.get(term.value.lower(), -1))

    @cached_property
    def mappings(self) -> list[Mapping]:
        """The mappings that the class states to other vocabularies."""
        return list_mappings(self.properties)

    @property
    def replaced_by(self) -> list[str]:
        """The URIs of a deprecated class's successors."""
        return self.properties.links("dct:isReplacedBy")

    def paragraphs(self, notes: list[StoredNote] | None = None) -> list[Paragraph]:
        """Return its notes, or some of them, as a schedule sets them.

        References of one kind make one sentence.
        """
        single = set(self.clauses)
        paragraphs: list[Paragraph] = []
        is_open = False
        for note in self.notes if notes is None else notes:
            is_reference = note in single and bool(note.target or note.topics)
            runs_on = note.kind in _RUN_ON and is_reference and "\n" not in note.text
            if runs_on and is_open and paragraphs[-1].kind == note.kind:
                clauses = paragraphs[-1].clauses
                clauses[-1] = PrintedClause(clauses[-1].note, _without_stop(clauses[-1]))
                clauses.append(PrintedClause(note, _word_as_continuation(note, clauses[-1].note)))
            else:
                opening = PrintedClause(note, _word_as_opening(note))
                paragraphs.append(
                    Paragraph(note.kind, note.lang, [opening], self._choose_label(note))
                )
            is_open = runs_on
        return paragraphs

    def _choose_label(self, note: StoredNote) -> str:
        """Return words for an inclusion or exclusion that only its column or property marked."""
        name = _LABELS.get(note.kind)
        if not name or note.target or note.origin or any(topic.origin for topic in note.topics):
            return ""
        if note.kind == NoteKind.CLASS_ELSEWHERE and note.topics:
            return ""
        language = self._get_language(note.lang)
        is_worded = any(each.list_opening(note.text) for each in self.scheme.cue_words)
        if is_worded or language.kind_of_heading(note.text[:100]) == note.kind:
            return ""
        label = language.label(name)
        is_list = note.text.startswith(("- ", "• ", "* "))
        return f"{label}\n" if label and is_list else label

    def withdrawal(self, successors: str) -> str:
        """Return the words that say a class is no longer in use, and what takes its place."""
        language = self._get_language(self.heading.lang)
        if successors:
            return language.label("replaced_by", targets=successors)
        return language.label("withdrawn")

    def __str__(self) -> str:
        lines = [str(paragraph) for paragraph in self.paragraphs()]
        if self.heading.deprecated:
            successors = ", ".join(str(self.scheme.by_uri(u) or u) for u in self.replaced_by)
            lines.insert(0, self.withdrawal(successors))
        return "\n".join([str(self.heading), *(indent(line, "    ") for line in lines)])

    def as_json(self) -> dict[str, Any]:
        """Return the whole entry, with the numbers of its parents and children."""
        scheme, heading = self.scheme, self.heading
        references = {
            key: [_reference_as_json(note) for note in self.clauses if note.kind == kind]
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
            "inherited": [
                {
                    "class": above.heading.notation or above.heading.uri,
                    "kind": note.kind.value,
                    "text": note.text,
                }
                for above in self.inherits_from
                for note in above.notes_for_subdivisions
            ],
            "deprecated": heading.deprecated,
            "replaced_by": self.replaced_by,
        }


def _is_inherited(note: StoredNote) -> bool:
    """Return whether a note holds for the classes below its own. An including note never does."""
    if note.kind is NoteKind.INCLUDING or (note.target_uri and not note.uri):  # A bare link.
        return False
    return note.kind in _INHERITED if note.inherited is None else note.inherited


def _reference_as_json(note: StoredNote) -> dict[str, str | None]:
    return {"topic": "; ".join(topic.text for topic in note.topics), "target": note.target}


def _without_stop(clause: PrintedClause) -> str:
    """Return a clause's text without its full stop. A target such as J is no initial."""
    if clause.text.endswith(f"{clause.note.target}."):
        return clause.text.removesuffix(".")
    return without_stop(clause.text)


def _word_as_opening(note: StoredNote) -> str:
    """Return a note's text for the start of a paragraph. One taken from a list gets a capital."""
    first = note.text.partition(" ")[0]
    return note.text[:1].upper() + note.text[1:] if note.origin and first.islower() else note.text


def _word_as_continuation(note: StoredNote, before: StoredNote) -> str:
    """Return a reference's text for the middle of a sentence."""
    if not note.uri and not before.uri:  # Related classes need their "See also" only once.
        return f"{note.target} {note.topics[0].text}".strip()
    # A note that opens with its topic keeps its capital, which may be a name's.
    if note.topics and note.text.startswith(note.topics[0].text.partition(" ")[0]):
        return note.text
    return note.text[:1].lower() + note.text[1:]
