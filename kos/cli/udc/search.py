"""`kos udc search`, `similar` and `index`: finding documents by the parts of their numbers."""

import click

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import current_state
from kos.cli.search import list_options, print_documents
from kos.cli.udc.arguments import schedule_option

_WHICH_CATALOGUES = "`kos catalogue list` shows which catalogues have UDC numbers"
_catalogue_option = click.option("--catalogue", metavar="ID", help="Search only this catalogue.")


@command(
    takes_numbers=True, examples=["kos udc search '(437)'", "kos udc search 'history AND (485)'"]
)
@click.argument("query", nargs=-1, required=True)
@list_options
@schedule_option
@console.count_option(
    "--limit",
    least=0,
    help="How many documents to list. By default 100, or all with --csv.",
)
@console.count_option("--offset", least=0, default=0, help="How many documents to skip.")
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
    **narrowing: str | None,
) -> None:
    """Find documents by any part of their UDC numbers.

    QUERY is a number, a part of one, or words of a caption. Join several with AND, OR and NOT.
    """
    from kos.catalogue.double_query import LISTED
    from kos.catalogue.list_options import ListOptions
    from kos.reports.captions import ClassmarkCaptions
    from kos.udc.explain import find_udc_schedule
    from kos.udc.search.documents import Search, SearchResult

    state, options = current_state(), ListOptions.read(**narrowing)
    found = Search(state, " ".join(query), find_udc_schedule(state, scheme, lang), catalogue)
    console.print_warnings(found.warnings)
    listed = LISTED if limit is None else limit

    def print_result(result: SearchResult) -> None:
        caption = ClassmarkCaptions.of_scheme(state, scheme or "", lang).find_for_hit
        documents = result.list_all().apply(options).as_json(offset, listed, caption)
        print_documents(str(result.query), documents, offset)

    if as_json:
        console.print_json(found.as_json(offset, listed, options))
    elif as_csv:
        console.print_csv(found.result.rows(offset, limit, options))
    else:
        for words, named in found.named.items():
            click.echo(f"{words} stands for {', '.join(one.notation for one in named)}")
        print_result(found.result)
        if found.broader:
            click.echo("Nothing matches. The nearest broader query that finds something:")
            print_result(found.broader)
        if found.related:
            click.echo("Go on to:")
            console.print_rows(
                (f"  {w.relation}", f"{w.total:,}", w.heading) for w in found.related
            )


@command(
    takes_numbers=True,
    examples=["kos udc similar '624(73)'", "kos udc similar --document books s001"],
)
@click.argument("number", required=False)
@click.option("--document", nargs=2, metavar="CATALOGUE ID", help="Start from this document.")
@_catalogue_option
@console.count_option("--limit", least=0, default=20, show_default=True, help="How many to list.")
@console.json_option
def similar(
    number: str | None,
    document: tuple[str, str] | None,
    catalogue: str | None,
    limit: int,
    as_json: bool,
) -> None:
    """List the documents whose UDC numbers are most like a number, or like a document's.

    The first column is the similarity, from 0 to 1.
    """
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
        rows = []
        for one in found:
            rows.append(
                (f"{one.score:.2f}", one.classmark, one.record.id, one.record.details.title)
            )
        console.print_rows(rows, f"No document has a similar number. {_WHICH_CATALOGUES}")


@command(takes_numbers=True, examples=["kos udc index 62"])
@click.argument("start", default="")
@_catalogue_option
@console.count_option("--limit", least=0, default=50, show_default=True, help="How many to list.")
@console.json_option
def index(start: str, catalogue: str | None, limit: int, as_json: bool) -> None:
    """List the parts of your documents' UDC numbers, in filing order (a KWOC index).

    The list begins at START. Each part has its count of documents, and the numbers in which it
    occurs.
    """
    from kos.udc.search.index import open_indexes
    from kos.udc.search.kwoc import browse

    stretch = browse(open_indexes(current_state(), catalogue), start, limit)
    if as_json:
        console.print_json(stretch.as_json())
    else:
        rows = []
        for notation, documents, contexts, more in stretch.keywords:
            rows.append((notation, f"{documents:,}", "  ".join([*contexts, *"…" * more])))
        console.print_rows(rows, f"The index has nothing from there on. {_WHICH_CATALOGUES}")
