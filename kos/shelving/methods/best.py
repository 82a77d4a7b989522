"""Searches for the best order, by treating a shelf as a short path through all profiles."""

import numpy as np

from kos.shelving.methods.candidate_pairs import find_candidate_pairs
from kos.shelving.methods.gray import find_gray_order
from kos.shelving.methods.join_runs import join_runs
from kos.shelving.methods.nearest import find_nearest_order
from kos.shelving.methods.three_opt import improve_order
from kos.shelving.profiles import DistinctProfiles, Floats, Ints, Profiles

#: With so few profiles, the Gray and nearest orders cost nothing and may be the better start.
_FEW = 2_000


def find_best_order(profiles: Profiles, weights: Floats) -> Ints:
    """Return the best order that the search finds. The same profiles always give the same one."""
    distinct = DistinctProfiles(profiles)
    if len(distinct.rows) < 3:
        return find_gray_order(profiles)
    # In Gray order, rows that are close are alike, which finds better pairs to try.
    gray = find_gray_order(Profiles(distinct.matrix, profiles.features))
    matrix, rows = distinct.matrix[gray], np.arange(len(gray))
    chance = np.random.default_rng(0)
    starts = [join_runs(matrix, weights, chance)]
    if len(rows) <= _FEW:
        starts += [rows, find_nearest_order(Profiles(matrix, profiles.features), weights)]
    pairs = find_candidate_pairs(matrix, weights, rows, chance)
    orders = [improve_order(matrix, weights, start, pairs) for start in starts]
    shortest = min(orders, key=lambda o: np.sum(abs(matrix[o[1:]] - matrix[o[:-1]]) @ weights))
    return distinct.documents(gray[shortest])
