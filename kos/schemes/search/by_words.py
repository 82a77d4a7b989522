"""One search for numbers, captions, index terms and notes."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from kos.errors import NotationError
from kos.notation.system import LENGTH
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme
from kos.schemes.text import is_compound_part, is_unspaced, words

#: One class of a view absorbs many, so more are searched in the source than a page shows.
_SEARCHED_IN_SOURCE = 200


@dataclass(frozen=True)
class ClassHit:
    """A class that a search found, and how it matched."""

    heading: Heading
    #: Where it matched: "number", "caption", "term" or "note". "nearest" is no match, but the
    #: class that covers a number which the scheme lacks.
    match: str
    #: In a view, the dropped class that matched, and that `heading` has absorbed.
    absorbed: Heading | None = None

    def as_json(self) -> dict[str, Any]:
        """Return the class with the kind of match, and the absorbed class if there is one."""
        found = {**self.heading.as_json(), "match": self.match}
        found["deprecated"] = self.heading.deprecated
        if self.absorbed:
            found["absorbed"] = self.absorbed.notation or self.absorbed.uri
        return found


def search(scheme: Scheme, text: str, limit: int = 50, offset: int = 0) -> list[ClassHit]:
    """Return a page of the classes that match a text, the best first.

    Case and accents are ignored, and each word also finds longer ones.
    """
    LENGTH.check(len(text), "The search")
    wanted = offset + limit
    matches: dict[int, str] = {}
    for id, match in _find_ids(scheme, " ".join(text.split()), wanted):
        matches.setdefault(id, match)
        if len(matches) >= wanted:
            break
    page = dict(islice(matches.items(), offset, wanted))
    headings = scheme.by_ids(page)
    hits = [ClassHit(headings[id], match) for id, match in page.items()]
    if len(matches) < wanted:
        skipped = max(offset - len(matches), 0)
        hits += islice(
            _find_absorbed(scheme, text, set(matches), wanted), skipped, wanted - len(matches)
        )
    return hits


def _find_absorbed(view: Scheme, text: str, found: set[int], wanted: int) -> Iterator[ClassHit]:
    """Yield the further classes of a view that absorbed a class which the text finds."""
    source = view.source
    if not source:
        return
    for hit in search(source, text, _SEARCHED_IN_SOURCE + wanted):
        for heading in view.standing_for(hit.heading.uri):
            is_dropped = hit.absorbed or heading.slug != hit.heading.slug
            if is_dropped and heading.id not in found:
                found.add(heading.id)
                match = "nearest" if hit.match == "number" else hit.match
                yield ClassHit(heading, match, hit.absorbed or hit.heading)


def _find_ids(scheme: Scheme, text: str, limit: int) -> Iterator[tuple[int, str]]:
    """Yield the id and kind of match of each class found, the best first and with repeats.

    It is lazy, so that weaker kinds of match are only looked for while the page has room.
    """
    if not text:
        return
    exact = scheme.by_notation(text)
    yield from ((heading.id, "number") for heading in exact)
    is_number = any(map(str.isdecimal, text))
    if is_number:
        yield from _match_number_start(scheme, text, limit)
        nearest = None if exact else _find_nearest(scheme, text)
        if nearest:
            yield nearest.id, "nearest"
    for id, kind in scheme.labels.match_label(text, limit):
        yield id, "caption" if kind == "caption" else "term"
    yield from _match_words(scheme, words(text), limit)
    if not is_number:
        yield from _match_number_start(scheme, text, limit)


def _match_number_start(scheme: Scheme, text: str, limit: int) -> Iterator[tuple[int, str]]:
    for start in dict.fromkeys((text.casefold(), scheme.system.spelling(text).casefold())):
        # What a release has dropped is found only by its whole number.
        for id in scheme.labels.match_number_start(start, limit, in_use=bool(scheme.version)):
            yield id, "number"


def _find_nearest(scheme: Scheme, text: str) -> Heading | None:
    """Return the class nearest to the first component of a classmark, if the text is one."""
    try:
        return scheme.nearest(scheme.system.read(text).components[0].notation)
    except NotationError:
        return None


def _match_words(scheme: Scheme, typed: list[str], limit: int) -> Iterator[tuple[int, str]]:
    if not typed:
        return
    for id in scheme.labels.match_words(typed, ["caption"], limit, whole=True):
        yield id, "caption"
    # Each round searches one more field, so a class that is new in it has matched there.
    found: list[int] = []
    for fields in (["caption"], ["caption", "term"], ["caption", "term", "note"]):
        found = scheme.labels.match_words(typed, fields, limit)
        yield from ((id, fields[-1]) for id in found)
    # ICU's dictionaries hold some compounds as one word, which hides their later parts.
    # Looking inside words finds unrelated classes too, such as 天文学 for 文学, so it comes last.
    if not found and all(map(is_unspaced, typed)):
        are_parts = all(map(is_compound_part, typed))
        for id, kind in scheme.labels.match_inside(typed if are_parts else ["".join(typed)], limit):
            yield id, "caption" if kind == "caption" else "term"
