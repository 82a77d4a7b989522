"""Improves a shelf by local moves that reverse a stretch or move it elsewhere (3-opt)."""

from collections import deque
from collections.abc import Callable
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from kos.shelving.methods.candidate_pairs import Pairs
from kos.shelving.profiles import Floats, Ints, list_columns_by_row

#: How many of its most alike profiles each is tried beside.
_TRIED = 8
#: A smaller gain is a rounding error.
_LEAST = 1e-9

Likeness = Callable[[int, int], float]


def improve_order(matrix: csr_array, weights: Floats, order: Ints, pairs: Pairs) -> Ints:
    """Return the order after making moves until none raises the likeness of neighbours."""
    # A bookend closes the shelf to a ring. A profile beside it is spared one distance, which
    # comes to the same as sharing half of its weight.
    bookend, halves = len(order), matrix @ weights / 2
    features, half, weight = (
        list(map(set, list_columns_by_row(matrix))),
        halves.tolist(),
        weights.tolist(),
    )

    def likeness(one: int, other: int) -> float:
        if one == bookend or other == bookend:
            return float(half[min(one, other)])
        return float(sum(map(weight.__getitem__, features[one] & features[other])))

    fullest = np.argsort(-halves, kind="stable")[: 2 * _TRIED]
    pairs = Pairs(
        np.append(pairs.left, fullest),
        np.append(pairs.right, np.full_like(fullest, bookend)),
        np.append(pairs.likeness, halves[fullest]),
    )
    ring = _Ring(np.append(order, bookend), likeness, _find_most_alike(pairs, bookend + 1))
    waiting = deque(range(bookend + 1))
    while waiting:
        start = waiting.popleft()
        waiting.extend(ring.improve(start, 1) or ring.improve(start, -1))
    return np.roll(ring.order, -ring.places[bookend])[1:]


def _find_most_alike(pairs: Pairs, size: int) -> list[list[tuple[int, float]]]:
    """Return, for each profile, the few that are most like it, each with its likeness."""
    owners, others = np.append(pairs.left, pairs.right), np.append(pairs.right, pairs.left)
    likeness = np.tile(pairs.likeness, 2)
    ranked = np.lexsort((-likeness, owners))
    nth = np.arange(len(ranked)) - np.searchsorted(owners[ranked], owners[ranked])
    kept = ranked[nth < _TRIED]
    tried = list(zip(others[kept].tolist(), likeness[kept].tolist(), strict=True))
    starts = np.searchsorted(owners[kept], np.arange(size + 1)).tolist()
    return [tried[start:end] for start, end in pairwise(starts)]


class _Ring:
    """A shelf that is closed to a ring, on which moves are made in place."""

    def __init__(self, order: Ints, likeness: Likeness, tried: list[list[tuple[int, float]]]):
        self.order, self.places = order, np.argsort(order)
        self._likeness, self._tried = likeness, tried
        closed = [*order.tolist(), int(order[0])]
        #: For each profile, its two neighbours with their likeness to it.
        self._beside: list[dict[int, float]] = [{} for _ in order]
        for one, other in pairwise(closed):
            self._beside[one][other] = self._beside[other][one] = likeness(one, other)

    def improve(self, b: int, way: int) -> tuple[int, ...]:
        """Make the first gainful move that parts `b` from the profile before it.

        Returns the profiles that it touched, if any. It parts a|b, c|d and e|f, and joins b to c, d
        to e and f to a.
        """
        # Memory views give plain integers, at a third of the cost of indexing an array.
        order, places, size = self.order.data, self.places.data, len(self.order)
        beside, likeness, origin = self._beside, self._likeness, places[b]
        a = order[(origin - way) % size]
        for c, joined in self._tried[b]:
            opening = joined - beside[b][a]
            if opening <= _LEAST:
                break
            if c in beside[b]:
                continue
            to_c = (places[c] - origin) * way % size
            for turn in (-way, way):
                d = order[(places[c] + turn) % size]
                gain = opening - beside[c][d]
                if turn != way and gain + likeness(d, a) > _LEAST:
                    self._exchange(a, b, d, c)
                    return a, b, c, d
                for e, joined in self._tried[d]:
                    if gain + joined <= _LEAST:
                        break
                    if e in beside[d] or e in (a, b):
                        continue
                    inside = (places[e] - origin) * way % size < to_c
                    # Only these choices of f leave one ring and not two.
                    if turn != way:
                        steps: tuple[int, ...] = (way if inside else -way,)
                    else:
                        steps = (way, -way) if inside and d != a else ()
                    for step in steps:
                        f = order[(places[e] + step) % size]
                        if gain + joined - beside[e][f] + likeness(f, a) > _LEAST:
                            self._move(a, b, c, d, e, f, turn == way, step == way)
                            return a, b, c, d, e, f
        return ()

    def _move(
        self, a: int, b: int, c: int, d: int, e: int, f: int, d_after_c: bool, f_after_e: bool
    ) -> None:
        if not d_after_c:
            self._exchange(a, b, d, c)
            self._exchange(a, d, f, e)
        elif f_after_e:  # a b…e f…c d becomes a f…c b…e d
            self._exchange(a, b, e, f)
            self._exchange(b, f, c, d)
            self._exchange(a, e, f, d)
        else:  # a b…f e…c d becomes a f…b c…e d
            self._exchange(a, b, f, e)
            self._exchange(b, e, c, d)

    def _exchange(self, a: int, b: int, c: int, d: int) -> None:
        """Turn a b…c d into a c…b d, whichever way round the ring that reads."""
        if b == c or a == d:
            return
        beside, places, size = self._beside, self.places, len(self.order)
        del beside[a][b], beside[b][a], beside[c][d], beside[d][c]
        beside[a][c] = beside[c][a] = self._likeness(a, c)
        beside[b][d] = beside[d][b] = self._likeness(b, d)
        if (places[a] + 1) % size != places[b]:
            a, c = b, d
        # Turning round the rest of the ring comes to the same, so turn what does not wrap.
        start, end = sorted((places[a] + 1, places[c] + 1))
        self.order[start:end] = self.order[start:end][::-1]
        places[self.order[start:end]] = np.arange(start, end)
