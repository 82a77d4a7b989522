"""Putting back what a spreadsheet takes from class numbers when it treats them as quantities.

A number is restored only where its system has no such number as the typed one, or where the rest of
the column shows the damage. In a scheme declared as plain or outline, every number is sound.
"""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from decimal import Decimal
from itertools import dropwhile, pairwise

from kos.formats.guesses import ZEROS
from kos.notation import get_system
from kos.progress import Report

RESTORED = "A class number that a spreadsheet had changed was restored"
LIKE_A_DATE = "A class number looks like a date; format the column as text and retype it"

_QUANTITY = re.compile(r"[0-9]+(?:\.[0-9]+)?")
_SHORT = re.compile(r"[0-9]{1,2}(?:\.[0-9]+)?")
_WITH_COMMA = re.compile(r"[0-9]+,[0-9]+")
_TELLS_OF_DEWEY = re.compile(r"0|T[1-7]|[0-9]+\.[0-9]")
_WITH_E = re.compile(r"([0-9]{1,6})E(?:[0-9]{2}|xx)")
_POWER = re.compile(r"[0-9]{2,20}0|[0-9](?:\.[0-9]{1,6})?E\+[0-9]{1,3}")
_MONTH = "jan|feb|m[aä]r|mrz|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz]"
_DATE = re.compile(
    rf"(?:19|20)\d\d-[01]\d-[0-3]\d(?:[T ][\d:]+)?|\d\d?([./])\d\d?\1(?:19|20)\d\d"
    rf"|\d\d?[-. ]+(?:{_MONTH})|(?:{_MONTH})[-. ]+\d\d",
    re.IGNORECASE,
)


def is_date(text: str) -> bool:
    """Return whether the text is what a spreadsheet makes of a number such as 1.10 or 3-5."""
    return bool(_DATE.fullmatch(text))


def restore_column(typed: Sequence[str], system: str | None) -> list[str]:
    """Return a column of class numbers, in the file's order, as it was before a spreadsheet.

    `system` is the declared notation system, if there is one.
    """
    if system == "udc":
        return _pad_udc_column(_replace_commas(typed))
    if system not in (None, "ddc"):
        return list(typed)
    as_dewey = _drop_false_decimals(_replace_commas(_drop_apostrophes(typed)))
    if system == "ddc" or _shows_dewey(as_dewey):
        short_forms = _find_short_forms(as_dewey)
        return [n if i in short_forms else pad_dewey(n) for i, n in enumerate(as_dewey)]
    numbers = _restore_letter_e(typed)
    if any(re.match(r"'0[0-9]", n) for n in numbers):  # In UDC an apostrophe begins an auxiliary.
        numbers = _drop_apostrophes(numbers)
    if _shows_decimal_commas(numbers):
        numbers = _replace_commas(numbers)
    return _restore_fixed_shape(numbers)


def restore_and_report(
    typed: Sequence[str], system: str | None, places: Sequence[str], report: Report
) -> list[str]:
    """Return the restored column, and warn of each number that was changed or is in doubt."""
    restored = restore_column(typed, system)
    doubtful = restore_column(typed, "ddc") if system is None and _may_be_dewey(typed) else typed
    for was, number, other, place in zip(typed, restored, doubtful, places, strict=True):
        if number != was and system:
            report.warn(RESTORED, f"{place}, {was} as {number}")
        elif number != was or other != was:
            meant = number if number != was else other
            ZEROS.decide(report, f"{place}, {was} for {meant}", supported=number != was)
        elif is_date(was):
            report.warn(LIKE_A_DATE, f"{place}, {was}")
    return restored


def _restore_letter_e(typed: Sequence[str]) -> list[str]:
    """Return 20E36 for 2E+037, below a number such as 20Exx that shows how it began."""
    numbers, stem = [], ""
    known = set(typed)
    for number in typed:
        if stem and _POWER.fullmatch(number) and int(stem):
            times = Decimal(number) / int(stem)
            exponent = times.adjusted()
            meant = f"{stem}E{exponent:02}"
            if times == Decimal(1).scaleb(exponent) and exponent > 0 and meant not in known:
                number = meant
        found = _WITH_E.fullmatch(number)
        stem = found[1] if found else ""
        numbers.append(number)
    return numbers


def pad_dewey(number: str) -> str:
    """Return a Dewey number with its leading zeros: 004 for 4, and 005.1 for 5.1."""
    whole, point, fraction = number.partition(".")
    return whole.zfill(3) + point + fraction if _SHORT.fullmatch(number) else number


def pad_udc(number: str) -> str:
    """Return a UDC number with its leading zeros: 004.42 for 4.42.

    Only a special auxiliary, as in 53.08, puts a point before the third digit.
    """
    return pad_dewey(number) if re.fullmatch(r"[0-9]{1,2}\.[1-9][0-9]*", number) else number


def is_short(text: str) -> bool:
    """Return whether a cell is a quantity below 100, which may have begun with zeros."""
    return _SHORT.fullmatch(text.replace(",", ".")) is not None


def pad_classmark(text: str, system: str) -> str | None:
    """Return a catalogue's cell with its zeros, or None if its system has no need of any."""
    number = text.replace(",", ".")
    # In place of a Dewey number, 92 flags a biography.
    if system not in ("ddc", "udc") or text == "92" or re.match("0[0-9]", text):
        return None
    padded = pad_dewey(number) if system == "ddc" else pad_udc(number)
    return padded if padded != number else None


def shows_lost_zeros(classmarks: Collection[str]) -> bool:
    """Return whether a catalogue's column was read as quantities, and so lost its leading zeros.

    Such a column has numbers like 5.1, or a few like 4 among Dewey's, and hardly one like 004.
    """
    quantities = [n for n in _replace_commas(list(classmarks)) if _QUANTITY.fullmatch(n)]
    kept = sum(bool(re.match("0[0-9]", n)) for n in quantities)
    short = [n for n in quantities if _SHORT.fullmatch(n) and not re.match("0[0-9]", n)]
    if sum(pad_udc(n) != n for n in short) > kept:
        return True
    others = [n for n in classmarks if not is_short(n)]
    in_udc = any(re.match(r"[0-9.]+[(:=+]|[0-9]+\.[0-9]+\.[0-9]", n) for n in others)
    return not (kept or in_udc) and 0 < len(short) <= len(others)


def _pad_udc_column(numbers: list[str]) -> list[str]:
    """Pad each number that shows its loss, and a 4 that stands right above such a 4.42."""
    padded = list(map(pad_udc, numbers))
    for at, (number, following) in enumerate(pairwise(numbers)):
        if following.startswith(f"{number}.") and padded[at + 1] != following:
            padded[at] = pad_dewey(number)
    # 62.1 under 6 and 62 is a point in the wrong place, and no lost zero.
    late = dropwhile(lambda n: n[:1] == "0", (n for n in padded if n[:1].isdecimal()))
    return numbers if any(n[:1] == "0" for n in late) else padded


def _drop_apostrophes(numbers: Sequence[str]) -> list[str]:
    return [n[1:] if re.match(r"'[0-9]", n) else n for n in numbers]


def _replace_commas(numbers: Sequence[str]) -> list[str]:
    return [n.replace(",", ".") if _WITH_COMMA.fullmatch(n) else n for n in numbers]


def _drop_false_decimals(numbers: list[str]) -> list[str]:
    """Return 100 for 100.0 and 5.1 for 5.10, where a format gave every number its decimals."""
    quantities = list(filter(_QUANTITY.fullmatch, numbers))
    if any(map(str.isdecimal, quantities)) or not any(re.search(r"\.0+$", n) for n in quantities):
        return numbers
    return [n.rstrip("0").rstrip(".") if _QUANTITY.fullmatch(n) else n for n in numbers]


def _shows_decimal_commas(numbers: Sequence[str]) -> bool:
    """Return whether 2,1 stands above 2.1.1, which stayed text, or has lost a zero as well."""
    if any("." in n and _QUANTITY.fullmatch(n) for n in numbers):
        return False
    pointed = _replace_commas(numbers)
    changed = set(pointed) - set(numbers)
    heads = any(".".join(n.split(".")[:2]) in changed for n in numbers)
    return heads or _restore_fixed_shape(pointed) != pointed


def _find_short_forms(numbers: Sequence[str]) -> set[int]:
    """Return the rows where 6 or 61 heads the numbers that begin so, and is not 006 or 061."""
    whole = {i: n for i, n in enumerate(numbers) if n.isdecimal() and len(n) < 3}
    known = set(numbers)
    if any(n.zfill(3) in known or n.startswith("0", 0, len(n) - 1) for n in whole.values()):
        return set(whole)
    heads = {
        i
        for i, (number, following) in enumerate(pairwise(numbers))
        if i in whole and (re.match(f"{number}[0-9]", following) or number == following == "0")
    }
    # 1, 10 and 100 follow each other in a list of quantities too.
    telling = [i for i in heads if numbers[i] not in ("1", "10")]
    return heads if len(telling) > len(whole) / 4 else set()


def _may_be_dewey(numbers: Sequence[str]) -> bool:
    """Return whether the numbers would be Dewey's with their zeros, and do not just count."""
    others = [n for n in numbers if n and not _SHORT.fullmatch(n)]
    short = {n for n in numbers if _SHORT.fullmatch(n)}
    if not (others and get_system("ddc").recognises(others)):
        return False
    counts = all(map(str.isdecimal, others)) and len(short - {"0"}) > 90 and "0" not in short
    # Where short numbers head longer ones, 61 and 61.2 are as likely to be meant as they stand.
    return not counts and not _find_short_forms(numbers) and len(short) <= 3 * len(others)


def _shows_dewey(numbers: Sequence[str]) -> bool:
    """Return whether the numbers may be Dewey's, and one has a form that a plain list lacks."""
    return _may_be_dewey(numbers) and any(map(_TELLS_OF_DEWEY.match, numbers))


def _restore_fixed_shape(numbers: list[str]) -> list[str]:
    """Return 01.10 for 1.1, in a scheme whose numbers evidently all have the same length."""
    parts = {n: n.partition(".")[::2] for n in numbers if _QUANTITY.fullmatch(n)}
    shapes = Counter((len(whole), len(fraction)) for whole, fraction in parts.values())
    if not shapes:
        return numbers
    before, after = map(max, zip(*shapes, strict=True))
    narrow = {n for n, (whole, _) in parts.items() if len(whole) < before}
    if not narrow or after < 2 or shapes[before, after] < 0.7 * len(parts):
        return numbers
    if any(re.match("0[0-9]", n) for n in parts):
        # Most cells stayed text, so only those that show their loss are repaired.
        damaged = {n for n in narrow if "." in n}
    elif any(".0" in n for n in parts) and not any(f.endswith("0") for _, f in parts.values()):
        damaged = set(parts) if len(parts) >= 20 else set()
    else:
        damaged = set()
    repaired = {n: f"{parts[n][0].zfill(before)}.{parts[n][1].ljust(after, '0')}" for n in damaged}
    return [repaired.get(number, number) for number in numbers]
