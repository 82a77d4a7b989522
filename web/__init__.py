"""The Flask app. This package is the frame; the routes are in `areas`."""

from flask import Flask

from kos.reports.for_visitors import ReportWorkers

from . import access, areas, errors, headers, languages, links, pagination, slots
from .context import Mount, StateSource


def create_app(source: StateSource, **settings: object) -> Flask:
    """`source` is a `Folder`, or anything else that has a current state."""
    app = Flask(__name__)
    most = errors.BODY_SIZE.value * 1_000_000
    app.config.update(MAX_CONTENT_LENGTH=most, MAX_FORM_MEMORY_SIZE=most)
    app.config.update(settings)
    app.config.setdefault("REPORT_WORKERS", ReportWorkers())
    app.json.ensure_ascii = app.json.sort_keys = False  # type: ignore[attr-defined]
    app.url_map.strict_slashes = app.url_map.merge_slashes = False
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    for part in (errors, headers, access, languages, links, pagination, slots, areas):
        part.install(app)
    app.wsgi_app = Mount(app, source)  # type: ignore[method-assign]
    return app
