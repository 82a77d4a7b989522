"""Loading a catalogue from its files, adding to it, and removing it."""

from collections.abc import Mapping, Sequence
from hashlib import sha1
from itertools import islice

from kos import formats
from kos.catalogue.catalogue import Catalogue
from kos.catalogue.document import Details, Packed
from kos.catalogue.index import DOCUMENTS
from kos.catalogue.rdf import SUBJECTS
from kos.catalogue.update import Revision, revise
from kos.classmarks import assigned, links
from kos.classmarks.assigned import CATALOGUE, AssignedClassmarks
from kos.formats.document_records import Document
from kos.formats.source import Source
from kos.progress import Report
from kos.store.draft import Draft
from kos.store.uris import check_id
from kos.vocab import KOS

_WARNED_LENGTH = 60
_MENDED = "A classmark was mended. `kos catalogue unread --mended` says how"
_UNREAD = "A classmark cannot be read, and is kept as text. `kos catalogue unread` says why"
_NO_SCHEME = "A classmark names no scheme, and is kept as text. Give one with --scheme"


def load(
    draft: Draft,
    id: str,
    sources: Sequence[Source],
    report: Report,
    *,
    scheme: str | None = None,
    columns: Mapping[str, str] | None = None,
    append: bool = False,
) -> Catalogue:
    """Reads the files as one catalogue, which replaces any other under that ID.

    `scheme` says whose classmarks are those that state none. With `append`, the documents are
    added to the catalogue's, and replace those with their ids; so do those of a later file.
    """
    stated = check_id(scheme).lower() if scheme else ""
    with revise(draft, check_id(id), append, report) as revision:
        for number, source in enumerate(sources, 1):
            documents = formats.read_documents(source, report, columns=columns)
            reader = _Reader(revision, source, number, stated, report)
            for document in report.track(documents, f"Reading {source.name}"):
                reader.take(document)
    return Catalogue(draft, id)


class _Reader:
    """Takes the documents of one file."""

    def __init__(
        self, revision: Revision, source: Source, number: int, stated: str, report: Report
    ) -> None:
        self._revision, self._source, self._number = revision, source, number
        self._stated, self._report = stated, report
        self._repeats: dict[str, int] = {}
        self._highest_id = ""

    def _warn(self, oddity: str, document: Document, text: str = "") -> None:
        place = (self._source.name, document.position, text[:_WARNED_LENGTH])
        self._report.warn(oddity, ", ".join(filter(None, place)))

    def take(self, document: Document) -> None:
        revision = self._revision
        if document.deleted:
            # Only in an update is the mark an order. A full export may carry it from long ago.
            if revision.delete(document.id) or revision.appends:
                self._warn("A record that is marked as deleted was left out", document, document.id)
                return
            self._warn("A record is marked as deleted, but was loaded", document, document.id)
        typed = [t if t.scheme else t._replace(scheme=self._stated) for t in document.classmarks]
        details = Details.of(document)
        packed = self._identified(
            Packed(document.id, details.pack(), assigned.pack(typed)), document
        )
        if packed is None:
            return
        self._highest_id = max(self._highest_id, packed.id)
        classed = revision.classed(typed)
        self._warn_of_faults(classed, document)
        revision.put(packed, details, classed, self._number)

    def _identified(self, packed: Packed, document: Document) -> Packed | None:
        """With an id of its own within the file; None for a mere repeat."""
        if not packed.id:
            self._warn("A record has no id, and was given one from its content", document)
            digest = sha1((packed.details + packed.classmarks).encode()).hexdigest()
            packed = packed._replace(id=f"no-id-{digest[:12]}")
        # Most exports are in the order of their ids, which saves looking each up.
        is_new = packed.id > self._highest_id
        earlier = None if is_new else self._revision.from_file(packed.id, self._number)
        if earlier is None:
            return packed
        if earlier == packed and document.id:
            self._warn("A record is there twice, and was loaded once", document, packed.id)
            return None
        copy = self._repeats[packed.id] = self._repeats.get(packed.id, 1) + 1
        while self._revision.from_file(id := f"{packed.id} ({copy})", self._number):
            copy += 1
        if document.id:
            self._warn("A record repeats an id, and was kept under a new one", document, id)
        return packed._replace(id=id)

    def _warn_of_faults(self, classed: AssignedClassmarks, document: Document) -> None:
        for _, mark, _, typed in classed.assigned:
            if mark.warnings:
                self._warn(_MENDED, document, f"{typed.text} as {mark.normal}")
        for typed, _ in classed.unread:
            self._warn(_UNREAD if typed.scheme else _NO_SCHEME, document, typed.text)


def remove(draft: Draft, id: str, report: Report) -> None:
    """With the classmarks and subject headings that only it used."""
    catalogue = draft.dataset(CATALOGUE, id)
    is_last = len(draft.datasets(CATALOGUE)) == 1
    if is_last and not list(islice(draft.store.quads_for_pattern(None, KOS.kept, None), 1)):
        shared = (draft.find(*SUBJECTS), draft.find(*links.CLASSMARKS))
        draft.drop(catalogue, *filter(None, shared), *draft.datasets(links.KIND))
        return
    with revise(draft, id, False, report):
        pass  # No document is put again, so all go.
    draft.drop(draft.dataset(CATALOGUE, id))


def build_indexes(draft: Draft) -> None:
    """Loading a scheme may have catalogues read again. This saves their next reader the wait."""
    for catalogue in draft.datasets(CATALOGUE):
        draft.build_index(DOCUMENTS, catalogue)
