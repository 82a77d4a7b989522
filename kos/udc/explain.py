"""Explains what each part of a UDC number means, by the captions of a schedule."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from kos.classmarks.reader import UDC
from kos.notation.udc import SYSTEM, Connection, Kind, Node, UdcGroup, UdcNumber, write
from kos.notation.udc.display import LABELS
from kos.notation.udc.hierarchy import list_hosts_above, qualify, truncate
from kos.notation.udc.normal_form import Spans
from kos.notation.udc.tree import BOUND, CHARACTERISTICS, OPEN, is_in_medicine, strip_auxiliaries
from kos.notation.udc.verdict import Verdict
from kos.schemes.heading import Heading
from kos.schemes.schedules import find_schedule
from kos.schemes.scheme import Scheme
from kos.store.state import State
from kos.udc.saved import list_compounds

_AFTER_A_HOST = BOUND | set(CHARACTERISTICS.values())
#: In (=1:73) and (0:791), these only say that a place names a people, or a subject a form.
_MERE_SIGNS = ("(=1)", "(0)")
_DISEASES = UdcNumber(Kind.MAIN, "616")


class PartMeaning(NamedTuple):
    """The class of a schedule that gives a part of a number its caption."""

    heading: Heading
    #: False if the schedule lacks the part, and `heading` is its nearest broader class.
    is_exact: bool

    def as_json(self) -> dict[str, Any]:
        """Return the class with its language, and whether it is exactly the part."""
        return {**self.heading.as_json(), "lang": self.heading.lang, "exact": self.is_exact}


@dataclass(frozen=True)
class ExplainedPart:
    """A UDC number or a part of one, with its meaning and its own parts."""

    notation: str
    kind: Kind
    #: What the part is, such as "place" or "first of the range".
    role: str
    meaning: PartMeaning | None
    parts: Sequence["ExplainedPart"] = ()

    def __iter__(self) -> Iterator["ExplainedPart"]:
        """Yield this part and all parts below it, parents first."""
        yield self
        for part in self.parts:
            yield from part

    def as_json(self) -> dict[str, Any]:
        """Return the part, with its own parts nested in it."""
        return {
            "notation": self.notation,
            "type": self.kind.value,
            "role": self.role,
            "class": self.meaning.as_json() if self.meaning else None,
            "parts": [part.as_json() for part in self.parts],
        }


def find_udc_schedule(
    state: State, id: str | None = None, lang: str | None = None
) -> Scheme | None:
    """Return the UDC scheme with this ID, or by default the largest, or None if none is loaded."""
    return find_schedule(state, SYSTEM, id, lang)


def explain(tree: Node, schedule: Scheme | None) -> ExplainedPart:
    """Return a parsed number as a tree of explained parts.

    Without a schedule, the parts have roles but no meanings.
    """
    return _Explainer(tree, schedule).explain_part(tree, [], None)


def explain_as_json(state: State, checked: Verdict, schedule: Scheme | None) -> dict[str, Any]:
    """Return what `kos udc parse` says of a number, with its URI, descriptions and explanation."""
    if not checked.parsed:
        return checked.as_json() | {"uri": None, "descriptions": {}, "explanation": None}
    tree, normal, _ = checked.parsed
    saved = list_compounds(state).get(normal)
    return checked.as_json() | {
        "uri": UDC.address(state.addresses, normal).value,
        "descriptions": saved.descriptions if saved else {},
        "explanation": explain(tree, schedule).as_json(),
    }


class _Explainer:
    """Looks up the parts of one number in a schedule."""

    def __init__(self, tree: Node, schedule: Scheme | None) -> None:
        self._schedule = schedule
        self._spans: Spans = {}
        self._normal = write(tree, self._spans)

    def explain_part(self, node: Node, hosts: list[UdcNumber], table: Kind | None) -> ExplainedPart:
        """Explain a node of the tree, and all nodes below it.

        `hosts` are the numbers that the node qualifies. `table` is the kind of auxiliary whose
        brackets it stands in, if any.
        """
        start, _, end = self._spans[id(node)]
        whole, role = self._normal[start:end], LABELS[node.kind]
        if isinstance(node, Connection):
            operands = [self.explain_part(operand, [], table) for operand in node.operands]
            return ExplainedPart(
                whole, node.kind, role, None if table else self._find_listed(whole), operands
            )
        auxiliaries = [
            self.explain_part(other, _list_hosts(node), table) for other in node.auxiliaries
        ]
        if isinstance(node, UdcGroup):
            is_square = node.kind is Kind.GROUP
            content = self.explain_part(node.content, [], None if is_square else node.kind)
            # Brackets or quotes enclose one connection, which needs no line of its own.
            inner = content.parts if not is_square and content.parts else [content]
            if not is_square and content.parts and isinstance(node.content, Connection):
                role += f", {content.role}"
            meaning = self._find_listed(whole)
            if inner[0].notation in _MERE_SIGNS and inner[1:]:
                sign = self._find_class(write(node._replace(auxiliaries=())))
                inner = [replace(inner[0], meaning=sign), *inner[1:]]
            return ExplainedPart(whole, node.kind, role, meaning, [*inner, *auxiliaries])
        own = self._explain_number(strip_auxiliaries(node), role, hosts, table)
        if not auxiliaries:
            return own
        if table is node.kind:
            whole = write(UdcGroup(node.kind, node))
        parts = [own, *auxiliaries]
        return ExplainedPart(
            whole, node.kind, "number with auxiliaries", self._find_listed(whole), parts
        )

    def _explain_number(
        self, number: UdcNumber, role: str, hosts: list[UdcNumber], table: Kind | None
    ) -> ExplainedPart:
        """Explain a number without auxiliaries, and the ends of a range if they add anything."""
        meaning = None
        if number.kind in _AFTER_A_HOST:
            found = (self._find_under_host(host, number, table is host.kind) for host in hosts)
            meaning = next(filter(None, found), None)
        # Medicine's own -05 is subdivided as the common auxiliary of persons is.
        if meaning and not meaning.is_exact and number.kind is Kind.PERSON:
            meaning = None
        if meaning and number.kind not in BOUND:
            role = LABELS[Kind.SPECIAL_HYPHEN]
        elif number.kind not in BOUND:
            meaning = self._find_class(write(number))
        ends = []
        if number.end and not (meaning and meaning.is_exact):
            named = ((number.start, "first of the range"), (number.end, "last of the range"))
            ends = [
                self._explain_number(UdcNumber(number.kind, digits), name, hosts, table)
                for digits, name in named
                if digits != OPEN
            ]
        # The ends of a period that the schedule does not list would only repeat its class.
        telling = any(end.meaning and end.meaning != meaning for end in ends)
        return ExplainedPart(write(number), number.kind, role, meaning, ends if telling else ())

    def _find_class(self, notation: str) -> PartMeaning | None:
        return self._find_listed(notation) or self._find_nearest(notation)

    def _find_listed(self, notation: str) -> PartMeaning | None:
        found = self._schedule.by_notation(notation) if self._schedule else []
        return PartMeaning(found[0], True) if found else None

    def _find_nearest(self, notation: str) -> PartMeaning | None:
        found = self._schedule and self._schedule.nearest(notation)
        return PartMeaning(found, False) if found else None

    def _find_under_host(
        self, host: UdcNumber, auxiliary: UdcNumber, inside: bool
    ) -> PartMeaning | None:
        """Return an auxiliary's class, which is listed under its host or a class above that."""
        is_common = auxiliary.kind not in BOUND and not is_in_medicine(host)
        if is_common or auxiliary.kind is Kind.NAME:
            return self._find_listed(write(qualify(host, auxiliary, inside=inside)))
        hosts = [host, *list_hosts_above(host)]
        if is_in_medicine(host):
            hosts.append(_DISEASES)
        for form in (auxiliary, *truncate(auxiliary)):
            for above in hosts:
                if found := self._find_listed(write(qualify(above, form, inside=inside))):
                    return PartMeaning(found.heading, form is auxiliary)
        if auxiliary.kind in BOUND:
            # It may lie in a range of auxiliaries, such as 82-1/-9.
            for above in hosts:
                written = write(qualify(above, auxiliary, inside=inside))
                found = self._find_nearest(written)
                keys = found.heading.covers if found else None
                if keys:
                    is_of_host = keys.holds(SYSTEM.covers(write(above)))
                    if keys.holds(SYSTEM.covers(written)) and not is_of_host:
                        return found
        return None


def _list_hosts(node: Node) -> list[UdcNumber]:
    """Return the numbers that an auxiliary of this node qualifies."""
    if isinstance(node, Connection):
        return [member for operand in node.operands for member in _list_hosts(operand)]
    return _list_hosts(node.content) if isinstance(node, UdcGroup) else [strip_auxiliaries(node)]
