"""Reading the Dewey notes that say how to build numbers.

An example is "Add to base number 551.9 the numbers following 627.1 in 627.12-627.13".
"""

import re
from dataclasses import replace
from typing import NamedTuple

from kos.formats.prose.language import Language
from kos.notation.ddc.number import Number
from kos.notation.ddc.rules import AddInstruction, Stem, is_add_table, make_instruction

_TABLE = r"[1-7][A-C]?"
_DIGITS = r"[0-9]+(?:\.[0-9]+)?"
_NUMBER = re.compile(
    rf"(?<![\w.])(?:T(?P<table>{_TABLE})(?:--|[—–-])|--|—)?(?P<start>{_DIGITS})"
    rf"(?:[-–](?:T{_TABLE})?(?:--|—)?(?P<end>{_DIGITS}|\.[0-9]+))?"
    r"(?:(?::[0-9]+)?:(?P<entry>[0-9]+))?"
)
_NAMED_TABLE = re.compile(rf"\w*(?:tab[el]|tafel)\w* ({_TABLE})\b", re.IGNORECASE)
_EXAMPLES = re.compile(r"\b(?:e\. ?g\.|z\. ?B\.|f\. ?eks\.|for example).*", re.IGNORECASE)
#: What is added next is in a clause of its own.
_CLAUSES = re.compile(r";|\b(?=then\b)")
_EXCEPTION = re.compile(r"\s*(?:however|but|jedoch|men)\b", re.IGNORECASE)


class AddNote(NamedTuple):
    """What an add instruction says."""

    #: None where it names none, as in "Add to each subdivision identified by *".
    base: Stem | None
    instruction: AddInstruction


def read_add_note(text: str, language: Language, owner: Stem | None = None) -> AddNote | None:
    """Return what a note adds to which base, or None if it names neither.

    `owner` is the class of the note, or the first in its span. By it a base is recognised that
    the words do not call one.
    """
    first, *later = (_EXAMPLES.sub("", clause) for clause in _CLAUSES.split(text))
    base, rest = _find_base(first, language, owner)
    instruction = _read_source(rest, language)
    if instruction is None:
        # With no source named, a zero is taken for the start of a standard subdivision.
        return AddNote(base, AddInstruction(None, "1")) if base else None
    further = (_read_source(clause, language) for clause in later if not _EXCEPTION.match(clause))
    return AddNote(base, instruction._replace(then=tuple(filter(None, further))))


def _find_base(clause: str, language: Language, owner: Stem | None) -> tuple[Stem | None, str]:
    """Return the base that a clause names, and the words that follow it."""
    cue = re.search(rf"{language.any_word('add_base')} ", clause, re.IGNORECASE)
    found = _NUMBER.match(clause, cue.end()) if cue else _NUMBER.search(clause)
    if not found or (found["end"] and not found["entry"]):
        return None, clause
    table, digits = found["table"] or "", found["entry"] or found["start"].replace(".", "")
    owners_table, owners_digits = owner or ("", "")
    is_near = bool(owner) and (owners_digits.startswith(digits) or digits.startswith(owners_digits))
    if is_near and not table and ("." not in found["start"] or is_add_table(owners_table)):
        table = owners_table
    follows_root_cue = _find_root_cue(clause[: found.start()], language)
    if cue or (is_near and table == owners_table and not follows_root_cue):
        return (table, digits), clause[found.end() :]
    return None, clause


def _find_root_cue(words: str, language: Language) -> bool:
    """Return whether some words end in one such as "following", which introduces a root."""
    return bool(re.search(rf"{language.any_word('add_root')} $", words[-40:], re.IGNORECASE))


def _read_source(clause: str, language: Language) -> AddInstruction | None:
    """Return what a clause says to add, or None if it names no numbers and no table."""
    named = _NAMED_TABLE.search(clause)
    table = named[1].upper() if named else ""
    clause = _NAMED_TABLE.sub("", clause)
    matches = list(_NUMBER.finditer(clause))
    facet = root = ""
    for found, following in zip(matches, [*matches[1:], None], strict=False):
        number = _make_number(found)
        table = number.table or table
        if number.end:
            source = replace(number, table=table)
            return make_instruction(source, root)._replace(facet=facet)
        is_root = following and _make_number(following).start.startswith(number.start)
        if not root and (is_root or _find_root_cue(clause[: found.start()], language)):
            root = number.start
        elif not (root or facet or number.table) and (following or number.start == "0"):
            facet = number.start
        else:
            return make_instruction(replace(number, table=table), root)._replace(facet=facet)
    if root:
        return AddInstruction(table, root + "1", root + "9", root, facet)
    return AddInstruction(table, "0" if table == "1" else "1", facet=facet) if table else None


def _make_number(found: re.Match[str]) -> Number:
    start, end = found["start"].replace(".", ""), found["end"] or ""
    end = start[:3] + end[1:] if end.startswith(".") else end.replace(".", "")
    return Number(start, end, found["table"] or "")
