"""Decides which document of a catalogue a record stands for.

A document's id is the 001 of its record. Where different documents share one, the later ones are
`ID (2)`, `ID (3)` and so on, and the OAI identifier or the 003 tells them apart.
"""

from collections import defaultdict
from functools import cached_property
from hashlib import sha1
from itertools import count

from kos.catalogue.document import Details
from kos.catalogue.update import CatalogueUpdate, Held
from kos.classmarks import assigned
from kos.formats.marked_text import remove_nonfiling_marks, resolve_references

_NO_ID = "no-id-"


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


class ContentIds:
    """Gives ids to the records that have none."""

    def __init__(self, update: CatalogueUpdate) -> None:
        self._update = update

    @cached_property
    def _earlier(self) -> dict[tuple[object, ...], list[Held]]:
        """The documents that had no id when they were loaded, by their description."""
        earlier = defaultdict(list)
        for held in self._update.list_untouched(_NO_ID):
            earlier[_describe(held.details)].append(held)
        return earlier

    def make(self, details: Details, classmarks: str) -> str:
        """Return an id from a record's content, or that of the document which it was loaded as.

        An earlier release may have read less of the record, and so have made another id of it.
        """
        content = details._replace(agency="", oai_identifier="").pack() + classmarks
        id = _NO_ID + sha1(content.encode()).hexdigest()[:12]
        alike = self._earlier.get(_describe(details), [])
        if any(held.id == id for held in alike):
            return id
        for held in alike:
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
