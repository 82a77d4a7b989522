"""Checking a scheme."""

from collections import Counter
from typing import TYPE_CHECKING

import click

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import current_state

if TYPE_CHECKING:
    from kos.reports.checks import Check, Findings

_EXAMPLES = 5


def _names(context: click.Context, option: click.Parameter, names: tuple[str, ...]) -> list[str]:
    from kos.reports.checks import all_checks

    return [click.Choice(all_checks()).convert(name, option, context) for name in names]


@command()
@click.argument("id")
@click.option("--hints", is_flag=True, help="Also list what sound schemes have too.")
@click.option(
    "--only",
    multiple=True,
    metavar="CHECK",
    callback=_names,
    help="List every finding of this check, and no others. May repeat.",
)
@click.option(
    "--skip", multiple=True, metavar="CHECK", callback=_names, help="Ignore this check. May repeat."
)
@click.option("--strict", is_flag=True, help="Exit with 1 on a warning too.")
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
    """Check a scheme. Exit with 1 if it breaks an integrity condition of SKOS."""
    from kos.reports.checks import Findings, Severity
    from kos.schemes.scheme import Scheme

    findings = Findings(Scheme(current_state(), id, lang))
    counts = {
        found: count
        for found, count in findings.counts().items()
        if found.name not in skip and (not only or found.name in only)
    }
    shown = {c: n for c, n in counts.items() if hints or only or c.severity != Severity.HINT}
    totals: Counter[Severity] = Counter()
    for found, count in counts.items():
        totals[found.severity] += count
    if as_json:
        console.print_json([finding.as_json() for c in shown for finding in findings.of(c)])
    else:
        for found, count in shown.items():
            _print_check(findings, found, count, count if only else _EXAMPLES)
        summary = ", ".join(f"{totals[s]:,} {s}{'s' * (totals[s] != 1)}" for s in Severity)
        click.echo(f"{id}: {summary}{'' if shown == counts else ' (--hints lists those)'}")
    if totals[Severity.ERROR] or (strict and totals[Severity.WARNING]):
        raise SystemExit(1)


def _print_check(findings: "Findings", check: "Check", count: int, most: int) -> None:
    click.echo(f"{check.severity.capitalize()}: {check.title} ({count:,}) [{check.name}]")
    for finding in findings.of(check, limit=most):
        click.echo(f"  {finding.heading or finding.uri}: {finding.message}")
    if count > most:
        click.echo(f"  and {count - most:,} more (--only {check.name} lists all)")
    click.echo()
