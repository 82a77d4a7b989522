"""Concordances from the numbers of a full edition, or of a catalogue, to those of a view."""

import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from kos.catalogue.catalogue import Catalogue
from kos.classmarks.assigned import read_typed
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
    #: The number in the view, or "" where the view has none for the class.
    abridged: str
    #: The caption of the class that the abridged number is, or is built on.
    abridged_caption: str
    #: "kept", "absorbed" or "dropped".
    fate: str
    #: The kind of review that the abridged number calls for, or "".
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
    """One classmark of one document, and its abridged form."""

    id: str
    title: str
    classmark: str
    abridged: str
    printed: str
    review: str


def require_source(view: Scheme) -> Scheme:
    """Return a view's full edition. Raises `NotFoundError` if it has none."""
    if source := view.source:
        return source
    cause = "its full edition was removed" if view.dataset.derived_from else "it is not a view"
    raise NotFoundError(f"There is no such report on {view.id}: {cause}")


def read_rule_texts() -> list[str]:
    """Return the rules that convert numbers, since a cached report is stale when they change."""
    return [rule.text for rule in list_conversion_rules()]


def build_concordance(view: Scheme, report: Report) -> Listing[Equivalent]:
    """Return a row for every class of the full edition, in its filing order."""
    require_source(view)

    def fill(db: sqlite3.Connection) -> None:
        report_cache.write(db, Equivalent, _find_equivalents(Scheme(view.state, view.id), report))

    return Listing(
        report_cache.cached_report("concordance-1", view, read_rule_texts(), fill), Equivalent
    )


def _find_equivalents(view: Scheme, report: Report) -> Iterator[Equivalent]:
    classes = {heading.id: heading for heading in view.classes()}
    numbered = {heading.notation: heading for heading in reversed(classes.values())}
    stand_ins: dict[str, tuple[Heading | None, bool]] = {}
    # The last one stays: the class that retains it, or else the first in filing order.
    for origin, id, is_retained in sorted(view.list_origins(), key=lambda o: (o[2], -o[1])):
        stand_ins[origin] = classes[id], is_retained
    full = list(require_source(view).classes())
    by_rule: dict[str, Converted] = {}
    if view.system is ddc.SYSTEM:
        asked = (h.notation for h in full if not stand_ins.get(h.uri, (None, False))[1])
        by_rule = convert(view, filter(ddc.parse, asked), report)
    for heading in full:
        stand_in, is_retained = stand_ins.get(heading.uri, (None, False))
        number, review = (stand_in.notation, "") if stand_in else ("", UNCONVERTIBLE)
        converted = None if is_retained else by_rule.get(heading.notation)
        if converted and converted.review != UNCONVERTIBLE:
            # A cut that ends at the nearest retained class leaves nothing to verify.
            is_plain = converted.abridged == number and converted.review == "verify-segmentation"
            number, review = converted.abridged, "" if is_plain else converted.review
            stand_in = numbered.get(number) or stand_in or view.nearest(number)
        caption, uri = (stand_in.caption, stand_in.uri) if stand_in else ("", None)
        fate = "absorbed" if stand_in or number else "dropped"
        if is_retained:
            fate = "kept"
        yield Equivalent(
            heading.notation, heading.caption, number, caption, fate, review, heading.uri, uri
        )


def look_up(rows: Listing[Equivalent], view: Scheme, number: str) -> Listing[Equivalent]:
    """Return the rows whose full number begins with `number`, or whose abridged number is it."""
    normal = view.system.spelling(number)
    return rows.where("substr(full, 1, ?) = ? OR abridged = ?", len(normal), normal, normal)


def read_numbers(
    scheme: Scheme, typed: Iterable[str], report: Report, *, in_cell: bool = True
) -> dict[str, str]:
    """Return the normal form of each number that can be read as a catalogue's classmark would be.

    `in_cell` says that they may be a spreadsheet's column, where 004.6 has become 4.6.
    """
    reader, normals = find_readers(scheme.state, scheme.dataset)[0], {}
    for text in filter(None, dict.fromkeys(typed)):
        mark, faults = read_typed(reader, text, in_cell and scheme.system is ddc.SYSTEM)
        if mark and not faults:
            normals[text] = mark.normal
            for repair in mark.warnings:
                report.warn(repair, text)
        elif _is_listed(scheme, text):
            normals[text] = scheme.system.spelling(text)
        else:
            report.warn("A number cannot be read, and gets no new form", text[:80])
    return normals


def renumber(view: Scheme, typed: Iterable[str], report: Report) -> list[ConvertedClassmark]:
    """Return the abridged form of each number, in the order given."""
    typed = list(typed)
    normals = read_numbers(view, typed, report)
    found = convert(view, normals.values(), report)
    rows = []
    for text in typed:
        if text in normals:
            rows.append(ConvertedClassmark(text, *found[normals[text]]))
        else:
            rows.append(ConvertedClassmark(text, "", "", UNREADABLE if text else ""))
    return rows


def _is_listed(view: Scheme, number: str) -> bool:
    """Return whether the schedule lists a number.

    A schedule has numbers that no document could have, such as those of add tables.
    """
    try:
        return bool((view.source or view).by_notation(number))
    except KosError:
        return False


class AbridgedCatalogue:
    """A catalogue's classmarks in the form that a view gives them. The catalogue is not changed."""

    def __init__(self, view: Scheme, catalogue: Catalogue, report: Report) -> None:
        self._catalogue = catalogue
        self._readers = find_readers(view.state, view.dataset)
        check_classed(view, catalogue)

        def fill(db: sqlite3.Connection) -> None:
            marks = [m.normal for c in self._readers for m in catalogue.classmarks(c.code)]
            found = convert(view, marks, report)
            report_cache.write(
                db, ConvertedClassmark, (ConvertedClassmark(m, *to) for m, to in found.items())
            )

        depends_on = [catalogue.dataset.version, *read_rule_texts()]
        #: The distinct classmarks with their abridged forms, in filing order.
        self.classmarks = Listing(
            report_cache.cached_report("renumbering-1", view, depends_on, fill), ConvertedClassmark
        )

    def __iter__(self) -> Iterator[DocumentRenumbering]:
        """Yield each classmark of each document as it was typed, by the documents' IDs."""
        found = {row.classmark: row[1:] for row in self.classmarks}
        for record in self._catalogue:
            rows = [
                (typed.text, *found[mark.normal])
                for reader, mark, _, typed in record.classmarks.assigned
                if reader in self._readers
            ]
            rows += [
                (typed.text, "", "", UNREADABLE)
                for typed, _ in record.classmarks.unread
                if record.readers.get(typed.scheme) in self._readers
            ]
            yield from (DocumentRenumbering(record.id, record.details.title, *row) for row in rows)

    def sheet(self) -> Iterator[Sequence[object]]:
        """Yield a header and then a row for each classmark of each document."""
        yield DocumentRenumbering._fields
        yield from self


def is_classed(scheme: Scheme, catalogue: Catalogue) -> bool:
    """Return whether the catalogue has classmarks that the scheme can find."""
    return bool({*find_readers(scheme.state, scheme.dataset)} & {*catalogue.readers.values()})


def check_classed(scheme: Scheme, catalogue: Catalogue) -> None:
    """Raise `KosError` unless the catalogue has classmarks that the scheme can find."""
    if not is_classed(scheme, catalogue):
        raise KosError(f"The catalogue {catalogue.id} has no classmarks of {scheme.id}")
