"""Records which documents have which features, as a sparse matrix."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.special import entr

from kos.shelving.options import Distance

Ints = NDArray[np.intp]
Floats = NDArray[np.float64]

_PAIRS_AT_ONCE = 500_000


@dataclass(frozen=True)
class Profiles:
    """The features of some documents. One document's set of features is its profile."""

    #: A row for each document and a column for each feature.
    matrix: csr_array
    #: The features of the columns, in decreasing expected dissimilarity and then in code-point
    #: order.
    features: list[str]

    @staticmethod
    def of(documents: Sequence[Collection[str]]) -> "Profiles":
        """Return the profiles of documents, given the distinct features of each."""
        counts, size = Counter(chain(*documents)), len(documents)
        # Both distances expect most of a feature that half of the documents have.
        features = sorted(counts, key=lambda name: (abs(2 * counts[name] - size), name))
        column = {name: number for number, name in enumerate(features)}
        columns = np.fromiter(map(column.__getitem__, chain(*documents)), np.int32)
        starts = np.cumsum([0, *map(len, documents)], dtype=np.int32)
        matrix = csr_array((np.ones(len(columns)), columns, starts), (size, len(features)))
        matrix.sort_indices()
        return Profiles(matrix, features)

    def __len__(self) -> int:
        return int(self.matrix.shape[0])

    @cached_property
    def counts(self) -> Ints:
        """How many documents have each feature."""
        return np.bincount(self.matrix.indices, minlength=len(self.features))

    @property
    def probabilities(self) -> Floats:
        """The share of the documents that have each feature."""
        return self.counts / max(len(self), 1)

    def weights(self, distance: Distance) -> Floats:
        """Return what a difference in each feature adds to the distance."""
        p = self.probabilities
        if distance is Distance.HAMMING:
            return np.ones_like(p)
        bits: Floats = (entr(p) + entr(1 - p)) / np.log(2)
        return bits


def list_columns_by_row(matrix: csr_array) -> list[list[int]]:
    """Return the columns in which each row has a value."""
    columns = matrix.indices.tolist()
    return [columns[start:end] for start, end in pairwise(matrix.indptr.tolist())]


def weigh_shared(matrix: csr_array, weights: Floats, left: Ints, right: Ints) -> Floats:
    """Return, for each pair of rows, the weight of the features that both have."""
    sums = np.zeros(len(left))
    for start in range(0, len(left), _PAIRS_AT_ONCE):
        part = slice(start, start + _PAIRS_AT_ONCE)
        sums[part] = matrix[left[part]].multiply(matrix[right[part]]) @ weights
    return sums


def find_largest(values: Floats, starts: Ints, count: int) -> list[Floats]:
    """Return the largest, second largest and so on of each run of `values`.

    The runs begin at `starts`. The result is 0 where a run has no further positive value.
    """
    values, lengths = np.maximum(values, 0), np.diff(starts, append=len(values))
    found = [np.maximum.reduceat(values, starts)]
    while len(found) < count:
        at = np.flatnonzero(values == np.repeat(found[-1], lengths))
        values[at[np.searchsorted(at, starts)]] = 0
        found.append(np.maximum.reduceat(values, starts))
    return found


class DistinctProfiles:
    """Each profile once, since a shelf never gains by parting documents with the same one."""

    def __init__(self, profiles: Profiles) -> None:
        numbers: dict[tuple[int, ...], int] = {}
        rows = map(tuple, list_columns_by_row(profiles.matrix))
        self._kinds = np.array([numbers.setdefault(row, len(numbers)) for row in rows], np.intp)
        self.rows = list(numbers)
        self.matrix = profiles.matrix[np.unique(self._kinds, return_index=True)[1]]

    def documents(self, order: Sequence[int] | Ints) -> Ints:
        """Expand an order of the distinct profiles to an order of all documents."""
        return np.argsort(np.argsort(order)[self._kinds], kind="stable")
