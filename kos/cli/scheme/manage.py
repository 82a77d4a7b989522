"""`kos scheme load`, `list`, `remove`, `private` and `public`."""

from dataclasses import asdict

import click

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import open_library


def _check_system(context: click.Context, option: click.Parameter, name: str | None) -> str | None:
    from kos.notation import NAMES

    return name and click.Choice(NAMES).convert(name, option, context)


@command(
    examples=[
        "kos scheme load full schedule.mrk",
        "kos scheme load udc classes.csv --notation udc --lang en",
    ]
)
@click.argument("id")
@click.argument("files", nargs=-1, required=True)
@click.option(
    "--notation",
    metavar="SYSTEM",
    callback=_check_system,
    help="The kind of class numbers, if the files do not show it: ddc, udc, lcc, ffns, roman,"
    " outline or plain.",
)
@click.option(
    "--hierarchy",
    type=click.Choice(["numbers", "stated"]),
    help="Place each class that has no parent by its number, or keep only the stated parents."
    " By default the files decide.",
)
@click.option(
    "--lang", metavar="TAG", help="The language of text that the files give none for, such as en."
)
@click.option("--title", help="The title that pages show for the scheme.")
@click.option(
    "--private",
    is_flag=True,
    help="Show the scheme and its views only to editors who are logged in.",
)
@console.columns_option
@console.properties_option
@console.words_option
@console.encoding_option
@console.json_option
def load(
    id: str,
    files: tuple[str, ...],
    notation: str | None,
    hierarchy: str | None,
    lang: str | None,
    title: str | None,
    private: bool,
    columns: dict[str, str],
    properties: dict[str, str],
    words: str | None,
    encoding: str | None,
    as_json: bool,
) -> None:
    """Load a schedule or thesaurus from files.

    ID is a short name of your choice, which other commands and the scheme's URIs use. Any scheme
    with that ID is replaced. FILES may be MARC 21 classification records, SKOS, JSKOS, CSV or
    spreadsheets, also gzipped or zipped. Several files make one scheme.
    """
    with open_library() as library:
        loaded = library.load_scheme(
            id,
            *files,
            notation=notation,
            hierarchy=hierarchy,
            lang=lang,
            title=title,
            columns=columns,
            properties=properties,
            words=words,
            encoding=encoding,
            private=private,
        )
    console.print_warnings(loaded.warnings)
    console.print_result(asdict(loaded), f"Loaded {id}: {loaded.classes:,} classes", as_json)


@command()
@click.argument("id")
@console.json_option
def remove(id: str, as_json: bool) -> None:
    """Remove a scheme, or a view with its amendments. `kos undo` brings it back."""
    with open_library() as library:
        library.remove_scheme(id)
    console.print_result({"id": id}, f"Removed {id}", as_json)


@command("list")
@console.json_option
def list_(as_json: bool) -> None:
    """List the schemes and views, with their IDs."""
    with open_library() as library:
        schemes = library.schemes()
    if as_json:
        console.print_json(schemes)
    else:
        rows = [(s["id"], f"{s['classes']:,} classes", s["title"]) for s in schemes]
        console.print_rows(rows, "No scheme is loaded. Load one with `kos scheme load ID FILE`")


@command()
@click.argument("id")
@console.json_option
def private(id: str, as_json: bool) -> None:
    """Show a scheme and its views only to editors who are logged in.

    The scheme stays private when it is loaded again.
    """
    with open_library() as library:
        library.make_private(id)
    console.print_result({"id": id}, f"{id} and its views are private", as_json)


@command()
@click.argument("id")
@console.json_option
def public(id: str, as_json: bool) -> None:
    """Show a private scheme and its views to everyone."""
    with open_library() as library:
        done = library.make_public(id)
        is_draft = any(view["draft"] for view in library.views.all() if view["id"] == id)
    text = f"{id} is a draft, whose releases will be public" if is_draft else f"{id} is public"
    if done["shows_text_of"]:
        text += f", with the text that it took from {' and '.join(done['shows_text_of'])}"
    if done["still_private"]:
        text += (
            f"\nStill private: {', '.join(done['still_private'])}. "
            "Derive each again from public schemes, or make it public too"
        )
    console.print_result({"id": id, **done}, text, as_json)
