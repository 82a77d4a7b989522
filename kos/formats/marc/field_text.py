"""The subfields of a classification field as a sentence, and its numbers in normal form."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from kos.formats.marc.record import Subfield
from kos.notation import ddc

_CLOSING = tuple(",.;:)]?!")


class Piece(NamedTuple):
    """A run of words or one whole number, with the code of the subfield in which it began."""

    code: str
    text: str
    is_number: bool = False


class Span(NamedTuple):
    """The place that one `Piece` has in a sentence."""

    code: str
    start: int
    end: int
    is_number: bool


class Sentence(NamedTuple):
    """The text of a field, with the place of each of its pieces."""

    text: str
    spans: list[Span]


def split_pieces(
    subfields: Iterable[Subfield], numbers: str, system: str | None, *, as_typed: bool = False
) -> list[Piece]:
    """Return a field's words and whole numbers. `numbers` are the codes that begin a number.

    $z gives the table of the next number, $c (and $f after $e) closes the one before, and $y
    makes the next one an entry in an add table under it.
    """
    found: list[Piece] = []
    table = add_table = ""
    for code, text in subfields:
        if not text or code in "0125689w":
            continue
        follows_number = bool(found) and found[-1].is_number
        if code == "z":
            table = text
        elif code == "y":
            add_table = text
        elif follows_number and (code == "c" or (code, found[-1].code) == ("f", "e")):
            joint = "/" if system == "udc" else "-"
            found[-1] = found[-1]._replace(text=f"{found[-1].text}{joint}{text}")
            table = ""
        elif code not in numbers:
            found.append(Piece(code, text))
        elif follows_number and add_table:
            place = "" if add_table == "1" else f":{add_table}"
            found[-1] = found[-1]._replace(text=f"{found[-1].text}{place}:{text}")
            table = add_table = ""
        else:
            found.append(Piece(code, _prefix_table(table, text, system), True))
            table = add_table = ""
    return [part for piece in found for part in _detach_punctuation(piece, system, as_typed)]


def _prefix_table(table: str, number: str, system: str | None) -> str:
    if not table:
        return number
    if system in ("ddc", None):
        number = re.sub(r"^(?:T?[1-7][A-C]?(?=--|—))?[-—–]*", "", number)
        return f"T{table.upper().removeprefix('T')}--{number}"
    # UDC's auxiliaries show their table by their signs.
    return number if system == "udc" else f"{table}--{number}"


def _detach_punctuation(piece: Piece, system: str | None, as_typed: bool) -> tuple[Piece, ...]:
    """Split a number from the punctuation that stuck to it, and normalise it."""
    if not piece.is_number:
        return (piece,)
    number = piece.text if piece.text.endswith("...") else piece.text.rstrip(".,;:")
    if system == "ddc" and number.count(")") > number.count("("):
        number = number.rstrip(").,;:")
    stuck = piece.text[len(number) :]
    if system == "ddc" and not as_typed and (parsed := ddc.parse(number)):
        number = str(parsed)
    whole = Piece(piece.code, number, True)
    return (whole, Piece("i", stuck)) if stuck else (whole,)


def join_sentence(parts: Iterable[Piece]) -> Sentence:
    """Join pieces into a sentence, supplying the spaces that subfields do not carry."""
    text, spans = "", []
    for code, words, is_number in parts:
        closes = not is_number and words.startswith(_CLOSING)
        if text and not closes and not text.endswith(("(", "[")):
            text += " "
        spans.append(Span(code, len(text), len(text) + len(words), is_number))
        text += words
    return Sentence(text, spans)


def capitalise(text: str) -> str:
    """Return the text with a capital first letter, and the rest unchanged."""
    return text[:1].upper() + text[1:]
