"""Copying a MARC file with other text in some subfields, and every other byte as it was.

No record is parsed and written again, since that would repair, reorder and re-encode it.
"""

import codecs
import html
import json
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import IO, NamedTuple

from kos.formats.marc.record import RECORD_SIZE, Subfield
from kos.formats.marc.serialisations import aleph, iso2709, marcjson, marcxml
from kos.formats.marc.serialisations.charsets import Decoder, repair_text
from kos.formats.source import Source, clean

#: Given a field's tag and subfields, it returns the new text of those that change, by position.
FieldEditor = Callable[[str, list[Subfield]], Mapping[int, str]]

_BLOCK = 1 << 20
#: A field that is written in more characters than this is left as it is.
_LONGEST_FIELD = 100_000
_JSON_STRING = r'"(?:[^"\\]|\\.)*+"'
_ISO_SUBFIELD = re.compile("\x1f(?P<code>[^\x1f])(?P<text>[^\x1f]*)")
_ISO_HEAD = re.compile(
    rb"(?P<before>\D{0,8})(?P<length>\d{5})(?P<leader>.{19})"
    rb"(?P<directory>(?:[0-9A-Za-z]{3}\d{9})+)\x1e",
    re.DOTALL,
)


@dataclass(frozen=True)
class _Syntax:
    """How a serialisation writes a field, a subfield and its text."""

    #: A pattern for a whole field, in which TAGS stands for the group "tag".
    field: str
    #: A pattern with the groups "code" and "text".
    subfield: re.Pattern[str]
    unescape: Callable[[str], str] = str
    escape: Callable[[str], str] = str


_XML = _Syntax(
    r"""<(?:[\w.-]+:)?datafield\s[^<>]*?\btag\s*=\s*["']TAGS["'][^<>]*(?<!/)>"""
    r"(?:[^<]++|<(?!/?(?:[\w.-]+:)?datafield\b))*+",
    re.compile(r"""\bcode\s*=\s*["'](?P<code>.)["'][^<>]*(?<!/)>(?P<text>[^<]*)(?=</)"""),
    html.unescape,
    partial(html.escape, quote=False),
)
_JSON = _Syntax(
    rf'"TAGS"\s*:\s*\{{(?:{_JSON_STRING}|[^{{}}"]|\{{(?:{_JSON_STRING}|[^{{}}"])*+\}})*+\}}',
    re.compile(r'\{\s*"(?P<code>\w)"\s*:\s*"(?P<text>(?:[^"\\]|\\.)*+)"'),
    lambda text: json.loads(f'"{text}"', strict=False),
    lambda text: json.dumps(text)[1:-1],
)
_MNEMONIC = _Syntax(
    r"(?<![^\r\n])[ \t]*=TAGS[^\r\n]*",
    re.compile(r"\$(?P<code>[^$])(?P<text>[^$]*)"),
    lambda text: text.replace("{dollar}", "$"),
    lambda text: text.replace("$", "{dollar}"),
)
_ALEPH = _Syntax(
    r"(?<![^\r\n])[0-9]{9} TAGS[^\r\n]*", re.compile(r"\$\$(?P<code>.)(?P<text>(?:(?!\$\$).)*)")
)
_ISO = _Syntax("", _ISO_SUBFIELD)


class _Codec(NamedTuple):
    """Turns the characters that carry a file's bytes into text, and text into them."""

    decode: Callable[[str], str]
    encode: Callable[[str], str]

    @staticmethod
    def of_bytes(decode: Callable[[bytes], str], encoding: str) -> "_Codec":
        """Return the codec for bytes that are carried as Latin-1, which changes none of them."""
        return _Codec(
            lambda carried: decode(carried.encode("latin-1")),
            lambda text: text.encode(encoding).decode("latin-1"),
        )


def rewrite_fields(
    source: Source, out: IO[bytes], tags: Collection[str], edit: FieldEditor
) -> None:
    """Copy a file's unpacked bytes to `out`, and let `edit` change the fields with these tags.

    A field that cannot be changed safely, as in a damaged record, stays as it is.
    """
    with source.open() as stream:
        blocks = iter(partial(stream.read, _BLOCK), b"")
        if not tags:
            out.writelines(blocks)
        elif marcxml.recognises(source):
            out.writelines(_rewrite_text(blocks, source, _XML, tags, edit))
        elif marcjson.recognises(source):
            out.writelines(_rewrite_text(blocks, source, _JSON, tags, edit))
        elif iso2709.recognises(source):
            out.writelines(_rewrite_iso2709(blocks, source, tags, edit))
        else:
            syntax = _ALEPH if aleph.recognises(source) else _MNEMONIC
            out.writelines(_rewrite_text(blocks, source, syntax, tags, edit))


def _rewrite_field(tag: str, field: str, syntax: _Syntax, edit: FieldEditor, codec: _Codec) -> str:
    """Return a field as edited."""
    matches = list(syntax.subfield.finditer(field))
    try:
        subfields = []
        for match in matches:
            text = repair_text(syntax.unescape(codec.decode(match["text"])), lambda warning: None)
            subfields.append((match["code"], clean(text)))
        edited = field
        for position, text in sorted(edit(tag, subfields).items(), reverse=True):
            start, end = matches[position].span("text")
            edited = edited[:start] + codec.encode(syntax.escape(text)) + edited[end:]
    except ValueError:  # The escapes are broken, or the encoding lacks a character.
        return field
    return edited


def _rewrite_text(
    blocks: Iterator[bytes],
    source: Source,
    syntax: _Syntax,
    tags: Collection[str],
    edit: FieldEditor,
) -> Iterator[bytes]:
    pattern = re.compile(syntax.field.replace("TAGS", f"(?P<tag>{'|'.join(sorted(tags))})"))
    carrier, encoding = "latin-1", source.encoding.removesuffix("-sig")
    codec = _Codec.of_bytes(lambda data: data.decode(encoding, "replace"), encoding)
    if encoding.startswith(("utf-16", "utf-32")):
        codec = _Codec(str, str)
        order = "-le" if source.head.startswith(codecs.BOM_UTF16_LE) else "-be"
        carrier = encoding if encoding.endswith("e") else encoding + order
    decoder = codecs.getincrementaldecoder(carrier)("surrogatepass")
    text, is_last = "", False
    while not is_last:
        block = next(blocks, b"")
        is_last = not block
        text += decoder.decode(block, is_last)
        # A field near the end may go on in the next block, so it waits.
        limit, done = len(text) if is_last else max(len(text) - _LONGEST_FIELD, 0), 0
        pieces: list[str] = []
        for field in pattern.finditer(text):
            if field.start() > limit:
                break
            edited = _rewrite_field(field["tag"], field[0], syntax, edit, codec)
            pieces += text[done : field.start()], edited
            done = field.end()
        cut = max(done, limit)
        yield "".join((*pieces, text[done:cut])).encode(carrier, "surrogatepass")
        text = text[cut:]


def _rewrite_iso2709(
    blocks: Iterator[bytes], source: Source, tags: Collection[str], edit: FieldEditor
) -> Iterator[bytes]:
    wanted, rest = {tag.encode() for tag in tags}, b""
    decoder = Decoder(source, lambda warning: None)
    rewrite = partial(_rewrite_record, tags=wanted, edit=edit, decoder=decoder)
    for block in blocks:
        *records, rest = (rest + block).split(b"\x1d")
        RECORD_SIZE.check(len(rest) / 1e6, f"A record of {source.name}")
        yield b"".join(rewrite(record) + b"\x1d" for record in records)
    yield rewrite(rest)


def _rewrite_record(record: bytes, tags: set[bytes], edit: FieldEditor, decoder: Decoder) -> bytes:
    """Return a record as edited. Its lengths and offsets grow by what its fields do."""
    head = _ISO_HEAD.match(record)
    if not head:
        return record
    directory = head["directory"]
    entries = [directory[at : at + 12] for at in range(0, len(directory), 12)]
    fields = record[head.end() :].split(b"\x1e")
    if len(fields) != len(entries) + 1 or tags.isdisjoint(entry[:3] for entry in entries):
        return record
    # Beyond ASCII, nothing is written in MARC-8 or an unknown code page.
    encoding = "utf-8" if _is_unicode(record, head["leader"]) else "ascii"
    decode = partial(decoder.decode, record=record, claims_marc8=head["leader"][4:5] == b" ")
    codec = _Codec.of_bytes(decode, encoding)
    growth, is_edited = 0, False
    for place, at in enumerate(sorted(range(len(entries)), key=lambda at: entries[at][7:])):
        tag, before = entries[at][:3], fields[place]
        if tag in tags:
            field = _rewrite_field(tag.decode(), before.decode("latin-1"), _ISO, edit, codec)
            fields[place] = field.encode("latin-1")
            is_edited = is_edited or fields[place] != before
        more = len(fields[place]) - len(before)
        if more or growth:
            length, offset = int(entries[at][3:7]) + more, int(entries[at][7:]) + growth
            entries[at] = b"%b%04d%05d" % (tag, length, offset)
        growth += more
    size = b"%05d" % (int(head["length"]) + growth)
    numbers = size + b"".join(entries)
    if not is_edited or len(numbers) != 5 + len(directory) or b"-" in numbers:
        return record
    return b"".join((head["before"], size, head["leader"], *entries, b"\x1e", b"\x1e".join(fields)))


def _is_unicode(record: bytes, rest_of_leader: bytes) -> bool:
    """Return whether a record is UTF-8, by its bytes or, if those are ASCII, by its leader."""
    if record.isascii():
        return rest_of_leader[4:5] == b"a"
    try:
        record.decode()
    except UnicodeError:
        return False
    return True
