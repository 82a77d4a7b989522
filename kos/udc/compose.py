"""Putting a UDC compound together from classes and auxiliaries, one at a time."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from kos.errors import NotationError
from kos.notation import udc
from kos.notation.udc import Connection, Kind, Parsed, UdcNumber
from kos.notation.udc.display import LABELS
from kos.notation.udc.hierarchy import list_hosts_above
from kos.notation.udc.tree import OPEN, SPECIAL, strip_auxiliaries

#: A part that begins so applies to all that stands before it, which it puts in square brackets.
TO_THE_WHOLE = "]"
_SIGNS = {":": Kind.RELATION, "+": Kind.ADDITION, "::": Kind.FIXED_RELATION}


class Way(NamedTuple):
    """One way of adding a class to a compound."""

    #: What `compose` takes: the number with any sign before it, such as ":669" or "(485)".
    part: str
    #: What it would be in the compound, such as "relation" or "place".
    role: str


def compose(parts: Sequence[str]) -> Parsed:
    """Return the compound of these parts. Raises `NotationError` if they make no UDC number."""
    text = ""
    for part in parts:
        text = f"[{text}{part}" if part.startswith(TO_THE_WHOLE) else text + part
    return udc.parse(text, strict=True)


def list_ways(parts: Sequence[str], notation: str) -> list[Way]:
    """Return the ways in which a class can follow these parts. There may be none."""
    if OPEN in notation:  # It only heads a table.
        return []
    try:
        added = udc.parse(notation, partial=True).tree
        ways = list(_propose(compose(parts).tree if parts else None, added, notation))
    except NotationError:
        return []
    return [way for way in ways if _can_compose([*parts, way.part])]


def _propose(compound: udc.Node | None, added: udc.Node, notation: str) -> Iterator[Way]:
    if compound is None:
        yield Way(notation, LABELS[added.kind])
    elif isinstance(added, Connection) or added.kind in (Kind.MAIN, Kind.GROUP):
        yield from _propose_special(compound, added)
        yield from (Way(sign + notation, LABELS[kind]) for sign, kind in _SIGNS.items())
    else:
        yield Way(notation, LABELS[added.kind])
        if isinstance(compound, Connection):
            yield Way(TO_THE_WHOLE + notation, LABELS[Kind.GROUP])


def _propose_special(compound: udc.Node, added: udc.Node) -> Iterator[Way]:
    """Yield the special auxiliary of a class such as 62-5, if the last number lies under 62."""
    last = compound.operands[-1] if isinstance(compound, Connection) else compound
    if isinstance(last, UdcNumber) and isinstance(added, UdcNumber) and added.auxiliaries:
        host, listed_under = strip_auxiliaries(last), strip_auxiliaries(added)
        kind = added.auxiliaries[0].kind
        if kind in SPECIAL and listed_under in (host, *list_hosts_above(host)):
            yield Way(udc.write(added).removeprefix(udc.write(listed_under)), LABELS[kind])


def _can_compose(parts: Sequence[str]) -> bool:
    try:
        compose(parts)
    except NotationError:
        return False
    return True
