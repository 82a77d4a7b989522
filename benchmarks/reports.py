"""How the time of each check and report grows with the scheme."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks.bench import Bench
from benchmarks.measurement import Comparison, Results, time_call
from kos import Library
from kos.catalogue.catalogue import Catalogue
from kos.progress import Report
from kos.reports.checks import all_checks
from kos.reports.checks.judges import Judge
from kos.reports.checks.runner import copy_to_memory, run_check
from kos.reports.concordance import AbridgedCatalogue, build_concordance
from kos.reports.diff import Differences
from kos.reports.faults import find_faults
from kos.reports.spread import Spread
from kos.schemes.scheme import Scheme
from kos.store.folder import Folder
from kos.vocab import PREFIXES

#: Below this, a time is mostly noise, and so is its ratio to another.
_NOISE_SECONDS = 0.02

#: What class `n` of `size` says of itself. Each shape is hard on some check.
SHAPES: dict[str, Callable[[int, int], str]] = {
    "untagged": lambda n, size: f'skos:prefLabel "Class {n}" ; skos:broader :c{n // 10}',
    "flat": lambda n, size: 'skos:prefLabel "Same"@en ; skos:altLabel "Same"@en ; skos:broader :c0',
    "many schemes": lambda n, size: (
        f'skos:prefLabel "Class {n}" ; skos:topConceptOf :s{n} . :s{n} a skos:ConceptScheme'
    ),
    "one scheme, all at the top": lambda n, size: (
        f'skos:prefLabel "Class {n}"@en ; skos:topConceptOf :s ; skos:inScheme :s ; '
        'skos:notation "1" . :s a skos:ConceptScheme'
    ),
    "linked": lambda n, size: (
        f'skos:prefLabel "Class {n}"@en, "Klasse {n}"@de-x-{n % 7} ; skos:notation "{n // 2}" ; '
        f"skos:broader :c{n // 10}, :c{n // 11} ; skos:related :c{size - n}, :c0 ; "
        f"skos:broaderTransitive :c{n // 100} ; skos:exactMatch :c{n // 3} ; "
        f"skos:broadMatch :c{n // 5} ; skos:term{n} {n} ; owl:deprecated {str(n % 9 == 0).lower()}"
    ),
    "hub": lambda n, size: (
        f'skos:prefLabel "Class {n}"@en ; skos:notation "{n}" ; skos:broader :c0 ; '
        "skos:related :c0 ; skos:closeMatch :c0 ; skos:inScheme :s ; skos:topConceptOf :s . "
        f':c0 skos:altLabel "Name {n}"@en ; skos:exactMatch :c{n} . :s a skos:ConceptScheme'
    ),
    "unlinked, with references": lambda n, size: (
        f'skos:prefLabel "Class {n}"@en ; skos:notation "{n}" ; kos:note :n{n} . '
        f':n{n} kos:kind kos:See ; kos:target "x{n}" ; rdf:value "See x{n}"@en'
    ),
    "deep": lambda n, size: (
        f'skos:prefLabel "Class {n}"@en ; skos:broader :c{max(n - 1, 0)} ; skos:related :c{n + 2}'
    ),
}


def _write_scheme(path: Path, shape: str, size: int) -> Path:
    lines = [
        "@prefix : <http://example.org/> .",
        *(f"@prefix {prefix}: <{iri}> ." for prefix, iri in PREFIXES.items()),
    ]
    for n in range(size):
        lines.append(f":c{n} a skos:Concept ; {SHAPES[shape](n, size)} .")
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def _load_shapes(bench: Bench) -> Iterator[tuple[str, Scheme]]:
    yield "Dewey", Scheme(Folder(bench.with_edition.folder).current(), "full")
    for shape in SHAPES:
        folder = bench.make_path()
        Library(folder).load_scheme("full", _write_scheme(bench.make_path(), shape, bench.classes))
        yield shape, Scheme(Folder(folder).current(), "full")


def _time_checks(scheme: Scheme) -> dict[str, float]:
    engine = copy_to_memory(scheme)
    judge = Judge(scheme, engine)
    times = {}
    for check in all_checks().values():
        started = time.process_time()
        list(run_check(check, engine, judge))
        times[check.name] = time.process_time() - started
    return times


def compare_checks(bench: Bench) -> Results:
    """Compare checking each shape of scheme with checking a tenth of it.

    Each shape has a row for all checks together, and one for the check whose time grows most.
    """
    for (shape, scheme), (_, tenth) in zip(
        _load_shapes(bench), _load_shapes(bench.tenth), strict=True
    ):
        ours, theirs = _time_checks(scheme), _time_checks(tenth)
        work = f"Check {bench.classes:,} classes ({shape})"
        yield Comparison(
            work, "a tenth of them", sum(ours.values()), sum(theirs.values()), at_most=20
        )
        growth = {name: ours[name] / max(theirs[name], _NOISE_SECONDS) for name in ours}
        worst = max(growth, key=growth.__getitem__)
        small = max(theirs[worst], _NOISE_SECONDS)
        yield Comparison(f"{work}: `{worst}`", "a tenth of them", ours[worst], small, at_most=30)


def _time_reports(bench: Bench) -> dict[str, float]:
    folder = bench.copy(bench.with_view.folder)
    documents = Bench(bench.make_path(), bench.size)
    documents.documents = bench.classes
    Library(folder).load_catalogue("made", documents.catalogue.write_iso2709(bench.make_path()))
    state = Folder(folder).current()
    full, view, catalogue = Scheme(state, "full"), Scheme(state, "short"), Catalogue(state, "made")
    listings = {
        "differences": Differences(full, view).classes,
        "concordance": build_concordance(view, Report()),
        "faults": find_faults(view, Report()),
        "classmarks": AbridgedCatalogue(view, catalogue, Report()).classmarks,
    }
    times = {name: time_call(partial(found.page, 0, 1)) for name, found in listings.items()}
    return times | {"spread": time_call(partial(Spread(full, catalogue).fullest, 1))}


def compare_reports(bench: Bench) -> Results:
    """Compare each report on a view with that on a tenth, with one document for each class."""
    ours, theirs = _time_reports(bench), _time_reports(bench.tenth)
    for name, taken in ours.items():
        work = f"Report `{name}` on {bench.classes:,} classes"
        yield Comparison(work, "a tenth of them", taken, theirs[name], at_most=20)
