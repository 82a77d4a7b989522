"""Reads the smallest parts of a UDC number: digits with their points, dates, ranges and names."""

import re

from kos.notation.udc.sort_keys import runs_forward
from kos.notation.udc.tree import OPEN, Kind, UdcNumber, insert_points
from kos.notation.udc.typed_text import NAME, TypedText, UdcError

DIGITS = frozenset("0123456789")

# ".0" opens an auxiliary, so it is never a reading point.
_WELL_POINTED = re.compile(r"(?:[0-9]{3}\.(?=[1-9]))*+[0-9]{1,3}+(?![0-9]|\.+[1-9]|,[0-9])")
_DIGIT_GROUP = re.compile("[0-9]{1,3}")
_POINT = re.compile(r"(?:\.+|,)(?=[1-9])")
_DATE = re.compile(r"[-+]?[0-9]+(?:\.[0-9]+)*|\.{2,}|[-+](?=[\"/])")
_UNKNOWN_DIGITS = re.compile(r"[.?]+(?=[\"/])")
_NAME_OR_NOTATION = re.compile("(?<![0-9]{4})[-/][0-9]")


class Scanner:
    """A position in a UDC number, with methods that read on from there."""

    def __init__(self, typed: TypedText, partial: bool) -> None:
        self.typed, self.partial = typed, partial
        # The line end is in no number, and spares every look ahead a check of the length.
        self.text = typed.text + "\n"
        self.at = 0

    def take(self, sign: str) -> bool:
        """Move past `sign` if it comes next, and return whether it did."""
        found = self.text.startswith(sign, self.at)
        if found:
            self.at += len(sign)
        return found

    def refuse_unexpected(self, what: str) -> UdcError:
        """Return the error for a place at which `what` should have followed."""
        if self.at == len(self.typed.text):
            return self.typed.refuse(self.at, f"the number ends where {what} should follow")
        return self.typed.refuse(self.at, f"expected {what}, not {self.text[self.at]!r}")

    def read_groups(self) -> str:
        """Read digits, with single points where they were typed or left out after three."""
        if found := _WELL_POINTED.match(self.text, self.at):
            self.at = found.end()
            return found[0]
        groups = []
        while found := _DIGIT_GROUP.match(self.text, self.at):
            groups.append(found[0])
            self.at = found.end()
            if self.text[self.at] in "123456789":
                self.report_missing_point()
            elif not self.take_reading_point(len(found[0]) == 3):
                return ".".join(groups)
        raise self.refuse_unexpected("a digit")

    def take_reading_point(self, after_three: bool) -> bool:
        """Move past a point that only breaks up digits, and return whether there was one."""
        point = _POINT.match(self.text, self.at)
        if not point or (point[0] == "," and not after_three):
            return False
        self.take_one_point(point)
        return True

    def take_one_point(self, point: re.Match[str]) -> None:
        """Move past a matched point, repairing a comma or a doubled point."""
        if point[0] == ",":
            self.typed.repair(self.at, "a comma stands for a point", "read as a point")
        elif point[0] != ".":
            self.typed.repair(self.at, "a point is doubled", "read as one")
        self.at = point.end()

    def report_missing_point(self) -> None:
        """Record the repair of a point that is missing here."""
        self.typed.repair(self.at, "a point is missing after three digits", "put in")

    def take_stray_points(self, end: int) -> None:
        """Move to `end`, dropping points that have no digit after them."""
        self.typed.repair(self.at, "a point has no digit after it", "dropped")
        self.at = end

    def regroup(self, typed: str, at: int) -> str:
        """Return `typed` with a point after every third digit, and nowhere else."""
        if len(typed) < 4 and "." not in typed:
            return typed
        right = insert_points(typed.replace(".", ""))
        if right != typed:
            fault = f"the points of {typed} do not follow every third digit"
            if ".0" in right:
                raise self.typed.refuse(at, f"{fault}, and {right} would mean something else")
            self.typed.repair(at, fault, f"read as {right}")
        return right

    def read_number(self, kind: Kind, sign: str = "", host: str = "", front: str = "") -> UdcNumber:
        """Read a class or a range that follows `sign`. `front` is its start, if already read."""
        at = self.at
        if self.partial and kind is not Kind.MAIN:
            for pattern in (OPEN, "0" + OPEN):
                if self.take(pattern):
                    return UdcNumber(kind, pattern)
        typed = front or self.read_groups()
        start = self.regroup(typed, at)
        if self.text.startswith("./", self.at):
            self.take_stray_points(self.at + 1)
        if self.text[self.at] != "/":
            return UdcNumber(kind, start)
        self.at += 1
        at = self.at
        return self.check_forward(
            UdcNumber(kind, start, self._read_end(kind, typed, sign, host)), at
        )

    def _read_end(self, kind: Kind, start: str, sign: str, host: str) -> str:
        at = self.at
        shared = start.rpartition(".")[0]
        if self.text[at] == "." and self.text[at + 1] in "123456789":
            self.at += 1
            return self._read_shortened_end(kind, start, sign, at)
        if sign and (self.take(sign) or self.take(host + sign)):
            if sign == "." and self.text[self.at] != "0":
                raise self.refuse_unexpected("the 0 of an auxiliary")
            return self.regroup(self.read_groups(), at)
        if self.text[at] not in DIGITS:
            raise self.refuse_unexpected("the end of the range")
        end = self.regroup(self.read_groups(), at)
        if sign == "." and end[0] == "0":
            self.typed.repair(at, "the end of the range lacks its point", f"read as /.{end}")
        elif shared and "." not in end and end[0] != "0":
            return self._complete_end(kind, start, end, sign, at)
        elif sign:
            if sign == "." or (sign != "=" and len(end) != len(start)):
                raise self.typed.refuse(at, "a range cannot run from an auxiliary to a main number")
            self.typed.repair(at, "the end of the range lacks its sign", f"read as /{sign}{end}")
        return end

    def _read_shortened_end(self, kind: Kind, start: str, sign: str, at: int) -> str:
        """Read an end such as that of 621.3/.5, which shares the start up to its last point."""
        rest, shared = self.read_groups(), start.rpartition(".")[0]
        if not shared and len(start) < 3:
            if sign not in ("-", "'", "="):
                raise self.typed.refuse(at, f"{start} has no point for the end to share")
            self.typed.repair(
                at, "the end of the range has the wrong sign", f"read as /{sign}{rest}"
            )
            return self.regroup(rest, at)
        end = f"{shared or start}.{rest}"
        if "." in shared and len(rest) >= 3 and not runs_forward(UdcNumber(kind, start, end)):
            end = f"{shared.rpartition('.')[0]}.{rest}"
            self.typed.repair(at, "the end of the range is shortened too far", f"read as {end}")
        return self.regroup(end, at)

    def _complete_end(self, kind: Kind, start: str, end: str, sign: str, at: int) -> str:
        """Return the end of a range that was typed without a point, repairing it if need be.

        666.942/948 is a slip for 666.942/.948, but 593.3/599 is right as it stands.
        """
        shared, _, last = start.rpartition(".")
        if sign or not runs_forward(UdcNumber(kind, start, end)):
            self.typed.repair(at, "the end of the range lacks its point", f"read as /.{end}")
            return self.regroup(f"{shared}.{end}", at)
        if start[0] != end[0] and end > last:
            self.typed.warn(f"the range runs from {start} to {end}: was /.{end} meant?")
        return end

    def check_forward(self, number: UdcNumber, at: int) -> UdcNumber:
        """Return the range unchanged. Raises `UdcError` if it runs backwards."""
        if not runs_forward(number):
            cause = f"the range runs backwards, from {number.start} to {number.end}"
            raise self.typed.refuse(at, cause)
        return number

    def read_period(self) -> UdcNumber:
        """Read a date, or a period between two dates, inside the quotes of a time auxiliary."""
        start = self._read_date()
        sign, at = self.text[self.at], self.at
        if sign not in "/-":
            if start == OPEN and not self.partial:
                raise self.typed.refuse(at - 1, "the pattern of a schedule was left unfilled")
            return UdcNumber(Kind.TIME, start)
        if sign == "-":
            self.typed.repair(at, "a period is written with /, not with a hyphen", "read as /")
        self.at += 1
        if self.text[self.at] == '"':
            self.typed.repair(self.at, "the period has no end", f"read as /{OPEN}")
            return UdcNumber(Kind.TIME, start, OPEN)
        period = UdcNumber(Kind.TIME, start, self._read_date())
        if (
            len(start) == 3
            and len(period.end) == 4
            and start.isdecimal()
            and period.end < "3" < start
        ):
            self.typed.repair(at - 3, "a year has four digits", f"{start} read as 0{start}")
            period = period._replace(start=f"0{start}")
        elif len(start) == 4 and len(period.end) == 2 and (start + period.end).isdecimal():
            year = start[:2] + period.end
            if start < year and start < "3" and (period.end >= "3" or not runs_forward(period)):
                self.typed.repair(at + 1, "the last year lacks its century", f"read as {year}")
                return UdcNumber(Kind.TIME, start, year)
        return self.check_forward(period, at + 1)

    def _read_date(self) -> str:
        found = _DATE.match(self.text, self.at)
        if not found:
            raise self.refuse_unexpected("a date or a number of time")
        self.at = found.end()
        if found[0][0] == ".":
            if found[0] != OPEN:
                self.typed.repair(found.start(), "an open end has three points", f"read as {OPEN}")
            return OPEN
        if unknown := _UNKNOWN_DIGITS.match(self.text, self.at):
            fault = f"{found[0]}{unknown[0]} is not a whole date"
            self.typed.repair(self.at, fault, f"read as {found[0]}")
            self.at = unknown.end()
        return found[0]

    def read_name(self) -> str:
        """Read an alphabetical extension, or the code after an asterisk."""
        found = NAME.match(self.text, self.at)
        if not found:
            raise self.refuse_unexpected("letters or digits")
        self.at = found.end()
        name = found[0]
        if ambiguous := _NAME_OR_NOTATION.search(name):
            self.typed.warn(
                f"{name[ambiguous.start() :]} could be notation: kept in the name {name}"
            )
        elif name[-1] in ":/-=":
            self.typed.warn(f"nothing follows the sign {name[-1]}: kept in the name {name}")
        return name
