"""The quality and CPU time of each computed shelf order, against the Gray order's.

python -m benchmarks.shelving [MARC_FILE]
"""

import gc
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array, triu

from kos.catalogue import loading
from kos.formats.source import Source
from kos.report import Report
from kos.shelving.measures import Quality, upper_bound
from kos.shelving.plan import Features, Method, Plan
from kos.shelving.profiles import Distinct, Profiles
from kos.shelving.stock import Stock
from kos.store.folder import Folder

BOOKS = Path(__file__).resolve().parents[2] / "shared/data/catalogue/lc-books.mrc.gz"
RUNS = 3


def tighter_bound(profiles: Profiles) -> float:
    """Q by linear programming, if neighbours could be taken in fractions and form rings."""
    matrix = Distinct(profiles).matrix
    size, lengths = matrix.shape[0], np.diff(matrix.indptr)
    pairs = triu(matrix @ matrix.T, 1)
    close = pairs.data > 1
    left, right, likeness = pairs.row[close], pairs.col[close], pairs.data[close]
    # Pairs that share just one feature are too many. Each side that could have one gets its half.
    singles = np.minimum(matrix @ (np.bincount(matrix.indices) - 1), 2)
    each = np.arange(len(left))
    places = (np.r_[left, right, np.arange(size)], np.r_[each, each, len(left) + np.arange(size)])
    solved = linprog(
        -np.r_[likeness, np.full(size, 0.5)],
        A_ub=coo_array((np.ones(len(places[0])), places)),
        b_ub=np.full(size, 2),
        bounds=np.c_[np.zeros(len(left) + size), np.r_[np.ones(len(left)), singles]],
    )
    length = 2 * (matrix.nnz + solved.fun) - np.sort(lengths)[-2:].sum()
    return Quality(length / (len(profiles) - 1), upper_bound(profiles).eu).q


def main(file: Path = BOOKS) -> None:
    with TemporaryDirectory() as scratch, Folder(scratch).write("Load") as draft:
        stock = Stock(loading.load(draft, "books", [Source(file)], Report()))
    profiles = stock.profiles(Features.MAIN)
    gc.freeze()  # Or each method would be charged for collecting among the records.
    print(f"{len(stock):,} documents, {len(profiles.features):,} main headings")
    seconds = {}
    for method in (Method.GRAY, Method.NEAREST, Method.BEST):
        times = []
        for _ in range(RUNS):
            start = time.process_time()
            order = stock.order(Plan(method))
            times.append(time.process_time() - start)
        seconds[method] = min(times)
        print(
            f"{method:8} Q = {stock.measure(order, Plan()).q:.3f}  {seconds[method]:5.2f} s  "
            f"{seconds[method] / seconds[Method.GRAY]:4.1f} times Gray"
        )
    print(f"No order passes Q = {tighter_bound(profiles):.4f}")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
