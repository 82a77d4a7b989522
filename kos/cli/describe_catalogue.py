"""`kos catalogue describe`: a catalogue's title and its link to the library's own records."""

import click

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import open_library


@command(
    examples=[
        "kos catalogue describe books --title 'Main Library'",
        "kos catalogue describe books --link 'https://example.org/record/{id}'",
    ]
)
@click.argument("id")
@click.option("--title", metavar="TEXT", help="The name that readers see in place of the ID.")
@click.option(
    "--link", metavar="URL", help="The address of your own record, with {id} in place of its id."
)
@console.json_option
def describe(id: str, title: str | None, link: str | None, as_json: bool) -> None:
    """Set a catalogue's title, and the link to the records in your own system.

    Both stay when the catalogue is loaded again. An empty value removes one. With neither option,
    it prints them.
    """
    with open_library() as library:
        found = library.describe_catalogue(id, title=title, link=link)
    text = f"Title: {found['title']}\nLink: {found['link'] or 'none'}"
    console.print_result(found, text, as_json)
