"""The description of `/api`, gathered from the routes themselves.

@blueprint.get("/api/things")
@describe_route("The things of a scheme", array(THING), SCHEME, LANG, *PAGING)
def things() -> ...
"""

import inspect
import re
from collections.abc import Callable
from importlib.metadata import version
from typing import Any, TypeVar

from flask import current_app, request

from kos.errors import KosError

View = TypeVar("View", bound=Callable[..., Any])
Json = dict[str, Any]

TEXT: Json = {"type": "string"}
OPTIONAL_TEXT: Json = {"type": ["string", "null"]}
INTEGER: Json = {"type": "integer", "minimum": 0}
BOOLEAN: Json = {"type": "boolean"}

_VARIABLE = re.compile(r"<(?:[^>]*:)?(\w+)>")


def array(items: Json) -> Json:
    return {"type": "array", "items": items}


def record(**properties: Json) -> Json:
    """An object that has all these keys, and may gain others."""
    return {"type": "object", "properties": properties, "required": list(properties)}


def parameter(name: str, description: str, schema: Json = TEXT, *, required: bool = False) -> Json:
    """Of the query string, or of the path if the route has a variable of that name."""
    return {"name": name, "description": description, "required": required, "schema": schema}


def require_parameter(name: str) -> str:
    """The value of a parameter without which a request makes no sense."""
    if name not in request.args:
        raise KosError(f"The parameter {name} is missing")
    return request.args[name]


SCHEME = parameter("scheme", "The ID of a scheme or view.", required=True)
LANG = parameter("lang", "The language of labels, such as de.")
PAGING = (
    parameter("offset", "How many items to skip.", INTEGER),
    parameter("limit", "How many items to give at most.", INTEGER),
)

_ERROR = record(status=INTEGER, error=TEXT, message=TEXT)


def _response(description: str, schema: Json) -> Json:
    return {"description": description, "content": {"application/json": {"schema": schema}}}


def describe_route(
    summary: str, result: Json, *parameters: Json, **fields: Any
) -> Callable[[View], View]:
    """The view's docstring is the longer text. `fields` go into the operation as they are."""

    def describe(view: View) -> View:
        responses = {"200": _response(summary, result), "default": _response("Refused", _ERROR)}
        view.__dict__["operation"] = {
            "summary": summary,
            "description": " ".join((inspect.getdoc(view) or "").split()),
            "parameters": parameters,
            **fields,
            "responses": responses | fields.get("responses", {}),
        }
        return view

    return describe


def build_document() -> Json:
    paths: dict[str, Json] = {}
    for rule in current_app.url_map.iter_rules():
        if not (operation := getattr(current_app.view_functions[rule.endpoint], "operation", None)):
            continue
        parameters = [
            {"in": "path" if given["name"] in rule.arguments else "query", **given}
            for given in operation["parameters"]
        ]
        for method in sorted(set(rule.methods or ()) - {"HEAD", "OPTIONS"}):
            paths.setdefault(_VARIABLE.sub(r"{\1}", rule.rule), {})[method.lower()] = operation | {
                "operationId": f"{method.lower()}_{rule.endpoint.replace('.', '_')}",
                "parameters": parameters,
            }
    return {
        "openapi": "3.1.0",
        "info": {"title": "kos", "version": version("kos-service")},
        "servers": [{"url": request.script_root or "/"}],
        "paths": paths,
    }
