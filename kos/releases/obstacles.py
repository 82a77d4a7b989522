"""Checks whether a draft is fit to be released."""

from collections import Counter
from dataclasses import dataclass

from kos.reports.checks import Check, Finding, Findings, Severity
from kos.views.review import list_review_items, shorten_target
from kos.views.view import View

#: These checks only warn of a loaded scheme, but they stop a release as errors do.
_REFERENCE_TO_NOWHERE, _LINK_TO_NOWHERE = "reference-to-nowhere", "link-to-nowhere"


@dataclass(frozen=True)
class DraftFaults:
    """What is still wrong with a draft."""

    id: str
    open_items: int
    #: The number of findings of each check that stops a release.
    blocking: dict[Check, int]
    #: The same for the other warnings.
    doubts: dict[Check, int]

    @staticmethod
    def of(view: View) -> "DraftFaults":
        """Count a view's open review items, and run the scheme checks on it."""
        faults, doubts = Counter[Check](), Counter[Check]()
        findings = Findings(view)
        for check, count in findings.counts().items():
            if check.name == _REFERENCE_TO_NOWHERE:
                doubts[check] = _count_accepted(view, findings.of(check))
                faults[check] = count - doubts[check]
            elif check.severity == Severity.ERROR or check.name == _LINK_TO_NOWHERE:
                faults[check] = count
            elif check.severity == Severity.WARNING:
                doubts[check] = count
        # The plus sign takes out the counts of zero.
        return DraftFaults(view.id, len(list_review_items(view)), +faults, +doubts)

    def list_obstacles(self) -> list[str]:
        """Return in words what stops the release, each with the command that shows it."""
        obstacles = []
        if self.open_items:
            obstacles.append(f"Open review items: {self.open_items:,} (kos view review {self.id})")
        return obstacles + self._describe(self.blocking)

    def list_warnings(self) -> list[str]:
        """Return in words what the checks found besides."""
        return self._describe(self.doubts)

    def _describe(self, counts: dict[Check, int]) -> list[str]:
        return [f"{c.title}: {n:,} (kos scheme check {self.id})" for c, n in counts.items()]


def _count_accepted(view: View, references: list[Finding]) -> int:
    """Return how many references to nowhere an editor has seen in the review, and accepted."""
    settled = list_review_items(view, settled=True)
    accepted = {(item.class_uri, shorten_target(view, item)) for item in settled}
    return sum((found.uri, found.details[0]) in accepted for found in references)
