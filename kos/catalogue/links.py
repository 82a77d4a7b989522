"""Where a document's subject headings and classmarks lead: to classes, and to other documents."""

from collections.abc import Sequence
from typing import NamedTuple

from pyoxigraph import NamedNode

from kos.catalogue.catalogue import Catalogue, Filed, all_catalogues
from kos.catalogue.document import Record, SubjectHeading
from kos.catalogue.rdf import SUBJECTS, heading_from
from kos.classmarks.coverage import reach_of
from kos.classmarks.reader import Coding, codings_found_by
from kos.errors import NotFoundError
from kos.notation.system import Classmark
from kos.schemes.heading import Heading
from kos.schemes.scheme import Scheme
from kos.store import sparql_files
from kos.store.state import State
from kos.vocab import Statement

#: A range may have members in hundreds of classes.
_CLASSES_OF_A_PART = 3


class Listed(NamedTuple):
    """One page of some documents."""

    total: int
    records: list[Record]


def describe(state: State, uri: NamedNode) -> list[Statement]:
    return list(
        state.engine.construct(sparql_files.prepared("catalogue/describe.rq", resource=uri))
    )


def classes_cited(
    schemes: Sequence[Scheme], coding: Coding, classmark: Classmark
) -> list[tuple[Scheme, list[Heading]]]:
    """For each full scheme that has any, the classes of a classmark's parts in citation order."""
    cited = []
    for scheme in schemes:
        if scheme.source or coding not in codings_found_by(scheme.state, scheme.dataset):
            continue
        reach = reach_of(scheme)
        parts = (sorted(reach.classes_of(part)) for part in classmark.components)
        ids = dict.fromkeys(id for found in parts for id in found[:_CLASSES_OF_A_PART])
        narrowest = reach.narrowest(set(ids))
        uris = [reach.uris[id] for id in ids if id in narrowest]
        if headings := [heading for uri in uris if (heading := scheme.by_uri(uri))]:
            cited.append((scheme, headings))
    return cited


def filed_under(state: State, code: str, normal: str) -> list[tuple[Catalogue, Filed]]:
    """A classmark, in each catalogue that has it."""
    found = ((catalogue, catalogue.classmark(code, normal)) for catalogue in all_catalogues(state))
    return [(catalogue, mark) for catalogue, mark in found if mark]


def classed_at(state: State, code: str, normal: str, offset: int, limit: int) -> Listed:
    """The documents that have just this classmark, by catalogue and id."""
    total, records = 0, list[Record]()
    for catalogue, mark in filed_under(state, code, normal):
        records += catalogue.classed_at(mark, max(offset - total, 0), limit - len(records))
        total += mark.documents
    return Listed(total, records)


def subject_at(state: State, uri: NamedNode) -> SubjectHeading:
    graph = state.addresses.graph(*SUBJECTS)
    query = sparql_files.prepared("catalogue/subject.rq", subjects=graph, subject=uri)
    for row in state.engine.select(query):
        return heading_from(*("" if term is None else term.value for term in row))
    raise NotFoundError(f"No document has the subject heading {uri.value}")


def with_subject(state: State, uri: NamedNode, offset: int, limit: int) -> Listed:
    """By catalogue and id."""
    total, records = 0, list[Record]()
    for catalogue in all_catalogues(state):
        graph = catalogue.dataset.graph
        query = sparql_files.prepared("catalogue/with-subject.rq", graph=graph, subject=uri)
        ids = [id.value for (id,) in state.engine.select(query) if id is not None]
        records += catalogue.by_ids(ids[max(offset - total, 0) :][: limit - len(records)])
        total += len(ids)
    return Listed(total, records)
