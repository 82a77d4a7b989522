"""The quality and processor time of each computed shelf order, against the Gray order's."""

import gc
import time
from functools import partial

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array, triu

from benchmarks.bench import Bench
from benchmarks.measurement import Comparison, Remark, Results, measure_in_turn, time_call
from kos.catalogue.catalogue import Catalogue
from kos.shelving.document_set import DocumentSet
from kos.shelving.options import Features, Method, Plan
from kos.shelving.profiles import DistinctProfiles, Profiles
from kos.shelving.quality import Quality, compute_upper_bound
from kos.store.folder import Folder


def compute_tighter_bound(profiles: Profiles) -> float:
    """Return an upper bound on the quality Q of any order, found by linear programming.

    It is the best Q if neighbours could be taken in fractions and could form rings.
    """
    matrix = DistinctProfiles(profiles).matrix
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
    return Quality(length / (len(profiles) - 1), compute_upper_bound(profiles).eu).q


def compare_orders(bench: Bench) -> Results:
    """Compare the processor time of each shelf order with the Gray order's, and give their Q."""
    documents = DocumentSet(Catalogue(Folder(bench.with_books.folder).current(), "books"))
    profiles = documents.profiles(Features.MAIN)
    plans = [Plan(method) for method in (Method.GRAY, Method.NEAREST, Method.BEST)]
    gc.freeze()  # Or each method would be charged for collecting among the records.
    timed = (
        partial(time_call, partial(documents.order, plan), time.process_time) for plan in plans
    )
    gray, *others = measure_in_turn(bench.runs, *timed)
    gc.unfreeze()
    for plan, taken in zip(plans[1:], others, strict=True):
        yield Comparison(f"Shelve `lc-books` by `{plan.method}`", "the Gray order", taken, gray)
    found = (f"{p.method} {documents.measure(documents.order(p), Plan()).q:.3f}" for p in plans)
    yield Remark(
        f"Q of lc-books: {', '.join(found)}. No order passes {compute_tighter_bound(profiles):.4f}"
    )
