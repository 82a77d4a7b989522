"""The records of a MARC file of any serialisation, one at a time."""

from collections.abc import Callable, Container, Iterator

from kos.formats.marc.record import MarcReadOptions, Record
from kos.formats.marc.serialisations import aleph, iso2709, marcjson, marcxml, mnemonic
from kos.formats.source import Source
from kos.progress import Report

_SERIALISATIONS: dict[Callable[[Source], bool], Callable[[MarcReadOptions], Iterator[Record]]] = {
    marcxml.recognises: marcxml.read,
    marcjson.recognises: marcjson.read,
    iso2709.recognises: iso2709.read,
    mnemonic.recognises: mnemonic.read,
    aleph.recognises: aleph.read,
}


def recognises(source: Source) -> bool:
    """Return whether the file is MARC in any serialisation."""
    return any(test(source) for test in _SERIALISATIONS)


def read_records(
    source: Source, report: Report, tags: Container[str] | None = None, *, deletions: bool = False
) -> Iterator[Record]:
    """Yield the records of a MARC file, reporting and skipping broken ones.

    Naming the wanted `tags` saves decoding the other fields. With `deletions`, an OAI-PMH header
    that reports one comes as a record with no fields.
    """
    read = next((read for test, read in _SERIALISATIONS.items() if test(source)), None)
    if read is None:
        raise source.error(
            "it is not MARC (ISO 2709, MARCXML, MARC-in-JSON, .mrk or Aleph sequential)"
        )
    options = MarcReadOptions(source, report, tags)
    records = read(options)
    if not deletions:
        records = (record for record in records if record.fields or not record.oai_identifier)
    first = next(records, None)
    if first is None:
        raise source.error(*(options.first_broken or ("it holds no MARC records", None)))
    yield first
    yield from records
