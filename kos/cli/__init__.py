"""The `kos` command. Each group of commands has a module or package here, named after it.

Commands import the library inside their functions, so that `kos --help` starts at once. They make
every change through `kos.Library`.
"""

import atexit
import gc
import io
import sys
from typing import Any

import click

from kos.cli import (
    abridge,
    catalogue,
    ddc,
    demo,
    editor,
    ffns,
    find,
    folder,
    mappings,
    publish,
    reclassify,
    scheme,
    search,
    serve,
    shelf,
    udc,
    view,
)
from kos.cli.commands import Group
from kos.cli.data import data_options
from kos.errors import KosError


class _Kos(Group):
    def invoke(self, ctx: click.Context) -> Any:
        """Run a command, and show a refusal as a plain message instead of a traceback."""
        try:
            return super().invoke(ctx)
        except KosError as error:
            raise click.ClickException(str(error)) from None
        except BrokenPipeError:
            raise
        except OSError as error:
            raise click.ClickException(str(error)) from None


def _prepare_process() -> None:
    # At exit Python would search all that a load has left for cycles, which takes seconds.
    atexit.register(gc.freeze)
    # Class numbers and captions come in every script, whatever the console's code page.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")


main = _Kos(
    "kos",
    """Load, abridge, search and publish library classification schemes.

    To look around first, run `kos demo`. What you load is stored in a data folder, and `kos undo`
    takes back the latest change. Every command that prints data takes --json.
    """,
    {
        "Work with schemes": [scheme.group, abridge.abridge, view.group, ffns.group],
        "Move to a new edition": [mappings.group, reclassify.reclassify],
        "Find documents": [
            catalogue.group,
            search.search,
            find.find,
            search.suggest,
            ddc.group,
            udc.group,
            folder.query,
        ],
        "Arrange documents on shelves": [shelf.shelve, shelf.group],
        "Put it on the web": [demo.demo, serve.serve, editor.group, publish.publish],
        "Look after the data folder": [
            folder.history,
            folder.undo,
            folder.backup,
            folder.verify,
            folder.rebase,
        ],
    },
    examples=[
        "kos scheme load full schedule.mrk       # load a schedule as 'full'",
        "kos abridge full --as short --depth 2   # keep its top two levels",
        "kos scheme show short 004               # print an abridged entry",
        "kos catalogue load books records.mrc    # load classified records",
        "kos find short 500                      # list the documents of a class",
        "kos serve                               # read it all in a browser",
    ],
    callback=_prepare_process,
    context_settings={"help_option_names": ["-h", "--help"]},
)
data_options(main)
click.version_option(package_name="kos-service", prog_name="kos")(main)
