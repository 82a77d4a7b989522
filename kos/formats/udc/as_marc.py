"""UDC numbers in MARC 21: field 080 of a bibliographic record, and classification records."""

from collections.abc import Mapping
from datetime import date

from pymarc import Field, Indicators, Record, Subfield

from kos.notation.udc import Kind, Node, UdcNumber, write
from kos.notation.udc.display import list_kwoc_entries
from kos.notation.udc.tree import BOUND, CHARACTERISTICS

_COMMON = {Kind.LANGUAGE, Kind.FORM, Kind.PLACE, Kind.ETHNICITY, Kind.TIME}
_COMMON |= {*CHARACTERISTICS.values()}
_LEADER = "00000nw  a2200000n  4500"


def build_field_080(tree: Node, edition: int | None = None) -> Field:
    """Return field 080 for a number.

    The common auxiliaries that end a single number go in $x, so $a and $x join to the whole.
    """
    common: list[Node] = []
    if isinstance(tree, UdcNumber) and tree.kind is Kind.MAIN:
        remaining = list(tree.auxiliaries)
        while len(remaining) > len(tree.cuts) and remaining[-1].kind in _COMMON:
            common.insert(0, remaining.pop())
        tree = tree._replace(auxiliaries=tuple(remaining))
    subfields = [("a", write(tree)), *(("x", write(auxiliary)) for auxiliary in common)]
    return make_field("080", "  ", *subfields, ("2", str(edition or "")))


def build_classification_record(
    tree: Node, edition: int | None = None, descriptions: Mapping[str, str] | None = None
) -> Record:
    """Return a MARC 21 classification record for a number.

    The first description is the caption; those in further languages are index terms.
    """
    normal, texts = write(tree), list((descriptions or {}).values())
    parts = [
        e.keyword for e in list_kwoc_entries(tree) if e.kind not in BOUND and e.keyword != normal
    ]
    span = isinstance(tree, UdcNumber) and tree.end and not tree.auxiliaries
    fields = [
        Field("001", data=normal),
        Field(
            "008", data=f"{date.today():%y%m%d}a{'b' if span else 'a'}aaaa{'b' if parts else 'a'}a"
        ),
        make_field("084", "8 ", ("a", "udc"), ("c", str(edition or ""))),
        make_field("153", "  ", ("a", normal), *(("j", text) for text in texts[:1])),
        *(make_field("753", "  ", ("a", text)) for text in texts[1:]),
    ]
    if parts:
        added = (("s", part) for part in parts[1:])
        fields.append(make_field("765", "0 ", ("b", parts[0]), *added, ("u", normal)))
    return Record(leader=_LEADER, fields=fields, force_utf8=True)


def make_field(tag: str, indicators: str, *subfields: tuple[str, str]) -> Field:
    """Return a MARC field with those of the subfields that have a value."""
    filled = [Subfield(code, value) for code, value in subfields if value]
    return Field(tag, Indicators(*indicators), filled)
