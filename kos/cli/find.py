"""The double query."""

import sys

import click

from kos.cli import console
from kos.cli.catalogue import csv_option
from kos.cli.data import open_folder

_HEADINGS = {"base": "About {}", "particular": "Touching on {}"}
_COUNT = click.IntRange(0, 10**12)


@click.command(context_settings=console.TAKES_NUMBERS)
@click.argument("scheme")
@click.argument("notation")
@click.option("--catalogue", metavar="ID", help="Search this catalogue, and not all.")
@click.option("--limit", type=_COUNT, help="How many of each list: 100, or with --csv all.")
@click.option("--offset", type=_COUNT, default=0, help="How many of each list to skip.")
@csv_option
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
    from kos.catalogue.double_query import LISTED, DoubleQuery
    from kos.catalogue.result_rows import found_rows
    from kos.formats.tables.headers import write_rows

    query = DoubleQuery.of_number(open_folder().current(), scheme, notation, catalogue)
    if not query.catalogues:
        console.print_warnings([f"No catalogue has classmarks of {scheme}"])
    if as_csv and not as_json:
        write_rows(found_rows(query, offset, limit), sys.stdout.buffer)
        return
    found = query.as_json(offset, LISTED if limit is None else limit)
    if as_json:
        console.print_json(found)
        return
    for side, result in found.items():
        shown, total = result["documents"], result["total"]
        click.echo(f"{_HEADINGS[side].format(notation)}: {total:,}")
        console.print_rows((f"  {hit['classmark']}", hit["id"], hit["title"]) for hit in shown)
        if shown and (more := total - offset - len(shown)):
            click.echo(f"  and {more:,} more")


COMMANDS = [find]
