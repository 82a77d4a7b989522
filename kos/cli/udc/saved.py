"""`kos udc explain`, `add`, `list` and `remove`: UDC numbers beside a data folder's schedule."""

import csv
import re
import sys

import click

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import open_library
from kos.cli.udc.arguments import descriptions_in, descriptions_option, given_numbers, print_faults
from kos.errors import KosError

#: Quotes are a time's own, as in "19", unless they are around a description or doubled in pairs.
_FROM_A_SPREADSHEET = re.compile(r'\t"|^"(?:[^"\t]*""[^"\t]*"")+[^"\t]*"(?:\t|$)')


@command()
@click.argument("numbers", nargs=-1)
@descriptions_option
@click.option("--strict", is_flag=True, help="Refuse what would otherwise be mended.")
@console.json_option
def add(
    numbers: tuple[str, ...], descriptions: dict[str, str], strict: bool, as_json: bool
) -> None:
    """Keep NUMBERS in the store, each as a concept with its tree.

    With no number, each line of standard input is one, followed by any descriptions as
    LANGUAGE=TEXT after tabs. If one is refused, none is added.
    """
    from kos.notation.udc.verdict import check

    if descriptions and len(numbers) != 1:
        raise click.UsageError("--description needs exactly one number.")
    compounds: dict[str, dict[str, str]] = {}
    refused = False
    for place, line in given_numbers(numbers):
        text, *cells = _cells(line.strip())
        try:
            described = descriptions | descriptions_in(filter(str.strip, cells))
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


def _cells(line: str) -> list[str]:
    if _FROM_A_SPREADSHEET.search(line):
        try:
            return next(csv.reader([line], delimiter="\t"))
        except csv.Error as error:
            raise KosError(f"The line that begins {line[:40]!r} cannot be read: {error}") from None
    return line.split("\t")


def _named(normals: list[str]) -> str:
    return f"{len(normals):,} UDC numbers" if normals[1:] else f"the UDC number {normals[0]}"


@command("list")
@console.json_option
def list_(as_json: bool) -> None:
    """List the kept numbers with their descriptions, in filing order, as `add` reads them."""
    with open_library() as library:
        saved = library.udc.saved()
    if as_json:
        console.print_json(saved)
        return
    for number in saved:
        click.echo("\t".join([number["notation"], *map("=".join, number["descriptions"].items())]))


@command()
@click.argument("numbers", nargs=-1, required=True)
def remove(numbers: tuple[str, ...]) -> None:
    """Stop keeping NUMBERS. One that documents have stays, without its descriptions."""
    with open_library() as library:
        normals = library.udc.remove(*(text for _, text in given_numbers(numbers)))
    click.echo(f"Removed {_named(normals)}")
