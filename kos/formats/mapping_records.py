"""What a file of mappings holds, whatever its format. `kos.mappings` finds the classes."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from kos.progress import Report
from kos.vocab import OWL, PREFIXES, RDFS

RELATIONS = ("exactMatch", "closeMatch", "broadMatch", "narrowMatch", "relatedMatch")

#: The SKOS relation for each name that files have for one, in lower case.
_RELATION_NAMES = {
    **{name.lower(): name for name in RELATIONS},
    **{name.removesuffix("Match"): name for name in RELATIONS},
    **dict(zip(("=", "≈", "<", ">", "~"), RELATIONS, strict=True)),
    **dict.fromkeys(("equivalentclass", "sameas", "equivalent"), "exactMatch"),
    **dict.fromkeys(("subclassof", "broader"), "broadMatch"),
    "narrower": "narrowMatch",
    "mappingrelation": "",
    "": "",
}
_NAMESPACES = (PREFIXES["skos"], OWL.iri, RDFS.iri, "skos:", "owl:", "rdfs:")


class Status(StrEnum):
    """Whether a mapping holds. A rejected one is kept, so that it is not proposed again."""

    CONFIRMED = "confirmed"
    PROPOSED = "proposed"
    REJECTED = "rejected"


class ClassName(NamedTuple):
    """A class by its number and its URI, of which one may be ""."""

    notation: str = ""
    uri: str = ""

    def __str__(self) -> str:
        return self.notation or self.uri


class MappingRecord(NamedTuple):
    """One mapping, as a file states it."""

    source: ClassName
    target: ClassName
    #: The file and place, for messages.
    origin: str
    #: One of `RELATIONS`, read from the source to the target, or "" if none is stated.
    relation: str = ""
    status: Status = Status.CONFIRMED
    score: float | None = None
    #: Whether only a topic moved, so that the rest of the source class stays at its number.
    is_partial: bool = False


class SchemeNumbers(NamedTuple):
    """What a reader knows of one of the two schemes."""

    id: str
    numbers: Collection[str]
    #: Returns whether a number or URI is that of one of its classes.
    has: Callable[[str], bool]


@dataclass(frozen=True)
class MappingOptions:
    """What the user and the data folder say about how to read a file of mappings."""

    base_iri: str
    old: SchemeNumbers
    new: SchemeNumbers
    #: For tables: the header of the column that plays each role, where the user named it.
    columns: Mapping[str, str] = field(default_factory=dict)


def read_relation(text: str, origin: str, report: Report) -> str:
    """Return the SKOS relation that a text names, or "" with a warning if it is unknown."""
    name = text.strip()
    for namespace in _NAMESPACES:
        name = name.removeprefix(namespace)
    relation = _RELATION_NAMES.get(name.lower().replace(" ", "").replace("_", ""))
    if relation is None:
        report.warn("An unknown relation was read as if none were stated", f"{origin}, {text[:60]}")
    return relation or ""


def read_score(value: object, origin: str, report: Report) -> float | None:
    """Return a score from 0 to 1, or None if there is none. Any other gives a warning."""
    if value in (None, ""):
        return None
    try:
        score = float(str(value).replace(",", "."))
    except ValueError:
        score = -1
    if 0 <= score <= 1:
        return score
    report.warn("A score that is no number from 0 to 1 was left out", origin)
    return None


def read_status(text: str, origin: str, report: Report) -> Status:
    """Return the status that a text names. An unknown one counts as a proposal."""
    try:
        return Status(text.strip().lower() or Status.CONFIRMED)
    except ValueError:
        report.warn("A mapping with an unknown status was read as a proposal", origin)
        return Status.PROPOSED
