"""Runs the web app under waitress, in this process or in several that share one socket."""

import logging
import multiprocessing
import os
import pkgutil
import secrets
import signal
import socket
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any

from waitress.channel import HTTPChannel
from waitress.server import BaseWSGIServer, create_server

from kos.errors import KosError
from kos.readiness import Readiness
from kos.store.folder import Folder
from kos.store.query.pool import Workers
from kos.store.remote.engine import RemoteSource

#: Opens what is to be served. It travels to each worker by pickle.
OpenSource = Callable[[], Folder | RemoteSource]

#: Each connection can have a thread, so that requests which wait in line hold up no page.
_CONNECTIONS = 500
#: A worker that ends sooner than this after its start would only end again.
_SHORTEST_LIFE_SECONDS = 5


class _Channel(HTTPChannel):
    """A connection whose event loop waits for a thread that is sending.

    Waitress's own polls in a circle until that thread is done, and so keeps Python's lock from it.
    """

    def writable(self) -> bool:
        """Return whether anything is left for the event loop to send."""
        if not super().writable():
            return False
        with self.outbuf_lock:
            return super().writable()


def serve(
    open_source: OpenSource,
    listener: socket.socket,
    trusted_proxy: str | None,
    workers: int,
    announce: Callable[[], None],
) -> None:
    """Serve on the socket until the process is stopped. `announce` is called once it serves."""
    with suppress(KeyboardInterrupt):
        if workers > 1:
            # Bad settings are refused once and here, not by each worker.
            pkgutil.resolve_name("kos.web.site:read_site")({})
            _supervise(workers, (open_source, listener, trusted_proxy), announce)
        else:
            server = _make_server(open_source, listener, trusted_proxy, {})
            announce()
            server.run()


def _make_server(
    open_source: OpenSource,
    listener: socket.socket,
    trusted_proxy: str | None,
    settings: dict[str, Any],
) -> BaseWSGIServer:
    """Return a server for the app, whose query workers and indexes are already being readied."""
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    source, queries, readiness = open_source(), Workers(), Readiness()
    queries.warm()
    create_app = pkgutil.resolve_name("kos.web:create_app")
    app = create_app(source, QUERY_WORKERS=queries, READINESS=readiness, **settings)
    with suppress(KosError):  # /health says what is wrong.
        readiness.prepare(source.current())
    proxy: dict[str, Any] = {}
    if trusted_proxy:
        # Only the last address counts, which the proxy added. A client can write the others.
        proxy = {"trusted_proxy": trusted_proxy, "trusted_proxy_headers": {"x-forwarded-for"}}
    server = create_server(
        app,
        sockets=[listener],
        ident="kos",
        threads=_CONNECTIONS,
        connection_limit=_CONNECTIONS,
        # Lets a request learn that its client has hung up.
        channel_request_lookahead=1,
        asyncore_use_poll=True,
        **proxy,
    )
    assert isinstance(server, BaseWSGIServer)
    server.channel_class = _Channel
    return server


def _supervise(
    count: int,
    arguments: tuple[OpenSource, socket.socket, str | None],
    announce: Callable[[], None],
) -> None:
    """Run `count` worker processes, and replace any that dies."""
    # Oxigraph's threads would not survive a fork, and Windows has none.
    context = multiprocessing.get_context("spawn")
    started: dict[BaseProcess, float] = {}
    with tempfile.TemporaryDirectory(prefix="kos-workers-", ignore_cleanup_errors=True) as shared:
        settings = {
            "SECRET_KEY": os.environ.get("KOS_SECRET_KEY") or secrets.token_hex(32),
            "LOGIN_ATTEMPTS_FILE": Path(shared) / "log-ins.sqlite",
        }

        def start() -> None:
            worker = context.Process(target=_work, args=(*arguments, settings))
            worker.start()
            started[worker] = time.monotonic()

        try:
            for _ in range(count):
                start()
            announce()
            while True:
                wait([worker.sentinel for worker in started])
                for worker in [worker for worker in started if not worker.is_alive()]:
                    life = time.monotonic() - started.pop(worker)
                    if worker.exitcode == 1 and life < _SHORTEST_LIFE_SECONDS:
                        raise KosError("A worker could not start. Its message is above")
                    start()
        finally:
            for worker in started:
                worker.terminate()
            for worker in started:
                worker.join()


def _work(
    open_source: OpenSource,
    listener: socket.socket,
    trusted_proxy: str | None,
    settings: dict[str, Any],
) -> None:
    """Serve as one worker, until the supervising process stops it or dies."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C reaches the supervisor too.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())

    def end_with_supervisor() -> None:
        supervisor = multiprocessing.parent_process()
        assert supervisor
        supervisor.join()
        os.kill(os.getpid(), signal.SIGTERM)

    threading.Thread(target=end_with_supervisor, daemon=True).start()
    _make_server(open_source, listener, trusted_proxy, settings).run()
