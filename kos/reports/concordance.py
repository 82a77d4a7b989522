"""From the numbers of the full edition, and those of a catalogue, to the numbers of a view."""

import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from kos.catalogue.catalogue import Catalogue
from kos.classmarks.assigned import reading
from kos.classmarks.reader import find_readers
from kos.errors import KosError, NotFoundError
from kos.notation import ddc
from kos.progress import Report
from kos.reports import report_cache
from kos.reports.convert_numbers import UNCONVERTIBLE, Converted, convert, list_conversion_rules
from kos.reports.report_cache import Listing
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme

UNREADABLE = "unreadable"


class Equivalent(NamedTuple):
    """A class of the full edition, and where the view puts it."""

    full: str
    full_caption: str
    #: Empty where the view has no number for it.
    abridged: str
    #: Of the class that the abridged number is, or is built on.
    abridged_caption: str
    #: "kept", "absorbed" or "dropped".
    fate: str
    review: str
    full_uri: str
    abridged_uri: str | None


class ConvertedClassmark(NamedTuple):
    """A number as it was given, and its abridged form."""

    classmark: str
    abridged: str
    printed: str
    review: str


class DocumentRenumbering(NamedTuple):
    id: str
    title: str
    classmark: str
    abridged: str
    printed: str
    review: str


def require_source(view: Scheme) -> Scheme:
    if source := view.source:
        return source
    cause = "its full edition is gone" if view.dataset.derived_from else "it is no view"
    raise NotFoundError(f"There is no such report on {view.id}: {cause}")


def read_rule_texts() -> list[str]:
    """What a kept report rests on, besides its graphs."""
    return [rule.text for rule in list_conversion_rules()]


def build_concordance(view: Scheme, report: Report) -> Listing[Equivalent]:
    """Every class of the full edition, in its filing order."""
    require_source(view)

    def fill(db: sqlite3.Connection) -> None:
        report_cache.write(db, Equivalent, _equivalents(Scheme(view.state, view.id), report))

    return Listing(
        report_cache.cached_report("concordance-1", view, read_rule_texts(), fill), Equivalent
    )


def _equivalents(view: Scheme, report: Report) -> Iterator[Equivalent]:
    classes = {heading.id: heading for heading in view.classes()}
    numbered = {heading.notation: heading for heading in reversed(classes.values())}
    homes: dict[str, tuple[Heading | None, bool]] = {}
    # The last one stays: the class that retains it, or else the first in filing order.
    for origin, id, is_retained in sorted(view.list_origins(), key=lambda o: (o[2], -o[1])):
        homes[origin] = classes[id], is_retained
    full = list(require_source(view).classes())
    by_rule: dict[str, Converted] = {}
    if view.system is ddc.SYSTEM:
        asked = (h.notation for h in full if not homes.get(h.uri, (None, False))[1])
        by_rule = convert(view, filter(ddc.parse, asked), report)
    for heading in full:
        home, kept = homes.get(heading.uri, (None, False))
        number, review = (home.notation, "") if home else ("", UNCONVERTIBLE)
        converted = None if kept else by_rule.get(heading.notation)
        if converted and converted.review != UNCONVERTIBLE:
            # A cut that ends at the class's own home leaves nothing to verify.
            plain = converted.abridged == number and converted.review == "verify-segmentation"
            number, review = converted.abridged, "" if plain else converted.review
            home = numbered.get(number) or home or view.nearest(number)
        caption, uri = (home.caption, home.uri) if home else ("", None)
        fate = "kept" if kept else "absorbed" if home or number else "dropped"
        yield Equivalent(
            heading.notation, heading.caption, number, caption, fate, review, heading.uri, uri
        )


def look_up(rows: Listing[Equivalent], view: Scheme, number: str) -> Listing[Equivalent]:
    """The rows whose full number begins so, or that go to just this abridged number."""
    normal = view.system.spelling(number)
    return rows.where("substr(full, 1, ?) = ? OR abridged = ?", len(normal), normal, normal)


def renumber(view: Scheme, typed: Iterable[str], report: Report) -> list[ConvertedClassmark]:
    """One for each number, in the order given. They are read as a catalogue's would be."""
    coding, typed = find_readers(view.state, view.dataset)[0], list(typed)
    normals = {}
    for text in filter(None, dict.fromkeys(typed)):
        # Such a list is often a spreadsheet's column, where 004.6 has become 4.6.
        mark, faults = reading(coding, text, in_cell=view.system is ddc.SYSTEM)
        if mark and not faults:
            normals[text] = mark.normal
            for mend in mark.warnings:
                report.warn(mend, text)
        elif _is_listed(view, text):
            normals[text] = view.system.spelling(text)
        else:
            report.warn("A number cannot be read, and gets no abridged form", text[:80])
    found = convert(view, normals.values(), report)
    return [
        ConvertedClassmark(text, *found[normals[text]])
        if text in normals
        else ConvertedClassmark(text, "", "", UNREADABLE if text else "")
        for text in typed
    ]


def _is_listed(view: Scheme, number: str) -> bool:
    """A schedule has numbers that no document could, such as those of add tables."""
    try:
        return bool((view.source or view).by_notation(number))
    except KosError:
        return False


class AbridgedCatalogue:
    """A catalogue's classmarks in the form that a view gives them. The catalogue is not changed."""

    def __init__(self, view: Scheme, catalogue: Catalogue, report: Report) -> None:
        self._catalogue = catalogue
        self._codings = find_readers(view.state, view.dataset)
        check_classed(view, catalogue)

        def fill(db: sqlite3.Connection) -> None:
            marks = [m.normal for c in self._codings for m in catalogue.classmarks(c.code)]
            found = convert(view, marks, report)
            report_cache.write(
                db, ConvertedClassmark, (ConvertedClassmark(m, *to) for m, to in found.items())
            )

        grounds = [catalogue.dataset.version, *read_rule_texts()]
        #: The distinct ones, in filing order.
        self.classmarks = Listing(
            report_cache.cached_report("renumbering-1", view, grounds, fill), ConvertedClassmark
        )

    def __iter__(self) -> Iterator[DocumentRenumbering]:
        """Each classmark of each document as it was typed, in the order of their ids."""
        found = {row.classmark: row[1:] for row in self.classmarks}
        for record in self._catalogue:
            rows = [
                (typed.text, *found[mark.normal])
                for coding, mark, _, typed in record.classmarks.assigned
                if coding in self._codings
            ]
            rows += [
                (typed.text, "", "", UNREADABLE)
                for typed, _ in record.classmarks.unread
                if record.readers.get(typed.scheme) in self._codings
            ]
            yield from (DocumentRenumbering(record.id, record.details.title, *row) for row in rows)

    def sheet(self) -> Iterator[Sequence[object]]:
        yield DocumentRenumbering._fields
        yield from self


def is_classed(scheme: Scheme, catalogue: Catalogue) -> bool:
    """Whether the catalogue has classmarks that the scheme finds."""
    return bool({*find_readers(scheme.state, scheme.dataset)} & {*catalogue.readers.values()})


def check_classed(scheme: Scheme, catalogue: Catalogue) -> None:
    if not is_classed(scheme, catalogue):
        raise KosError(f"The catalogue {catalogue.id} has no classmarks of {scheme.id}")
