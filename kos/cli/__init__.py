"""The `kos` command. Each module here lists what it adds in `COMMANDS`.

They import the library inside their functions, so that `kos --help` starts at once.
"""

import atexit
import gc
import io
import pkgutil
import sys
from importlib import import_module
from typing import Any

import click

from kos.cli.data import data_options
from kos.errors import KosError


class _Kos(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except KosError as error:
            raise click.ClickException(str(error)) from None
        except BrokenPipeError:
            raise
        except OSError as error:
            raise click.ClickException(str(error)) from None


@click.group(cls=_Kos, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="kos-service", prog_name="kos")
@data_options
def main() -> None:
    """The linked-data service for library classification."""
    # At exit Python would search all that a load has left for cycles, which takes seconds.
    atexit.register(gc.freeze)
    # Class numbers and captions come in every script, whatever the console's code page.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")


def _mount(group: click.Group, commands: list[click.Command]) -> None:
    """Every command gets the data options. Groups merge, so several modules can add to one."""
    for command in commands:
        if not isinstance(command, click.Group):
            group.add_command(data_options(command))
            continue
        known = group.commands.setdefault(command.name or "", click.Group(command.name))
        assert isinstance(known, click.Group)
        known.help = known.help or command.help
        _mount(known, list(command.commands.values()))


for _module in pkgutil.iter_modules(__path__):
    _mount(main, getattr(import_module(f"{__name__}.{_module.name}"), "COMMANDS", []))
