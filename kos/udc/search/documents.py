"""Search inside UDC compounds: the documents, a broader query if there are none, and ways on."""

import heapq
from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import groupby, islice
from typing import Any, NamedTuple

from kos.catalogue.double_query import DocumentHit, Places, read_filings
from kos.catalogue.result_rows import DOCUMENT_COLUMNS, Row, make_document_row
from kos.classmarks.coverage import covers_component
from kos.classmarks.reader import UDC
from kos.notation.udc.broader_queries import widen_query
from kos.notation.udc.query import Query, Sought, list_sought_numbers, read_query
from kos.notation.udc.themes import list_components
from kos.notation.udc.verdict import check
from kos.progress import Report
from kos.schemes.entry import Entry
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme
from kos.store.state import State
from kos.udc.explain import explain
from kos.udc.search.answer import QueryEvaluator
from kos.udc.search.captions import Captions
from kos.udc.search.index import open_indexes

#: Ways on are offered from so many of the query's classes, and so many of each kind.
_STARTING_POINTS, _WAYS_ON = 3, 12


class RelatedClass(NamedTuple):
    #: "same", "broader", "narrower" or "related": how it stands to a class of the query.
    relation: str
    heading: Heading
    #: How many documents its number finds.
    total: int

    def as_json(self) -> dict[str, Any]:
        return {"relation": self.relation, **self.heading.as_json(), "total": self.total}


class SearchResult:
    """The documents that a query finds, in filing order of the classmark that matched."""

    def __init__(self, query: Query, answers: list[QueryEvaluator]) -> None:
        self.query, self._answers = query, answers

    @cached_property
    def total(self) -> int:
        return sum(answers.count(self.query) for answers in self._answers)

    def hits(self, offset: int = 0, limit: int | None = None) -> Iterator[DocumentHit]:
        end = self.total if limit is None else min(self.total, offset + limit)
        if offset >= end:
            return
        filed = ((a.compounds.catalogue, a.filed(self.query)[:end]) for a in self._answers)
        lists = [(catalogue, rows) for catalogue, rows in filed if len(rows)]
        if len(lists) == 1:
            lists, offset, end = [(lists[0][0], lists[0][1][offset:])], 0, end - offset
        catalogues = {catalogue.id: catalogue for catalogue, _ in lists}
        merged = heapq.merge(*(read_filings(catalogue, rows) for catalogue, rows in lists))
        asked = {
            part.covers
            for tree in list_sought_numbers(self.query)
            for part in list_components(tree)
        }

        @lru_cache(maxsize=1)
        def places(normal: str) -> Places:
            return _joined(
                part.at
                for part in UDC.read(normal).components
                if any(covers_component(keys, part.covers, part.is_range) for keys in asked)
            )

        for key, _, normal, id, *packed in islice(merged, offset, end):
            yield DocumentHit(catalogues[id].record(packed), UDC, normal, key, places(normal))

    def rows(self, offset: int = 0, limit: int | None = None) -> Iterator[Row]:
        """For a spreadsheet."""
        yield DOCUMENT_COLUMNS
        yield from (
            make_document_row(hit.record, hit.classmark) for hit in self.hits(offset, limit)
        )

    def as_json(self, offset: int, limit: int) -> dict[str, Any]:
        documents = [hit.as_json() for hit in self.hits(offset, limit)]
        return {"query": str(self.query), "total": self.total, "documents": documents}


class Search:
    def __init__(
        self, state: State, text: str, schedule: Scheme | None, catalogue: str | None = None
    ) -> None:
        """In one catalogue, or else in all. `schedule` gives captions and related classes."""
        report, self._schedule = Report(), schedule
        captions = Captions(state, schedule, report)
        query = read_query(text, captions.look_up, report.warn)
        self._answers = [QueryEvaluator(compounds) for compounds in open_indexes(state, catalogue)]
        if not self._answers:
            report.warn("No catalogue has UDC numbers")
        self.result = SearchResult(query, self._answers)
        #: What each run of words was taken to stand for.
        self.named = {words: named for words, named in captions.named.items() if named}
        self.warnings = report.warnings
        self.in_several = len(self._answers) > 1

    @cached_property
    def broader(self) -> SearchResult | None:
        """If nothing is found, the nearest broader query that finds something."""
        if self.result.total or not self._answers:
            return None
        # A range such as 0/9 answers nearly any query, so it alone ends the widening only at last.
        outright = [QueryEvaluator(answers.compounds, in_ranges=False) for answers in self._answers]
        for answers in (outright, self._answers):
            for query in widen_query(self.result.query):
                if (
                    SearchResult(query, answers).total
                    and (found := SearchResult(query, self._answers)).total
                ):
                    return found
        return None

    @cached_property
    def related(self) -> list[RelatedClass]:
        """The classes of the query and those that they lead to, where they find documents."""
        schedule, found = self._schedule, dict[str, RelatedClass]()
        if not schedule:
            return []
        trees = islice(list_sought_numbers(self.result.query), _STARTING_POINTS)
        parts = (part for tree in trees for part in explain(tree, schedule))
        meanings = {part.meaning.heading.uri: part.meaning for part in parts if part.meaning}
        for heading, is_exact in islice(meanings.values(), _STARTING_POINTS):
            ways = _ways_on(schedule, heading) if is_exact else {"broader": [heading]}
            for relation, headings in ways.items():
                counted = (RelatedClass(relation, h, self._total(h.notation)) for h in headings)
                for way in islice((way for way in counted if way.total), _WAYS_ON):
                    if relation == "same" or way.heading.uri not in found:
                        found[way.heading.uri] = way
        return list(found.values())

    def _total(self, notation: str) -> int:
        parsed = check(notation, partial=True).parsed
        return SearchResult(Sought(parsed.tree), self._answers).total if parsed else 0

    def as_json(self, offset: int, limit: int) -> dict[str, Any]:
        return self.result.as_json(offset, limit) | {
            "broader": self.broader and self.broader.as_json(offset, limit),
            "captions": [
                {"words": words, **one._asdict()}
                for words, named in self.named.items()
                for one in named
            ],
            "related": [way.as_json() for way in self.related],
            "warnings": self.warnings,
        }


def _ways_on(schedule: Scheme, heading: Heading) -> dict[str, list[Heading]]:
    targets = [note.target_uri for note in Entry(schedule, heading).clauses if note.target_uri]
    return {
        "same": [heading],
        "broader": schedule.parents(heading),
        "narrower": schedule.children(heading, limit=3 * _WAYS_ON),
        "related": schedule.by_uris(targets),
    }


def _joined(places: Iterator[tuple[int, int]]) -> Places:
    marked = sorted({at for start, end in places for at in range(start, end)})
    runs = ([at for _, at in run] for _, run in groupby(enumerate(marked), lambda p: p[1] - p[0]))
    return [(run[0], run[-1] + 1) for run in runs]
