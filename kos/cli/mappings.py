"""`kos mappings`: the mappings between two schemes, such as two editions."""

import sys
from dataclasses import asdict

import click

from kos.cli import console
from kos.cli.commands import Group, command
from kos.cli.data import open_library

from_option = click.option(
    "--from", "old", required=True, metavar="OLD", help="The ID of the old scheme."
)
to_option = click.option(
    "--to", "new", required=True, metavar="NEW", help="The ID of the new scheme."
)


@command(
    examples=[
        "kos mappings load changes table.csv --from nace2 --to nace21",
        "kos mappings load relocations --from ddc22 --to ddc23",
    ]
)
@click.argument("id")
@click.argument("files", nargs=-1)
@from_option
@to_option
@console.encoding_option
@console.columns_option
@console.json_option
def load(
    id: str,
    files: tuple[str, ...],
    old: str,
    new: str,
    encoding: str | None,
    columns: dict[str, str],
    as_json: bool,
) -> None:
    """Load mappings from the classes of one scheme to those of another.

    ID is a short name of your choice, and any mappings with that ID are replaced. FILES may be
    tables with a column of numbers for each scheme, SSSOM, JSKOS, SKOS, XKOS, or MARC records with
    field 685. With no file, the relocation notes and replaced classes of NEW give the mappings.
    """
    with open_library() as library:
        loaded = library.mappings.load(
            id, *files, old=old, new=new, columns=columns, encoding=encoding
        )
    console.print_warnings(loaded.warnings)
    console.print_result(asdict(loaded), f"Loaded {id}: {loaded.mappings:,} mappings", as_json)


@command("list", examples=["kos mappings list"])
@console.json_option
def list_(as_json: bool) -> None:
    """List the sets of mappings, with their schemes and sizes."""
    with open_library() as library:
        found = library.mappings.sets()
    if as_json:
        console.print_json(found)
        return
    rows = []
    for one in found:
        counts = f"{one['mappings']:,} mappings", f"{one['proposed']:,} to confirm"
        rows.append((one["id"], f"{one['from']} -> {one['to']}", *counts))
    console.print_rows(
        rows, "There are no mappings. Use `kos mappings load` or `kos mappings propose`"
    )


@command(examples=["kos mappings show changes"])
@click.argument("id")
@console.json_option
def show(id: str, as_json: bool) -> None:
    """List the mappings of one set, each with its relation, status and score."""
    with open_library() as library:
        found = library.mappings.show(id)
    keys = "from", "to", "relation", "status", "score"
    console.print_records(found, as_json, *keys, if_empty="The set is empty: no class changed")


@command(examples=["kos mappings export changes --format sssom > changes.sssom.tsv"])
@click.argument("id")
@click.option(
    "--format",
    "name",
    type=click.Choice(("sssom", "jskos", "csv", "turtle"), case_sensitive=False),
    help="The format to write. By default, sssom.",
)
@click.option("--json", "as_json", is_flag=True, help="Write JSKOS, one JSON object to a line.")
def export(id: str, name: str | None, as_json: bool) -> None:
    """Write a set of mappings as SSSOM, JSKOS, a table, or SKOS with XKOS."""
    if as_json and name not in (None, "jskos"):
        raise click.UsageError("--json goes only with --format jskos")
    with open_library(with_progress=False) as library:
        library.mappings.export(id, sys.stdout.buffer, "jskos" if as_json else name or "sssom")


@command(examples=["kos mappings remove changes"])
@click.argument("id")
@console.json_option
def remove(id: str, as_json: bool) -> None:
    """Remove a set of mappings. `kos undo` brings it back."""
    with open_library() as library:
        library.mappings.remove(id)
    console.print_result({"id": id}, f"Removed {id}", as_json)


group = Group(
    "mappings",
    """Load, propose and export the mappings between two schemes.

    A mapping says which class of a new edition, or of another scheme, takes the place of an old
    one. `kos reclassify` and `kos scheme diff` use them.
    """,
    {"Commands": [load, list_, show, export, remove]},
    examples=["kos mappings load changes table.csv --from nace2 --to nace21"],
)
