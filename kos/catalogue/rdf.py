"""Writes documents and subject headings as RDF, and reads subject headings back."""

from collections.abc import Iterable

from pyoxigraph import Literal, NamedNode

from kos.catalogue.document import SUBDIVIDED, Details, SubjectHeading
from kos.store.draft import GraphEditor
from kos.store.triples import Property, format_properties
from kos.store.uris import Addresses, slug
from kos.vocab import DCT, KOS, RDF, RDFS, XSD

#: The kind and ID of the one graph that holds all subject headings.
SUBJECTS = ("subjects", "all")

_CACHED_HEADINGS = 300_000
# Written out once, since a load writes each millions of times.
_IS_DOCUMENT = (str(RDF.type), str(DCT.BibliographicResource))
_IDENTIFIER, _TITLE, _CREATOR = map(str, (DCT.identifier, DCT.title, DCT.creator))
_ISSUED, _LANGUAGE, _SUBJECT = map(str, (DCT.issued, DCT.language, DCT.subject))
_ISBN, _TYPED, _LABEL, _LIST = map(
    str, (KOS.isbn, KOS.typedClassmarks, RDFS.label, KOS.headingList)
)
_AGENCY, _OAI = map(str, (KOS.controlNumberAgency, KOS.oaiIdentifier))
_YEAR, _JSON = map(str, (XSD.gYear, RDF.JSON))


def mint_document_uri(addresses: Addresses, catalogue: str, id: str) -> NamedNode:
    """Return the URI of a document in a catalogue."""
    return addresses.mint("catalogue", catalogue, slug(id))


def format_document_triples(
    uri: str, id: str, details: Details, classmarks: str, subjects: Iterable[str]
) -> str:
    """Return a document's triples as N-Triples, except for its links to classmarks.

    `uri` and `subjects` are URIs in angle brackets.
    """
    said: list[Property] = [_IS_DOCUMENT, (_IDENTIFIER, Literal(id))]
    for link, text in (
        (_TITLE, details.title),
        (_CREATOR, details.creator),
        (_LANGUAGE, details.language),
        (_AGENCY, details.agency),
        (_OAI, details.oai_identifier),
    ):
        if text:
            said.append((link, Literal(text)))
    if details.year is not None:
        said.append((_ISSUED, f'"{details.year:04}"^^{_YEAR}'))
    if classmarks != "[]":
        said.append((_TYPED, f"{Literal(classmarks)!s}^^{_JSON}"))
    said += [(_ISBN, Literal(isbn)) for isbn in details.isbns]
    said += [(_SUBJECT, subject) for subject in subjects]
    return format_properties(uri, said)


def make_subject_heading(
    whole: str, main: str | None, kind: str, vocabulary: str | None
) -> SubjectHeading:
    """Return a subject heading from its values in the graph, which omits an obvious `main`."""
    return SubjectHeading(whole, main or whole.partition(SUBDIVIDED)[0], kind, vocabulary or "")


class Subjects:
    """Adds subject headings to their graph, and removes them."""

    def __init__(self, graph: GraphEditor, addresses: Addresses) -> None:
        self._graph, self._addresses = graph, addresses
        self._written: dict[SubjectHeading, str] = {}
        self._lists: dict[tuple[str, str], str] = {}

    def add(self, heading: SubjectHeading) -> str:
        """Add a subject heading to the graph, and return its URI in angle brackets."""
        if uri := self._written.get(heading):
            return uri
        if len(self._written) >= _CACHED_HEADINGS:
            self._written.clear()
        uri = self._written[heading] = str(heading.address(self._addresses))
        listed = self._add_list(heading.kind, heading.vocabulary)
        said: list[Property] = [(_LABEL, Literal(heading.whole)), (_LIST, listed)]
        if heading.whole.partition(SUBDIVIDED)[0] != heading.main:
            said.append((KOS.mainHeading, Literal(heading.main)))
        self._graph.add_text(format_properties(uri, said))
        return uri

    def _add_list(self, kind: str, vocabulary: str) -> str:
        """Return the URI of the node for a kind and vocabulary, adding the node if need be.

        Many headings share that node, which saves a triple on each.
        """
        if (kind, vocabulary) not in self._lists:
            uri = self._addresses.mint("subject", slug(f"{kind}-{vocabulary}".rstrip("-")))
            said = [(KOS.headingKind, Literal(str(kind)))]
            if vocabulary:
                said.append((KOS.vocabulary, Literal(vocabulary)))
            self._graph.add_text(format_properties(uri, said))
            self._lists[kind, vocabulary] = str(uri)
        return self._lists[kind, vocabulary]

    def release(self, uris: Iterable[NamedNode]) -> None:
        """Remove those of these subject headings that no document has any more."""
        self._written.clear()
        self._lists.clear()
        self._graph.remove_unused(uris)
