"""Compares all orders of the same documents, and stores the comparison for pages to show."""

from dataclasses import replace
from hashlib import sha1
from typing import Any

from kos.catalogue.catalogue import Catalogue
from kos.progress import Report
from kos.shelving.document_set import DocumentSet
from kos.shelving.options import Distance, Features, Method, Plan
from kos.shelving.quality import compute_upper_bound, measure
from kos.shelving.shelf import make_json_literal, read_json_property
from kos.store.draft import Draft
from kos.vocab import KOS

Json = dict[str, Any]

COMPARISON = "comparison"

#: The classifications come first, then the other methods from worst to best in theory.
_METHODS = (
    *(Method.LCC, Method.DDC, Method.UDC),
    *(Method.GRAY_REVERSE, Method.GRAY_ALPHABETIC, Method.GRAY, Method.NEAREST, Method.BEST),
)
#: A classification that fewer of the documents have is not the collection's own.
_LEAST_SHARE = 0.1


def compare(documents: DocumentSet, features: Features, report: Report) -> Json:
    """Order the documents by every method, and return the quality of each order.

    A method that searches by distances makes one order for each distance. "unseen" measures the
    order for the Hamming distance on features that were not used to make it.
    """
    unseen = Features.MAIN if features is Features.TITLE else Features.TITLE
    profiles, orders = documents.profiles(features), []
    for done, method in enumerate(_METHODS):
        report.stage("Comparing orders", done, len(_METHODS))
        plan = Plan(method, features)
        placed = len(documents) - len(documents.unplaced(plan))
        if method.is_classification and placed <= _LEAST_SHARE * len(documents):
            continue
        order, by_bits = documents.order(plan), replace(plan, distance=Distance.INFORMATION)
        informed = documents.order(by_bits) if method.is_search else order
        orders.append(
            {
                "method": str(method),
                "placed": placed,
                "hamming": documents.measure(order, plan).as_json(),
                "information": documents.measure(informed, by_bits).as_json(),
                "unseen": measure(documents.profiles(unseen), order).as_json(),
            }
        )
    return {
        "documents": len(documents),
        "features": str(features),
        "distinct_features": len(profiles.features),
        "unseen_features": str(unseen),
        "orders": orders,
        "bound": {str(d): compute_upper_bound(profiles, d).as_json() for d in Distance},
    }


def _make_id(catalogue: Catalogue, features: Features) -> str:
    """Return the ID of a stored comparison. It is hashed if a catalogue's ID makes it too long."""
    id = f"{catalogue.id}-{features}"
    return id if len(id) <= 64 else sha1(id.encode()).hexdigest()


def publish(draft: Draft, catalogue: Catalogue, comparison: Json) -> None:
    """Store a comparison for pages to show, since it is too much work to repeat for each reader."""
    id = _make_id(catalogue, Features(comparison["features"]))
    graph = draft.addresses.graph(COMPARISON, id)
    draft.replace_graph(
        COMPARISON,
        id,
        [(graph, KOS.orderComparison, make_json_literal(comparison))],
        derived_from=catalogue.dataset.graph,
        facts={"comparedVersion": catalogue.dataset.version},
    )


def read_published(catalogue: Catalogue, features: Features) -> Json | None:
    """Return a catalogue's stored comparison, or None if there is none.

    Its key "current" says whether the catalogue is still as it was when it was compared.
    """
    dataset = catalogue.state.find(COMPARISON, _make_id(catalogue, features))
    if dataset is None:
        return None
    current = dataset.facts["comparedVersion"] == catalogue.dataset.version
    return {**read_json_property(catalogue.state, dataset, KOS.orderComparison), "current": current}
