"""`kos udc parse` and `kos udc sort`: UDC numbers on their own, without a data folder."""

import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import click

from kos.cli.commands import command
from kos.cli.console import json_option, print_json, print_rows, print_warnings
from kos.cli.data import given
from kos.cli.udc.arguments import descriptions_option, given_numbers, input_lines, print_faults
from kos.errors import KosError
from kos.progress import Report

if TYPE_CHECKING:
    from kos.notation.udc import Parsed


@dataclass(frozen=True)
class _About:
    edition: int | None
    descriptions: dict[str, str]


@command()
@click.argument("numbers", nargs=-1)
@json_option
@click.option("--xml", is_flag=True, help="Print the tree as XML.")
@click.option("--rdf", is_flag=True, help="Print the tree as RDF, in Turtle.")
@click.option("--kwoc", is_flag=True, help="Print KWOC index entries, in filing order.")
@click.option("--marc", is_flag=True, help="Print MARC 21 fields 080.")
@click.option("--marcxml", is_flag=True, help="Print MARC 21 classification records.")
@click.option("--strict", is_flag=True, help="Refuse what would otherwise be mended.")
@click.option("--partial", is_flag=True, help="Also take a schedule's -1/-9 or (0...).")
@click.option(
    "--edition",
    type=click.IntRange(1895, 9999),
    metavar="YEAR",
    help="Warn of what this edition did not have.",
)
@descriptions_option
def parse(
    numbers: tuple[str, ...],
    strict: bool,
    partial: bool,
    edition: int | None,
    descriptions: dict[str, str],
    **outputs: bool,
) -> None:
    """Show the structure of NUMBERS, or of each line of standard input.

    Put -- before a number that begins with a hyphen.
    """
    from kos.notation.udc.verdict import check

    chosen = [name for name, wanted in outputs.items() if wanted]
    if len(chosen) > 1:
        raise click.UsageError("Choose one of --json, --xml, --rdf, --kwoc, --marc and --marcxml.")
    if descriptions and len(numbers) != 1:
        raise click.UsageError("--description needs exactly one number.")
    refused = False

    def accepted() -> Iterator["Parsed"]:
        nonlocal refused
        for place, text in given_numbers(numbers):
            checked = check(text, strict=strict, edition=edition, partial=partial)
            refused |= not checked.parsed
            if outputs["as_json"]:
                print_json(checked.as_json())
            elif parsed := print_faults(checked, place):
                yield parsed

    _PRINTERS.get("".join(chosen), _print_trees)(accepted(), _About(edition, descriptions))
    if refused:
        sys.exit(1)


@command()
def sort() -> None:
    """Print the lines of standard input, as typed, in UDC filing order.

    Lines that are no UDC numbers come last, with a warning.
    """
    from kos.notation.udc import SYSTEM

    report, keyed = Report(), []
    for place, text in input_lines():
        try:
            SYSTEM.normal(text)
        except KosError as error:
            report.warn("A line is no UDC number, and was put last", f"{place}{error}")
        keyed.append((SYSTEM.key(text), text))
    sys.stdout.writelines(f"{text}\n" for _, text in sorted(keyed))
    print_warnings(report.warnings)


def _print_trees(numbers: Iterable["Parsed"], about: _About) -> None:
    from kos.notation.udc.display import draw_outline

    for count, number in enumerate(numbers):
        if count:
            click.echo()
        rows = list(draw_outline(number.tree))
        if rows[0][0] != number.normal:
            click.echo(number.normal)
        print_rows(rows)
        print_rows((f"{language}:", text) for language, text in about.descriptions.items())


def _print_xml(numbers: Iterable["Parsed"], about: _About) -> None:
    from kos.formats.udc import as_xml

    if concepts := [
        as_xml.build_concept(n.tree, about.edition, about.descriptions) for n in numbers
    ]:
        click.echo(as_xml.serialise(concepts), nl=False)


def _print_rdf(numbers: Iterable["Parsed"], about: _About) -> None:
    from pyoxigraph import RdfFormat, Triple, serialize

    from kos.formats.udc import as_rdf
    from kos.store.uris import DEFAULT_BASE_URL, Addresses, check_base_url, slug
    from kos.vocab import PREFIXES

    addresses = Addresses(check_base_url(given("base_url") or DEFAULT_BASE_URL))
    triples = []
    for normal, tree in {number.normal: number.tree for number in numbers}.items():
        uri = addresses.mint("udc", slug(normal))
        found = as_rdf.describe_concept(tree, uri, None, about.edition, about.descriptions)
        by_node = sorted(found, key=lambda triple: (len(triple[0].value), triple[0].value))
        triples += [Triple(*triple) for triple in by_node]
    prefixes = {name: PREFIXES[name] for name in ("kos", "rdf", "skos")}
    click.echo(serialize(triples, format=RdfFormat.TURTLE, prefixes=prefixes), nl=False)


def _print_kwoc(numbers: Iterable["Parsed"], _: _About) -> None:
    from kos.notation.udc import SYSTEM
    from kos.notation.udc.display import list_kwoc_entries

    entries = {(entry.keyword, n.normal) for n in numbers for entry in list_kwoc_entries(n.tree)}
    for entry in sorted(entries, key=lambda entry: tuple(map(SYSTEM.key, entry))):
        click.echo("\t".join(entry))


def _print_marc(numbers: Iterable["Parsed"], about: _About) -> None:
    from kos.formats.udc.as_marc import build_field_080

    for number in numbers:
        click.echo(str(build_field_080(number.tree, about.edition)))


def _print_marcxml(numbers: Iterable["Parsed"], about: _About) -> None:
    from pymarc import XMLWriter

    from kos.formats.udc.as_marc import build_classification_record

    writer = XMLWriter(sys.stdout.buffer)
    for number in numbers:
        writer.write(build_classification_record(number.tree, about.edition, about.descriptions))
    writer.close(close_fh=False)
    click.echo()


_PRINTERS: dict[str, Callable[[Iterable["Parsed"], _About], None]] = {
    "xml": _print_xml,
    "rdf": _print_rdf,
    "kwoc": _print_kwoc,
    "marc": _print_marc,
    "marcxml": _print_marcxml,
}
