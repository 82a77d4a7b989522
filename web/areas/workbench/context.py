"""The workbench's blueprint, and its access to views, rules and background jobs."""

import time
from collections.abc import Iterable, Mapping
from typing import IO, Any

from flask import Blueprint, jsonify, redirect, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _
from werkzeug.exceptions import RequestEntityTooLarge

from kos.errors import UnavailableError
from kos.jobs import Jobs
from kos.library import Library
from kos.library.views import Views
from kos.limits import Limit
from kos.store.layout import WAITING
from kos.views.rules.rulebook import Rulebook
from kos.views.view import View

from ...access import current_editor
from ...context import current_state, open_folder, open_library
from ...errors import error_response
from ...languages import label_language
from ...negotiation import HTML, JSON, preferred_type

UPLOAD = Limit("KOS_UPLOAD_MB", 1000, "MB")

_SECONDS_OF_PATIENCE = 3
#: The parameters that say which part of the review list is shown, and how.
_LIST_SETTINGS = ("kind", "under", "target", "state", "by", "offset", "limit")

blueprint = Blueprint("workbench", __name__, url_prefix="/workbench")


@blueprint.before_request
def _allow_uploads() -> None:
    if current_editor():
        request.max_content_length = UPLOAD.value * 1_000_000


@blueprint.errorhandler(RequestEntityTooLarge)
def _too_large(error: RequestEntityTooLarge) -> ResponseReturnValue:
    if (request.content_length or 0) > UPLOAD.value * 1_000_000:
        error.description = str(UPLOAD.make_error("The upload"))
    return error_response(error)


def open_rulebook() -> Rulebook:
    """Return the installation's abridgment rules, for reading."""
    return Rulebook(open_folder().path)


def open_views() -> Views:
    """Return `library.views` for a change that is made within the request."""
    return open_library_briefly().views


def open_library_briefly() -> Library:
    """Return the library for a change that is made within the request.

    If a long write has the data folder, the change gives up after a few seconds, so that it does
    not tie up a thread that readers need.
    """
    start = time.monotonic()

    def give_up_if_late(stage: str, done: int, total: int | None) -> None:
        if stage == WAITING and time.monotonic() - start > _SECONDS_OF_PATIENCE:
            raise UnavailableError(_("A load or derivation is running. Save again when it ends."))

    return open_library(give_up_if_late)


def open_jobs() -> Jobs:
    """Return the background jobs of the data folder."""
    return Jobs(open_folder().path)


def open_view(id: str) -> View:
    """Return a view in the label language of the request."""
    return View(current_state(), id, label_language())


@blueprint.app_template_global()
def review_url(id: str, endpoint: str = "workbench.review", **changes: object) -> str:
    """Return a URL with the settings that the review list has now, but for some changes."""
    settings = {name: request.args.get(name) for name in _LIST_SETTINGS} | changes
    given = {name: value for name, value in settings.items() if value}
    return url_for(endpoint, id=id, **given)  # type: ignore[arg-type]


def author() -> str:
    """Return the name with which the editor's changes are signed."""
    return current_editor() or ""


def wants_json() -> bool:
    """Return whether the client is a script that prefers JSON to a page."""
    return preferred_type([HTML, JSON]) == JSON


def start_job(
    title: str,
    task: str,
    subject: str,
    options: Mapping[str, Any],
    files: Iterable[tuple[str, IO[bytes]]] = (),
) -> ResponseReturnValue:
    """Start a background job, and send the client to the page that follows it."""
    job = open_jobs().start(title, author(), task, subject, options, files)
    url = url_for("workbench.job", id=job.id)
    return (jsonify(job=url), 202, {"Location": url}) if wants_json() else redirect(url, 303)
