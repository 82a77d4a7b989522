"""The class numbers in a bibliographic field: which subfields make one, and what it is for."""

import re
from collections.abc import Callable, Iterator

from kos.formats.document_records import Role, TypedClassmark
from kos.formats.marc.build_steps import read_steps
from kos.formats.marc.field_text import split_pieces
from kos.formats.marc.record import Field
from kos.notation.ddc import insert_point

Warn = Callable[[str], None]
FieldReader = Callable[[Field, Warn], Iterator[TypedClassmark]]

_LCC_SHAPE = re.compile(r"\[?(?:K[A-Z]{2}|DAW|DJK|[A-HJ-NP-VZ][A-Z]?) ?[0-9]{1,4}(?![0-9/-])")
_BIOGRAPHY = re.compile(r"\[?(?:a?B{1,2}(?: DLC)?|920?)\]?\.?", re.IGNORECASE)
_SERIES = re.compile(r".*[0-9/] ?s\.?|\([0-9./]+\)")
_SERIES_MARK_FIRST = re.compile(r"s\b ?")
_AUXILIARY_SIGNS = tuple("=(\"“”„«'’`-.:+/*[<")


def _read_numbers(field: Field, scheme: str, edition: str = "") -> Iterator[TypedClassmark]:
    """Yield a classmark for each $a. An item number belongs to the first."""
    item = field.first("b")
    for text in field.all("a"):
        yield TypedClassmark(scheme, text, field.tag, Role.MAIN, item, edition)
        item = ""


def _read_lcc(field: Field, warn: Warn) -> Iterator[TypedClassmark]:
    return _read_numbers(field, "lcc")


def _read_local_lcc(field: Field, warn: Warn) -> Iterator[TypedClassmark]:
    """Yield nothing unless the field looks like LCC, since libraries put other things in 090."""
    if _LCC_SHAPE.match(field.first("a")):
        yield from _read_lcc(field, warn)


def _read_dewey(field: Field, warn: Warn) -> Iterator[TypedClassmark]:
    texts: list[str] = []
    for text in field.all("a"):
        if texts and (mark := _SERIES_MARK_FIRST.match(text)):
            texts[-1] += " s"
            text = text[mark.end() :]
        # After a number, 92 and 920 flag a biography as B does.
        if text and not (texts and _BIOGRAPHY.fullmatch(text)):
            texts.append(text)
    item, edition = field.first("b"), field.first("2")
    for text in texts:
        if _SERIES.fullmatch(text):
            yield TypedClassmark("ddc", text, field.tag, Role.SERIES, "", edition)
        else:
            yield TypedClassmark("ddc", text, field.tag, Role.MAIN, item, edition)
            item = ""


def _read_additional_dewey(field: Field, warn: Warn) -> Iterator[TypedClassmark]:
    for piece in split_pieces(field.subfields, "a", "ddc", as_typed=True):
        if piece.is_number:
            yield TypedClassmark(
                "ddc", piece.text, field.tag, Role.ADDITIONAL, "", field.first("2")
            )


def _read_dewey_parts(field: Field, warn: Warn) -> Iterator[TypedClassmark]:
    """Yield a built number's base, and the numbers that its digits were taken from."""
    steps = list(read_steps(field, "ddc"))
    numbers = [steps[0].base if steps else field.first("b")]
    for step in steps:
        digits = (step.root + step.added).replace(".", "")
        if step.table:
            numbers.append(f"T{step.table}--{digits}")
        elif step.added in field.all("s") and len(digits) >= 3:
            numbers.append(insert_point(digits))
    return (TypedClassmark("ddc", text, field.tag, Role.PART) for text in numbers if text)


def _read_udc(field: Field, warn: Warn) -> Iterator[TypedClassmark]:
    texts: list[str] = []
    for code, text in field.subfields:
        if not text or code not in "ax":
            continue
        if code == "a" or not texts:
            texts.append(text)
        elif text.startswith(_AUXILIARY_SIGNS):
            texts[-1] += text
        else:
            warn("An auxiliary in 080 $x has no sign, and was not joined to its number")
    item, edition = field.first("b"), field.first("2")
    return (TypedClassmark("udc", text, field.tag, Role.MAIN, item, edition) for text in texts)


def _read_named_scheme(field: Field, warn: Warn) -> Iterator[TypedClassmark]:
    code, _, edition = field.first("2").lower().partition("/")
    return _read_numbers(field, code, edition or field.first("v"))


def _read_subdivided_number(field: Field, warn: Warn) -> Iterator[TypedClassmark]:
    """Yield the numbers of a UNIMARC 686, in which $c subdivides what stands before it."""
    if not field.first("c"):
        yield from _read_named_scheme(field, warn)
        return
    texts: list[str] = []
    for code, text in field.subfields:
        if text and code == "a":
            texts.append(text)
        elif text and texts and code in "bc":
            texts[-1] += text if text.startswith(_AUXILIARY_SIGNS) else f" {text}"
    sources = [(code, text) for code, text in field.subfields if code in "2v"]
    for text in texts:
        yield from _read_named_scheme(field._replace(subfields=[("a", text), *sources]), warn)


def _make_unimarc_reader(scheme: str) -> FieldReader:
    return lambda field, warn: _read_numbers(field, scheme, field.first("v"))


MARC21: dict[str, FieldReader] = {
    "050": _read_lcc,
    "080": _read_udc,
    "082": _read_dewey,
    "083": _read_additional_dewey,
    "084": _read_named_scheme,
    "085": _read_dewey_parts,
    "090": _read_local_lcc,
    "092": _read_dewey,
}
UNIMARC: dict[str, FieldReader] = {
    "675": _make_unimarc_reader("udc"),
    "676": _make_unimarc_reader("ddc"),
    "680": _make_unimarc_reader("lcc"),
    "686": _read_subdivided_number,
}
