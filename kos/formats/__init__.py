"""The file formats that kos reads. A file's format is recognised from its content, not its name.

To add a format:

1. Write a module in this package, or a subpackage if it needs several files.
2. Give it `recognises(source)`, which returns whether the start of the file is in the format.
3. For schemes, give it `read_scheme` as in `SchemeFormat`, and add its name to `_SCHEME_FORMATS`.
   For catalogues, give it `read_documents` as in `DocumentFormat`, and add its name to
   `_DOCUMENT_FORMATS`. Put it before the tables, and mention it in the advice below the list.
4. Read the file only through `source.Source`, which unpacks, decodes and limits it. Raise
   `source.error(...)` for what cannot be read, and call `report.warn` for what was repaired.
5. Test it in `tests/formats/`, and give the fuzzer a sample in `fuzz/seeds.py`.

Formats know nothing of the store: they fill the records of `scheme_records`, `document_records`
and `mapping_records`. The formats in which a scheme is exported are listed in
`kos.schemes.exports`.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from importlib import import_module
from typing import Any, Protocol

from kos.formats.document_records import Document
from kos.formats.mapping_records import MappingOptions, MappingRecord
from kos.formats.other_formats import name_format
from kos.formats.scheme_records import ReadOptions, SchemeFile
from kos.formats.source import PREFACED_JSON, Source
from kos.progress import Report


class SchemeFormat(Protocol):
    """The functions of a module that reads schemes."""

    def recognises(self, source: Source) -> bool:
        """Return whether the file is in this format."""

    def read_scheme(self, source: Source, options: ReadOptions, report: Report) -> SchemeFile:
        """Return the classes or RDF statements in the file."""


class DocumentFormat(Protocol):
    """The functions of a module that reads catalogues."""

    def recognises(self, source: Source) -> bool:
        """Return whether the file is in this format."""

    def read_documents(
        self, source: Source, report: Report, columns: Mapping[str, str] | None = None
    ) -> Iterator[Document]:
        """Yield the documents in the file. `columns` names further columns or fields to read."""


class MappingFormat(Protocol):
    """The functions of a module that reads mappings between two schemes."""

    def recognises(self, source: Source) -> bool:
        """Return whether the file is in this format."""

    def read_mappings(
        self, source: Source, options: MappingOptions, report: Report
    ) -> Iterator[MappingRecord]:
        """Yield the mappings in the file."""


#: Modules of this package, in the order in which they are tried. Each is imported only then.
#: Tables come last, since almost any text is one.
_SCHEME_FORMATS = ("marc", "rdf.reader", "jskos.reader", "tables.scheme_table")
_SCHEME_ADVICE = (
    "A scheme can be MARC 21 classification records, SKOS (Turtle, N-Triples, RDF/XML, JSON-LD), "
    "JSKOS, CSV, TSV or a spreadsheet"
)
_DOCUMENT_FORMATS = ("marc", "tables.document_table")
_DOCUMENT_ADVICE = (
    "A catalogue can be MARC 21 or UNIMARC (ISO 2709, MARCXML, MARC-in-JSON, .mrk, Aleph "
    "sequential), CSV, TSV or a spreadsheet"
)
_MAPPING_FORMATS = (
    "mappings.history",
    "mappings.rdf",
    "mappings.jskos",
    "mappings.sssom",
    "mappings.table",
)
_MAPPING_ADVICE = (
    "Mappings can be a table with a column of numbers for each scheme, SSSOM, JSKOS, SKOS or "
    "XKOS, or MARC 21 classification records with field 685"
)

#: How files begin that kos cannot read, and what an error message calls each.
_OTHER_FILES = (
    (r"(?is)(<\?xml.*?>\s*)?(<!--.*?-->\s*)?<(!doctype html|html|head|body)\b", "a web page"),
    (r"<", "XML of another kind"),
    (r"[\[{]\s*[\[{\"\]}]", "JSON of another kind"),
    (PREFACED_JSON, "JSON below a comment or a code fence, which JSON does not allow"),
    (r"%PDF", "a PDF document"),
    (
        r"PK\x03\x04",
        "a zip archive of several files, which must be unpacked, or an office document",
    ),
    (r"\{\\rtf", "an RTF document"),
)


def read_scheme(source: Source, options: ReadOptions, report: Report) -> SchemeFile:
    """Read a scheme file in any known format. Raises `InputError` if it is in none."""
    format_: SchemeFormat = _find_format(source, _SCHEME_FORMATS, _SCHEME_ADVICE)
    return format_.read_scheme(source, options, report)


def read_documents(
    source: Source, report: Report, *, columns: Mapping[str, str] | None = None
) -> Iterator[Document]:
    """Read a catalogue file in any known format, one document at a time.

    `columns` gives the header of a table, or the MARC field, for each role that the user named.
    """
    if name := name_format(source):
        cause = f"it is {name}, which kos does not read as a catalogue"
        raise source.error(f"{cause}. {_DOCUMENT_ADVICE}")
    format_: DocumentFormat = _find_format(source, _DOCUMENT_FORMATS, _DOCUMENT_ADVICE)
    return format_.read_documents(source, report, columns)


def read_mappings(source: Source, options: MappingOptions, report: Report) -> list[MappingRecord]:
    """Read a file of mappings in any known format. Raises `InputError` if it is in none."""
    format_: MappingFormat = _find_format(source, _MAPPING_FORMATS, _MAPPING_ADVICE)
    return list(format_.read_mappings(source, options, report))


def _find_format(source: Source, names: Sequence[str], advice: str) -> Any:
    """Return the first of the named modules that recognises the file, or refuse the file."""
    if not source.head_text:
        raise source.error("it is empty")
    for name in names:
        module = import_module(f"{__name__}.{name}")
        if module.recognises(source):
            return module
    kinds = (kind for pattern, kind in _OTHER_FILES if re.match(pattern, source.head_text))
    otherwise = "binary data" if source.is_binary else "in no format that can be read here"
    raise source.error(f"it is {next(kinds, otherwise)}. {advice}")
