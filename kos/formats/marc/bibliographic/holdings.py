"""The class numbers in holdings and local fields, whose use differs from library to library."""

import re
from collections.abc import Iterator, Mapping

from kos.formats.document_records import CallNumber, Role, TypedClassmark
from kos.formats.marc.record import Field

#: The subfield that holds a class number or call number, by tag. 942 and 952 are Koha's.
CALL_NUMBERS = {"090": "a", "099": "a", "852": "h", "942": "h", "952": "o", "995": "k"}
#: UNIMARC keeps record numbers and dates in 09X.
UNIMARC_CALL_NUMBERS = {"852": "j", "995": "k"}
#: The fields that are searched for class numbers which go unused.
WATCHED = frozenset(f"{tag:03}" for tag in (*range(50, 100), *range(680, 700), *range(900, 1000)))

#: The scheme that the first indicator of an 852 names.
_SHELVING_SCHEMES = {"0": "lcc", "1": "ddc", "2": "nlm", "3": "sudocs"}
#: The subfields that are defined to hold the numbers of one more scheme, or a part of them.
_DEFINED = dict.fromkeys(("055", "060", "061", "070", "071", "086", "096", "098"), "a") | {
    "686": "c"
}
_CLASS_NUMBER = re.compile(
    r"(?:[^\W\d_]+\.? ){0,3}"
    r"(?:[0-9]{3}(?:\.[0-9]|[ /][^\W\d_])|[A-Z]{1,3} ?[0-9]{1,4}(?:\.[0-9]+)? ?\.[A-Z][0-9])"
)
_NAMED = re.compile(r"([0-9]{3}) ?\$*([0-9A-Za-z]*)")
_SYSTEMS = ("ddc", "udc", "lcc")

#: The scheme and the subfield codes of each field that the user named, by tag.
NamedFields = Mapping[str, list[tuple[str, str]]]


def parse_named_fields(columns: Mapping[str, str]) -> NamedFields:
    """Return the fields that pairs such as `ddc=991a` name. Other pairs are meant for tables."""
    fields: dict[str, list[tuple[str, str]]] = {}
    for role, names in columns.items():
        for name in names.split("|"):
            if role in ("classmark", *_SYSTEMS) and (found := _NAMED.fullmatch(name)):
                codes = found[2] or CALL_NUMBERS.get(found[1], "a")
                fields.setdefault(found[1], []).append((role if role in _SYSTEMS else "", codes))
    return fields


def read_named_field(field: Field, scheme: str, codes: str) -> Iterator[CallNumber]:
    """Yield each of the subfields with one code, or the subfields with several codes as one."""
    texts = field.all(codes)
    if len(codes) > 1 and texts:
        texts = [" ".join(texts)]
    for text in texts:
        yield CallNumber(TypedClassmark(scheme, text, field.tag), is_named=True)


def read_call_number(field: Field, code: str) -> Iterator[CallNumber]:
    """Yield the call number in a subfield, with the scheme that its field states."""
    # The subfield repeats for each line of the label.
    text = " ".join(field.all(code))
    if not text:
        return
    scheme, is_other = "", False
    if field.tag in ("852", "942", "952"):
        scheme = field.first("2").lower().partition("/")[0]
    if field.tag == "852" and code == "h":
        scheme = _SHELVING_SCHEMES.get(field.indicators[0], scheme)
        is_other = field.indicators[0] in "4568"
    # Koha's code for "other" is z, and other systems keep counts in $2.
    if scheme == "z" or not scheme[:1].isalpha():
        scheme, is_other = "", is_other or scheme == "z"
    item = " ".join(field.all({"h": "i", "a": "b"}.get(code, "")))
    yield CallNumber(TypedClassmark(scheme, text, field.tag, Role.MAIN, item), is_other=is_other)


def find_unused_numbers(field: Field) -> list[str]:
    """Return the codes of the subfields that seem to hold class numbers, in a field not read."""
    if field.tag in _DEFINED and field.first(_DEFINED[field.tag]):
        return [_DEFINED[field.tag]]
    return [code for code, text in field.subfields if _CLASS_NUMBER.match(text)]
