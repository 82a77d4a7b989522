"""Publishing a data folder."""

import logging
import os
import pkgutil
import signal
import socket
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

import click

from kos.cli.data import given, open_folder
from kos.cli.engine import open_endpoint
from kos.errors import KosError, UnavailableError

if TYPE_CHECKING:
    from kos.store.folder import Folder
    from kos.store.remote import RemoteSource

DEFAULT_PORT = 8000

_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_PAGE_THREADS = 8

port_option = click.option(
    "--port",
    type=click.IntRange(0, 65535),
    help=f"That of the base URL if it is on this machine, or else {DEFAULT_PORT}. 0 takes any.",
)
host_option = click.option(
    "--host", default="127.0.0.1", show_default=True, help="The address to listen on."
)


@contextmanager
def listening(host: str, port: int | None, base_url: str) -> Iterator[socket.socket]:
    """Takes the port before any other work, so that one in use is reported at once."""
    if port is None:
        base = urlsplit(base_url)
        port = (base.hostname in _LOOPBACK and base.port) or DEFAULT_PORT
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "No such address"
        raise KosError(
            f"Cannot listen on {host}, port {port}: {cause}. Choose another with --port or --host"
        ) from None
    # So that being stopped by a service manager cleans up as Ctrl+C does.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    with listener:
        yield listener


def local_url(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    if host in ("127.0.0.1", "0.0.0.0", "::"):
        host = "localhost"
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def run_server(
    source: "Folder | RemoteSource", listener: socket.socket, **settings: object
) -> None:
    """Until it is stopped. `settings` go to the app."""
    from waitress.server import create_server

    from kos.store.workers import Workers

    workers = Workers()
    workers.warm()
    app = pkgutil.resolve_name("kos.web:create_app")(source, QUERY_WORKERS=workers, **settings)
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = create_server(
        app,
        sockets=[listener],
        ident="kos",
        # However many queries and reports run or wait, some threads are left for pages.
        threads=workers.capacity + app.config["REPORT_WORKERS"].capacity + _PAGE_THREADS,
        # Lets a request learn that its client has hung up.
        channel_request_lookahead=1,
        connection_limit=500,
        asyncore_use_poll=True,
    )
    base_url = _base_url(source)
    url = local_url(listener) + urlsplit(base_url or "").path.lstrip("/")
    click.echo(f"Serving at {url} (Ctrl+C stops it)")
    if not base_url:
        click.echo("The engine has nothing to serve yet; /health says why", err=True)
    elif url != base_url:
        click.echo(f"Class URIs begin with {base_url}; kos rebase URL moves them", err=True)
    with suppress(KeyboardInterrupt):
        server.run()


@click.command()
@port_option
@host_option
@click.option("--endpoint", metavar="URL", help="Serve from this SPARQL engine, not from a folder.")
def serve(port: int | None, host: str, endpoint: str | None) -> None:
    """Publish the data folder: pages, linked data, SPARQL and the APIs."""
    from kos.store.addresses import checked_base_url
    from kos.store.folder import Folder
    from kos.store.remote import RemoteSource

    base_url = given("base_url")
    if endpoint:
        source = RemoteSource(open_endpoint(endpoint), base_url and checked_base_url(base_url))
        with listening(host, port, _base_url(source) or "") as listener:
            return run_server(source, listener)
    folder = open_folder()
    with listening(host, port, folder.current().addresses.base_url) as listener:
        if not folder.exists:
            folder = Folder(folder.path, base_url or local_url(listener))
            with folder.write("Make the data folder"):
                pass
        run_server(folder, listener)


def _base_url(source: "Folder | RemoteSource") -> str | None:
    """A node starts even if its engine is down, and answers 503 until that is back."""
    try:
        return source.current().addresses.base_url
    except UnavailableError:
        return None


COMMANDS = [serve]
