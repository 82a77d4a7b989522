"""Builds a shelf by joining similar profiles into runs, and the runs into one."""

import numpy as np
from scipy.sparse import csr_array

from kos.shelving.methods.candidate_pairs import Pairs, find_candidate_pairs
from kos.shelving.profiles import Floats, Ints, find_largest

#: The share of its worthwhile pairs that each round joins. Later ones know what is still free.
_ROUNDS = (0.4, 0.4, 0.4, 0.5, 0.5, 0.7, 1, 1, 1, 1, 1, 1)
_BIDS = 10
#: Bids oscillate unless some of the last one is kept, and equal pairs must differ by a little.
_DAMPING, _JITTER = 0.3, 0.05


class _Runs:
    """Chains of profiles that are to stand side by side. At first each profile is one."""

    def __init__(self, size: int) -> None:
        self.neighbours: list[list[int]] = [[] for _ in range(size)]
        #: For an end of a run, its other end.
        self.far_end = list(range(size))

    def join(self, one: int, other: int) -> None:
        """Make two profiles neighbours, unless one is inside a run or that would close a ring."""
        beside, far_end = self.neighbours, self.far_end
        if len(beside[one]) < 2 and len(beside[other]) < 2 and far_end[one] != other:
            beside[one].append(other)
            beside[other].append(one)
            first, last = far_end[one], far_end[other]
            far_end[first], far_end[last] = last, first

    def free_sides(self) -> Ints:
        """Return how many more neighbours each profile can take."""
        return 2 - np.fromiter(map(len, self.neighbours), np.intp)

    def end_to_end(self) -> Ints:
        """Return the order that puts all runs end to end."""
        order: list[int] = []
        for start, beside in enumerate(self.neighbours):
            if len(beside) < 2 and self.far_end[start] >= start:
                order += [start, *beside]
                while order[-1] != self.far_end[start]:
                    order.append(sum(self.neighbours[order[-1]]) - order[-2])
        return np.array(order, np.intp)


def join_runs(matrix: csr_array, weights: Floats, chance: np.random.Generator) -> Ints:
    """Return an order of the rows, made by joining the most worthwhile pairs in rounds."""
    runs = _Runs(matrix.shape[0])
    for share in _ROUNDS:
        free = runs.free_sides()
        pairs = find_candidate_pairs(matrix, weights, np.flatnonzero(free), chance)
        apart = np.array(runs.far_end)[pairs.left] != pairs.right
        if not apart.any():
            break
        pairs = Pairs(pairs.left[apart], pairs.right[apart], pairs.likeness[apart])
        worth = _compute_worth(pairs, free, chance)
        worthwhile = np.flatnonzero(worth >= 0)
        chosen = worthwhile[np.argsort(-worth[worthwhile], kind="stable")]
        chosen = chosen[: int(share * len(chosen)) + 1]
        for pair in zip(pairs.left[chosen].tolist(), pairs.right[chosen].tolist(), strict=True):
            runs.join(*pair)
    return runs.end_to_end()


def _compute_worth(pairs: Pairs, free: Ints, chance: np.random.Generator) -> Floats:
    """Return each pair's likeness, less what both its profiles would give up for it.

    Joining by likeness alone spends profiles that had a choice on each other, and strands those
    that had none. So each profile prices a side at the best offer that it would have to turn down,
    and offers are bid again at those prices. This is max-product belief propagation.
    """
    count = len(pairs.left)
    likeness = pairs.likeness * (1 + _JITTER * chance.random(count) / np.maximum(pairs.likeness, 1))
    owners = np.concatenate((pairs.left, pairs.right))
    by_owner = np.argsort(owners, kind="stable")
    place = np.empty_like(by_owner)
    place[by_owner] = np.arange(2 * count)
    opposite = place[(by_owner + count) % (2 * count)]
    owners, values = owners[by_owner], likeness[by_owner % count]
    starts = np.flatnonzero(np.diff(owners, prepend=-1))
    lengths, both_free = np.diff(starts, append=2 * count), free[owners[starts]] == 2

    prices = np.zeros(2 * count)
    for _ in range(_BIDS):
        offers = values - prices[opposite]
        first, second, third = find_largest(offers, starts, 3)
        last_taken = np.repeat(np.where(both_free, second, first), lengths)
        first_refused = np.repeat(np.where(both_free, third, second), lengths)
        asked = np.where(offers >= last_taken, first_refused, last_taken)
        prices = _DAMPING * prices + (1 - _DAMPING) * asked
    worth: Floats = likeness - prices[place[:count]] - prices[place[count:]]
    return worth
