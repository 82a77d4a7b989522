"""Aleph sequential format: one field a line, after the system number of its record."""

import re
from collections.abc import Iterator
from itertools import groupby

from kos.formats.marc.record import MarcReadOptions, Record
from kos.formats.marc.serialisations.charsets import open_text
from kos.formats.source import Source

_LINE = re.compile(r"([0-9]{9}) ([0-9A-Z]{3})(..) [A-Z] ?(.*)")
_BLANKS = str.maketrans("^", " ")


def recognises(source: Source) -> bool:
    """Return whether the file begins with a line such as "000000001 FMT   L BK"."""
    return _LINE.match(source.head_text) is not None


def read(options: MarcReadOptions) -> Iterator[Record]:
    """Yield the file's records. One with no 001 has its system number for that."""
    records = groupby(_read_lines(options), key=lambda line: line[1][1])
    for count, (system_number, lines) in enumerate(records, 1):
        record, size, is_deleted = Record(""), 0, False
        for number, line in lines:
            record.position = record.position or f"record {count} at line {number:,}"
            options.check_size(size := size + len(line[0]), record.position)
            _, tag, indicators, text = line.groups()
            if tag == "LDR":
                record.leader = text.translate(_BLANKS)
            elif tag == "DEL" or (tag == "STA" and text.startswith("$$aDELETED")):
                is_deleted = True
            elif tag == "FMT" or not options.wants(tag):
                continue
            elif tag < "010":
                record.controls.setdefault(tag, text.translate(_BLANKS))
            else:
                unmarked, *parts = text.split("$$")
                subfields = [("a", unmarked)] if unmarked.strip() else []
                subfields += [(part[0], part[1:]) for part in parts if part]
                record.fields.append(options.make_field(tag, indicators, subfields))
        if is_deleted:
            record.mark_deleted()
        record.controls.setdefault("001", system_number)
        yield options.finish(record)


def _read_lines(options: MarcReadOptions) -> Iterator[tuple[int, re.Match[str]]]:
    """Yield each line that holds a field, with its number."""
    with open_text(options.source, options.warn) as stream:
        for number, line in enumerate(options.read_lines(stream), 1):
            if found := _LINE.match(line.lstrip("\ufeff \t")):
                yield number, found
            elif line.strip("\n \t\x1a"):
                options.warn("A line outside any field was left out")
