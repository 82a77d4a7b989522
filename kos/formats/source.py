"""A user's file, opened the same way for every reader: unpacked, limited, and decoded."""

import codecs
import gzip
import io
import lzma
import re
import shutil
import tempfile
import unicodedata
import weakref
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import IO, Any

from kos.errors import InputError
from kos.formats.encoding import guess
from kos.formats.guesses import CODE_PAGE
from kos.limits import Limit
from kos.progress import Report

UNPACKED = Limit("KOS_UNPACKED_MB", 20_000, "MB")
IN_MEMORY = Limit("KOS_WHOLE_FILE_MB", 1_000, "MB")
PACKING = Limit("KOS_PACKING_RATIO", 500, "times its packed size")

#: Below this, a file may be packed as tightly as it likes.
_HARMLESS_BYTES = 20_000_000
_HEAD_BYTES = 1 << 16
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
#: What macOS and Windows add to an archive unasked.
_CLUTTER = re.compile(r"^__MACOSX/|(?:^|/)(?:\.DS_Store|Thumbs\.db)$")
_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_XML_ENCODING = re.compile(r"""<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
#: JSON below lines that are none: comments, or the fence of a code block.
PREFACED_JSON = r'(?:(?:```|//|#)[^\n]*+\s++|/\*(?s:.*?)\*/\s*+)++(?:\[\s*)?\{\s*"'
ILLEGAL_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def _decode_stray_bytes(error: UnicodeError) -> tuple[str, int]:
    """Decode stray bytes as Windows-1252, from which they were nearly always pasted in."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("kos-stray", _decode_stray_bytes)


def clean(text: str) -> str:
    """Return text as it is stored: composed, on one line, and without control characters."""
    if text.isascii() and text.isprintable() and "  " not in text:
        return text.strip()
    return unicodedata.normalize("NFC", " ".join(ILLEGAL_IN_XML.sub(" ", text).split()))


def clean_lines(text: str) -> str:
    """Return a note as it is stored: as `clean` does, but with its lines and their indentation."""
    if text.isprintable():
        return clean(text)
    lines = []
    for line in re.split(r"\r\n|[\r\n]", text.strip()):
        words = clean(line)
        lines.append(" " * (len(line) - len(line.lstrip(" \t"))) + words if words else "")
    return "\n".join(lines).strip()


def find_codec(name: str) -> str | None:
    """Return Python's name for a text encoding, or None if there is no such encoding."""
    try:
        b"text".decode(name, "ignore")
    except (LookupError, ValueError):
        return None
    return codecs.lookup(name).name


def name_line(text: str, offset: int) -> str:
    """Return the line of the character at `offset`, such as "line 3", for messages."""
    number = text.count("\n", 0, offset) + 1
    return f"line {number}"


def check_packing(unpacked: int, packed: int, name: str) -> None:
    """Raise `LimitError` for a decompression bomb, long before it reaches a limit on size."""
    if unpacked > _HARMLESS_BYTES:
        PACKING.check(unpacked / max(packed, 1), f"The unpacked size of {name}")


def _open_only_member(name: str, file: IO[bytes]) -> IO[bytes] | None:
    """Open the one file that a zip archive holds. Return None for any other kind of file."""
    is_zip = file.read(4) == b"PK\x03\x04"
    file.seek(0)
    if not is_zip or not zipfile.is_zipfile(file):
        file.seek(0)
        return None
    try:
        archive = zipfile.ZipFile(file)
        members = [
            m for m in archive.infolist() if not m.is_dir() and not _CLUTTER.search(m.filename)
        ]
        # The parts of a spreadsheet are read together.
        if len(members) != 1 or members[0].filename.startswith("xl/"):
            file.seek(0)
            return None
        member = archive.open(members[0])
        member.read(2)
        member.seek(0)
    except (*_DAMAGE, RuntimeError, ValueError) as error:
        raise InputError(name, f"the zip archive is damaged or has a password ({error})") from None
    return member


class _GuardedStream(io.RawIOBase):
    """A stream that unpacks a file within the limits, and names the file if it is damaged."""

    def __init__(self, name: str, file: IO[bytes]) -> None:
        stream = _open_only_member(name, file) or file
        gzipped = stream.read(2) == b"\x1f\x8b"
        stream.seek(0)
        self._stream = gzip.GzipFile(fileobj=stream) if gzipped else stream
        self._name, self._file, self._read = name, file, 0

    def readable(self) -> bool:
        """Return True, since the stream is for reading."""
        return True

    def readinto(self, buffer: Any) -> int:
        """Fill `buffer` with unpacked bytes, and return how many there are."""
        try:
            data = self._stream.read(len(buffer))
        except _DAMAGE as error:
            place = f"after byte {self._read:,}"
            raise InputError(self._name, f"it is cut short or damaged ({error})", place) from None
        self._read += len(data)
        UNPACKED.check(self._read / 1e6, self._name)
        check_packing(self._read, self._file.tell(), self._name)
        buffer[: len(data)] = data
        return len(data)


class Source:
    """A file to be read, which may be gzipped, alone in a zip archive, or a pipe."""

    def __init__(
        self, path: str | Path, name: str | None = None, encoding: str | None = None
    ) -> None:
        self.path = Path(path)
        #: What messages call the file.
        self.name = name or str(path)
        #: The user's word on the encoding, for a file whose code page is guessed wrongly.
        self.stated_encoding = encoding and find_codec(encoding)
        if encoding and not self.stated_encoding:
            raise self.error(f"there is no encoding {encoding!r}. Try cp1252, cp1250 or cp1251")

    def error(self, cause: str, place: str | None = None) -> InputError:
        """Return the error that says why this file cannot be read, and where."""
        return InputError(self.name, cause, place)

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """Open the unpacked bytes from the start. It may be called again."""
        try:
            file = self._file.open("rb")
        except OSError as error:
            raise self.error(f"it cannot be read ({error.strerror})") from None
        with file:
            yield io.BufferedReader(_GuardedStream(self.name, file), _HEAD_BYTES)

    @cached_property
    def _file(self) -> Path:
        """The path to read. A pipe can be read only once, so it is copied to a file."""
        if not self.path.is_fifo():
            return self.path
        copy = Path(tempfile.mkdtemp(prefix="kos-"), "input")
        weakref.finalize(self, shutil.rmtree, copy.parent, ignore_errors=True)
        with self.path.open("rb") as pipe, copy.open("wb") as out:
            while out.write(pipe.read(1 << 20)):
                UNPACKED.check(out.tell() / 1e6, self.name)
        return copy

    @cached_property
    def head(self) -> bytes:
        """The first bytes of the file, enough to tell its format."""
        with self.open() as stream:
            return stream.read(_HEAD_BYTES)

    @cached_property
    def head_text(self) -> str:
        """The first bytes as text, without byte order mark or leading space."""
        text = self.head.decode(self._evident_encoding or "utf-8", "replace")
        return text.lstrip("\ufeff").lstrip()

    @property
    def is_binary(self) -> bool:
        """Whether the file's start has too many control characters to be text."""
        controls = len(ILLEGAL_IN_XML.findall(self.head_text))
        return controls > 1 + len(self.head_text) / 50

    @cached_property
    def _evident_encoding(self) -> str | None:
        for mark, encoding in _BOMS:
            if self.head.startswith(mark):
                return encoding
        sample = self.head[:400]
        for zeros, encoding in ((sample[1::2], "utf-16-le"), (sample[::2], "utf-16-be")):
            if zeros and zeros.count(0) > len(zeros) / 2:
                return encoding
        return None

    @cached_property
    def _not_utf8(self) -> bytes:
        """The first block that is not UTF-8, if there is one, with the first that shows UTF-8."""
        decoder = codecs.getincrementaldecoder("utf-8")()
        sound = broken = b""
        with self.open() as stream:
            while not (sound and broken) and (
                block := stream.read(1 << 20) + stream.readline(_HEAD_BYTES)
            ):
                try:
                    if not decoder.decode(block).isascii():
                        sound = sound or block
                except UnicodeDecodeError:
                    broken = broken or block
                    decoder.reset()
        broken = broken or decoder.getstate()[0]
        return broken and sound + broken

    @cached_property
    def _declared_encoding(self) -> str | None:
        declared = _XML_ENCODING.match(self.head_text)
        codec = find_codec(declared[1]) if declared else None
        if codec is None or codec.startswith(("utf", "ascii")):
            return None
        return "cp1252" if codec == "iso8859-1" else codec

    @cached_property
    def encoding(self) -> str:
        """The encoding that the file is read in.

        A byte order mark or the user's word decides. Failing those, it is UTF-8 if all of the file
        is, and otherwise the declared or likeliest old code page.
        """
        if known := self._evident_encoding or self.stated_encoding:
            return known
        if not self._not_utf8:
            return "utf-8"
        return self._declared_encoding or guess(self._not_utf8)

    @property
    def is_guessed(self) -> bool:
        """Whether the encoding is a code page that neither the user nor the file stated."""
        return not (
            self.encoding.startswith("utf") or self.stated_encoding or self._declared_encoding
        )

    def warn_of_encoding(self, report: Report) -> None:
        """Add a warning to `report` if the text rests on a guess about its encoding."""
        if self.encoding.startswith(("utf-16", "utf-32")) or not self._not_utf8:
            return
        if self.is_guessed or self.encoding.startswith("utf-8"):
            CODE_PAGE.decide(report, f"{self.name} as {self.encoding}", supported=self.is_guessed)

    @contextmanager
    def open_text(self) -> Iterator[IO[str]]:
        """Open the text from the start, with its line ends as they are."""
        errors = "strict" if self.encoding.startswith(("utf-16", "utf-32")) else "kos-stray"
        with self.open() as stream:
            try:
                yield io.TextIOWrapper(stream, self.encoding, errors, newline="")
            except UnicodeError as error:
                raise self.error(f"it is not valid {self.encoding} throughout ({error})") from None

    def _check_whole(self) -> None:
        """Raise `LimitError` if the file is too large for memory, before any of it is loaded."""
        size = 0
        with self.open() as stream:
            while block := stream.read(1 << 20):
                size += len(block)
                IN_MEMORY.check(size / 1e6, self.name)

    def read_bytes(self) -> bytes:
        """Return all the bytes, for formats that cannot be streamed."""
        self._check_whole()
        with self.open() as stream:
            return stream.read()

    def read_text(self, report: Report) -> str:
        """Return the whole text, for formats that cannot be streamed."""
        self._check_whole()
        self.warn_of_encoding(report)
        with self.open_text() as text:
            return text.read().lstrip("\ufeff")
