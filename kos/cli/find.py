"""The double query."""

import sys
from typing import Any

import click

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import open_library

_HEADINGS = {"base": "About {}", "particular": "Touching on {}"}
_COUNT = click.IntRange(0, 10**12)


@command(takes_numbers=True)
@click.argument("scheme")
@click.argument("notation")
@click.option("--catalogue", metavar="ID", help="Search this catalogue, and not all.")
@click.option("--limit", type=_COUNT, help="How many of each list: 100, or with --csv all.")
@click.option("--offset", type=_COUNT, default=0, help="How many of each list to skip.")
@console.csv_option
@console.json_option
def find(
    scheme: str,
    notation: str,
    catalogue: str | None,
    limit: int | None,
    offset: int,
    as_csv: bool,
    as_json: bool,
) -> None:
    """List the documents about a class, then those that touch on it.

    SCHEME is the ID of a scheme or view; or ddc, udc or lcc, which need no schedule.
    """
    options: dict[str, Any] = {"catalogue": catalogue, "offset": offset}
    if limit is not None:
        options["limit"] = limit
    with open_library(show_progress=False) as library:
        if as_csv and not as_json:
            library.export_found(scheme, notation, sys.stdout.buffer, warn=console.warn, **options)
            return
        found = library.find(scheme, notation, warn=console.warn, **options)
    if as_json:
        console.print_json(found)
        return
    for side, result in found.items():
        shown, total = result["documents"], result["total"]
        click.echo(f"{_HEADINGS[side].format(notation)}: {total:,}")
        console.print_rows((f"  {hit['classmark']}", hit["id"], hit["title"]) for hit in shown)
        if shown and (more := total - offset - len(shown)):
            click.echo(f"  and {more:,} more")
