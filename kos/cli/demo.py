"""Trying kos on its sample data."""

import tempfile
from contextlib import ExitStack
from pathlib import Path

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import given
from kos.cli.serve import host_option, listening, local_url, port_option, run_server


@command()
@port_option
@host_option
def demo(port: int | None, host: str) -> None:
    """Load the sample data, derive its abridged edition and serve it.

    The data goes into a temporary folder, unless a data folder is given.
    """
    from kos.demo import prepare, temporary_editor
    from kos.library import Library, folder_of

    with ExitStack() as stack:
        path = given("data") or stack.enter_context(
            tempfile.TemporaryDirectory(prefix="kos-demo-", ignore_cleanup_errors=True)
        )
        before = folder_of(Library(path, given("base_url"))).current().addresses.base_url
        listener = stack.enter_context(listening(host, port, before))
        with console.progress_display() as progress:
            lines = prepare(Path(path), given("base_url") or local_url(listener), progress)
        library = Library(path)
        name, password = stack.enter_context(temporary_editor(library))
        console.print_rows(
            [*lines, ("To edit, log in as", f"{name}, with the password {password}")]
        )
        run_server(folder_of(library), listener)
