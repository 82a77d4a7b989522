"""Answer the two kinds of batch: queries to match, and IDs to extend with data."""

from dataclasses import dataclass
from typing import Any, TypeVar

from kos.errors import KosError
from kos.schemes.heading import Heading
from kos.schemes.search.reconcile import EXACT, TERM, Candidate, find_candidates
from kos.schemes.text import words

from ...pagination import PAGE_SIZE
from .entities import Entities, Json

T = TypeVar("T")

_LIMIT, _MOST = 10, 100
#: How many hits are scored, and how many where a type or property is to choose among them.
_POOL, _WIDE_POOL = 30, 600
#: What is left of a score for each property that does not agree.
_DISAGREEING = 0.6
_KINDS: dict[type, str] = {dict: "an object", list: "an array", str: "a string"}


def expect(value: Any, kind: type[T], what: str) -> T:
    """Return a value from the client's JSON, or refuse it if it is not of that kind."""
    if not isinstance(value, kind):
        raise KosError(f"{what} must be {_KINDS[kind]}")
    return value


def _as_list(value: Any) -> list[Any]:
    if value is None:
        return []
    return value if isinstance(value, list) else [value]


def _property_id(entities: Entities, item: Any, key: str) -> str:
    id = expect(expect(item, dict, "A property").get(key), str, f"The {key} of a property")
    id = id.removeprefix("skos:").removeprefix("http://www.w3.org/2004/02/skos/core#")
    if id not in entities.properties:
        known = ", ".join(entities.properties)
        raise KosError(f"There is no property {id[:60]!r}. Choose from: {known}")
    return id


@dataclass(frozen=True)
class _Query:
    text: str
    types: list[str]
    limit: int
    #: For each property, the values of which the class should have one.
    properties: dict[str, list[str]]

    @staticmethod
    def read(entities: Entities, given: Any) -> "_Query":
        """Check one query of a batch, and return it."""
        given, properties = expect(given, dict, "A query"), dict[str, list[str]]()
        for item in _as_list(given.get("properties")):
            id = _property_id(entities, item, "pid")
            values = (v.get("id") if isinstance(v, dict) else v for v in _as_list(item.get("v")))
            if texts := [str(value) for value in values if value not in (None, "")]:
                properties.setdefault(id, []).extend(texts[:_MOST])
        limit = str(given.get("limit") or _LIMIT).partition(".")[0]
        if not (limit.isascii() and limit.isdecimal()):
            raise KosError("The limit of a query must be a whole number")
        text = expect(given.get("query") or "", str, "The text of a query").strip()
        types = [expect(kind, str, "A type") for kind in _as_list(given.get("type")) if kind]
        return _Query(text, types, min(int(limit[:4]), _MOST), properties)


def reconcile(entities: Entities, given: Any) -> Json:
    """Return the scored candidates for one query, best first."""
    query = _Query.read(entities, given)
    typed = entities.metadata.of_types(query.types)
    pool = _WIDE_POOL if query.properties or typed is not None else max(_POOL, query.limit)
    scored: dict[int, Candidate] = {}
    for found in _candidates(entities, query, pool):
        heading = found.heading
        if heading.id not in scored and (typed is None or heading.id in typed):
            misses = sum(
                not _has_value(entities, heading, *item) for item in query.properties.items()
            )
            scored[heading.id] = Candidate(heading, round(found.score * _DISAGREEING**misses, 1))
    ranked = sorted(scored.values(), key=lambda found: -found.score)
    # Only a class in use that is both exact and alone at the top is safe to take unseen.
    best = [c for c in ranked if c.score == ranked[0].score >= TERM and not c.heading.deprecated]
    result = [
        entities.entity(found.heading)
        | {"score": found.score, "match": best == [found], "type": entities.types_of(found.heading)}
        for found in ranked[: query.limit]
    ]
    return {"result": result}


def _candidates(entities: Entities, query: _Query, pool: int) -> list[Candidate]:
    """Return the classes that fit a query's text, or its properties if it has no text."""
    scheme, values = entities.scheme, query.properties
    naming = ("notation", "uri", "prefLabel", "altLabel", "including", "classHere", "mappings")
    texts = [query.text] if query.text else next((values[id] for id in naming if id in values), [])
    found = []
    for text in texts:
        # An id that is only a serial number must not rival the class with that number.
        if not scheme.by_notation(text[:_MOST]) and (heading := entities.identified(text)):
            found.append(Candidate(heading, EXACT))
        found += find_candidates(scheme, text, pool)
    for name in () if texts else values.get("broader", ()):
        if parent := entities.find(name):
            found += [Candidate(child, TERM - 20) for child in scheme.children(parent, 0, pool)]
    return found


def _has_value(entities: Entities, heading: Heading, id: str, wanted: list[str]) -> bool:
    """Return whether a class has one of the wanted values for the property `id`.

    A value that is itself a class may be given by ID, URI, number or caption.
    """
    names: list[str] = []
    for value in entities.values(heading, id):
        if isinstance(value, Heading):
            own = value.uri.removeprefix(entities.namespace)
            names += [own, value.uri, value.notation, *value.captions.values()]
        else:
            names.append(value)
    spelt = list(map(words, names))
    return any(text in names or (words(text) and words(text) in spelt) for text in wanted)


def extend(entities: Entities, given: Json) -> Json:
    """Return the values of the requested properties for each requested ID."""
    ids = [expect(id, str, "An id") for id in expect(given.get("ids"), list, "ids")]
    PAGE_SIZE.check(len(ids), "The number of ids")
    asked = expect(given.get("properties"), list, "properties")
    # The answer names each property as the client spelt it.
    properties = {}
    for item in asked:
        property_id = _property_id(entities, item, "id")
        properties[item["id"]] = property_id

    def cells(heading: Heading | None, id: str) -> list[Json]:
        values = entities.values(heading, id) if heading else []
        return [entities.entity(v) if isinstance(v, Heading) else {"str": v} for v in values]

    found = {id: entities.find(id) for id in ids}
    return {
        "meta": [
            {"id": key, "name": entities.properties[id].name} for key, id in properties.items()
        ],
        "rows": {
            name: {key: cells(heading, id) for key, id in properties.items()}
            for name, heading in found.items()
        },
    }
