"""Reading a faceted schedule: its classes by kind, and each main class's facet formula."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from kos.errors import KosError, NotFoundError
from kos.formats.outline import is_node_label
from kos.formats.source import clean
from kos.notation import ffns
from kos.schemes.heading import Heading
from kos.schemes.index.tables import fold_for_filing
from kos.schemes.scheme import Scheme


class ClassKind(StrEnum):
    """The part that a class plays in a faceted schedule."""

    MAIN_CLASS = "main class"
    FACET = "facet"
    NODE_LABEL = "node label"
    CLASS = "class"


def classify(heading: Heading) -> ClassKind:
    """Return whether a heading is a main class, a facet, a node label or an ordinary class."""
    mark = ffns.parse_single(heading.notation)
    if mark and not mark.terms:
        return ClassKind.MAIN_CLASS
    if mark and mark.facet == heading.notation:
        return ClassKind.FACET
    if any(map(is_node_label, heading.captions.values())):
        return ClassKind.NODE_LABEL
    return ClassKind.CLASS


@dataclass(frozen=True)
class ScheduleRow:
    """One line of a schedule: a heading and its kind."""

    heading: Heading
    kind: ClassKind

    def as_json(self) -> dict[str, Any]:
        """Return the heading with its kind and depth."""
        return {**self.heading.as_json(), "kind": self.kind.value, "depth": self.heading.depth}


@dataclass(frozen=True)
class Formula:
    """A main class with its facets, in the order in which a compound cites them."""

    main: Heading
    #: The facets, in citation order.
    facets: list[Heading]

    def __str__(self) -> str:
        return " – ".join(map(str, (self.main, *self.facets)))

    def as_json(self) -> dict[str, Any]:
        """Return the main class with its facets."""
        return {**self.main.as_json(), "facets": [facet.as_json() for facet in self.facets]}


def is_editable(scheme: Scheme) -> bool:
    """Return whether a scheme is a faceted schedule, and not a view of one."""
    return scheme.system is ffns.SYSTEM and not scheme.dataset.derived_from


def require_faceted(scheme: Scheme) -> Scheme:
    """Return the scheme. Raises `NotFoundError` if it is not a faceted schedule."""
    if scheme.system is not ffns.SYSTEM:
        raise NotFoundError(
            f"{scheme.id} is no faceted schedule: its notation is {scheme.system.name}"
        )
    return scheme


def list_rows(scheme: Scheme, offset: int = 0, limit: int = -1) -> list[ScheduleRow]:
    """Return the classes in use, in schedule order. A `limit` of -1 means all."""
    headings = require_faceted(scheme).list_in_use(offset, limit)
    return [ScheduleRow(heading, classify(heading)) for heading in headings]


def count_rows(scheme: Scheme) -> int:
    """Return how many classes are in use."""
    return scheme.count_in_use()


def list_subjects(scheme: Scheme, facet: Heading, limit: int) -> list[Heading]:
    """Return the classes that a compound can cite, among the first `limit` rows of a facet."""
    covers = scheme.system.covers(facet.notation)
    following = scheme.list_in_use(limit=limit, after=facet.id)
    return [h for h in following if h.notation < covers.high and classify(h) == ClassKind.CLASS]


def list_formulas(scheme: Scheme) -> list[Formula]:
    """Return the formula of each main class, as `sparql/faceted/formula.rq` defines it."""
    return [
        Formula(
            main, [f for f in reversed(scheme.children(main)) if classify(f) == ClassKind.FACET]
        )
        for main in require_faceted(scheme).children(None)
        if classify(main) == ClassKind.MAIN_CLASS
    ]


def find_by_mark(scheme: Scheme, mark: str) -> Heading | None:
    """Return the class with exactly this mark, or None.

    Case counts: 8TbCe is a compound, whether or not there is a class 8Tbce.
    """
    return next((h for h in scheme.by_notation(mark) if h.notation == mark), None)


def find_by_name(scheme: Scheme, name: str) -> list[Heading]:
    """Return the classes with that caption or synonym in any language, case and accents aside."""
    return scheme.by_label(fold_for_filing(clean(name)))


def get_class(scheme: Scheme, name: str) -> Heading:
    """Return the class with that mark, number or URI, or the only one in use with that name.

    Raises `KosError` if there is none, or if the name is that of several.
    """
    name = name.strip()
    found = [heading for heading in find_by_name(scheme, name) if not heading.deprecated]
    if exact := find_by_mark(scheme, name):
        return exact
    if len(found) > 1:
        choices = ", ".join(heading.notation or heading.uri for heading in found)
        raise KosError(f"{name!r} names several classes of {scheme.id}. Choose from: {choices}")
    return found[0] if found else scheme.get(name)


def find_successor(scheme: Scheme, heading: Heading) -> Heading | None:
    """Return the class in use that a withdrawn one leads to, or None."""
    seen = set()
    while heading.deprecated and heading.id not in seen:
        seen.add(heading.id)
        onward = scheme.by_uris(scheme.properties(heading).links("dct:isReplacedBy"))
        heading = next(iter(onward), heading)
    return None if heading.deprecated else heading
