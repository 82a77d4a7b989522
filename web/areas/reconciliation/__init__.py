"""The routes of the Reconciliation API 0.2, with one service for each scheme or view."""

from importlib.metadata import version
from urllib.parse import quote

from flask import Blueprint, Response, jsonify, make_response, redirect, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from kos.errors import KosError, NotFoundError
from kos.limits import Limit
from kos.schemes.entry import Entry
from kos.schemes.search.by_words import search
from kos.schemes.text import fold

from ...bodies import read_json
from ...context import open_scheme
from ...errors import message_of, status_of
from ...links import IN_PATHS, class_url
from ...openapi import require_parameter
from ...pagination import read_whole_number
from .entities import CONCEPT, Entities, Json
from .queries import expect, extend, reconcile

blueprint = Blueprint("reconciliation", __name__, url_prefix="/reconcile/<id>")

BATCH = Limit("KOS_RECONCILE_BATCH", 100, "queries")

_SUGGESTIONS = 10
#: A preview is shown in a frame of OpenRefine, which runs anywhere.
_PREVIEW_POLICY = "default-src 'none'; style-src 'self'; base-uri 'none'; form-action 'none'"


@blueprint.errorhandler(KosError)
@blueprint.errorhandler(HTTPException)
def _error(error: KosError | HTTPException) -> tuple[Response, int]:
    code = status_of(error)
    return jsonify(status="error", code=code, message=message_of(error)), code


@blueprint.route("", methods=["GET", "POST"])
def service(id: str) -> Json:
    """Answer a batch of queries or a request for data, or else send the manifest."""
    entities = Entities(open_scheme(id))
    if "queries" in request.values:
        batch = _read_object("queries")
        if len(batch) > BATCH.value:
            raise RequestEntityTooLarge(str(BATCH.make_error("The batch")))
        return {key: reconcile(entities, query) for key, query in batch.items()}
    if "extend" in request.values:
        return extend(entities, _read_object("extend"))
    if request.method == "POST" and request.content_length:
        raise KosError("Send a form with the field queries or extend")
    return _manifest(entities)


def _read_object(name: str) -> Json:
    # Numbers stay as they were typed, since 616.80 may be a class.
    value = read_json(request.values[name], name, parse_float=str, parse_int=str)
    return expect(value, dict, name)


def _manifest(entities: Entities) -> Json:
    scheme = entities.scheme
    url = f"{scheme.state.addresses.base_url}reconcile/{scheme.id}"
    lang = f"&lang={scheme.lang}" if scheme.lang else ""

    def at(path: str) -> Json:
        return {"service_url": url, "service_path": path}

    flyout = {"flyout_service_url": url, "flyout_service_path": "/flyout?id=${id}" + lang}
    return {
        "versions": ["0.2"],
        "name": f"{scheme.title} ({scheme.lang})" if scheme.lang else scheme.title,
        "identifierSpace": entities.namespace or scheme.uri,
        "schemaSpace": CONCEPT["id"],
        "serviceVersion": version("kos-service"),
        "defaultTypes": list(entities.types.values()),
        "batchSize": BATCH.value,
        "view": {"url": url + "/view?id={{id}}" + lang},
        "preview": {"url": url + "/preview?id={{id}}" + lang, "width": 440, "height": 240},
        "suggest": {
            "entity": at("/suggest/entity") | flyout,
            "property": at("/suggest/property"),
            "type": at("/suggest/type"),
        },
        "extend": {"propose_properties": at("/properties"), "property_settings": []},
    }


def _properties(entities: Entities) -> list[Json]:
    return [{"id": id, "name": found.name} for id, found in entities.properties.items()]


@blueprint.get("/properties")
def properties(id: str) -> Json:
    """List the properties with which a client can extend its data."""
    offered = _properties(Entities(open_scheme(id)))
    kind = request.args.get("type") or CONCEPT["id"]
    return {"type": kind, "properties": offered[: read_whole_number("limit", 0) or None]}


@blueprint.get("/suggest/<any(entity, property, type):kind>")
def suggest(id: str, kind: str) -> Json:
    """Suggest the entities, properties or types that fit what was typed so far."""
    entities = Entities(open_scheme(id))
    prefix, skipped = request.args.get("prefix", ""), read_whole_number("cursor", 0)
    if kind == "entity":
        hits = [hit.heading for hit in search(entities.scheme, prefix, _SUGGESTIONS, skipped)]
        if not hits and not skipped and (heading := entities.identified(prefix)):
            hits = [heading]
        found = [entities.entity(hit) | {"notable": entities.types_of(hit)} for hit in hits]
    else:
        offered = _properties(entities) if kind == "property" else entities.types.values()
        found = [o for o in offered if fold(prefix) in fold(f"{o['id']} {o['name']}")][skipped:]
    return {"result": found}


def _read_entry(id: str) -> Entry:
    entities, name = Entities(open_scheme(id)), require_parameter("id")
    # A client that puts an id in the address unescaped has its own escapes decoded.
    spellings = (name, quote(name, IN_PATHS), quote(name), name.replace(" ", "+"))
    if heading := next(filter(None, map(entities.find, spellings)), None):
        return Entry(entities.scheme, heading)
    raise NotFoundError(f"The scheme {id} has no class {name[:100]!r}")


@blueprint.get("/view")
def view(id: str) -> ResponseReturnValue:
    """Redirect to the page of an entity."""
    entry = _read_entry(id)
    return redirect(class_url(entry.scheme, entry.heading), 303)


@blueprint.get("/preview")
def preview(id: str) -> Response:
    """Show a short entry in the frame that OpenRefine puts beside a cell."""
    response = make_response(render_template("reconciliation/preview.html", entry=_read_entry(id)))
    response.headers["Content-Security-Policy"] = _PREVIEW_POLICY
    return response


@blueprint.get("/flyout")
def flyout(id: str) -> Json:
    """Return a short entry as HTML in JSON, to show beside a suggestion."""
    html = render_template("reconciliation/summary.html", entry=_read_entry(id))
    return {"id": request.args["id"], "html": html}
