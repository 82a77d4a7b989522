"""All orders of the same documents, side by side."""

from dataclasses import replace
from hashlib import sha1
from typing import Any

from kos.catalogue.catalogue import Catalogue
from kos.progress import Report
from kos.shelving.document_set import DocumentSet
from kos.shelving.options import Distance, Features, Method, Plan
from kos.shelving.quality import compute_upper_bound, measure
from kos.shelving.shelf import json_literal, read_json_property
from kos.store.draft import Draft
from kos.vocab import KOS

Json = dict[str, Any]

COMPARISON = "comparison"

#: The classifications first, then from what the theory expects least of.
_METHODS = (
    *(Method.LCC, Method.DDC, Method.UDC),
    *(Method.GRAY_REVERSE, Method.GRAY_ALPHABETIC, Method.GRAY, Method.NEAREST, Method.BEST),
)
#: A classification that fewer of the documents have is not the collection's own.
_LEAST_SHARE = 0.1


def compare(stock: DocumentSet, features: Features, report: Report) -> Json:
    """A method that goes by distances makes an order for each. "unseen" is of Hamming's."""
    unseen = Features.MAIN if features is Features.TITLE else Features.TITLE
    profiles, orders = stock.profiles(features), []
    for done, method in enumerate(_METHODS):
        report.stage("Comparing orders", done, len(_METHODS))
        plan = Plan(method, features)
        placed = len(stock) - len(stock.unplaced(plan))
        if method.is_classification and placed <= _LEAST_SHARE * len(stock):
            continue
        order, by_bits = stock.order(plan), replace(plan, distance=Distance.INFORMATION)
        informed = stock.order(by_bits) if method.is_search else order
        orders.append(
            {
                "method": str(method),
                "placed": placed,
                "hamming": stock.measure(order, plan).as_json(),
                "information": stock.measure(informed, by_bits).as_json(),
                "unseen": measure(stock.profiles(unseen), order).as_json(),
            }
        )
    return {
        "documents": len(stock),
        "features": str(features),
        "distinct_features": len(profiles.features),
        "unseen_features": str(unseen),
        "orders": orders,
        "bound": {str(d): compute_upper_bound(profiles, d).as_json() for d in Distance},
    }


def _id(catalogue: Catalogue, features: Features) -> str:
    """A catalogue's ID may be as long as an ID can be."""
    id = f"{catalogue.id}-{features}"
    return id if len(id) <= 64 else sha1(id.encode()).hexdigest()


def publish(draft: Draft, catalogue: Catalogue, comparison: Json) -> None:
    """Stores it for pages to show, since it is too much work to repeat for each reader."""
    id = _id(catalogue, Features(comparison["features"]))
    graph = draft.addresses.graph(COMPARISON, id)
    draft.replace_graph(
        COMPARISON,
        id,
        [(graph, KOS.orderComparison, json_literal(comparison))],
        derived_from=catalogue.dataset.graph,
        facts={"comparedVersion": catalogue.dataset.version},
    )


def read_published(catalogue: Catalogue, features: Features) -> Json | None:
    """Its key "current" says whether the catalogue is still as it was then."""
    dataset = catalogue.state.find(COMPARISON, _id(catalogue, features))
    if dataset is None:
        return None
    current = dataset.facts["comparedVersion"] == catalogue.dataset.version
    return {**read_json_property(catalogue.state, dataset, KOS.orderComparison), "current": current}
