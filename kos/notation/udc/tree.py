"""The tree of a UDC number. Nodes are immutable, and equal when they say the same."""

from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple


class Kind(StrEnum):
    """What a node is: a main number, a connecting sign, a group or a kind of auxiliary."""

    MAIN = "main"
    ADDITION = "addition"
    RELATION = "relation"
    FIXED_RELATION = "fixed-relation"
    #: The point of (=1.410), which later editions write as a colon.
    NATIONALITY = "nationality"
    GROUP = "group"
    LANGUAGE = "language"
    FORM = "form"
    PLACE = "place"
    ETHNICITY = "ethnicity"
    TIME = "time"
    PROPERTY = "property"
    MATERIAL = "material"
    PROCESS = "process"
    PERSON = "person"
    VIEWPOINT = "viewpoint"
    SPECIAL_HYPHEN = "special-hyphen"
    SPECIAL_POINT = "special-point"
    SPECIAL_APOSTROPHE = "special-apostrophe"
    BORROWED = "borrowed"
    NAME = "name"


#: The common auxiliaries -02 to -05, by their first digits.
CHARACTERISTICS = {"02": Kind.PROPERTY, "03": Kind.MATERIAL, "04": Kind.PROCESS, "05": Kind.PERSON}
#: The special auxiliaries, whose meaning depends on the class that they follow.
SPECIAL = frozenset({Kind.SPECIAL_HYPHEN, Kind.SPECIAL_POINT, Kind.SPECIAL_APOSTROPHE})
#: The kinds that have no meaning apart from the number that they follow.
BOUND = SPECIAL | {Kind.BORROWED, Kind.NAME}
#: Stands for the open end of a period, and in a schedule for any digits.
OPEN = "..."


class UdcNumber(NamedTuple):
    """One class or range of any table, or a name."""

    kind: Kind
    #: The digits with points but without their sign: "430.1" for (430.1), "09" for .09.
    start: str
    #: The last class of a range, in full.
    end: str = ""
    auxiliaries: "tuple[Node, ...]" = ()
    #: The first auxiliaries may precede or interrupt the number. For each that does, this is the
    #: count of the number's digits that stand before it.
    cuts: tuple[int, ...] = ()


class Connection(NamedTuple):
    """Two or more operands joined by one sign."""

    kind: Kind
    operands: "tuple[Node, ...]"


class UdcGroup(NamedTuple):
    """Square brackets, or an auxiliary with more than one number inside, such as (44+460)."""

    kind: Kind
    content: "Node"
    auxiliaries: "tuple[Node, ...]" = ()


Node = UdcNumber | Connection | UdcGroup


def list_children(node: Node) -> tuple[Node, ...]:
    """Return the nodes directly below a node: its operands, content and auxiliaries."""
    if isinstance(node, Connection):
        return node.operands
    return (node.content, *node.auxiliaries) if isinstance(node, UdcGroup) else node.auxiliaries


def walk(node: Node) -> Iterator[Node]:
    """Yield the node and all nodes below it, parents first."""
    yield node
    for child in list_children(node):
        yield from walk(child)


def strip_auxiliaries(number: UdcNumber) -> UdcNumber:
    """Return the number without its auxiliaries."""
    return UdcNumber(number.kind, number.start, number.end) if number.auxiliaries else number


def insert_points(digits: str) -> str:
    """Return the digits with a point after every third."""
    return ".".join([digits[at : at + 3] for at in range(0, len(digits), 3)])


def is_in_medicine(host: Node) -> bool:
    """Return whether a node is a main number from 616 to 618.

    Special auxiliaries there have the shape of the common ones -02 to -05.
    """
    return isinstance(host, UdcNumber) and host.kind is Kind.MAIN and "616" <= host.start < "619"
