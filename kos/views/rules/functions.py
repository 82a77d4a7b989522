"""Defines the functions that rules call as `fn:name`. `docs/rules.md` lists them.

A function that does not apply returns None, which SPARQL takes as an error and leaves unbound. To
add one, put it in one of the tables below, and its name in `NAMES`.
"""

import re
from collections.abc import Callable
from functools import cache, partial
from hashlib import sha1

from pyoxigraph import Literal, NamedNode, Triple

from kos.formats.prose.add_instructions import read_add_note
from kos.formats.prose.cue_words import WORD_KEYS
from kos.formats.prose.language import fill, join_words
from kos.formats.scheme_records import NoteKind
from kos.notation import ddc
from kos.notation.ddc.rules import AddInstruction, Stem
from kos.schemes.memory_graph import literal
from kos.schemes.notes import parse_kind
from kos.store.uris import slug
from kos.views.rules import dewey, note_text
from kos.views.rules.edition import Edition
from kos.vocab import Term

PREFIX = "urn:kos:function:"

Function = Callable[..., Term | Triple | None]

NAMES = (
    *("normal", "key", "broader", "meant", "nearestListed", "covers", "spanStart", "spanEnd"),
    *("span", "numberIn", "digits", "after", "firstDigits", "segmented", "stem", "addBase"),
    *("builtBy", "builtFrom"),
    *("added", "language", "isPhrase", "hasPhrase", "subject", "asTopic", "completeTopic"),
    *("examples", "retarget", "renumber", "omit", "reference", "isComprehensive", "including"),
    *("join", "inLanguage", "item", "inOrder", "slug", "inView", "part", "withoutCaption", "cited"),
)

_FIELD, _RECORD = "\x1f", "\x1e"
_NUMBER_IN_TERM = re.compile(r"\s*[(\[]([^()\[\]]+?)[+*]?[)\]]$")


def make_functions(edition: Edition, view: NamedNode) -> dict[NamedNode, Function]:
    """Return every function by its IRI, for deriving `view` from this edition."""
    table = {
        **_for_numbers(edition),
        **_for_dewey(edition),
        **_for_topics(edition),
        **_for_notes(edition),
        **_for_lists_and_uris(view, edition.scheme.state.addresses.base_url),
    }
    return {NamedNode(PREFIX + name): table[name] for name in NAMES}


def _on_text(function: Callable[..., str | bool | None]) -> Function:
    """Adapt a function of strings to RDF literals."""

    def call(*terms: Literal) -> Literal | None:
        result = function(*(term.value for term in terms))
        return None if result is None else Literal(result)

    return call


def _tag_like(original: Literal, text: str | None) -> Literal | None:
    """Return a text with the language tag of the one that it was made from."""
    return None if text is None else literal(text, original.language or "")


def _unpack_items(items: str) -> list[tuple[str, str]]:
    """Return the keys and texts that `fn:item` packed, in the order of the keys."""
    return sorted(item.partition(_FIELD)[::2] for item in items.split(_RECORD) if item)


def _for_numbers(edition: Edition) -> dict[str, Function]:
    """Return the functions on class numbers of any notation system."""
    system = edition.system

    @cache
    def ladder(number: str) -> list[str]:
        return [number, *system.broader(number)]

    def broader(number: str, steps: str) -> str | None:
        return ladder(number)[int(steps)] if int(steps) < len(ladder(number)) else None

    def meant(printed: str, own: str) -> str:
        meaning = None if system is ddc.SYSTEM else edition.numbers.resolve(printed, own)
        if meaning and meaning.last:
            return meaning.first + printed[slice(*meaning.sign)] + meaning.last
        return meaning.first if meaning else system.spelling(printed)

    def end_of_span(which: int, number: str) -> str | None:
        if system is ddc.SYSTEM:
            ends = dewey.span_ends(parsed) if (parsed := ddc.parse(number)) else None
            return ends[which] if ends else None
        meaning = edition.numbers.resolve(number)
        return (meaning.first, meaning.last)[which] if meaning and meaning.last else None

    def span(number: str, first: str, last: str) -> str:
        if system is ddc.SYSTEM:
            return f"{first}-{re.sub('^T.*--', '', last)}"
        meaning = edition.numbers.resolve(number)
        return first + (number[slice(*meaning.sign)] if meaning else "-") + last

    def number_in(term: str, own: str) -> str | None:
        found = _NUMBER_IN_TERM.search(term)
        if not found or not edition.numbers.resolve(found[1]):
            return None
        mentions = edition.numbers.find(found[0], edition.language(""))
        return found[1] if found[1] == own or any(m.sure for m in mentions) else None

    return {
        "normal": _on_text(system.spelling),
        "key": _on_text(system.key),
        "broader": _on_text(broader),
        "meant": _on_text(meant),
        "nearestListed": _on_text(edition.nearest_listed),
        "covers": _on_text(lambda span, number: system.covers(span).holds(system.covers(number))),
        "spanStart": _on_text(lambda number: end_of_span(0, number)),
        "spanEnd": _on_text(lambda number: end_of_span(1, number)),
        "span": _on_text(span),
        "numberIn": _on_text(number_in),
    }


def _for_dewey(edition: Edition) -> dict[str, Function]:
    """Return the functions on Dewey numbers, which give None in any other system."""

    def on_dewey(function: Callable[..., str | None]) -> Function:
        def call(text: str, *others: str) -> str | None:
            number = ddc.parse(text) if edition.system is ddc.SYSTEM else None
            return function(number, *others) if number else None

        return _on_text(call)

    @cache
    def read_note(note: Literal) -> tuple[Stem, AddInstruction] | None:
        is_dewey = edition.system is ddc.SYSTEM
        found = read_add_note(note.value, edition.language(note.language)) if is_dewey else None
        if found and found.base and found.instruction.table != "1":
            return found.base, found.instruction
        return None

    def add_base(note: Literal) -> Literal | None:
        found = read_note(note)
        return Literal(":".join(found[0])) if found else None

    def added(note: Literal, built: Literal) -> Literal | None:
        found, number = read_note(note), ddc.parse(built.value)
        source = dewey.find_added(number, *found) if found and number else None
        return Literal(source) if source else None

    def built(which: int, number: ddc.Number) -> str | None:
        found = dewey.find_instruction(number, edition.building_rules)
        return found[which] if found else None

    return {
        "digits": on_dewey(lambda number: number.start),
        "after": on_dewey(dewey.digits_after),
        "firstDigits": on_dewey(dewey.first_digits),
        "segmented": on_dewey(dewey.segmented),
        "stem": on_dewey(dewey.stem),
        "addBase": add_base,
        "added": added,
        "builtBy": on_dewey(partial(built, 0)),
        "builtFrom": on_dewey(partial(built, 1)),
    }


def _for_topics(edition: Edition) -> dict[str, Function]:
    """Return the functions that turn captions into topics."""

    @cache
    def letter_case(tag: str | None) -> Callable[[str], str]:
        return edition.letter_case(tag).as_topic

    def is_phrase(key: Literal, text: Literal) -> Literal | None:
        if key.value not in WORD_KEYS:
            return None
        return Literal(edition.language(text.language).is_phrase(key.value, text.value))

    def subject(caption: Literal) -> Literal | None:
        if any(map(str.isdigit, caption.value)) and caption.value in edition.numbers.captions:
            return None  # A class with no caption may have its number in that place.
        return _tag_like(
            caption, note_text.subject_of(caption.value, edition.language(caption.language))
        )

    def examples(topic: Literal, items: Literal) -> Literal | None:
        listed = list(dict.fromkeys(text for _, text in _unpack_items(items.value)))
        joined = ("; " if any("," in text for text in listed) else ", ").join(listed)
        for_example = edition.language(topic.language).words["for_example"]
        return _tag_like(topic, f"{topic.value} ({join_words(for_example, joined)})")

    def complete_topic(words: Literal, topic: Literal) -> Literal | None:
        language = edition.language(words.language)
        return _tag_like(words, language.complete_topic(words.value, topic.value))

    return {
        "language": lambda text: Literal(text.language or edition.caption_tag),
        "isPhrase": is_phrase,
        "hasPhrase": _on_text(note_text.has_phrase),
        "subject": subject,
        "asTopic": lambda caption: _tag_like(caption, letter_case(caption.language)(caption.value)),
        "completeTopic": complete_topic,
        "examples": examples,
    }


def _for_notes(edition: Edition) -> dict[str, Function]:
    """Return the functions that word and rewrite notes."""
    get_renumberer = cache(edition.make_renumberer)

    def retarget(text: Literal, old: Literal, new: Literal) -> Literal | None:
        return _tag_like(
            text, get_renumberer(text.language).retarget(text.value, old.value, new.value)
        )

    def without_caption(text: Literal, target: Literal) -> Literal | None:
        return _tag_like(
            text, get_renumberer(text.language).without_caption(text.value, target.value)
        )

    def cited(text: Literal, place: Literal) -> Literal | None:
        found = edition.numbers.find(text.value, edition.language(text.language))
        numbers = [text.value[mention.start : mention.end] for mention in found if mention.sure]
        return Literal(numbers[int(place.value)]) if int(place.value) < len(numbers) else None

    def renumber(text: Literal, changes: Literal) -> Literal | None:
        rewriter = get_renumberer(text.language)
        return _tag_like(text, rewriter.renumber(text.value, dict(_unpack_items(changes.value))))

    def omit(text: Literal, kind: NamedNode, numbers: Literal) -> Literal | None:
        is_omitted = {number: flag == "true" for number, flag in _unpack_items(numbers.value)}
        rest = get_renumberer(text.language).omit(
            text.value, parse_kind(kind.value), is_omitted, lambda _, target: is_omitted[target]
        )
        return _tag_like(text, rest)

    def reference(kind: NamedNode, topic: Literal, target: Literal) -> Literal | None:
        language, note_kind = edition.language(topic.language), parse_kind(kind.value)
        pattern = language.words["dropped_discontinuation"]
        if note_kind == NoteKind.DISCONTINUATION and pattern:
            return _tag_like(topic, fill(pattern, topic=topic.value, target=target.value))
        text = language.word_reference(note_kind, topic.value, target.value)
        return _tag_like(topic, text[0].upper() + text[1:] if text.split()[0].islower() else text)

    def is_comprehensive(text: Literal) -> Literal:
        phrases = edition.language(text.language).words["comprehensive_works"]
        return Literal(any(note_text.has_phrase(text.value, phrase) for phrase in phrases))

    return {
        "retarget": retarget,
        "withoutCaption": without_caption,
        "cited": cited,
        "renumber": renumber,
        "omit": omit,
        "reference": reference,
        "isComprehensive": is_comprehensive,
        "including": _on_text(lambda lang: edition.language(lang).label("including")),
        "join": _on_text(join_words),
        "inLanguage": lambda text, lang: literal(text.value, lang.value),
    }


def _for_lists_and_uris(view: NamedNode, base_url: str) -> dict[str, Function]:
    """Return the functions that join texts in order and that mint URIs."""

    def in_order(items: str, separator: str) -> str:
        """Join items by their keys, which they carry because GROUP_CONCAT promises no order."""
        return separator.join(dict.fromkeys(text for _, text in _unpack_items(items)))

    def part(whole: NamedNode, name: Literal, *identifiers: Literal | NamedNode) -> NamedNode:
        # The base URL is left out, so that a part keeps its name when the installation moves.
        identity = " ".join(str(term).replace(base_url, "") for term in identifiers)
        return NamedNode(f"{whole.value}#{name.value}-{sha1(identity.encode()).hexdigest()[:12]}")

    return {
        "item": _on_text(lambda key, text: f"{key}{_FIELD}{text}{_RECORD}"),
        "inOrder": _on_text(in_order),
        "slug": _on_text(slug),
        "inView": lambda name: NamedNode(f"{view.value}/{name.value}"),
        "part": part,
    }
