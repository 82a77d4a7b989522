"""ISO 2709, the exchange format. Terminators are trusted before stated lengths."""

import re
from collections.abc import Iterator, Sequence
from typing import AnyStr

from kos.formats.marc.record import BrokenRecordError, Field, MarcReadOptions, Record
from kos.formats.marc.serialisations.charsets import Decoder
from kos.formats.marked_text import ASCII_SIGNS
from kos.formats.source import Source

_RECORD_END, _FIELD_END = b"\x1d", b"\x1e"
_BETWEEN_RECORDS = b"\r\n\t\x00\x1a\xef\xbb\xbf"
_LEADER = 24
_ENTRY = re.compile(r"([0-9A-Za-z]{3})([0-9]{4})([0-9]{5})")
_DIRECTORY = re.compile(rb"(?:[0-9A-Za-z]{3}[0-9]{9})\x1e")
_RECORD_START = re.compile(rb"[0-9]{5}[a-z][ -~]{4}22[0-9]{5}[ -~]{3}45[ -~]{2}[0-9]{12}")
_SUBFIELD = re.compile("\x1f([^\x1f])([^\x1f]*)")
# Most fields need no repair or trimming, and one match says so.
_PLAIN_FIELD = re.compile(r"[ 0-9]{2}(?:\x1f[0-9a-z][!-~]++(?: [!-~]++)*+)++")

#: A field's tag, length and offset, as the directory writes them.
_Entry = tuple[str, str, str]


def recognises(source: Source) -> bool:
    """Return whether the file's start has a directory and subfields."""
    return b"\x1f" in source.head and _DIRECTORY.search(source.head) is not None


def read(options: MarcReadOptions) -> Iterator[Record]:
    """Yield the file's records, and report those that are too broken to read."""
    decoder = Decoder(options.source, options.warn)
    for number, (offset, data) in enumerate(_split(options), 1):
        try:
            yield options.finish(_parse(data, f"record {number}", options, decoder))
        except BrokenRecordError as error:
            options.skip(f"record {number} at byte {offset:,}", str(error))


def _split(options: MarcReadOptions) -> Iterator[tuple[int, bytes]]:
    """Yield the offset and the bytes of each record."""
    offset, rest = 0, b""
    with options.source.open() as stream:
        while True:
            block = stream.read(1 << 18)
            pieces = (rest + block).split(_RECORD_END)
            rest = pieces.pop() if block else b""
            for piece in pieces:
                if piece[:5] == b"%05d" % (len(piece) + 1):
                    yield offset, piece
                else:
                    yield from _untangle(offset, piece)
                offset += len(piece) + 1
            if not block:
                return
            options.check_size(len(rest), f"the record at byte {offset:,}")


def _untangle(offset: int, piece: bytes) -> Iterator[tuple[int, bytes]]:
    """Yield the records in `piece`, which has more than one where a terminator was lost."""
    starts = [0, *(found.start() for found in _RECORD_START.finditer(piece, 1))]
    for start, end in zip(starts, [*starts[1:], len(piece)], strict=True):
        data = piece[start:end].lstrip(_BETWEEN_RECORDS)
        if data.strip():
            yield offset + end - len(data), data.rstrip(b"\r\n\x1a")


def _parse(data: bytes, position: str, options: MarcReadOptions, decoder: Decoder) -> Record:
    head, _, body = data.partition(_FIELD_END)
    # Counted back from its end, the directory is found even after a leader of the wrong size.
    start = _LEADER + (len(head) + 6) % 12 - 6
    directory = head[start:].decode("latin-1")
    entries: list[_Entry] = _ENTRY.findall(directory)
    if not entries or not body:
        raise BrokenRecordError("it has no directory, or no fields")
    if len(entries) * 12 != len(directory):
        options.warn("A damaged directory entry was left out")
        entries = [
            (found[1], found[2], found[3])
            for at in range(0, len(directory), 12)
            if (found := _ENTRY.match(directory, at))
        ]
    tags = options.tags
    wanted = entries if tags is None else [entry for entry in entries if entry[0] in tags]
    if tags is not None and len(wanted) < len(entries):
        options.count_unused([entry[0] for entry in entries if entry[0] not in tags])
    values = _cut(body, _FIELD_END, wanted)
    if None in values:
        values = _recover(body, entries, wanted, options)
    elif data[:5] != b"%05d" % (len(data) + 1):
        options.warn("A record's stated lengths are wrong")

    # UNIMARC, known by its 200, leaves leader/09 blank whatever the character set.
    claims_marc8 = data[9:10] == b" " and not any(entry[0] == "200" for entry in entries)
    joined = _RECORD_END.join([value or b"" for value in values])
    texts = decoder.decode(joined, data, claims_marc8=claims_marc8).split("\x1d")
    has_marks = ASCII_SIGNS.search("".join(texts))
    record = Record(position, head[:start].decode("latin-1"))
    for (tag, _, _), text in zip(wanted, texts, strict=False):
        if tag < "010":
            record.controls.setdefault(tag, text)
        elif not has_marks and _PLAIN_FIELD.fullmatch(text):
            record.fields.append(Field(tag, text[:2], _SUBFIELD.findall(text)))
        elif text[2:3] == "\x1f":
            record.fields.append(options.make_field(tag, text[:2], _SUBFIELD.findall(text)))
        elif text:
            before = text.partition("\x1f")[0]
            unmarked = [("a", before[2:])] if before[2:].strip() else []
            options.warn("A field lacks an indicator or its first subfield code")
            record.fields.append(
                options.make_field(tag, before[:2], unmarked + _SUBFIELD.findall(text))
            )
    return record


def _cut(body: AnyStr, terminator: AnyStr, entries: Sequence[_Entry]) -> list[AnyStr | None]:
    """Return each entry's field, or None where it does not lie between two terminators."""
    body = terminator + body + terminator
    values: list[AnyStr | None] = []
    for _, length, offset in entries:
        start = int(offset)
        end = start + int(length)
        sound = body[start : start + 1] == body[end : end + 1] == terminator
        values.append(body[start + 1 : end] if sound else None)
    return values


def _recover(
    body: bytes, entries: list[_Entry], wanted: list[_Entry], options: MarcReadOptions
) -> list[bytes | None]:
    """Return the wanted fields of a record whose directory does not count its bytes."""
    options.warn("A record's stated lengths are wrong")
    by_character = _cut(body.decode("utf-8", "surrogateescape"), "\x1e", wanted)
    if None not in by_character:
        return [(text or "").encode("utf-8", "surrogateescape") for text in by_character]
    pieces = body.removesuffix(_FIELD_END).split(_FIELD_END)
    if len(pieces) == len(entries) and body.endswith(_FIELD_END):
        in_order = sorted(entries, key=lambda entry: entry[2])
        by_entry = dict(zip(in_order, pieces, strict=True))
        return [by_entry[entry] for entry in wanted]
    by_byte = _cut(body, _FIELD_END, wanted)
    if not any(by_byte):
        raise BrokenRecordError("its directory does not fit its fields")
    options.warn("A record is cut short or damaged, and some of its fields are lost")
    return by_byte
