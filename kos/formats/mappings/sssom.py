"""SSSOM: a table of mappings between CURIEs, below a commented header that lists the prefixes."""

import re
from collections.abc import Iterator, Mapping
from urllib.parse import unquote

from kos.formats.mapping_records import (
    ClassName,
    MappingOptions,
    MappingRecord,
    Status,
    read_relation,
    read_score,
    read_status,
)
from kos.formats.source import Source, clean
from kos.formats.tables import sheets
from kos.progress import Report

_HEADER = re.compile(r"(?!#)(?=.*\bsubject[_ ]id\b).*\bobject[_ ]id\b", re.IGNORECASE)
#: An entry of `curie_map`. Other keys with a URL are harmless: no CURIE has them as its prefix.
_PREFIX = re.compile(r"""#\s+["']?([\w.-]+)["']?:\s+["']?(\w[\w+.-]*:[^\s"']*)["']?\s*""")
_STATUS = re.compile(r"\bstatus=(\w+)")


def recognises(source: Source) -> bool:
    """Return whether the file is a table with the columns of SSSOM."""
    return sheets.recognises(source) and any(map(_HEADER.match, source.head_text.splitlines()))


def read_mappings(
    source: Source, options: MappingOptions, report: Report
) -> Iterator[MappingRecord]:
    """Yield the mapping of each row. One that "Not" negates is rejected."""
    entries = filter(None, map(_PREFIX.fullmatch, source.head_text.splitlines()))
    prefixes = {entry[1]: entry[2] for entry in entries}
    (sheet,) = sheets.read_sheets(source, report)
    header: list[str] = []
    for row in sheet.rows:
        cells = list(map(clean, row.cells))
        names = [cell.lower().replace(" ", "_") for cell in cells]
        if "subject_id" in names:
            header = names
        elif header and not cells[0].startswith("#"):
            origin = f"{source.name}, {sheet.place(row)}"
            yield _read_row(dict(zip(header, cells, strict=False)), prefixes, origin, report)


def _read_row(
    row: Mapping[str, str], prefixes: Mapping[str, str], origin: str, report: Report
) -> MappingRecord:
    stated = _STATUS.search(row.get("other", ""))
    status = read_status(stated[1] if stated else "", origin, report)
    return MappingRecord(
        _expand(row.get("subject_id", ""), prefixes),
        _expand(row.get("object_id", ""), prefixes),
        origin,
        read_relation(row.get("predicate_id", ""), origin, report),
        Status.REJECTED if row.get("predicate_modifier") == "Not" else status,
        read_score(row.get("confidence"), origin, report),
    )


def _expand(curie: str, prefixes: Mapping[str, str]) -> ClassName:
    """Return the class that a CURIE names. With an unknown prefix, the rest is its number."""
    prefix, colon, rest = curie.partition(":")
    if curie == "sssom:NoTermFound":
        return ClassName()
    if colon and prefix in prefixes:
        return ClassName(uri=prefixes[prefix] + rest)
    if rest.startswith("//"):
        return ClassName(uri=curie)
    return ClassName(unquote(rest) if colon else curie)
