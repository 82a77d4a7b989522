"""Tells the rules' functions about an edition: its numbers, languages and use of capitals."""

from collections.abc import Callable
from functools import cached_property

from pyoxigraph import Literal

from kos.classmarks.building_rules import load_rules
from kos.formats.prose.language import Language, Languages
from kos.formats.prose.numbers import ClassNumbers
from kos.notation.ddc.rules import BuildingRules
from kos.schemes.scheme import Scheme
from kos.store import sparql_files
from kos.store.derived.cache import Cache
from kos.views.rules.letter_case import LetterCase
from kos.views.rules.renumber import NoteRenumberer
from kos.vocab import SKOS

_LETTER_CASES: Cache[LetterCase] = Cache(16)
_TEXTS: Cache[dict[tuple[str, bool], list[str]]] = Cache(1)


class Edition:
    """A scheme as the rules' functions see it when they read and rewrite its notes."""

    def __init__(self, scheme: Scheme, languages: Languages | None = None) -> None:
        """Use the cue words in `languages`, which may include a recipe's, or else the scheme's."""
        self.scheme, self.system = scheme, scheme.system
        self.languages = languages or scheme.cue_words
        #: The tag that untagged text counts as having: that of the captions, if they have one.
        self.caption_tag = scheme.default_language if scheme.languages else ""

    @cached_property
    def numbers(self) -> ClassNumbers:
        """The edition's class numbers, for finding them in notes."""
        return self.scheme.numbers

    @cached_property
    def building_rules(self) -> BuildingRules:
        """How the edition builds numbers, if it is one of the DDC."""
        return load_rules(self.scheme, self.languages)

    def language(self, tag: str | None) -> Language:
        """Return the cue words and phrases for text with this language tag."""
        return self.languages.of(tag)

    def nearest_listed(self, number: str) -> str | None:
        """Return the number itself, or else the nearest above it, that the edition lists."""
        if number in self.numbers.captions:
            return number
        return next((n for n in self.system.broader(number) if n in self.numbers.captions), None)

    def make_renumberer(self, tag: str | None) -> NoteRenumberer:
        """Return a renumberer for notes with this language tag."""
        return NoteRenumberer(self.numbers, self.language(tag), self._caption_finder(tag))

    def _caption_finder(self, tag: str | None) -> Callable[[str], str | None]:
        def caption_of(number: str) -> str | None:
            meaning = self.numbers.resolve(number)
            if not meaning:
                return None
            scheme = Scheme(self.scheme.state, self.scheme.id, tag)
            ends = [scheme.get(end).caption for end in (meaning.first, meaning.last) if end]
            return " – ".join(ends)

        return caption_of

    def letter_case(self, tag: str | None) -> LetterCase:
        """Return how the edition uses capitals in the language with this tag."""
        language = self.language(tag)

        def study() -> LetterCase:
            texts = _TEXTS.get([self.scheme.dataset], self._texts, self.languages)
            captions, notes = (texts.get((language.tag, flag), []) for flag in (True, False))
            return LetterCase(language, captions, notes)

        return _LETTER_CASES.get([self.scheme.dataset], study, language)

    def _texts(self) -> dict[tuple[str, bool], list[str]]:
        """Return the captions and notes by their language, and by whether they are captions."""
        query = sparql_files.prepare_query("views/prose.rq", graph=self.scheme.dataset.graph)
        texts: dict[tuple[str, bool], list[str]] = {}
        for link, text in self.scheme.state.engine.select(query):
            if isinstance(text, Literal):
                key = self.language(text.language).tag, link == SKOS.prefLabel
                texts.setdefault(key, []).append(text.value)
        return texts
