"""Putting back what a spreadsheet takes from class numbers when it treats them as quantities."""

import re
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from kos.notation import get_system

RESTORED = "A class number that a spreadsheet had changed was restored"
LIKE_A_DATE = "A class number looks like a date; format the column as text and retype it"

_QUANTITY = re.compile(r"[0-9]+(?:\.[0-9]+)?")
_SHORT = re.compile(r"[0-9]{1,2}(?:\.[0-9]+)?")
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
    """Return a column of class numbers, in the file's order, as it was before a spreadsheet."""
    numbers = _undo_formatting(_restore_letter_e(typed), system)
    if system == "ddc" or (system is None and _shows_dewey(numbers)):
        short_forms = _find_short_forms(numbers)
        return [n if i in short_forms else pad_dewey(n) for i, n in enumerate(numbers)]
    return _restore_fixed_shape(numbers) if system in (None, "plain") else numbers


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


def _undo_formatting(typed: Sequence[str], system: str | None) -> list[str]:
    """Undo decimal commas, the ".0" of whole numbers, and apostrophes that mark text."""
    numbers = list(typed)
    # In UDC an apostrophe begins an auxiliary.
    if system == "ddc" or (system is None and any(re.match(r"'0[0-9]", n) for n in numbers)):
        numbers = [n[1:] if re.match(r"'[0-9]", n) else n for n in numbers]
    if system == "ddc" or not any("." in n and _QUANTITY.fullmatch(n) for n in numbers):
        numbers = [n.replace(",", ".") if re.fullmatch(r"[0-9]+,[0-9]+", n) else n for n in numbers]
    if not any(map(str.isdecimal, numbers)) and any(re.fullmatch(r"\d00\.0", n) for n in numbers):
        numbers = [n.removesuffix(".0") for n in numbers]
    return numbers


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


def _shows_dewey(numbers: Sequence[str]) -> bool:
    others = [n for n in numbers if n and not _SHORT.fullmatch(n)]
    short = {n for n in numbers if _SHORT.fullmatch(n)}
    if not (short and others and get_system("ddc").recognises(others)):
        return False
    serial = set(numbers) == {str(n) for n in range(1, len(set(numbers)) + 1)}
    # Where short numbers head longer ones, 61 and 61.2 are as likely to be meant as they stand.
    return not serial and not _find_short_forms(numbers) and len(short) <= 3 * len(others)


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
