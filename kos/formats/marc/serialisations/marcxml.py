"""MARCXML. Each record is cut out and parsed alone.

So a broken record costs only itself, any wrapper will do, and no DTD is ever seen, which is why
no entity can be declared or fetched.
"""

import html
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError, fromstring

from kos.formats.marc.record import BrokenRecordError, MarcReadOptions, Record
from kos.formats.marc.serialisations.charsets import open_text
from kos.formats.marc.serialisations.oai_headers import OaiHeader, find_headers
from kos.formats.source import Source

_PREFIX = r"(?:[\w.-]+:)?"
_SIGNS = re.compile(
    rf"(?:<|&lt;){_PREFIX}(?:leader[\s>&]|(?:data|control)field\s)"
    rf"|\A(?:<[?!][^>]*>\s*)*<{_PREFIX}collection\s[^>]*MARC21/slim"
)
_DECLARED = re.compile(r"""<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_BOUNDARY = re.compile(
    rf"<(?:!--.*?(?:-->|\Z)|(?P<closing>/)?{_PREFIX}record(?:\s[^<>]*)?(?<!/)>)", re.DOTALL
)
_CONTENT = re.compile(rf"<{_PREFIX}(?:data|control)field\s")
_PACKED = re.compile(rf"&lt;{_PREFIX}(?:data|control)field\s")
_PREFIXES = re.compile(r"(?:(?<=<)|(?<=</))[\w.-]+:")
_FOREIGN_ATTRIBUTE = re.compile(r"""\s[\w.-]+:[\w.-]+=(?:"[^"<]*"|'[^'<]*')""")
_TAG = re.compile(r"<[^<>]*>")
_REFERENCE = re.compile(r"&(?:#?\w{1,32};)?")
_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|<(?![\\w/!?])")
#: Carries a MARC-8 escape, which XML forbids, through the parser.
_ESCAPE = "\U0010fffd"


class _Piece(NamedTuple):
    """The text of one record, which is "" for an OAI-PMH header with no MARC record."""

    line: int
    content: str
    is_closed: bool = True
    header: OaiHeader | None = None


def recognises(source: Source) -> bool:
    """Return whether the file's start is XML with MARC fields, or with OAI-PMH deletions."""
    text = source.head_text
    if not text.startswith("<"):
        return False
    return bool(_SIGNS.search(text)) or any(header.is_deleted for header in find_headers(text))


def read(options: MarcReadOptions) -> Iterator[Record]:
    """Yield the file's records, and report those that are not well-formed."""
    declared = _DECLARED.match(options.source.head_text)
    with open_text(options.source, options.warn, declared[1] if declared else "") as stream:
        blocks = iter(lambda: stream.read(1 << 18), "")
        for number, piece in enumerate(_split(blocks, options), 1):
            try:
                record = _read_piece(piece, f"record {number}", options)
            except BrokenRecordError as error:
                options.skip(f"record {number} at line {piece.line:,}", str(error))
            else:
                yield options.finish(record)


def _read_piece(piece: _Piece, position: str, options: MarcReadOptions) -> Record:
    header = piece.header
    if header and header.is_deleted and not piece.content:
        record = Record(position)
    elif header and not piece.content:
        raise BrokenRecordError(f"{header.identifier} has no MARC fields")
    elif not piece.is_closed:
        raise BrokenRecordError("it has no end tag")
    else:
        try:
            record = _parse(piece.content, position, options)
        except ParseError as error:
            cause = str(error).partition(":")[0]
            raise BrokenRecordError(f"it is not well-formed XML ({cause})") from None
    if header:
        record.oai_identifier = header.identifier
        if header.is_deleted:
            record.mark_deleted()
    return record


def _split(blocks: Iterable[str], options: MarcReadOptions) -> Iterator[_Piece]:
    """Yield each innermost `record` with fields, and each OAI-PMH header that has none."""
    # A header waits here until it is known whether a record follows it.
    waiting: _Piece | None = None
    for piece in _cut_at_records(blocks, options):
        if _has_fields(piece.content):
            yield piece._replace(header=waiting.header if waiting else None)
            waiting = None
            continue
        for header in find_headers(_without_comments(piece.content)):
            if waiting:
                yield waiting
            waiting = _Piece(piece.line, "", header=header)
        if _PACKED.search(piece.content):
            # SRU can send each record as escaped text.
            for unpacked in _split([html.unescape(piece.content)], options):
                yield unpacked._replace(line=piece.line, header=waiting.header if waiting else None)
                waiting = None
        if waiting and piece.is_closed:
            yield waiting
            waiting = None
    if waiting:
        yield waiting


def _cut_at_records(blocks: Iterable[str], options: MarcReadOptions) -> Iterator[_Piece]:
    """Yield the text before each start tag or end tag of a `record`, and after the last."""
    text, line = "", 1
    for block in blocks:
        text += block
        start = 0
        for boundary in _BOUNDARY.finditer(text):
            if boundary[0].startswith("<!"):
                continue
            yield _Piece(line, text[start : boundary.start()], bool(boundary["closing"]))
            line += text.count("\n", start, boundary.end())
            start = boundary.end()
        text = text[start:]
        options.check_size(len(text), f"the record at line {line:,}")
    yield _Piece(line, text, is_closed=False)


def _without_comments(content: str) -> str:
    return _BOUNDARY.sub("", content) if "<!--" in content else content


def _has_fields(content: str) -> bool:
    return _CONTENT.search(_without_comments(content)) is not None


def _parse(content: str, position: str, options: MarcReadOptions) -> Record:
    root, repaired = _parse_element(content, options)
    record = Record(position)
    for element in root:
        tag = element.get("tag")
        if tag is None:
            if element.tag.endswith("leader"):
                record.leader = element.text or ""
        elif not options.wants(tag):
            continue
        elif element.tag.endswith("controlfield"):
            record.controls.setdefault(tag, element.text or "")
        else:
            subfields = [
                (part.get("code", ""), "".join(part.itertext()) if len(part) else part.text or "")
                for part in element
            ]
            if repaired:
                subfields = [(code, text.replace(_ESCAPE, "\x1b")) for code, text in subfields]
            indicators = (element.get("ind1") or " ")[0] + (element.get("ind2") or " ")[0]
            record.fields.append(options.make_field(tag, indicators, subfields))
    return record


def _parse_element(content: str, options: MarcReadOptions) -> tuple[Element, bool]:
    """Return the record's element, and whether characters had to be repaired to get it."""
    first = _CONTENT.search(content)
    prefix = first[0][1:].rpartition(":")[0] if first else ""
    try:
        return fromstring(f'<r xmlns:{prefix or "marc"}="marc">{content}</r>'), False
    except ParseError:
        content = _TAG.sub(
            lambda tag: _FOREIGN_ATTRIBUTE.sub("", tag[0]), _PREFIXES.sub("", content)
        )
    repaired = _ILLEGAL.sub(_replace_illegal, _REFERENCE.sub(_resolve_reference, content))
    try:
        return fromstring(f"<r>{content}</r>"), False
    except ParseError:
        options.warn("A character or entity that XML does not allow was kept as text")
        return fromstring(f"<r>{repaired}</r>"), True


def _resolve_reference(reference: re.Match[str]) -> str:
    if reference[0].lower() in ("&#27;", "&#x1b;"):
        return _ESCAPE
    return html.escape(html.unescape(reference[0]))


def _replace_illegal(character: re.Match[str]) -> str:
    return {"<": "&lt;", "\x1b": _ESCAPE}.get(character[0], " ")
