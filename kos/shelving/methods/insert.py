"""Inserts new documents on a shelf whose other documents stay where they are.

`standing` is the order of the documents that are there already.
"""

from bisect import bisect_left

import numpy as np

from kos.shelving.profiles import Floats, Ints, Profiles, list_columns_by_row, weigh_shared


def insert_by_rule(standing: Ints, ideal: Ints) -> Ints:
    """Insert each new document after the one that it follows in `ideal`, an order of all."""
    is_new = np.ones(len(ideal), bool)
    is_new[standing] = False
    # A document that was recatalogued since it got its mark is no guide to others.
    guides = np.full(len(ideal), -1)
    settled = find_already_in_order(standing, ideal)
    guides[standing[settled]] = settled
    after = np.maximum.accumulate(guides[ideal])[is_new[ideal]]
    return np.insert(standing, after + 1, ideal[is_new[ideal]])


def insert_by_likeness(standing: Ints, profiles: Profiles, weights: Floats) -> Ints:
    """Insert each new document where it adds least to the distances, or else at the far end."""
    matrix, bookend = profiles.matrix, len(profiles)
    features, holders = list_columns_by_row(matrix), matrix.T.tocsr()
    ring = np.append(standing, bookend)
    following, preceding = np.full((2, bookend + 1), -1)
    following[ring], preceding[ring] = np.roll(ring, -1), np.roll(ring, 1)
    bond, common = np.zeros((2, bookend + 1))
    bond[standing[:-1]] = weigh_shared(matrix, weights, standing[:-1], standing[1:])

    for new in np.flatnonzero(following < 0).tolist():
        related = [np.array([bookend])]
        for feature in features[new]:
            related.append(holders.indices[holders.indptr[feature] : holders.indptr[feature + 1]])
            common[related[-1]] += weights[feature]
        touched = np.concatenate(related)
        shelved = touched[following[touched] >= 0]
        lefts = np.concatenate((preceding[shelved], shelved))
        gains = common[lefts] + common[following[lefts]] - bond[lefts]
        lefts = lefts[gains == gains.max()]
        left = lefts[np.argmin(bond[lefts])]
        right = following[left]
        following[left], following[new], preceding[right], preceding[new] = new, right, new, left
        bond[left], bond[new] = common[left], common[right]
        common[touched] = 0

    order, after = [bookend], following.tolist()
    while after[order[-1]] != bookend:
        order.append(after[order[-1]])
    return np.array(order[1:], np.intp)


def find_already_in_order(standing: Ints, ideal: Ints) -> Ints:
    """Return the positions in `standing` of the most documents that are ordered as in `ideal`."""
    ranks = np.argsort(ideal)[standing].tolist()
    # For each length, take the rising sequence of that length whose last rank is lowest. `ends` has
    # its last position, and `lowest` that rank.
    ends: list[int] = []
    lowest: list[int] = []
    before = []
    for place, rank in enumerate(ranks):
        length = bisect_left(lowest, rank)
        before.append(ends[length - 1] if length else -1)
        ends[length : length + 1], lowest[length : length + 1] = [place], [rank]
    places = ends[-1:]
    while places and before[places[-1]] >= 0:
        places.append(before[places[-1]])
    return np.array(places[::-1], np.intp)
