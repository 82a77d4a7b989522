"""The classes above a number, as far as the notation alone tells."""

import re
from collections.abc import Iterator

from kos.notation.udc.tree import (
    CHARACTERISTICS,
    OPEN,
    SPECIAL,
    Connection,
    Kind,
    Node,
    UdcGroup,
    UdcNumber,
)

_DIGITS = re.compile("[-+]?[0-9.]+")
#: The heading of each auxiliary table in a schedule.
_HEADINGS = {
    **{kind: UdcNumber(kind, OPEN) for kind in (Kind.LANGUAGE, Kind.ETHNICITY, Kind.TIME)},
    Kind.FORM: UdcNumber(Kind.FORM, "0" + OPEN),
    Kind.PLACE: UdcNumber(Kind.PLACE, "1", "9"),
    **dict.fromkeys(CHARACTERISTICS.values(), UdcNumber(Kind.SPECIAL_HYPHEN, "0" + OPEN)),
}
#: How many of an auxiliary's first digits are really part of its sign.
_FIXED_DIGITS = {
    **dict.fromkeys((Kind.SPECIAL_POINT, *CHARACTERISTICS.values()), 1),
    Kind.VIEWPOINT: 2,
}
_PEOPLES_BY_PLACE = UdcGroup(
    Kind.ETHNICITY,
    Connection(Kind.RELATION, (UdcNumber(Kind.ETHNICITY, "1"), UdcNumber(Kind.PLACE, "1", "9"))),
)


def truncate(number: UdcNumber) -> Iterator[UdcNumber]:
    """Yield the numbers left by cutting digits from the right, nearest first.

    For a range, only the digits that its ends share are used.
    """
    kind, start = number.kind, number.start
    if kind is Kind.NAME or start.endswith(OPEN) or not _DIGITS.fullmatch(start):
        return
    stem = start if number.end else start[:-1]
    for length in range(len(stem), _FIXED_DIGITS.get(kind, 0), -1):
        if stem[length - 1] != "." and (number.end or start).startswith(stem[:length]):
            yield UdcNumber(kind, stem[:length])


def list_hosts_above(host: UdcNumber) -> Iterator[UdcNumber]:
    """Yield the other classes that may define a special auxiliary of `host`, nearest first."""
    yield from truncate(host)
    if host.kind is Kind.PLACE and host.start[0] != "1":
        yield UdcNumber(Kind.PLACE, "1")
    elif host.kind is Kind.LANGUAGE and host.start != OPEN:
        yield _HEADINGS[Kind.LANGUAGE]


def qualify(host: UdcNumber, *auxiliaries: Node, inside: bool = False) -> Node:
    """Return `host` with these auxiliaries, which stand `inside` its delimiters or after them."""
    number = UdcNumber(host.kind, host.start, host.end, auxiliaries)
    return UdcGroup(host.kind, number) if inside and auxiliaries else number


def list_broader(node: Node, inside: bool = False) -> Iterator[Node]:
    """Yield the classes above a node, nearest first.

    Auxiliaries are shortened and dropped from the right, and then digits.
    """
    if isinstance(node, Connection):
        first, second = node.operands[:2]
        if first == UdcNumber(Kind.ETHNICITY, "1") and second.kind is Kind.PLACE:
            yield from (_PEOPLES_BY_PLACE, _HEADINGS[Kind.ETHNICITY])
        else:
            yield from _list_self_and_broader(first, inside)
    elif isinstance(node, UdcGroup):
        if node.auxiliaries:
            yield from _list_self_and_broader(
                node._replace(auxiliaries=node.auxiliaries[:-1]), False
            )
        else:
            yield from list_broader(node.content, node.kind is not Kind.GROUP)
    else:
        for count in range(len(node.auxiliaries), 0, -1):
            *earlier, last = node.auxiliaries[:count]
            yield from _broaden_last_auxiliary(node, earlier, last, inside)
            yield qualify(node, *earlier, inside=inside)
        yield from truncate(node)
        if node.kind in _HEADINGS:
            yield _HEADINGS[node.kind]


def _list_self_and_broader(node: Node, inside: bool) -> Iterator[Node]:
    yield qualify(node, *node.auxiliaries, inside=inside) if isinstance(node, UdcNumber) else node
    yield from list_broader(node, inside)


def _broaden_last_auxiliary(
    host: UdcNumber, earlier: list[Node], last: Node, inside: bool
) -> Iterator[Node]:
    if not isinstance(last, UdcNumber):
        return
    shorter = list(truncate(last))
    for auxiliary in shorter:
        yield qualify(host, *earlier, auxiliary, inside=inside)
    if not earlier and (last.kind in SPECIAL or last.kind in CHARACTERISTICS.values()):
        for above in list_hosts_above(host):
            for auxiliary in (last, *shorter):
                yield qualify(above, auxiliary, inside=inside)
