"""Supports mixed views, which are translated down to the frame and untranslated below it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from kos.errors import KosError
from kos.schemes.heading import Heading
from kos.schemes.load.read_files import check_language
from kos.schemes.scheme import Scheme
from kos.schemes.stored_notes import list_index_terms, list_notes
from kos.views.recipe import Recipe


@dataclass(frozen=True)
class Translation:
    """The two languages of a mixed view, and where the translated text comes from."""

    language: str
    #: The language below the frame, or "" if the source does not tag its text.
    source_language: str
    #: The scheme that has the translation, or None if the source itself has it.
    scheme: Scheme | None

    @staticmethod
    def of(full: Scheme, recipe: Recipe) -> "Translation | None":
        """Return the translation that a recipe asks for, or None if it asks for none."""
        language = check_language(recipe.translate)
        if not language:
            return None
        other = recipe.translation not in (None, full.id)
        scheme = Scheme(full.state, recipe.translation or "") if other else None
        _require_language(scheme or full, language)
        if source_language := check_language(recipe.source_language):
            _require_language(full, source_language)
            if source_language == language:
                raise KosError(f"A mixed view needs two languages, and both are {language}")
        return Translation(
            language, source_language or _choose_source_language(full, language), scheme
        )


def _is_in_language(tag: str, language: str) -> bool:
    """Return whether a tag is that of a language or of a variant of it, as "de-AT" is of "de"."""
    return f"{tag}-".startswith(f"{language}-")


def _require_language(scheme: Scheme, language: str) -> None:
    """Raise `KosError` unless a scheme has captions in a language."""
    if not any(_is_in_language(tag, language) for tag in scheme.languages):
        known = ", ".join(scheme.languages)
        hint = f"It has: {known}" if known else "Its text has no language: load it with one"
        raise KosError(f"{scheme.id} has no captions in {language}. {hint}")


def _choose_source_language(full: Scheme, but: str) -> str:
    """Return the scheme's default language, or else that with most captions, other than `but`."""
    others = [tag for tag in full.labels.list_caption_languages() if not _is_in_language(tag, but)]
    if not others:
        raise KosError(f"{full.id} is all in {but}, so there is nothing to mix")
    usual = any(_is_in_language(tag, full.default_language) for tag in others)
    return full.default_language if usual else str(others[0])


@dataclass(frozen=True)
class Untranslated:
    """A text of a class in the frame that is not in the wanted language."""

    heading: Heading
    #: "caption", "note" or "index term".
    part: str
    text: str
    lang: str

    def as_json(self) -> dict[str, Any]:
        """Return the text with its language, its kind and the number of its class."""
        number = self.heading.notation or self.heading.uri
        return {"class": number, "part": self.part, "text": self.text, "lang": self.lang}


def list_untranslated(view: Scheme) -> Iterator[Untranslated]:
    """Yield the texts in a mixed view's frame that lack a translation, in filing order."""
    for heading in view.list_with_property("kos:wantedLanguage"):
        properties = view.properties(heading)
        wanted = properties.text("kos:wantedLanguage") or ""
        texts = [("caption", text, lang) for lang, text in sorted(heading.captions.items())]
        texts += [("note", note.text, note.lang) for note in list_notes(properties)]
        texts += [("index term", *term) for term in list_index_terms(properties)]
        yield from (
            Untranslated(heading, *text) for text in texts if not _is_in_language(text[2], wanted)
        )
