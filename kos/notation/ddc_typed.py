"""Dewey numbers as catalogues type them: `j813/.54`, `510 s`, `942.082 [B]`, `REF 030 ROE`."""

import re
from typing import NamedTuple

from kos.errors import NotationError
from kos.notation import call_numbers

_FLAG = r"\[?(?:a?B{1,2}|Bio|Fic|Fiction|F|E|Easy|J)\]?"
_ONLY_FLAGS = re.compile(
    rf"(?:j ?)?(?:{_FLAG}|\[?92\]?)\.?(?: [^\W\d_][^0-9]*| (?:1[0-9]|2[0-3]|920?))*", re.IGNORECASE
)
_MARKS = re.compile(r"[/'′’ʹ`´]")
_NUMBER = r"[0-9]{3}(?:\.[0-9]+)?"
#: Nearly all numbers are written so, and need no repair.
PLAIN = re.compile(_NUMBER)
_TYPED = re.compile(
    rf"""(?:[jJ]?[AC]?) (?:[*+]\ )? [-*+\[(]* (?P<number>{_NUMBER}) \.? [*+\])]*
    (?P<series>\ ?[sS]\.?(?=\ |$))? (?:\ ?{_FLAG}(?!\w)|\ \[920?\])?
    (?: \ (?P<digits>19|2[0-3]|920?)
      | \ [(\[c]?(?P<year>(?:1[5-9]|20)[0-9]{{2}})[a-z)\]]?(?=\ |$) )?
    (?P<item> \ [.(\[]?[^\W\d_].* )?""",
    re.VERBOSE,
)
_AFTER_SERIES = re.compile(rf"{_NUMBER} ?s (?=[0-9]{{3}})")
#: The schedules print a space after every third decimal.
_AS_PRINTED = re.compile(r"[0-9]{3}\.[0-9]{3}(?: [0-9]{3})*(?: [0-9]{1,3})(?= [^\W\d_]|$)")
#: A sign in place of the space before an item mark, or no sign. A lone O or I may be a digit.
_BEFORE_ITEM = re.compile(
    r"(?<=[0-9])(?:\ ?[/:-]\ ?(?=[^\W\d_])|\.?(?=[A-Z][^\W\d_]{2})|\.(?=[A-HJ-NP-Z][0-9]))"
    r"|(?<=\.[0-9])(?=[A-HJ-NP-Z][0-9])|(?<=[0-9]{2})(?=[A-HJ-NP-Z][0-9]{2})"
)
_JOINED_PREFIX = re.compile(r"^(REF|Ref|JUV|YA|q|[A-Z]{1,3}(?=0[0-9]{2}))(?=[0-9])")
#: The letters with which a number of LCC, NLM or RVK begins.
_OTHER_SCHEME = re.compile(r"[A-HJ-NP-WZ][A-Z]?|K[B-HJ-Z][A-Z]|DAW|DJK")
#: Marks for reference, juvenile, large-print and the like, which look the same.
_LOCATION = re.compile("J|R|JE|JR|LP|NF")
#: After these, a bare number may as well be a running number or of another scheme.
_DOUBTFUL = re.compile("AV|B|BD|CD|CDROM|DVD|E|F|JF|JP|KIT|LT|MAP|MC|Q|RB|SP|TAPE|VHS|VIDEO")


class NoClassError(NotationError):
    """A flag such as B or [Fic] stands in place of a number. It is no fault of the record."""


class TypedNumber(NamedTuple):
    """The Dewey number found in typed text, with warnings about what was repaired."""

    number: str
    #: The number classes the series, so it is never the item's base theme.
    series: bool = False
    warnings: tuple[str, ...] = ()


def read(typed: str) -> TypedNumber:
    """Return the schedule number in typed text. Raises `NotationError` rather than guess."""
    if PLAIN.fullmatch(plain := typed.replace("/", "")):
        return TypedNumber(plain)
    spaced = " ".join(typed.split())
    if _ONLY_FLAGS.fullmatch(spaced):
        raise NoClassError(f"{spaced!r} marks a kind of book, and is no class")
    words, text = call_numbers.split_prefix(_JOINED_PREFIX.sub(r"\1 ", spaced))
    # The Library of Congress marks juvenile books and series so. LCC has no segmentation marks.
    if words in (["j"], ["J"], ["s"]) or (words == ["S"] and _MARKS.search(text)):
        words = []
    text = _MARKS.sub("", _BEFORE_ITEM.sub(" ", text, count=1))
    try:
        found = _read_number(text, as_typed=spaced.endswith(text))
        if words:
            _check_prefix(words[-1].upper(), text)
    except NotationError as error:
        raise NotationError(f"{spaced!r} is not a Dewey number: {error}") from None
    if words:
        passed = "Words before a Dewey number were passed over"
        return found._replace(warnings=(*found.warnings, passed))
    return found


def _read_number(text: str, *, as_typed: bool) -> TypedNumber:
    """Read text that begins with its number. `as_typed` says that it had no segmentation marks."""
    warnings = []
    if re.match(r"[0-9]{3},[0-9]", text):
        text = text.replace(",", ".", 1)
        warnings.append("A comma in a Dewey number was read as its point")
    if series := _AFTER_SERIES.match(text):
        text = text[series.end() :]
        warnings.append("The number of a series before a Dewey number was passed over")
    found = _TYPED.fullmatch(text)
    if as_typed and (printed := _AS_PRINTED.match(text)):
        # No Dewey number ends in a zero after its point, which may rule out one of two readings.
        if not (found and found["digits"]) or found["number"].endswith("0"):
            found = _TYPED.fullmatch(printed[0].replace(" ", "") + text[printed.end() :])
        elif not found["digits"].endswith("0"):
            raise NotationError("the digits after the space may or may not belong to it")
    if found is None or (found["digits"] and "." not in found["number"]):
        raise NotationError(_explain_fault(text))
    if re.search(r"(?<!\w)[0-9]{3}\.[0-9]", found["item"] or ""):
        raise NotationError("it holds a second number")
    if found["digits"]:
        warnings.append("An edition number or biography mark after a Dewey number was dropped")
    if found["year"]:
        warnings.append("A year after a Dewey number was dropped")
    in_parentheses = text.startswith("(") and text.endswith(")")
    return TypedNumber(found["number"], bool(found["series"]) or in_parentheses, tuple(warnings))


def _check_prefix(word: str, text: str) -> None:
    """Raise `NotationError` if the word before a number makes it something else than Dewey's."""
    if call_numbers.counts_items(word):
        raise NotationError("it seems to be a running number")
    if text.startswith("0"):  # No other scheme pads its numbers.
        return
    is_doubtful = _DOUBTFUL.fullmatch(word)
    if not _OTHER_SCHEME.fullmatch(word):
        if is_doubtful and text.isdecimal():
            raise NotationError("it seems to be a running number")
        return
    has_cutter = re.match(rf"{_NUMBER} ?\.[A-Z][0-9]", text)
    has_name = re.search(" [A-Za-z]{2}", text)
    is_location = _LOCATION.fullmatch(word) or (is_doubtful and (has_name or "." in text))
    # In LCC, philosophy and American history often have decimals.
    if has_cutter or not is_location or (word in ("B", "E", "F") and not has_name):
        raise NotationError("it seems to be a number of another scheme, such as LCC")


def is_series(typed: str) -> bool:
    """Return whether the text is the number of a series, as in `510 s` or `(015.73)`."""
    try:
        return read(typed).series
    except NotationError:
        return False


def _explain_fault(text: str) -> str:
    if not re.search("[0-9]", text):
        return "it has no digits"
    if re.search(r"[0-9.][ *]+[0-9.]", text):
        return "it has a gap, where a digit may be missing"
    return "it needs three digits, and a point before any more"
