"""Text as cataloguers type it, made plain for the parser, with every change on record."""

import re
import unicodedata
from collections.abc import Callable, Sequence

from kos.errors import NotationError

_ILLEGAL = r"\x00-\x1f\ud800-\udfff\ufffe\uffff"
# A name may hold any sign. It ends where one is followed by something that reads as notation.
# The second plus of C++ and the hyphen of 1724-1804 are never such signs.
_NOTATION_GOES_ON = r"""
    (?:(?<!\w\+)\+|::?) \ * (?:[0-9\[]|[(=] \ * [0-9=]|" \ * [0-9+.-])
  | [='] \ * [0-9] | (?<![0-9]{4}) - \ * [0-9]{2} | (?<![0-9]) \.0[0-9] | / \ * \*
"""
_NAME_CHARACTER = rf"""
    (?!{_NOTATION_GOES_ON}) [^\[\]()"*;|{_ILLEGAL}]
  | \( [^\W\d_] [^\[\]()"{_ILLEGAL}]* \) | " [^\W\d_] [^\[\]()"{_ILLEGAL}]* "
"""
#: An alphabetical extension, or the code after an asterisk.
NAME = re.compile(rf"(?:[^\W\d_]|(?<=\*)[0-9])(?:{_NAME_CHARACTER})*+", re.VERBOSE)

_PLAIN = re.compile(r"(?:[0-9.+/:()\[\]=\"*-]|'(?=[0-9]))*+")
_SIGNS = {
    **dict.fromkeys(("''", "``", "’’", "´´", *"“”„‟«»″"), '"'),
    **dict.fromkeys("`’‘‛´′ʼ", "'"),
    **dict.fromkeys("‐‑‒–—―−", "-"),
    "…": "...",
    "∶": ":",
    "⁄": "/",
    **{chr(code + 0xFEE0): chr(code) for code in b"0123456789.+/:()[]=\"'*-"},
}
_INVISIBLE = "\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff"
_LOOK_ALIKE = re.compile(rf"{'|'.join(_SIGNS)}|[{_INVISIBLE}]|[^\S ]|(?![0-9])\d")
_NAME_OR_SPACES = re.compile(rf"(?P<name>{NAME.pattern})|\ +", re.VERBOSE)
_SPACES = re.compile(" {2,}")
_OTHER_DELIMITERS = re.compile(r"<[0-9=][0-9.+/:=-]*+>|'[0-9./-]++'(?![0-9])")


class UdcError(NotationError):
    """The text is not a UDC number. `position` counts characters from 0."""

    def __init__(self, text: str, position: int, cause: str) -> None:
        super().__init__(text, position, cause)
        self.text, self.position, self.cause = text, position, cause

    def __str__(self) -> str:
        return f"{self.text!r}, character {self.position + 1}: {self.cause}"

    @property
    def caret(self) -> str:
        """Two lines: the text, then a caret under the place, with the cause."""
        shown = "".join(c if c.isprintable() else " " for c in self.text)
        width = sum(
            0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF")
            for c in shown[: self.position]
        )
        return f"{shown}\n{' ' * width}^ {self.cause}"


class TypedText:
    """Typed text with look-alike signs and stray spaces repaired, and the warnings about it.

    `text` is what the parser reads. Positions in it are reported as those of the original.
    """

    __slots__ = ("_origins", "_strict", "_typed", "text", "warnings")

    def __init__(self, typed: str, strict: bool) -> None:
        self._typed, self._strict = typed, strict
        self.text = typed
        self._origins: Sequence[int] = range(len(typed) + 1)
        self.warnings: dict[str, None] = {}
        if not _PLAIN.fullmatch(typed):
            self._replace(_LOOK_ALIKE, self._repair_sign)
            self._replace(_OTHER_DELIMITERS, self._repair_delimiters)
            self._replace(_SPACES, self._merge_spaces)
            self._replace(_NAME_OR_SPACES, self._drop_spaces)
        if "]" in typed or "］" in typed:
            self._open_groups()

    def refuse(self, at: int, cause: str) -> UdcError:
        """Return the error for a fault at offset `at` of the repaired text."""
        return UdcError(self._typed, self._origins[at], cause)

    def repair(self, at: int, fault: str, change: str) -> None:
        """Warn that a fault with one plain reading was repaired. If strict, refuse it."""
        if self._strict:
            raise self.refuse(at, fault)
        self.warn(f"{fault}: {change}")

    def warn(self, warning: str) -> None:
        """Record a warning once, however often it arises."""
        self.warnings[warning[0].upper() + warning[1:]] = None

    def _replace(
        self, pattern: re.Pattern[str], replacement: Callable[[re.Match[str]], str]
    ) -> None:
        """Replace each match in the text, and track where each character came from."""
        pieces: list[str] = []
        origins: list[int] = []
        done = 0
        for found in pattern.finditer(self.text):
            new, start = replacement(found), found.start()
            if new != found[0]:
                pieces += self.text[done:start], new
                origins += self._origins[done:start]
                last = found.end() - 1
                origins += [self._origins[min(start + at, last)] for at in range(len(new))]
                done = found.end()
        if pieces:
            self.text = "".join(pieces) + self.text[done:]
            self._origins = [*origins, *self._origins[done:]]

    def _repair_sign(self, found: re.Match[str]) -> str:
        old, at = found[0], found.start()
        new = _SIGNS.get(old) or (str(int(old)) if old.isdecimal() else "")
        if old.isspace():
            self.repair(at, f"U+{ord(old):04X} is no plain space", "read as one")
            return " "
        if not new:
            self.repair(at, f"the invisible character U+{ord(old):04X} is no UDC sign", "dropped")
        elif (
            new != '"' and self.text[at - 1 : at].isalpha() and self.text[at + 1 : at + 2].isalpha()
        ):
            return old  # The apostrophe of O’Neill belongs to the name.
        else:
            self.repair(at, f"{old} is no UDC sign", f"read as {new}")
        return new

    def _repair_delimiters(self, found: re.Match[str]) -> str:
        inside = found[0][1:-1]
        right = f"({inside})" if found[0][0] == "<" else f'"{inside}"'
        self.repair(found.start(), f"{found[0]} has the wrong delimiters", f"read as {right}")
        return right

    def _merge_spaces(self, found: re.Match[str]) -> str:
        self._report_space(found.start())
        return " "

    def _drop_spaces(self, found: re.Match[str]) -> str:
        if name := found["name"]:
            if name.endswith(" "):
                self._report_space(found.end() - 1)
            return unicodedata.normalize("NFC", name.rstrip(" "))
        at, text = found.start(), self.text
        if text[at - 1 : at].isdecimal() and text[at + 1 : at + 2].isdecimal():
            meant = f"{text[:at]}.{text[at + 1 :]}"
            raise self.refuse(at, f"a space between digits: two numbers, or {meant}?")
        self._report_space(at)
        return ""

    def _report_space(self, at: int) -> None:
        self.repair(at, "a space has no place here", "dropped")

    def _open_groups(self) -> None:
        """Supply each [ that was left out at the very start, as cataloguing practice allows."""
        depth = missing = 0
        for sign in self.text:
            depth += (sign == "[") - (sign == "]")
            missing = max(missing, -depth)
        if missing:
            self.warn("the opening [ was left out: put at the start")
            self.text = "[" * missing + self.text
            self._origins = [*[0] * missing, *self._origins]
