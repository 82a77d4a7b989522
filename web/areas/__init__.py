"""The parts of the site. Each module or package here has a `blueprint`, and is found by that.

An area NAME keeps its templates in `templates/NAME/`. Its `static/areas/NAME.css` is linked from
every page. `slots` puts its links and panels on others' pages, `openapi` describes its `/api`
routes, and `blueprint.record_once` sets up any Flask extension that it needs.
"""

import pkgutil
from importlib import import_module
from importlib.resources import files

from flask import Flask


def install(app: Flask) -> None:
    """Register the blueprint and the stylesheet of every area."""
    for module in pkgutil.iter_modules(__path__):
        app.register_blueprint(import_module(f"{__name__}.{module.name}").blueprint)
    sheets = files(app.import_name).joinpath("static", "areas").iterdir()
    names = sorted(f"areas/{sheet.name}" for sheet in sheets if sheet.name.endswith(".css"))
    app.jinja_env.globals["stylesheets"] = ["kos.css", *names]
