"""The data folder, as every command takes it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from kos.cli.console import progress_display

if TYPE_CHECKING:
    from kos.library import Library
    from kos.store.state import State

Decorated = TypeVar("Decorated", bound=Callable[..., Any])

DEFAULT = "kos-data"


def _remember(context: click.Context, option: click.Parameter, value: str | None) -> None:
    """These options may stand before the command or after it. One that is typed wins."""
    typed = (
        context.get_parameter_source(option.name or "") == click.core.ParameterSource.COMMANDLINE
    )
    if value and (typed or option.name not in context.meta):
        context.meta[option.name or ""] = value


def data_options(command: Decorated) -> Decorated:
    options = (
        (
            "--base-url",
            "KOS_BASE_URL",
            "URL",
            "Base of minted URIs, when the folder is first made.",
        ),
        ("--data", "KOS_DATA", "FOLDER", f"The data folder; {DEFAULT} unless given."),
    )
    for flag, variable, metavar, text in options:
        command = click.option(
            flag,
            envvar=variable,
            show_envvar=True,
            metavar=metavar,
            help=text,
            expose_value=False,
            callback=_remember,
        )(command)
    return command


def given(name: str) -> str | None:
    """The value of "data" or "base_url", if the user gave one."""
    return click.get_current_context().meta.get(name)


def data_location() -> tuple[Path, str | None]:
    return Path(given("data") or DEFAULT), given("base_url")


def current_state() -> "State":
    """Return the latest state of the data folder, for a command that only reads."""
    from kos.store.folder import Folder

    return Folder(*data_location()).current()


@contextmanager
def open_library(*, show_progress: bool = True) -> Iterator["Library"]:
    """With progress shown until the block ends."""
    from kos.library import Library

    with progress_display() if show_progress else nullcontext() as progress:
        yield Library(*data_location(), progress)
