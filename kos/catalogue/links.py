"""Follows a document's subject headings and classmarks to classes and to other documents."""

from collections.abc import Sequence
from typing import NamedTuple

from pyoxigraph import NamedNode

from kos.catalogue.catalogue import Catalogue, ClassmarkRow, list_catalogues
from kos.catalogue.document import StoredDocument, SubjectHeading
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


class DocumentPage(NamedTuple):
    """One page of a list of documents, with the length of the whole list."""

    total: int
    records: list[StoredDocument]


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
        parts = (sorted(coverage.classes_of(part)) for part in classmark.components)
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


def list_documents_with_classmark(
    state: State, code: str, normal: str, offset: int, limit: int
) -> DocumentPage:
    """Return a page of the documents with exactly this classmark, by catalogue and id."""
    total, records = 0, list[StoredDocument]()
    for catalogue, mark in find_classmark(state, code, normal):
        records += catalogue.list_documents_with(mark, max(offset - total, 0), limit - len(records))
        total += mark.documents
    return DocumentPage(total, records)


def get_subject_heading(state: State, uri: NamedNode) -> SubjectHeading:
    """Return the subject heading with this URI. Raises `NotFoundError` if there is none."""
    graph = state.addresses.graph(*SUBJECTS)
    query = sparql_files.prepare_query("catalogue/subject.rq", subjects=graph, subject=uri)
    for row in state.engine.select(query):
        return make_subject_heading(*("" if term is None else term.value for term in row))
    raise NotFoundError(f"No document has the subject heading {uri.value}")


def list_documents_with_subject(
    state: State, uri: NamedNode, offset: int, limit: int
) -> DocumentPage:
    """Return a page of the documents with a subject heading, by catalogue and id."""
    total, records = 0, list[StoredDocument]()
    for catalogue in list_catalogues(state):
        graph = catalogue.dataset.graph
        query = sparql_files.prepare_query("catalogue/with-subject.rq", graph=graph, subject=uri)
        ids = [id.value for (id,) in state.engine.select(query) if id is not None]
        records += catalogue.by_ids(ids[max(offset - total, 0) :][: limit - len(records)])
        total += len(ids)
    return DocumentPage(total, records)
