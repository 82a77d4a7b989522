"""Evaluates a query against one catalogue's index of UDC numbers.

`kos.notation.udc.matcher.finds` defines what a number finds. `index` defines "mark" and "row".
"""

from functools import reduce

import numpy as np
from numpy.typing import NDArray

from kos.catalogue.index.postings import Numbers
from kos.classmarks.graph import parse_udc_trees
from kos.notation.udc import Node
from kos.notation.udc.matcher import Facet, Operand, finds, list_terms
from kos.notation.udc.query import All, Not, Query, Sought, Words, list_sought_numbers
from kos.udc.search.index import FEW_TERMS, TERM_BITS, CompoundIndex

Mask = NDArray[np.bool_]

_POSTINGS = """
SELECT postings FROM facet WHERE is_range = 0 AND low >= :low AND low < :high AND high <= :high
UNION ALL
SELECT postings FROM facet WHERE :ranges AND is_range = 1 AND low < :high AND high > :low
"""
_PLACE = (1 << TERM_BITS) - 1


class QueryEvaluator:
    """Evaluates queries on one catalogue. It caches its look-ups, so use it for one request."""

    def __init__(self, compounds: CompoundIndex, in_ranges: bool = True) -> None:
        """Prepare to search one index. Unless `in_ranges`, members of ranges are not found."""
        self.compounds, self._rows, self._in_ranges = compounds, compounds.rows, in_ranges
        self._postings: dict[Facet, Numbers] = {}
        self._marks: dict[Node, Numbers] = {}

    def count(self, query: Query) -> int:
        """Return how many documents a query finds."""
        return int(np.count_nonzero(self._find_documents(query)))

    def find_filings(self, query: Query) -> Numbers:
        """Return the first matching row in `filing` for each document found, in filing order."""
        rows, size = self._rows, self.compounds.catalogue.size
        found = np.flatnonzero(self._find_documents(query)[rows.document])
        matches = self._find_marks_of_any(list(list_sought_numbers(query)))[rows.mark[found]]
        # A document that only NOT found has no matching row, and is filed by its first.
        ranks, owners = found + ~matches * len(rows.mark), rows.document[found]
        best = np.full(size, 2 * len(rows.mark))
        np.minimum.at(best, owners, ranks)
        return np.array(rows.filing[found[best[owners] == ranks]], np.int64)

    def _find_documents(self, query: Query) -> Mask:
        """Return a mask of the documents that a query finds."""
        if isinstance(query, Words):
            return self._find_documents(query.meaning)
        if isinstance(query, Not):
            return self._find_documents_with(None) & ~self._find_documents(query.operand)
        if isinstance(query, Sought):
            return self._find_documents_with(self._find_marks_of_any([query.tree]))
        if isinstance(query, All):
            return reduce(np.logical_and, map(self._find_documents, query.operands))
        # Words may stand for hundreds of numbers, whose documents are gathered in one pass.
        found = self._find_documents_with(
            self._find_marks_of_any([o.tree for o in query.operands if isinstance(o, Sought)])
        )
        for operand in query.operands:
            if not isinstance(operand, Sought):
                found |= self._find_documents(operand)
        return found

    def _find_documents_with(self, marks: Mask | None) -> Mask:
        """Return a mask of the documents with one of these marks, or with any for None."""
        rows, found = self._rows, np.zeros(self.compounds.catalogue.size, bool)
        if marks is None or marks.any():
            found[rows.document if marks is None else rows.document[marks[rows.mark]]] = True
        return found

    def _find_marks_of_any(self, trees: list[Node]) -> Mask:
        """Return a mask of the marks that any of these numbers finds."""
        found = np.zeros(len(self._rows.filed), bool)
        for tree in trees:
            if tree not in self._marks:
                self._marks[tree] = self._find_marks(tree)
            found[self._marks[tree]] = True
        return found

    def _find_marks(self, tree: Node) -> Numbers:
        """Return the marks that one number finds."""
        postings = [self._find_term(term) for term in dict.fromkeys(list_terms(tree, query=True))]
        if len(list_terms(tree, query=True)) == 1:
            return postings[0] >> TERM_BITS
        candidates = reduce(np.intersect1d, [np.unique(found >> TERM_BITS) for found in postings])
        return self._confirm(tree, candidates, postings) if len(candidates) else candidates

    def _find_term(self, term: Operand) -> Numbers:
        """Return the postings of the terms that have every facet of a query's term."""
        first, *others = sorted(map(self._find_facet, term.facets), key=len)
        for other in others:
            first = first[np.isin(first, other)]
        return first

    def _find_facet(self, facet: Facet) -> Numbers:
        if facet not in self._postings:
            asked = facet.covers._asdict() | {"ranges": self._in_ranges}
            blobs = self.compounds.index.rows(_POSTINGS, asked)
            self._postings[facet] = np.frombuffer(b"".join([b for (b,) in blobs]), np.int64)
        return self._postings[facet]

    def _confirm(self, tree: Node, candidates: Numbers, postings: list[Numbers]) -> Numbers:
        """Return the candidate marks that a number really finds.

        Marks of one pattern whose terms match alike share a verdict, so only one of them is parsed.
        """
        columns = [self._rows.pattern[candidates]]
        for found in postings:
            places = np.zeros(len(self._rows.filed), np.int64)
            bits = 1 << np.minimum(found & _PLACE, FEW_TERMS)
            np.bitwise_or.at(places, found >> TERM_BITS, bits)
            columns.append(places[candidates])
        _, first, kinds = np.unique(
            np.column_stack(columns), axis=0, return_index=True, return_inverse=True
        )
        numbers = self._rows.filed[candidates[first]].tolist()
        verdicts = {
            mark.n: any(finds(tree, other) for other in parse_udc_trees(mark.normal))
            for mark in self.compounds.catalogue.list_classmarks_numbered(numbers)
        }
        confirmed: Numbers = candidates[np.array([verdicts[n] for n in numbers])[kinds.ravel()]]
        return confirmed
