"""The routes of the JSKOS API that read."""

from importlib.metadata import version

from flask import Blueprint, Response, jsonify
from werkzeug.exceptions import HTTPException
from werkzeug.http import HTTP_STATUS_CODES

from kos.errors import KosError
from kos.formats.jskos.fields import Record

from ...context import current_state
from ...errors import message_of, status_of
from . import mappings, routes

blueprint = Blueprint("jskos", __name__, url_prefix="/jskos")
blueprint.register_blueprint(routes.blueprint)
blueprint.register_blueprint(mappings.blueprint)

_OFFERED = {
    "schemes": "voc",
    "top": "voc/top",
    **{f"voc-{name}": f"voc/{name}" for name in ("concepts", "search", "suggest")},
    **{name: name for name in ("concepts", "data", "types", "mappings", "concordances")},
    **{name: f"concepts/{name}" for name in ("narrower", "ancestors", "search", "suggest")},
}
_NOT_OFFERED = ("annotations", "occurrences", "validate")


@blueprint.get("/")
@blueprint.get("/status")
def status() -> Record:
    """Tell clients which endpoints of the JSKOS API are offered."""
    base = f"{current_state().addresses.base_url}jskos/"
    config = {"title": "kos", "version": "2.1", "serverVersion": version("kos-service")}
    return {
        "ok": 1,
        "config": config | {"baseUrl": base, "concordances": {"read": {"auth": False}}},
        **{name: base + path for name, path in _OFFERED.items()},
        **dict.fromkeys(_NOT_OFFERED),
    }


@blueprint.errorhandler(KosError)
@blueprint.errorhandler(HTTPException)
def _error(error: KosError | HTTPException) -> tuple[Response, int]:
    code = status_of(error)
    return jsonify(error=HTTP_STATUS_CODES[code], status=code, message=message_of(error)), code
