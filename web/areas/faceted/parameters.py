"""The area's blueprint, and the readers of the parameters that its pages and API share."""

from flask import Blueprint, request

from kos.faceted.compose import SEPARATOR, AskedTerm
from kos.faceted.formula import find_by_name, require_faceted
from kos.schemes.scheme import Scheme

from ...context import open_scheme

blueprint = Blueprint("faceted", __name__)

#: The parameter `in.8T` holds terms of the facet 8T.
IN_FACET = "in."


def open_schedule(id: str) -> Scheme:
    """Return a scheme, and refuse one that is not faceted."""
    return require_faceted(open_scheme(id))


def read_terms(scheme: Scheme) -> list[AskedTerm]:
    """Return the terms in the request.

    A parameter may hold several terms, unless its whole value is the name of a class.
    """
    terms = []
    for name, value in request.args.items(multi=True):
        if name != "term" and not name.startswith(IN_FACET):
            continue
        facet = "" if name == "term" else name.removeprefix(IN_FACET)
        texts = [value] if find_by_name(scheme, value) else value.split(SEPARATOR)
        terms += [AskedTerm(text.strip(), facet) for text in texts if text.strip()]
    return terms
