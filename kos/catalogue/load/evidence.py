"""What a catalogue file as a whole shows, for the guesses that one record cannot support."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from kos import formats
from kos.classmarks.assigned import is_cell
from kos.errors import KosError
from kos.formats.source import Source
from kos.formats.tables.damaged_numbers import shows_lost_zeros
from kos.notation import get_system
from kos.progress import Report

#: How many different values of a field or column are enough to judge it by.
_SAMPLE = 5_000
_ONLY_UDC = re.compile(
    r"""[0-9]{1,3}(?:\.[0-9]+)*(?:\([0-9=]|[:+="-][0-9])|[0-9]{3}(?:\.[0-9]+){2}"""
)
_MAY_BE_UDC = re.compile(
    r"""(?:[0-9]{1,3}(?![0-9.])|[0-9]{3}\.[0-9]{1,3}(?![0-9])|[0-9]{1,2}\.0)"""
)
_ONLY_LCC = re.compile(
    r"\b[A-Z]{1,3} ?[0-9]{1,4}(?:\.[0-9]|[ .]+[A-Z][0-9])|\b[A-Z]{2}[1-9][0-9]{0,3}\b"
)


def find_local_id(oai_identifier: str) -> str:
    """Return the last part of an OAI identifier, which many repositories take from the 001."""
    return re.split("[:/]", oai_identifier)[-1]


@dataclass
class _Survey:
    #: The different values in each column of classmarks, and in each field of call numbers.
    values: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    #: How many classmarks state each scheme.
    schemes: Counter[str] = field(default_factory=Counter)
    #: Whether any record has a classmark outside its holdings and local fields.
    has_classmarks: bool = False
    identifiers_end_in_ids: bool = True

    def add(self, name: str, text: str) -> None:
        if len(self.values[name]) < _SAMPLE:
            self.values[name].add(text)


class Evidence:
    """Answers questions about a whole file. The first question has the file read once more."""

    def __init__(self, source: Source, columns: Mapping[str, str] | None) -> None:
        self._source, self._columns = source, columns
        self._schemes: dict[str, str] = {}
        self._damaged: dict[str, bool] = {}
        self._fits: dict[tuple[str, str], bool] = {}

    @cached_property
    def _survey(self) -> _Survey:
        survey = _Survey()
        for document in formats.read_documents(self._source, Report(), columns=self._columns):
            survey.has_classmarks |= bool(document.classmarks)
            for typed in document.classmarks:
                survey.schemes[typed.scheme] += 1
                if is_cell(typed.field):
                    survey.add(typed.field, typed.text)
            for typed, *_ in document.call_numbers:
                survey.schemes[typed.scheme] += 1
                if not typed.scheme:
                    survey.add(typed.field, typed.text)
            if document.oai_identifier and document.id:
                ends_in_id = find_local_id(document.oai_identifier) == document.id
                survey.identifiers_end_in_ids &= ends_in_id
        return survey

    @property
    def identifiers_end_in_ids(self) -> bool:
        """Whether no record has an OAI identifier that ends in something else than its id."""
        return self._survey.identifiers_end_in_ids

    def has_lost_zeros(self, column: str) -> bool:
        """Return whether a spreadsheet has evidently taken the zeros from a column's numbers."""
        if column not in self._damaged:
            self._damaged[column] = shows_lost_zeros(self._survey.values[column])
        return self._damaged[column]

    def may_hold(self, tag: str, system: str) -> bool:
        """Return whether the user's word on the system may be meant for a field of call numbers.

        Beside proper classmarks, such a field often holds no more than running numbers.
        """
        if (tag, system) not in self._fits:
            numbers = self._list_numbers(tag)
            fitting = sum(_has_shape(system, text) for text in numbers)
            self._fits[tag, system] = not self._survey.has_classmarks or fitting >= len(numbers) / 2
        return self._fits[tag, system]

    def _list_numbers(self, tag: str) -> list[str]:
        return [text for text in self._survey.values[tag] if re.search("[0-9]", text)]

    def find_scheme(self, tag: str) -> str:
        """Return the system of the call numbers in a field that states none, or "" if in doubt."""
        if tag not in self._schemes:
            numbers = self._list_numbers(tag)
            self._schemes[tag] = _find_system(numbers, self._survey.schemes) if numbers else ""
        return self._schemes[tag]


def _find_system(numbers: list[str], stated: Counter[str]) -> str:
    """Return the system that most of the call numbers are evidently in, or ""."""
    most = len(numbers) * 2 / 3
    if sum(_has_shape("lcc", text) for text in numbers) > most:
        return "lcc"
    # 599.75 is as good in UDC as in Dewey, so the other numbers of the file decide.
    only_udc = sum(bool(_ONLY_UDC.match(text)) and not _can_read("ddc", text) for text in numbers)
    if only_udc > len(numbers) / 20 or stated["udc"] > stated["ddc"]:
        return "udc" if sum(_has_shape("udc", text) for text in numbers) > most else ""
    # A long run of whole numbers only counts the books.
    counts = len(numbers) > 20 and all(text.isdecimal() and text[0] != "0" for text in numbers)
    return "ddc" if not counts and sum(_can_read("ddc", text) for text in numbers) >= most else ""


def _has_shape(system: str, text: str) -> bool:
    """Return whether a call number looks like one of a system. Only three have a known shape."""
    if system == "udc":
        return _MAY_BE_UDC.match(text) is not None
    is_typical = system == "ddc" or (system == "lcc" and _ONLY_LCC.search(text) is not None)
    return is_typical and _can_read(system, text)


def _can_read(system: str, text: str) -> bool:
    try:
        get_system(system).read(text)
    except KosError:
        return False
    return True
