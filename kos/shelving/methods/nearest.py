"""Applies Losee's rule that the next document on a shelf is the one most like the last."""

import numpy as np

from kos.shelving.profiles import DistinctProfiles, Floats, Ints, Profiles, list_columns_by_row


def find_nearest_order(profiles: Profiles, weights: Floats) -> Ints:
    """Return the order in which each document is followed by the nearest one left.

    It starts as if from a document without features. Of equally near ones it takes the first.
    """
    distinct = DistinctProfiles(profiles)
    holders = [np.array(rows, np.intp) for rows in list_columns_by_row(distinct.matrix.T.tocsr())]
    sizes = distinct.matrix @ weights
    # Of those that share nothing with the last, the one with the fewest features is nearest.
    by_size = np.argsort(sizes, kind="stable")[::-1].tolist()
    waiting = np.ones(len(sizes), bool)
    common = np.zeros(len(sizes))
    order: list[int] = []
    while len(order) < len(sizes):
        while not waiting[by_size[-1]]:
            by_size.pop()
        related = [by_size[-1:]]
        for feature in distinct.rows[order[-1]] if order else ():
            rows = holders[feature] = holders[feature][waiting[holders[feature]]]
            common[rows] += weights[feature]
            related.append(rows)
        candidates = np.concatenate(related)
        distances = sizes[candidates] - 2 * common[candidates]
        common[candidates] = 0
        order.append(int(candidates[distances == distances.min()].min()))
        waiting[order[-1]] = False
    return distinct.documents(order)
