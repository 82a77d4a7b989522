"""Measures how alike neighbours on a shelf are, by Losee's M, E_u and Q, and bounds Q."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from kos.shelving.options import Distance
from kos.shelving.profiles import DistinctProfiles, Floats, Ints, Profiles, find_largest

#: How many pairs of documents the bound compares, in all and at once.
_PAIRS, _PAIRS_AT_ONCE = 200_000_000, 2_000_000


@dataclass(frozen=True)
class Quality:
    """The quality of a shelf order."""

    #: The mean distance between neighbours.
    m: float
    #: The mean distance that a shelf in random order is expected to have.
    eu: float

    @property
    def q(self) -> float:
        """Losee's Q. It is 1 at best, and 0 for a random order or if all documents are alike."""
        return 1 - self.m / self.eu if self.eu else 0.0

    def as_json(self) -> dict[str, float]:
        """Return M, E_u and Q."""
        return {"m": self.m, "eu": self.eu, "q": self.q}


def compute_expected_distance(probabilities: Floats, weights: Floats) -> float:
    """Return E_u, the expected distance between two documents if features are independent."""
    return float(np.sum(2 * probabilities * (1 - probabilities) * weights))


def measure(profiles: Profiles, order: Ints, distance: Distance = Distance.HAMMING) -> Quality:
    """Return the quality of an order of some documents."""
    weights = profiles.weights(distance)
    changes = abs(profiles.matrix[order[1:]] - profiles.matrix[order[:-1]])
    return _make_quality(profiles, weights, float(np.sum(changes @ weights)))


def compute_upper_bound(profiles: Profiles, distance: Distance = Distance.HAMMING) -> Quality:
    """Return a quality that no order can exceed.

    It is the quality if every profile could stand between the two that share most with it.
    """
    weights, matrix = profiles.weights(distance), DistinctProfiles(profiles).matrix
    if matrix.shape[0] < 2:
        return _make_quality(profiles, weights, 0)
    sizes = matrix @ weights
    first, second = _bound_most_shared(matrix, weights)
    # The distance between neighbours is what each has and does not share with the other.
    # The two ends of the shelf have one neighbour only.
    spared = np.sort(sizes - second)[-2:].sum()
    return _make_quality(
        profiles, weights, max(0, float(np.sum(2 * sizes - first - second) - spared))
    )


def _make_quality(profiles: Profiles, weights: Floats, length: float) -> Quality:
    mean = length / max(len(profiles) - 1, 1)
    return Quality(mean, compute_expected_distance(profiles.probabilities, weights))


def _bound_most_shared(matrix: csr_array, weights: Floats) -> tuple[Floats, Floats]:
    """Return, for each row, upper bounds on the two largest weights that it shares with others."""
    counts = np.bincount(matrix.indices, minlength=matrix.shape[1])
    # Features too common to follow up are granted as shared, which only loosens the bound.
    rarest = np.argsort(counts, kind="stable")
    common = rarest[np.cumsum(counts[rarest] ** 2) > _PAIRS]
    granted = matrix[:, common] @ weights[common]
    followed = np.setdiff1d(rarest, common)
    rest = matrix[:, followed]
    holders = rest.multiply(weights[followed]).T.tocsr()
    batches = np.cumsum(rest @ counts[followed]) // _PAIRS_AT_ONCE
    most = np.zeros((2, matrix.shape[0]))
    for rows in np.split(np.arange(len(batches)), np.flatnonzero(np.diff(batches)) + 1):
        pairs = rest[rows] @ holders
        lengths = np.diff(pairs.indptr)
        pairs.data[pairs.indices == np.repeat(rows, lengths)] = 0
        filled = lengths > 0
        most[:, rows[filled]] = find_largest(pairs.data, pairs.indptr[:-1][filled], 2)
    return most[0] + granted, most[1] + granted
