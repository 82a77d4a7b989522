"""`kos scheme diff`, `faults`, `concordance`, `convert` and `spread`: the editors' reports."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

import click

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import current_state
from kos.progress import Report

if TYPE_CHECKING:
    from kos.reports.diff import Differences
    from kos.reports.moves import Moves
    from kos.schemes.scheme import Scheme

_SIGNS = {"added": "+", "removed": "-", "changed": "~", "moved": "~"}


def _open_scheme(id: str, lang: str | None = None) -> "Scheme":
    from kos.schemes.scheme import Scheme

    return Scheme(current_state(), id, lang)


@contextmanager
def _open_report() -> Iterator[Report]:
    """Give a report whose progress is shown, and print its warnings when the block ends."""
    with console.show_progress() as progress:
        report = Report(progress)
        yield report
    console.print_warnings(report.warnings)


def _read_standard_input(encoding: str | None, report: Report) -> str:
    with console.open_standard_input(encoding) as source:
        return source.read_text(report)


def _print_list(
    kind: type[NamedTuple], rows: Iterable[NamedTuple], shown: str, as_csv: bool, as_json: bool
) -> None:
    """Print rows whole as JSON or CSV, or else as a table of the fields that `shown` names."""
    if as_json:
        console.print_json([row._asdict() for row in rows])
    elif as_csv:
        console.print_csv(chain([kind._fields], rows))
    else:
        console.print_rows([getattr(row, field) for field in shown.split()] for row in rows)


@command(examples=["kos scheme diff full short"])
@click.argument("old")
@click.argument("new")
@click.option(
    "--index",
    is_flag=True,
    help="List the index terms that differ, and not the classes. JSON always has both.",
)
@click.option(
    "--moves",
    "only_moves",
    is_flag=True,
    help="List only the moves, splits, merges and reused numbers.",
)
@console.csv_option
@console.json_option
def diff(old: str, new: str, index: bool, only_moves: bool, as_csv: bool, as_json: bool) -> None:
    """List what differs between two schemes or views, in all their languages.

    OLD and NEW are their IDs. + marks what was added, - what was removed, and ~ what was changed or
    moved. Then come the moves, splits, merges and reused numbers, as `kos mappings` knows them,
    each with the number of documents that it affects.
    """
    from kos.reports.diff import CLASS_CHANGES, TERM_CHANGES, Differences
    from kos.reports.moves import Moves
    from kos.schemes.scheme import Scheme

    before = _open_scheme(old)
    found = Differences(before, Scheme(before.state, new))
    moves = Moves(found.old, found.new)
    if as_json:
        console.print_json(found.as_json() | moves.as_json())
    elif only_moves and as_csv:
        console.print_csv(moves.sheet())
    elif only_moves:
        console.print_rows(
            _describe_moves(moves), "No class has another number. See `kos mappings`"
        )
    elif as_csv:
        console.print_csv(found.terms.sheet() if index else found.sheet())
    else:
        lines = _describe_terms(found) if index else _describe_classes(found)
        sys.stdout.writelines(f"{line}\n" for line in lines)
        console.print_rows(() if index else _describe_moves(moves))
        for name, counts, kinds in (
            ("Classes", found.classes.counts("change"), CLASS_CHANGES),
            ("Index terms", found.terms.counts("change"), TERM_CHANGES),
        ):
            click.echo(f"{name}: " + ", ".join(f"{counts.get(k, 0):,} {k}" for k in kinds))


def _add_language(text: str, lang: str) -> str:
    return f"{text} [{lang}]" if lang else text


def _describe_classes(found: "Differences") -> Iterator[str]:
    for row in found.classes:
        yield f"{_SIGNS[row.change]} {row.notation} {row.caption}"
        for part, lang, old, new in row.details:
            for sign, text in (("-", old), ("+", new)):
                if text:
                    yield f"    {sign} {_add_language(part, lang)}: {text}"


def _describe_moves(moves: "Moves") -> Iterator[tuple[str, ...]]:
    for row in moves.rows:
        numbers = f"{', '.join(row.old)} -> {', '.join(row.new) or 'no class'}"
        doubt = "" if row.confirmed else " (unconfirmed)"
        yield row.change, f"documents: {row.documents:,}", numbers + doubt


def _describe_terms(found: "Differences") -> Iterator[str]:
    for change, term, lang, *sides in found.terms:
        yield f"{_SIGNS[change]} {_add_language(term, lang)}: {' -> '.join(filter(None, sides))}"


@command()
@click.argument("view")
@console.csv_option
@console.json_option
def faults(view: str, as_csv: bool, as_json: bool) -> None:
    """List the faults of a full edition that abridging it brings to light.

    VIEW is the ID of the abridged edition.
    """
    from kos.reports.faults import EditionFault, find_faults

    with _open_report() as report:
        rows = list(find_faults(_open_scheme(view), report))
    _print_list(EditionFault, rows, "notation kind message", as_csv, as_json)
    if not (rows or as_csv or as_json):
        console.hint("No fault was found")


@command(examples=["kos scheme concordance short --csv > concordance.csv"])
@click.argument("view")
@console.csv_option
@console.json_option
def concordance(view: str, as_csv: bool, as_json: bool) -> None:
    """List every number of a full edition with its abridged number.

    VIEW is the ID of the abridged edition.
    """
    from kos.reports.concordance import Equivalent, build_concordance

    with _open_report() as report:
        rows = list(build_concordance(_open_scheme(view), report))
    if as_csv or as_json:
        _print_list(Equivalent, rows, "", as_csv, as_json)
    else:
        console.print_rows((r.full or r.full_uri, r.abridged, r.fate, r.full_caption) for r in rows)


@command(
    takes_numbers=True,
    examples=[
        "kos scheme convert short 616.80475",
        "kos scheme convert short --catalogue books --csv",
    ],
)
@click.argument("view")
@click.argument("numbers", nargs=-1)
@click.option(
    "--catalogue", metavar="ID", help="Convert the classmarks of this catalogue's documents."
)
@console.encoding_option
@console.csv_option
@console.json_option
def convert(
    view: str,
    numbers: Sequence[str],
    catalogue: str | None,
    encoding: str | None,
    as_csv: bool,
    as_json: bool,
) -> None:
    """Shorten class numbers to those of an abridged edition.

    VIEW is the ID of that edition. With no NUMBERS, each line of standard input is one. Nothing is
    stored.
    """
    from kos.catalogue.catalogue import Catalogue
    from kos.formats.source import clean
    from kos.reports.concordance import (
        AbridgedCatalogue,
        ConvertedClassmark,
        DocumentRenumbering,
        renumber,
    )
    from kos.reports.convert_numbers import UNCONVERTIBLE

    if catalogue and numbers:
        raise click.UsageError("Give either numbers or --catalogue")
    abridged = _open_scheme(view)
    if catalogue:
        with _open_report() as report:
            documents = AbridgedCatalogue(abridged, Catalogue(abridged.state, catalogue), report)
            for row in documents.classmarks.where("review = ?", UNCONVERTIBLE):
                report.warn("A classmark has no class in the view, and stays as it is", row[0])
        _print_list(DocumentRenumbering, documents, "id classmark abridged review", as_csv, as_json)
        return
    with _open_report() as report:
        lines = numbers or _read_standard_input(encoding, report).rstrip().splitlines()
        rows = renumber(abridged, map(clean, lines), report)
    _print_list(ConvertedClassmark, rows, "classmark abridged review", as_csv, as_json)


@command(
    examples=["kos scheme spread short books", "kos scheme spread short books --svg > spread.svg"]
)
@click.argument("id")
@click.argument("catalogue")
@click.option(
    "--under",
    metavar="NOTATION",
    help="List the subdivisions of this class, and not the top classes.",
)
@click.option("--all", "every", is_flag=True, help="List every class, at any depth.")
@click.option("--svg", is_flag=True, help="Print a chart, as SVG.")
@console.lang_option
@console.csv_option
@console.json_option
def spread(
    id: str,
    catalogue: str,
    under: str | None,
    every: bool,
    svg: bool,
    lang: str | None,
    as_csv: bool,
    as_json: bool,
) -> None:
    """Count the documents of a catalogue in each class of a scheme or view.

    "Documents" counts those in or under a class, and "Here" those in the class itself.
    """
    from kos.catalogue.catalogue import Catalogue
    from kos.reports.spread import Spread, make_sheet
    from kos.reports.spread_chart import draw_chart

    scheme = _open_scheme(id, lang)
    found = Spread(scheme, Catalogue(scheme.state, catalogue))
    top = scheme.get(under) if under else None
    if every:
        shares = found.of(scheme.descendants(top) if top else list(scheme.classes()))
    else:
        shares = found.of(scheme.children(top))
    if as_json:
        console.print_json(found.as_json(shares))
    elif as_csv:
        console.print_csv(make_sheet(shares))
    elif svg:
        click.echo(
            draw_chart(shares, f"The documents of {catalogue} in {top or scheme.title}"), nl=False
        )
    else:
        rows = [(f"{documents:,}", f"{here:,}", heading) for heading, documents, here in shares]
        console.print_rows([("Documents", "Here", "Class"), *rows])
        click.echo(
            f"{found.placed:,} of {found.catalogue.size:,} documents lie in "
            f"{found.classes_used:,} of {scheme.size:,} classes"
        )
