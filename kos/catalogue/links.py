"""Follows a document's subject headings and classmarks to classes and to other documents."""

from collections.abc import Sequence

import numpy as np
from pyoxigraph import NamedNode

from kos.catalogue.catalogue import Catalogue, ClassmarkRow, list_catalogues
from kos.catalogue.document import SubjectHeading
from kos.catalogue.document_list import DocumentList, DocumentSelection
from kos.catalogue.rdf import SUBJECTS, make_subject_heading
from kos.classmarks.coverage import load_coverage
from kos.classmarks.reader import ClassmarkReader, find_readers
from kos.errors import NotFoundError
from kos.notation.system import Classmark
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme
from kos.store import sparql_files
from kos.store.state import State
from kos.vocab import Statement

#: The most classes to show for one part of a classmark. A range may have members in hundreds.
_CLASSES_OF_A_PART = 3


def describe(state: State, uri: NamedNode) -> list[Statement]:
    """Return the triples about a document, subject heading, classmark or theme."""
    return list(
        state.engine.construct(sparql_files.prepare_query("catalogue/describe.rq", resource=uri))
    )


def find_cited_classes(
    schemes: Sequence[Scheme], reader: ClassmarkReader, classmark: Classmark
) -> list[tuple[Scheme, list[Heading]]]:
    """Return each full scheme that has classes for a classmark's parts, with those classes.

    The classes are in citation order.
    """
    cited = []
    for scheme in schemes:
        if scheme.source or reader not in find_readers(scheme.state, scheme.dataset):
            continue
        coverage = load_coverage(scheme)
        components = coverage.take_apart(classmark).components
        parts = (sorted(coverage.classes_of(part)) for part in components)
        ids = dict.fromkeys(id for found in parts for id in found[:_CLASSES_OF_A_PART])
        narrowest = coverage.narrowest(set(ids))
        uris = [coverage.uris[id] for id in ids if id in narrowest]
        headings = [heading for heading in map(scheme.by_uri, uris) if heading]
        if headings:
            cited.append((scheme, headings))
    return cited


def find_classmark(state: State, code: str, normal: str) -> list[tuple[Catalogue, ClassmarkRow]]:
    """Return each catalogue that has a classmark, with its row there."""
    found = ((catalogue, catalogue.classmark(code, normal)) for catalogue in list_catalogues(state))
    return [(catalogue, mark) for catalogue, mark in found if mark]


def list_documents_with_classmark(state: State, code: str, normal: str) -> DocumentList:
    """Return the documents with exactly this classmark, by catalogue and id."""
    selections = [
        DocumentSelection.of_filings(catalogue, np.array(mark.filings, np.int64))
        for catalogue, mark in find_classmark(state, code, normal)
    ]
    return DocumentList(selections, "id")


def get_subject_heading(state: State, uri: NamedNode) -> SubjectHeading:
    """Return the subject heading with this URI. Raises `NotFoundError` if there is none."""
    graph = state.addresses.graph(*SUBJECTS)
    query = sparql_files.prepare_query("catalogue/subject.rq", subjects=graph, subject=uri)
    for row in state.engine.select(query):
        return make_subject_heading(*("" if term is None else term.value for term in row))
    raise NotFoundError(f"No document has the subject heading {uri.value}")


def list_documents_with_subject(state: State, uri: NamedNode) -> DocumentList:
    """Return the documents with a subject heading, by catalogue and id."""
    selections = []
    for catalogue in list_catalogues(state):
        graph = catalogue.dataset.graph
        query = sparql_files.prepare_query("catalogue/with-subject.rq", graph=graph, subject=uri)
        ids = [id.value for (id,) in state.engine.select(query) if id is not None]
        documents = np.array(catalogue.list_numbers(ids), np.int64)
        selections.append(DocumentSelection.of_documents(catalogue, documents))
    return DocumentList(selections, "id")


def list_all_documents(catalogue: Catalogue) -> DocumentList:
    """Return all documents of a catalogue, by id."""
    return DocumentList(
        [DocumentSelection.of_documents(catalogue, np.arange(catalogue.size))], "id"
    )
