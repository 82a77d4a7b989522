"""Read from a request which shelf order it asks for. Pages and API share this."""

from flask import request

from kos.catalogue.catalogue import Catalogue
from kos.errors import NotFoundError
from kos.shelving.comparison import Json
from kos.shelving.for_readers import Order, get_comparison, get_order
from kos.shelving.options import Plan
from kos.shelving.order import Arrangement
from kos.shelving.selection import Selection
from kos.shelving.shelf import list_shelves


def read_selection() -> Selection:
    """Return the class to which the request limits the documents, or an empty selection.

    A form always sends its scheme, which means nothing without a class.
    """
    notation = request.args.get("notation", "").strip()
    return Selection(request.args.get("scheme", ""), notation) if notation else Selection()


def read_order(catalogue: Catalogue) -> Order:
    """Return the order that the request chooses, or else the catalogue's first stored shelf.

    Without a choice or a stored shelf, the default order is made.
    """
    shelves = list_shelves(catalogue.state, catalogue.id)
    if named := request.args.get("shelf"):
        shelves = [shelf for shelf in shelves if shelf.id == named]
        if not shelves:
            raise NotFoundError(f"The catalogue {catalogue.id} has no shelf {named!r}")
        return shelves[0]
    if shelves and not read_selection() and not any(map(request.args.get, Plan().as_json())):
        return shelves[0]
    return get_order(catalogue, read_selection(), Plan.of(request.args))


def read_position(shelf: Order) -> int | None:
    """Return the position of the document that `?at=` names, by ID or else by shelf mark."""
    if not (at := request.args.get("at", "").strip()):
        return None
    found = shelf.position(at)
    if found is None and not isinstance(shelf, Arrangement):
        found = shelf.position_of_mark(at.upper())
    if found is None:
        raise NotFoundError(f"No document on this shelf has the id or shelf mark {at[:80]!r}")
    return found


def read_comparison(catalogue: Catalogue) -> Json:
    """Return the comparison of orders for the documents and features that the request chooses."""
    return get_comparison(catalogue, read_selection(), Plan.of(request.args).features)
