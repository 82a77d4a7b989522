"""Finds pairs of profiles that are worth trying as neighbours, without comparing all pairs."""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from kos.shelving.profiles import Floats, Ints, weigh_shared

#: How many others a profile is tried with for each of its features, and for each two of them.
_FOR_ONE, _FOR_TWO = 4, 7
#: Only so many of a profile's rarest features are taken two at a time.
_COMBINED = 8


class Pairs(NamedTuple):
    """Pairs of profiles, as parallel arrays."""

    left: Ints
    right: Ints
    #: The weight of the features that both have.
    likeness: Floats


def find_candidate_pairs(
    matrix: csr_array, weights: Floats, rows: Ints, chance: np.random.Generator
) -> Pairs:
    """Return pairs of these rows that share features, each pair once.

    The pairs are better if rows that are close in the matrix are alike.
    """
    size, width = matrix.shape
    part = matrix[rows]
    lengths, ends, columns = np.diff(part.indptr), part.indptr[1:], part.indices.astype(np.intp)
    shuffled = chance.permutation(part.nnz)
    codes = _pair_by_key(columns[shuffled], np.repeat(rows, lengths)[shuffled], _FOR_ONE, size)

    keys, holders = [], []
    for i, j in combinations(range(1, _COMBINED + 1), 2):
        long = lengths >= j
        keys.append(columns[ends[long] - i] * width + columns[ends[long] - j])
        holders.append(rows[long])
    key, holder = np.concatenate(keys), np.concatenate(holders)
    by_row = np.argsort(holder, kind="stable")
    codes += _pair_by_key(key[by_row], holder[by_row], _FOR_TWO, size)

    found = np.sort(np.concatenate(codes))
    left, right = np.divmod(found[np.diff(found, prepend=-1) > 0], size)
    return Pairs(left, right, weigh_shared(matrix, weights, left, right))


def _pair_by_key(keys: Ints, rows: Ints, distance: int, size: int) -> list[Ints]:
    """Pair each row with the next few that have its key. A pair is coded as one number."""
    grouped = np.argsort(keys, kind="stable")
    keys, rows = keys[grouped], rows[grouped]
    codes = []
    for step in range(1, distance + 1):
        same = keys[step:] == keys[:-step]
        one, other = rows[step:][same], rows[:-step][same]
        codes.append(np.minimum(one, other) * size + np.maximum(one, other))
    return codes
