"""`kos find`: the double query."""

import sys
from typing import Any

import click

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import open_library
from kos.cli.search import list_options, print_documents

_HEADINGS = {"base": "About {}", "particular": "Touching on {}"}


@command(
    takes_numbers=True,
    examples=["kos find short 500", "kos find udc 622 --catalogue books --csv > mining.csv"],
)
@click.argument("scheme")
@click.argument("notation")
@list_options
@click.option("--words", metavar="TEXT", help="Only documents that have these words.")
@console.count_option(
    "--limit",
    least=0,
    help="How many documents to show in each list. By default 100, or all with --csv.",
)
@console.count_option(
    "--offset", least=0, default=0, help="How many documents to skip in each list."
)
@console.csv_option
@console.json_option
def find(
    scheme: str,
    notation: str,
    limit: int | None,
    offset: int,
    as_csv: bool,
    as_json: bool,
    **options: Any,
) -> None:
    """List the documents about a class, then those that only touch on it.

    SCHEME is the ID of a scheme or view. It may also be ddc, udc or lcc, which need no loaded
    schedule. NOTATION is the class number. Documents in narrower classes are found too.

    A document is about the class of its main subject (its base theme), and touches on the classes
    of its other subjects (its particular themes).
    """
    options["offset"] = offset
    if limit is not None:
        options["limit"] = limit
    with open_library(with_progress=False) as library:
        if as_csv and not as_json:
            library.export_found(scheme, notation, sys.stdout.buffer, warn=console.warn, **options)
            return
        found = library.find(scheme, notation, warn=console.warn, **options)
    if as_json:
        console.print_json(found)
        return
    for side, result in found.items():
        print_documents(_HEADINGS[side].format(notation), result, offset)
