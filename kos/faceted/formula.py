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
    MAIN_CLASS = "main class"
    FACET = "facet"
    NODE_LABEL = "node label"
    CLASS = "class"


def kind_of(heading: Heading) -> ClassKind:
    mark = ffns.parse_single(heading.notation)
    if mark and not mark.terms:
        return ClassKind.MAIN_CLASS
    if mark and mark.facet == heading.notation:
        return ClassKind.FACET
    return (
        ClassKind.NODE_LABEL
        if any(map(is_node_label, heading.captions.values()))
        else ClassKind.CLASS
    )


@dataclass(frozen=True)
class ScheduleRow:
    heading: Heading
    kind: ClassKind

    def as_json(self) -> dict[str, Any]:
        return {**self.heading.as_json(), "kind": self.kind.value, "depth": self.heading.depth}


@dataclass(frozen=True)
class Formula:
    main: Heading
    #: In citation order.
    facets: list[Heading]

    def __str__(self) -> str:
        return " – ".join(map(str, (self.main, *self.facets)))

    def as_json(self) -> dict[str, Any]:
        return {**self.main.as_json(), "facets": [facet.as_json() for facet in self.facets]}


def is_editable(scheme: Scheme) -> bool:
    return scheme.system is ffns.SYSTEM and not scheme.dataset.derived_from


def require_faceted(scheme: Scheme) -> Scheme:
    if scheme.system is not ffns.SYSTEM:
        raise NotFoundError(
            f"{scheme.id} is no faceted schedule: its notation is {scheme.system.name}"
        )
    return scheme


def rows(scheme: Scheme, offset: int = 0, limit: int = -1) -> list[ScheduleRow]:
    """The classes in use, in schedule order."""
    headings = require_faceted(scheme).list_in_use(offset, limit)
    return [ScheduleRow(heading, kind_of(heading)) for heading in headings]


def row_count(scheme: Scheme) -> int:
    return scheme.count_in_use()


def subjects(scheme: Scheme, facet: Heading, limit: int) -> list[Heading]:
    """The first classes of a facet that a compound can cite."""
    covers = scheme.system.covers(facet.notation)
    following = scheme.list_in_use(limit=limit, after=facet.id)
    return [h for h in following if h.notation < covers.high and kind_of(h) == ClassKind.CLASS]


def formulas(scheme: Scheme) -> list[Formula]:
    """`sparql/faceted/formula.rq` defines them."""
    return [
        Formula(main, [f for f in reversed(scheme.children(main)) if kind_of(f) == ClassKind.FACET])
        for main in require_faceted(scheme).children(None)
        if kind_of(main) == ClassKind.MAIN_CLASS
    ]


def marked(scheme: Scheme, mark: str) -> Heading | None:
    """Case counts: 8TbCe is a compound, whether or not there is a class 8Tbce."""
    return next((h for h in scheme.by_notation(mark) if h.notation == mark), None)


def named(scheme: Scheme, name: str) -> list[Heading]:
    """The classes with that caption or synonym in any language, case and accents aside."""
    return scheme.by_label(fold_for_filing(clean(name)))


def the_one(scheme: Scheme, name: str) -> Heading:
    """The class with that mark, number or URI, or else the only one in use with that name."""
    name = name.strip()
    found = [heading for heading in named(scheme, name) if not heading.deprecated]
    if exact := marked(scheme, name):
        return exact
    if len(found) > 1:
        choices = ", ".join(heading.notation or heading.uri for heading in found)
        raise KosError(f"{name!r} names several classes of {scheme.id}. Choose from: {choices}")
    return found[0] if found else scheme.get(name)


def successor(scheme: Scheme, heading: Heading) -> Heading | None:
    """The class in use that a withdrawn one leads to."""
    seen = set()
    while heading.deprecated and heading.id not in seen:
        seen.add(heading.id)
        onward = scheme.by_uris(scheme.properties(heading).links("dct:isReplacedBy"))
        heading = next(iter(onward), heading)
    return None if heading.deprecated else heading
