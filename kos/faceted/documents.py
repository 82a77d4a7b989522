"""The documents of a compound. The double query reaches them from each of its terms."""

from dataclasses import dataclass
from functools import reduce
from itertools import islice

import numpy as np

from kos.catalogue import postings
from kos.catalogue.document import StoredDocument
from kos.catalogue.double_query import DoubleQuery, Totals
from kos.faceted.compound import Compound
from kos.schemes.scheme import Scheme


@dataclass(frozen=True)
class Holdings:
    """The counts and one page of the documents that are classed by a compound."""

    #: For each term, how many documents have it as base theme and as particular theme.
    by_term: list[Totals]
    #: How often a classmark that cites every term, or what is under it, was assigned.
    total: int
    #: A page of those classmarks, each with its document, in filing order.
    documents: list[tuple[str, StoredDocument]]


def find_holdings(scheme: Scheme, compound: Compound, offset: int, limit: int) -> Holdings | None:
    """Return a compound's holdings, or None if no catalogue is classed by the schedule."""
    headings = [part.heading for part in compound.parts] or [compound.main]
    queries = DoubleQuery.of_classes(scheme, headings)
    if not queries[0].catalogues:
        return None
    found = []
    for catalogue in queries[0].catalogues:
        citing = (
            np.concatenate(postings.find_classmark_numbers(catalogue, query.target))
            for query in queries
        )
        common = reduce(lambda one, other: np.intersect1d(one, other), citing)
        marks = catalogue.list_classmarks_numbered(common)
        found += [(mark, catalogue) for mark in marks]
    found.sort(key=lambda item: item[0].key)
    documents = (
        (mark.normal, record)
        for mark, catalogue in found
        for record in catalogue.list_documents_with(mark, 0, offset + limit)
    )
    return Holdings(
        [query.totals for query in queries],
        sum(mark.documents for mark, _ in found),
        list(islice(documents, offset, offset + limit)),
    )
