"""Results go to standard output; progress and warnings to standard error."""

import json
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from kos.report import Progress

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON alone.")

_SECONDS_BETWEEN_LOG_LINES = 5


def print_json(value: Any) -> None:
    click.echo(json.dumps(value, ensure_ascii=False))


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {warning}", err=True)


def print_rows(rows: Iterable[Iterable[object]]) -> None:
    """Columns, aligned."""
    table = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for row in table:
        click.echo("  ".join(map(str.ljust, row, widths)).rstrip())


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
