"""A scheme as a file. The command line and the downloads share this one registry."""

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
    title: str
    extension: str
    media_type: str
    #: Its order never depends on how the scheme was loaded or is stored.
    write: Callable[[Scheme, IO[bytes]], None]


def _rdf(syntax: RdfFormat) -> OutputFormat:
    write = partial(graph.write, syntax)
    return OutputFormat(syntax.name, syntax.file_extension, syntax.media_type, write)


def _records(module: ModuleType, scheme: Scheme, out: IO[bytes]) -> None:
    # Text of no stated language must not be passed off as English.
    lang = scheme.lang or (scheme.default_language if scheme.languages else "")
    module.write_scheme(read_records(scheme), out, system=scheme.system.name, lang=lang)


FORMATS = {
    "turtle": _rdf(RdfFormat.TURTLE),
    "ntriples": _rdf(RdfFormat.N_TRIPLES),
    "rdfxml": _rdf(RdfFormat.RDF_XML),
    "jsonld": _rdf(RdfFormat.JSON_LD),
    "jskos": OutputFormat("JSKOS", "ndjson", "application/x-ndjson", jskos.write),
    "marcxml": OutputFormat("MARCXML", "xml", "application/marcxml+xml", partial(_records, marc)),
    "csv": OutputFormat("CSV", "csv", "text/csv", partial(_records, scheme_table)),
    "html": OutputFormat("HTML", "html", "text/html", printed.write),
}


def find_format(extension: str) -> OutputFormat:
    for output in FORMATS.values():
        if output.extension == extension.lower():
            return output
    known = ", ".join(f".{output.extension}" for output in FORMATS.values())
    raise KosError(f"No format goes by the ending '.{extension}'. Choose from: {known}")
