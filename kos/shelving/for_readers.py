"""Gives web pages the orders and comparisons that are stored, or that are quick to make."""

from kos.catalogue.catalogue import Catalogue, list_catalogues
from kos.errors import KosError, LimitError
from kos.limits import Limit
from kos.progress import Report
from kos.schemes.scheme import KIND, Scheme
from kos.shelving.class_order import ClassOrder, find_main_classification
from kos.shelving.comparison import Json, compare, read_published
from kos.shelving.document_set import DocumentSet
from kos.shelving.options import Features, Plan
from kos.shelving.order import Arrangement, arrange
from kos.shelving.selection import Selection
from kos.shelving.shelf import Shelf, list_shelves
from kos.store.derived.cache import Cache
from kos.store.graphs import GraphInfo
from kos.store.state import State

ON_REQUEST = Limit("KOS_SHELVE_ON_REQUEST", 1_000, "documents")

#: An order that a page can show.
Order = Shelf | Arrangement | ClassOrder

_ARRANGEMENTS: Cache[Arrangement] = Cache(128)
_COMPARISONS: Cache[Json] = Cache(128)


def get_order(catalogue: Catalogue, selection: Selection, plan: Plan) -> Order:
    """Return the stored shelf with this plan, or else order the selected documents now.

    Raises `LimitError` if there are too many to order on request, which a whole catalogue in
    the order of a classification never is.
    """
    if not selection:
        for shelf in list_shelves(catalogue.state, catalogue.id):
            if shelf.plan == plan:
                return shelf
        if catalogue.size > ON_REQUEST.value and plan.method.is_classification:
            return get_class_order(catalogue, plan.method, plan.features)
    options = "".join(f" --{name} {value}" for name, value in plan.as_json().items())
    _check_size(catalogue, selection, f"kos shelf mark {catalogue.id}{options}")
    return _ARRANGEMENTS.get(
        _list_graphs(catalogue, selection),
        lambda: arrange(DocumentSet(selection.records(catalogue)), plan, Report()),
        selection,
        plan,
    )


def get_class_order(catalogue: Catalogue, code: str | None, features: Features) -> ClassOrder:
    """Return a catalogue in the order of one classification, or by default of its main one."""
    if code and code not in {reader.code for reader in catalogue.readers.values()}:
        raise KosError(f"No document has a classmark in {code.upper()}. Choose another method")
    return ClassOrder(catalogue, code or find_main_classification(catalogue), features)


def list_first_class_orders(state: State) -> list[ClassOrder]:
    """Return the order in which each catalogue opens that is too large to order on request."""
    large = (found for found in list_catalogues(state) if found.size > ON_REQUEST.value)
    return [ClassOrder(found, find_main_classification(found)) for found in large]


def get_comparison(catalogue: Catalogue, selection: Selection, features: Features) -> Json:
    """Return the published comparison of orders, or else compare the selected documents now.

    Its key "current" is false if the catalogue has changed since it was published. Raises
    `LimitError` if there are too many documents to compare on request.
    """
    stored = None if selection else read_published(catalogue, features)
    if stored and (stored["current"] or catalogue.size > ON_REQUEST.value):
        return stored
    _check_size(
        catalogue, selection, f"kos shelf compare {catalogue.id} --features {features} --publish"
    )
    compared = _COMPARISONS.get(
        _list_graphs(catalogue, selection),
        lambda: compare(DocumentSet(selection.records(catalogue)), features, Report()),
        selection,
        features,
    )
    return {**compared, "current": True}


def _check_size(catalogue: Catalogue, selection: Selection, command: str) -> None:
    if (size := selection.size(catalogue)) > ON_REQUEST.value:
        passed = ON_REQUEST.make_error(f"Ordering {size:,} documents on request")
        advice = "Choose a narrower class" if selection else f"Prepare it with: {command}"
        raise LimitError(f"{passed}. {advice}")


def _list_graphs(catalogue: Catalogue, selection: Selection) -> list[GraphInfo]:
    """Return the graphs that decide which documents are selected."""
    graphs = [catalogue.dataset]
    if catalogue.state.find(KIND, selection.scheme):
        graphs += Scheme(catalogue.state, selection.scheme).list_sources()
    return graphs
