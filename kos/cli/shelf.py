"""Ordering documents for the shelf, and keeping their shelf marks."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from kos.cli import console
from kos.cli.commands import Group, command
from kos.cli.data import Decorated, open_library
from kos.shelving.options import Distance, Features, Method, Plan

if TYPE_CHECKING:
    from kos.shelving.service import Shelves


@contextmanager
def _shelves() -> Iterator["Shelves"]:
    with open_library() as library:
        yield library.shelves


def _choice(
    flag: str, default: Method | Features | Distance, text: str
) -> Callable[[Decorated], Decorated]:
    names = click.Choice([str(choice) for choice in type(default)])
    return click.option(flag, type=names, default=str(default), show_default=True, help=text)


_method = _choice("--method", Plan.method, "How to order.")
_features = _choice("--features", Plan.features, "What makes documents alike.")
_distance = _choice("--distance", Plan.distance, "What a differing feature counts: 1, or its bits.")
_within = click.option(
    "--within", nargs=2, metavar="SCHEME NOTATION", help="Only what `kos find` finds for a class."
)
_only = click.option(
    "--only", metavar="FILE", help="Only the ids in this file, such as a search's CSV or MARC."
)


def _plan_options(command: Decorated) -> Decorated:
    return _method(_features(_distance(command)))


def _figures(quality: dict[str, float]) -> str:
    return f"M = {quality['m']:.3f}, E_u = {quality['eu']:.3f}, Q = {quality['q']:.3f}"


@command()
@click.argument("catalogue")
@_plan_options
@_within
@_only
@click.option("--csv", "as_csv", is_flag=True, help="Print the shelf list as CSV.")
@console.json_option
def shelve(
    catalogue: str,
    within: tuple[str, str] | None,
    only: str | None,
    as_csv: bool,
    as_json: bool,
    **plan: str,
) -> None:
    """Order a catalogue so that alike documents stand together, and measure the order.

    Nothing is stored: `kos shelf mark` gives marks that last.
    """
    if as_csv and as_json:
        raise click.UsageError("Give either --csv or --json")
    with _shelves() as shelves:
        csv = sys.stdout.buffer if as_csv else None
        result = shelves.order(catalogue, within=within, only=only, csv=csv, **plan)
    console.print_warnings(result["warnings"])
    if as_json:
        console.print_json(result)
        return
    if not as_csv:
        console.print_rows(zip(result["marks"], result["order"], strict=True))
    click.echo(f"{len(result['order']):,} documents: {_figures(result)}", err=as_csv)


@command()
@click.argument("catalogue")
@_features
@_within
@_only
@click.option(
    "--chart",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write a chart to this SVG file.",
)
@click.option("--publish", is_flag=True, help="Store the result for the service's pages.")
@console.json_option
def compare(
    catalogue: str,
    features: str,
    within: tuple[str, str] | None,
    only: str | None,
    chart: Path | None,
    publish: bool,
    as_json: bool,
) -> None:
    """Measure the collection's own order against each computed one."""
    from kos.shelving import chart as drawing

    if chart and not chart.parent.is_dir():
        raise click.ClickException(f"{chart} cannot be written: there is no folder {chart.parent}")
    with _shelves() as shelves:
        result = shelves.compare(catalogue, features, within=within, only=only, publish=publish)
    console.print_warnings(result["warnings"])
    if chart:
        chart.write_text(drawing.draw_chart(result), encoding="utf-8")
    if as_json:
        console.print_json(result)
        return
    seen, unseen = (drawing.FEATURE_NAMES[result[key]] for key in ("features", "unseen_features"))
    click.echo(
        f"{result['documents']:,} documents, {result['distinct_features']:,} {seen}, "
        f"E_u = {result['bound']['hamming']['eu']:.3f}\n"
    )
    rows: list[tuple[str, ...]] = [("Order", "M", "Q", "Q, information", f"Q, {unseen}")]
    for order in (*result["orders"], {"method": "upper bound", **result["bound"]}):
        figures = [order["hamming"]["m"], order["hamming"]["q"], order["information"]["q"]]
        other = f"{order['unseen']['q']:.3f}" if "unseen" in order else ""
        rows.append((order["method"], *(f"{figure:.3f}" for figure in figures), other))
    console.print_rows(rows)
    click.echo(f"\nQ on {seen} flatters the orders that were made from them. None saw {unseen}.")


@command()
@click.argument("catalogue")
@_plan_options
@click.option("--as", "id", metavar="ID", help="The shelf's ID; CATALOGUE-METHOD unless given.")
@click.option("--afresh", is_flag=True, help="Reshelve: every document gets a new mark.")
@console.json_option
def mark(catalogue: str, id: str | None, afresh: bool, as_json: bool, **plan: str) -> None:
    """Give each document a shelf mark, and store it. Marks given before do not change."""
    with _shelves() as shelves:
        marked = shelves.mark(catalogue, id=id, afresh=afresh, **plan)
    console.print_warnings(marked.warnings)
    text = f"The shelf {marked.id} has {marked.documents:,} documents, {marked.new:,} newly marked"
    console.print_result(asdict(marked), text, as_json)


@command("list")
@console.json_option
def list_(as_json: bool) -> None:
    """List the stored shelves."""
    with _shelves() as shelves:
        stored = shelves.stored()
    if as_json:
        console.print_json(stored)
    elif stored:
        console.print_rows([list(stored[0]), *(item.values() for item in stored)])


@command()
@click.argument("id")
def export(id: str) -> None:
    """Print the shelf list of a stored shelf as CSV."""
    with _shelves() as shelves:
        shelves.export(id, sys.stdout.buffer)


@command()
@click.argument("id")
@console.json_option
def drift(id: str, as_json: bool) -> None:
    """Say how far a stored shelf is from its best order, and what reshelving would gain."""
    with _shelves() as shelves:
        result = shelves.drift(id)
    text = (
        f"As it stands: {_figures(result['now'])}\n"
        f"Reshelved:    {_figures(result['reshelved'])}\n"
        f"Reshelving would change Q by {result['gain']:+.3f}, and move {result['moves']:,} "
        f"of {result['documents']:,} documents"
    )
    if result["unmarked"]:
        text += f"\n{result['unmarked']:,} have no mark yet. `kos shelf mark` slots them in"
    console.print_result(result, text, as_json)


@command()
@click.argument("id")
def remove(id: str) -> None:
    """Remove a stored shelf with its marks. The catalogue stays."""
    with _shelves() as shelves:
        shelves.remove(id)
    click.echo(f"Removed the shelf {id}")


group = Group(
    "shelf",
    """Store shelf marks that last, and compare shelf orders. To try an order without storing it,
    use `kos shelve`.

    A stored shelf is one catalogue in one order, with a shelf mark for each document. Documents
    that are loaded later get marks between the others, and no mark changes.
    """,
    {"Choose an order": [compare], "Stored shelves": [mark, list_, export, drift, remove]},
    examples=["kos shelf compare books", "kos shelf mark books", "kos shelf export books-best"],
)
