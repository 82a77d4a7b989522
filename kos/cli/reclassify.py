"""`kos reclassify`: the new numbers for typed ones, for a catalogue or for a file of records."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import open_library
from kos.cli.mappings import from_option, to_option
from kos.progress import Report

_FILE = click.Path(dir_okay=False, path_type=Path)


@command(
    takes_numbers=True,
    examples=[
        "kos reclassify 25.40 25.50 --from nace2 --to nace21",
        "kos reclassify --catalogue books --from full --to short --csv > relabel.csv",
        "kos reclassify --records old.mrc --output new.mrc --from full --to short",
    ],
)
@click.argument("numbers", nargs=-1)
@from_option
@to_option
@click.option("--catalogue", metavar="ID", help="List this catalogue's documents that must move.")
@click.option("--records", metavar="FILE", help="Reclassify this file of MARC records.")
@click.option(
    "-o", "--output", metavar="FILE", type=_FILE, help="Write the records here, in the same form."
)
@click.option(
    "--list",
    "listing",
    metavar="FILE",
    type=_FILE,
    help="Write the items to relabel or review here, as CSV. By default it is the name of the "
    "output, with .relabel.csv added.",
)
@click.option(
    "--source-code",
    metavar="CODE",
    help="The code of the old scheme in the records' 084 $2, if that is not its ID.",
)
@click.option(
    "--edition",
    metavar="TEXT",
    help="What to put in $2 of a changed 080, 082, 083 or 092, such as 23. By default it stays.",
)
@console.encoding_option
@console.csv_option
@console.json_option
def reclassify(
    numbers: Sequence[str],
    old: str,
    new: str,
    catalogue: str | None,
    records: str | None,
    output: Path | None,
    listing: Path | None,
    source_code: str | None,
    edition: str | None,
    encoding: str | None,
    as_csv: bool,
    as_json: bool,
) -> None:
    """Give old class numbers their numbers in a new edition or an abridged one.

    With no NUMBERS, catalogue or records, each line of standard input is a number. A split, a
    reused number and an unconfirmed proposal are marked for review, and records keep such a number
    as it is. Nothing in the data folder changes.
    """
    if sum(map(bool, (numbers, catalogue, records))) > 1:
        raise click.UsageError("Give only one of numbers, --catalogue and --records")
    if records and output:
        listing = listing or output.with_name(f"{output.name}.relabel.csv")
        _check_listing(listing, Path(records), output)
        with open_library() as library:
            done = library.mappings.reclassify_records(
                records,
                output,
                old=old,
                new=new,
                source_code=source_code,
                edition=edition,
                encoding=encoding,
                warn=console.warn,
            )
        _report_records(done, listing, as_json)
    elif records or output or listing or source_code or edition:
        raise click.UsageError(
            "Give --records with --output. --list, --source-code and --edition need both"
        )
    elif catalogue:
        with open_library() as library:
            items = library.mappings.reclassify_catalogue(
                catalogue, old=old, new=new, warn=console.warn
            )
        _print_outcomes(items, as_csv, as_json, are_items=True)
    else:
        lines = numbers or _read_lines(encoding)
        with open_library() as library:
            found = library.mappings.reclassify(lines, old=old, new=new, warn=console.warn)
        _print_outcomes(found, as_csv, as_json, are_items=False)


def _read_lines(encoding: str | None) -> list[str]:
    report = Report()
    with console.open_standard_input(encoding) as source:
        lines = source.read_text(report).rstrip().splitlines()
    console.print_warnings(report.warnings)
    return lines


def _check_listing(listing: Path, *others: Path) -> None:
    """Refuse a place for the list before the work is done, and not after it."""
    if listing.resolve() in (other.resolve() for other in others):
        raise click.UsageError("--list must be another file than --records and --output")
    if not listing.parent.is_dir():
        raise click.ClickException(f"There is no folder {listing.parent}")


def _report_records(done: dict[str, Any], listing: Path, as_json: bool) -> None:
    from kos.formats.tables.headers import write_rows
    from kos.reports.reclassify import make_item_rows

    with listing.open("wb") as file:
        write_rows(make_item_rows(done.pop("items")), file)
    counts = "{records:,} records: {changed:,} changed, {review:,} to review".format(**done)
    console.print_result(done, counts, as_json)
    console.hint(f"The items to relabel or review are listed in {listing}")


def _print_outcomes(
    found: list[dict[str, Any]], as_csv: bool, as_json: bool, *, are_items: bool
) -> None:
    from kos.reports.reclassify import make_item_rows

    rows = [(one["classmark"], " | ".join(one["to"]), one["review"] or "") for one in found]
    if as_json:
        console.print_json(found)
    elif as_csv:
        header = ("classmark", "to", "review")
        console.print_csv(make_item_rows(found) if are_items else [header, *rows])
    elif are_items:
        named = ((one["id"], *row) for one, row in zip(found, rows, strict=True))
        console.print_rows(named, "No document has to move")
    else:
        console.print_rows(rows, "Give numbers, --catalogue or --records")
