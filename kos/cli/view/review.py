"""`kos view list`, `review`, `entry` and `untranslated`: what an editor has to look at."""

import click

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import current_state, open_library


@command("list")
@console.json_option
def list_(as_json: bool) -> None:
    """List the views, and say which are stale.

    A view is stale if its source or the rules have changed since it was derived. `kos view derive`
    brings it up to date.
    """
    with open_library() as library:
        found = library.views.all()
    if as_json:
        console.print_json(found)
        return
    rows = []
    for view in found:
        counts = "{classes:,} classes, {open:,} to review, {amendments:,} amended".format(**view)
        stale = f"stale: {', '.join(view['changed'])} changed" if view["stale"] else ""
        name = f"{view['id']}{' (draft)' if view['draft'] else ''} from {view['source']}"
        rows.append((name, counts, stale))
    console.print_rows(
        rows, "There is no view. Derive one with `kos abridge SCHEME --as ID --depth 2`"
    )


@command(
    examples=[
        "kos view review short",
        "kos view review short --kind verify-segmentation --under 500",
    ]
)
@click.argument("id")
@click.option("--kind", default="", help="List only the items of this kind.")
@click.option(
    "--under", default="", metavar="NOTATION", help="List only the items in or under this class."
)
@click.option(
    "--target", default="", metavar="NUMBER", help="List only the items with this target."
)
@click.option("--settled", is_flag=True, help="List the settled items instead.")
@console.json_option
def review(id: str, kind: str, under: str, target: str, settled: bool, as_json: bool) -> None:
    """List what the rules could not settle in a view.

    Each line has the class, the kind of item, and the number that it concerns. Look at one with
    `kos view entry`, and settle it with `kos view accept` or a correction.
    """
    with open_library() as library:
        items = library.views.review(id, kind=kind, under=under, target=target, settled=settled)
    if kind or under or target:
        hint = "No item matches. Leave out --kind, --under and --target to see all"
    elif settled:
        hint = "No item is settled yet. `kos view accept` settles one"
    else:
        hint = f"Nothing is left to review. `kos view release {id} --as ID` makes a release of it"
    keys = ("class", "kind", "target", "documents", "amendment")
    console.print_records(items, as_json, *keys, if_empty=hint)
    if not as_json and any("amendment" in item for item in items):
        console.hint(f"`kos view amendments {id}` lists the suspended ones, to confirm or withdraw")


@command(takes_numbers=True, examples=["kos view entry short 004"])
@click.argument("id")
@click.argument("notation")
@console.lang_option
@console.json_option
def entry(id: str, notation: str, lang: str | None, as_json: bool) -> None:
    """Print the full and the abridged entry of a class, and where each addition came from.

    ID is the view, and NOTATION the number of the class.
    """
    from kos.views.amendments.side_by_side import SideBySide
    from kos.views.view import View

    found = View(current_state(), id, lang)
    comparison = SideBySide(found, found.entry_name(notation))
    console.print_result(comparison.as_json(), str(comparison), as_json)


@command()
@click.argument("id")
@console.json_option
def untranslated(id: str, as_json: bool) -> None:
    """List the texts that a partly translated view still lacks in its language.

    ID is a view that was derived with `kos abridge --translate`.
    """
    with open_library() as library:
        rows = library.views.untranslated(id)
    console.print_records(
        rows, as_json, "class", "part", "lang", "text", if_empty="Nothing is left to translate"
    )
