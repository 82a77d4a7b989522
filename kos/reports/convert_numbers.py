"""Giving any numbers the form that they have in a view."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode

from kos.classmarks.building_rules import load_rules
from kos.classmarks.coverage import load_coverage
from kos.classmarks.reader import JOINT
from kos.errors import KosError
from kos.notation import ddc, udc
from kos.notation.ddc.analysis import analyse
from kos.notation.system import Component
from kos.progress import Report
from kos.reports.convert_udc import CompoundConverter
from kos.schemes.scheme import Scheme
from kos.store import sparql_files
from kos.store.derived.cache import Cache
from kos.views.amendments.preview import find_needed_classes
from kos.views.frame import Frame
from kos.views.rules.rulebook import Rule
from kos.views.rules.runner import Derivation, W

UNCONVERTIBLE = "unconvertible"


class Converted(NamedTuple):
    """The form that a number has in a view."""

    abridged: str
    #: The number as a reference would print it, with a slash where a Dewey number was cut.
    printed: str
    #: The kind of review that it calls for, or "".
    review: str = ""


_CONVERTED: Cache[Converted] = Cache(1000)
_FRAMES: Cache[Frame] = Cache(8)


def convert(view: Scheme, numbers: Iterable[str], report: Report) -> dict[str, Converted]:
    """Return the form that each number has in a view. The numbers must be in normal form.

    Give them all at once, since each call runs the rules again for Dewey numbers.
    """
    parts = {number: number.split(JOINT) for number in numbers}
    asked = list(dict.fromkeys(part for listed in parts.values() for part in listed))
    if not asked:
        return {}
    found = (
        _convert_by_rules(view, asked, report)
        if view.system is ddc.SYSTEM
        else _convert_by_coverage(view, asked)
    )
    return {
        number: _join_parts([found[part] for part in listed]) for number, listed in parts.items()
    }


def convert_one(view: Scheme, number: str) -> Converted:
    """Return the form that one number has in a view, quickly enough for a page.

    For a Dewey number the rules run on only the classes that it can draw on.
    """

    def work_out() -> Converted:
        if view.system is ddc.SYSTEM:
            return _convert_by_rules(view, [number], None)[number]
        return _convert_by_coverage(view, [number])[number]

    return _CONVERTED.get(view.list_sources(), work_out, number)


def _join_parts(parts: Sequence[Converted]) -> Converted:
    """Return one result for a classmark of several numbers, without repeating any of them."""
    abridged, printed, reviews = map(dict.fromkeys, zip(*parts, strict=True))
    return Converted(JOINT.join(abridged), JOINT.join(printed), next(filter(None, reviews), ""))


def list_conversion_rules() -> list[Rule]:
    """Return the standard rules whose header says that they convert numbers, in order.

    They lay out the frame and convert the targets of references. Those in `sparql/reports/` present
    the numbers as such targets, and collect the results.
    """
    names = (*sparql_files.list_queries("abridgment"), *sparql_files.list_queries("reports"))
    rules = (Rule(name.partition("/")[2], sparql_files.read_query(name)) for name in names)
    wanted = (rule for rule in rules if rule.converts_numbers)
    return sorted(wanted, key=lambda rule: rule.file)


def _convert_by_rules(
    view: Scheme, numbers: list[str], report: Report | None
) -> dict[str, Converted]:
    """Convert Dewey numbers as the abridgment rules convert the targets of references.

    Without a report to follow a whole run, the rules see only the classes that the numbers need.
    """
    # A view whose source is gone still serves as a frame, and so does a loaded abridged edition.
    full = view.source or view
    # The full edition knows nothing of a local class, so the view stands in for it there.
    missing = _find_frame(full, view).missing
    local = [view.system.covers(number) for number in missing if not number.startswith("T3")]
    own = {n for n in numbers if any(keys.holds(view.system.covers(n)) for keys in local)}
    found: dict[str, Converted] = {}
    for edition, asked in ((full, [n for n in numbers if n not in own]), (view, sorted(own))):
        if asked:
            found |= _run_rules(edition, view, asked, report)
    return found


def _find_frame(full: Scheme, view: Scheme) -> Frame:
    # Not with the view itself: a cache must not keep its snapshot pinned.
    return _FRAMES.get(
        view.list_sources(), lambda: replace(Frame.of_scheme(full, view), previous=None), full.id
    )


def _run_rules(
    full: Scheme, view: Scheme, numbers: list[str], report: Report | None
) -> dict[str, Converted]:
    kept = _find_frame(full, view)
    frame = replace(kept, previous=view if kept.missing else None)  # It gives a merged Table 3.
    rules = [
        Rule(rule.file, sparql_files.bind(rule.text, number=map(Literal, numbers)))
        if rule.name == "ask"
        else rule
        for rule in list_conversion_rules()
    ]
    derivation = Derivation(full, frame, NamedNode(view.uri), rules)
    if report is not None:
        result = derivation.run(report)
    else:
        parts = [p.notation for n in numbers for p in analyse(n, load_rules(full)).classes]
        result = derivation.run_on_excerpt(find_needed_classes(full, [], set(), numbers + parts))
    found = {}
    for request in result.subjects:
        number, abridged, printed, review = (
            min((text.value for text in result.literals(request, link)), default="")
            for link in (W.asks, W.becomes, W.printed, W.doubt)
        )
        found[number] = Converted(abridged or number, printed or number, review)
    return found


def _convert_by_coverage(view: Scheme, numbers: list[str]) -> dict[str, Converted]:
    """Convert each number, or each part of a UDC number, to the retained class that covers it."""
    coverage = load_coverage(view)
    listed = {id: number for id, _, number, *_ in view.list_current_numbers() if number}
    retained = set(listed.values())

    @cache
    def find_retained(number: str) -> str | None:
        if number in retained:
            return number
        part = Component(number, view.system.covers(number), (0, len(number)))
        classes = listed.keys() & (coverage.owners.get(number) or coverage.classes_of(part))
        return listed[min(classes)] if classes else None

    compounds = CompoundConverter(retained, find_retained)

    def convert_number(number: str) -> Converted:
        if view.system is udc.SYSTEM:
            with suppress(KosError):
                return _make_converted(number, *compounds.abridge(number))
        return _make_converted(number, find_retained(number))

    return {number: convert_number(number) for number in numbers}


def _make_converted(number: str, abridged: str | None, is_whole: bool = True) -> Converted:
    """Return the result for a number. One with no abridged form stays as it is, for review."""
    review = "" if abridged and is_whole else UNCONVERTIBLE
    return Converted(abridged or number, abridged or number, review)
