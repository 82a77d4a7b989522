"""Turning captions into topics, and rewording notes."""

import re
from collections.abc import Iterable, Sequence

from kos.formats.schedule import NoteKind
from kos.formats.source import clean
from kos.schemes.notes import find_target

#: These capitalise every noun.
_CAPITALISING_LANGUAGES = ("de", "gsw", "lb", "nds")

#: How an including note and a class-here note begin.
_OPENINGS = {
    "de": ("Einschließlich:", "Hier auch:"),
    "en": ("Including", "Class here"),
    "es": ("Incluye", "Clasifíquese aquí"),
    "fi": ("Sisältää:", "Tähän myös:"),
    "fr": ("Y compris", "Classer ici"),
    "it": ("Inclusi", "Classificare qui"),
    "nb": ("Inkluderer:", "Her:"),
    "nl": ("Inclusief", "Hier ook:"),
    "no": ("Inkluderer:", "Her:"),
    "sv": ("Inkluderar:", "Klassificera här:"),
}
#: The notes that are lists of topics.
LISTS = (NoteKind.INCLUDING, NoteKind.CLASS_HERE)

_WORD = re.compile(r"\w+")
_IN_MID_SENTENCE = re.compile(r"(?<=[\w,;)]) \(?(\w+)")


def names_in(texts: Iterable[str]) -> set[str]:
    """The words that are capitalised in mid-sentence."""
    return {word for text in texts for word in _IN_MID_SENTENCE.findall(text) if word[0].isupper()}


def as_topic(caption: str, lang: str, names: set[str]) -> str:
    """Without its first capital, unless the first word is a name or an acronym."""
    first = re.match(r"(\w+)\S*", caption)
    if not first or lang.partition("-")[0] in _CAPITALISING_LANGUAGES or first[1] in names:
        return caption
    word = first[0].partition("--")[0]
    return caption if any(map(str.isupper, word[1:])) else caption[0].lower() + caption[1:]


def has_phrase(text: str, phrase: str) -> bool:
    """As whole words, whatever the case."""
    whole, part = (" ".join(_WORD.findall(t.casefold())) for t in (text, phrase))
    return f" {part} " in f" {whole} "


def retarget(text: str, old: str, new: str) -> str:
    found = find_target(text, old)
    return text[: found[0]] + new + text[found[1] :] if found else text


def without_cut(target: str) -> str:
    """A Dewey number without the digits after its slash."""
    return re.sub(r"/[.0-9]+", "", target)


def tidy(text: str) -> str:
    """As text is stored. A note may have paragraphs."""
    return "\n".join(filter(None, map(clean, text.splitlines())))


def opening(kind: NoteKind, lang: str) -> str:
    return _OPENINGS.get(lang.partition("-")[0], _OPENINGS["en"])[LISTS.index(kind)]


def topic_places(text: str, topics: Sequence[str]) -> list[tuple[int, int] | None]:
    """Where a note has each of its topics. They are sought from the end, since its opening
    words, and no closing ones, may look like a topic.
    """
    places: list[tuple[int, int] | None] = []
    end = len(text)
    for topic in reversed(topics):
        whole = re.finditer(rf"(?<!\w)(?=({re.escape(topic)})(?!\w))", text[:end], re.IGNORECASE)
        found = [match.span(1) for match in whole]
        if not found and (start := text.rfind(topic, 0, end)) >= 0:
            found = [(start, start + len(topic))]
        places.append(found[-1] if found else None)
        end = found[-1][0] if found else end
    return places[::-1]
