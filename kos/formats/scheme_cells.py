"""Notes, mappings and building steps as the values of table cells, in both directions.

A value is plain words. Where those cannot show all that is known, a JSON object follows them.
"""

import json
import re
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from kos.formats.schedule import BuildStep, Mapping, Note, NoteKind, Text

_LISTS = {NoteKind.INCLUDING: "Including", NoteKind.CLASS_HERE: "Class here"}
#: How a reference is printed with a topic, and without.
_REFERENCES = {
    NoteKind.CLASS_ELSEWHERE: ("Class {topic} in {target}", "Class in {target}"),
    NoteKind.SEE: ("For {topic}, see {target}", "See {target}"),
    NoteKind.SEE_ALSO: ("See also {target} for {topic}", "See also {target}"),
    NoteKind.SEE_MANUAL: ("See Manual at {target} for {topic}", "See Manual at {target}"),
    NoteKind.RELOCATION: ("{topic} relocated to {target}", "Relocated to {target}"),
    NoteKind.DISCONTINUATION: (
        "Use of this number for {topic} discontinued; class in {target}",
        "Number discontinued; class in {target}",
    ),
    NoteKind.DO_NOT_USE: (
        "Do not use for {topic}; class in {target}",
        "Do not use; class in {target}",
    ),
}
_TOPIC = "(?P<topic>.+?)"
_TARGET = r"(?P<target>(?=\S*[0-9])\S+?|(?-i:[A-Z]{1,3}))"
_PRINTED = {
    kind: [
        re.compile(form.format(topic=_TOPIC, target=_TARGET) + r"\.?", re.IGNORECASE)
        for form in reversed(forms)
    ]
    for kind, forms in _REFERENCES.items()
}
_SHORTHAND = (
    re.compile(rf"(?:{_TOPIC} ?)??(?:->|→|=>) ?(?P<target>\S+)"),
    re.compile(rf"(?:{_TOPIC}(?::|,? see|,? in) )?{_TARGET}"),
)
_LAST_NUMBER = re.compile(r"(?<!\S)(?P<target>[A-Z]{0,3}[0-9]\S*?)\.?$")
_LINK = re.compile(r"(?:(.*) )?<([^<>\s]+)>|()((?:https?|urn|info):\S+)")


def _annotated(words: str, details: dict[str, Any]) -> str:
    return f"{words} {json.dumps(details, ensure_ascii=False)}".lstrip()


def _details(value: str) -> tuple[str, dict[str, Any] | None]:
    for start in re.finditer(r'(?:^| )(?=\{")', value) if value.endswith("}") else ():
        try:
            return value[: start.start()], json.loads(value[start.end() :])
        except (ValueError, RecursionError):
            continue
    return value, None


def _string(details: dict[str, Any], key: str) -> str | None:
    return None if details.get(key) is None else str(details[key])


def read_notes(kind: NoteKind, values: Iterable[str], lang: str) -> list[Note]:
    """Bare topics in a column such as `including` make one note together."""
    notes, topics = [], []
    english = lang.partition("-")[0] in ("", "en")
    for value in values:
        words, details = _details(value)
        if details is not None and isinstance(listed := details.get("topics"), list):
            inherited = None if details.get("inherited") is None else bool(details["inherited"])
            target = _string(details, "target")
            notes.append(Note(kind, words, lang, tuple(map(str, listed)), target, inherited))
        elif kind in _REFERENCES:
            notes.append(_reference(kind, value, lang, english))
        elif kind not in _LISTS:
            notes.append(Note(kind, value, lang))
        elif lead := re.match(f"{_LISTS[kind]}:? ", value, re.IGNORECASE):
            notes.append(Note(kind, value, lang, tuple(value[lead.end() :].split("; "))))
        else:
            topics += value.split("; ")
    if topics:
        text = ("; " if any("," in topic for topic in topics) else ", ").join(topics)
        notes.append(Note(kind, f"{_LISTS[kind]} {text}" if english else text, lang, tuple(topics)))
    return notes


def _reference(kind: NoteKind, value: str, lang: str, english: bool) -> Note:
    patterns = (*_PRINTED[kind], *_SHORTHAND) if len(value) < 1000 else ()
    found = next(filter(None, (pattern.fullmatch(value) for pattern in patterns)), None)
    if found is None:
        last = _LAST_NUMBER.search(value)
        return Note(kind, value, lang, target=last["target"] if last else None)
    topic, target = found.groupdict().get("topic"), found["target"]
    if english and found.re in _SHORTHAND:
        value = _REFERENCES[kind][0 if topic else 1].format(topic=topic, target=target)
    return Note(kind, value, lang, (topic,) if topic else (), target)


def note_value(note: Note) -> str:
    if read_notes(note.kind, [note.text], note.lang) == [note] and (
        note.kind not in _LISTS or note.text.startswith(_LISTS[note.kind])
    ):
        return note.text
    details = {"topics": note.topics, "target": note.target, "inherited": note.inherited}
    return _annotated(note.text, {key: v for key, v in details.items() if v is not None})


def read_mapping(value: str, relation: str, lang: str, vocabulary: str | None = None) -> Mapping:
    """From a heading, a URI, or `heading <URI>`."""
    words, details = _details(value)
    if details is not None and "uri" in details:
        label, uri, vocabulary = words, _string(details, "uri"), _string(details, "vocabulary")
    elif link := _LINK.fullmatch(words):
        label, uri = link[1], link[2] or link[4]
    else:
        label, uri = words, None
    vocabulary = _string(details or {}, "vocabulary") or vocabulary
    return Mapping(Text(label, lang) if label else None, uri, vocabulary, relation)


def mapping_value(mapping: Mapping) -> str:
    label, lang = mapping.label or ("", "")
    value = f"{label} <{mapping.uri}>" if label and mapping.uri else label or mapping.uri or ""
    if mapping.vocabulary:
        value = _annotated(value, {"vocabulary": mapping.vocabulary})
    if read_mapping(value, mapping.relation, lang) == mapping:
        return value
    return _annotated(label, {"uri": mapping.uri, "vocabulary": mapping.vocabulary})


def read_step(value: str) -> BuildStep:
    result, details = _details(value)
    base, added, table, root = (
        _string(details or {}, key) or "" for key in ("base", "added", "table", "root")
    )
    return BuildStep(base, added, result, table, root)


def step_value(step: BuildStep) -> str:
    details = {key: text for key, text in asdict(step).items() if text and key != "result"}
    return _annotated(step.result, details) if details else step.result
