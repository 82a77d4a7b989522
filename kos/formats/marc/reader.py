"""The records of a MARC file of any serialisation, one at a time."""

from collections.abc import Callable, Container, Iterator

from kos.formats.marc import iso2709, marcjson, marcxml, mnemonic
from kos.formats.marc.record import MarcReadOptions, Record
from kos.formats.source import Source
from kos.progress import Report

_SERIALISATIONS: dict[Callable[[Source], bool], Callable[[MarcReadOptions], Iterator[Record]]] = {
    marcxml.recognises: marcxml.read,
    marcjson.recognises: marcjson.read,
    iso2709.recognises: iso2709.read,
    mnemonic.recognises: mnemonic.read,
}


def recognises(source: Source) -> bool:
    return any(test(source) for test in _SERIALISATIONS)


def read_records(
    source: Source, report: Report, tags: Container[str] | None = None
) -> Iterator[Record]:
    """Broken records are reported and passed over. Naming the `tags` saves decoding the rest."""
    read = next((read for test, read in _SERIALISATIONS.items() if test(source)), None)
    if read is None:
        raise source.error("it is not MARC (ISO 2709, MARCXML, MARC-in-JSON or .mrk)")
    reading = MarcReadOptions(source, report, tags)
    records = read(reading)
    first = next(records, None)
    if first is None:
        raise source.error(*(reading.first_broken or ("it holds no MARC records", None)))
    yield first
    yield from records
