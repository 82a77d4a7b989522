"""What commands share for input and output.

Results go to standard output. Progress, warnings and hints go to standard error.
"""

import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from kos.progress import Progress

if TYPE_CHECKING:
    from kos.formats.source import Source

json_option = click.option(
    "--json", "as_json", is_flag=True, help="Print JSON, for a program to read."
)
csv_option = click.option("--csv", "as_csv", is_flag=True, help="Print CSV for a spreadsheet.")
lang_option = click.option("--lang", metavar="TAG", help="The language to show, such as de.")
encoding_option = click.option(
    "--encoding",
    metavar="NAME",
    help="The encoding of a text file, such as cp1251, if kos guesses it wrongly.",
)


def _parse_pairs(
    context: click.Context, option: click.Parameter, given: Iterable[str]
) -> dict[str, str]:
    """Return the values of a repeated ROLE=NAME option, by role."""
    if any("=" not in pair for pair in given):
        raise click.BadParameter(f"give it as {option.metavar}, with an equals sign")
    from kos.formats.tables.headers import names_by_role

    return names_by_role(given)


columns_option = click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="ROLE=HEADER",
    callback=_parse_pairs,
    help="Name the column of a table that holds a field, where its header does not say. May "
    "repeat.",
)
properties_option = click.option(
    "--property",
    "properties",
    multiple=True,
    metavar="ROLE=IRI",
    callback=_parse_pairs,
    help="Name the RDF property that holds a field, if it is not that of SKOS. The role "
    "'class' names the type of the classes. May repeat.",
)
words_option = click.option(
    "--words",
    metavar="FILE",
    help="A file of further cue words, such as 'see also', by which notes are read. `kos "
    "scheme words en` prints one to start from.",
)

#: A bound on counts, so that none overflows the integers of SQLite.
_LARGEST_COUNT = 10**12
_SECONDS_BETWEEN_LOG_LINES = 5


def count_option(flag: str, least: int, **settings: Any) -> Callable[[Any], Any]:
    """Return an option for a count of at least `least`, with no range to clutter its help."""

    def check(context: click.Context, option: click.Parameter, value: int | None) -> int | None:
        return (
            None
            if value is None
            else click.IntRange(least, _LARGEST_COUNT).convert(value, option, context)
        )

    return click.option(flag, type=int, callback=check, **{"metavar": "N", **settings})


def print_json(value: Any) -> None:
    """Print a value as JSON on one line."""
    click.echo(json.dumps(value, ensure_ascii=False))


def print_result(value: Any, text: str, as_json: bool) -> None:
    """Print `value` if JSON is asked for, and `text` otherwise."""
    click.echo(json.dumps(value, ensure_ascii=False) if as_json else text)


def warn(warning: str) -> None:
    """Print a warning on standard error."""
    click.echo(f"Warning: {warning}", err=True)


def print_warnings(warnings: Iterable[str]) -> None:
    """Print each warning on standard error."""
    for warning in warnings:
        warn(warning)


def hint(text: str) -> None:
    """Say why there is no result and what to do next, apart from the output that scripts read."""
    click.echo(text, err=True)


def print_rows(rows: Iterable[Iterable[object]], if_empty: str = "") -> None:
    """Print rows in aligned columns, or the hint `if_empty` if there are none."""
    table = [[str(cell) for cell in row] for row in rows]
    if if_empty and not table:
        hint(if_empty)
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for row in table:
        click.echo("  ".join(map(str.ljust, row, widths)).rstrip())


def print_records(
    records: Sequence[dict[str, Any]], as_json: bool, *keys: str, if_empty: str = ""
) -> None:
    """Print records whole as JSON, or else as a table with a column for each of `keys`."""
    if as_json:
        print_json(records)
    else:
        print_rows(([record.get(key) or "" for key in keys] for record in records), if_empty)


def print_toml(toml: str, as_json: bool) -> None:
    """Print the text of a TOML file as it is, or its values as JSON."""
    import tomllib

    if as_json:
        print_json(tomllib.loads(toml))
    else:
        click.echo(toml, nl=False)


def print_csv(rows: Iterable[Sequence[object]]) -> None:
    """Print rows as CSV that a spreadsheet opens safely."""
    from kos.formats.tables.headers import write_rows

    write_rows(rows, sys.stdout.buffer)


@contextmanager
def open_standard_input(encoding: str | None = None) -> Iterator["Source"]:
    """Give standard input as a temporary file, because finding its encoding takes a pass."""
    import shutil
    import tempfile
    from pathlib import Path

    from kos.formats.source import Source

    with tempfile.TemporaryDirectory() as folder:
        source = Source(Path(folder, "input"), "standard input", encoding)
        with source.path.open("wb") as copy:
            shutil.copyfileobj(sys.stdin.buffer, copy)
        yield source


@contextmanager
def show_progress() -> Iterator[Progress]:
    """Give a callback that shows a bar on a terminal, and in a log a line every few seconds."""
    if not sys.stderr.isatty():
        yield _make_progress_log()
        return
    from rich import progress as rich
    from rich.console import Console

    columns = (rich.TextColumn("{task.description}", markup=False), rich.BarColumn())
    with rich.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=None)
        yield lambda stage, done, total: bar.update(
            task, description=_describe(stage, done, total), completed=done, total=total
        )


def _describe(stage: str, done: int, total: int | None) -> str:
    if not done:
        return stage
    return f"{stage}: {done:,} of {total:,}" if total else f"{stage}: {done:,}"


def _make_progress_log() -> Progress:
    """Return a progress callback that prints a line every few seconds."""
    last = time.monotonic()

    def log(stage: str, done: int, total: int | None) -> None:
        nonlocal last
        if time.monotonic() - last >= _SECONDS_BETWEEN_LOG_LINES:
            last = time.monotonic()
            click.echo(_describe(stage, done, total), err=True)

    return log
