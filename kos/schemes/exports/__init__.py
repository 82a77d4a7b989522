"""The formats in which a scheme is exported. The command line and the downloads share them."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from tempfile import TemporaryFile
from types import ModuleType
from typing import IO

from pyoxigraph import RdfFormat

from kos.errors import KosError
from kos.formats import marc
from kos.formats.scheme_records import Note, NoteKind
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
    _write: Callable[[Scheme, IO[bytes]], None]

    def write(self, scheme: Scheme, out: IO[bytes]) -> None:
        """Write a scheme, in an order that never depends on how it was loaded or is stored.

        An earlier release is written with the URIs under which it was published.
        """
        if not scheme.version or scheme.version.is_latest:
            self._write(scheme, out)
            return
        stored = re.compile(re.escape(scheme.uri.encode()) + rb"(?![\w.~-])")
        published = scheme.state.addresses.mint("scheme", scheme.version.scheme_id).value.encode()
        with TemporaryFile() as file:
            self._write(scheme, file)
            file.seek(0)
            out.writelines(stored.sub(published, line) for line in file)


def _make_rdf_format(syntax: RdfFormat) -> OutputFormat:
    write = partial(graph.write, syntax)
    return OutputFormat(syntax.name, syntax.file_extension, syntax.media_type, write)


def _write_records(module: ModuleType, scheme: Scheme, out: IO[bytes]) -> None:
    """Write a scheme's classes as records, with the `write_scheme` of a format's module."""
    # Text of no stated language must not be passed off as English.
    lang = scheme.lang or (scheme.default_language if scheme.languages else "")
    records = read_records(scheme)
    if scheme.dataset.is_draft:
        # These formats say nothing of the scheme as a whole, so each record bears the mark.
        mark = Note(NoteKind.GENERAL, scheme.cue_words.of(lang).label("draft"), lang)
        records = (replace(record, notes=[*record.notes, mark]) for record in records)
    module.write_scheme(records, out, system=scheme.system.name, lang=lang)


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
