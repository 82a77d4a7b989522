"""Documents and subject headings as RDF, and back."""

from collections.abc import Iterable

from pyoxigraph import Literal, NamedNode

from kos.catalogue.document import SUBDIVIDED, Details, SubjectHeading
from kos.store.draft import Draft
from kos.store.uris import Addresses, slug
from kos.vocab import DCT, KOS, RDF, RDFS, XSD

#: The kind and ID of the one graph that holds all subject headings.
SUBJECTS = ("subjects", "all")

_REMEMBERED = 300_000
# Written out once, since a load writes each millions of times.
_IS_DOCUMENT = f"{RDF.type} {DCT.BibliographicResource}"
_IDENTIFIER, _TITLE, _CREATOR = map(str, (DCT.identifier, DCT.title, DCT.creator))
_ISSUED, _LANGUAGE, _SUBJECT = map(str, (DCT.issued, DCT.language, DCT.subject))
_ISBN, _TYPED, _LABEL, _LIST = map(
    str, (KOS.isbn, KOS.typedClassmarks, RDFS.label, KOS.headingList)
)
_YEAR, _JSON = map(str, (XSD.gYear, RDF.JSON))


def document_address(addresses: Addresses, catalogue: str, id: str) -> NamedNode:
    return addresses.mint("catalogue", catalogue, slug(id))


def document_triples(
    uri: str, id: str, details: Details, classmarks: str, subjects: Iterable[str]
) -> str:
    """All but its links to classmarks. `uri` and `subjects` are URIs in their brackets."""
    said = [_IS_DOCUMENT, f"{_IDENTIFIER} {Literal(id)!s}"]
    for link, text in (
        (_TITLE, details.title),
        (_CREATOR, details.creator),
        (_LANGUAGE, details.language),
    ):
        if text:
            said.append(f"{link} {Literal(text)!s}")
    if details.year is not None:
        said.append(f'{_ISSUED} "{details.year:04}"^^{_YEAR}')
    if classmarks != "[]":
        said.append(f"{_TYPED} {Literal(classmarks)!s}^^{_JSON}")
    said += [f"{_ISBN} {Literal(isbn)!s}" for isbn in details.isbns]
    said += [f"{_SUBJECT} {subject}" for subject in subjects]
    return f"{uri} " + f" .\n{uri} ".join(said) + " .\n"


def make_subject_heading(
    whole: str, main: str | None, kind: str, vocabulary: str | None
) -> SubjectHeading:
    """From what the graph says."""
    return SubjectHeading(whole, main or whole.partition(SUBDIVIDED)[0], kind, vocabulary or "")


class Subjects:
    """Changes the graph of subject headings. `finish` must follow."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._graph = draft.addresses.graph(*SUBJECTS)
        self._written: dict[SubjectHeading, str] = {}
        self._lists: dict[tuple[str, str], str] = {}
        self._changed = False

    def add(self, heading: SubjectHeading) -> str:
        """Gives its URI in brackets."""
        if uri := self._written.get(heading):
            return uri
        if len(self._written) >= _REMEMBERED:
            self._written.clear()
        uri = self._written[heading] = str(heading.address(self._draft.addresses))
        listed = self._list(heading.kind, heading.vocabulary)
        text = f"{uri} {_LABEL} {Literal(heading.whole)!s} .\n{uri} {_LIST} {listed} .\n"
        if heading.whole.partition(SUBDIVIDED)[0] != heading.main:
            text += f"{uri} {KOS.mainHeading} {Literal(heading.main)!s} .\n"
        self._draft.stream(self._graph, text)
        self._changed = True
        return uri

    def _list(self, kind: str, vocabulary: str) -> str:
        """One node says the kind and vocabulary of many headings, to save a triple on each."""
        if (kind, vocabulary) not in self._lists:
            uri = self._draft.addresses.mint("subject", slug(f"{kind}-{vocabulary}".rstrip("-")))
            text = f"{uri} {KOS.headingKind} {Literal(str(kind))!s} .\n"
            if vocabulary:
                text += f"{uri} {KOS.vocabulary} {Literal(vocabulary)!s} .\n"
            self._draft.stream(self._graph, text)
            self._lists[kind, vocabulary] = str(uri)
        return self._lists[kind, vocabulary]

    def release(self, uris: Iterable[NamedNode]) -> None:
        """Removes those that no document has any more."""
        self._written.clear()
        self._lists.clear()
        for _ in self._draft.sweep(self._graph, uris):
            self._changed = True

    def finish(self) -> None:
        if self._changed:
            self._draft.recount(*SUBJECTS)
