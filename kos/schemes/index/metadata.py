"""The types, dates and concept schemes of classes, in an index that is built on first use."""

import re
import sqlite3
from dataclasses import dataclass
from datetime import UTC, datetime

from pyoxigraph import Literal

from kos.formats.scheme_records import Text
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme
from kos.store import sparql_files
from kos.store.engine import Engine
from kos.store.graphs import GraphInfo
from kos.store.state import IndexKind
from kos.vocab import SKOS, abbreviate

_TABLES = """
CREATE TABLE fact (subject TEXT, property TEXT, value TEXT, lang TEXT);
CREATE INDEX fact_subject ON fact (subject, property);
CREATE INDEX fact_value ON fact (property, value);
"""


def _fill(engine: Engine, dataset: GraphInfo, db: sqlite3.Connection) -> None:
    db.executescript(_TABLES)
    query = sparql_files.prepare_query("schemes/class-metadata.rq", graph=dataset.graph)
    for subject, predicate, value in engine.construct(query):
        name = abbreviate(predicate.value)
        text = _normalise_date(value.value) if name.startswith("dct:") else value.value
        lang = value.language if isinstance(value, Literal) else None
        if text:
            db.execute("INSERT INTO fact VALUES (?, ?, ?, ?)", (subject.value, name, text, lang))


def _normalise_date(date: str) -> str | None:
    """Return a date in UTC, so that dates sort as text, or None if it cannot be read.

    A year or month counts from its first day.
    """
    if len(date) >= 4:
        date += "-01-01"[len(date) - 4 :]
    try:
        moment = datetime.fromisoformat(date)
        return (moment.astimezone(UTC) if moment.tzinfo else moment).strftime("%Y-%m-%dT%H:%M:%S")
    except (ValueError, OverflowError):
        return None


_METADATA = IndexKind("annex-1", _fill)


@dataclass(frozen=True)
class ClassType:
    """A type that classes have besides skos:Concept."""

    uri: str
    #: Its label in the language chosen for the scheme, or else the end of its URI.
    label: str
    labels: list[Text]
    #: How many classes have the type.
    classes: int


class ClassMetadata:
    """The look-ups by type, concept scheme and date, which only some APIs need."""

    def __init__(self, scheme: Scheme) -> None:
        self._scheme = scheme
        self._rows = scheme.state.index(_METADATA, scheme.dataset).rows

    def types(self) -> list[ClassType]:
        """Return the types that classes have besides skos:Concept, by URI."""
        counts = "SELECT value, count(*) FROM fact WHERE property = 'rdf:type' GROUP BY 1"
        names = "SELECT value, lang FROM fact WHERE subject = ? AND property = 'rdfs:label'"
        found = []
        for uri, classes in self._rows(counts):
            labels = sorted(Text(text, lang or "") for text, lang in self._rows(names, [uri]))
            shown = (label.value for label in self._scheme.in_language(labels))
            found.append(ClassType(uri, next(shown, re.split("[/#]", uri)[-1]), labels, classes))
        return found

    def types_of(self, heading: Heading) -> list[str]:
        """Return the URIs of a class's types, with skos:Concept first."""
        sql = "SELECT value FROM fact WHERE subject = ? AND property = 'rdf:type' ORDER BY 1"
        return [SKOS.Concept.value, *(uri for (uri,) in self._rows(sql, [heading.uri]))]

    def of_types(self, uris: list[str]) -> set[int] | None:
        """Return the ids of the classes with one of these types, or None if that is all."""
        if not uris or SKOS.Concept.value in uris:
            return None
        return self._find_ids("rdf:type", uris)

    def in_schemes(self, uris: list[str]) -> set[int] | None:
        """Return the ids of the classes in one of these concept schemes, or None if that is all."""
        if all(found.uri in uris for found in self._scheme.concept_schemes()):
            return None
        return self._find_ids("skos:inScheme", uris)

    def _find_ids(self, name: str, values: list[str]) -> set[int]:
        sql = "SELECT subject FROM fact WHERE property = ? AND value = ?"
        uris = []
        for value in set(values):
            uris += [uri for (uri,) in self._rows(sql, [name, value])]
        return {heading.id for heading in self._scheme.by_uris(uris)}

    def changes(self, name: str, offset: int, limit: int) -> list[tuple[Heading, str]]:
        """Return a page of classes with their time in UTC, the latest first.

        `name` is "dct:created" or "dct:modified".
        """
        dates = self._rows(
            "SELECT subject, max(value) FROM fact WHERE property = ? GROUP BY 1 "
            "ORDER BY 2 DESC, 1 LIMIT ? OFFSET ?",
            [name, limit, offset],
        )
        headings = {h.uri: h for h in self._scheme.by_uris(uri for uri, _ in dates)}
        return [(headings[uri], date) for uri, date in dates if uri in headings]
