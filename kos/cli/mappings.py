"""`kos mappings`: the mappings between two schemes, such as two editions."""

import sys
from collections.abc import Callable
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


@command(
    examples=[
        "kos mappings propose nace2 nace21",
        "kos mappings propose nace2 nace21 --as changes",
    ]
)
@click.argument("old")
@click.argument("new")
@click.option(
    "--as", "id", metavar="ID", help="Store the proposals under this ID, to confirm or reject them."
)
@console.json_option
def propose(old: str, new: str, id: str | None, as_json: bool) -> None:
    """Work out where the classes that changed went, where no table says.

    OLD and NEW are the IDs of two editions. Their captions, notes, numbers and hierarchies give
    each proposal a score from 0 to 1.
    """
    with open_library() as library:
        found = library.mappings.propose(old, new, id=id, warn=console.warn)
    console.print_records(found, as_json, "from", "to", "score", if_empty="No class has changed")
    if found and id and not as_json:
        console.hint(f"Decide with `kos mappings confirm {id}` and `kos mappings reject {id}`")


def _decision_arguments(function: Callable[..., None]) -> Callable[..., None]:
    """Add the arguments by which `confirm` and `reject` name mappings."""
    decorators = (
        click.argument("id"),
        click.argument("old", required=False),
        click.argument("new", nargs=-1),
        click.option("--all", "every", is_flag=True, help="Take all that are still proposed."),
        console.json_option,
    )
    for decorate in reversed(decorators):
        function = decorate(function)
    return function


def _list_pairs(
    old: str | None, new: tuple[str, ...], every: bool
) -> list[tuple[str, str | None]] | None:
    if every == bool(old):
        raise click.UsageError("Give either the number of an old class or --all")
    return [(old, number) for number in new or [None]] if old else None


@command(
    takes_numbers=True,
    examples=[
        "kos mappings confirm changes 25.40 25.30",
        "kos mappings confirm changes --all --min-score 0.8",
    ],
)
@_decision_arguments
@click.option(
    "--min-score",
    type=click.FloatRange(0, 1),
    metavar="SCORE",
    help="With --all, take only the proposals with at least this score.",
)
def confirm(
    id: str,
    old: str | None,
    new: tuple[str, ...],
    every: bool,
    min_score: float | None,
    as_json: bool,
) -> None:
    """Confirm proposed mappings, or add one.

    OLD is the number of a class in the old scheme, and NEW are numbers in the new one. With no NEW,
    all proposals for OLD are confirmed.
    """
    pairs = _list_pairs(old, new, every)
    if pairs and min_score is not None:
        raise click.UsageError("--min-score goes only with --all")
    with open_library() as library:
        count = library.mappings.confirm(id, pairs, min_score=min_score or 0)
    console.print_result({"id": id, "confirmed": count}, f"Confirmed: {count:,}", as_json)


@command(takes_numbers=True, examples=["kos mappings reject changes 25.40 25.40"])
@_decision_arguments
def reject(id: str, old: str | None, new: tuple[str, ...], every: bool, as_json: bool) -> None:
    """Reject mappings, so that they are neither used nor proposed again.

    OLD and NEW are numbers, as for `confirm`.
    """
    pairs = _list_pairs(old, new, every)
    with open_library() as library:
        count = library.mappings.reject(id, pairs)
    console.print_result({"id": id, "rejected": count}, f"Rejected: {count:,}", as_json)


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
    {"Commands": [load, propose, confirm, reject, list_, show, export, remove]},
    examples=["kos mappings load changes table.csv --from nace2 --to nace21"],
)
