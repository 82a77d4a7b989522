"""Running every check over a copy of a scheme in memory, whichever engine holds it."""

from collections.abc import Iterable, Iterator
from typing import cast

from pyoxigraph import NamedNode, RdfFormat, Store, parse

from kos.reports.checks.check import Check, all_checks
from kos.reports.checks.judges import Judge, Row
from kos.schemes.scheme import Scheme
from kos.store import sparql_files
from kos.store.derived import ntriples
from kos.store.engine import Embedded
from kos.vocab import KOS, RDF

#: No check reads these, and they are a large part of a schedule.
_UNREAD = {
    str(link).encode()
    for link in (
        KOS.order,
        KOS.topic,
        KOS.indexTerm,
        KOS.absorbs,
        KOS.fromClass,
        KOS.rule,
        RDF.value,
    )
}


def run(scheme: Scheme) -> Iterator[tuple[Check, Row]]:
    """Yield each finding of each check."""
    engine = copy_to_memory(scheme)
    judge = Judge(scheme, engine)
    for check in all_checks().values():
        yield from ((check, row) for row in run_check(check, engine, judge))


def run_check(check: Check, engine: Embedded, judge: Judge) -> Iterable[Row]:
    """Return what one check finds in the copy of a scheme."""
    rows = cast(Iterator[Row], engine.select(sparql_files.with_prefixes(check.query)))
    return judge.sift(check.name, rows)


def copy_to_memory(scheme: Scheme) -> Embedded:
    """Return a store in memory with the scheme as its default graph.

    The store's one named graph repeats the statements that loading inferred.
    """
    store = Store()
    for block in ntriples.read_blocks(scheme.state, scheme.dataset):
        lines = [line for line in block.splitlines(True) if line.split(b" ", 2)[1] not in _UNREAD]
        # `Store.load` would give blank nodes new names, and findings quote those.
        store.extend(parse(b"".join(lines), RdfFormat.N_TRIPLES, lenient=True))
    store.update(sparql_files.prepare_query("schemes/inferred.ru", scheme=NamedNode(scheme.uri)))
    return Embedded(store)
