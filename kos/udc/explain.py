"""What each part of a UDC number means, by the captions of a schedule."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from kos.classmarks.reader import UDC
from kos.errors import KosError
from kos.notation.udc import SYSTEM, Connection, Group, Kind, Node, UdcNumber, write
from kos.notation.udc.display import LABELS
from kos.notation.udc.hierarchy import list_hosts_above, qualify, truncate
from kos.notation.udc.normal_form import Spans
from kos.notation.udc.tree import BOUND, CHARACTERISTICS, OPEN, is_in_medicine, strip_auxiliaries
from kos.notation.udc.verdict import Verdict
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme, list_schemes
from kos.store.state import State
from kos.udc.saved import list_compounds

_AFTER_A_HOST = BOUND | set(CHARACTERISTICS.values())
#: In (=1:73) and (0:791), these only say that a place names a people, or a subject a form.
_MERE_SIGNS = ("(=1)", "(0)")
_DISEASES = UdcNumber(Kind.MAIN, "616")


class PartMeaning(NamedTuple):
    heading: Heading
    #: If not, the schedule lacks the part, and this is its nearest broader class.
    is_exact: bool

    def as_json(self) -> dict[str, Any]:
        return {**self.heading.as_json(), "lang": self.heading.lang, "exact": self.is_exact}


@dataclass(frozen=True)
class ExplainedPart:
    notation: str
    kind: Kind
    #: What it is, such as "place" or "first of the range".
    role: str
    meaning: PartMeaning | None
    parts: Sequence["ExplainedPart"] = ()

    def __iter__(self) -> Iterator["ExplainedPart"]:
        """Itself and all below it, parents first."""
        yield self
        for part in self.parts:
            yield from part

    def as_json(self) -> dict[str, Any]:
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
    """The one with that ID, or else the largest that is loaded."""
    if not id:
        schedules = (scheme for scheme in list_schemes(state, lang) if scheme.system is SYSTEM)
        return max(schedules, key=lambda scheme: scheme.size, default=None)
    scheme = Scheme(state, id, lang)
    if scheme.system is not SYSTEM:
        raise KosError(f"The scheme {id} has {scheme.system.name} notation, not udc")
    return scheme


def explain(tree: Node, schedule: Scheme | None) -> ExplainedPart:
    """Without a schedule, the parts have only their roles."""
    return _Explainer(tree, schedule).part(tree, [], None)


def explain_as_json(state: State, checked: Verdict, schedule: Scheme | None) -> dict[str, Any]:
    """What `kos udc parse` says of a number, with its URI, descriptions and explanation."""
    if not checked.parsed:
        return checked.as_json() | {"uri": None, "descriptions": {}, "explanation": None}
    tree, normal, _ = checked.parsed
    kept = list_compounds(state).get(normal)
    return checked.as_json() | {
        "uri": UDC.address(state.addresses, normal).value,
        "descriptions": kept.descriptions if kept else {},
        "explanation": explain(tree, schedule).as_json(),
    }


class _Explainer:
    def __init__(self, tree: Node, schedule: Scheme | None) -> None:
        self._schedule = schedule
        self._spans: Spans = {}
        self._normal = write(tree, self._spans)

    def part(self, node: Node, hosts: list[UdcNumber], table: Kind | None) -> ExplainedPart:
        """`hosts` are what the node qualifies; `table` the auxiliary whose brackets it is in."""
        start, _, end = self._spans[id(node)]
        whole, role = self._normal[start:end], LABELS[node.kind]
        if isinstance(node, Connection):
            operands = [self.part(operand, [], table) for operand in node.operands]
            return ExplainedPart(
                whole, node.kind, role, None if table else self._listed(whole), operands
            )
        auxiliaries = [self.part(other, _members(node), table) for other in node.auxiliaries]
        if isinstance(node, Group):
            is_square = node.kind is Kind.GROUP
            content = self.part(node.content, [], None if is_square else node.kind)
            # Brackets or quotes enclose one connection, which needs no line of its own.
            inner = content.parts if not is_square and content.parts else [content]
            if not is_square and content.parts and isinstance(node.content, Connection):
                role += f", {content.role}"
            meaning = self._listed(whole)
            if inner[0].notation in _MERE_SIGNS and inner[1:]:
                sign = self._class_of(write(node._replace(auxiliaries=())))
                inner = [replace(inner[0], meaning=sign), *inner[1:]]
            return ExplainedPart(whole, node.kind, role, meaning, [*inner, *auxiliaries])
        own = self._number(strip_auxiliaries(node), role, hosts, table)
        if not auxiliaries:
            return own
        if table is node.kind:
            whole = write(Group(node.kind, node))
        parts = [own, *auxiliaries]
        return ExplainedPart(
            whole, node.kind, "number with auxiliaries", self._listed(whole), parts
        )

    def _number(
        self, number: UdcNumber, role: str, hosts: list[UdcNumber], table: Kind | None
    ) -> ExplainedPart:
        meaning = None
        if number.kind in _AFTER_A_HOST:
            found = (self._under(host, number, table is host.kind) for host in hosts)
            meaning = next(filter(None, found), None)
        # Medicine's own -05 is subdivided as the common auxiliary of persons is.
        if meaning and not meaning.is_exact and number.kind is Kind.PERSON:
            meaning = None
        if meaning and number.kind not in BOUND:
            role = LABELS[Kind.SPECIAL_HYPHEN]
        elif number.kind not in BOUND:
            meaning = self._class_of(write(number))
        ends = []
        if number.end and not (meaning and meaning.is_exact):
            named = ((number.start, "first of the range"), (number.end, "last of the range"))
            ends = [
                self._number(UdcNumber(number.kind, digits), name, hosts, table)
                for digits, name in named
                if digits != OPEN
            ]
        # The ends of a period that the schedule does not list would only repeat its class.
        telling = any(end.meaning and end.meaning != meaning for end in ends)
        return ExplainedPart(write(number), number.kind, role, meaning, ends if telling else ())

    def _class_of(self, notation: str) -> PartMeaning | None:
        return self._listed(notation) or self._nearest(notation)

    def _listed(self, notation: str) -> PartMeaning | None:
        found = self._schedule.by_notation(notation) if self._schedule else []
        return PartMeaning(found[0], True) if found else None

    def _nearest(self, notation: str) -> PartMeaning | None:
        found = self._schedule and self._schedule.nearest(notation)
        return PartMeaning(found, False) if found else None

    def _under(self, host: UdcNumber, auxiliary: UdcNumber, inside: bool) -> PartMeaning | None:
        """Where it is defined: under its host, or under a class above that."""
        is_common = auxiliary.kind not in BOUND and not is_in_medicine(host)
        if is_common or auxiliary.kind is Kind.NAME:
            return self._listed(write(qualify(host, auxiliary, inside=inside)))
        hosts = [host, *list_hosts_above(host), *[_DISEASES] * is_in_medicine(host)]
        for form in (auxiliary, *truncate(auxiliary)):
            for above in hosts:
                if found := self._listed(write(qualify(above, form, inside=inside))):
                    return PartMeaning(found.heading, form is auxiliary)
        if auxiliary.kind in BOUND:
            # It may lie in a range of auxiliaries, such as 82-1/-9.
            for above in hosts:
                found = self._nearest(written := write(qualify(above, auxiliary, inside=inside)))
                if found and (keys := found.heading.covers):
                    is_of_host = keys.holds(SYSTEM.covers(write(above)))
                    if keys.holds(SYSTEM.covers(written)) and not is_of_host:
                        return found
        return None


def _members(node: Node) -> list[UdcNumber]:
    """The numbers that an auxiliary of this node belongs to."""
    if isinstance(node, Connection):
        return [member for operand in node.operands for member in _members(operand)]
    return _members(node.content) if isinstance(node, Group) else [strip_auxiliaries(node)]
