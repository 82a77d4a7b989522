"""Build the OpenAPI description of `/api` from the routes themselves.

@blueprint.get("/api/things")
@describe_route("The things of a scheme", array(THING), SCHEME, LANG, *PAGING)
def things() -> ...:
    "List the things."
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
    """Return the schema of a list of `items`."""
    return {"type": "array", "items": items}


def record(**properties: Json) -> Json:
    """Return the schema of an object that has all these keys, and may gain others."""
    return {"type": "object", "properties": properties, "required": list(properties)}


def parameter(name: str, description: str, schema: Json = TEXT, *, required: bool = False) -> Json:
    """Describe a query parameter, or a path parameter if the route has a variable of that name."""
    return {"name": name, "description": description, "required": required, "schema": schema}


def require_parameter(name: str) -> str:
    """Return the value of a query parameter, or refuse a request that lacks it."""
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
    """Decorate a view so that it appears in the description of `/api`.

    The view's docstring, from its second paragraph on, is the longer text that clients read.
    `fields` go into the operation as they are.
    """

    def describe(view: View) -> View:
        responses = {"200": _response(summary, result), "default": _response("Refused", _ERROR)}
        longer_text = (inspect.getdoc(view) or "").partition("\n\n")[2]
        view.__dict__["operation"] = {
            "summary": summary,
            "description": " ".join(longer_text.split()),
            "parameters": parameters,
            **fields,
            "responses": responses | fields.get("responses", {}),
        }
        return view

    return describe


def build_document() -> Json:
    """Return the OpenAPI description of all the described routes."""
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
