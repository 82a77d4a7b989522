"""Finding the class of a scheme that a file of mappings names, however it spells it."""

import re
from urllib.parse import unquote

from kos.errors import KosError
from kos.formats.mapping_records import ClassName, SchemeNumbers
from kos.notation.system import LENGTH
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme
from kos.store.uris import unslug

#: In these systems cataloguers build numbers that the schedule does not list.
_BUILDS_NUMBERS = ("ddc", "udc", "lcc", "ffns")
#: Correspondence tables mark a part of a class as "ex 25.40", "25.40*" or "25.40 p".
_PART_MARK = re.compile(r"^(?:ex\.? ?|\*)|(?:\*+| p| ?\(p(?:art)?\))$")


def name_class(heading: Heading) -> ClassName:
    """Return the number and URI of a class."""
    return ClassName(heading.notation, heading.uri)


class ClassFinder:
    """All classes of a scheme in memory, by URI and by number."""

    def __init__(self, scheme: Scheme) -> None:
        self.scheme = scheme
        self.builds_numbers = scheme.system.name in _BUILDS_NUMBERS
        self.by_uri = {heading.uri: heading for heading in scheme.classes()}
        #: Of several classes with one number, this has the first that is in use.
        self.by_number: dict[str, Heading] = {}
        self._without_points: dict[str, list[Heading]] = {}
        for heading in sorted(self.by_uri.values(), key=lambda heading: heading.deprecated):
            if heading.notation and self.by_number.setdefault(heading.notation, heading) is heading:
                bare = heading.notation.replace(".", "")
                self._without_points.setdefault(bare, []).append(heading)

    def describe(self) -> SchemeNumbers:
        """Return what the reader of a file needs to know of the scheme."""

        def has(text: str) -> bool:
            return self.find(ClassName(text, text)) is not None

        return SchemeNumbers(self.scheme.id, self.by_number.keys(), has)

    def is_in_use(self, number: str) -> bool:
        """Return whether a class that is not deprecated has this number."""
        return number in self.by_number and not self.by_number[number].deprecated

    def is_deprecated(self, name: ClassName) -> bool:
        """Return whether a class is listed, but no longer in use."""
        return name.uri in self.by_uri and self.by_uri[name.uri].deprecated

    def get(self, text: str) -> ClassName:
        """Return the class with a number or URI. Raises `NotFoundError` if there is none."""
        return self.find(ClassName(text, text)) or name_class(self.scheme.get(text))

    def find(self, name: ClassName) -> ClassName | None:
        """Return the class with that URI or else that number, or the built number, or None."""
        if name.uri in self.by_uri:
            return name_class(self.by_uri[name.uri])
        if not name.notation or len(name.notation) > LENGTH.value:
            return None
        typed = name.notation if name.notation in self.by_number else _unmark(name.notation)
        number = typed if typed in self.by_number else self.scheme.system.spelling(typed)
        if number in self.by_number:
            return name_class(self.by_number[number])
        if self.builds_numbers:
            return self._find_built(typed)
        alike = self._without_points.get(number, [])
        return name_class(alike[0]) if len(alike) == 1 else None

    def _find_built(self, typed: str) -> ClassName | None:
        try:
            number = self.scheme.system.normal(typed)
        except KosError:
            return None
        is_covered = any(above in self.by_number for above in self.scheme.system.broader(number))
        return ClassName(number) if is_covered else None

    def find_in_uri(self, uri: str) -> ClassName | None:
        """Return the class whose number ends a foreign URI, or stands just before its end."""
        for segment in re.split(r"[/#:]", uri.rstrip("/"))[:-3:-1]:
            if found := self.find(ClassName(unslug(unquote(segment)))):
                return found
        return None


def _unmark(number: str) -> str:
    return _PART_MARK.sub("", number)
