"""`kos demo`: trying kos on its sample data."""

import tempfile
from contextlib import ExitStack
from pathlib import Path

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import get_option
from kos.cli.serve import host_option, listen, make_local_url, port_option, run_server


@command(examples=["kos demo", "kos demo --data samples --port 8080"])
@port_option
@host_option
def demo(port: int | None, host: str) -> None:
    """Try kos in a browser, on sample schemes and catalogues.

    It prints the pages to visit and an editor's password. The data goes into a temporary folder,
    unless you give --data.
    """
    from kos.demo import prepare, temporary_editor
    from kos.library import Library, folder_of

    with ExitStack() as stack:
        path = get_option("data") or stack.enter_context(
            tempfile.TemporaryDirectory(prefix="kos-demo-", ignore_cleanup_errors=True)
        )
        before = folder_of(Library(path, get_option("base_url"))).current().addresses.base_url
        listener = stack.enter_context(listen(host, port, before))
        with console.show_progress() as progress:
            lines = prepare(
                Path(path), get_option("base_url") or make_local_url(listener), progress
            )
        library = Library(path)
        name, password = stack.enter_context(temporary_editor(library))
        console.print_rows(
            [*lines, ("To edit, log in as", f"{name}, with the password {password}")]
        )
        folder = folder_of(library)
        run_server(lambda: folder, listener, folder.current().addresses.base_url)
