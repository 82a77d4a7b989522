"""Turn `kos.errors` into a status with a page, JSON or plain text, as the client prefers."""

import logging
import tempfile
from pathlib import Path

from flask import Flask, Response, current_app, jsonify, make_response, render_template, request
from flask_babel import gettext as _
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge
from werkzeug.http import HTTP_STATUS_CODES

from kos.errors import ConflictError, DamagedError, KosError, NotFoundError, UnavailableError
from kos.limits import Limit
from kos.store.folder import Folder

from .negotiation import HTML, JSON, preferred_type

#: The largest request body. A route that takes uploads sets its own `request.max_content_length`.
BODY_SIZE = Limit("KOS_REQUEST_MB", 4, "MB")

_STATUSES = {NotFoundError: 404, ConflictError: 409, UnavailableError: 503, DamagedError: 503}


def status_of(error: KosError | HTTPException) -> int:
    """Return the HTTP status for an error."""
    if isinstance(error, HTTPException):
        return error.code or 500
    return next((code for kind, code in _STATUSES.items() if isinstance(error, kind)), 400)


def message_of(error: KosError | HTTPException) -> str:
    """Return what a client is told of an error."""
    if isinstance(error, DamagedError):  # It names files, so it is for the operator.
        logging.getLogger(__name__).error("%s", error)
        return str(_("The data cannot be read. The server's log says why"))
    unexplained = getattr(error, "description", "") == RequestEntityTooLarge.description
    if unexplained and request.max_content_length == BODY_SIZE.value * 1_000_000:
        return str(BODY_SIZE.make_error("The request"))
    if isinstance(error, HTTPException):
        return error.description or error.name
    return hide_server_paths(str(error))


def hide_server_paths(message: str) -> str:
    """Return a message as it is, or a general one if it names a file of the server.

    The full message is for the operator, and goes to the log.
    """
    folders = [str(Path(tempfile.gettempdir(), "kos-"))]
    source = current_app.extensions["kos"]
    if isinstance(source, Folder):
        folders += [str(source.path), str(source.path.resolve())]
    if not any(folder in message for folder in folders):
        return message
    logging.getLogger(__name__).error("%s", message)
    return str(
        _(
            "The server could not read or write a file. Please tell the administrator: the "
            "server's log says why"
        )
    )


def error_response(error: KosError | HTTPException) -> Response:
    """Return the response for an error, in the form that the client prefers."""
    status, message = status_of(error), message_of(error)
    name = HTTP_STATUS_CODES.get(status, "")
    kind = JSON if request.path.startswith("/api/") else preferred_type(["text/plain", HTML, JSON])
    if kind == HTML:
        page = render_template("error.html", status=status, message=message)
        response = make_response(page)
    elif kind == JSON:
        response = jsonify(status=status, error=name, message=message)
    else:
        response = Response(f"{message}\n", mimetype="text/plain")
    response.status_code = status
    if isinstance(error, HTTPException):
        response.headers.extend(h for h in error.get_headers() if h[0] != "Content-Type")
    if status == 503:
        response.headers.setdefault("Retry-After", "2")
    return response


def install(app: Flask) -> None:
    """Register the error handlers. An API with errors of another shape has its own."""
    app.register_error_handler(KosError, error_response)
    app.register_error_handler(HTTPException, error_response)
