"""The look-ups on a scheme that the command line, the pages and every API share."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

from pyoxigraph import NamedNode

from kos.errors import NotFoundError
from kos.formats.prose.language import Languages
from kos.formats.prose.numbers import ClassNumbers
from kos.formats.scheme_records import Text
from kos.notation import get_system
from kos.notation.system import LENGTH, KeyRange
from kos.schemes.heading import COLUMNS, Heading
from kos.schemes.index import tables
from kos.schemes.index.properties import Properties
from kos.schemes.text import choose_language
from kos.store import sparql_files
from kos.store.derived.cache import Cache
from kos.store.state import State
from kos.vocab import Statement

KIND = "scheme"

_TITLES = ("dct:title", "dc:title", "skos:prefLabel", "rdfs:label")
_PAGE = 2000
_CUE_WORDS, _NOTE_LANGUAGE = "cueWords", "noteLanguage"
_NUMBERS: Cache[ClassNumbers] = Cache(8)


@dataclass(frozen=True)
class ConceptGroup:
    """A concept scheme with its top classes, or a collection with its members."""

    uri: str
    title: str
    properties: Properties
    members: list[str]


class Scheme:
    """A scheme or view as one state holds it, with captions in one language where it has it."""

    def __init__(self, state: State, id: str, lang: str | None = None) -> None:
        self.state, self.id, self.lang = state, id, lang
        self.dataset = state.dataset(KIND, id)
        self.system = get_system(self.dataset.facts["notationSystem"])
        self.default_language = self.dataset.facts["defaultLanguage"]
        #: Our own URI for it. The files may have given it others: see `concept_schemes`.
        self.uri = tables.home_of(self.dataset)
        self.index = state.index(tables.CLASSES, self.dataset)

    @property
    def size(self) -> int:
        """How many classes it has."""
        return self.dataset.entities

    def as_json(self) -> dict[str, Any]:
        source = self.source
        return {
            "id": self.id,
            "classes": self.size,
            "uri": self.uri,
            "title": self.title,
            "notation": self.system.name,
            "languages": self.languages,
            "source": source.id if source else None,
        }

    @cached_property
    def cue_words(self) -> Languages:
        """The words by which its notes are read and written, in each language."""
        facts = self.dataset.facts
        return Languages(
            facts.get(_CUE_WORDS, ""), facts.get(_NOTE_LANGUAGE, self.default_language)
        )

    @property
    def has_read_notes(self) -> bool:
        """Whether the prose of its notes was read when it was stored."""
        return _NOTE_LANGUAGE in self.dataset.facts

    @property
    def numbers(self) -> ClassNumbers:
        """All its numbers with their captions, for finding them in a text."""

        def read() -> ClassNumbers:
            captions: dict[str, list[str]] = {}
            sql = "SELECT notation, captions FROM class WHERE notation != ''"
            for number, packed in self.index.rows(sql):
                captions.setdefault(number, []).extend(json.loads(packed).values())
            return ClassNumbers(self.system, captions)

        return _NUMBERS.get((self.dataset.graph, self.dataset.version), read)

    def in_language(self, texts: Iterable[Text]) -> list[Text]:
        """Those in the one language that the fallback order picks among them."""
        texts = list(texts)
        chosen = choose_language({t.lang for t in texts}, self.lang, self.default_language)
        return [text for text in texts if text.lang == chosen]

    def headings(self, clauses: str, parameters: Sequence[Any] = ()) -> list[Heading]:
        """`clauses` is the SQL that follows `FROM class`."""
        rows = self.index.rows(f"SELECT {COLUMNS} FROM class {clauses}", parameters)
        return [Heading.of(row, self.lang, self.default_language) for row in rows]

    # The scheme as a whole

    @cached_property
    def titles(self) -> list[Text]:
        """Those given at loading, or else those of the first concept scheme that has any."""
        rows = self.index.rows(
            "SELECT properties FROM gathering WHERE kind != 'collection' ORDER BY uri != ?, uri",
            [self.uri],
        )
        return next(filter(None, (_titles(Properties(packed)) for (packed,) in rows)), [])

    @property
    def title(self) -> str:
        return next((text.value for text in self.in_language(self.titles)), self.id)

    @cached_property
    def languages(self) -> list[str]:
        sql = "SELECT DISTINCT lang FROM initial WHERE kind = 'caption' AND lang != '' ORDER BY 1"
        return [lang for (lang,) in self.index.rows(sql)]

    def concept_schemes(self) -> list[ConceptGroup]:
        return self._gatherings("scheme")

    def collections(self) -> list[ConceptGroup]:
        return self._gatherings("collection")

    def _gatherings(self, kind: str) -> list[ConceptGroup]:
        sql = "SELECT uri, properties, members FROM gathering WHERE kind = ? ORDER BY uri"
        found = []
        for uri, packed, members in self.index.rows(sql, [kind]):
            properties = Properties(packed)
            untitled = self.title if kind == "scheme" else uri
            title = next((t.value for t in self.in_language(_titles(properties))), untitled)
            found.append(ConceptGroup(uri, title, properties, json.loads(members)))
        return found

    @property
    def source(self) -> "Scheme | None":
        """The scheme that this view was derived from, if it is still there."""
        origin = self.dataset.derived_from
        found = (d for d in self.state.datasets(KIND) if d.graph == origin)
        return next((Scheme(self.state, dataset.id, self.lang) for dataset in found), None)

    def views(self) -> list["Scheme"]:
        derived = (d for d in self.state.datasets(KIND) if d.derived_from == self.dataset.graph)
        return [Scheme(self.state, dataset.id, self.lang) for dataset in derived]

    # Finding classes

    def classes(self, offset: int = 0) -> Iterator[Heading]:
        """All, in filing order."""
        for start in range(offset, self.size, _PAGE):
            yield from self.headings("WHERE id > ? ORDER BY id LIMIT ?", [start, _PAGE])

    def by_slug(self, slug: str) -> Heading | None:
        return next(iter(self.headings("WHERE slug = ?", [slug])), None)

    def by_uri(self, uri: str) -> Heading | None:
        return next(iter(self.headings("WHERE uri = ?", [uri])), None)

    def by_uris(self, uris: Iterable[str]) -> list[Heading]:
        """Those that are classes here, in filing order."""
        listed = json.dumps(list(uris))
        return self.headings("WHERE uri IN (SELECT value FROM json_each(?)) ORDER BY id", [listed])

    def by_notation(self, notation: str) -> list[Heading]:
        """Several classes may share a number. Case counts only to tell two apart."""
        LENGTH.check(len(notation), "The class number")
        spellings = (self.system.spelling(notation), notation.strip())
        rows = self.index.rows(
            "SELECT class, notation FROM number WHERE folded IN (?, ?)",
            [text.casefold() for text in spellings],
        )
        ids = [id for id, text in rows if text in spellings]
        # The faceted compound 8TbCe is not the class 8Tbce.
        if not ids and (self.system.name != "ffns" or notation.islower()):
            ids = [id for id, _ in rows]
        clauses = "WHERE id IN (SELECT value FROM json_each(?)) ORDER BY deprecated, id"
        return self.headings(clauses, [json.dumps(ids)]) if ids else []

    def nearest(self, notation: str) -> Heading | None:
        """The class with that number, or else the narrowest that takes the number in."""
        for candidate in (notation, *islice(self.system.broader(notation), LENGTH.value)):
            if found := self.by_notation(candidate):
                return self._narrowest(found[0], notation)
        return self._narrowest(None, notation)

    def _narrowest(self, start: Heading | None, notation: str) -> Heading | None:
        """Goes down through ranges, such as QA71-90, which no shortening of a number leads to."""
        keys = self.system.covers(notation)
        while not (start and start.notation == self.system.spelling(notation)):
            below = self.find_covering_child(start, keys)
            if not below:
                break
            start = below
        return start

    def find_covering_child(self, parent: Heading | None, keys: KeyRange) -> Heading | None:
        """Return the narrowest child of a class, or top class, that covers the keys."""
        clauses = (
            "JOIN link ON child = id WHERE parent = ? AND low <= ? AND high >= ? "
            "ORDER BY low DESC, high LIMIT 1"
        )
        return next(iter(self.headings(clauses, [parent.id if parent else 0, *keys])), None)

    def get(self, name: str) -> Heading:
        """The class with that number or URI."""
        if found := self.by_uri(name) or next(iter(self.by_notation(name)), None):
            return found
        nearest = self.nearest(name)
        hint = f". The nearest is {nearest}" if nearest else ""
        raise NotFoundError(f"The scheme {self.id} has no class {name!r}{hint}")

    # The hierarchy

    def children(self, parent: Heading | None, offset: int = 0, limit: int = -1) -> list[Heading]:
        """In filing order. Those of None are the top classes."""
        return self.headings(
            "JOIN link ON child = id WHERE parent = ? AND place >= ? ORDER BY place LIMIT ?",
            [parent.id if parent else 0, offset, limit],
        )

    @property
    def top_count(self) -> int:
        ((last,),) = self.index.rows("SELECT max(place) FROM link WHERE parent = 0")
        return 0 if last is None else int(last) + 1

    def place(self, heading: Heading, parent: Heading | None) -> int:
        """How many of the parent's children come before this one."""
        sql = "SELECT place FROM link INDEXED BY link_child WHERE child = ? AND parent = ?"
        rows = self.index.rows(sql, [heading.id, parent.id if parent else 0])
        return int(rows[0][0]) if rows else 0

    def parents(self, heading: Heading) -> list[Heading]:
        return self.headings("JOIN link ON parent = id WHERE child = ? ORDER BY id", [heading.id])

    def trail(self, heading: Heading) -> list[Heading]:
        """From the top down to the class's parent, by the first parent at each step."""
        trail = [heading]
        while above := self.parents(trail[-1]):
            trail.append(above[0])
        return trail[:0:-1]

    def ancestors(self, heading: Heading) -> list[Heading]:
        """By every parent, in filing order."""
        return self._closure(heading, "child", "parent")

    def descendants(self, heading: Heading) -> list[Heading]:
        return self._closure(heading, "parent", "child")

    def _closure(self, heading: Heading, near: str, far: str) -> list[Heading]:
        return self.headings(
            "WHERE id IN (WITH RECURSIVE reached(node) AS "
            f"(SELECT {far} FROM link WHERE {near} = ? "
            f"UNION SELECT {far} FROM link JOIN reached ON {near} = node) "
            "SELECT node FROM reached) ORDER BY id",
            [heading.id],
        )

    # One class

    def properties(self, heading: Heading) -> Properties:
        ((packed,),) = self.index.rows("SELECT properties FROM detail WHERE id = ?", [heading.id])
        return Properties(packed)

    def standing_for(self, uri: str) -> list[Heading]:
        """In a view, the classes that keep or take in a class of its source."""
        clauses = "WHERE id IN (SELECT class FROM origin WHERE origin.uri = ?) ORDER BY id"
        return self.headings(clauses, [uri])

    def originals(self) -> dict[str, str]:
        """In a view, the URI of each class with that of the class that it abridges."""
        sql = "SELECT class.uri, origin.uri FROM origin JOIN class ON id = origin.class WHERE kept"
        return dict(self.index.rows(sql))

    def describe(self, uri: str) -> Iterator[Statement]:
        """What the graph says of a resource, with its notes and other parts."""
        query = sparql_files.prepare_query(
            "schemes/describe.rq", graph=self.dataset.graph, resource=NamedNode(uri)
        )
        return self.state.engine.construct(query)


def language_facts(languages: Languages) -> dict[str, str]:
    """Return what is recorded with a scheme about the languages of its notes."""
    own = {_CUE_WORDS: languages.own_text} if languages.own_text else {}
    return {_NOTE_LANGUAGE: languages.untagged, **own}


def _titles(properties: Properties) -> list[Text]:
    return next(filter(None, map(properties.texts, _TITLES)), [])


def list_schemes(state: State, lang: str | None = None) -> list[Scheme]:
    """Views included, by ID."""
    return [Scheme(state, dataset.id, lang) for dataset in state.datasets(KIND)]
