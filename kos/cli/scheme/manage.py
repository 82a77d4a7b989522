"""Loading and reading schemes."""

from dataclasses import asdict

import click

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import open_library


def _system(context: click.Context, option: click.Parameter, name: str | None) -> str | None:
    from kos.notation import NAMES

    return name and click.Choice(NAMES).convert(name, option, context)


@command()
@click.argument("id")
@click.argument("files", nargs=-1, required=True)
@click.option(
    "--notation",
    metavar="SYSTEM",
    callback=_system,
    help="ddc, udc, lcc, ffns, outline or plain, where the files do not show which.",
)
@click.option("--lang", metavar="TAG", help="The language of text that states none.")
@click.option("--title", help="What pages call the scheme.")
@click.option("--private", is_flag=True, help="Show it and its views to editors only.")
@console.columns_option
@console.properties_option
@console.words_option
@console.encoding_option
@console.json_option
def load(
    id: str,
    files: tuple[str, ...],
    notation: str | None,
    lang: str | None,
    title: str | None,
    private: bool,
    columns: dict[str, str],
    properties: dict[str, str],
    words: str | None,
    encoding: str | None,
    as_json: bool,
) -> None:
    """Load FILES as the scheme ID, replacing any other under that ID.

    They may be MARC 21 classification records, SKOS, JSKOS or tables, also gzipped or zipped.
    """
    with open_library() as library:
        loaded = library.load_scheme(
            id,
            *files,
            notation=notation,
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
    """List the schemes and views."""
    with open_library() as library:
        schemes = library.schemes()
    if as_json:
        console.print_json(schemes)
    else:
        console.print_rows((s["id"], f"{s['classes']:,} classes", s["title"]) for s in schemes)


@command()
@click.argument("id")
def private(id: str) -> None:
    """Show a scheme and its views to editors only. It stays so when it is loaded again."""
    with open_library() as library:
        library.make_private(id)
    click.echo(f"{id} and its views are private")


@command()
@click.argument("id")
def public(id: str) -> None:
    """Show a private scheme and its views to everyone."""
    with open_library() as library:
        done = library.make_public(id)
    taken = " and ".join(done["shows_text_of"])
    click.echo(f"{id} is public" + (f", with the text that it took from {taken}" if taken else ""))
    if done["still_private"]:
        click.echo(
            f"Still private: {', '.join(done['still_private'])}. "
            "Derive each again from public schemes, or make it public too"
        )
