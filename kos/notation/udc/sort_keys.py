"""Filing order as text that sorts by code point, and the range of keys that a class covers."""

import unicodedata

from kos.notation.system import LAST, KeyRange
from kos.notation.udc.normal_form import DELIMITERS, list_interruptions
from kos.notation.udc.tree import (
    CHARACTERISTICS,
    OPEN,
    Connection,
    Kind,
    Node,
    UdcGroup,
    UdcNumber,
    list_children,
)

# Every mark sorts before the digits, so all that is added to a class files before its first
# subdivision. Form and place share a mark, as the hyphens do: their digits rank them.
RANGE, END = "#", "$"
MARKS = {
    Kind.ADDITION: "!",
    Kind.RELATION: "%",
    Kind.NATIONALITY: "%",
    Kind.FIXED_RELATION: "&",
    Kind.GROUP: "(",
    Kind.LANGUAGE: ".a",
    Kind.FORM: ".b",
    Kind.PLACE: ".b",
    Kind.ETHNICITY: ".c",
    Kind.TIME: ".d",
    Kind.BORROWED: ".e",
    Kind.NAME: ".f",
    Kind.VIEWPOINT: ".g",
    **dict.fromkeys((*CHARACTERISTICS.values(), Kind.SPECIAL_HYPHEN), ".h"),
    Kind.SPECIAL_POINT: ".i",
    Kind.SPECIAL_APOSTROPHE: ".j",
    Kind.MAIN: "",
}
#: Years before the common era count down, so their digits are complemented after this mark.
_BCE = "/"
_COMPLEMENT = str.maketrans("0123456789" + _BCE, "9876543210:")
_LAST_MILLENNIUM = "2"
_WORDS = (Kind.NAME, Kind.BORROWED)


def make_key(tree: Node, normal: str) -> str:
    """Return the sort key of a tree.

    Numbers that file alike, such as [1:2] and 1:2, are ordered by their `normal` form.
    """
    primary = _encode_node(tree, False, True) + END
    return primary if _key_is_unique(normal) else f"{primary} {normal}"


def _key_is_unique(normal: str) -> bool:
    """Return whether the key alone tells this number from every other."""
    return not normal.strip("0123456789.+/:()=\"'-") and "=1." not in normal


def find_covered_keys(node: Node) -> KeyRange:
    """Return the keys of all that begins as the node does, up to any member of a closing range."""
    last = find_last_number(node)
    whole = _encode_node(node, False, True).rstrip(END)
    if last.cuts or not (last.end or last.start == "+"):
        return KeyRange(whole, whole + LAST)
    low, high = _encode_bounds(last)
    front = whole.removesuffix(low + _encode_range_end(last))
    return KeyRange(front + low, front + high + LAST)


def find_last_number(node: Node) -> UdcNumber:
    """Return the number within the node whose digits are written last."""
    if isinstance(node, UdcNumber) and len(node.auxiliaries) == len(node.cuts):
        return node
    return find_last_number(list_children(node)[-1])


def runs_forward(number: UdcNumber) -> bool:
    """Return whether the start of a range files no later than its end."""
    low, high = _encode_bounds(number)
    return low <= high + LAST


def _encode_bounds(number: UdcNumber) -> tuple[str, str]:
    """Return the key text of a number's first and last member."""
    last = number.end or number.start
    low = _encode_value(number.kind, number.start)
    if number.kind is Kind.TIME and last in (OPEN, "+"):
        return low, max(_LAST_MILLENNIUM, low[:1])
    return low, _encode_value(number.kind, last)


def _encode_value(kind: Kind, text: str) -> str:
    """Return the key text of one date, name or run of digits."""
    if kind in _WORDS:
        return _fold_name(text)
    digits = text.replace(".", "")
    if kind is Kind.TIME and text[0] in "+-":
        return _BCE + digits[1:].translate(_COMPLEMENT) if text[0] == "-" else digits[1:] or "0"
    return digits


def _fold_name(name: str) -> str:
    """Return a name's key text: without case or Latin accents, and with signs before letters."""
    folded = ""
    for character in unicodedata.normalize("NFKD", name.casefold()):
        if character.isascii() and not character.isalnum():
            folded += f"/{ord(character):02x}"
        elif not (unicodedata.combining(character) and folded[-1:].isascii()):
            folded += min(character, "\ufffc")
    return folded


def _encode_range_end(number: UdcNumber) -> str:
    """Return the key text of a range's end, by which the wider of two ranges files first."""
    return (
        RANGE + _encode_value(number.kind, number.end).translate(_COMPLEMENT) if number.end else ""
    )


def _encode_node(node: Node, inner: bool, leading: bool) -> str:
    """Return the key text of a node.

    An `inner` operand shares the delimiters of an auxiliary. A `leading` [ does not file.
    """
    if isinstance(node, Connection):
        return MARKS[node.kind].join(
            [_encode_node(operand, inner, True) for operand in node.operands]
        )
    auxiliaries = node.auxiliaries
    if isinstance(node, UdcGroup):
        if node.kind is Kind.GROUP:
            text = ("" if leading else MARKS[node.kind]) + _encode_node(node.content, False, True)
        else:
            text = MARKS[node.kind] + _encode_node(node.content, True, True) + END
    else:
        text = _encode_value(node.kind, node.start) + _encode_range_end(node)
        if node.cuts:
            rest, text = text, ""
            for before, auxiliary in list_interruptions(node):
                digits = before.replace(".", "")
                text, rest = text + digits, rest[len(digits) :]
                text += _encode_node(auxiliary, False, not text)
            text, auxiliaries = text + rest, auxiliaries[len(node.cuts) :]
        elif not inner:
            text = MARKS[node.kind] + text + (END if node.kind in DELIMITERS else "")
    for auxiliary in auxiliaries:
        text += _encode_node(auxiliary, False, False)
    return text
