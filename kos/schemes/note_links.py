"""Where the class numbers stand in a note, and which classes they lead to."""

from collections.abc import Iterator
from typing import NamedTuple

from kos.formats.prose.numbers import find_known
from kos.schemes.entry import Entry, PrintedClause
from kos.schemes.heading import Heading
from kos.schemes.notes import find_target
from kos.schemes.scheme import Scheme


class NumberLink(NamedTuple):
    """The start and end of a class number in a text, and the class that it leads to."""

    start: int
    end: int
    #: The class that the number leads to, or None if the scheme has none for it.
    heading: Heading | None


def find_number_links(entry: Entry, clause: PrintedClause) -> list[NumberLink]:
    """Return a link for each class number in a clause, in the order of the text."""
    scheme, note, text = entry.scheme, clause.note, clause.text
    places = {
        (mention.start, mention.end)
        for mention in find_known(text, note.cited, scheme.cue_words.of(note.lang))
    }
    links = []
    target = find_target(text, note.target) if note.target else None
    if target:
        places = {place for place in places if place[1] <= target[0] or target[1] <= place[0]}
        if linked := scheme.by_uri(note.target_uri or ""):
            links.append(NumberLink(*target, linked))
        else:
            places.add(target)
    for start, end in places:
        links += _link_number(scheme, text[start:end], start, entry.heading.notation)
    return sorted(links, key=lambda link: link.start)


def _link_number(scheme: Scheme, printed: str, start: int, own: str) -> Iterator[NumberLink]:
    """Yield the link of a number, or one for each end of a range."""
    end = start + len(printed)
    if exact := scheme.by_notation(printed):
        yield NumberLink(start, end, exact[0])
        return
    meaning = scheme.numbers.resolve(printed, own)
    if not meaning:
        yield NumberLink(start, end, None)
    elif meaning.last is None:
        yield NumberLink(start, end, scheme.get(meaning.first))
    else:
        yield NumberLink(start, start + meaning.sign[0], scheme.get(meaning.first))
        yield NumberLink(start + meaning.sign[1], end, scheme.get(meaning.last))
