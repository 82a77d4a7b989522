"""Faults of the full edition that abridging brings to light."""

import sqlite3
from collections.abc import Iterator
from typing import NamedTuple

from kos.notation import ddc
from kos.progress import Report
from kos.reports import report_cache
from kos.reports.checks import Findings, all_checks
from kos.reports.concordance import build_concordance, read_rule_texts, require_source
from kos.reports.report_cache import Listing
from kos.schemes.scheme import Scheme

_REFERENCE_CHECKS = ("reference-to-nowhere", "reference-to-withdrawn")


class EditionFault(NamedTuple):
    """A reference or a segmentation mark of the full edition that is wrong."""

    kind: str
    #: The number of the class in the full edition.
    notation: str
    message: str
    uri: str


def find_faults(view: Scheme, report: Report) -> Listing[EditionFault]:
    """Return the faults of a view's full edition, by kind and then in filing order."""
    full = Scheme(view.state, require_source(view).id)

    def fill(db: sqlite3.Connection) -> None:
        found = [
            *_find_reference_faults(full),
            *sorted(_find_segmentation_faults(full, view, report), key=lambda f: f.kind),
        ]
        report_cache.write(db, EditionFault, found)

    depends_on = [*read_rule_texts(), *(all_checks()[name].query for name in _REFERENCE_CHECKS)]
    return Listing(report_cache.cached_report("faults-1", view, depends_on, fill), EditionFault)


def _find_reference_faults(full: Scheme) -> Iterator[EditionFault]:
    findings = Findings(full)
    for name in _REFERENCE_CHECKS:
        for found in findings.of(all_checks()[name]):
            yield EditionFault(name, found.as_json()["class"], found.message, found.uri)


def _find_segmentation_faults(full: Scheme, view: Scheme, report: Report) -> Iterator[EditionFault]:
    """Yield a fault for each mark that promises another number than the rules make."""
    if full.system is not ddc.SYSTEM:
        return
    marks = {h.uri: full.properties(h).text("kos:segmentedNumber") for h in full.classes()}
    if not any(marks.values()):
        return
    for row in build_concordance(view, report):
        segmented = marks[row.full_uri] or ""
        if "/" not in segmented:
            continue
        marked = _cut_at_mark(segmented)
        if full.system.spelling(segmented) != row.full:
            kind, message = "segmentation-of-another-number", f"Is segmented as {segmented}"
        elif row.abridged != marked and not (row.fate == "kept" and marked == row.full):
            keeps_more = row.fate == "kept" or row.abridged.startswith(marked)
            kind = "frame-keeps-more" if keeps_more else "frame-keeps-less"
            gives = row.abridged or "no number"
            message = f"{segmented} promises {marked}, but the frame gives {gives}"
        else:
            continue
        yield EditionFault(kind, row.full, message, row.full_uri)


def _cut_at_mark(segmented: str) -> str:
    """Return what stands before the first mark. Each end of a span keeps as many digits."""
    number = ddc.parse(segmented)
    if number is None:
        return segmented
    before = segmented.partition("/")[0].rpartition("--")[2].rpartition("-")[2]
    length = sum(map(str.isdigit, before))
    start, end = (
        digits[:length].ljust(0 if number.table else 3, "0")
        for digits in (number.start, number.end or number.start)
    )
    return str(ddc.Number(start, "" if end == start else end, number.table))
