"""The documents of a compound. The double query reaches them from each of its terms."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from kos.catalogue.document_list import DocumentList, DocumentSelection
from kos.catalogue.double_query import DoubleQuery, Totals
from kos.catalogue.index import postings
from kos.faceted.compound import Compound
from kos.schemes.scheme import Scheme


@dataclass(frozen=True)
class Holdings:
    """The counts and the list of the documents that are classed by a compound."""

    #: For each term, how many documents have it as base theme and as particular theme.
    by_term: list[Totals]
    #: The documents under each classmark that cites every term, or what is under it.
    documents: DocumentList


def find_holdings(scheme: Scheme, compound: Compound) -> Holdings | None:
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
        rows = np.array([row for mark in marks for row in mark.filings], np.int64)
        found.append(DocumentSelection.of_filings(catalogue, rows))
    return Holdings([query.totals for query in queries], DocumentList(found, "classmark"))
