"""The integrity conditions of SKOS and the quality checks, one to a file under `sparql/checks/`."""

from kos.reports.checks.check import Check, Severity, all_checks
from kos.reports.checks.findings import Finding, Findings

__all__ = ["Check", "Finding", "Findings", "Severity", "all_checks"]
