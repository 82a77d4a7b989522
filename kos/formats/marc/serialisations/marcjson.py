"""MARC-in-JSON: an array, one object, or one object a line, read a record at a time."""

import json
import re
from collections.abc import Iterator
from typing import IO, Any

from kos.formats.marc.record import MarcReadOptions, Record
from kos.formats.marc.serialisations.charsets import open_text
from kos.formats.source import Source

_SIGNS = re.compile(r'"fields"\s*:\s*\[\s*\{\s*"\w{3}"\s*:')
_START = r'\{\s*"(?:leader|fields)"\s*:'
_RECORD_START = re.compile(_START)
# Brackets and commas, and the opening of a wrapper such as {"records": [
_BETWEEN_RECORDS = re.compile(rf"(?:[\s,\[\]}}\x1a]+|\{{[^{{}}\[]*\[(?=\s*{_START}))*+")
#: A record that nests too deeply opens with more brackets than this, so the search for the next
#: record can skip them.
_TOO_DEEP = 500
_DECODER = json.JSONDecoder(strict=False, parse_int=str, parse_float=str)


def recognises(source: Source) -> bool:
    """Return whether the file's start is JSON with MARC fields."""
    text = source.head_text
    return text.startswith(("{", "[")) and _SIGNS.search(text) is not None


def read(options: MarcReadOptions) -> Iterator[Record]:
    """Yield the file's records, and report those that are not valid MARC-in-JSON."""
    with open_text(options.source, options.warn) as stream:
        for number, value in enumerate(_read_values(stream, options), 1):
            position = f"record {number}"
            if isinstance(value, Exception):
                cause = getattr(value, "msg", "nested too deeply")
                options.skip(position, f"it is not valid JSON ({cause})")
                continue
            try:
                record = _parse(value, position, options)
            except (AttributeError, KeyError, TypeError):
                options.skip(position, "it does not have the shape of MARC-in-JSON")
            else:
                yield options.finish(record)


def _read_values(stream: IO[str], options: MarcReadOptions) -> Iterator[Any]:
    """Yield each JSON value in the stream, or the error that stands in its place."""
    text, at = "", 0
    while True:
        gap = _BETWEEN_RECORDS.match(text, at)
        at = gap.end() if gap else at
        try:
            value, at = _DECODER.raw_decode(text, at)
        except (ValueError, RecursionError) as error:
            passed = _TOO_DEEP if isinstance(error, RecursionError) else 1
            if following := _RECORD_START.search(text, at + passed):
                at = following.start()
                yield error
            elif block := stream.read(1 << 18):
                text, at = text[at:] + block, 0
                options.check_size(len(text), "a record")
            else:
                if at < len(text):
                    yield error
                return
        else:
            yield value


def _parse(value: Any, position: str, options: MarcReadOptions) -> Record:
    record = Record(position, str(value.get("leader") or ""))
    for member in value["fields"]:
        for tag, content in member.items():
            if content is None or not options.wants(tag):
                continue
            if isinstance(content, str):
                record.controls.setdefault(tag, content)
                continue
            indicators = (content.get("ind1") or " ")[0] + (content.get("ind2") or " ")[0]
            subfields = [
                (code, text or "")
                for subfield in content.get("subfields") or ()
                for code, text in subfield.items()
            ]
            record.fields.append(options.make_field(tag, indicators, subfields))
    return record
