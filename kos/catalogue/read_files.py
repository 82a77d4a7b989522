"""Loads a catalogue from its files, adds to one, and removes one."""

from collections.abc import Mapping, Sequence
from hashlib import sha1
from itertools import islice

from kos import formats
from kos.catalogue import word_index
from kos.catalogue.catalogue import Catalogue
from kos.catalogue.document import Details, Packed
from kos.catalogue.index import DOCUMENTS
from kos.catalogue.rdf import SUBJECTS
from kos.catalogue.update import CatalogueUpdate, update_catalogue
from kos.classmarks import assigned, links
from kos.classmarks.assigned import CATALOGUE, AssignedClassmarks
from kos.formats.document_records import Document
from kos.formats.source import Source
from kos.progress import Report
from kos.store.draft import Draft
from kos.store.uris import check_id
from kos.vocab import KOS

_WARNED_LENGTH = 60
_REPAIRED = "A classmark was repaired. `kos catalogue unread --mended` says how"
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
    """Read files as one catalogue, which replaces any other with that ID.

    `scheme` is the scheme of those classmarks that state none. With `append`, the documents are
    added to the catalogue's, and replace those with the same ids. So do those of a later file.
    """
    stated = check_id(scheme).lower() if scheme else ""
    with update_catalogue(draft, check_id(id), append, report) as update:
        for number, source in enumerate(sources, 1):
            documents = formats.read_documents(source, report, columns=columns)
            loader = _FileLoader(update, source, number, stated, report)
            for document in report.track(documents, f"Reading {source.name}"):
                loader.take(document)
    return Catalogue(draft, id)


class _FileLoader:
    """Passes the documents of one file to an update, and warns of what is wrong with them."""

    def __init__(
        self, update: CatalogueUpdate, source: Source, number: int, stated: str, report: Report
    ) -> None:
        self._update, self._source, self._number = update, source, number
        self._stated, self._report = stated, report
        self._repeats: dict[str, int] = {}
        self._highest_id = ""

    def _warn(self, warning: str, document: Document, text: str = "") -> None:
        place = (self._source.name, document.position, text[:_WARNED_LENGTH])
        self._report.warn(warning, ", ".join(filter(None, place)))

    def take(self, document: Document) -> None:
        """Add one document to the update, or delete it if its record says so."""
        update = self._update
        if document.deleted:
            # The mark is obeyed only in an update. A full export may carry it from long ago.
            if update.delete(document.id) or update.appends:
                self._warn("A record that is marked as deleted was left out", document, document.id)
                return
            self._warn("A record is marked as deleted, but was loaded", document, document.id)
        typed = [t if t.scheme else t._replace(scheme=self._stated) for t in document.classmarks]
        details = Details.of(document)
        packed = self._make_id_unique(
            Packed(document.id, details.pack(), assigned.pack(typed)), document
        )
        if packed is None:
            return
        self._highest_id = max(self._highest_id, packed.id)
        classmarks = update.read_classmarks(typed)
        self._warn_of_faults(classmarks, document)
        update.put(packed, details, classmarks, self._number)

    def _make_id_unique(self, packed: Packed, document: Document) -> Packed | None:
        """Return the document with an id that is unique in its file, or None for a duplicate."""
        if not packed.id:
            self._warn("A record has no id, and was given one from its content", document)
            digest = sha1((packed.details + packed.classmarks).encode()).hexdigest()
            packed = packed._replace(id=f"no-id-{digest[:12]}")
        # Most exports are in the order of their ids, which saves looking each up.
        is_new = packed.id > self._highest_id
        earlier = None if is_new else self._update.find_in_file(packed.id, self._number)
        if earlier is None:
            return packed
        if earlier == packed and document.id:
            self._warn("A record occurs twice, and was loaded once", document, packed.id)
            return None
        copy = self._repeats.get(packed.id, 1) + 1
        self._repeats[packed.id] = copy
        while self._update.find_in_file(f"{packed.id} ({copy})", self._number):
            copy += 1
        id = f"{packed.id} ({copy})"
        if document.id:
            self._warn("A record repeats an id, and was given a new one", document, id)
        return packed._replace(id=id)

    def _warn_of_faults(self, classmarks: AssignedClassmarks, document: Document) -> None:
        for _, mark, _, typed in classmarks.assigned:
            if mark.warnings:
                self._warn(_REPAIRED, document, f"{typed.text} as {mark.normal}")
        for typed, _ in classmarks.unread:
            self._warn(_UNREAD if typed.scheme else _NO_SCHEME, document, typed.text)


def remove(draft: Draft, id: str, report: Report) -> None:
    """Remove a catalogue, with the classmarks and subject headings that only it used."""
    catalogue = draft.dataset(CATALOGUE, id)
    is_last = len(draft.datasets(CATALOGUE)) == 1
    if is_last and not list(islice(draft.store.quads_for_pattern(None, KOS.kept, None), 1)):
        shared = (draft.find(*SUBJECTS), draft.find(*links.CLASSMARKS))
        draft.drop(catalogue, *filter(None, shared), *draft.datasets(links.KIND))
        return
    with update_catalogue(draft, id, False, report):
        pass  # No document is put again, so all go.
    draft.drop(draft.dataset(CATALOGUE, id))


def build_indexes(draft: Draft) -> None:
    """Build any catalogue index that is missing, so that the next reader need not wait.

    One goes missing when loading a scheme causes a catalogue's classmarks to be read again.
    """
    for catalogue in draft.datasets(CATALOGUE):
        draft.build_index(DOCUMENTS, catalogue)
        word_index.build_index(draft, Catalogue(draft, catalogue.id))
