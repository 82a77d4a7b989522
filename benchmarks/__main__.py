"""Runs comparisons and prints their table. `docs/performance.md` gives the method."""

from pathlib import Path
from tempfile import TemporaryDirectory

import click

from benchmarks import (
    catalogues,
    daily_changes,
    many_clients,
    reports,
    responses,
    schemes,
    search,
    shelving,
    udc_search,
)
from benchmarks.bench import Bench
from benchmarks.measurement import Comparison, Remark, UnavailableError, format_table

#: The function that runs each comparison, by the name that selects it on the command line.
COMPARISONS = {
    "skos": schemes.compare_skos_load,
    "marc": schemes.compare_marc_load,
    "books": catalogues.compare_book_load,
    "append": daily_changes.compare_append,
    "publish": daily_changes.compare_publishing,
    "abridge": schemes.compare_abridgment,
    "amendment": schemes.compare_amendment,
    "insertion": schemes.compare_insertion,
    "search": responses.compare_search,
    "page": responses.compare_pages,
    "sparql": responses.compare_sparql,
    "clients": many_clients.compare_clients,
    "find": catalogues.compare_double_query,
    "words": search.compare_search,
    "suggest": search.measure_suggestions,
    "udc": udc_search.compare_compound_search,
    "growth": schemes.compare_growth,
    "checks": reports.compare_checks,
    "reports": reports.compare_reports,
    "documents": catalogues.compare_large_load,
    "shelving": shelving.compare_orders,
    "help": responses.compare_startup,
}


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(COMPARISONS)))
@click.option(
    "--size",
    type=click.FloatRange(0, 1, min_open=True),
    default=1,
    help="A part of the full size, such as 0.1 for a quick run.",
)
@click.option(
    "--runs", type=click.IntRange(1, 9), default=3, help="How often to run each short job."
)
@click.option(
    "--processor", is_flag=True, help="Time commands by processor time, as on a busy machine."
)
def main(names: tuple[str, ...], size: float, runs: int, processor: bool) -> None:
    """Compare kos with its peers: in all ways, or in those that are named."""
    results: list[Comparison | Remark] = []
    with TemporaryDirectory(prefix="kos-bench-") as scratch:
        bench = Bench(Path(scratch), size, processor, runs)
        for name in names or COMPARISONS:
            try:
                for result in COMPARISONS[name](bench):
                    results.append(result)
                    cells = result.format_cells() if isinstance(result, Comparison) else result
                    click.echo("; ".join(filter(None, cells)), err=True)
            except UnavailableError as error:
                results.append(Remark(f"Not measured: {name}, since {error}"))
    click.echo(format_table(row for row in results if isinstance(row, Comparison)))
    click.echo("".join(f"\n{note.text}" for note in results if isinstance(note, Remark)))


if __name__ == "__main__":
    main(prog_name="python -m benchmarks")
