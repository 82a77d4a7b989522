"""Builds the vector space for finding similar documents.

Its dimensions, called features, are the parts of numbers (keywords) and the classes above them.
"""

from array import array
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from kos.notation.udc import SYSTEM

Arrays = dict[str, NDArray[Any]]

#: A class has this share of the weight of the class below it.
_FADING = 0.7
_ANCESTORS = 12
_DOCUMENTS_AT_ONCE = 50_000
_CSR = ("data", "indices", "indptr")


def weigh_lineage(keyword: str) -> Iterator[tuple[str, float]]:
    """Yield a keyword and the classes above it, each with its weight."""
    for steps, notation in enumerate((keyword, *islice(SYSTEM.broader(keyword), _ANCESTORS))):
        yield notation, _FADING**steps


def weigh_keywords(keywords: Iterable[str]) -> dict[str, float]:
    """Return the total weight that some keywords give to each feature."""
    weights: dict[str, float] = Counter()  # type: ignore[assignment]
    for keyword in set(keywords):
        for notation, weight in weigh_lineage(keyword):
            weights[notation] += weight
    return weights


@dataclass(frozen=True)
class Space:
    """The vectors of a catalogue's documents.

    They are not stored whole. A document's vector is its row of `cited @ lineages`, times `rarity`.
    """

    #: The matrices of documents by keywords, and of keywords by features.
    cited: sparse.csr_array
    lineages: sparse.csr_array
    #: The inverse document frequency of each feature.
    rarity: NDArray[np.float32]
    #: The length of each document's vector.
    lengths: NDArray[np.float32]

    def cosines(self, weights: Mapping[str, float], known: Mapping[str, int]) -> NDArray[Any]:
        """Return the cosine between a query's weighted features and each document.

        `known` gives the numbers of those features that the space has.
        """
        vector = np.zeros(len(self.rarity), np.float32)
        for notation, n in known.items():
            vector[n] = weights[notation] * self.rarity[n]
        unknown = sum(weight**2 for notation, weight in weights.items() if notation not in known)
        length = np.sqrt(vector @ vector + unknown * _rarity(len(self.lengths), 1) ** 2)
        products = self.cited @ (self.lineages @ (vector * self.rarity))
        return np.asarray(products / np.maximum(self.lengths * length, 1e-9))

    def arrays(self) -> Arrays:
        """Return the space as named arrays that can be saved."""
        matrices = {"cited": self.cited, "lineages": self.lineages}
        packed = {
            f"{name}_{part}": getattr(m, part) for name, m in matrices.items() for part in _CSR
        }
        return packed | {"rarity": self.rarity, "lengths": self.lengths}

    @staticmethod
    def of(arrays: Arrays) -> "Space":
        """Return the space that `arrays` took apart."""

        def matrix(name: str, width: int) -> sparse.csr_array:
            data, indices, starts = (arrays[f"{name}_{part}"] for part in _CSR)
            return sparse.csr_array((data, indices, starts), (len(starts) - 1, width))

        lineages = matrix("lineages", len(arrays["rarity"]))
        cited = matrix("cited", lineages.shape[0])
        return Space(cited, lineages, arrays["rarity"], arrays["lengths"])


def _rarity(documents: int, having: Any) -> Any:
    return np.log1p(documents / np.maximum(having, 1))


def build(cited: sparse.csr_array, keywords: Sequence[str]) -> tuple[dict[str, int], Space]:
    """Return the number of each feature, and the vector space of some documents.

    `cited` says which documents have which of the `keywords`.
    """
    features: dict[str, int] = {}
    weights, columns, starts = array("f"), array("i"), array("i", [0])
    for keyword in keywords:
        for notation, weight in weigh_lineage(keyword):
            columns.append(features.setdefault(notation, len(features)))
            weights.append(weight)
        starts.append(len(columns))
    packed = (np.array(weights), np.array(columns), np.array(starts))
    lineages = sparse.csr_array(packed, (len(keywords), len(features)))
    cited.data[:] = 1
    size = cited.shape[0]

    def chunks() -> Iterator[sparse.csr_array]:
        for start in range(0, size, _DOCUMENTS_AT_ONCE):
            yield cited[start : start + _DOCUMENTS_AT_ONCE] @ lineages

    having = sum(np.bincount(chunk.indices, minlength=len(features)) for chunk in chunks())
    rarity = _rarity(size, having).astype(np.float32)
    lengths = np.concatenate([np.sqrt(chunk.power(2) @ rarity**2) for chunk in chunks()])
    return features, Space(cited, lineages, rarity, lengths)
