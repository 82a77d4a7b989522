"""Loading and reading schemes."""

from dataclasses import asdict

import click

from kos.cli import console
from kos.cli.data import open_library


@click.group()
def scheme() -> None:
    """Load, read, check and export schemes."""


def _system(context: click.Context, option: click.Parameter, name: str | None) -> str | None:
    from kos.notation import NAMES

    return name and click.Choice(NAMES).convert(name, option, context)


@scheme.command()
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


@scheme.command()
@click.argument("id")
@console.json_option
def remove(id: str, as_json: bool) -> None:
    """Remove a scheme, or a view with its amendments. `kos undo` brings it back."""
    with open_library() as library:
        library.remove_scheme(id)
    console.print_result({"id": id}, f"Removed {id}", as_json)


@scheme.command("list")
@console.json_option
def list_(as_json: bool) -> None:
    """List the schemes and views."""
    with open_library() as library:
        schemes = library.schemes()
    if as_json:
        console.print_json(schemes)
    else:
        console.print_rows((s["id"], f"{s['classes']:,} classes", s["title"]) for s in schemes)


@scheme.command(context_settings=console.TAKES_NUMBERS)
@click.argument("id")
@click.argument("notation")
@console.lang_option
@console.json_option
def show(id: str, notation: str, lang: str | None, as_json: bool) -> None:
    """Print the entry of the class with that number or URI."""
    with open_library() as library:
        entry = (library.entry if as_json else library.printed_entry)(id, notation, lang)
    (console.print_json if as_json else click.echo)(entry)


@scheme.command(context_settings=console.TAKES_NUMBERS)
@click.argument("id")
@click.argument("text")
@console.lang_option
@click.option("--limit", type=click.IntRange(1, 10**9), default=50, show_default=True)
@console.json_option
def search(id: str, text: str, lang: str | None, limit: int, as_json: bool) -> None:
    """Find classes by number, caption, index term or note."""
    with open_library() as library:
        hits = library.search(id, text, lang, limit)
    if as_json:
        console.print_json(hits)
    elif hits:
        console.print_rows((hit["notation"], hit["caption"], _where(hit)) for hit in hits)
    else:
        click.echo("No class matches", err=True)


def _where(hit: dict[str, str]) -> str:
    """Return where a search matched, such as "(caption)"."""
    absorbed = f" of the dropped class {hit['absorbed']}" if "absorbed" in hit else ""
    return f"({'number' if absorbed and hit['match'] == 'nearest' else hit['match']}{absorbed})"


@scheme.command()
@click.argument("language")
def words(language: str) -> None:
    """Print the cue words by which notes in LANGUAGE are read and written.

    The output can be edited and given to `kos scheme load --words` or `kos abridge --words`.
    """
    from kos.formats.prose.cue_words import as_own_file

    click.echo(as_own_file(language), nl=False)


COMMANDS = [scheme]
