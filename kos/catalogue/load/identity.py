"""Decides which document of a catalogue a record stands for.

A document's id is the 001 of its record. Where different documents share one, the later ones are
`ID (2)`, `ID (3)` and so on, and the OAI identifier or the 003 tells them apart.
"""

from collections import defaultdict
from functools import cached_property
from hashlib import sha1
from itertools import count, islice

from kos.catalogue.document import Details
from kos.catalogue.load.update import CatalogueUpdate, Held
from kos.classmarks import assigned
from kos.formats.marked_text import remove_nonfiling_marks, resolve_references

_NO_ID = "no-id-"
#: No record is compared with many more documents than this, or a load would take quadratic time.
_MOST_COMPARED = 50


def have_other_origins(one: Details, other: Details) -> bool:
    """Return whether two records say that they come from different libraries or repositories."""
    if one.oai_identifier and other.oai_identifier:
        return one.oai_identifier != other.oai_identifier
    return bool(one.agency and other.agency) and one.agency.casefold() != other.agency.casefold()


def choose_id(id: str, details: Details, namesakes: list[Held], file: int | None) -> str:
    """Return the id under which a record belongs, among the documents that share its own.

    It takes the place of none that came from the file numbered `file`.
    """
    taken = set()
    for held in namesakes:
        if (file and held.file == file) or have_other_origins(details, held.details):
            taken.add(held.id)
        elif details.agency and held.details.agency:
            return held.id
    numbered = (f"{id} ({copy})" for copy in count(2))
    return next(new for new in numbered if new not in taken) if id in taken else id


class Namesakes:
    """Finds the documents that share the id of a record from one file."""

    def __init__(self, update: CatalogueUpdate, file: int) -> None:
        self._update, self._file = update, file
        #: The latest number of each id that the file has repeated very often.
        self._latest: dict[str, int] = {}

    def place(self, id: str, details: Details) -> tuple[str, list[Held]]:
        """Return the id under which a record belongs, and the documents that it may repeat."""
        if id not in self._latest:
            namesakes = self._update.find_namesakes(id)
            if sum(held.file == self._file for held in namesakes) > _MOST_COMPARED:
                self._latest[id] = 2
            return choose_id(id, details, namesakes, self._file), namesakes
        while held := self._update.find(f"{id} ({self._latest[id]})"):
            if held.file != self._file and not have_other_origins(details, held.details):
                break
            self._latest[id] += 1
        return f"{id} ({self._latest[id]})", list(filter(None, (self._update.find(id), held)))


class ContentIds:
    """Gives ids to the records that have none."""

    def __init__(self, update: CatalogueUpdate) -> None:
        self._update = update

    @cached_property
    def _earlier(self) -> dict[tuple[object, ...], dict[str, Held]]:
        """The documents that had no id when they were loaded, by their description."""
        earlier: dict[tuple[object, ...], dict[str, Held]] = defaultdict(dict)
        for held in self._update.list_untouched(_NO_ID):
            earlier[_describe(held.details)][held.id] = held
        return earlier

    def make(self, details: Details, classmarks: str) -> str:
        """Return an id from a record's content, or that of the document which it was loaded as.

        An earlier release may have read less of the record, and so have made another id of it.
        """
        content = details._replace(agency="", oai_identifier="").pack() + classmarks
        id = _NO_ID + sha1(content.encode()).hexdigest()[:12]
        alike = self._earlier.get(_describe(details), {})
        if id in alike:
            return id
        for held in islice(alike.values(), _MOST_COMPARED):
            creators = (_fold(details.creator), _fold(held.details.creator))
            same_creator = max(creators, key=len).startswith(min(creators, key=len))
            if same_creator and _read_texts(held.classmarks) <= _read_texts(classmarks):
                return held.id.partition(" ")[0]
        return id


def _describe(details: Details) -> tuple[object, ...]:
    return _fold(details.title), details.year, *details.isbns


def _fold(text: str) -> str:
    return "".join(filter(str.isalnum, remove_nonfiling_marks(resolve_references(text))))


def _read_texts(classmarks: str) -> set[str]:
    return {typed.text for typed in assigned.unpack(classmarks)}
