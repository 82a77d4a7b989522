"""`kos scheme export`: handing a scheme on as a file."""

import sys
from pathlib import Path

import click

from kos.cli.commands import command
from kos.cli.data import current_state


def _check_format(context: click.Context, option: click.Parameter, name: str | None) -> str | None:
    from kos.schemes.exports import FORMATS

    return name and click.Choice(FORMATS, case_sensitive=False).convert(name, option, context)


@command(
    examples=[
        "kos scheme export short -o short.ttl",
        "kos scheme export short --format html --lang en > short.html",
    ]
)
@click.argument("id")
@click.option(
    "--format",
    "name",
    metavar="FORMAT",
    callback=_check_format,
    help="One of turtle, ntriples, rdfxml, jsonld, jskos, marcxml, csv and html. By default "
    "the ending of FILE decides, or else it is turtle.",
)
@click.option(
    "--lang", metavar="TAG", help="The language of HTML, and the first language in MARC and CSV."
)
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    type=click.Path(dir_okay=False, allow_dash=True, path_type=Path),
    default="-",
    help="Write to this file, and not to standard output.",
)
@click.option("--json", "as_json", is_flag=True, help="Write JSKOS, one JSON object to a line.")
def export(id: str, name: str | None, lang: str | None, output: Path, as_json: bool) -> None:
    """Write a scheme or view as SKOS, JSKOS, MARC, a table or a schedule to print."""
    from kos.errors import KosError
    from kos.schemes.exports import FORMATS, find_format
    from kos.schemes.load.read_files import check_language
    from kos.schemes.scheme import Scheme
    from kos.store.atomic import replacing

    if as_json:
        name = name or "jskos"
        if name not in ("jskos", "jsonld"):
            raise click.UsageError("--json goes only with --format jskos or jsonld")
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
