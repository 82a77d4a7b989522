"""What the pages and the API of this area have in common."""

from flask import Blueprint, request

from kos.faceted.compose import SEPARATOR, AskedTerm
from kos.faceted.formula import named, require_faceted
from kos.schemes.scheme import Scheme

from ...context import open_scheme

blueprint = Blueprint("faceted", __name__)

#: The parameter `in.8T` holds terms of the facet 8T.
IN_FACET = "in."


def open_schedule(id: str) -> Scheme:
    return require_faceted(open_scheme(id))


def read_terms(scheme: Scheme) -> list[AskedTerm]:
    """A parameter may hold several, unless all of it is the name of a class."""
    return [
        AskedTerm(text.strip(), name.removeprefix(IN_FACET) if name != "term" else "")
        for name, value in request.args.items(multi=True)
        if name == "term" or name.startswith(IN_FACET)
        for text in ([value] if named(scheme, value) else value.split(SEPARATOR))
        if text.strip()
    ]
