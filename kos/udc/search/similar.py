"""Finds "more like this": documents ranked by the cosine between their UDC numbers and others."""

import json
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from kos.catalogue.document import StoredDocument
from kos.classmarks.graph import parse_udc_trees
from kos.classmarks.reader import JOINT, UDC
from kos.errors import KosError
from kos.notation.udc import Node
from kos.notation.udc.display import list_kwoc_entries
from kos.udc.search.index import CompoundIndex
from kos.udc.search.vectors import weigh_keywords

#: Scores are rounded to so many decimal places. Ties are in the order of catalogue and id.
_PLACES = 4


class SimilarDocument(NamedTuple):
    """A document with a score for how like it is to what was asked for."""

    record: StoredDocument
    #: The score runs from 0 to 1, and is 1 if the document has exactly the same parts.
    score: float

    @property
    def classmark(self) -> str:
        """All the document's UDC numbers as one text."""
        return f"{JOINT} ".join(list_udc_numbers(self.record))

    def as_json(self) -> dict[str, Any]:
        """Return the document's brief description with its score."""
        record = self.record
        described = {"id": record.id, "title": record.details.title, "classmark": self.classmark}
        return described | {"score": self.score, "catalogue": record.catalogue, "uri": record.uri}


def list_udc_numbers(record: StoredDocument) -> list[str]:
    """Return the normal forms of a document's UDC numbers."""
    return [given.classmark.normal for given in record.classmarks.assigned if given.reader == UDC]


def find_like_document(
    catalogues: Sequence[CompoundIndex], record: StoredDocument, limit: int
) -> list[SimilarDocument]:
    """Return the other documents that are most like this one, best first."""
    trees = [tree for normal in list_udc_numbers(record) for tree in parse_udc_trees(normal)]
    if not trees:
        raise KosError(f"The document {record.id!r} has no UDC number")
    found = find_like_numbers(catalogues, trees, limit + 1)
    return [other for other in found if other.record.uri != record.uri][:limit]


def find_like_numbers(
    catalogues: Sequence[CompoundIndex], trees: Sequence[Node], limit: int
) -> list[SimilarDocument]:
    """Return the documents that are most like some parsed numbers, best first.

    A document that shares no class with the numbers is left out.
    """
    weights = weigh_keywords(entry.keyword for tree in trees for entry in list_kwoc_entries(tree))
    found = (
        similar for compounds in catalogues for similar in _find_best(compounds, weights, limit)
    )
    return sorted(found, key=lambda similar: -similar.score)[:limit]


def _find_best(
    compounds: CompoundIndex, weights: dict[str, float], limit: int
) -> Iterator[SimilarDocument]:
    sql = "SELECT notation, n FROM feature WHERE notation IN (SELECT value FROM json_each(?))"
    known = dict(compounds.index.rows(sql, [json.dumps(list(weights))]))
    scores = compounds.space.cosines(weights, known).round(_PLACES)
    least = np.partition(scores, -limit)[-limit] if 0 < limit < len(scores) else 0
    found = np.flatnonzero((scores > 0) & (scores >= least))
    for n in found[np.argsort(-scores[found], kind="stable")][:limit].tolist():
        yield SimilarDocument(compounds.catalogue.page(n, 1)[0], round(float(scores[n]), _PLACES))
