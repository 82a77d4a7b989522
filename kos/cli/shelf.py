"""`kos shelve`, which tries an order, and `kos shelf`, which stores shelf marks."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from kos.cli import console
from kos.cli.commands import Group, command
from kos.cli.data import Decorated, current_state, open_library
from kos.shelving.options import Distance, Features, Method, Plan

if TYPE_CHECKING:
    from kos.shelving.service import Shelves


@contextmanager
def _open_shelves() -> Iterator["Shelves"]:
    with open_library() as library:
        yield library.shelves


def _make_choice_option(
    flag: str, default: Method | Features | Distance, text: str
) -> Callable[[Decorated], Decorated]:
    names = click.Choice([str(choice) for choice in type(default)])
    return click.option(flag, type=names, default=str(default), show_default=True, help=text)


_method = _make_choice_option(
    "--method",
    Plan.method,
    "How to order. best and nearest search for a good order, the gray methods sort by a code "
    "made of the features, and lcc, ddc and udc follow the classmarks.",
)
_features = _make_choice_option(
    "--features",
    Plan.features,
    "Compare documents by main subject headings, whole headings, classmarks or title words.",
)
_distance = _make_choice_option(
    "--distance",
    Plan.distance,
    "How to weigh a feature in which two documents differ: all the same (hamming), "
    "or by how much it tells (information).",
)
_within = click.option(
    "--within",
    nargs=2,
    metavar="SCHEME NOTATION",
    help="Take only the documents that `kos find` lists for this class.",
)
_only = click.option(
    "--only",
    metavar="FILE",
    help="Take only the documents whose ids are in this file: a plain list, or a search's CSV "
    "or MARC.",
)


def _plan_options(command: Decorated) -> Decorated:
    return _method(_features(_distance(command)))


def _format_quality(quality: dict[str, float]) -> str:
    return f"M = {quality['m']:.3f}, E_u = {quality['eu']:.3f}, Q = {quality['q']:.3f}"


@command(examples=["kos shelve books", "kos shelve books --method gray --csv > shelf-list.csv"])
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
    """Try an order in which similar documents stand together, and store nothing.

    It prints a shelf mark and the id of each document in CATALOGUE. For marks that last, use `kos
    shelf mark`.

    M is the mean difference between neighbours, and E_u what it would be in a random order. The
    quality Q is 1 - M / E_u: 0 for a random order, and 1 at best.
    """
    if as_csv and as_json:
        raise click.UsageError("Give either --csv or --json")
    with _open_shelves() as shelves:
        csv = sys.stdout.buffer if as_csv else None
        result = shelves.order(catalogue, within=within, only=only, csv=csv, **plan)
    console.print_warnings(result["warnings"])
    if as_json:
        console.print_json(result)
        return
    if not as_csv:
        console.print_rows(zip(result["marks"], result["order"], strict=True))
    click.echo(f"{len(result['order']):,} documents: {_format_quality(result)}", err=as_csv)


@command(examples=["kos shelf compare books --chart orders.svg"])
@click.argument("catalogue")
@_features
@_within
@_only
@click.option(
    "--chart",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write a chart to this SVG file.",
)
@click.option("--publish", is_flag=True, help="Store the result, so that the web pages show it.")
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
    """Measure a catalogue's order by classmark against each order that kos computes.

    M is the mean difference between neighbours, and E_u what it would be in a random order. The
    quality Q is 1 - M / E_u: 0 for a random order, and 1 at best.
    """
    from kos.shelving import chart as drawing

    if chart and not chart.parent.is_dir():
        raise click.ClickException(f"{chart} cannot be written: there is no folder {chart.parent}")
    with _open_shelves() as shelves:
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
    click.echo(
        f"\nQ on {seen} flatters the orders that were made from them. "
        f"No order was made from {unseen}, so the last column is the fairer test."
    )


@command(examples=["kos shelf mark books"])
@click.argument("catalogue")
@_plan_options
@click.option(
    "--as", "id", metavar="ID", help="The ID to give the shelf. By default, one like books-best."
)
@click.option("--afresh", is_flag=True, help="Reshelve: give every document a new mark.")
@console.json_option
def mark(catalogue: str, id: str | None, afresh: bool, as_json: bool, **plan: str) -> None:
    """Give each document of a catalogue a shelf mark, and store the marks.

    Marks that were given before do not change, unless you give --afresh.
    """
    with _open_shelves() as shelves:
        marked = shelves.mark(catalogue, id=id, afresh=afresh, **plan)
    console.print_warnings(marked.warnings)
    text = f"The shelf {marked.id} has {marked.documents:,} documents, {marked.new:,} newly marked"
    console.print_result(asdict(marked), text, as_json)


@command("list")
@console.json_option
def list_(as_json: bool) -> None:
    """List the stored shelves."""
    with _open_shelves() as shelves:
        stored = shelves.stored()
    if as_json:
        console.print_json(stored)
    elif stored:
        console.print_rows([list(stored[0]), *(item.values() for item in stored)])
    else:
        console.hint("No shelf is stored. Store one with `kos shelf mark CATALOGUE`")


@command(examples=["kos shelf export books-best > shelf-list.csv"])
@click.argument("id")
@console.json_option
def export(id: str, as_json: bool) -> None:
    """Print the shelf list of a stored shelf, as CSV.

    ID is one that `kos shelf list` shows.
    """
    from kos.shelving.order import make_shelf_list
    from kos.shelving.shelf import Shelf

    if as_json:
        shelf = Shelf(current_state(), id)
        header, *rows = make_shelf_list(shelf.catalogue, shelf)
        console.print_json([dict(zip(header, row, strict=True)) for row in rows])
        return
    with _open_shelves() as shelves:
        shelves.export(id, sys.stdout.buffer)


@command()
@click.argument("id")
@console.json_option
def drift(id: str, as_json: bool) -> None:
    """Say what reshelving a stored shelf would gain, and how many documents would move.

    M is the mean difference between neighbours, and E_u what it would be in a random order. The
    quality Q is 1 - M / E_u: 0 for a random order, and 1 at best.
    """
    with _open_shelves() as shelves:
        result = shelves.drift(id)
    text = (
        f"As it stands: {_format_quality(result['now'])}\n"
        f"Reshelved:    {_format_quality(result['reshelved'])}\n"
        f"Reshelving would change Q by {result['gain']:+.3f}, and move {result['moves']:,} "
        f"of {result['documents']:,} documents"
    )
    if result["unmarked"]:
        text += f"\n{result['unmarked']:,} have no mark yet. `kos shelf mark` slots them in"
    console.print_result(result, text, as_json)


@command()
@click.argument("id")
@console.json_option
def remove(id: str, as_json: bool) -> None:
    """Remove a stored shelf with its marks. The catalogue stays."""
    with _open_shelves() as shelves:
        shelves.remove(id)
    console.print_result({"id": id}, f"Removed the shelf {id}", as_json)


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
