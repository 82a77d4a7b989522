"""Notes, mappings and building steps as the values of table cells, in both directions.

A value is plain words. Where those cannot show all that is known, a JSON object follows them.
"""

import json
import re
from collections.abc import Iterable
from dataclasses import asdict, replace
from typing import Any

from kos.formats.prose.language import REFERENCE_KINDS, Language
from kos.formats.prose.notes import understand
from kos.formats.prose.numbers import AnyNumbers
from kos.formats.prose.reader import LISTS
from kos.formats.scheme_records import BuildStep, Mapping, Note, NoteKind, Text

#: A reference as an editor types it into a cell: "poultry -> 636.5", or the number alone.
_SHORTHAND = re.compile(
    r"(?:(?P<topic>[^\n→]+?) ?)??(?:->|→|=>) ?(?P<target>[^\s→]+)"
    r"|(?P<bare>(?=\S*[0-9])\S+?|[A-Z]{1,6})\.?"
)
_BARE_NUMBER = re.compile(r"(?=[^\s,;]*[0-9])[\w.-]+|[A-Z]{1,6}")
_PROSE = re.compile(r"[\n。]|[^.]{4}\.$|[a-z]{3}\. [A-Z]|: |^[-•*] ")
_ANY_NUMBERS = AnyNumbers()
_LINK = re.compile(r"(?:(.*) )?<([^<>\s]+)>|()((?:https?|urn|info):\S+)")


def _append_details(words: str, details: dict[str, Any]) -> str:
    return f"{words} {json.dumps(details, ensure_ascii=False)}".lstrip()


def _split_details(value: str) -> tuple[str, dict[str, Any] | None]:
    for start in re.finditer(r'(?:^| )(?=\{")', value) if value.endswith("}") else ():
        try:
            return value[: start.start()], json.loads(value[start.end() :])
        except (ValueError, RecursionError):
            continue
    return value, None


def _get_string(details: dict[str, Any], key: str) -> str | None:
    return None if details.get(key) is None else str(details[key])


def read_notes(kind: NoteKind, values: Iterable[str], lang: str, language: Language) -> list[Note]:
    """Return the notes in a cell. Bare topics in a column such as `including` make one together.

    Prose is left as it is, to be read once all the scheme's numbers are known.
    """
    notes, topics = [], []
    for value in values:
        words, details = _split_details(value)
        if details is not None and isinstance(listed := details.get("topics"), list):
            inherited = None if details.get("inherited") is None else bool(details["inherited"])
            target = _get_string(details, "target")
            notes.append(Note(kind, words, lang, tuple(map(str, listed)), target, inherited))
        elif kind in REFERENCE_KINDS:
            notes += [
                _read_reference(Note(kind, text, lang), language)
                for text in _split_references(value)
            ]
        elif kind not in LISTS:
            notes.append(Note(kind, value, lang))
        elif (label := _find_label(kind, value, language)) and not _PROSE.search(value, len(label)):
            notes.append(Note(kind, value, lang, tuple(value[len(label) :].split("; "))))
        elif _PROSE.search(value) or language.list_opening(value):
            notes.append(Note(kind, value, lang))
        else:
            topics += value.split("; ")
    if topics:
        text = ("; " if any("," in topic for topic in topics) else ", ").join(topics)
        notes.append(Note(kind, language.word_list(kind, text), lang, tuple(topics)))
    return notes


def _find_label(kind: NoteKind, value: str, language: Language) -> str:
    """Return the words by which kos itself would open this list, if the value has them."""
    label = language.word_list(kind, "").rstrip(": ：")
    found = re.match(f"{re.escape(label)}(?::? |：)", value, re.IGNORECASE) if label else None
    return found[0] if found else ""


def _split_references(value: str) -> list[str]:
    """Return each number of a bare list such as "2.1, 2.2", or else the value as it is."""
    listed = re.split(r", |; ?|\n", value)
    return listed if all(map(_BARE_NUMBER.fullmatch, listed)) else [value]


def _read_reference(note: Note, language: Language) -> Note:
    """Return the note with its topic and target, if it is one reference and no more."""
    if len(note.text) < 1000 and (short := _SHORTHAND.fullmatch(note.text)):
        topic, target = short["topic"], short["target"] or short["bare"]
        text = language.word_reference(note.kind, topic, target)
        return Note(note.kind, text, note.lang, (topic,) if topic else (), target)
    read = understand(note, _ANY_NUMBERS, language)
    # Digits in the topic may prove to be another target, once the scheme's numbers are known.
    is_single = read.target and not read.cited and not re.search("[0-9]", "".join(read.topics))
    return replace(note, topics=read.topics, target=read.target) if is_single else note


def write_note(note: Note, language: Language) -> str:
    """Return a cell's value that `read_notes` reads as this note again."""
    if read_notes(note.kind, [note.text], note.lang, language) == [note]:
        return note.text
    details = {"topics": note.topics, "target": note.target, "inherited": note.inherited}
    return _append_details(note.text, {key: v for key, v in details.items() if v is not None})


def read_mapping(value: str, relation: str, lang: str, vocabulary: str | None = None) -> Mapping:
    """Return the mapping in a value, which is a heading, a URI, or `heading <URI>`."""
    words, details = _split_details(value)
    if details is not None and "uri" in details:
        label, uri, vocabulary = (
            words,
            _get_string(details, "uri"),
            _get_string(details, "vocabulary"),
        )
    elif link := _LINK.fullmatch(words):
        label, uri = link[1], link[2] or link[4]
    else:
        label, uri = words, None
    vocabulary = _get_string(details or {}, "vocabulary") or vocabulary
    return Mapping(Text(label, lang) if label else None, uri, vocabulary, relation)


def write_mapping(mapping: Mapping) -> str:
    """Return a cell's value that `read_mapping` reads as this mapping again."""
    label, lang = mapping.label or ("", "")
    value = f"{label} <{mapping.uri}>" if label and mapping.uri else label or mapping.uri or ""
    if mapping.vocabulary:
        value = _append_details(value, {"vocabulary": mapping.vocabulary})
    if read_mapping(value, mapping.relation, lang) == mapping:
        return value
    return _append_details(label, {"uri": mapping.uri, "vocabulary": mapping.vocabulary})


def read_step(value: str) -> BuildStep:
    """Return the building step in a value: the resulting number, then its details as JSON."""
    result, details = _split_details(value)
    base, added, table, root = (
        _get_string(details or {}, key) or "" for key in ("base", "added", "table", "root")
    )
    return BuildStep(base, added, result, table, root)


def write_step(step: BuildStep) -> str:
    """Return a cell's value that `read_step` reads as this step again."""
    details = {key: text for key, text in asdict(step).items() if text and key != "result"}
    return _append_details(step.result, details) if details else step.result
