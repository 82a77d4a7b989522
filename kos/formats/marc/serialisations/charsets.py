"""The character sets of MARC files, told from the bytes, because leaders are often wrong."""

import io
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import IO

from pymarc.marc8 import marc8_to_unicode

from kos.formats.encoding import guess
from kos.formats.marked_text import remove_nonfiling_marks, resolve_references
from kos.formats.source import Source, find_codec

_SAMPLE_BYTES = 1 << 22
_SAMPLE_RECORDS = 100
_ADVICE = "Check the accents, or add --encoding NAME"

# In MARC-8 a high byte is a special letter, a sign, or one of up to three accents before a letter,
# which may be written as a character reference.
_MARC8_LETTER = rb"[\xa1-\xae\xb0-\xba\xbc\xbd]"
_MARC8 = re.compile(
    rb"(?:[\x00-\x7f\x88\x89\x8d\x8e\xc0-\xc8]|%b|[\xe0-\xfb\xfe]{1,3}(?:[A-Za-z]|&\#|%b))*+"
    % (_MARC8_LETTER, _MARC8_LETTER)
)
_ESCAPED = re.compile(r"\x1b[\x1b\x20-\x7e]*")
_DELIMITERS = re.compile(rb"(\x1f.|[\x1d\x1e])", re.DOTALL)

# UNIMARC's counterpart of MARC-8, which its field 100 declares as sets 01 and 03.
_ISO5426_DECLARED = re.compile(rb"\x1fa[0-9]{8}.{18}0103")
_ISO5426_ACCENT = re.compile(rb"([\xc1-\xca\xcd\xcf\xd0\xd3\xd6]+)([A-Za-z])")
_ISO5426 = dict(
    zip(
        b"\xc1\xc2\xc3\xc4\xc5\xc6\xc7\xc8\xc9\xca\xcd\xcf\xd0\xd3\xd6"
        b"\xe1\xe2\xe8\xe9\xea\xec\xf1\xf2\xf3\xf5\xf8\xf9\xfa\xfb\xfc",
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u0308\u030a\u030b\u030c\u0327\u0328\u0323"
        "ÆĐŁØŒÞæđðıłøœßþ",
        strict=True,
    )
)

_UTF8_SEQUENCE = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")
_FROM_CP1252 = {
    ord(character): byte
    for byte in range(0x80, 0xA0)
    if (character := bytes([byte]).decode("cp1252", "ignore"))
}
# UTF-8 as it looks in Latin-1 or Windows-1252. É, Ó and ß are left out: real text has "É»".
_FOLLOWER = f"[\x80-\xbf{''.join(map(chr, _FROM_CP1252))}]"
_ENCODED_AGAIN = re.compile(f"[Â-ÆÈÊÌ-Ñ×-Ù]{_FOLLOWER}|[à-ï]{_FOLLOWER}{{2}}")


def repair_text(text: str, warn: Callable[[str], None]) -> str:
    """Undo what a conversion or a library system left in text that is Unicode already."""
    while _ENCODED_AGAIN.search(text):
        try:
            text = text.translate(_FROM_CP1252).encode("latin-1").decode()
        except UnicodeError:
            break
        warn("Text that was encoded as UTF-8 more than once was restored")
    text = remove_nonfiling_marks(resolve_references(text))
    if "\x1b" in text:
        warn("MARC-8 escapes in Unicode text were converted")
        text = _ESCAPED.sub(lambda run: _decode_marc8(run[0].encode()), text)
    if "\ufffd" in text:
        warn("A character could not be decoded")
    return text


def _decode_marc8(data: bytes) -> str:
    if data.isascii() and b"\x1b" not in data:
        return data.decode()
    try:
        return marc8_to_unicode(data, hide_utf8_warnings=True)
    except UnicodeError:
        return data.replace(b"\x1b", b"\xff").decode("ascii", "replace")


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeError:
        return False
    return True


def _is_mostly_utf8(data: bytes) -> bool:
    rest, sequences = _UTF8_SEQUENCE.subn(b"", data)
    return sequences > sum(byte > 0x7F for byte in rest)


def _could_be_marc8(data: bytes) -> bool:
    return b"\x1b" in data or _MARC8.fullmatch(data) is not None


def _extract_words(record: bytes) -> bytes:
    """Return the subfields that are not ASCII, since digits and codes would mislead a guess."""
    return b" ".join(part for part in _DELIMITERS.split(record) if not part.isascii())


class Decoder:
    """Decodes the records of one ISO 2709 file, each by its own bytes."""

    def __init__(self, source: Source, warn: Callable[[str], None]) -> None:
        self._source, self._warn = source, warn

    def decode(self, data: bytes, record: bytes, *, claims_marc8: bool) -> str:
        """Decode `data`, the wanted part of `record`, judging its encoding by the whole record."""
        if stated := self._source.stated_encoding:
            return data.decode(stated, "replace")
        if record.isascii() and not (claims_marc8 and b"\x1b" in record):
            return data.decode()
        if not record.isascii() and _is_utf8(record):
            if claims_marc8:
                self._warn("A record is UTF-8, though its leader says MARC-8")
            return data.decode("utf-8", "replace")
        if _is_mostly_utf8(record):
            return data.decode("utf-8", "replace")
        if _ISO5426_DECLARED.search(record) and _ISO5426_ACCENT.search(record):
            return _ISO5426_ACCENT.sub(rb"\2\1", data).decode("latin-1").translate(_ISO5426)
        if b"\x1b" in record or (self._code_page is None and not self._is_stray(record)):
            if record[9:10] == b"a":
                self._warn("A record is MARC-8, though its leader says UTF-8")
            return "".join(
                part.decode("latin-1") if index % 2 else _decode_marc8(part)
                for index, part in enumerate(_DELIMITERS.split(data))
            )
        code_page = self._code_page or guess(_extract_words(record))
        self._warn(f"A record is neither UTF-8 nor MARC-8, and was read as {code_page}. {_ADVICE}")
        return data.decode(code_page, "replace")

    @staticmethod
    def _is_stray(record: bytes) -> bool:
        """Return whether a record in a MARC-8 file is in another encoding.

        One misplaced accent is not enough to say so.
        """
        if _could_be_marc8(record):
            return False
        return sum(not _could_be_marc8(word) for word in _extract_words(record).split()) > 1

    @cached_property
    def _code_page(self) -> str | None:
        """The code page of the file, or None for MARC-8. One record is too little to tell by."""
        with self._source.open() as stream:
            records = stream.read(_SAMPLE_BYTES).split(b"\x1d")
        sample = [r for r in records if not _is_utf8(r) and not _is_mostly_utf8(r)]
        sample = sample[:_SAMPLE_RECORDS]
        others = [record for record in sample if not _could_be_marc8(record)]
        if len(others) * 3 <= len(sample):
            return None
        return guess(b" ".join(map(_extract_words, others)))


@contextmanager
def open_text(source: Source, warn: Callable[[str], None], declared: str = "") -> Iterator[IO[str]]:
    """Open a file as `Source.open_text` does, but let a bad byte cost only one character."""
    encoding = source.encoding
    if not (encoding.startswith("utf") or source.stated_encoding):
        if _is_mostly_utf8(source.head):
            encoding = "utf-8"
        elif (stated := find_codec(declared)) and not stated.startswith("utf"):
            encoding = stated
        elif source.is_guessed:
            warn(f"A file is not UTF-8, so it was read as {encoding}. {_ADVICE}")
    with source.open() as stream:
        yield io.TextIOWrapper(stream, encoding, "replace")
