"""The formats in which a scheme is exported. The command line and the downloads share them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from types import ModuleType
from typing import IO

from pyoxigraph import RdfFormat

from kos.errors import KosError
from kos.formats import marc
from kos.formats.tables import scheme_table
from kos.schemes.exports import graph, jskos, printed
from kos.schemes.scheme import Scheme
from kos.schemes.stored_notes import read_records


@dataclass(frozen=True)
class OutputFormat:
    """A file format in which a scheme can be written."""

    title: str
    extension: str
    media_type: str
    #: Writes a scheme, in an order that never depends on how it was loaded or is stored.
    write: Callable[[Scheme, IO[bytes]], None]


def _make_rdf_format(syntax: RdfFormat) -> OutputFormat:
    write = partial(graph.write, syntax)
    return OutputFormat(syntax.name, syntax.file_extension, syntax.media_type, write)


def _write_records(module: ModuleType, scheme: Scheme, out: IO[bytes]) -> None:
    """Write a scheme's classes as records, with the `write_scheme` of a format's module."""
    # Text of no stated language must not be passed off as English.
    lang = scheme.lang or (scheme.default_language if scheme.languages else "")
    module.write_scheme(read_records(scheme), out, system=scheme.system.name, lang=lang)


#: A new output format needs a line here and nothing else.
FORMATS = {
    "turtle": _make_rdf_format(RdfFormat.TURTLE),
    "ntriples": _make_rdf_format(RdfFormat.N_TRIPLES),
    "rdfxml": _make_rdf_format(RdfFormat.RDF_XML),
    "jsonld": _make_rdf_format(RdfFormat.JSON_LD),
    "jskos": OutputFormat("JSKOS", "ndjson", "application/x-ndjson", jskos.write),
    "marcxml": OutputFormat(
        "MARCXML", "xml", "application/marcxml+xml", partial(_write_records, marc)
    ),
    "csv": OutputFormat("CSV", "csv", "text/csv", partial(_write_records, scheme_table)),
    "html": OutputFormat("HTML", "html", "text/html", printed.write),
}


def find_format(extension: str) -> OutputFormat:
    """Return the format with that file extension. Raises `KosError` if there is none."""
    for output in FORMATS.values():
        if output.extension == extension.lower():
            return output
    known = ", ".join(f".{output.extension}" for output in FORMATS.values())
    raise KosError(
        f"There is no export format for files that end in '.{extension}'. Choose from: {known}"
    )
