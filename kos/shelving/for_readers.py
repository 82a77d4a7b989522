"""Gives web pages the orders and comparisons that are stored, or that are quick to make."""

from kos.catalogue.catalogue import Catalogue
from kos.errors import LimitError
from kos.limits import Limit
from kos.progress import Report
from kos.schemes.scheme import KIND, Scheme
from kos.shelving.comparison import Json, compare, read_published
from kos.shelving.document_set import DocumentSet
from kos.shelving.options import Features, Plan
from kos.shelving.order import Arrangement, arrange
from kos.shelving.selection import Selection
from kos.shelving.shelf import Shelf, list_shelves
from kos.store.derived.cache import Cache
from kos.store.graphs import GraphInfo

ON_REQUEST = Limit("KOS_SHELVE_ON_REQUEST", 1_000, "documents")

_ARRANGEMENTS: Cache[Arrangement] = Cache(128)
_COMPARISONS: Cache[Json] = Cache(128)


def get_order(catalogue: Catalogue, selection: Selection, plan: Plan) -> Shelf | Arrangement:
    """Return the stored shelf with this plan, or else order the selected documents now.

    Raises `LimitError` if there are too many to order on request.
    """
    if not selection:
        for shelf in list_shelves(catalogue.state, catalogue.id):
            if shelf.plan == plan:
                return shelf
    options = "".join(f" --{name} {value}" for name, value in plan.as_json().items())
    _check_size(catalogue, selection, f"kos shelf mark {catalogue.id}{options}")
    return _ARRANGEMENTS.get(
        _list_graphs(catalogue, selection),
        lambda: arrange(DocumentSet(selection.records(catalogue)), plan, Report()),
        selection,
        plan,
    )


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
