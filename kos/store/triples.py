"""Writing triples as N-Triples text, which the store parses much faster than it takes quads.

Each line ends in a space, a full stop and a line feed. A term may be given as its text, so that
one which is written millions of times is formatted only once.
"""

from collections.abc import Iterable, Iterator
from typing import cast

from pyoxigraph import NamedNode, RdfFormat, parse

from kos.vocab import Statement, Term

#: A term, or the text that `str` gives for it: a URI in its brackets, a literal in its quotes.
TermText = Term | str
#: A predicate with its object.
Property = tuple[TermText, TermText]


def format_triples(triples: Iterable[tuple[TermText, TermText, TermText]]) -> str:
    """Return the triples as N-Triples."""
    # `!s` halves the time.
    return "".join([f"{subject!s} {link!s} {value!s} .\n" for subject, link, value in triples])


def format_properties(subject: TermText, properties: Iterable[Property]) -> str:
    """Return the N-Triples that give one subject these properties."""
    return "".join([f"{subject!s} {link!s} {value!s} .\n" for link, value in properties])


def parse_triples(triples: str) -> Iterator[Statement]:
    """Yield the statements of N-Triples text. Blank nodes keep their labels."""
    for quad in parse(triples, RdfFormat.N_TRIPLES, lenient=True):
        yield cast(Statement, (quad.subject, quad.predicate, quad.object))


def split_triples(triples: str) -> set[str]:
    """Return the lines of N-Triples text, so that it can be compared in any order."""
    # `splitlines` would also split at separators that a literal may hold.
    return set(triples.split("\n")[:-1])


def put_in_graph(triples: str, graph: NamedNode) -> str:
    """Return N-Triples text as N-Quads of a named graph."""
    return triples.replace(" .\n", f" {graph!s} .\n")
