"""Narrows, sorts and pages any list of documents, which may span several catalogues."""

import heapq
import json
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kos.catalogue.catalogue import Catalogue
from kos.catalogue.document import StoredDocument
from kos.catalogue.index import filings
from kos.catalogue.index.postings import Numbers
from kos.catalogue.index.word_index import NO_YEAR, WordIndex, make_creator_key, make_title_key
from kos.catalogue.list_options import ListOptions
from kos.catalogue.search.matching import match_documents, read_terms
from kos.classmarks.reader import ClassmarkReader, find_readers
from kos.schemes.scheme import KIND

#: The start and end of each matching part in the text of a classmark.
Places = list[tuple[int, int]]
Integers = NDArray[np.signedinteger[Any]]

_BATCH = 1000
#: Ranks after any year or row.
_LAST = (1 << 31) - 1
_READ = """
SELECT coalesce(mark.key, ''), code, coalesce(normal, ''), document.id, details, classmarks
FROM json_each(?) AS asked
CROSS JOIN document ON document.n = asked.value >> 32
LEFT JOIN filing ON filing.n = asked.value & 0xFFFFFFFF LEFT JOIN mark ON mark.n = filing.mark
ORDER BY asked.key
"""


@dataclass(frozen=True)
class DocumentHit:
    """A document in a list, with the classmark under which it is listed."""

    record: StoredDocument
    #: None if the document has no classmark.
    reader: ClassmarkReader | None
    #: The normal form of the classmark, or "".
    classmark: str
    key: str
    matched: Places

    def as_json(self, caption: "HitCaption | None" = None) -> dict[str, Any]:
        """Return the document's brief description, with the classmark and its matching parts."""
        record, details = self.record, self.record.details
        described = {
            "id": record.id,
            "title": details.title,
            "classmark": self.classmark,
            "matched": [list(place) for place in self.matched],
            "creator": details.creator,
            "year": details.year,
            "catalogue": record.catalogue,
            "uri": record.uri,
        }
        return described | {"classmark_caption": caption(self)} if caption else described


#: Returns the caption of the classmark under which a document is listed.
HitCaption = Callable[[DocumentHit], str]


@dataclass(frozen=True)
class DocumentSelection:
    """Some documents of one catalogue, as arrays of the same length and in any order."""

    catalogue: Catalogue
    documents: Numbers
    #: For each, the row in `filing` of the classmark to list it under, or `filings.NONE`.
    filings: Integers
    #: For each, how well it matches a search.
    scores: Integers | None = None

    @staticmethod
    def of_filings(catalogue: Catalogue, rows: Numbers) -> "DocumentSelection":
        """Return the documents in these rows of `filing`."""
        return DocumentSelection(catalogue, filings.find_documents(catalogue, rows), rows)

    @staticmethod
    def of_documents(
        catalogue: Catalogue,
        documents: Numbers,
        scores: Integers | None = None,
        preferred: Iterable[ClassmarkReader] = (),
    ) -> "DocumentSelection":
        """Return these documents, each under its first classmark of a preferred scheme if any."""
        base = filings.load_base_themes(catalogue, rank_codes(catalogue, preferred))
        return DocumentSelection(catalogue, documents, base.filings.take(documents), scores)

    def narrow(self, options: ListOptions) -> "DocumentSelection":
        """Return the documents that have the years, language and words of the options."""
        if not (options.years or options.language or options.words):
            return self
        columns, kept = WordIndex(self.catalogue).columns, np.ones(len(self.documents), bool)
        if options.years:
            years = columns.year.take(self.documents)
            kept &= (options.years[0] <= years) & (years <= options.years[1])
        if options.language:
            is_wanted = columns.languages == options.language
            kept &= is_wanted.take(columns.language.take(self.documents))
        if options.words:
            matches = match_documents(self.catalogue, read_terms(options.words))
            kept &= np.isin(self.documents, matches.documents)
        scores = None if self.scores is None else self.scores[kept]
        return DocumentSelection(self.catalogue, self.documents[kept], self.filings[kept], scores)

    def rank(self, sort: str) -> Integers:
        """Return a number for each document, by which the list is sorted."""
        if sort == "classmark":
            return np.where(self.filings == filings.NONE, _LAST, self.filings)
        if sort == "id":
            return np.zeros_like(self.documents)
        if sort == "relevance" and self.scores is not None:
            return -self.scores
        columns = WordIndex(self.catalogue).columns
        if sort in ("title", "creator"):
            places = columns.by_title if sort == "title" else columns.by_creator
            return places.take(self.documents)
        years = columns.year.take(self.documents)
        return np.where(years == NO_YEAR, _LAST, -years if sort == "newest" else years)


def rank_codes(catalogue: Catalogue, preferred: Iterable[ClassmarkReader] = ()) -> list[str]:
    """Return the codes of a catalogue's classmarks, with those that a list should show first.

    They are the preferred ones, then those of loaded schemes, and Dewey and UDC before others.
    """
    state, own = catalogue.state, {reader.code for reader in catalogue.readers.values()}
    ranked = [reader.code for reader in preferred]
    if len(own) > 1:
        for scheme in state.datasets(KIND):
            ranked += [reader.code for reader in find_readers(state, scheme)]
    return [code for code in dict.fromkeys([*ranked, "ddc", "udc", *sorted(own)]) if code in own]


def _match_nothing(reader: ClassmarkReader, classmark: str) -> Places:
    return []


@dataclass(frozen=True)
class DocumentList:
    """A list of documents in some order. Only the page that is asked for is read."""

    selections: Sequence[DocumentSelection]
    #: "relevance", "id", or one of `list_options.SORTS`. Ties go by catalogue and id.
    sort: str
    #: Returns the parts of a classmark that match the query.
    find_places: Callable[[ClassmarkReader, str], Places] = _match_nothing

    @property
    def total(self) -> int:
        """The number of documents."""
        return sum(len(selection.documents) for selection in self.selections)

    def apply(self, options: ListOptions) -> "DocumentList":
        """Return the list narrowed and sorted as the options say."""
        selections = []
        for selection in self.selections:
            if options.catalogue in ("", selection.catalogue.id):
                selections.append(selection.narrow(options))
        return replace(self, selections=selections, sort=options.sort or self.sort)

    def count_by_catalogue(self) -> Counter[str]:
        """Return how many of the documents each catalogue has, if it has any."""
        return +Counter({each.catalogue.id: len(each.documents) for each in self.selections})

    def count_by_language(self) -> Counter[str]:
        """Return how many of the documents are in each language, if any are."""
        counts: Counter[str] = Counter()
        for selection in self.selections:
            columns = WordIndex(selection.catalogue).columns
            found = np.bincount(columns.language.take(selection.documents)).tolist()
            counts.update(dict(zip(columns.languages.tolist(), found, strict=False)))
        del counts[""]
        return +counts

    def hits(self, offset: int = 0, limit: int | None = None) -> Iterator[DocumentHit]:
        """Yield the documents in order, skipping `offset` of them and stopping after `limit`."""
        end = self.total if limit is None else min(self.total, offset + limit)
        if offset >= end:
            return
        selections = [selection for selection in self.selections if len(selection.documents)]
        if len(selections) == 1:
            # With nothing to merge, the documents before the page need not be read.
            yield from (hit for _, hit in self._read(selections[0], offset, end))
            return
        lists = (self._read(selection, 0, end) for selection in selections)
        merged = heapq.merge(*lists, key=self._get_merge_key)
        yield from map(itemgetter(1), islice(merged, offset, end))

    def as_json(self, offset: int, limit: int, caption: HitCaption | None = None) -> dict[str, Any]:
        """Return the total and one page of documents, with the captions of classmarks if asked."""
        documents = [hit.as_json(caption) for hit in self.hits(offset, limit)]
        return {"total": self.total, "documents": documents}

    def _read(
        self, found: DocumentSelection, start: int, end: int
    ) -> Iterator[tuple[int, DocumentHit]]:
        """Yield a stretch of one catalogue's documents in order, each after its rank."""
        catalogue, ranks = found.catalogue, found.rank(self.sort)
        readers = {reader.code: reader for reader in catalogue.readers.values()}
        find_places = lru_cache(maxsize=1)(self.find_places)
        order = _sort_first(ranks, found.documents, end)[start:]
        for first in range(0, len(order), _BATCH):
            batch = order[first : first + _BATCH]
            asked = found.documents[batch] << 32 | found.filings[batch].astype(np.uint32)
            rows = catalogue.index.rows(_READ, [json.dumps(asked.tolist())])
            for rank, (key, code, normal, *packed) in zip(ranks[batch].tolist(), rows, strict=True):
                reader = readers.get(code)
                matched = find_places(reader, normal) if reader else []
                yield rank, DocumentHit(catalogue.record(packed), reader, normal, key, matched)

    def _get_merge_key(self, ranked: tuple[int, DocumentHit]) -> Any:
        """Return a key that compares across catalogues, which not every kind of rank does."""
        rank, hit = ranked
        if self.sort == "classmark":
            return (0, hit.key, hit.reader.code, hit.classmark) if hit.reader else (1,)
        if self.sort == "title":
            return make_title_key(hit.record.details)
        return make_creator_key(hit.record.details) if self.sort == "creator" else rank


def _sort_first(ranks: Integers, documents: Numbers, count: int) -> Numbers:
    """Return the places of the first `count` documents by rank and number, without sorting all."""
    last = min(count, len(ranks)) - 1
    places = np.flatnonzero(ranks <= np.partition(ranks, last)[last])
    keys = ranks.take(places).astype(np.int64) << 32 | documents.take(places)
    return places.take(np.argsort(keys, kind="stable")[:count])
