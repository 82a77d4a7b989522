"""The classes above a number, as far as the notation alone tells."""

import re
from collections.abc import Iterator

from kos.notation.udc.tree import (
    CHARACTERISTICS,
    OPEN,
    SPECIAL,
    Connection,
    Group,
    Kind,
    Node,
    UdcNumber,
)

_DIGITS = re.compile("[-+]?[0-9.]+")
#: What heads each table in a schedule.
_HEADINGS = {
    **{kind: UdcNumber(kind, OPEN) for kind in (Kind.LANGUAGE, Kind.ETHNICITY, Kind.TIME)},
    Kind.FORM: UdcNumber(Kind.FORM, "0" + OPEN),
    Kind.PLACE: UdcNumber(Kind.PLACE, "1", "9"),
    **dict.fromkeys(CHARACTERISTICS.values(), UdcNumber(Kind.SPECIAL_HYPHEN, "0" + OPEN)),
}
#: The digits that are really part of the sign.
_FIXED_DIGITS = {
    **dict.fromkeys((Kind.SPECIAL_POINT, *CHARACTERISTICS.values()), 1),
    Kind.VIEWPOINT: 2,
}
_PEOPLES_BY_PLACE = Group(
    Kind.ETHNICITY,
    Connection(Kind.RELATION, (UdcNumber(Kind.ETHNICITY, "1"), UdcNumber(Kind.PLACE, "1", "9"))),
)


def truncate(number: UdcNumber) -> Iterator[UdcNumber]:
    """What is left as digits are cut from the right. For a range, of those that its ends share."""
    kind, start = number.kind, number.start
    if kind is Kind.NAME or start.endswith(OPEN) or not _DIGITS.fullmatch(start):
        return
    kept = start if number.end else start[:-1]
    for length in range(len(kept), _FIXED_DIGITS.get(kind, 0), -1):
        if kept[length - 1] != "." and (number.end or start).startswith(kept[:length]):
            yield UdcNumber(kind, kept[:length])


def list_hosts_above(host: UdcNumber) -> Iterator[UdcNumber]:
    """Where else a special auxiliary of this host may be defined, nearest first."""
    yield from truncate(host)
    if host.kind is Kind.PLACE and host.start[0] != "1":
        yield UdcNumber(Kind.PLACE, "1")
    elif host.kind is Kind.LANGUAGE and host.start != OPEN:
        yield _HEADINGS[Kind.LANGUAGE]


def qualify(host: UdcNumber, *auxiliaries: Node, inside: bool = False) -> Node:
    """The host with these auxiliaries, which stand `inside` its delimiters or after them."""
    number = UdcNumber(host.kind, host.start, host.end, auxiliaries)
    return Group(host.kind, number) if inside and auxiliaries else number


def list_broader(node: Node, inside: bool = False) -> Iterator[Node]:
    """Nearest first: auxiliaries are shortened and dropped from the right, then digits."""
    if isinstance(node, Connection):
        first, second = node.operands[:2]
        if first == UdcNumber(Kind.ETHNICITY, "1") and second.kind is Kind.PLACE:
            yield from (_PEOPLES_BY_PLACE, _HEADINGS[Kind.ETHNICITY])
        else:
            yield from _itself_and_broader(first, inside)
    elif isinstance(node, Group):
        if node.auxiliaries:
            yield from _itself_and_broader(node._replace(auxiliaries=node.auxiliaries[:-1]), False)
        else:
            yield from list_broader(node.content, node.kind is not Kind.GROUP)
    else:
        for count in range(len(node.auxiliaries), 0, -1):
            *kept, last = node.auxiliaries[:count]
            yield from _with_broader_auxiliary(node, kept, last, inside)
            yield qualify(node, *kept, inside=inside)
        yield from truncate(node)
        if node.kind in _HEADINGS:
            yield _HEADINGS[node.kind]


def _itself_and_broader(node: Node, inside: bool) -> Iterator[Node]:
    yield qualify(node, *node.auxiliaries, inside=inside) if isinstance(node, UdcNumber) else node
    yield from list_broader(node, inside)


def _with_broader_auxiliary(
    host: UdcNumber, kept: list[Node], last: Node, inside: bool
) -> Iterator[Node]:
    if not isinstance(last, UdcNumber):
        return
    shorter = list(truncate(last))
    for auxiliary in shorter:
        yield qualify(host, *kept, auxiliary, inside=inside)
    if not kept and (last.kind in SPECIAL or last.kind in CHARACTERISTICS.values()):
        for above in list_hosts_above(host):
            for auxiliary in (last, *shorter):
                yield qualify(above, auxiliary, inside=inside)
