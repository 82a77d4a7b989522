"""Handing a scheme on as a file."""

import sys
from pathlib import Path

import click

from kos.cli.commands import command
from kos.cli.data import current_state


def _format(context: click.Context, option: click.Parameter, name: str | None) -> str | None:
    from kos.schemes.exports import FORMATS

    return name and click.Choice(FORMATS, case_sensitive=False).convert(name, option, context)


@command()
@click.argument("id")
@click.option(
    "--format",
    "name",
    metavar="FORMAT",
    callback=_format,
    help="turtle, ntriples, rdfxml, jsonld, jskos, marcxml, csv or html. "
    "Unless given, the ending of FILE decides, or else it is turtle.",
)
@click.option("--lang", metavar="TAG", help="The language of HTML, and the first in MARC and CSV.")
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    type=click.Path(dir_okay=False, allow_dash=True, path_type=Path),
    default="-",
    help="Write to this file, and not to standard output.",
)
def export(id: str, name: str | None, lang: str | None, output: Path) -> None:
    """Write the scheme or view ID as SKOS, JSKOS, MARC, a table or a schedule to print."""
    from kos.errors import KosError
    from kos.schemes.exports import FORMATS, find_format
    from kos.schemes.load.read_files import check_language
    from kos.schemes.scheme import Scheme
    from kos.store.atomic import replacing

    chosen = FORMATS[name] if name else find_format(output.suffix[1:] or "ttl")
    found = Scheme(current_state(), id, check_language(lang))
    if str(output) == "-":
        chosen.write(found, sys.stdout.buffer)
    elif output.exists() and not output.is_file():  # A pipe or device must not be replaced.
        with output.open("wb") as out:
            chosen.write(found, out)
    elif not output.parent.is_dir():
        raise KosError(f"{output}: there is no folder {output.parent}")
    else:
        with replacing(output.resolve()) as partial, partial.open("wb") as out:
            chosen.write(found, out)
