"""`kos scheme show`, `search` and `words`."""

import click

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import open_library


@command(takes_numbers=True)
@click.argument("id")
@click.argument("notation")
@console.lang_option
@console.json_option
def show(id: str, notation: str, lang: str | None, as_json: bool) -> None:
    """Print the entry of the class with that number or URI."""
    with open_library() as library:
        entry = (library.entry if as_json else library.printed_entry)(id, notation, lang)
    (console.print_json if as_json else click.echo)(entry)


@command(takes_numbers=True)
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


@command()
@click.argument("language")
def words(language: str) -> None:
    """Print the cue words by which notes in LANGUAGE are read and written.

    The output can be edited and given to `kos scheme load --words` or `kos abridge --words`.
    """
    from kos.formats.prose.cue_words import as_own_file

    click.echo(as_own_file(language), nl=False)
