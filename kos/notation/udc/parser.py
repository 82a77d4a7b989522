"""The grammar of UDC numbers. It needs no tables, and never goes back over the text."""

import re
from typing import NamedTuple

from kos.limits import Limit
from kos.notation.system import LENGTH
from kos.notation.udc.editions import find_anachronisms
from kos.notation.udc.normal_form import write
from kos.notation.udc.scanner import DIGITS, Scanner
from kos.notation.udc.tree import CHARACTERISTICS, Connection, Kind, Node, UdcGroup, UdcNumber
from kos.notation.udc.typed_text import TypedText, UdcError

DEPTH = Limit("KOS_UDC_DEPTH", 20, "levels of brackets")

#: The connecting signs, from the one that binds most loosely to the tightest.
_CONNECTORS = (("+", Kind.ADDITION), (":", Kind.RELATION), ("::", Kind.FIXED_RELATION))
_ENDS_OPERAND = frozenset("\n+:)]")
_POINT_AUXILIARY = re.compile(r"(?:\.+|,|(?<=[0-9]))(?=0)")
_STRAY_POINTS = re.compile(r"\.++(?![0-9])")
_OLD_NATIONALITY = re.compile(r"=1\.(?=[1-9])")
_YEARS = re.compile(r"[12][0-9]{3}[-/](?:[12][0-9]{3})?\)")
_HINTS = {
    **dict.fromkeys(";|,", "each number needs a field of its own"),
    **dict.fromkeys("&#×", "notation from outside the UDC follows *"),
    ")": "it closes no bracket",
    "/": "a range joins two numbers of one table",
}


class Parsed(NamedTuple):
    """A parsed UDC number, with its normal form and any warnings."""

    tree: Node
    normal: str
    #: What was repaired, what may be meant otherwise, and what the edition did not have.
    warnings: tuple[str, ...]


def parse(
    text: str, *, strict: bool = False, edition: int | None = None, partial: bool = False
) -> Parsed:
    """Parse a UDC number into a tree, repairing slips that have only one reading.

    `strict` refuses what would otherwise be repaired. `partial` also takes what only a schedule or
    a query may hold: a dependent auxiliary on its own, or a pattern such as (0...).

    Raises `UdcError`, or `LimitError` for text that is too long or too deeply nested.
    """
    LENGTH.check(len(text), "The UDC number")
    typed = TypedText(text, strict)
    tree = _Parser(typed, partial).read_all()
    if edition is not None:
        for warning in find_anachronisms(tree, edition):
            typed.warn(warning)
    return Parsed(tree, write(tree), tuple(typed.warnings))


class _Parser(Scanner):
    """A recursive-descent parser, with one method for each rule of the grammar."""

    _depth = 0
    #: The auxiliary whose brackets or quotes the parser is in, and what bare digits are there.
    _table: Kind | None = None
    _digits_are = Kind.MAIN

    def read_all(self) -> Node:
        """Read the whole text as one number, and refuse anything that is left over."""
        if self.partial and (self.take("::") or self.take(":") or self.take("+")):
            self.typed.repair(0, "the first sign connects nothing", "dropped")
        tree = self._read_expression()
        if self.at < len(self.typed.text):
            raise self._refuse_misplaced()
        return tree

    def _refuse_misplaced(self) -> UdcError:
        sign = self.text[self.at]
        hint = f": {_HINTS[sign]}" if sign in _HINTS else ""
        return self.typed.refuse(self.at, f"{sign!r} cannot stand here{hint}")

    def _read_expression(self) -> Node:
        first = self._read_operand()
        if self.text[self.at] not in "+:":
            return first
        operands, signs = [first], []
        while sign := next((sign for sign in ("::", ":", "+") if self.take(sign)), None):
            if sign != "+" and self._table is Kind.ETHNICITY:
                self._digits_are = Kind.PLACE
            elif sign != "+" and self._table is Kind.FORM and first == UdcNumber(Kind.FORM, "0"):
                self._digits_are = Kind.MAIN
            signs.append(sign)
            operands.append(self._read_operand())
        if "+" in signs and len(set(signs)) > 1:
            self.typed.warn("+ stands beside a colon without [ ]: the colon was bound first")
        return _connect(operands, signs, 0)

    def _read_operand(self) -> Node:
        sign = self.text[self.at]
        if self._table:
            return self._qualify(self._read_inner_number())
        if sign in DIGITS:
            return self._read_main([])
        if sign in '(["':
            closed = self._read_closed_run()
            if self.text[self.at] in DIGITS:
                return self._read_main(closed)
            return self._qualify(closed[0], closed[1:])
        if sign == "=":
            self.at += 1
            return self._qualify(self.read_number(Kind.LANGUAGE, "="))
        return self._read_dependent()

    def _read_dependent(self) -> Node:
        """Read an auxiliary that stands without the number that it should qualify."""
        at = self.at
        first = self._read_auxiliary(None) if self.text[at] in "-.'*" else None
        if not isinstance(first, UdcNumber):
            self.at = at
            raise self.refuse_unexpected("a UDC number")
        operand = self._qualify(first)
        if not self.partial:
            fault = f"{write(first)} only qualifies a number, and follows none"
            related = at > 0 or self.text[self.at] in "+:"
            if not (related and first.kind in CHARACTERISTICS.values()):
                raise self.typed.refuse(at, fault)
            self.typed.warn(fault)
        return operand

    def _read_main(self, auxiliaries: list[Node]) -> Node:
        """Read a main number after the `auxiliaries` that lead it, with any that interrupt it."""
        cuts, at = [0] * len(auxiliaries), self.at
        number = self.read_number(Kind.MAIN)
        pieces, count, digits_end = [number.start], len(number.start.replace(".", "")), self.at
        while self.text[self.at] in '(["' and not number.end:
            closed = self._read_closed_run()
            auxiliaries += closed
            full = count % 3 == 0
            point = self.take_reading_point(full)
            if self.text[self.at] not in DIGITS or (full and self.text[self.at] == "0"):
                break
            if full and not point:
                self.report_missing_point()
            cuts += [count] * len(closed)
            pieces += "." if point or full else "", self.read_groups()
            count, digits_end = count + len(pieces[-1].replace(".", "")), self.at
        if len(pieces) > 1:
            number = UdcNumber(Kind.MAIN, self.regroup("".join(pieces), at))
            if self.at == digits_end:
                number = self.read_number(Kind.MAIN, front=number.start)
        return self._qualify(number._replace(cuts=tuple(cuts)) if cuts else number, auxiliaries)

    def _read_inner_number(self) -> Node:
        if self._table is Kind.TIME:
            return self.read_period()
        if self._table is Kind.ETHNICITY:
            if self.take("="):
                return self.read_number(Kind.ETHNICITY, "=")
            if self._digits_are is Kind.ETHNICITY and self.text[self.at] in DIGITS:
                self.typed.repair(self.at, "a number of ethnicity lacks its =", "put in")
                return self.read_number(Kind.ETHNICITY, "=")
        elif self._digits_are is not Kind.MAIN:
            return self.read_number(Kind.FORM if self.text[self.at] == "0" else Kind.PLACE)
        return self.read_number(self._digits_are)

    def _qualify(self, host: Node, found: list[Node] | None = None) -> Node:
        """Return `host` with the auxiliaries `found` so far and those that follow."""
        found = found or []
        while self.text[self.at] not in _ENDS_OPERAND:
            if auxiliary := self._read_auxiliary(host):
                found.append(auxiliary)
            elif stray := _STRAY_POINTS.match(self.text, self.at):
                self.take_stray_points(stray.end())
            else:
                break
        if not found or isinstance(host, Connection):
            return host
        if isinstance(host, UdcGroup):
            return UdcGroup(host.kind, host.content, tuple(found))
        return UdcNumber(host.kind, host.start, host.end, tuple(found), host.cuts)

    def _read_auxiliary(self, host: Node | None) -> Node | None:
        sign = self.text[self.at]
        if self._table is Kind.TIME and sign in '"-.,0':
            return None  # Between quotes, these belong to the date.
        if sign in '(["':
            return self._read_closed()
        if sign == "=":
            return self._read_language()
        # A range may repeat the host in its end, as in 82-1/82-9.
        front = host.start if isinstance(host, UdcNumber) else ""
        if sign == "-" and host and self.text[self.at + 1].isalpha():
            self.typed.repair(self.at, "a name follows its number without a hyphen", "dropped")
            self.at += 1
            return UdcNumber(Kind.NAME, self.read_name())
        if sign in "-'":
            self.at += 1
            if sign == "'":
                return self.read_number(Kind.SPECIAL_APOSTROPHE, sign, front)
            kind = CHARACTERISTICS.get(self.text[self.at : self.at + 2], Kind.SPECIAL_HYPHEN)
            return self.read_number(kind, sign, front)
        if point := _POINT_AUXILIARY.match(self.text, self.at):
            if not point[0]:
                self.report_missing_point()
            elif point[0] == "," and not self.text[max(self.at - 3, 0) : self.at].isdecimal():
                return None
            else:
                self.take_one_point(point)
            old = self.text.startswith("00", self.at)
            return self.read_number(Kind.VIEWPOINT if old else Kind.SPECIAL_POINT, ".", front)
        if self.take("*"):
            at, code = self.at, self.read_name()
            if self.take("/*"):
                return self.check_forward(UdcNumber(Kind.BORROWED, code, self.read_name()), at)
            return UdcNumber(Kind.BORROWED, code)
        return UdcNumber(Kind.NAME, self.read_name()) if sign.isalpha() else None

    def _read_language(self) -> UdcNumber:
        """Read a language with its periods and dialects, which qualify it and not its host."""
        self.at += 1
        kind = Kind.ETHNICITY if self._table is Kind.ETHNICITY else Kind.LANGUAGE
        language, varieties = self.read_number(kind, "="), []
        while self.take("'"):
            varieties.append(self.read_number(Kind.SPECIAL_APOSTROPHE, "'"))
        return language._replace(auxiliaries=tuple(varieties)) if varieties else language

    def _read_closed_run(self) -> list[Node]:
        run = []
        while self.text[self.at] in '(["':
            run.append(self._read_closed())
        return run

    def _read_closed(self) -> Node:
        """Read what stands in brackets or quotes, taking (4)/(9) for (4/9)."""
        first = self._read_enclosed()
        at = self.at
        if self.text[at] != "/" or self.text[at + 1] not in '("':
            return first
        self.at += 1
        match first, self._read_enclosed():
            case UdcNumber(kind, start, ""), UdcNumber(other, end, "") if kind is other:
                period = self.check_forward(UdcNumber(kind, start, end), at + 1)
                fault = "a range of auxiliaries has one pair of delimiters"
                self.typed.repair(at, fault, f"read as {write(period)}")
                return period
        self.at = at
        raise self._refuse_misplaced()

    def _read_enclosed(self) -> Node:
        opened, outer = self.at, (self._table, self._digits_are)
        kind, closing = self._read_opening()
        self._depth += 1
        if self._depth > 1:
            DEPTH.check(self._depth, "The nesting of the UDC number")
        if kind is Kind.GROUP:
            self._table, self._digits_are = None, Kind.MAIN
        else:
            self._table = self._digits_are = kind
        if kind is Kind.ETHNICITY and (old := _OLD_NATIONALITY.match(self.text, self.at)):
            self.at, self._digits_are = old.end(), Kind.PLACE
            content: Node = Connection(
                Kind.NATIONALITY, (UdcNumber(kind, "1"), self._read_expression())
            )
        else:
            content = self._read_expression()
        if not self.take(closing):
            if self.at == len(self.typed.text):
                raise self.typed.refuse(opened, f"this {self.text[opened]} is never closed")
            raise self.refuse_unexpected(f"the closing {closing}")
        self._depth -= 1
        self._table, self._digits_are = outer
        if kind is not Kind.GROUP and isinstance(content, UdcNumber) and not content.auxiliaries:
            return content
        return UdcGroup(kind, content)

    def _read_opening(self) -> tuple[Kind, str]:
        """Read an opening bracket or quote. Return what it opens, and its closing sign."""
        sign, first = self.text[self.at], self.text[self.at + 1]
        if self._table is Kind.ETHNICITY and first == "=":
            raise self._refuse_misplaced()
        self.at += 1
        if sign == "[":
            return Kind.GROUP, "]"
        if sign == '"':
            return Kind.TIME, '"'
        if _YEARS.match(self.text, self.at):
            raise self.typed.refuse(self.at, "years stand in quotes, not in brackets")
        if first.isalpha():
            raise self.typed.refuse(self.at, "words in brackets are a remark, not an auxiliary")
        if self.text.startswith("...", self.at) and not self.partial:
            raise self.typed.refuse(self.at, "the pattern of a schedule was left unfilled")
        return {"=": Kind.ETHNICITY, "0": Kind.FORM}.get(first, Kind.PLACE), ")"


def _connect(operands: list[Node], signs: list[str], level: int) -> Node:
    """Build a tree by splitting at the signs of this level of precedence, then at tighter ones."""
    if not signs:
        return operands[0]
    sign, kind = _CONNECTORS[level]
    ends = [at + 1 for at, found in enumerate(signs) if found == sign]
    parts = [
        _connect(operands[start:end], signs[start : end - 1], level + 1)
        for start, end in zip([0, *ends], [*ends, len(operands)], strict=True)
    ]
    return Connection(kind, tuple(parts)) if ends else parts[0]
