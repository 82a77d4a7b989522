"""What an edition says of each class, as the evidence from which mappings are proposed."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from kos.formats.scheme_records import NoteKind
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme
from kos.schemes.stored_notes import StoredNote, list_index_terms, list_notes_with_parts
from kos.schemes.text import choose_language

#: The notes that say what belongs in their own class, and those that say what belongs in another.
_OWN = {
    *(NoteKind.DEFINITION, NoteKind.SCOPE, NoteKind.INCLUDING, NoteKind.CLASS_HERE),
    *(NoteKind.EXAMPLE, NoteKind.FORMER_HEADING, NoteKind.VARIANT_NAME),
}
_ELSEWHERE = {NoteKind.CLASS_ELSEWHERE, NoteKind.SEE, NoteKind.RELOCATION, NoteKind.DO_NOT_USE}
#: The words of an exception name just what the class is not about.
_EXCEPTION = re.compile(
    r"\b(?:except|excluding|other than|ohne|außer|sauf|excepto|eccetto|utom|unntatt|behalve)\b"
    r"[^)]*",
    re.IGNORECASE,
)
#: With this share of leaves at one depth, a scheme classes at its last level only.
_EVEN_SHARE = 0.95


@dataclass
class Profile:
    """A class that things can be classed in, with the words that describe it."""

    heading: Heading
    caption: str
    parent: Heading | None
    #: The top class above it.
    top: Heading | None
    #: What its own notes and index terms, and the references of other classes, put in it.
    topics: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        """The caption and all topics."""
        return " ".join((self.caption, *self.topics))

    @property
    def context(self) -> str:
        """The caption of the class above."""
        return _drop_exceptions(self.parent.caption) if self.parent else ""


def list_last_level(scheme: Scheme) -> list[Heading]:
    """Return the classes of the last level if all branches end there, and otherwise none.

    That is how statistical classifications are made, whose higher levels only group the last.
    """
    leaves = [heading for heading in scheme.list_in_use() if not heading.children]
    shapes = Counter((heading.depth, len(heading.notation)) for heading in leaves)
    if not leaves or scheme.system.name in ("ddc", "udc", "lcc"):
        return []
    (((depth, _), count),) = shapes.most_common(1)
    is_even = count >= _EVEN_SHARE * len(leaves)
    return [leaf for leaf in leaves if leaf.depth >= depth] if is_even else []


def make_profiles(scheme: Scheme, classes: Iterable[Heading]) -> list[Profile]:
    """Return the profile of each of these classes."""
    headings = {heading.id: heading for heading in scheme.classes()}
    parents = {child: headings[parent] for parent, child in reversed(scheme.list_links())}
    profiles = {}
    for heading in classes:
        parent = top = parents.get(heading.id)
        while top and top.id in parents:
            top = parents[top.id]
        profiles[heading.uri] = Profile(heading, _drop_exceptions(heading.caption), parent, top)
    for heading in headings.values():
        properties = scheme.properties(heading)
        found = [(heading.uri, t.value) for t in scheme.in_language(list_index_terms(properties))]
        notes = list_notes_with_parts(properties)
        lang = choose_language({note.lang for note in notes}, scheme.lang, scheme.default_language)
        wholes = {note.part_of for note in notes if note.part_of}
        for note in notes:
            if note.lang == lang and note.uri not in wholes:
                found += _list_topics(heading, note)
        for uri, topic in found:
            if uri in profiles:
                profiles[uri].topics.append(_drop_exceptions(topic))
    return list(profiles.values())


def _list_topics(owner: Heading, note: StoredNote) -> list[tuple[str, str]]:
    """Return each topic of a note, after the URI of the class where it belongs."""
    topics = [topic.text for topic in note.topics]
    if note.kind in _OWN:
        return [(owner.uri, topic) for topic in topics or [note.text]]
    if note.kind in _ELSEWHERE and note.target_uri:
        return [(note.target_uri, topic) for topic in topics]
    return []


def _drop_exceptions(text: str) -> str:
    return _EXCEPTION.sub("", text) or text
