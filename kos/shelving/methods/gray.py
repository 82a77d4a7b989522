"""Makes Losee's order, in which each profile is read as a number in the reflected Gray code."""

from collections.abc import Sequence

import numpy as np

from kos.shelving.profiles import Ints, Profiles, list_columns_by_row


def find_gray_order(profiles: Profiles, features: Sequence[str] | None = None) -> Ints:
    """Return the documents in the order of their profiles' Gray codes.

    `features` are the code's digits from the left. Any features that it lacks follow on the right.
    """
    matrix = profiles.matrix
    if features is not None:
        column = {name: number for number, name in enumerate(profiles.features)}
        digits = dict.fromkeys((*features, *profiles.features))
        matrix = matrix[:, [column[name] for name in digits if name in column]].sorted_indices()
    # A 1 further left makes a larger number, but each 1 reflects the order of all that follows.
    # So a key need only list the ones, by their distance from the right, with alternating signs.
    nth = np.arange(matrix.nnz) - np.repeat(matrix.indptr[:-1], np.diff(matrix.indptr))
    signed = matrix.copy()
    signed.indices = (matrix.shape[1] - matrix.indices) * np.where(nth % 2, -1, 1)
    keys = [(*ones, 0) for ones in list_columns_by_row(signed)]
    return np.array(sorted(range(len(keys)), key=keys.__getitem__), np.intp)


def list_least_dissimilar_first(profiles: Profiles) -> list[str]:
    """Return the features in the reverse of the order that the theory asks for."""
    balance = np.abs(2 * profiles.counts - len(profiles))
    return [profiles.features[column] for column in np.argsort(-balance, kind="stable")]
