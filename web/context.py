"""Give each request one state to read from, and the base URL at which that is published."""

import logging
from collections.abc import Iterable
from typing import Protocol
from urllib.parse import unquote, urlsplit
from wsgiref.types import StartResponse, WSGIEnvironment

from flask import Flask, current_app, request
from flask_babel import gettext as _
from werkzeug.exceptions import Forbidden

from kos.errors import DamagedError, KosError, UnavailableError
from kos.library import Library
from kos.progress import Progress
from kos.reports.for_visitors import ReportWorkers
from kos.schemes.scheme import Scheme, list_schemes
from kos.store.folder import Folder
from kos.store.state import State
from kos.store.uris import DEFAULT_BASE_URL

from .access import current_editor
from .languages import label_language

_STATE = "kos.state"


class StateSource(Protocol):
    """Something that an app can serve, such as a `Folder` or an outside engine."""

    def current(self) -> State:
        """Return the latest state."""


def open_folder() -> Folder:
    """Return the data folder, or refuse on a node that serves from an outside engine."""
    source = current_app.extensions["kos"]
    if not isinstance(source, Folder):
        raise Forbidden(_("This server is read-only. Make changes on the one with the data folder"))
    return source


def open_library(progress: Progress | None = None) -> Library:
    """Return the `Library` through which a route makes its changes."""
    return Library(open_folder(), progress=progress)


def current_state() -> State:
    """Return the request's state, which stays the same whatever is written meanwhile.

    Only editors get all of it. Visitors get its public part.
    """
    state: State | KosError = request.environ[_STATE]
    if isinstance(state, KosError):
        raise state
    public = state.public
    return state if public is state or current_editor() else public


def open_scheme(id: str) -> Scheme:
    """Return a scheme in the label language of the request."""
    return Scheme(current_state(), id, label_language())


def report_workers() -> ReportWorkers:
    """Return what makes checks, reports and exports, which are too much work for a request."""
    workers: ReportWorkers = current_app.config["REPORT_WORKERS"]
    return workers


def open_schemes() -> list[Scheme]:
    """Return all the schemes that the client may see, in the label language of the request."""
    return list_schemes(current_state(), label_language())


class Mount:
    """WSGI middleware that takes a request's state and places the request under its base URL.

    So links keep the base URL's path whether or not a proxy strips it, and no header that a client
    sends has a say in them.
    """

    def __init__(self, app: Flask, source: StateSource) -> None:
        self._app, self._routes, self._source = app.wsgi_app, app.url_map.bind(""), source
        self._base_url = DEFAULT_BASE_URL
        app.extensions["kos"] = source

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        try:
            state = environ[_STATE] = self._source.current()
            self._base_url = state.addresses.base_url
        except (UnavailableError, DamagedError) as error:
            environ[_STATE] = error
        except KosError as error:  # It names files, so it is for the operator.
            logging.getLogger(__name__).error("%s", error)
            environ[_STATE] = UnavailableError("The data cannot be read. The server's log says why")
        base = urlsplit(self._base_url)
        prefix = unquote(base.path.rstrip("/").encode(), "latin-1")
        environ["PATH_INFO"] = self._within(
            environ.get("SCRIPT_NAME", ""), environ.get("PATH_INFO", ""), prefix
        )
        environ["SCRIPT_NAME"] = prefix
        environ["HTTP_HOST"] = base.netloc.rpartition("@")[2].encode("idna").decode()
        environ["wsgi.url_scheme"] = base.scheme
        return self._app(environ, start_response)

    def _within(self, script: str, path: str, prefix: str) -> str:
        """Return the request's path without the base URL's `prefix`, if it still has that."""
        path = "/" + path.lstrip("/")
        if script or not prefix or not f"{path}/".startswith(f"{prefix}/"):
            return path
        rest = path.removeprefix(prefix) or "/"
        # Under a base URL like /scheme/, a path that was stripped already begins so too.
        return path if self._routes.test(path) and not self._routes.test(rest) else rest
