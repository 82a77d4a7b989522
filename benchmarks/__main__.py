"""Runs comparisons and prints their table. `docs/performance.md` gives the method."""

from pathlib import Path
from tempfile import TemporaryDirectory

import click

from benchmarks import catalogues, reports, responses, schemes, shelving, udc_search
from benchmarks.bench import Bench
from benchmarks.measurement import Note, Row, UnavailableError, table

COMPARISONS = {
    "skos": schemes.skos,
    "marc": schemes.marc,
    "books": catalogues.books,
    "abridge": schemes.abridge,
    "amendment": schemes.amendment,
    "insertion": schemes.insertion,
    "search": responses.search,
    "page": responses.page,
    "sparql": responses.sparql,
    "find": catalogues.find,
    "udc": udc_search.compounds,
    "growth": schemes.growth,
    "checks": reports.checks,
    "reports": reports.reports,
    "documents": catalogues.documents,
    "shelving": shelving.orders,
    "help": responses.start,
}


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(COMPARISONS)))
@click.option(
    "--size",
    type=click.FloatRange(0, 1, min_open=True),
    default=1,
    help="A part of the full size, such as 0.1 for a quick run.",
)
@click.option("--runs", type=click.IntRange(1, 9), default=3, help="Of each short job.")
@click.option(
    "--processor", is_flag=True, help="Time commands by processor time, as on a busy machine."
)
def main(names: tuple[str, ...], size: float, runs: int, processor: bool) -> None:
    """Compare kos with its peers: in all ways, or in those that are named."""
    results: list[Row | Note] = []
    with TemporaryDirectory(prefix="kos-bench-") as scratch:
        bench = Bench(Path(scratch), size, processor, runs)
        for name in names or COMPARISONS:
            try:
                for result in COMPARISONS[name](bench):
                    results.append(result)
                    said = result.cells() if isinstance(result, Row) else result
                    click.echo("; ".join(filter(None, said)), err=True)
            except UnavailableError as error:
                results.append(Note(f"Not measured: {name}, since {error}"))
    click.echo(table(row for row in results if isinstance(row, Row)))
    click.echo("".join(f"\n{note.text}" for note in results if isinstance(note, Note)))


if __name__ == "__main__":
    main(prog_name="python -m benchmarks")
