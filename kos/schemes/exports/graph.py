"""A scheme's graph in an RDF syntax, in the order of its schedule."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from itertools import chain
from typing import IO

from pyoxigraph import Literal, NamedNode, RdfFormat, parse, serialize

from kos.errors import KosError
from kos.schemes.scheme import Scheme
from kos.schemes.versions import DRAFT
from kos.vocab import OWL, PREFIXES, RDF, SKOS

_LINES_AT_ONCE = 5000
#: What a reader looks for first. Other properties follow from A to Z.
_LEADING = {RDF.type: 0, SKOS.notation: 1, SKOS.prefLabel: 2}


def write(syntax: RdfFormat, scheme: Scheme, out: IO[bytes]) -> None:
    """Write a scheme's whole graph to `out` in an RDF syntax."""
    if syntax == RdfFormat.N_TRIPLES:
        out.writelines(_make_n_triples(scheme))
        return
    quads = (
        quad for lines in _make_n_triples(scheme) for quad in parse(lines, RdfFormat.N_TRIPLES)
    )
    try:
        serialize(quads, out, syntax, prefixes=PREFIXES)
    except OSError as error:
        if error.errno:  # Writing the file failed, which is no fault of the syntax.
            raise
        raise KosError(f"{scheme.id} cannot be written as {syntax.name}: {error}") from None


def _make_n_triples(scheme: Scheme) -> Iterator[bytes]:
    """Yield blocks of N-Triples: the concept schemes, each class with its notes, all else."""
    places = {heading.uri: heading.id for heading in scheme.classes()}
    places |= {scheme.uri: 0} | {found.uri: 0 for found in scheme.concept_schemes()}

    def find_place(uri: str) -> int:
        return places.get(uri, places.get(uri.partition("#")[0]) or scheme.size + 1)

    statements = scheme.state.engine.statements(scheme.dataset.graph)
    if scheme.dataset.is_draft:
        statements = chain(statements, [(NamedNode(scheme.uri), OWL.versionInfo, Literal(DRAFT))])
    rows = (
        (find_place(s.value), str(s), _LEADING.get(p, len(_LEADING)), f"{p} {o}")
        for s, p, o in statements
    )
    # A database with no name is a temporary file, so a large graph is sorted on disk.
    with closing(sqlite3.connect("")) as db:
        db.execute("CREATE TABLE triple (place, subject, rank, rest)")
        db.executemany("INSERT INTO triple VALUES (?, ?, ?, ?)", rows)
        ordered = db.execute("SELECT subject, rest FROM triple ORDER BY place, subject, rank, rest")
        while batch := ordered.fetchmany(_LINES_AT_ONCE):
            yield "".join(f"{subject} {rest} .\n" for subject, rest in batch).encode()
