"""Dewey numbers as catalogues type them: `j813/.54`, `510 s`, `942.082 [B]`, `332.6 21`."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from kos.errors import NotationError

_FLAG = r"\[?(?:a?B{1,2}|Bio|Fic|Fiction|F|E|Easy|J)\]?"
_ONLY_FLAGS = re.compile(
    rf"(?:j ?)?(?:{_FLAG}|\[?92\]?)\.?(?: [^\W\d_][^0-9]*| (?:1[0-9]|2[0-3]|920?))*", re.IGNORECASE
)
_MARKS = re.compile(r"[/'′’ʹ`´]")
_NUMBER = r"[0-9]{3}(?:\.[0-9]+)?"
#: Nearly all numbers are written so, and need no repair.
PLAIN = re.compile(_NUMBER)
_TYPED = re.compile(
    rf"""(?: (?P<shelf>(?:[^\W\d_]{{2,}}\.?\ )+) | [sSjJ]\ | [jJ]?[AC]? )
    [-*+\[(]* (?P<number>{_NUMBER}) \.? [*+\])]*
    (?P<series>\ ?[sS]\.?(?=\ |$))? (?:\ ?{_FLAG}|\ \[?920?\]?)?
    (?: \ (?P<edition>1[0-9]|2[0-3]) | \ (?P<item>[^\W\d_].*) )?""",
    re.VERBOSE,
)
_AFTER_SERIES = re.compile(rf"{_NUMBER} ?s (?=[0-9]{{3}})")
_AS_PRINTED = re.compile(r"[0-9]{3}\.[0-9]{3}(?: [0-9]{3})*(?: [0-9]{1,3})")

_PLACE_OR_PERSON = re.compile(r"(?P<table1>09)(?:2$|(?P<area>[3-9][1-9]+)(?:0[0-9]+)?$)")
#: These are the classes in which 09 can mean something else: bibliographies, the Bible and
#: doctrine, occupations, law, languages, pathology, literature and history have subdivisions of
#: their own that begin so.
_OWN_SUBDIVISIONS = re.compile(r"016|02[56]|2[238]|305\.9|34|4|547|61[678]\.09|8|9")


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
    text, warnings = _MARKS.sub("", spaced), []
    if re.match(r"[0-9]{3},[0-9]", text):
        text = text.replace(",", ".", 1)
        warnings.append("A comma in a Dewey number was read as its point")
    if series := _AFTER_SERIES.match(text):
        text = text[series.end() :]
        warnings.append("The number of a series before a Dewey number was passed over")
    found = _TYPED.fullmatch(text)
    if found is None and _AS_PRINTED.fullmatch(spaced):
        return TypedNumber(spaced.replace(" ", ""))
    if found is None:
        raise NotationError(f"{spaced!r} is not a Dewey number: {_explain_fault(text)}")
    if found["edition"]:
        warnings.append("An edition number after a Dewey number was dropped")
    if found["shelf"]:
        warnings.append("Words before a Dewey number were passed over")
    in_parentheses = text.startswith("(") and text.endswith(")")
    return TypedNumber(found["number"], bool(found["series"]) or in_parentheses, tuple(warnings))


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


def find_table_numbers(number: str) -> Iterator[tuple[str, tuple[int, int]]]:
    """Yield each table number that evidently ends a built number, with its place in it."""
    found = None if _OWN_SUBDIVISIONS.match(number) else _PLACE_OR_PERSON.search(number, 4)
    if found and found["area"]:
        yield "T1--09", found.span("table1")
        yield f"T2--{found['area']}", found.span("area")
    elif found:
        yield "T1--092", found.span()
