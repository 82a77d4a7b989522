"""How a document is classed: from the numbers that were typed to its links to classmarks."""

import json
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import lru_cache
from json.encoder import encode_basestring
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode

from kos.classmarks.graph import edit_classmarks
from kos.classmarks.reader import JOINT, ClassmarkReader, choose_reader
from kos.errors import KosError
from kos.formats.document_records import Role, TypedClassmark
from kos.formats.tables import damaged_numbers
from kos.notation import ddc_typed
from kos.notation.system import Classmark
from kos.store.draft import Draft, batches
from kos.store.graphs import GraphInfo
from kos.store.triples import Property, format_properties
from kos.vocab import KOS

CATALOGUE = "catalogue"

#: The reader for each scheme that records state for their classmarks.
Readers = Mapping[str, ClassmarkReader]
Address = Callable[[ClassmarkReader, Classmark], NamedNode]

_NO_SCHEME = "No scheme is stated for it. Name one with --scheme"
_LINKS = (KOS.baseClassmark, KOS.furtherClassmark, KOS.unreadClassmark)
_WRITTEN_LINKS = tuple(map(str, _LINKS))
_LACKS_ZEROS = "It may lack the zeros of {}. If a spreadsheet took them, add --zeros restore"
_ROLES = {role.value: role for role in Role}
_BATCH = 100_000
_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


class Assigned(NamedTuple):
    """One classmark that a document has, as it was read and as it was typed."""

    reader: ClassmarkReader
    classmark: Classmark
    #: Whether it is the document's first in its scheme, and so gives the base theme.
    is_base: bool
    typed: TypedClassmark


class Unread(NamedTuple):
    """A classmark that could not be read, with the reason."""

    typed: TypedClassmark
    reason: str


@dataclass(frozen=True, slots=True)
class AssignedClassmarks:
    """The classmarks of one document: those that were read, and those that could not be."""

    #: Each classmark once, in the record's order.
    assigned: list[Assigned]
    unread: list[Unread]

    @staticmethod
    def of(typed_marks: Iterable[TypedClassmark], readers: Readers) -> "AssignedClassmarks":
        """Read a document's classmarks, each with the reader for the scheme that it states."""
        assigned: dict[tuple[str, str], Assigned] = {}
        unread, based = [], set()
        for typed in typed_marks:
            reader = readers.get(typed.scheme)
            if reader is None:
                unread.append(Unread(typed, _NO_SCHEME))
                continue
            in_cell = is_cell(typed.field)
            may_be_series = in_cell and reader.system == "ddc" and typed.text[-1] in "sS.)"
            if may_be_series and ddc_typed.is_series(typed.text):
                typed = typed._replace(role=Role.SERIES)
            mark, faults = read_typed(reader, typed.text, in_cell, typed.literal)
            for text, reason in faults:
                unread.append(Unread(typed._replace(text=text), reason))
            if mark is None:
                continue
            is_base = typed.role is Role.MAIN and reader.code not in based
            if is_base:
                based.add(reader.code)
            if is_base or (reader.code, mark.normal) not in assigned:
                assigned[reader.code, mark.normal] = Assigned(reader, mark, is_base, typed)
        return AssignedClassmarks(list(assigned.values()), unread)

    def triples(self, document: str, address: Address) -> str:
        """Return the document's links to them as distinct N-Triples.

        `document` is a URI in its brackets, and `address` gives the URI of a classmark.
        """
        base, further, unread = _WRITTEN_LINKS
        links: list[Property] = [
            (base if is_base else further, address(reader, mark))
            for reader, mark, is_base, _ in self.assigned
        ]
        if self.unread:
            links += [(unread, Literal(typed.text)) for typed, _ in self.unread]
        return format_properties(document, dict.fromkeys(links) if len(links) > 1 else links)


def is_cell(field: str) -> bool:
    """Return whether a classmark is from the column of a table, and not from a MARC field."""
    return not (len(field) == 3 and field.isdecimal())


@lru_cache(maxsize=1 << 17)
def read_typed(
    reader: ClassmarkReader, text: str, in_cell: bool, literal: bool = False
) -> tuple[Classmark | None, tuple[tuple[str, str], ...]]:
    """Return what can be read of a typed classmark, and each other part with the reason.

    A flag that stands for no class, such as "Fic", gives neither. A cell gets back the zeros that a
    spreadsheet took, unless it is `literal`.
    """
    try:
        # Here and not in the table's reader, which cannot know what a scheme's ID will stand for.
        if in_cell and (padded := damaged_numbers.pad_classmark(text, reader.system)):
            if literal:
                return None, ((text, _LACKS_ZEROS.format(padded)),)
            return replace(reader.read(padded), warnings=(damaged_numbers.RESTORED,)), ()
        # No guess is made for a MARC field, but moving the point would give 442 for 4.42.
        if reader.system == "udc" and re.fullmatch("[0-9][.,][1-9][0-9]*", text):
            return None, ((text, f"It may lack the zeros of 00{text}"),)
        is_dewey_cell = in_cell and reader.system == "ddc"
        return reader.read(text.removeprefix("'") if is_dewey_cell else text), ()
    except KosError as error:
        parts = [part for part in map(str.strip, text.split(JOINT)) if part]
        outcomes = [read_typed(reader, part, False) for part in parts] if len(parts) > 1 else []
        readable = [part for part, (mark, _) in zip(parts, outcomes, strict=False) if mark]
        faults = tuple(fault for _, faults in outcomes for fault in faults)
        if 0 < len(readable) < len(parts):
            mark, too_long = read_typed(reader, JOINT.join(readable), False)
            return mark, faults + too_long
        reason = str(error).partition("\n")[0]
        return None, () if isinstance(error, ddc_typed.NoClassError) else ((text, reason),)


def pack(typed_marks: Iterable[TypedClassmark]) -> str:
    """Return a document's classmarks as JSON for one literal. A node each would double a load."""
    return f"[{','.join(map(_pack_one, typed_marks))}]"


def _pack_one(typed: TypedClassmark) -> str:
    named = zip(typed._fields, typed[:-1], strict=False)
    pairs = [f'"{name}":{encode_basestring(value)}' for name, value in named if value]
    if typed.literal:
        pairs.append('"literal":true')
    return "{" + ",".join(pairs) + "}"


def unpack(packed: str) -> tuple[TypedClassmark, ...]:
    """Return the typed classmarks that `pack` wrote."""
    return tuple(map(_unpack_one, json.loads(packed)))


def _unpack_one(fields: dict[str, str]) -> TypedClassmark:
    get, role = fields.get, _ROLES[fields["role"]]
    return TypedClassmark(
        get("scheme", ""),
        get("text", ""),
        get("field", ""),
        role,
        get("item", ""),
        get("edition", ""),
        "literal" in fields,
    )


def as_facts(readers: Readers) -> dict[str, str]:
    """Return the facts by which the registry records how a catalogue's classmarks were read."""
    return {"codings": _encode({name: [c.code, c.system] for name, c in sorted(readers.items())})}


def load_readers(catalogue: GraphInfo) -> dict[str, ClassmarkReader]:
    """Return the readers that a catalogue's classmarks were read with, by stated scheme."""
    return {
        name: ClassmarkReader(*pair)
        for name, pair in json.loads(catalogue.facts["codings"]).items()
    }


def read_again(draft: Draft) -> bool:
    """Read again each catalogue whose readers have changed, and return whether there was one.

    They change when a scheme that it names comes or goes. So it makes no difference whether a
    scheme or its catalogue was loaded first.
    """
    stale = []
    for catalogue in draft.datasets(CATALOGUE):
        before = load_readers(catalogue)
        now = {stated: choose_reader(draft, stated) for stated in before}
        if now != before:
            stale.append((catalogue, now))
    if not stale:
        return False
    with edit_classmarks(draft) as classmarks, ExitStack() as edits:
        graphs = []
        # All go first: a classmark may keep its URI, and yet have other keys and themes.
        for catalogue, readers in stale:
            graph = edits.enter_context(draft.edit(CATALOGUE, catalogue.id, keep_empty=True))
            graphs.append((graph, readers))
            for link in _LINKS:
                for batch in batches(graph.find(link=link), _BATCH):
                    graph.remove(batch)
                    classmarks.release({uri for _, _, uri in batch if isinstance(uri, NamedNode)})
        for graph, readers in graphs:
            for document, _, packed in graph.find(link=KOS.typedClassmarks):
                assigned = AssignedClassmarks.of(unpack(packed.value), readers)
                graph.add_text(assigned.triples(str(document), classmarks.add))
            graph.facts = {**graph.facts, **as_facts(readers)}
    return True
