"""MARCXML. Each record is cut out and parsed alone.

So a broken record costs only itself, any wrapper will do, and no DTD is ever seen, which is why
no entity can be declared or fetched.
"""

import html
import re
from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element, ParseError, fromstring

from kos.formats.marc.charsets import open_text
from kos.formats.marc.record import MarcReadOptions, Record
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


def recognises(source: Source) -> bool:
    """Return whether the file's start is XML with MARC fields."""
    return source.head_text.startswith("<") and _SIGNS.search(source.head_text) is not None


def read(options: MarcReadOptions) -> Iterator[Record]:
    """Yield the file's records, and report those that are not well-formed."""
    declared = _DECLARED.match(options.source.head_text)
    with open_text(options.source, options.warn, declared[1] if declared else "") as stream:
        blocks = iter(lambda: stream.read(1 << 18), "")
        for number, (line, content, closed) in enumerate(_split(blocks, options), 1):
            place = f"record {number} at line {line:,}"
            if not closed:
                options.skip(place, "it has no end tag")
                continue
            try:
                record = _parse(content, f"record {number}", options)
            except ParseError as error:
                options.skip(place, f"it is not well-formed XML ({str(error).partition(':')[0]})")
            else:
                yield options.finish(record)


def _split(blocks: Iterable[str], options: MarcReadOptions) -> Iterator[tuple[int, str, bool]]:
    """Yield each innermost `record` with fields: its line, content, and whether it is closed."""
    text, line = "", 1
    for block in blocks:
        text += block
        start = 0
        for boundary in _BOUNDARY.finditer(text):
            if boundary[0].startswith("<!"):
                continue
            content = text[start : boundary.start()]
            if _has_fields(content):
                yield line, content, bool(boundary["closing"])
            elif _PACKED.search(content):
                # SRU can send each record as escaped text.
                for _, unpacked, closed in _split([html.unescape(content)], options):
                    yield line, unpacked, closed
            line += text.count("\n", start, boundary.end())
            start = boundary.end()
        text = text[start:]
        options.check_size(len(text), f"the record at line {line:,}")
    if _has_fields(text):
        yield line, text, False


def _has_fields(content: str) -> bool:
    if "<!--" in content:
        content = _BOUNDARY.sub("", content)
    return _CONTENT.search(content) is not None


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
