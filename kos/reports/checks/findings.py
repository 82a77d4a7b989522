"""What the checks find in a scheme. It is kept as an index, so a version is checked only once."""

import json
import sqlite3
from collections.abc import Iterable
from dataclasses import dataclass
from hashlib import sha1

from pyoxigraph import Literal

from kos.reports.checks.check import Check, all_checks
from kos.reports.checks.runner import run
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme
from kos.store.state import IndexKind
from kos.vocab import Term, prefixed


@dataclass(frozen=True)
class Finding:
    check: Check
    uri: str
    #: None where it concerns no class, but a concept scheme or collection.
    heading: Heading | None
    message: str

    def as_json(self) -> dict[str, str]:
        return {
            "check": self.check.name,
            "class": (self.heading and self.heading.notation) or self.uri,
            "message": self.message,
            "severity": self.check.severity.value,
            "rule": self.check.rule,
            "uri": self.uri,
        }


class Findings:
    def __init__(self, scheme: Scheme) -> None:
        self._scheme = scheme
        # A changed query gives another name. Raise the number when a judge changes.
        digest = sha1("".join(c.query for c in all_checks().values()).encode()).hexdigest()[:8]
        kind = IndexKind(f"findings-2-{digest}", lambda _engine, _dataset, db: _fill(scheme, db))
        self.index = scheme.state.index(kind, scheme.dataset)
        self._rows = self.index.rows

    def counts(self) -> dict[Check, int]:
        """For each check that found anything, the gravest first."""
        counts = dict(self._rows("SELECT name, count(*) FROM finding GROUP BY name"))
        return {check: counts[name] for name, check in all_checks().items() if name in counts}

    def of(self, check: Check, offset: int = 0, limit: int = -1) -> list[Finding]:
        """In filing order."""
        rows = self._rows(
            "SELECT uri, details FROM finding WHERE name = ? "
            "ORDER BY place, uri, details LIMIT ? OFFSET ?",
            [check.name, limit, offset],
        )
        found = [(uri, json.loads(details)) for uri, details in rows]
        named = {name for uri, details in found for name in (uri, *details)}
        headings = {heading.uri: heading for heading in self._scheme.by_uris(named)}

        def worded(details: Iterable[str]) -> str:
            return check.says.format(*(headings.get(d) or prefixed(d) for d in details))

        return [Finding(check, uri, headings.get(uri), worded(details)) for uri, details in found]


def _fill(scheme: Scheme, db: sqlite3.Connection) -> None:
    places = {heading.uri: heading.id for heading in scheme.classes()}
    db.execute(
        "CREATE TABLE finding (name TEXT, place INTEGER, uri TEXT, details TEXT, "
        "PRIMARY KEY (name, place, uri, details)) WITHOUT ROWID"
    )
    db.executemany(
        "INSERT OR IGNORE INTO finding VALUES (?, ?, ?, ?)",
        (
            (check.name, places.get(on.value, 0), on.value, json.dumps(list(map(_detail, details))))
            for check, (on, *details) in run(scheme)
        ),
    )


def _detail(term: Term) -> str:
    """Labels are quoted, with what cannot be seen in them spelt out."""
    if not isinstance(term, Literal):
        return term.value
    text = "".join(c if c.isprintable() else f"<U+{ord(c):04X}>" for c in term.value)
    return f'"{text}"@{term.language}' if term.language else text
