"""Files in and out: one module a format, told from the file's content.

A format module has `recognises(source)` and the reading function for what it can hold.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from importlib import import_module
from types import ModuleType

from kos.formats.document_records import Document
from kos.formats.scheme_records import ReadOptions, SchemeFile
from kos.formats.source import PREFACED_JSON, Source
from kos.progress import Report

#: In the order in which they are tried. Tables come last, since almost any text is one.
_SCHEME_FORMATS = ("marc", "rdf.reader", "jskos.reader", "tables.scheme_table")
_SCHEME_ADVICE = (
    "A scheme can be MARC 21 classification records, SKOS (Turtle, N-Triples, RDF/XML, JSON-LD), "
    "JSKOS, CSV, TSV or a spreadsheet"
)
_DOCUMENT_FORMATS = ("marc", "tables.document_table")
_DOCUMENT_ADVICE = (
    "A catalogue can be MARC 21 or UNIMARC (ISO 2709, MARCXML, MARC-in-JSON, .mrk), "
    "CSV, TSV or a spreadsheet"
)

_LOOKS = (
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
    module = _format_of(source, _SCHEME_FORMATS, _SCHEME_ADVICE)
    scheme: SchemeFile = module.read_scheme(source, options, report)
    return scheme


def read_documents(
    source: Source, report: Report, *, columns: Mapping[str, str] | None = None
) -> Iterator[Document]:
    """One at a time. For a table, `columns` gives the header for each role that the user named."""
    module = _format_of(source, _DOCUMENT_FORMATS, _DOCUMENT_ADVICE)
    layout = (columns or {},) if module.__name__.endswith("table") else ()
    documents: Iterator[Document] = module.read_documents(source, report, *layout)
    return documents


def _format_of(source: Source, names: Sequence[str], advice: str) -> ModuleType:
    if not source.head_text:
        raise source.error("it is empty")
    for name in names:
        module = import_module(f"{__name__}.{name}")
        if module.recognises(source):
            return module
    looks = (look for pattern, look in _LOOKS if re.match(pattern, source.head_text))
    otherwise = "binary data" if source.is_binary else "in no format that can be read here"
    raise source.error(f"it is {next(looks, otherwise)}. {advice}")
