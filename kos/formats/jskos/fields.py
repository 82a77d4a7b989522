"""What the fields of a JSKOS record mean, for reading and writing alike."""

from collections.abc import Callable, Iterable
from dataclasses import asdict, fields, replace
from typing import Any, TypeVar

from kos.formats.scheme_records import BuildStep, ClassRecord, Note, NoteKind, Text
from kos.vocab import DCT, OWL, RDF, SKOS, VOID, Namespace

Record = dict[str, Any]
T = TypeVar("T")

_FOAF = Namespace("http://xmlns.com/foaf/0.1/")

NOTES = {
    "definition": NoteKind.DEFINITION,
    "scopeNote": NoteKind.SCOPE,
    "example": NoteKind.EXAMPLE,
    "historyNote": NoteKind.HISTORY,
    "changeNote": NoteKind.HISTORY,
    "editorialNote": NoteKind.GENERAL,
    "note": NoteKind.GENERAL,
}
LANGUAGE_LISTS = ("altLabel", "hiddenLabel", *NOTES)
STRINGS = {
    "notation": SKOS.notation,
    "identifier": DCT.identifier,
    "namespace": VOID.uriSpace,
    "uriPattern": VOID.uriRegexPattern,
    "notationPattern": Namespace("http://rdf-vocabulary.ddialliance.org/xkos#").notationPattern,
    "languages": DCT.language,
    "extent": DCT.extent,
    "version": OWL.versionInfo,
    **{name: DCT[name] for name in ("created", "issued", "modified")},
}
LINKS = {
    **{name: SKOS[name] for name in ("broader", "narrower", "related", "inScheme", "topConceptOf")},
    **{name: DCT[name] for name in ("creator", "contributor", "publisher", "license", "source")},
    "subject": DCT.subject,
    "type": RDF.type,
    "topConcepts": SKOS.hasTopConcept,
    "ancestors": SKOS.broaderTransitive,
    "replacedBy": DCT.isReplacedBy,
    "partOf": DCT.isPartOf,
    "url": _FOAF.page,
    "depiction": _FOAF.depiction,
}
#: JSKOS leaves names in capitals to applications. This one holds what a schedule has beyond SKOS.
EXTENSION = "KOS"


def drop_empty(record: Record) -> Record:
    """Return the record without its empty fields."""
    return {field: value for field, value in record.items() if value}


def make_language_lists(texts: Iterable[Text]) -> dict[str, list[str]]:
    """Return texts as JSKOS gives notes: a list for each language."""
    lists: dict[str, list[str]] = {}
    for text in texts:
        if text.value:
            lists.setdefault(text.lang or "und", []).append(text.value)
    return dict(sorted(lists.items()))


def make_language_map(texts: Iterable[Text]) -> dict[str, str]:
    """Return texts as JSKOS gives labels: the first in each language."""
    return {lang: values[0] for lang, values in make_language_lists(texts).items()}


def make_extension(record: ClassRecord) -> Record:
    """Return the value of the `EXTENSION` field: what a class has beyond SKOS."""
    notes = []
    for note in record.notes:
        parts: Record = {"kind": note.kind.value, "text": note.text, "lang": note.lang}
        parts = drop_empty(parts | {"topics": list(note.topics), "target": note.target})
        if note.inherited is not None:
            parts["inherited"] = note.inherited
        notes.append(parts)
    extension = {
        "notes": notes,
        "indexTerms": make_language_lists(record.index_terms),
        "segmented": record.segmented,
        "built": record.built,
        "steps": [drop_empty(asdict(step)) for step in record.steps],
    }
    return drop_empty(extension)


def apply_extension(
    record: ClassRecord, extension: Any, text: Callable[[str, str], Text]
) -> ClassRecord:
    """Return `record` with what `make_extension` wrote. Raises `ValueError` on another shape.

    `text` repairs a string and its language tag.
    """

    def string(holder: Any, field: str) -> str:
        return text(_get_field(holder, field, str), "").value

    def strings(holder: Any, field: str, lang: str) -> list[Text]:
        return [text(_check_type(value, str), lang) for value in _get_field(holder, field, list)]

    notes = [
        Note(
            NoteKind(string(note, "kind")),
            *text(string(note, "text"), string(note, "lang")),
            tuple(topic.value for topic in strings(note, "topics", "")),
            string(note, "target") or None,
            _get_field(note, "inherited", bool) if "inherited" in note else None,
        )
        for note in _get_field(extension, "notes", list)
    ]
    if not all(note.text for note in notes):
        raise ValueError(notes)
    terms = _get_field(extension, "indexTerms", dict)
    return replace(
        record,
        notes=notes,
        index_terms=[term for lang in terms for term in strings(terms, lang, lang)],
        segmented=string(extension, "segmented") or None,
        built=_get_field(extension, "built", bool),
        steps=[
            BuildStep(*(string(step, part.name) for part in fields(BuildStep)))
            for step in _get_field(extension, "steps", list)
        ],
    )


def _get_field(holder: Any, field: str, kind: type[T]) -> T:
    return _check_type(_check_type(holder, dict).get(field, kind()), kind)


def _check_type(value: Any, kind: type[T]) -> T:
    if not isinstance(value, kind):
        raise ValueError(value)
    return value
