"""The options that name the data folder, and the ways in which a command opens it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from kos.cli.console import show_progress

if TYPE_CHECKING:
    from kos.library import Library
    from kos.store.state import State

Decorated = TypeVar("Decorated", bound=Callable[..., Any])

DEFAULT = "kos-data"


def _store_option(context: click.Context, option: click.Parameter, value: str | None) -> None:
    """Store an option that may stand before the command or after it. One that is typed wins."""
    typed = (
        context.get_parameter_source(option.name or "") == click.core.ParameterSource.COMMANDLINE
    )
    if value and (typed or option.name not in context.meta):
        context.meta[option.name or ""] = value


def data_options(command: Decorated) -> Decorated:
    """Add `--base-url` and `--data` to a command."""
    options = (
        (
            "--base-url",
            "KOS_BASE_URL",
            "URL",
            "The address with which URIs begin. It counts only when the data folder is first made.",
        ),
        ("--data", "KOS_DATA", "FOLDER", f"Where kos stores everything. By default, {DEFAULT}."),
    )
    for flag, variable, metavar, text in options:
        command = click.option(
            flag,
            envvar=variable,
            show_envvar=True,
            metavar=metavar,
            help=text,
            expose_value=False,
            callback=_store_option,
        )(command)
    return command


def get_option(name: str) -> str | None:
    """Return the value of "data" or "base_url", or None if the user gave none."""
    return click.get_current_context().meta.get(name)


def data_location() -> tuple[Path, str | None]:
    """Return the path of the data folder, and the base URL if the user gave one."""
    return Path(get_option("data") or DEFAULT), get_option("base_url")


def current_state() -> "State":
    """Return the latest state of the data folder, for a command that only reads."""
    from kos.store.folder import Folder

    return Folder(*data_location()).current()


@contextmanager
def open_library(*, with_progress: bool = True) -> Iterator["Library"]:
    """Give the data folder as a `Library`, and show its progress until the block ends."""
    from kos.library import Library

    with show_progress() if with_progress else nullcontext() as progress:
        yield Library(*data_location(), progress)
