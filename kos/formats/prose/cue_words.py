"""The cue words of each language as data: those that come with kos, and a scheme's own."""

import json
import re
import tomllib
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any

from kos.errors import InputError, KosError
from kos.formats.rdf.terms import language_tag
from kos.formats.scheme_records import NOTE_ROLES
from kos.formats.source import Source
from kos.progress import Report

#: The words of one language, by key.
Words = dict[str, Any]
#: A scheme's own words, by language tag.
OwnWords = dict[str, Words]

#: The tag of the words that hold in every language.
NEUTRAL = "und"

REFERENCE_KEYS = (
    *("see", "see_also", "class_elsewhere", "relocation", "discontinuation"),
    *("do_not_use", "see_manual"),
)
LIST_KEYS = ("including", "class_here", "excluding")
WORD_KEYS = (
    *("before_numbers", "after_numbers", "units", "before_quantities", "conjunctions"),
    *("range_words", "small_words", "abbreviations", "lead_ins", "vague_openings", "no_subject"),
    *("unused", "standard_subdivisions", "comprehensive_works", "add_base", "add_root"),
    *("name_words", "instructions", "fitting"),
)
_TYPES: dict[str, type] = {
    **dict.fromkeys((*REFERENCE_KEYS, *LIST_KEYS, *WORD_KEYS), list),
    **dict.fromkeys(("dropped_discontinuation", "for_example"), str),
    **dict.fromkeys(("incomplete_topics", "headings", "labels"), dict),
    "capitalises_nouns": bool,
}
_TYPE_NAMES = {
    list: "a list of texts in quotes",
    str: "text in quotes",
    dict: "a table",
    bool: "true or false",
}
_SAME_WORDS = {"no": "nb", "nn": "nb", "gsw": "de", "lb": "de", "nds": "de"}
_FOLDER = files(__package__) / "languages"
PLACEHOLDER = re.compile(r"\{(\w*)\}")


@cache
def shipped_tags() -> list[str]:
    """Return the languages that come with kos, English first."""
    tags = {file.name.removesuffix(".toml") for file in _FOLDER.iterdir()}
    return ["en", *sorted(tags - {"en", NEUTRAL})]


def shipped_text(tag: str) -> str:
    """Return the file of a language that comes with kos, or "" if there is none."""
    tag = _SAME_WORDS.get(tag, tag)
    if tag not in (*shipped_tags(), NEUTRAL):
        return ""
    return (_FOLDER / f"{tag}.toml").read_text(encoding="utf-8")


def as_own_file(tag: str) -> str:
    """Return the shipped words of a language in the form that a scheme's own words have."""
    text = shipped_text(tag)
    if not text:
        known = ", ".join(shipped_tags())
        raise KosError(f"No words come with kos for {tag!r}. Start from one of: {known}")
    comment, _, words = text.partition("\n\n")
    return f"{comment}\n\n[{tag}]\n" + re.sub(r"(?m)^\[", f"[{tag}.", words)


def words_of(tag: str, own: OwnWords) -> Words:
    """Return the words of a language: the scheme's own, then the shipped, then the neutral."""
    words: Words = {key: kind() for key, kind in _TYPES.items()}
    for layer in (tomllib.loads(shipped_text(NEUTRAL)), tomllib.loads(shipped_text(tag))):
        words = _extend(words, layer)
    return _extend(words, own.get(tag, {}))


def combine(older: OwnWords, newer: OwnWords) -> OwnWords:
    """Return both sets of words. The newer come first, so that they word the notes."""
    return _extend(older, newer)


def _extend(base: Mapping[str, Any], more: Mapping[str, Any]) -> dict[str, Any]:
    extended = dict(base)
    for key, value in more.items():
        if isinstance(value, list):
            extended[key] = list(dict.fromkeys([*value, *base.get(key, ())]))
        elif isinstance(value, dict):
            extended[key] = _extend(base.get(key, {}), value)
        else:
            extended[key] = value
    return extended


def read_words(source: Source) -> OwnWords:
    """Read a file of cue words, which has a table for each language."""
    try:
        return check_words(tomllib.loads(source.read_text(Report())))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise source.error(f"it is no list of cue words in TOML ({error})") from None
    except InputError:
        raise
    except KosError as error:
        raise source.error(str(error)) from None


def check_words(tables: object) -> OwnWords:
    """Return the words by language, or raise `KosError` naming the first key that is wrong."""
    if not isinstance(tables, dict) or not all(isinstance(t, dict) for t in tables.values()):
        raise KosError("put the words of each language under its tag, such as [et]")
    checked: OwnWords = {}
    for tag, words in tables.items():
        if not re.fullmatch("[a-z]{2,3}", language_tag(tag) or ""):
            raise KosError(f"[{tag}] is no language. Use a tag such as [et], with no region")
        for key, value in words.items():
            _check_value(key, value)
        checked[tag.lower()] = words
    return checked


def _check_value(key: str, value: Any) -> None:
    if key not in _TYPES:
        raise KosError(f"there is no key {key!r}. Choose from: {', '.join(_TYPES)}")
    is_right_type = isinstance(value, _TYPES[key])
    if not is_right_type:
        raise KosError(f"{key} must be {_TYPE_NAMES[_TYPES[key]]}")
    if key in REFERENCE_KEYS:
        _check_texts(key, value, needed={"target"}, allowed={"topic"})
    elif key in LIST_KEYS:
        _check_texts(key, value, needed={"topics"})
    elif key in WORD_KEYS:
        _check_texts(key, value)
    elif key == "dropped_discontinuation":
        _check_texts(key, [value], needed={"topic", "target"})
    elif key == "incomplete_topics":
        _check_texts(key, list(value.values()), needed={"words", "topic"})
    elif key == "headings":
        for role, headings in value.items():
            _check_name(key, role, NOTE_ROLES)
            _check_texts(f"{key}.{role}", headings)
    elif key == "labels":
        english = tomllib.loads(shipped_text("en"))["labels"]
        for name, label in value.items():
            _check_name(key, name, english)
            _check_texts(f"{key}.{name}", [label], allowed=set(PLACEHOLDER.findall(english[name])))


def _check_name(key: str, name: str, known: Mapping[str, Any]) -> None:
    if name not in known:
        raise KosError(f"{key} has no {name!r}. Choose from: {', '.join(known)}")


def _check_texts(
    key: str, texts: Any, needed: set[str] | None = None, allowed: set[str] | None = None
) -> None:
    needed, allowed = needed or set(), allowed or set()
    if not isinstance(texts, list) or not all(isinstance(t, str) and t.strip() for t in texts):
        raise KosError(f"{key} must hold texts in quotes")
    for text in texts:
        found = PLACEHOLDER.findall(text)
        for name in sorted(needed):
            if name not in found:
                raise KosError(f"{text!r} in {key} lacks {{{name}}}")
        for name in found:
            if name not in needed | allowed or found.count(name) > 1:
                raise KosError(f"{text!r} in {key} cannot have {{{name}}} there")
        if (
            needed
            and key in (*REFERENCE_KEYS, *LIST_KEYS)
            and not PLACEHOLDER.sub("", text).strip()
        ):
            raise KosError(f"{text!r} in {key} needs a cue word")


def as_toml(own: OwnWords, under: str = "") -> str:
    """Write words as TOML, with a table for each language, named after `under` if that is given."""
    blocks = []
    for tag, words in own.items():
        name = f"{under}.{tag}" if under else tag
        lines = [f"{key} = {_toml_value(value)}\n" for key, value in words.items()]
        blocks.append(f"[{name}]\n{''.join(lines)}")
    return "\n".join(blocks)


def _toml_value(value: Any) -> str:
    if isinstance(value, dict):
        pairs = (f"{_toml_value(key)} = {_toml_value(item)}" for key, item in value.items())
        return f"{{ {', '.join(pairs)} }}"
    # TOML's strings, lists and truth values are JSON's, but for this one character.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
