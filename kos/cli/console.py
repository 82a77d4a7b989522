"""Results go to standard output; progress and warnings to standard error."""

import json
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from kos.progress import Progress

if TYPE_CHECKING:
    from kos.formats.source import Source

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON alone.")
csv_option = click.option("--csv", "as_csv", is_flag=True, help="Print CSV for a spreadsheet.")
lang_option = click.option("--lang", metavar="TAG", help="The language to show, such as de.")
encoding_option = click.option(
    "--encoding", metavar="NAME", help="Of a text file, such as cp1251, if it is guessed wrongly."
)


def _pairs(context: click.Context, option: click.Parameter, given: Iterable[str]) -> dict[str, str]:
    if any("=" not in pair for pair in given):
        raise click.BadParameter(f"give it as {option.metavar}, with an equals sign")
    from kos.formats.tables.headers import names_by_role

    return names_by_role(given)


columns_option = click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="ROLE=HEADER",
    callback=_pairs,
    help="Which column of a table plays a role, where its header does not say. May repeat.",
)
properties_option = click.option(
    "--property",
    "properties",
    multiple=True,
    metavar="ROLE=IRI",
    callback=_pairs,
    help="Which RDF property plays a role; the role class names the classes' type. May repeat.",
)
words_option = click.option(
    "--words",
    metavar="FILE",
    help="Further cue words for notes. `kos scheme words` shows the form.",
)

_SECONDS_BETWEEN_LOG_LINES = 5


def print_json(value: Any) -> None:
    click.echo(json.dumps(value, ensure_ascii=False))


def print_result(value: Any, text: str, as_json: bool) -> None:
    click.echo(json.dumps(value, ensure_ascii=False) if as_json else text)


def warn(warning: str) -> None:
    click.echo(f"Warning: {warning}", err=True)


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        warn(warning)


def print_rows(rows: Iterable[Iterable[object]]) -> None:
    """Columns, aligned."""
    table = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for row in table:
        click.echo("  ".join(map(str.ljust, row, widths)).rstrip())


@contextmanager
def standard_input(encoding: str | None = None) -> Iterator["Source"]:
    """As a file, because finding the encoding takes a pass of its own."""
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
def progress_display() -> Iterator[Progress]:
    """A bar on a terminal; in a log, a line every few seconds."""
    if not sys.stderr.isatty():
        yield _log_lines()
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
    return stage + (f": {done:,}" if done else "") + (f" of {total:,}" if done and total else "")


def _log_lines() -> Progress:
    last = time.monotonic()

    def log(stage: str, done: int, total: int | None) -> None:
        nonlocal last
        if time.monotonic() - last >= _SECONDS_BETWEEN_LOG_LINES:
            last = time.monotonic()
            click.echo(_describe(stage, done, total), err=True)

    return log


def print_records(found: Sequence[dict[str, Any]], as_json: bool, *columns: str) -> None:
    if as_json:
        print_json(found)
    else:
        print_rows([row.get(key) or "" for key in columns] for row in found)
