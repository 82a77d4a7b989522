"""Deriving an abridged edition."""

from collections import Counter
from dataclasses import asdict

import click

from kos.cli import console
from kos.cli.data import open_library


@click.command()
@click.argument("full")
@click.option("--as", "id", required=True, metavar="ID", help="The ID of the result.")
@click.option(
    "--frame", metavar="FILE_OR_SCHEME", help="The numbers to keep, or a scheme with them."
)
@click.option("--depth", type=click.IntRange(1, 10**6), help="Keep this many levels.")
@click.option("--expand", multiple=True, metavar="NOTATION", help="Keep all under this class.")
@click.option("--contract", multiple=True, metavar="NOTATION", help="Drop all under this class.")
@click.option(
    "--mappings", multiple=True, metavar="FILE", help="Headings for the abridged numbers."
)
@click.option("--title", help="What pages call the result.")
@console.json_option
def abridge(
    full: str,
    id: str,
    frame: str | None,
    depth: int | None,
    expand: tuple[str, ...],
    contract: tuple[str, ...],
    mappings: tuple[str, ...],
    title: str | None,
    as_json: bool,
) -> None:
    """Derive an abridged edition of the scheme FULL by the abridgment rules."""
    if (frame is None) == (depth is None):
        raise click.UsageError("Give either --frame or --depth")
    with open_library() as library:
        view = library.abridge(
            full,
            id,
            frame=frame,
            depth=depth,
            expand=expand,
            contract=contract,
            mappings=mappings,
            title=title,
        )
    console.print_warnings(view.warnings)
    kinds = Counter(item["kind"] for item in view.review)
    lines = [f"Derived {id}: {view.classes:,} classes, {len(view.review):,} to review"]
    lines += [f"  {count:,} {kind}" for kind, count in kinds.most_common()]
    console.print_result(asdict(view), "\n".join(lines), as_json)


COMMANDS = [abridge]
