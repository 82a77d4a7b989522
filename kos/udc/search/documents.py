"""Searches inside UDC numbers for documents, and suggests broader queries and related classes."""

from collections.abc import Iterator
from functools import cached_property
from itertools import groupby, islice
from typing import Any, NamedTuple

from kos.catalogue.document_list import DocumentHit, DocumentList, DocumentSelection, Places
from kos.catalogue.list_options import PLAIN, ListOptions
from kos.catalogue.result_rows import DOCUMENT_COLUMNS, Row, make_document_row
from kos.classmarks.coverage import covers_component
from kos.classmarks.reader import ClassmarkReader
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

#: Related classes are offered for so many of the query's classes, and so many of each relation.
_STARTING_POINTS, _RELATED_CLASSES = 3, 12


class RelatedClass(NamedTuple):
    """A class that a reader might search for next."""

    #: How the class stands to one of the query's: "same", "broader", "narrower" or "related".
    relation: str
    heading: Heading
    #: How many documents its number finds.
    total: int

    def as_json(self) -> dict[str, Any]:
        """Return the class with its relation and its number of documents."""
        return {"relation": self.relation, **self.heading.as_json(), "total": self.total}


class SearchResult:
    """The documents that a query finds, in filing order of the classmark that matched."""

    def __init__(self, query: Query, evaluators: list[QueryEvaluator]) -> None:
        self.query, self._evaluators = query, evaluators

    @cached_property
    def total(self) -> int:
        """The number of documents found in all catalogues."""
        return sum(evaluator.count(self.query) for evaluator in self._evaluators)

    def hits(self, offset: int = 0, limit: int | None = None) -> Iterator[DocumentHit]:
        """Yield the documents found, skipping `offset` of them and stopping after `limit`."""
        return self.list_all().hits(offset, limit)

    def list_all(self) -> DocumentList:
        """Return the documents found, as a list that can be narrowed and sorted."""
        asked = {
            part.covers
            for tree in list_sought_numbers(self.query)
            for part in list_components(tree)
        }

        def find_places(reader: ClassmarkReader, normal: str) -> Places:
            return _merge_places(
                part.at
                for part in reader.read(normal).components
                if any(covers_component(keys, part.covers, part.is_range) for keys in asked)
            )

        selections = [
            DocumentSelection.of_filings(
                evaluator.compounds.catalogue, evaluator.find_filings(self.query)
            )
            for evaluator in self._evaluators
        ]
        return DocumentList(selections, "classmark", find_places)

    def rows(
        self, offset: int = 0, limit: int | None = None, options: ListOptions = PLAIN
    ) -> Iterator[Row]:
        """Yield a header, then a spreadsheet row for each document."""
        yield DOCUMENT_COLUMNS
        for hit in self.list_all().apply(options).hits(offset, limit):
            yield make_document_row(hit.record, hit.classmark)

    def as_json(self, offset: int, limit: int, options: ListOptions = PLAIN) -> dict[str, Any]:
        """Return the query, the total and one page of documents."""
        return {"query": str(self.query), **self.list_all().apply(options).as_json(offset, limit)}


class Search:
    """One search as a reader typed it, with its result, warnings and suggestions."""

    def __init__(
        self, state: State, text: str, schedule: Scheme | None, catalogue: str | None = None
    ) -> None:
        """Search one catalogue, or else all. `schedule` gives captions and related classes."""
        report, self._schedule = Report(), schedule
        captions = Captions(state, schedule, report)
        query = read_query(text, captions.look_up, report.warn)
        self._evaluators = [
            QueryEvaluator(compounds) for compounds in open_indexes(state, catalogue)
        ]
        if not self._evaluators:
            report.warn("No catalogue has UDC numbers")
        self.result = SearchResult(query, self._evaluators)
        #: The numbers that each run of words was taken to stand for.
        self.named = {words: named for words, named in captions.named.items() if named}
        self.warnings = report.warnings

    @cached_property
    def broader(self) -> SearchResult | None:
        """The result of the nearest broader query that finds something, if this finds nothing."""
        if self.result.total or not self._evaluators:
            return None
        # A range such as 0/9 answers nearly any query, so ranges count only on the second pass.
        outright = [QueryEvaluator(each.compounds, in_ranges=False) for each in self._evaluators]
        for evaluators in (outright, self._evaluators):
            for query in widen_query(self.result.query):
                if not SearchResult(query, evaluators).total:
                    continue
                found = SearchResult(query, self._evaluators)
                if found.total:
                    return found
        return None

    @cached_property
    def related(self) -> list[RelatedClass]:
        """The query's classes and their neighbours in the schedule, if they find documents."""
        schedule, found = self._schedule, dict[str, RelatedClass]()
        if not schedule:
            return []
        trees = islice(list_sought_numbers(self.result.query), _STARTING_POINTS)
        parts = (part for tree in trees for part in explain(tree, schedule))
        meanings = {part.meaning.heading.uri: part.meaning for part in parts if part.meaning}
        for heading, is_exact in islice(meanings.values(), _STARTING_POINTS):
            neighbours = _find_neighbours(schedule, heading) if is_exact else {"broader": [heading]}
            for relation, headings in neighbours.items():
                counted = (
                    RelatedClass(relation, h, self._count_documents(h.notation)) for h in headings
                )
                for related in islice(
                    (related for related in counted if related.total), _RELATED_CLASSES
                ):
                    if relation == "same" or related.heading.uri not in found:
                        found[related.heading.uri] = related
        return list(found.values())

    def _count_documents(self, notation: str) -> int:
        parsed = check(notation, partial=True).parsed
        return SearchResult(Sought(parsed.tree), self._evaluators).total if parsed else 0

    def as_json(self, offset: int, limit: int, options: ListOptions = PLAIN) -> dict[str, Any]:
        """Return a page of the result, with the broader result, captions and related classes."""
        return self.result.as_json(offset, limit, options) | {
            "broader": self.broader and self.broader.as_json(offset, limit, options),
            "captions": [
                {"words": words, **one._asdict()}
                for words, named in self.named.items()
                for one in named
            ],
            "related": [related.as_json() for related in self.related],
            "warnings": self.warnings,
        }


def _find_neighbours(schedule: Scheme, heading: Heading) -> dict[str, list[Heading]]:
    """Return a class and its neighbours in the schedule, by their relation to it."""
    targets = [note.target_uri for note in Entry(schedule, heading).clauses if note.target_uri]
    return {
        "same": [heading],
        "broader": schedule.parents(heading),
        "narrower": schedule.children(heading, limit=3 * _RELATED_CLASSES),
        "related": schedule.by_uris(targets),
    }


def _merge_places(places: Iterator[tuple[int, int]]) -> Places:
    """Merge the stretches of a text that overlap or touch, and return them in order."""
    marked = sorted({at for start, end in places for at in range(start, end)})
    runs = ([at for _, at in run] for _, run in groupby(enumerate(marked), lambda p: p[1] - p[0]))
    return [(run[0], run[-1] + 1) for run in runs]
