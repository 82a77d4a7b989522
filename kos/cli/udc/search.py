"""`kos udc search`, `similar` and `index`: inside the UDC numbers of catalogues."""

import sys
from typing import TYPE_CHECKING

import click

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import current_state
from kos.cli.udc.arguments import schedule_option

if TYPE_CHECKING:
    from kos.udc.search.documents import SearchResult

_COUNT = click.IntRange(0, 10**12)
_catalogue_option = click.option(
    "--catalogue", metavar="ID", help="Search this catalogue, and not all."
)


@command(takes_numbers=True)
@click.argument("query", nargs=-1, required=True)
@_catalogue_option
@schedule_option
@click.option("--limit", type=_COUNT, help="How many to list: 100, or with --csv all.")
@click.option("--offset", type=_COUNT, default=0, help="How many to skip.")
@console.lang_option
@console.csv_option
@console.json_option
def search(
    query: tuple[str, ...],
    catalogue: str | None,
    scheme: str | None,
    limit: int | None,
    offset: int,
    lang: str | None,
    as_csv: bool,
    as_json: bool,
) -> None:
    """List the documents whose UDC numbers hold what QUERY asks for.

    It is a number, any part of one, or words of a caption; or several, joined by AND, OR and NOT.
    """
    from kos.catalogue.double_query import LISTED
    from kos.formats.tables.headers import write_rows
    from kos.udc.explain import find_udc_schedule
    from kos.udc.search.documents import Search

    state = current_state()
    found = Search(state, " ".join(query), find_udc_schedule(state, scheme, lang), catalogue)
    console.print_warnings(found.warnings)
    listed = LISTED if limit is None else limit
    if as_json:
        console.print_json(found.as_json(offset, listed))
    elif as_csv:
        write_rows(found.result.rows(offset, limit), sys.stdout.buffer)
    else:
        for words, named in found.named.items():
            click.echo(f"{words} stands for {', '.join(one.notation for one in named)}")
        _print_result(found.result, offset, listed)
        if found.broader:
            click.echo("Nothing matches. The nearest broader query that finds something:")
            _print_result(found.broader, offset, listed)
        if found.related:
            click.echo("Go on to:")
            console.print_rows(
                (f"  {w.relation}", f"{w.total:,}", w.heading) for w in found.related
            )


def _print_result(result: "SearchResult", offset: int, limit: int) -> None:
    click.echo(f"{result.query}: {result.total:,}")
    hits = list(result.hits(offset, limit))
    console.print_rows((f"  {h.classmark}", h.record.id, h.record.details.title) for h in hits)
    if hits and (more := result.total - offset - len(hits)):
        click.echo(f"  and {more:,} more")


@command(takes_numbers=True)
@click.argument("number", required=False)
@click.option("--document", nargs=2, metavar="CATALOGUE ID", help="Start from this document.")
@_catalogue_option
@click.option("--limit", type=_COUNT, default=20, show_default=True, help="How many to list.")
@console.json_option
def similar(
    number: str | None,
    document: tuple[str, str] | None,
    catalogue: str | None,
    limit: int,
    as_json: bool,
) -> None:
    """List the documents whose UDC numbers are most like NUMBER, or like a document's."""
    from kos.catalogue.catalogue import Catalogue
    from kos.notation.udc import parse
    from kos.udc.search.index import open_indexes
    from kos.udc.search.similar import find_like_document, find_like_numbers

    if bool(number) == bool(document):
        raise click.UsageError("Give either a number or --document.")
    state = current_state()
    catalogues = open_indexes(state, catalogue)
    if document:
        found = find_like_document(
            catalogues, Catalogue(state, document[0]).get(document[1]), limit
        )
    else:
        found = find_like_numbers(catalogues, [parse(number or "", partial=True).tree], limit)
    if as_json:
        console.print_json([one.as_json() for one in found])
    else:
        console.print_rows(
            (f"{one.score:.2f}", one.classmark, one.record.id, one.record.details.title)
            for one in found
        )


@command(takes_numbers=True)
@click.argument("start", default="")
@_catalogue_option
@click.option("--limit", type=_COUNT, default=50, show_default=True, help="How many to list.")
@console.json_option
def index(start: str, catalogue: str | None, limit: int, as_json: bool) -> None:
    """List the parts of the catalogues' UDC numbers from START on: a KWOC index."""
    from kos.udc.search.index import open_indexes
    from kos.udc.search.kwoc import browse

    stretch = browse(open_indexes(current_state(), catalogue), start, limit)
    if as_json:
        console.print_json(stretch.as_json())
    else:
        console.print_rows(
            (notation, f"{documents:,}", "  ".join([*contexts, *"…" * more]))
            for notation, documents, contexts, more in stretch.keywords
        )
