"""Searching a scheme's collections, alone or together with its classes."""

from dataclasses import dataclass
from fnmatch import fnmatchcase
from glob import escape
from typing import Any, NamedTuple

from kos.schemes.scheme import ConceptGroup, Scheme
from kos.schemes.search.by_words import ClassHit, search
from kos.schemes.text import fold, index_words, words
from kos.store.derived.cache import Cache

_LABELS = ("skos:prefLabel", "skos:altLabel", "rdfs:label", "dct:title", "dc:title")


class _Names(NamedTuple):
    """A collection with the texts that find it."""

    collection: ConceptGroup
    notation: str
    #: Its labels in all languages, folded.
    labels: list[str]
    #: The words of those, each after a space.
    words: str


_COLLECTIONS: Cache[list[_Names]] = Cache(32)


@dataclass(frozen=True)
class CollectionHit:
    """A collection that a search found, and how it matched."""

    collection: ConceptGroup
    notation: str
    #: Where it matched: "number" or "caption".
    match: str

    def as_json(self) -> dict[str, Any]:
        """Return the collection with the keys that a class has in a search's results."""
        return {
            "uri": self.collection.uri,
            "notation": self.notation,
            "caption": self.collection.title,
            "match": self.match,
            "deprecated": bool(self.collection.properties.flag("owl:deprecated")),
            "collection": True,
        }


def search_collections(scheme: Scheme, text: str) -> list[CollectionHit]:
    """Return the collections whose number begins with a text, then those with all its words."""
    number, typed = fold(text.strip()), words(text)
    by_number, by_words = [], []
    for names in _list_collections(scheme) if number else []:
        if fold(names.notation).startswith(number):
            by_number.append(CollectionHit(names.collection, names.notation, "number"))
        elif typed and all(f" {word}" in names.words for word in typed):
            by_words.append(CollectionHit(names.collection, names.notation, "caption"))
    return sorted(by_number, key=lambda hit: scheme.system.key(hit.notation)) + by_words


def match_collections(scheme: Scheme, pattern: str) -> list[CollectionHit]:
    """Return the collections whose number or a label matches a pattern with `*` as a whole."""
    glob = "*".join(map(escape, fold(pattern).split("*")))
    hits = []
    for names in _list_collections(scheme):
        if fnmatchcase(fold(names.notation), glob):
            hits.append(CollectionHit(names.collection, names.notation, "number"))
        elif any(fnmatchcase(label, glob) for label in names.labels):
            hits.append(CollectionHit(names.collection, names.notation, "caption"))
    return hits


def search_with_collections(
    scheme: Scheme, text: str, limit: int = 50, offset: int = 0
) -> list[ClassHit | CollectionHit]:
    """Return a page of the classes and collections that match a text, the best first.

    A collection follows the classes, unless the text is its whole number or title and not theirs.
    """
    classes = search(scheme, text, offset + limit)
    hits: list[ClassHit | CollectionHit] = []
    later = []
    typed = fold(text.strip())
    while classes and typed in map(fold, _list_class_names(classes[0])):
        hits.append(classes.pop(0))
    for hit in search_collections(scheme, text):
        if typed in (fold(hit.notation), fold(hit.collection.title)):
            hits.append(hit)
            classes = [found for found in classes if found.match != "nearest"]
        else:
            later.append(hit)
    return [*hits, *classes, *later][offset : offset + limit]


def _list_class_names(hit: ClassHit) -> list[str]:
    return [hit.heading.notation, *hit.heading.captions.values()]


def _list_collections(scheme: Scheme) -> list[_Names]:
    def read() -> list[_Names]:
        found = []
        for collection in scheme.collections():
            properties = collection.properties
            labels = [text.value for name in _LABELS for text in properties.texts(name)]
            indexed = "".join(f" {word}" for label in labels for word in index_words(label))
            notation = properties.text("skos:notation") or ""
            found.append(_Names(collection, notation, list(map(fold, labels)), indexed))
        return found

    return _COLLECTIONS.get([scheme.dataset], read, scheme.lang)
