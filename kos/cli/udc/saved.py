"""`kos udc add`, `list` and `remove`: the saved UDC numbers."""

import csv
import re
import sys

import click

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import open_library
from kos.cli.udc.arguments import (
    descriptions_option,
    parse_descriptions,
    print_faults,
    read_numbers,
)
from kos.errors import KosError

#: Matches a line that a spreadsheet has quoted: quotes around a description, or doubled in pairs.
#: Any other quotes belong to an auxiliary of time, as in "19".
_FROM_A_SPREADSHEET = re.compile(r'\t"|^"(?:[^"\t]*""[^"\t]*"")+[^"\t]*"(?:\t|$)')


@command(examples=["kos udc add '622(485)' --description 'en=Mining in Sweden'"])
@click.argument("numbers", nargs=-1)
@descriptions_option
@click.option(
    "--strict", is_flag=True, help="Refuse a number with a slip that kos would otherwise repair."
)
@console.json_option
def add(
    numbers: tuple[str, ...], descriptions: dict[str, str], strict: bool, as_json: bool
) -> None:
    """Save UDC numbers, with descriptions of what they mean.

    A saved number is listed on the web pages, and can be found by its descriptions. With no
    NUMBERS, each line of standard input is one, followed by any descriptions as LANGUAGE=TEXT after
    tabs. If one number is refused, none is saved.
    """
    from kos.notation.udc.verdict import check

    if descriptions and len(numbers) != 1:
        raise click.UsageError("--description needs exactly one number.")
    compounds: dict[str, dict[str, str]] = {}
    refused = False
    for place, line in read_numbers(numbers):
        text, *cells = _split_cells(line.strip())
        try:
            described = descriptions | parse_descriptions(filter(str.strip, cells))
        except click.BadParameter as error:
            raise KosError(f"{place}{error.message}") from None
        if parsed := print_faults(check(text, strict=strict), place):
            compounds.setdefault(parsed.normal, {}).update(described)
        else:
            refused = True
    if refused:
        sys.exit(1)
    with open_library() as library:
        saved = library.udc.save(compounds)
    if as_json:
        console.print_json(saved)
    else:
        console.print_rows((number["notation"], number["uri"]) for number in saved)


def _split_cells(line: str) -> list[str]:
    """Split a line at its tabs, and take off the quotes that a spreadsheet has added."""
    if _FROM_A_SPREADSHEET.search(line):
        try:
            return next(csv.reader([line], delimiter="\t"))
        except csv.Error as error:
            raise KosError(f"The line that begins {line[:40]!r} cannot be read: {error}") from None
    return line.split("\t")


@command("list")
@console.json_option
def list_(as_json: bool) -> None:
    """List the saved numbers in filing order, with their descriptions.

    `kos udc add` can read the list back.
    """
    with open_library() as library:
        saved = library.udc.saved()
    if as_json:
        console.print_json(saved)
        return
    if not saved:
        console.hint("No UDC number is saved. Save one with `kos udc add NUMBER`")
    for number in saved:
        click.echo("\t".join([number["notation"], *map("=".join, number["descriptions"].items())]))


@command()
@click.argument("numbers", nargs=-1, required=True)
@console.json_option
def remove(numbers: tuple[str, ...], as_json: bool) -> None:
    """Remove saved numbers.

    A number that documents have stays as their classmark, without its descriptions.
    """
    with open_library() as library:
        normals = library.udc.remove(*(text for _, text in read_numbers(numbers)))
    console.print_result({"removed": normals}, f"Removed {', '.join(normals)}", as_json)
