"""Giving any numbers the form that they have in a view."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode

from kos.classmarks.coverage import load_coverage
from kos.classmarks.reader import JOINT
from kos.errors import KosError
from kos.notation import ddc, udc
from kos.notation.system import Component
from kos.progress import Report
from kos.reports.convert_udc import CompoundConverter
from kos.schemes.scheme import Scheme
from kos.store import sparql_files
from kos.views.frame import Frame
from kos.views.rules.rulebook import Rule
from kos.views.rules.runner import Derivation, W

UNCONVERTIBLE = "unconvertible"


class Converted(NamedTuple):
    abridged: str
    #: As a reference would print it: with a slash where a Dewey number was cut.
    printed: str
    #: The kind of review that it calls for, or "".
    review: str = ""


def convert(view: Scheme, numbers: Iterable[str], report: Report) -> dict[str, Converted]:
    """`numbers` are in normal form. Give them all at once: Dewey's take one run of the rules."""
    parts = {number: number.split(JOINT) for number in numbers}
    asked = list(dict.fromkeys(part for listed in parts.values() for part in listed))
    if not asked:
        return {}
    found = _by_rules(view, asked, report) if view.system is ddc.SYSTEM else _by_homes(view, asked)
    return {number: _joined([found[part] for part in listed]) for number, listed in parts.items()}


def _joined(parts: Sequence[Converted]) -> Converted:
    abridged, printed, reviews = map(dict.fromkeys, zip(*parts, strict=True))
    return Converted(JOINT.join(abridged), JOINT.join(printed), next(filter(None, reviews), ""))


def list_conversion_rules() -> list[Rule]:
    """Those that lay out the frame, those that convert targets, and ours around the latter."""
    names = (*sparql_files.names("abridgment"), *sparql_files.names("reports"))
    rules = (Rule(name.partition("/")[2], sparql_files.text(name)) for name in names)
    wanted = (rule for rule in rules if rule.converts_numbers)
    return sorted(wanted, key=lambda rule: rule.file)


def _by_rules(view: Scheme, numbers: list[str], report: Report) -> dict[str, Converted]:
    # Without its source, a view still is a frame; so is an abridged edition that was loaded.
    full = view.source or view
    frame = Frame.of_scheme(full, view)
    if not frame.missing:  # Only a merged Table 3 is taken from the frame.
        frame.previous = None
    rules = [
        Rule(rule.file, sparql_files.bind(rule.text, number=map(Literal, numbers)))
        if rule.name == "ask"
        else rule
        for rule in list_conversion_rules()
    ]
    result = Derivation(full, frame, NamedNode(view.uri), rules).run(report)
    found = {}
    for question in result.subjects:
        number, abridged, printed, doubt = (
            min((text.value for text in result.literals(question, link)), default="")
            for link in (W.asks, W.becomes, W.printed, W.doubt)
        )
        found[number] = Converted(abridged or number, printed or number, doubt)
    return found


def _by_homes(view: Scheme, numbers: list[str]) -> dict[str, Converted]:
    reach = load_coverage(view)
    listed = {id: number for id, _, number, *_ in view.list_numbers() if number}
    retained = set(listed.values())

    @cache
    def home(number: str) -> str | None:
        if number in retained:
            return number
        part = Component(number, view.system.covers(number), (0, len(number)))
        classes = listed.keys() & (reach.owners.get(number) or reach.classes_of(part))
        return listed[min(classes)] if classes else None

    compounds = CompoundConverter(retained, home)

    def converted(number: str) -> Converted:
        try:
            abridged, whole = compounds.abridge(number) if is_udc else (home(number), True)
        except KosError:
            abridged, whole = home(number), True
        review = "" if abridged and whole else UNCONVERTIBLE
        return Converted(abridged or number, abridged or number, review)

    is_udc = view.system is udc.SYSTEM
    return {number: converted(number) for number in numbers}
