"""`kos scheme show`, `search` and `words`."""

from typing import Any

import click

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import open_library


@command(
    takes_numbers=True, examples=["kos scheme show full 004", "kos scheme show full 004 --lang de"]
)
@click.argument("id")
@click.argument("notation")
@console.lang_option
@console.json_option
def show(id: str, notation: str, lang: str | None, as_json: bool) -> None:
    """Print the entry of a class, with its notes.

    ID is the scheme or view, and NOTATION the number or URI of the class.
    """
    with open_library() as library:
        entry = (library.entry if as_json else library.printed_entry)(id, notation, lang)
    (console.print_json if as_json else click.echo)(entry)


@command(takes_numbers=True, examples=["kos scheme search full computer"])
@click.argument("id")
@click.argument("text")
@console.lang_option
@console.count_option(
    "--limit",
    least=1,
    default=50,
    show_default=True,
    help="How many classes to list.",
)
@console.json_option
def search(id: str, text: str, lang: str | None, limit: int, as_json: bool) -> None:
    """Find classes and collections by number, caption, index term or note.

    ID is the scheme or view. The best matches for TEXT come first.
    """
    with open_library() as library:
        hits = library.search(id, text, lang, limit)
    if as_json:
        console.print_json(hits)
    else:
        rows = [(hit["notation"], hit["caption"], _describe_match(hit)) for hit in hits]
        console.print_rows(rows, "No class matches. Try fewer words, or the start of a word")


def _describe_match(hit: dict[str, Any]) -> str:
    """Return where a search matched, such as "(caption)"."""
    place = hit["match"]
    if "absorbed" in hit:
        part = "number" if place == "nearest" else place
        place = f"{part} of the dropped class {hit['absorbed']}"
    elif "collection" in hit:
        place += " of a collection"
    return f"({place}; no longer in use)" if hit["deprecated"] else f"({place})"


@command(examples=["kos scheme words en > words.toml"])
@click.argument("language")
@console.json_option
def words(language: str, as_json: bool) -> None:
    """Print the cue words, such as "see also", by which kos reads and writes notes.

    LANGUAGE is a tag such as en or de. You can edit the output, and give it to `kos scheme load
    --words` or `kos abridge --words`.
    """
    from kos.formats.prose.cue_words import as_own_file

    console.print_toml(as_own_file(language), as_json)
