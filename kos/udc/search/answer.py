"""Answering a query from one catalogue's index. `matching.finds` defines what a number finds."""

from functools import reduce

import numpy as np
from numpy.typing import NDArray

from kos.catalogue.postings import Numbers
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
    """For one request: it remembers what it has looked up."""

    def __init__(self, compounds: CompoundIndex, in_ranges: bool = True) -> None:
        """Unless `in_ranges`, the members of a document's ranges are not found."""
        self.compounds, self._rows, self._in_ranges = compounds, compounds.rows, in_ranges
        self._postings: dict[Facet, Numbers] = {}
        self._marks: dict[Node, Numbers] = {}

    def count(self, query: Query) -> int:
        return int(np.count_nonzero(self._documents(query)))

    def filed(self, query: Query) -> Numbers:
        """For each document found, its first row in `filing` that matches; in filing order."""
        rows, size = self._rows, self.compounds.catalogue.size
        found = np.flatnonzero(self._documents(query)[rows.document])
        matches = self._any_of(list(list_sought_numbers(query)))[rows.mark[found]]
        # A document that only NOT found has no matching row, and is filed by its first.
        ranks, owners = found + ~matches * len(rows.mark), rows.document[found]
        best = np.full(size, 2 * len(rows.mark))
        np.minimum.at(best, owners, ranks)
        return np.array(rows.filing[found[best[owners] == ranks]], np.int64)

    def _documents(self, query: Query) -> Mask:
        if isinstance(query, Words):
            return self._documents(query.meaning)
        if isinstance(query, Not):
            return self._having(None) & ~self._documents(query.operand)
        if isinstance(query, Sought):
            return self._having(self._any_of([query.tree]))
        if isinstance(query, All):
            return reduce(np.logical_and, map(self._documents, query.operands))
        # Words may stand for hundreds of numbers, whose documents are gathered in one pass.
        found = self._having(
            self._any_of([o.tree for o in query.operands if isinstance(o, Sought)])
        )
        for operand in query.operands:
            if not isinstance(operand, Sought):
                found |= self._documents(operand)
        return found

    def _having(self, marks: Mask | None) -> Mask:
        """The documents with one of these marks, or else with any."""
        rows, found = self._rows, np.zeros(self.compounds.catalogue.size, bool)
        if marks is None or marks.any():
            found[rows.document if marks is None else rows.document[marks[rows.mark]]] = True
        return found

    def _any_of(self, trees: list[Node]) -> Mask:
        found = np.zeros(len(self._rows.filed), bool)
        for tree in trees:
            if tree not in self._marks:
                self._marks[tree] = self._found_by(tree)
            found[self._marks[tree]] = True
        return found

    def _found_by(self, tree: Node) -> Numbers:
        postings = [self._with_term(term) for term in dict.fromkeys(list_terms(tree, query=True))]
        if len(list_terms(tree, query=True)) == 1:
            return postings[0] >> TERM_BITS
        candidates = reduce(np.intersect1d, [np.unique(found >> TERM_BITS) for found in postings])
        return self._confirmed(tree, candidates, postings) if len(candidates) else candidates

    def _with_term(self, term: Operand) -> Numbers:
        first, *others = sorted(map(self._with_facet, term.facets), key=len)
        for other in others:
            first = first[np.isin(first, other)]
        return first

    def _with_facet(self, facet: Facet) -> Numbers:
        if facet not in self._postings:
            asked = facet.covers._asdict() | {"ranges": self._in_ranges}
            blobs = self.compounds.index.rows(_POSTINGS, asked)
            self._postings[facet] = np.frombuffer(b"".join([b for (b,) in blobs]), np.int64)
        return self._postings[facet]

    def _confirmed(self, tree: Node, candidates: Numbers, postings: list[Numbers]) -> Numbers:
        """Marks of one pattern whose terms match alike share a verdict, so one is read for all."""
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
