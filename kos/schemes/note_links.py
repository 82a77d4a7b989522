"""Where the class numbers stand in a note, and which classes they lead to."""

from collections.abc import Iterator
from typing import NamedTuple

from kos.formats.prose.numbers import find_known
from kos.schemes.entry import Entry, PrintedClause
from kos.schemes.heading import Heading
from kos.schemes.notes import find_target
from kos.schemes.scheme import Scheme


class NumberLink(NamedTuple):
    start: int
    end: int
    #: None for a number that the scheme has nothing for.
    heading: Heading | None


def find_number_links(entry: Entry, clause: PrintedClause) -> list[NumberLink]:
    """Return a link for each class number in a clause, in the order of the text."""
    scheme, note, text = entry.scheme, clause.note, clause.text
    places = {
        (mention.start, mention.end)
        for mention in find_known(text, note.cited, scheme.cue_words.of(note.lang))
    }
    links = []
    if target := find_target(text, note.target) if note.target else None:
        places = {place for place in places if place[1] <= target[0] or target[1] <= place[0]}
        if linked := scheme.by_uri(note.target_uri or ""):
            links.append(NumberLink(*target, linked))
        else:
            places.add(target)
    for start, end in places:
        links += _links(scheme, text[start:end], start, entry.heading.notation)
    return sorted(links, key=lambda link: link.start)


def _links(scheme: Scheme, printed: str, start: int, own: str) -> Iterator[NumberLink]:
    """Yield the link of a number, or one for each end of a range."""
    end = start + len(printed)
    if exact := scheme.by_notation(printed):
        yield NumberLink(start, end, exact[0])
    elif not (meaning := scheme.numbers.resolve(printed, own)):
        yield NumberLink(start, end, None)
    elif meaning.last is None:
        yield NumberLink(start, end, scheme.get(meaning.first))
    else:
        yield NumberLink(start, start + meaning.sign[0], scheme.get(meaning.first))
        yield NumberLink(start + meaning.sign[1], end, scheme.get(meaning.last))
