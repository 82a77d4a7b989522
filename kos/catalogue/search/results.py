"""One search of classes, subject headings, titles and creators."""

from functools import cached_property
from typing import Any, NamedTuple

from kos.catalogue.catalogue import list_catalogues
from kos.catalogue.document_list import DocumentList, DocumentSelection, HitCaption, rank_codes
from kos.catalogue.list_options import PLAIN, ListOptions
from kos.catalogue.search.base_classes import BaseClass, BaseClasses
from kos.catalogue.search.matching import match_documents, read_terms
from kos.catalogue.search.spelling import propose_spellings
from kos.schemes.scheme import KIND
from kos.schemes.search.by_words import search
from kos.store.state import State

#: How many classes of a scheme are given for their documents, and how many for their own words.
CLASSES = 10


class ClassFound(NamedTuple):
    """A class that a search leads to."""

    scheme: str
    found: BaseClass
    #: How many of the matching documents have it as the narrowest class of their base theme.
    documents: int
    #: As in `ClassHit`, or "documents" if only they match.
    match: str

    def as_json(self) -> dict[str, Any]:
        """Return the class with its scheme, its number of documents and the kind of match."""
        counted = {"documents": self.documents, "match": self.match}
        return {"scheme": self.scheme, **self.found.as_json(), **counted}


class SearchResults:
    """What a text finds: the documents that have its words, and classes."""

    def __init__(
        self,
        state: State,
        text: str,
        scheme: str | None = None,
        lang: str | None = None,
        options: ListOptions = PLAIN,
    ) -> None:
        """Search all catalogues, and one scheme or by default all."""
        self._state, self._text, self._scheme, self._lang = state, text, scheme, lang
        self._options, self._terms = options, read_terms(text)
        if options.catalogue:
            list_catalogues(state, options.catalogue)  # This refuses an unknown ID.
        self._catalogues = list_catalogues(state)
        ids = [scheme] if scheme else [dataset.id for dataset in state.datasets(KIND)]
        #: The schemes that are searched. A catalogue that uses none adds its own, as bare numbers.
        self.schemes = [BaseClasses(state, id, lang) for id in ids]
        for catalogue in [] if scheme else self._catalogues:
            if catalogue.readers and not any(s.is_used_by(catalogue) for s in self.schemes):
                self.schemes.append(BaseClasses(state, rank_codes(catalogue)[0]))

    @cached_property
    def all_documents(self) -> DocumentList:
        """The matching documents, best first, before the options narrow or sort them."""
        preferred = self.schemes[0].readers if self._scheme else []
        selections = []
        for catalogue in self._catalogues:
            documents, scores = match_documents(catalogue, self._terms)
            selections.append(
                DocumentSelection.of_documents(catalogue, documents, scores, preferred)
            )
        return DocumentList(selections, "relevance")

    @cached_property
    def documents(self) -> DocumentList:
        """The matching documents, as the options have them."""
        return self.all_documents.apply(self._options)

    @cached_property
    def classes(self) -> list[ClassFound]:
        """The classes with most of the documents, and those whose own number or words match.

        A class with the very number comes first, and then those with more documents.
        """
        found = [each for within in self.schemes for each in self._find_classes(within)]
        number = self._text.strip()
        return sorted(found, key=lambda each: (each.found.notation != number, -each.documents))

    def _find_classes(self, within: BaseClasses) -> list[ClassFound]:
        selections = self.documents.selections
        hits = search(within.scheme, self._text, CLASSES) if within.scheme else []
        found = []
        if hits:
            counts = within.count_by_id(selections)
            for hit in hits:
                named = BaseClass(hit.heading.notation, hit.heading)
                found.append(ClassFound(within.id, named, int(counts[hit.heading.id]), hit.match))
        for holder, count in within.count(selections, CLASSES):
            if all(holder.heading != hit.heading for hit in hits):
                found.append(ClassFound(within.id, holder, count, "documents"))
        return found

    @cached_property
    def is_empty(self) -> bool:
        """Whether the text finds no class and no document, whatever the options."""
        schemes = (within.scheme for within in self.schemes if within.scheme)
        return not self.all_documents.total and not any(search(s, self._text, 1) for s in schemes)

    @cached_property
    def spelling(self) -> str | None:
        """If nothing matches, another spelling of the text that does find something."""
        if not self.is_empty:
            return None
        schemes = [within.scheme for within in self.schemes if within.scheme]
        for text in propose_spellings(self._text, self._catalogues, schemes):
            if not SearchResults(self._state, text, self._scheme, self._lang).is_empty:
                return text
        return None

    def as_json(self, offset: int, limit: int, caption: HitCaption | None = None) -> dict[str, Any]:
        """Return the classes, a page of the documents, and any other spelling."""
        return {
            "classes": [found.as_json() for found in self.classes],
            "documents": self.documents.as_json(offset, limit, caption),
            "spelling": self.spelling,
        }
