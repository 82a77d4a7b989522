"""Hypothesis strategies for UDC trees, and for text that is nearly a UDC number."""

from hypothesis import strategies as st

from kos.notation.udc import Connection, Kind, UdcGroup, UdcNumber
from kos.notation.udc.tree import insert_points


def _numbers(kind, first):
    digits = st.tuples(st.sampled_from(first), st.text("1259", max_size=5))
    starts = digits.map(lambda parts: insert_points("".join(parts)))
    ranges = st.lists(starts, min_size=2, max_size=2, unique=True).map(sorted)
    return st.one_of(starts.map(lambda n: [n]), ranges).map(lambda ends: UdcNumber(kind, *ends))


def _joined(kind, operands):
    return st.lists(operands, min_size=2, max_size=3).map(lambda o: Connection(kind, tuple(o)))


_places = _numbers(Kind.PLACE, "149")
_closed = st.one_of(
    _places,
    _numbers(Kind.FORM, "0"),
    _numbers(Kind.ETHNICITY, "248"),
    st.sampled_from(["19", "-0054", "1898.12.11", "321"]).map(lambda t: UdcNumber(Kind.TIME, t)),
    _joined(Kind.ADDITION, _places).map(lambda content: UdcGroup(Kind.PLACE, content)),
)
_suffixes = st.one_of(
    _numbers(Kind.SPECIAL_HYPHEN, "139"),
    _numbers(Kind.SPECIAL_POINT, ["01", "09"]),
    _numbers(Kind.SPECIAL_APOSTROPHE, "03"),
    _numbers(Kind.PERSON, ["05"]),
)
_last = st.one_of(
    _numbers(Kind.LANGUAGE, "14"),
    st.sampled_from(["Kant", "Бабель", "C++"]).map(lambda name: UdcNumber(Kind.NAME, name)),
    st.just(UdcNumber(Kind.BORROWED, "C150")),
)
_auxiliaries = st.tuples(
    st.lists(_suffixes | _closed, max_size=3), st.lists(_last, max_size=1)
).map(lambda lists: (*lists[0], *lists[1]))


def _qualified(hosts):
    return st.builds(lambda host, found: host._replace(auxiliaries=found), hosts, _auxiliaries)


def _expressions(operands):
    for kind in (Kind.FIXED_RELATION, Kind.RELATION, Kind.ADDITION):
        operands = st.one_of(operands, operands, _joined(kind, operands))
    return operands


_mains = _qualified(_numbers(Kind.MAIN, "0369"))
_groups = _qualified(_expressions(_mains).map(lambda content: UdcGroup(Kind.GROUP, content)))
trees = _expressions(st.one_of(_mains, _mains, _mains, _groups))

_PIECES = [*"0159./:+-=()[]\"'* ,’“é", "621", ".3", ".01", "(4)", "(=1", '"19"', "...", "-05", "Ab"]
near_numbers = st.lists(st.sampled_from(_PIECES), max_size=6).map(lambda p: "62" + "".join(p))
