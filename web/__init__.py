"""The Flask app. This package holds what all routes share, and `areas` holds the routes."""

import os

from flask import Flask

from kos.library import Library, folder_of
from kos.reports.for_visitors import ReportWorkers
from kos.store.folder import Folder
from kos.upkeep import maintain

from . import access, areas, errors, headers, languages, links, pagination, site, slots
from .context import Mount, StateSource


def create_app(source: Library | str | os.PathLike[str] | StateSource, **settings: object) -> Flask:
    """Return the WSGI app that serves a `Library`, or the data folder at a path.

    `source` may also be anything that has a current state, such as a `Folder` or an outside engine.
    """
    if isinstance(source, str | os.PathLike):
        source = Library(source)
    if isinstance(source, Library):
        source = folder_of(source)
    elif isinstance(source, Folder):
        maintain(source)
    app = Flask(__name__)
    most = errors.BODY_SIZE.value * 1_000_000
    app.config.update(MAX_CONTENT_LENGTH=most, MAX_FORM_MEMORY_SIZE=most)
    app.config.update(settings)
    app.config.setdefault("REPORT_WORKERS", ReportWorkers())
    app.json.ensure_ascii = app.json.sort_keys = False  # type: ignore[attr-defined]
    app.url_map.strict_slashes = app.url_map.merge_slashes = False
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    for part in (errors, headers, access, languages, links, pagination, site, slots, areas):
        part.install(app)
    app.wsgi_app = Mount(app, source)  # type: ignore[method-assign]
    return app
