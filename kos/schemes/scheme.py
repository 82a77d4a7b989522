"""`Scheme`, the look-ups that the command line, the pages and every API share."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

from kos.errors import NotFoundError
from kos.formats.prose.language import Languages
from kos.formats.prose.numbers import ClassNumbers
from kos.formats.scheme_records import Text
from kos.notation import get_system
from kos.notation.system import LENGTH
from kos.schemes.alphabet import Alphabet, get_alphabet
from kos.schemes.heading import Heading, make_node
from kos.schemes.index import tables
from kos.schemes.index.classes import ClassIndex
from kos.schemes.index.labels import LabelIndex
from kos.schemes.index.properties import Properties
from kos.schemes.text import choose_language
from kos.schemes.versions import Version, get_version
from kos.store import sparql_files
from kos.store.derived.cache import Cache
from kos.store.graphs import VERSION_SIGN, GraphInfo
from kos.store.state import State
from kos.vocab import Statement

#: The kind under which the graphs of schemes and views are registered.
KIND = "scheme"

_TITLES = ("dct:title", "dc:title", "skos:prefLabel", "rdfs:label")
#: Keys of `GraphInfo.facts`.
_CUE_WORDS, _NOTE_LANGUAGE = "cueWords", "noteLanguage"
_NUMBERS: Cache[ClassNumbers] = Cache(8)
_BY_CAPTION: Cache[list[int]] = Cache(64)


@dataclass(frozen=True)
class ConceptGroup:
    """A concept scheme with its top classes, or a collection with its members."""

    uri: str
    title: str
    properties: Properties
    members: list[str]


class Scheme(ClassIndex):
    """A scheme or view as one `State` holds it, with captions in `lang` where it has them.

    The look-ups that the index answers directly, such as `by_uri` and `children`, are inherited
    from `ClassIndex`.
    """

    def __init__(self, state: State, id: str, lang: str | None = None) -> None:
        """Open the scheme with this ID, or one of its releases by a name such as "short@1"."""
        is_version = VERSION_SIGN in id
        self.dataset = get_version(state, id).dataset if is_version else state.dataset(KIND, id)
        self.state, self.id = state, self.dataset.id
        #: Which release this is, or None if it is not one.
        self.version = Version.of(self.dataset)
        self.system = get_system(self.dataset.facts["notationSystem"])
        #: Our own URI for the scheme. Its files may have given it others: see `concept_schemes`.
        self.uri = tables.get_scheme_uri(self.dataset)
        index = state.index(tables.CLASSES, self.dataset)
        default_language = self.dataset.facts["defaultLanguage"]
        super().__init__(index, self.dataset.entities, lang, default_language)
        #: The look-ups among its captions, index terms and words.
        self.labels = LabelIndex(index, lang, default_language)

    def as_json(self) -> dict[str, Any]:
        """Return the summary of the scheme that lists of schemes show."""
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
        """The words by which the scheme's notes are read and written, in each language."""
        facts = self.dataset.facts
        return Languages(
            facts.get(_CUE_WORDS, ""), facts.get(_NOTE_LANGUAGE, self.default_language)
        )

    @property
    def has_read_notes(self) -> bool:
        """Whether the prose of the notes was read when the scheme was stored."""
        return _NOTE_LANGUAGE in self.dataset.facts

    @property
    def numbers(self) -> ClassNumbers:
        """All class numbers with their captions, arranged for finding them in a text."""

        def read() -> ClassNumbers:
            return ClassNumbers(self.system, self.read_captions_by_number())

        return _NUMBERS.get([self.dataset], read)

    def in_language(self, texts: Iterable[Text]) -> list[Text]:
        """Return the texts in the one language that `choose_language` picks among theirs."""
        texts = list(texts)
        chosen = choose_language({t.lang for t in texts}, self.lang, self.default_language)
        return [text for text in texts if text.lang == chosen]

    @property
    def alphabet(self) -> Alphabet:
        """The alphabet of the language wanted if it has captions, or else of the scheme's own."""
        chosen = choose_language(self.languages, self.lang, self.default_language)
        return get_alphabet(chosen or self.lang or self.default_language)

    # The scheme as a whole

    @cached_property
    def titles(self) -> list[Text]:
        """The titles given at loading, or else those of the first concept scheme with any."""
        for properties in self._read_scheme_properties(self.uri):
            if titles := _read_titles(properties):
                return titles
        return []

    @property
    def title(self) -> str:
        """The title in the language chosen, or the scheme's ID if it has no title."""
        return next((text.value for text in self.in_language(self.titles)), self.id)

    @property
    def edition(self) -> str:
        """The full edition of the DDC that its records name, such as "23/ger", or ""."""
        own = next(self._read_scheme_properties(self.uri), None)
        return (own.text("kos:edition") if own else None) or ""

    @cached_property
    def languages(self) -> list[str]:
        """The language tags of the captions, from A to Z."""
        return sorted(lang for lang in self.labels.list_caption_languages() if lang)

    def concept_schemes(self) -> list[ConceptGroup]:
        """Return the SKOS concept schemes in the graph, each with its top classes, by URI."""
        return self._list_groups("scheme")

    def collections(self) -> list[ConceptGroup]:
        """Return the SKOS collections in the graph, each with its members, from A to Z."""
        found = self._list_groups("collection")
        key = self.alphabet.key if found else str.encode
        return sorted(found, key=lambda collection: key(collection.title))

    def _list_groups(self, kind: str) -> list[ConceptGroup]:
        found = []
        for uri, properties, members in self._read_groups(kind):
            untitled = self.title if kind == "scheme" else uri
            title = next((t.value for t in self.in_language(_read_titles(properties))), untitled)
            found.append(ConceptGroup(uri, title, properties, members))
        return found

    @property
    def source(self) -> "Scheme | None":
        """The scheme that this view was derived from, or None if there is none or it is gone."""
        for dataset in self.state.datasets(KIND):
            if dataset.graph == self.dataset.derived_from:
                return Scheme(self.state, dataset.id, self.lang)
        return None

    def list_sources(self) -> list[GraphInfo]:
        """Return this scheme's graph, then that of its source if it is a view, and so on."""
        by_graph = {dataset.graph: dataset for dataset in self.state.datasets(KIND)}
        sources = [self.dataset]
        while sources[-1].derived_from in by_graph:
            source = by_graph[sources[-1].derived_from]
            if source in sources:
                break
            sources.append(source)
        return sources

    def views(self) -> list["Scheme"]:
        """Return the views that were derived directly from this scheme."""
        derived = (d for d in self.state.datasets(KIND) if d.derived_from == self.dataset.graph)
        return [Scheme(self.state, dataset.id, self.lang) for dataset in derived]

    def list_dropped(self) -> list[Heading]:
        """Return the classes that a release holds only so that their URIs go on answering."""
        return self.list_with_property("kos:droppedIn") if self.version else []

    def list_current_numbers(self) -> list[tuple[int, str, str, str, str]]:
        """Return the rows of `list_numbers`, without the classes that a release has dropped."""
        dropped = {heading.id for heading in self.list_dropped()}
        return [row for row in self.list_numbers() if row[0] not in dropped]

    # Finding classes

    def by_notation(self, notation: str) -> list[Heading]:
        """Return the classes with that number, of which there may be several.

        Case counts only to tell two numbers apart, unless the notation system gives it a meaning.
        """
        LENGTH.check(len(notation), "The class number")
        spellings = (self.system.spelling(notation), notation.strip())
        return self._by_spellings(spellings, self.system.may_ignore_case(notation))

    def nearest(self, notation: str) -> Heading | None:
        """Return the class with that number, or else the narrowest class that covers it."""
        for candidate in (notation, *islice(self.system.broader(notation), LENGTH.value)):
            if found := self.by_notation(candidate):
                return self._descend_to(found[0], notation)
        return self._descend_to(None, notation)

    def _descend_to(self, start: Heading | None, notation: str) -> Heading | None:
        """Return the narrowest class at or below `start` that covers a number.

        This finds ranges such as QA71-90, to which no shortening of the number leads.
        """
        keys = self.system.covers(notation)
        while not (start and start.notation == self.system.spelling(notation)):
            below = self.find_covering_child(start, keys)
            if not below:
                break
            start = below
        return start

    def get(self, name: str) -> Heading:
        """Return the class with that number or URI. Raises `NotFoundError` if there is none."""
        if found := self.by_uri(name):
            return found
        if numbered := self.by_notation(name):
            return numbered[0]
        nearest = self.nearest(name)
        hint = f". The nearest is {nearest}" if nearest else ""
        raise NotFoundError(f"The scheme {self.id} has no class {name!r}{hint}")

    # The hierarchy

    def children(self, parent: Heading | None, offset: int = 0, limit: int = -1) -> list[Heading]:
        """Return the children of `parent`, or the top classes if it is None.

        Those with numbers come in filing order, and then the others in the reader's alphabet.
        """
        found = super().children(parent, offset, limit)
        numbered = [heading for heading in found if heading.notation]
        if len(numbered) == len(found):
            return found
        if offset == 0 and len(found) != limit:
            return numbered + self._sort_by_caption(found[len(numbered) :])
        first, ids = self._order_unnumbered(parent)
        page = ids[max(offset - first, 0) :][: len(found) - len(numbered)]
        headings = self.by_ids(page)
        return numbered + [headings[id] for id in page]

    def place(self, heading: Heading, parent: Heading | None) -> int:
        """Return how many of the classes that `children` lists come before one of them."""
        if not heading.notation:
            first, ids = self._order_unnumbered(parent)
            if heading.id in ids:
                return first + ids.index(heading.id)
        return super().place(heading, parent)

    def _order_unnumbered(self, parent: Heading | None) -> tuple[int, list[int]]:
        """Return how many children have a number, and the ids of the others from A to Z."""

        def sort() -> list[int]:
            return [h.id for h in self._sort_by_caption(self._list_unnumbered_children(parent))]

        ids = _BY_CAPTION.get([self.dataset], sort, parent and parent.id, self.lang)
        return (parent.children if parent else self.top_count) - len(ids), ids

    def _sort_by_caption(self, headings: list[Heading]) -> list[Heading]:
        key = self.alphabet.key
        return sorted(headings, key=lambda heading: key(heading.caption))

    # One class

    def trail(self, heading: Heading) -> list[Heading]:
        """Return the classes from the top down to a class's parent, by each first parent."""
        trail = [heading]
        while above := self.parents(trail[-1]):
            trail.append(above[0])
        return trail[:0:-1]

    def describe(self, uri: str) -> Iterator[Statement]:
        """Yield what the graph says of a resource, with its notes and other parts."""
        query = sparql_files.prepare_query(
            "schemes/describe.rq", graph=self.dataset.graph, resource=make_node(uri)
        )
        return self.state.engine.construct(query)


def record_languages(languages: Languages) -> dict[str, str]:
    """Return the entries of `GraphInfo.facts` that record the languages of a scheme's notes."""
    own = {_CUE_WORDS: languages.own_text} if languages.own_text else {}
    return {_NOTE_LANGUAGE: languages.untagged, **own}


def _read_titles(properties: Properties) -> list[Text]:
    for name in _TITLES:
        if titles := properties.texts(name):
            return titles
    return []


def list_schemes(state: State, lang: str | None = None) -> list[Scheme]:
    """Return all schemes and views, in the order of their IDs."""
    return [Scheme(state, dataset.id, lang) for dataset in state.datasets(KIND)]
