"""A check, as the comment that opens its query declares it."""

import re
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from pathlib import PurePosixPath

from kos.store import sparql_files


class Severity(StrEnum):
    """How grave a check's findings are, with the gravest first."""

    #: The data is not consistent with SKOS.
    ERROR = "error"
    #: The finding is most likely a mistake.
    WARNING = "warning"
    #: Sound schemes have such findings too.
    HINT = "hint"


@dataclass(frozen=True)
class Check:
    """One check: its query, and what the header lines of the query's file say about it."""

    name: str
    title: str
    severity: Severity
    #: The standard or tool that states the rule, such as "SKOS S14, qSKOS ipl".
    rule: str
    #: The message. {0} is the query's column after the class, {1} the next, and so on.
    says: str
    query: str


def _read(file: str) -> Check:
    query = sparql_files.read_query(file)
    said = dict(re.findall(r"(?m)^# (Check|Severity|Rule|Says): (.+)$", query))
    name, severity = PurePosixPath(file).stem, Severity(said["Severity"])
    return Check(name, said["Check"], severity, said["Rule"], said["Says"], query)


@cache
def all_checks() -> dict[str, Check]:
    """Return every check by its name, the gravest first."""
    checks = map(_read, sparql_files.list_queries("checks"))
    ordered = sorted(checks, key=lambda check: list(Severity).index(check.severity))
    return {check.name: check for check in ordered}
