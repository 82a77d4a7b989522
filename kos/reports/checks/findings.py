"""What the checks find in a scheme. It is cached, so a version is checked only once."""

import json
import sqlite3
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from pyoxigraph import Literal

from kos.reports import report_cache
from kos.reports.checks.check import Check, all_checks
from kos.reports.checks.runner import run
from kos.reports.report_cache import Listing
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme
from kos.vocab import Term, abbreviate


@dataclass(frozen=True)
class Finding:
    """One problem that a check found, with its message for the editor."""

    check: Check
    uri: str
    #: The class concerned, or None if it is a concept scheme or collection.
    heading: Heading | None
    #: The values that the check's message names, such as the target of a reference.
    details: tuple[str, ...]
    message: str

    def as_json(self) -> dict[str, str]:
        """Return the finding with its check's name, severity and rule."""
        return {
            "check": self.check.name,
            "class": (self.heading and self.heading.notation) or self.uri,
            "message": self.message,
            "severity": self.check.severity.value,
            "rule": self.check.rule,
            "uri": self.uri,
        }


class _StoredFinding(NamedTuple):
    """A finding as the cache holds it. These sort by check and then in filing order."""

    name: str
    #: The id of the class, or 0 if the finding concerns none.
    place: int
    uri: str
    #: A JSON list of the values for the check's message.
    details: str


class Findings:
    """What the checks find in one scheme. They run when the findings are first read."""

    def __init__(self, scheme: Scheme) -> None:
        self._scheme = scheme
        # A changed query gives another cache by itself. Raise the number when a judge changes.
        queries = [check.query for check in all_checks().values()]
        self.index = report_cache.cached_report(
            "findings-3", scheme, queries, partial(_fill, scheme)
        )
        self._stored = Listing(self.index, _StoredFinding)

    def counts(self) -> dict[Check, int]:
        """Return the number of findings of each check that has any, the gravest check first."""
        counts = self._stored.counts("name")
        return {check: counts[name] for name, check in all_checks().items() if name in counts}

    def of(self, check: Check, offset: int = 0, limit: int = -1) -> list[Finding]:
        """Return a page of one check's findings, in filing order."""
        rows = self._stored.where("name = ?", check.name).page(offset, limit)
        found = [(row.uri, json.loads(row.details)) for row in rows]
        named: set[str] = set()
        for uri, details in found:
            named.update([uri, *details])
        headings = {heading.uri: heading for heading in self._scheme.by_uris(named)}
        findings = []
        for uri, details in found:
            shown = [headings.get(detail) or abbreviate(detail) for detail in details]
            message = check.says.format(*shown)
            findings.append(Finding(check, uri, headings.get(uri), tuple(details), message))
        return findings


def _fill(scheme: Scheme, db: sqlite3.Connection) -> None:
    places = {heading.uri: heading.id for heading in scheme.classes()}
    found = set()
    for check, (subject, *details) in run(scheme):
        uri, packed = subject.value, json.dumps([_format_detail(term) for term in details])
        found.add(_StoredFinding(check.name, places.get(uri, 0), uri, packed))
    report_cache.write(db, _StoredFinding, sorted(found))
    db.execute("CREATE INDEX finding_name ON _StoredFinding (name)")


def _format_detail(term: Term) -> str:
    """Return a term for a message. A label is quoted, with invisible characters spelt out."""
    if not isinstance(term, Literal):
        return term.value
    text = "".join(c if c.isprintable() else f"<U+{ord(c):04X}>" for c in term.value)
    return f'"{text}"@{term.language}' if term.language else text
