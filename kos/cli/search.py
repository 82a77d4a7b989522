"""`kos search` and `kos suggest`: from words to documents, and from a new book to its class."""

from collections.abc import Callable
from typing import Any

import click

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import open_library
from kos.errors import KosError

_SHOWN_EVIDENCE = 2


def list_options(function: Callable[..., None]) -> Callable[..., None]:
    """Add the options that narrow and sort a list of documents."""
    sorts = click.Choice(["classmark", "title", "creator", "newest", "oldest"])
    for option in (
        click.option("--sort", type=sorts, help="List the documents in this order."),
        click.option("--language", metavar="CODE", help="Only documents in this language."),
        click.option("--year", metavar="YEARS", help="Only documents of 1995, 1990-1999 or 1990-."),
        click.option("--catalogue", metavar="ID", help="Search only this catalogue."),
    ):
        function = option(function)
    return function


def print_documents(heading: str, result: dict[str, Any], offset: int) -> None:
    """Print a heading with the total of a list of documents, then one page of it."""
    shown, total = result["documents"], result["total"]
    click.echo(f"{heading}: {total:,}")
    rows = []
    for hit in shown:
        caption = hit.get("classmark_caption")
        title = f"{hit['title']}  [{caption}]" if caption else hit["title"]
        rows.append((f"  {hit['classmark']}", hit["id"], title))
    console.print_rows(rows)
    more = total - offset - len(shown)
    if shown and more:
        click.echo(f"  and {more:,} more")


@command(
    takes_numbers=True,
    examples=[
        "kos search environmental law",
        "kos search 'astronom*' --scheme short --year 1990- --sort newest",
    ],
)
@click.argument("text", nargs=-1, required=True)
@click.option("--scheme", metavar="ID", help="Give only the classes of this scheme or view.")
@list_options
@console.count_option(
    "--limit", least=0, default=100, show_default=True, help="How many documents to show."
)
@console.count_option("--offset", least=0, default=0, help="How many documents to skip.")
@console.lang_option
@console.json_option
def search(text: tuple[str, ...], as_json: bool, **options: Any) -> None:
    """Search classes, subject headings, titles and creators together.

    It lists the classes, with how many of the matching documents each has, and then the documents.
    A document must have every word of TEXT. A word that ends in * also finds longer words.
    """
    with open_library(with_progress=False) as library:
        found = library.search_all(" ".join(text), **options)
    if as_json:
        console.print_json(found)
    elif found["classes"] or found["documents"]["total"]:
        if found["classes"]:
            click.echo("Classes, with their matching documents:")
        console.print_rows(
            (f"  {each['scheme']}", each["notation"], f"{each['documents']:,}", each["caption"])
            for each in found["classes"]
        )
        print_documents("Documents", found["documents"], options["offset"])
    elif found["spelling"]:
        console.hint(f"Nothing matches. Did you mean: {found['spelling']}")
    else:
        console.hint("Nothing matches. Try fewer words or conditions, or end a word with *")


@command(
    examples=[
        "echo 'The night sky | Astronomy--Popular works | Stars' | kos suggest ddc --length 3",
        "kos suggest short --json < new-books.txt",
    ]
)
@click.argument("scheme")
@console.count_option("--length", least=1, help="Cut the numbers to so many letters and digits.")
@console.count_option(
    "--limit", least=1, default=10, show_default=True, help="How many classes for each book."
)
@console.lang_option
@console.encoding_option
@console.json_option
def suggest(scheme: str, encoding: str | None, as_json: bool, **options: Any) -> None:
    """Suggest classes for new books, from where your catalogues have similar ones.

    Each line of standard input is one book: its title, then its subject headings with the main one
    first, all separated by |. SCHEME is the ID of a scheme or view, or ddc, udc or lcc.
    """
    with (
        open_library(with_progress=False) as library,
        console.open_standard_input(encoding) as source,
        source.open_text() as lines,
    ):
        results, done = library.suggest(scheme, lines, **options), 0
        try:
            for result in results:
                done += 1
                if as_json:
                    console.print_json(result)
                else:
                    _print_suggestions(result)
        except KosError as error:
            raise KosError(f"{source.name}, line {done + 1}: {error}") from None
    if not done:
        console.hint("No book was given. Type one on each line, as: title | heading | heading")


def _print_suggestions(result: dict[str, Any]) -> None:
    click.echo(result["input"])
    rows = []
    for found in result["classes"]:
        like = "; ".join(hit["title"][:50] for hit in found["evidence"][:_SHOWN_EVIDENCE])
        rows.append(
            (f"  {found['notation']}", f"{found['score']:.2f}", found["caption"][:40], like)
        )
    console.print_rows(rows, "  No classed document shares a word with it. Give more headings")
