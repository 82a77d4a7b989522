"""Loading, abridging and editing schemes."""

import subprocess
import time
import venv
from functools import partial
from itertools import count, pairwise
from pathlib import Path

from benchmarks.bench import ROOT, Bench, Loaded
from benchmarks.measurement import (
    Comparison,
    Remark,
    Results,
    UnavailableError,
    measure_in_turn,
    time_call,
)
from kos import Library
from kos.faceted.editor import ScheduleEditor
from kos.store.folder import Folder
from kos.upkeep import maintain
from kos.views.amendments.model import Action, Amendment
from kos.views.workbench import Workbench

#: mc2skos fails with the current releases of its dependencies, so old ones are pinned.
_MC2SKOS = ("mc2skos==0.12.0", "rdflib==5.0.0", "rdflib-jsonld==0.6.1", "pyparsing<3")


def _median_seconds(bench: Bench, loads: list[Loaded]) -> float:
    return bench.median_seconds(*(load.cost for load in loads))


def compare_skos_load(bench: Bench) -> Results:
    """Compare loading a SKOS scheme with `oxigraph load` of the same file."""
    ours, theirs = (
        _median_seconds(bench, bench.with_skos),
        _median_seconds(bench, bench.oxigraph_with_skos),
    )
    yield Comparison(
        f"Load {bench.classes:,} SKOS classes", "`oxigraph load`", ours, theirs, at_most=3
    )


def _install_mc2skos() -> Path:
    home = ROOT / "build/mc2skos"
    if not (home / "bin/mc2skos").exists():
        venv.create(home, with_pip=True)
        install = subprocess.run([home / "bin/pip", "install", *_MC2SKOS], capture_output=True)
        if install.returncode:
            raise UnavailableError(f"pip could not install mc2skos in {home}")
    return home / "bin/mc2skos"


def compare_marc_load(bench: Bench) -> Results:
    """Compare loading a MARC edition with mc2skos converting it and Oxigraph storing it."""
    ours = bench.median_seconds(bench.with_edition.cost)
    theirs = bench.time(
        [_install_mc2skos(), "--altlabels", "--components", bench.marcxml, bench.make_path()]
    )
    work = f"Load {bench.classes:,} MARC classes"
    yield Comparison(work, "`mc2skos`", ours, theirs, at_most=1 / 5)
    storing = bench.time_storing(bench.with_edition.folder)
    yield Comparison(work, "`oxigraph load` of their triples", ours, storing)


def compare_abridgment(bench: Bench) -> Results:
    """Compare abridging the edition to a tenth with loading it."""
    ours, theirs = (
        bench.median_seconds(bench.with_view.cost),
        bench.median_seconds(bench.with_edition.cost),
    )
    yield Comparison(
        f"Abridge them to {bench.classes // 10:,}", "loading them", ours, theirs, at_most=1
    )
    stages: list[tuple[float, str]] = []

    def note(stage: str, done: int, total: int | None) -> None:
        stages.append((time.perf_counter(), stage))

    folder = bench.copy(bench.with_edition.folder)
    library = Library(folder, progress=note)
    library.abridge("full", "short", frame=bench.frame.read_text(encoding="utf-8").split())
    rules = sum(end - start for (start, s), (end, _) in pairwise(stages) if s.startswith("Rule"))
    yield Comparison("Of that, the rules in Oxigraph", "loading them", rules, theirs)
    full, short = (Folder(folder).current().dataset("scheme", id) for id in ("full", "short"))
    yield Remark(f"The edition has {full.triples:,} triples, and its abridgment {short.triples:,}")


def compare_amendment(bench: Bench) -> Results:
    """Compare saving an amendment in a running process, as the server does, with abridging."""
    workbench, numbers = Workbench(maintain(Folder(bench.copy(bench.with_view.folder)))), count()

    def amend() -> None:
        added = Amendment(Action.ADD_TOPIC, "000", text=f"topic {next(numbers)}")
        workbench.amend("short", [added], "editor")

    (ours,) = measure_in_turn(3 * bench.runs, partial(time_call, amend))
    yield Comparison(
        "Save an amendment", "abridging", ours, bench.with_view.cost.waited, at_most=0.1
    )


def compare_insertion(bench: Bench) -> Results:
    """Compare inserting a faceted class in a running process with abridging and building."""
    words, size = bench.edition.words, max(bench.classes // 10, 10)
    lines = ["8 Animals"]
    for n in range(size):
        if n % 500 == 0:
            lines.append(f"{'BCDFGHJKLM'[n // 500 % 10]} Facet {n}")
        lines.append(f"{'    ' if n % 10 else '  '}{words[n % len(words)]} {n}")
    outline = bench.make_path()
    outline.write_text("\n".join(lines), encoding="utf-8")
    editors, numbers = [], count()

    def build() -> None:
        editors.append(ScheduleEditor(Folder(bench.make_path()), "animals"))
        editors[-1].build(outline)

    def insert() -> None:
        editors[-1].insert(f"New {next(numbers)}", "8B")

    theirs, ours = measure_in_turn(
        bench.runs, partial(time_call, build), partial(time_call, insert)
    )
    work = f"Insert among {size:,} faceted classes"
    yield Comparison(work, "abridging to as many", ours, bench.with_view.cost.waited, at_most=0.1)
    yield Comparison(work, "building them from an outline", ours, theirs, at_most=0.1)


def compare_growth(bench: Bench) -> Results:
    """Compare loading and abridging with the same work on a tenth of the classes."""
    jobs = {
        "Load SKOS classes": lambda b: _median_seconds(b, b.with_skos),
        "Load MARC classes": lambda b: b.median_seconds(b.with_edition.cost),
        "Abridge": lambda b: b.median_seconds(b.with_view.cost),
    }
    for work, measure in jobs.items():
        yield Comparison(work, "a tenth of them", measure(bench), measure(bench.tenth), at_most=12)
