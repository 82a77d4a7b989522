"""The mnemonic format (.mrk) of MARCMaker and MarcEdit: one field a line."""

import re
from collections.abc import Iterator
from html.entities import html5
from typing import IO

from kos.formats.marc.record import MarcReadOptions, Record
from kos.formats.marc.serialisations.charsets import open_text
from kos.formats.source import Source

_SIGNS = re.compile(r"(?:^|\r)=(?:LDR|[0-9]{3})[ \t\xa0]", re.MULTILINE)
_FIELD = re.compile(r"\s*=([0-9A-Za-z]{3})(?:[ \t\xa0]{1,2}|$)(.*)")
_SUBFIELD = re.compile(r"\$([^$])([^$]*)")
_ACCENTS = {
    "grave": "\u0300",
    "acute": "\u0301",
    "circ": "\u0302",
    "tilde": "\u0303",
    "macr": "\u0304",
    "breve": "\u0306",
    "dot": "\u0307",
    "uml": "\u0308",
    "ring": "\u030a",
    "dblac": "\u030b",
    "caron": "\u030c",
    "dotb": "\u0323",
    "cedil": "\u0327",
    "ogon": "\u0328",
    "llig": "\ufe20",
    "rlig": "\ufe21",
}
# Most other names are those of HTML.
_SIGN_NAMES = {"esc": "\x1b", "softsign": "ʹ", "hardsign": "ʺ", "ayn": "ʻ", "alif": "ʼ"}
_ACCENTED = re.compile(rf"((?:\{{(?:{'|'.join(_ACCENTS)})\}})+)(\{{\w+\}}|.)")
_NAMED = re.compile(r"\{(\w+)\}")


def recognises(source: Source) -> bool:
    """Return whether the file's start has a line such as "=LDR" or "=245"."""
    text = source.head_text
    return not text.startswith(("<", "{", "[")) and _SIGNS.search(text[:500]) is not None


def read(options: MarcReadOptions) -> Iterator[Record]:
    """Yield the file's records."""
    with open_text(options.source, options.warn) as stream:
        for number, (line, fields) in enumerate(_split(stream, options), 1):
            record = Record(f"record {number} at line {line:,}")
            for tag, lines in fields:
                text = " ".join(lines)
                if tag in ("LDR", "000"):
                    record.leader = text.replace("\\", " ")
                elif not options.wants(tag):
                    continue
                elif tag < "010":
                    record.controls.setdefault(tag, _decode_mnemonics(text.replace("\\", " ")))
                else:
                    before = text.partition("$")[0]
                    unmarked = [("a", before[2:])] if before[2:].strip() else []
                    found = unmarked + _SUBFIELD.findall(text)
                    subfields = [(code, _decode_mnemonics(value)) for code, value in found]
                    record.fields.append(options.make_field(tag, before[:2], subfields))
            yield options.finish(record)


def _split(
    stream: IO[str], options: MarcReadOptions
) -> Iterator[tuple[int, list[tuple[str, list[str]]]]]:
    """Yield each record's first line number, and its tags with the lines of their text."""
    fields: list[tuple[str, list[str]]] = []
    start, size, after_blank = 1, 0, False
    for number, line in enumerate(options.read_lines(stream), 1):
        line = line.rstrip("\n").lstrip("\ufeff")
        if found := _FIELD.match(line):
            # A blank line before a later tag is a slip within the record, where it has a leader.
            goes_on = len(fields) > 0 and fields[0][0] == "LDR" and found[1] > "001"
            if fields and (found[1] == "LDR" or (after_blank and not goes_on)):
                yield start, fields
                fields = []
            if not fields:
                start, size = number, 0
            fields.append((found[1], [found[2]]))
        elif line.strip(" \t\x1a"):
            if fields and not after_blank:
                fields[-1][1].append(line.strip())
            else:
                options.warn("A line outside any field was left out")
        after_blank = not line.strip()
        if (size := size + len(line)) > 1e6:
            options.check_size(size, f"the record at line {start:,}")
    if fields:
        yield start, fields


def _decode_mnemonics(text: str) -> str:
    if "{" not in text:
        return text
    # As in MARC-8, an accent is written before its letter.
    return _NAMED.sub(_look_up_character, _ACCENTED.sub(r"\2\1", text))


def _look_up_character(found: re.Match[str]) -> str:
    name = found[1]
    return _ACCENTS.get(name) or _SIGN_NAMES.get(name) or html5.get(f"{name};", found[0])
