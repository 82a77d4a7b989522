"""Builds and opens the SQLite index of the parts of a catalogue's UDC numbers.

It is made from the catalogue's index of documents, so it works with any SPARQL engine. In this
package a "mark" is a distinct UDC classmark, and a "row" is one document's use of one. Both are
counted from 0 in filing order.
"""

import sqlite3
from array import array
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from io import BytesIO

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from kos.catalogue.catalogue import Catalogue, list_catalogues
from kos.catalogue.index.postings import Numbers
from kos.catalogue.index.tables import DOCUMENTS
from kos.classmarks.graph import parse_udc_trees
from kos.classmarks.reader import UDC
from kos.notation.udc import SYSTEM
from kos.notation.udc.display import list_kwoc_entries
from kos.notation.udc.matcher import Facet, flatten
from kos.store.derived.cache import Cache
from kos.store.derived.sqlite import Index
from kos.store.state import IndexKind, State
from kos.udc.search import vectors

#: A posting is a mark, then the place of a term among the mark's terms.
TERM_BITS = 20
#: The places of so many terms fit into the bits of one number.
FEW_TERMS = 62

_NAME = f"udc-1-of-{DOCUMENTS.name}"
_TABLES = """
CREATE TABLE facet (is_range, low, high, postings BLOB, PRIMARY KEY (is_range, low, high));
-- The parts that a KWOC index lists, in filing order, each with the marks that have it.
CREATE TABLE keyword (n INTEGER PRIMARY KEY, key TEXT, keyword TEXT, documents INTEGER, marks BLOB);
CREATE INDEX keyword_key ON keyword (key);
-- The keywords and the classes above them: the dimensions of the vector space.
CREATE TABLE feature (notation TEXT PRIMARY KEY, n INTEGER) WITHOUT ROWID;
CREATE TABLE arrays (name TEXT PRIMARY KEY, packed BLOB);
"""
_PAGE = 20_000


@dataclass(frozen=True)
class Rows:
    """The arrays that lead from marks to rows and documents."""

    #: For each mark, its `ClassmarkRow.n`, and a number shared by marks whose terms are joined
    #: alike.
    filed: Numbers
    pattern: Numbers
    #: For each row, its mark, its document and its number in the table `filing`.
    mark: NDArray[np.int32]
    document: NDArray[np.int32]
    filing: NDArray[np.int32]


_ROWS: Cache[Rows] = Cache(16)
_SPACES: Cache[vectors.Space] = Cache(8)


class CompoundIndex:
    """The index of one catalogue's UDC numbers. It is built when it is first opened."""

    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self.index = catalogue.state.index(_kind(catalogue), catalogue.dataset)

    @cached_property
    def rows(self) -> Rows:
        """The arrays that lead from marks to documents, cached in memory."""
        return _ROWS.get([self.catalogue.dataset], lambda: Rows(**self._read_arrays("rows")))

    @cached_property
    def space(self) -> vectors.Space:
        """The vector space for finding similar documents, cached in memory."""
        graphs = [self.catalogue.dataset]
        return _SPACES.get(graphs, lambda: vectors.Space.of(self._read_arrays("space")))

    def _read_arrays(self, name: str) -> vectors.Arrays:
        ((packed,),) = self.index.rows("SELECT packed FROM arrays WHERE name = ?", [name])
        return dict(np.load(BytesIO(packed)))


def open_indexes(state: State, catalogue: str | None = None) -> list[CompoundIndex]:
    """Open the index of one catalogue, or by default of all, skipping any without UDC numbers."""
    catalogues = [Catalogue(state, catalogue)] if catalogue else list_catalogues(state)
    return [CompoundIndex(found) for found in catalogues if UDC in found.readers.values()]


def _kind(catalogue: Catalogue) -> IndexKind:
    # Not the catalogue itself: a state that referred to itself would keep its snapshot pinned.
    documents, size = catalogue.index, catalogue.size
    return IndexKind(_NAME, lambda _engine, _dataset, db: _write(documents, size, db))


def _read_marks(documents: Index) -> Iterator[tuple[int, str, int]]:
    """Yield each UDC classmark's `n`, normal form and number of documents, in filing order."""
    sql = "SELECT n, normal, documents FROM mark NOT INDEXED WHERE n > ? AND code = ? LIMIT ?"
    after = -1
    while page := documents.rows(sql, [after, UDC.code, _PAGE]):
        yield from page
        after = page[-1][0]


def _write(documents: Index, size: int, db: sqlite3.Connection) -> None:
    """Fill an empty database from the main index of a catalogue of `size` documents."""
    facets: dict[Facet, array[int]] = defaultdict(partial(array, "q"))
    keywords: dict[str, array[int]] = defaultdict(partial(array, "q"))
    patterns: dict[str, int] = {}
    filed, counts, pattern = array("q"), array("q"), array("q")
    for mark, (n, normal, count) in enumerate(_read_marks(documents)):
        trees = parse_udc_trees(normal)
        flat = [flatten(tree) for tree in trees]
        terms = [term for _, found in flat for term in found]
        for place, term in enumerate(terms):
            for facet in set(term.facets):
                facets[facet].append(mark << TERM_BITS | place)
        for keyword in {entry.keyword for tree in trees for entry in list_kwoc_entries(tree)}:
            keywords[keyword].append(mark)
        joined = ";".join(joined for joined, _ in flat) if len(terms) <= FEW_TERMS else normal
        pattern.append(patterns.setdefault(joined, len(patterns)))
        filed.append(n)
        counts.append(count)
    db.executescript(_TABLES)
    db.executemany(
        "INSERT INTO facet VALUES (?, ?, ?, ?)",
        ((facet.is_range, *facet.covers, facets.pop(facet).tobytes()) for facet in sorted(facets)),
    )
    rows = _make_rows(documents, np.array(filed), np.array(pattern), np.array(counts))
    _write_arrays(db, "rows", vars(rows))
    _write_keywords(db, keywords, rows, size)


def _make_rows(documents: Index, filed: Numbers, pattern: Numbers, counts: Numbers) -> Rows:
    mark = np.repeat(np.arange(len(filed), dtype=np.int32), counts)
    filing = np.arange(len(mark)) + (filed - (counts.cumsum() - counts))[mark]
    owners = array("i")
    sql = "SELECT document FROM filing WHERE n >= ? ORDER BY n LIMIT ?"
    while page := documents.rows(sql, [len(owners), _PAGE]):
        owners.extend([document for (document,) in page])
    return Rows(filed, pattern, mark, np.array(owners)[filing], filing.astype(np.int32))


def _write_keywords(
    db: sqlite3.Connection, marks: "dict[str, array[int]]", rows: Rows, size: int
) -> None:
    """Write the keywords with their marks, and the vector space that is made from them."""
    keyed = sorted((SYSTEM.key(keyword), keyword) for keyword in marks)
    listed = [marks[keyword] for _, keyword in keyed]
    with_keyword = np.frombuffer(b"".join(listed), np.int64)
    owners = np.repeat(np.arange(len(listed)), np.array([len(found) for found in listed], int))
    of_marks = _make_incidence(with_keyword, owners, len(rows.filed), len(listed))
    cited = _make_incidence(rows.document, rows.mark, size, len(rows.filed)) @ of_marks
    counts = np.bincount(cited.indices, minlength=len(listed)).tolist()
    db.executemany(
        "INSERT INTO keyword VALUES (?, ?, ?, ?, ?)",
        ((n, *named, counts[n], listed[n].tobytes()) for n, named in enumerate(keyed)),
    )
    features, space = vectors.build(cited, [keyword for _, keyword in keyed])
    db.executemany("INSERT INTO feature VALUES (?, ?)", features.items())
    _write_arrays(db, "space", space.arrays())


def _make_incidence(
    rows: NDArray[np.integer], columns: NDArray[np.integer], height: int, width: int
) -> sparse.csr_array:
    """Return a sparse matrix with a 1 at each pair of a row and a column."""
    return sparse.csr_array((np.ones(len(rows), np.float32), (rows, columns)), (height, width))


def _write_arrays(db: sqlite3.Connection, name: str, arrays: vectors.Arrays) -> None:
    packed = BytesIO()
    np.savez(packed, allow_pickle=False, **arrays)
    db.execute("INSERT INTO arrays VALUES (?, ?)", [name, packed.getbuffer()])
