"""`kos serve`: running the web server."""

import ipaddress
import os
import signal
import socket
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

import click

from kos.cli import console
from kos.cli.commands import command
from kos.cli.data import current_state, data_location
from kos.cli.publish import read_engine_account
from kos.errors import DamagedError, KosError, UnavailableError

if TYPE_CHECKING:
    from kos.server import OpenSource

DEFAULT_PORT = 8000

_LOOPBACK = ("localhost", "127.0.0.1", "::1")

port_option = click.option(
    "--port",
    type=click.IntRange(0, 65535),
    help="The port to listen on. By default, that of the base URL if it is on this machine, "
    f"or else {DEFAULT_PORT}. 0 takes any free port.",
)
host_option = click.option(
    "--host", default="127.0.0.1", show_default=True, help="The address to listen on."
)


def _check_address(context: click.Context, option: click.Parameter, text: str | None) -> str | None:
    """Return an IP address as the system writes it, since the server compares addresses as text."""
    try:
        return str(ipaddress.ip_address(text.strip())) if text else None
    except ValueError:
        raise click.BadParameter("give one IP address, such as 127.0.0.1") from None


@contextmanager
def listen(host: str, port: int | None, base_url: str) -> Iterator[socket.socket]:
    """Give a listening socket. Call it before other work, to report a port in use at once."""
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


def make_local_url(listener: socket.socket) -> str:
    """Return the address at which a browser on this machine reaches the socket."""
    host, port = listener.getsockname()[:2]
    if host in ("127.0.0.1", "0.0.0.0", "::"):
        host = "localhost"
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def run_server(
    open_source: "OpenSource",
    listener: socket.socket,
    base_url: str | None,
    trusted_proxy: str | None = None,
    workers: int = 1,
) -> None:
    """Serve on the socket until the process is stopped, and print the address."""
    from kos import server

    def announce() -> None:
        url = make_local_url(listener) + urlsplit(base_url or "").path.lstrip("/")
        click.echo(f"Serving at {url} (Ctrl+C stops it)")
        if not base_url:
            click.echo("The engine has nothing to serve yet; /health says why", err=True)
        elif url != base_url:
            click.echo(f"Class URIs begin with {base_url}; `kos rebase URL` changes that", err=True)

    server.serve(open_source, listener, trusted_proxy, workers, announce)


@command(examples=["kos serve", "kos serve --data /srv/kos --port 8080 --workers 4"])
@port_option
@host_option
@click.option(
    "--endpoint",
    metavar="URL",
    help="Serve from the SPARQL server that `kos publish` filled, and not from a data folder.",
)
@click.option(
    "--trusted-proxy",
    envvar="KOS_TRUSTED_PROXY",
    show_envvar=True,
    metavar="ADDRESS",
    callback=_check_address,
    help="The IP address of a proxy whose X-Forwarded-For header names the client.",
)
@click.option(
    "--workers",
    type=click.IntRange(min=1),
    default=1,
    show_default=True,
    help="How many processes answer requests. Each can use one core.",
)
def serve(
    port: int | None, host: str, endpoint: str | None, trusted_proxy: str | None, workers: int
) -> None:
    """Run the web service: pages, linked data, SPARQL and the APIs.

    It serves the data folder until you press Ctrl+C. What you load meanwhile appears at once. To
    edit in the browser, first make an account with `kos editor add`.
    """
    from kos.library import Library, folder_of
    from kos.readiness import build_indexes
    from kos.store.folder import Folder
    from kos.store.remote.client import Endpoint
    from kos.store.remote.engine import RemoteSource
    from kos.store.uris import check_base_url

    path, base_url = data_location()
    if endpoint:
        engine = Endpoint.at(endpoint, None, *read_engine_account())
        base_url = base_url and check_base_url(base_url)
        open_source = partial(RemoteSource, engine, base_url, prepare=build_indexes)
        try:
            base_url = open_source().current().addresses.base_url
        except UnavailableError:  # A node starts all the same, and answers 503 until it can serve.
            base_url = None
        with listen(host, port, base_url or "") as listener:
            return run_server(open_source, listener, base_url, trusted_proxy, workers)
    with listen(host, port, current_state().addresses.base_url) as listener:
        library = Library(path, base_url or make_local_url(listener))
        library.create()
        folder = folder_of(library)
        for check in (folder.layout.check_pointer, library.accounts.all):
            try:
                check()
            except DamagedError as error:  # Readers can be served all the same.
                console.print_warnings([str(error)])
        base_url = folder.current().addresses.base_url
        run_server(partial(Folder, folder.path), listener, base_url, trusted_proxy, workers)
