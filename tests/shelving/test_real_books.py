"""The Library of Congress records on which the documented figures were measured."""

from itertools import islice

from kos.formats.marc import read_documents
from kos.formats.source import Source
from kos.progress import Report
from kos.shelving.methods.best import find_best_order
from kos.shelving.methods.gray import find_gray_order
from kos.shelving.options import Distance
from kos.shelving.profiles import Profiles
from kos.shelving.quality import compute_upper_bound, measure
from support import shared


def test_best_closes_most_of_the_gap_from_gray_order_to_the_bound():
    documents = read_documents(Source(shared("data/catalogue/lc-books.mrc.gz")), Report())
    profiles = Profiles.of(
        [{s.main for s in book.subjects if s.kind == "topic"} for book in islice(documents, 10_000)]
    )
    gray = measure(profiles, find_gray_order(profiles)).q
    best = measure(profiles, find_best_order(profiles, profiles.weights(Distance.HAMMING))).q
    assert 0.8 < (best - gray) / (compute_upper_bound(profiles).q - gray) <= 1
