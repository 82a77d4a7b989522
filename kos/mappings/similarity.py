"""How alike texts are: the cosine of their TF-IDF vectors over parts of words.

Parts of words stand in for stems, so that no language needs rules of its own.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
from scipy.sparse import csr_array, diags_array

from kos.schemes.text import words

_GRAM = 4
#: How many cosines are held in memory at once.
_BLOCK = 4_000_000


def vectorise(old: Sequence[str], new: Sequence[str]) -> tuple[csr_array, csr_array]:
    """Return a row of length 1 for each text of either list, weighted over both lists."""
    columns: dict[str, int] = {}

    @cache
    def split_word(word: str) -> list[int]:
        padded = f" {word} "
        grams = (padded[at : at + _GRAM] for at in range(max(len(padded) - _GRAM + 1, 1)))
        return [columns.setdefault(gram, len(columns)) for gram in grams]

    indices: list[int] = []
    counts: list[int] = []
    starts = [0]
    for text in (*old, *new):
        found = Counter(column for word in words(text) for column in split_word(word))
        indices += found.keys()
        counts += found.values()
        starts.append(len(indices))
    used, size = np.array(indices, dtype=np.int64), len(starts) - 1
    rarity = np.log((size + 1) / np.bincount(used)) if indices else np.zeros(0)
    weights = (1 + np.log(np.array(counts))) * rarity[used]
    matrix = csr_array((weights, used, starts), shape=(size, max(len(columns), 1)))
    lengths = np.sqrt(matrix.multiply(matrix).sum(axis=1))
    matrix = csr_array(diags_array(1 / np.maximum(lengths, 1e-9)) @ matrix)
    return matrix[: len(old)], matrix[len(old) :]


def find_nearest(
    queries: csr_array, others: csr_array, count: int
) -> Iterator[list[tuple[int, float]]]:
    """Yield for each query up to `count` rows of `others` with their cosines, nearest first."""
    columns, size = csr_array(others.T), others.shape[0]
    count, step = min(count, size), max(_BLOCK // max(size, 1), 1)
    for start in range(0, queries.shape[0], step):
        for cosines in (queries[start : start + step] @ columns).toarray():
            best = np.argpartition(-cosines, count - 1)[:count] if count else np.arange(0)
            found = [(int(row), float(cosines[row])) for row in best if cosines[row] > 0]
            yield sorted(found, key=lambda hit: (-hit[1], hit[0]))


def compare_rows(old: csr_array, new: csr_array, pairs: Sequence[tuple[int, int]]) -> list[float]:
    """Return the cosine of each pair of a row of `old` and a row of `new`."""
    cosines: list[float] = []
    for start in range(0, len(pairs), 20_000):
        rows, columns = zip(*pairs[start : start + 20_000], strict=True)
        cosines += old[list(rows)].multiply(new[list(columns)]).sum(axis=1).tolist()
    return cosines
