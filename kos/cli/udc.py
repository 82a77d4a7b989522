"""`kos udc parse` and `kos udc sort`: UDC numbers on their own, without a data folder."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import click

from kos.cli.console import json_option, print_json, print_rows, print_warnings, standard_input
from kos.cli.data import given
from kos.errors import KosError
from kos.progress import Report

if TYPE_CHECKING:
    from kos.notation.udc import Parsed
    from kos.notation.udc.verdict import Verdict


@dataclass(frozen=True)
class _About:
    edition: int | None
    descriptions: dict[str, str]


@click.group()
def udc() -> None:
    """Work with numbers of the Universal Decimal Classification."""


def descriptions_in(texts: Iterable[str]) -> dict[str, str]:
    """By language, from texts written as LANGUAGE=TEXT."""
    from pyoxigraph import Literal

    from kos.formats.source import clean

    descriptions = {}
    for text in texts:
        language, _sign, words = map(clean, text.partition("="))
        try:
            language = Literal(words, language=language).language or ""
        except ValueError:
            language = ""
        if not (language and words):
            raise click.BadParameter(f"write LANGUAGE=TEXT, as in 'en=Mining', not {text!r}")
        if language in descriptions:
            raise click.BadParameter(f"there are two descriptions in {language}")
        descriptions[language] = words
    return descriptions


descriptions_option = click.option(
    "--description",
    "descriptions",
    multiple=True,
    metavar="LANGUAGE=TEXT",
    callback=lambda _context, _option, texts: descriptions_in(texts),
    help="What the number means. Repeat it for each language.",
)


@udc.command()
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


@udc.command()
def sort() -> None:
    """Print the lines of standard input, as typed, in UDC filing order.

    Lines that are no UDC numbers come last, with a warning.
    """
    from kos.notation.udc import SYSTEM

    report, keyed = Report(), []
    for place, text in _input_lines():
        try:
            SYSTEM.normal(text)
        except KosError as error:
            report.warn("A line is no UDC number, and was put last", f"{place}{error}")
        keyed.append((SYSTEM.key(text), text))
    sys.stdout.writelines(f"{text}\n" for _, text in sorted(keyed))
    print_warnings(report.warnings)


def given_numbers(arguments: Iterable[str]) -> Iterable[tuple[str, str]]:
    """The arguments, or else the lines of standard input; each after the name of its place."""
    return [("", _printable(argument)) for argument in arguments] or _input_lines()


def _input_lines() -> Iterator[tuple[str, str]]:
    """The lines that are not blank, each after the words that name its place."""
    with standard_input() as source, source.open_text() as lines:
        for number, line in enumerate(lines, 1):
            if line.strip():
                yield f"standard input, line {number}: ", line.rstrip("\r\n")


def _printable(argument: str) -> str:
    """Bytes that are not valid in the console's encoding could not be printed back."""
    return re.sub("[\ud800-\udfff]", "\ufffd", argument)


def print_faults(checked: "Verdict", place: str) -> "Parsed | None":
    """Prints why a number is refused, or else its warnings. Gives it unless it is refused."""
    if checked.parsed:
        print_warnings(f"{place}{checked.text}: {warning}" for warning in checked.parsed.warnings)
    else:
        click.echo(f"Error: {place}{checked.message}", err=True)
    return checked.parsed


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

COMMANDS = [udc]
