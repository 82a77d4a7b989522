"""`kos scheme check`: checking the quality of a scheme."""

from collections import Counter
from typing import TYPE_CHECKING

import click

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import current_state

if TYPE_CHECKING:
    from kos.reports.checks import Check, Findings

_EXAMPLES = 5


def _check_names(
    context: click.Context, option: click.Parameter, names: tuple[str, ...]
) -> list[str]:
    from kos.reports.checks import all_checks

    return [click.Choice(all_checks()).convert(name, option, context) for name in names]


@command(examples=["kos scheme check full", "kos scheme check full --hints"])
@click.argument("id")
@click.option(
    "--hints", is_flag=True, help="Also list the hints, which sound schemes may have too."
)
@click.option(
    "--only",
    multiple=True,
    metavar="CHECK",
    callback=_check_names,
    help="List every finding of this check, and no others. May repeat.",
)
@click.option(
    "--skip",
    multiple=True,
    metavar="CHECK",
    callback=_check_names,
    help="Ignore this check. May repeat.",
)
@click.option("--strict", is_flag=True, help="Exit with status 1 on a warning too.")
@console.lang_option
@console.json_option
def check(
    id: str,
    hints: bool,
    only: list[str],
    skip: list[str],
    strict: bool,
    lang: str | None,
    as_json: bool,
) -> None:
    """Check a scheme for faults, such as references that lead nowhere.

    A finding is an error, a warning or a hint. An error breaks a rule of SKOS, and makes the exit
    status 1.
    """
    from kos.reports.checks import Findings, Severity
    from kos.schemes.scheme import Scheme

    findings = Findings(Scheme(current_state(), id, lang))
    totals: Counter[Severity] = Counter()
    shown, hints_hidden = {}, False
    for found, count in findings.counts().items():
        if found.name in skip or (only and found.name not in only):
            continue
        totals[found.severity] += count
        if hints or only or found.severity != Severity.HINT:
            shown[found] = count
        else:
            hints_hidden = True
    if as_json:
        console.print_json([finding.as_json() for c in shown for finding in findings.of(c)])
    else:
        for found, count in shown.items():
            _print_check(findings, found, count, count if only else _EXAMPLES)
        summary = ", ".join(f"{totals[s]:,} {s}{'s' * (totals[s] != 1)}" for s in Severity)
        click.echo(f"{id}: {summary}{' (--hints lists those)' if hints_hidden else ''}")
    if totals[Severity.ERROR] or (strict and totals[Severity.WARNING]):
        raise SystemExit(1)


def _print_check(findings: "Findings", check: "Check", count: int, most: int) -> None:
    click.echo(f"{check.severity.capitalize()}: {check.title} ({count:,}) [{check.name}]")
    for finding in findings.of(check, limit=most):
        click.echo(f"  {finding.heading or finding.uri}: {finding.message}")
    if count > most:
        click.echo(f"  and {count - most:,} more (--only {check.name} lists all)")
    click.echo()
