"""The workbench for scripts: recipes, the review list, amendments and rules."""

import click

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import current_state, open_library


@command("list")
@console.json_option
def list_(as_json: bool) -> None:
    """List the views, and say which are stale."""
    with open_library() as library:
        found = library.views.all()
    if as_json:
        return console.print_json(found)
    console.print_rows(
        (
            f"{status['id']} from {status['source']}",
            "{classes:,} classes, {open:,} to review, {amendments:,} amended".format(**status),
            f"stale: {', '.join(status['changed'])} changed" if status["stale"] else "",
        )
        for status in found
    )


@command()
@click.argument("id")
@click.option("--kind", default="", help="Only items of this kind.")
@click.option("--under", default="", metavar="NOTATION", help="Only those in or under this class.")
@click.option("--settled", is_flag=True, help="List the settled items instead.")
@console.json_option
def review(id: str, kind: str, under: str, settled: bool, as_json: bool) -> None:
    """List a view's open review items."""
    with open_library() as library:
        items = library.views.review(id, kind=kind, under=under, settled=settled)
    console.print_records(items, as_json, "class", "kind", "target", "documents", "amendment")


@command(takes_numbers=True)
@click.argument("id")
@click.argument("notation")
@console.lang_option
@console.json_option
def entry(id: str, notation: str, lang: str | None, as_json: bool) -> None:
    """Print the full and the abridged entry, with where each addition came from."""
    from kos.views.amendments.side_by_side import SideBySide
    from kos.views.view import View

    found = View(current_state(), id, lang)
    comparison = SideBySide(found, found.entry_name(notation))
    console.print_result(comparison.as_json(), str(comparison), as_json)


@command()
@click.argument("id")
@console.json_option
def untranslated(id: str, as_json: bool) -> None:
    """List what the frame of a mixed view still has in another language."""
    with open_library() as library:
        rows = library.views.untranslated(id)
    console.print_records(rows, as_json, "class", "part", "lang", "text")
