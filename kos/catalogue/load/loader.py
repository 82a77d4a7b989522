"""Passes the records of files to a catalogue, and accounts for each of them."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from kos import formats
from kos.catalogue.document import Details, Packed
from kos.catalogue.load import identity
from kos.catalogue.load.account import LoadAccount
from kos.catalogue.load.evidence import Evidence, find_local_id
from kos.catalogue.load.update import CatalogueUpdate, Held, is_numbered_from
from kos.classmarks import assigned
from kos.classmarks.assigned import AssignedClassmarks
from kos.formats import guesses
from kos.formats.document_records import CallNumber, Document, TypedClassmark
from kos.formats.source import Source
from kos.formats.tables import damaged_numbers
from kos.notation import NAMES
from kos.progress import Report
from kos.store.uris import check_id

#: The outcomes of a record, as `LoadAccount` names them.
Outcome = Literal["added", "replaced", "deleted", "skipped"]

_WARNED_LENGTH = 60
_REPAIRED = "A classmark was repaired. `kos catalogue unread --mended` says how"
_UNREAD = "A classmark cannot be read, and is kept as text. `kos catalogue unread` says why"
_NO_SCHEME = "A classmark names no scheme, and is kept as text. Give one with --scheme"
_REPLACED = "A record replaced the document with the same id"
_OTHER_ORIGIN = "A record has the id of one from another library (003), and was given a new one"
_BY_LOCAL_ID = "A deletion was applied to the document whose id ends its OAI identifier"
_MAY_LACK_ZEROS = (
    "A short UDC number was kept as typed, though its column has lost zeros. "
    "If 1 stands for 001, format the column as text and retype it"
)


@dataclass(frozen=True)
class LoadOptions:
    """What the user says of the files of a load."""

    #: The scheme of the classmarks that state none.
    scheme: str | None = None
    columns: Mapping[str, str] | None = None
    #: Whether to restore the zeros that a spreadsheet took, or None to go by the evidence.
    restore_zeros: bool | None = None
    #: The records are a repository's changes, so that replacing or deleting needs no warning.
    are_changes: bool = False


class RecordLoader:
    """Reads the files of one load into an update."""

    def __init__(self, update: CatalogueUpdate, options: LoadOptions, report: Report) -> None:
        self.update, self.options, self.report = update, options, report
        self.content_ids = identity.ContentIds(update)
        self.counts: Counter[str] = Counter()
        self._files = 0

    def read(self, source: Source) -> None:
        """Take every record of one more file."""
        self._files += 1
        documents = formats.read_documents(source, self.report, columns=self.options.columns)
        file = _FileLoader(self, source, self._files)
        for document in self.report.track(documents, f"Reading {source.name}"):
            self.counts["records"] += 1
            self.counts[file.take(document)] += 1

    def make_account(self) -> LoadAccount:
        """Return the account of the files that were read."""
        # The readers left these out before they became documents.
        counts = self.counts + Counter(records=self.report.skipped, skipped=self.report.skipped)
        counts["dropped"] += self.update.count_dropped()
        unused = self.report.unused_fields.most_common()
        return LoadAccount(
            **counts,
            unused_fields={tag: count for tag, count in unused if tag >= "010"},
        )


class _FileLoader:
    """Passes the documents of one file to an update, and warns of what is wrong with them."""

    def __init__(self, loader: RecordLoader, source: Source, number: int) -> None:
        self._loader, self._source, self._number = loader, source, number
        self._update, self._options, self._report = loader.update, loader.options, loader.report
        self._namesakes = identity.Namesakes(loader.update, number)
        self._evidence = Evidence(source, loader.options.columns)
        self._scheme = check_id(self._options.scheme).lower() if self._options.scheme else ""

    def _place(self, document: Document, text: str) -> str:
        return ", ".join(
            filter(None, (self._source.name, document.position, text[:_WARNED_LENGTH]))
        )

    def _warn(self, warning: str, document: Document, text: str = "") -> None:
        self._report.warn(warning, self._place(document, text))

    def take(self, document: Document) -> Outcome:
        """Add one document to the update, or delete it if its record says so."""
        details = Details.of(document)
        if document.deleted and (outcome := self._delete(document, details)):
            return outcome
        typed = self._list_classmarks(document)
        packed_marks = assigned.pack(typed)
        known = self._update.find_by_oai_identifier(document.oai_identifier)
        id = document.id or (known.id if known else self._make_id(document, details, packed_marks))
        chosen, namesakes = self._namesakes.place(id, details)
        if document.id and self._is_repeat(details, packed_marks, namesakes):
            self._warn("A record occurs twice, and was loaded once", document, id)
            return "skipped"

        id = known.id if known and is_numbered_from(known.id, id) else chosen
        earlier = known or next((held for held in namesakes if held.id == id), None)
        if earlier:
            details = details.with_origin_of(earlier.details)
            if not (self._options.are_changes and known):
                self._warn(_REPLACED, document, id)
            if earlier.id != id:  # The repository gave the record another 001.
                self._update.delete(earlier.id, self._number)
        elif document.id and id != document.id:
            self._warn_of_new_id(id, document, namesakes)

        classmarks = self._update.read_classmarks(typed)
        self._warn_of_faults(classmarks, document)
        self._loader.counts["without_classmark"] += not classmarks.assigned
        packed = Packed(id, details.pack(), packed_marks)
        was_there = self._update.put(packed, details, classmarks, self._number)
        if was_there and earlier and earlier.id != id:  # Two documents have become one.
            self._warn(_REPLACED, document, id)
            self._loader.counts["dropped"] += 1
        return "replaced" if was_there or earlier else "added"

    # Identity

    def _make_id(self, document: Document, details: Details, classmarks: str) -> str:
        self._warn("A record has no id, and was given one from its content", document)
        return self._loader.content_ids.make(details, classmarks)

    def _is_repeat(self, details: Details, classmarks: str, namesakes: list[Held]) -> bool:
        """Return whether this file has already given the very same document."""
        return any(
            held.file == self._number
            and held.classmarks == classmarks
            and held.details == details.with_origin_of(held.details)
            for held in namesakes
        )

    def _warn_of_new_id(self, id: str, document: Document, namesakes: list[Held]) -> None:
        agencies = {held.details.agency for held in namesakes}
        is_foreign = document.agency and document.agency not in agencies and any(agencies)
        repeats = "A record repeats an id, and was given a new one"
        self._warn(_OTHER_ORIGIN if is_foreign else repeats, document, id)

    # Deletions

    def _delete(self, document: Document, details: Details) -> Outcome | None:
        """Apply a record that is marked as deleted. Return None if it is to be loaded after all."""
        id = self._find_deleted(document, details)
        is_gone = self._update.delete(id, self._number)
        name = document.id or document.oai_identifier
        # The leader's mark is obeyed only in an update. A full export may carry it from long ago.
        if not (is_gone or self._update.appends or document.oai_identifier):
            self._warn("A record is marked as deleted, but was loaded", document, name)
            return None
        if not self._options.are_changes:
            result = "its document was removed" if is_gone else "the catalogue has no such document"
            self._warn(f"A record is marked as deleted, and {result}", document, name)
        return "deleted" if is_gone else "skipped"

    def _find_deleted(self, document: Document, details: Details) -> str:
        """Return the id of the document that a deletion is meant for, which may not exist."""
        if known := self._update.find_by_oai_identifier(document.oai_identifier):
            return known.id
        # A document that was loaded without its header can be found by its id alone.
        id = document.id or find_local_id(document.oai_identifier)
        namesakes = self._update.find_namesakes(id)
        id = identity.choose_id(id, details, namesakes, None)
        if not document.id and any(held.id == id for held in namesakes):
            if not self._evidence.identifiers_end_in_ids:
                return ""
            self._warn(_BY_LOCAL_ID, document, document.oai_identifier)
        return id

    # Classmarks

    def _list_classmarks(self, document: Document) -> list[TypedClassmark]:
        """Return a document's classmarks with their schemes. Fields that the user named lead."""
        marks = [self._complete(typed, document) for typed in document.classmarks]
        named = []
        for call_number in dict.fromkeys(document.call_numbers):
            typed = self._find_scheme(call_number, document)
            if call_number.is_named:
                named.append(typed)
            elif typed.scheme or not document.classmarks:
                marks.append(typed)
        return named + marks

    def _find_scheme(self, call_number: CallNumber, document: Document) -> TypedClassmark:
        """Return a call number with the scheme that its field, the user or the file shows."""
        typed = call_number.typed
        if typed.scheme:
            return typed
        if self._scheme:
            system = self._update.choose_reader(self._scheme).system
            if call_number.is_named or self._evidence.may_hold(typed.field, system):
                return typed._replace(scheme=self._scheme)
        is_declared = self._scheme or call_number.is_other
        scheme = "" if is_declared else self._evidence.find_scheme(typed.field)
        guess = guesses.make_call_number_guess(typed.field, scheme)
        guess.decide(self._report, self._place(document, typed.text), supported=bool(scheme))
        return typed._replace(scheme=scheme)

    def _complete(self, typed: TypedClassmark, document: Document) -> TypedClassmark:
        """Return a classmark with its scheme, and marked if its zeros are not to be restored."""
        if not typed.scheme:
            typed = typed._replace(scheme=self._scheme)
        if not (assigned.is_cell(typed.field) and damaged_numbers.is_short(typed.text)):
            return typed
        declared = self._options.restore_zeros
        is_damaged = self._evidence.has_lost_zeros(typed.field) if declared is None else declared
        system = self._update.choose_reader(typed.scheme).system if typed.scheme else ""
        if padded := damaged_numbers.pad_classmark(typed.text, system):
            example = self._place(document, f"{typed.text} for {padded}")
            guesses.CLASSMARK_ZEROS.decide(
                self._report, example, supported=is_damaged, declared=declared
            )
        elif system == "udc" and is_damaged and declared is None:
            self._warn(_MAY_LACK_ZEROS, document, typed.text)
        # A scheme that is loaded later may turn out to be Dewey or UDC.
        may_be_padded = padded or typed.scheme not in NAMES
        return typed._replace(literal=True) if may_be_padded and not is_damaged else typed

    def _warn_of_faults(self, classmarks: AssignedClassmarks, document: Document) -> None:
        for _, mark, _, typed in classmarks.assigned:
            if mark.warnings and mark.warnings != (damaged_numbers.RESTORED,):
                self._warn(_REPAIRED, document, f"{typed.text} as {mark.normal}")
        for typed, _ in classmarks.unread:
            self._warn(_UNREAD if typed.scheme else _NO_SCHEME, document, typed.text)
