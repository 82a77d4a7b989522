"""The routes of the Skosmos REST API v1. Each scheme or view is a vocabulary."""

from flask import Blueprint, Response
from werkzeug.exceptions import HTTPException
from werkzeug.http import HTTP_STATUS_CODES

from kos.errors import KosError

from ...errors import message_of, status_of
from . import concepts, data, label_search, vocabularies

blueprint = Blueprint("skosmos", __name__, url_prefix="/rest/v1")
for _part in (vocabularies, label_search, concepts, data):
    blueprint.register_blueprint(_part.blueprint)


@blueprint.errorhandler(KosError)
@blueprint.errorhandler(HTTPException)
def _error(error: KosError | HTTPException) -> Response:
    status = status_of(error)
    text = f"{status} {HTTP_STATUS_CODES[status]} : {message_of(error)}"
    return Response(text, status, mimetype="text/plain")
