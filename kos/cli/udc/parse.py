"""`kos udc parse` and `kos udc sort`: UDC numbers on their own, without a data folder."""

import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import click

from kos.cli.commands import command
from kos.cli.console import json_option, print_json, print_rows, print_warnings
from kos.cli.data import get_option
from kos.cli.udc.arguments import descriptions_option, print_faults, read_input_lines, read_numbers
from kos.errors import KosError
from kos.progress import Report

if TYPE_CHECKING:
    from kos.notation.udc import Parsed


@dataclass(frozen=True)
class _About:
    """What the options say of the numbers, for the forms of output that can hold it."""

    edition: int | None
    descriptions: dict[str, str]


@command(examples=["kos udc parse '[622+669](485)\"19\"'", "kos udc parse --strict < numbers.txt"])
@click.argument("numbers", nargs=-1)
@json_option
@click.option("--xml", is_flag=True, help="Print the tree as XML.")
@click.option("--rdf", is_flag=True, help="Print the tree as RDF, in Turtle.")
@click.option(
    "--kwoc",
    is_flag=True,
    help="Print an index entry for each part (a KWOC index), in filing order.",
)
@click.option("--marc", is_flag=True, help="Print MARC 21 fields 080.")
@click.option("--marcxml", is_flag=True, help="Print MARC 21 classification records.")
@click.option(
    "--strict", is_flag=True, help="Refuse a number with a slip that kos would otherwise repair."
)
@click.option(
    "--partial",
    is_flag=True,
    help="Also accept the incomplete numbers of a schedule, such as -1/-9 or (0...).",
)
@click.option(
    "--edition",
    type=click.IntRange(1895, 9999),
    metavar="YEAR",
    help="Warn of notation that the UDC edition of this year did not have.",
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
    """Check UDC numbers, and show their parts as a tree.

    With no NUMBERS, each line of standard input is one. Put -- before a number that begins with a
    hyphen. This needs no data folder.
    """
    from kos.notation.udc.verdict import check

    chosen = [name for name, wanted in outputs.items() if wanted]
    if len(chosen) > 1:
        raise click.UsageError("Choose one of --json, --xml, --rdf, --kwoc, --marc and --marcxml.")
    if descriptions and len(numbers) != 1:
        raise click.UsageError("--description needs exactly one number.")
    refused = False

    def parse_each() -> Iterator["Parsed"]:
        nonlocal refused
        for place, text in read_numbers(numbers):
            verdict = check(text, strict=strict, edition=edition, partial=partial)
            refused |= not verdict.parsed
            if outputs["as_json"]:
                print_json(verdict.as_json())
            elif parsed := print_faults(verdict, place):
                yield parsed

    print_numbers = _PRINTERS.get("".join(chosen), _print_trees)
    print_numbers(parse_each(), _About(edition, descriptions))
    if refused:
        sys.exit(1)


@command(examples=["kos udc sort < numbers.txt"])
@json_option
def sort(as_json: bool) -> None:
    """Sort the lines of standard input into UDC filing order.

    The lines are printed as they were typed. Those that are not UDC numbers come last, with a
    warning.
    """
    from kos.notation.udc import SYSTEM

    report, keyed = Report(), []
    for place, text in read_input_lines():
        try:
            SYSTEM.normal(text)
        except KosError as error:
            report.warn("A line is not a UDC number, and was put last", f"{place}{error}")
        keyed.append((SYSTEM.key(text), text))
    lines = [text for _, text in sorted(keyed)]
    if as_json:
        print_json(lines)
    else:
        sys.stdout.writelines(f"{line}\n" for line in lines)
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

    concepts = [as_xml.build_concept(n.tree, about.edition, about.descriptions) for n in numbers]
    if concepts:
        click.echo(as_xml.serialise(concepts), nl=False)


def _print_rdf(numbers: Iterable["Parsed"], about: _About) -> None:
    from pyoxigraph import RdfFormat, Triple, serialize

    from kos.formats.udc import as_rdf
    from kos.store.uris import DEFAULT_BASE_URL, Addresses, check_base_url, slug
    from kos.vocab import PREFIXES

    addresses = Addresses(check_base_url(get_option("base_url") or DEFAULT_BASE_URL))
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
