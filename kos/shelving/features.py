"""Says what a document is about, as a set of features."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain

from kos.catalogue.document import StoredDocument
from kos.classmarks.reader import ClassmarkReader
from kos.formats.document_records import Role, SubjectKind
from kos.schemes.text import words
from kos.shelving.options import Features

#: These would be the first digits of the code, and say nothing of a subject.
_FUNCTION_WORDS = frozenset(
    word
    for language in (
        "a about an and are as at by for from how in into is it its of on or s the to what with",
        "am das dem den der des die ein eine fur im mit und vom von zu zum zur",
        "au aux d dans de du en et l la le les pour sur un une",
        "con del della di e el i il las los para por una y",
    )
    for word in language.split()
)


def collect_features(records: Iterable[StoredDocument], kind: Features) -> list[set[str]]:
    """Return each document's set of features of one kind.

    Spellings that differ only in case are one feature, which has the commonest of them.
    """
    documents = [set(list_features(record, kind)) for record in records]
    counts = Counter(chain(*documents))
    usual: dict[str, str] = {}
    ranked = sorted(counts, key=lambda name: (-counts[name], name))
    names = {name: usual.setdefault(name.casefold(), name) for name in ranked}
    return [{names[name] for name in document} for document in documents]


def list_features(record: StoredDocument, kind: Features) -> Iterable[str]:
    """Return one document's features as it spells them. They may repeat."""
    if kind is Features.TITLE:
        return (word for word in words(record.details.title) if word not in _FUNCTION_WORDS)
    if kind is Features.CLASSMARKS:
        return _list_component_features(record)
    topics = (s for s in record.details.subjects if s.kind == SubjectKind.TOPIC)
    return (topic.main if kind is Features.MAIN else topic.whole for topic in topics)


def _list_component_features(record: StoredDocument) -> Iterator[str]:
    for reader, classmark, _, typed in record.classmarks.assigned:
        if typed.role is not Role.SERIES:
            for component in classmark.components:
                yield from _list_with_broader(reader, component.notation)


@lru_cache(maxsize=1 << 16)
def _list_with_broader(reader: ClassmarkReader, notation: str) -> tuple[str, ...]:
    """Return a class and those above it as features, so that 616.8 and 616.9 share some.

    Two spellings of one class, such as 610 and 61, count once.
    """
    system = reader.notation
    classes = {system.covers(number): number for number in (notation, *system.broader(notation))}
    return tuple(f"{reader.code} {number}" for number in classes.values())
