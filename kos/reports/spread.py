"""How a collection spreads over a scheme or view, by its documents' base themes."""

import sqlite3
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from kos.catalogue.catalogue import Catalogue
from kos.catalogue.double_query import count_documents
from kos.catalogue.index import postings
from kos.catalogue.query_class import QueryClass
from kos.reports import report_cache
from kos.reports.concordance import check_classed
from kos.reports.report_cache import Listing
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme


class Count(NamedTuple):
    """The cached figures of a class that has documents. The id 0 stands for the whole scheme."""

    id: int
    documents: int
    here: int


class Share(NamedTuple):
    """The part of a collection that one class has."""

    heading: Heading
    #: How many documents are in or under the class.
    documents: int
    #: How many of them are in no narrower class.
    here: int

    def as_json(self) -> dict[str, Any]:
        """Return the class with its depth and figures."""
        figures = {"depth": self.heading.depth, "documents": self.documents, "here": self.here}
        return self.heading.as_json() | figures


class Spread:
    """The number of a catalogue's documents in each class of a scheme."""

    def __init__(self, scheme: Scheme, catalogue: Catalogue) -> None:
        check_classed(scheme, catalogue)
        self.scheme, self.catalogue = scheme, catalogue
        self.index = report_cache.cached_report(
            "spread-1", scheme, [catalogue.dataset.version], self._fill
        )
        self._counts = Listing(self.index, Count)

    def _fill(self, db: sqlite3.Connection) -> None:
        report_cache.write(db, Count, self._count())
        db.execute("CREATE INDEX count_id ON Count (id)")
        db.execute("CREATE INDEX count_here ON Count (here DESC, id)")

    def _count(self) -> Iterator[Count]:
        totals = count_documents(self.scheme, self.catalogue)
        used = self.scheme.by_uris(totals)
        targets = QueryClass.of_classes(self.scheme, used)

        def count_in_any(ids: list[int]) -> int:
            """Count the documents in any of the classes. It is no sum, as one may be in two."""
            if not ids:
                return 0
            return len(
                postings.find_filings(self.catalogue, replace(targets[0], listed=tuple(ids))).base
            )

        yield Count(0, count_in_any([heading.id for heading in used if heading.depth == 1]), 0)
        for heading, target in zip(used, targets, strict=True):
            coverage, total = target.coverage, totals[heading.uri]
            below = [
                id for id in coverage.children.get(heading.id, ()) if coverage.uris[id] in totals
            ]
            yield Count(heading.id, total, total - count_in_any(below))

    @property
    def placed(self) -> int:
        """The number of documents that have their base theme in any class."""
        return self._counts.page(0, 1)[0].documents

    @property
    def classes_used(self) -> int:
        """The number of classes that have a document in or under them."""
        return self._counts.total - 1

    def of(self, headings: Sequence[Heading]) -> list[Share]:
        """Return the share of each of the classes, in the order given."""
        ids = str([heading.id for heading in headings])
        found = self._counts.where("id IN (SELECT value FROM json_each(?))", ids).page(0, -1)
        counts = {count.id: count[1:] for count in found}
        return [Share(heading, *counts.get(heading.id, (0, 0))) for heading in headings]

    def fullest(self, limit: int) -> list[Share]:
        """Return the classes with the most documents that are in no narrower class."""
        sql = "SELECT id FROM Count WHERE here > 0 ORDER BY here DESC, id LIMIT ?"
        ids = [id for (id,) in self.index.rows(sql, [limit])]
        headings = self.scheme.by_ids(ids)
        return self.of([headings[id] for id in ids])

    def as_json(self, shares: Sequence[Share]) -> dict[str, Any]:
        """Return the totals of the whole scheme, with the given shares."""
        return {
            "documents": self.catalogue.size,
            "placed": self.placed,
            "classes_used": self.classes_used,
            "classes_empty": self.scheme.size - self.classes_used,
            "classes": [share.as_json() for share in shares],
        }


def make_sheet(shares: Sequence[Share]) -> Iterator[Sequence[object]]:
    """Yield a header and then a row for each share, for a spreadsheet."""
    yield "notation", "caption", "depth", "documents", "here", "uri"
    for heading, documents, here in shares:
        yield heading.notation, heading.caption, heading.depth, documents, here, heading.uri
