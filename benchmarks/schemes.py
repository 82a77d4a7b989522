"""Loading, abridging and editing schemes."""

import subprocess
import time
import venv
from functools import partial
from itertools import count, pairwise
from pathlib import Path

from benchmarks.bench import ROOT, Bench, Loaded
from benchmarks.measurement import Note, Results, Row, UnavailableError, in_turn, seconds
from kos import Library
from kos.faceted.editor import ScheduleEditor
from kos.store.folder import Folder
from kos.upkeep import maintain
from kos.views.amendments.model import Action, Amendment
from kos.views.workbench import Workbench

#: It fails with the releases of these that are current.
_MC2SKOS = ("mc2skos==0.12.0", "rdflib==5.0.0", "rdflib-jsonld==0.6.1", "pyparsing<3")


def _median(bench: Bench, loads: list[Loaded]) -> float:
    return bench.seconds(*(load.cost for load in loads))


def skos(bench: Bench) -> Results:
    ours, theirs = _median(bench, bench.with_skos), _median(bench, bench.oxigraph_with_skos)
    yield Row(f"Load {bench.classes:,} SKOS classes", "`oxigraph load`", ours, theirs, at_most=3)


def _mc2skos() -> Path:
    home = ROOT / "build/mc2skos"
    if not (home / "bin/mc2skos").exists():
        venv.create(home, with_pip=True)
        install = subprocess.run([home / "bin/pip", "install", *_MC2SKOS], capture_output=True)
        if install.returncode:
            raise UnavailableError(f"pip could not install mc2skos in {home}")
    return home / "bin/mc2skos"


def marc(bench: Bench) -> Results:
    ours = bench.seconds(bench.with_edition.cost)
    theirs = bench.time([_mc2skos(), "--altlabels", "--components", bench.marcxml, bench.fresh()])
    work = f"Load {bench.classes:,} MARC classes"
    yield Row(work, "`mc2skos`", ours, theirs, at_most=1 / 5)
    storing = bench.storing(bench.with_edition.folder)
    yield Row(work, "`oxigraph load` of their triples", ours, storing)


def abridge(bench: Bench) -> Results:
    ours, theirs = bench.seconds(bench.with_view.cost), bench.seconds(bench.with_edition.cost)
    yield Row(f"Abridge them to {bench.classes // 10:,}", "loading them", ours, theirs, at_most=1)
    stages: list[tuple[float, str]] = []

    def note(stage: str, done: int, total: int | None) -> None:
        stages.append((time.perf_counter(), stage))

    folder = bench.copy(bench.with_edition.folder)
    library = Library(folder, progress=note)
    library.abridge("full", "short", frame=bench.frame.read_text(encoding="utf-8").split())
    rules = sum(end - start for (start, s), (end, _) in pairwise(stages) if s.startswith("Rule"))
    yield Row("Of that, the rules in Oxigraph", "loading them", rules, theirs)
    full, short = (Folder(folder).current().dataset("scheme", id) for id in ("full", "short"))
    yield Note(f"The edition has {full.triples:,} triples, and its abridgment {short.triples:,}")


def amendment(bench: Bench) -> Results:
    """In a running process, as the server saves an edit."""
    workbench, numbers = Workbench(maintain(Folder(bench.copy(bench.with_view.folder)))), count()

    def amend() -> None:
        added = Amendment(Action.ADD_TOPIC, "000", text=f"topic {next(numbers)}")
        workbench.amend("short", [added], "editor")

    (ours,) = in_turn(3 * bench.runs, partial(seconds, amend))
    yield Row("Save an amendment", "abridging", ours, bench.with_view.cost.waited, at_most=0.1)


def insertion(bench: Bench) -> Results:
    """In a running process, as the server saves an edit."""
    words, size = bench.edition.words, max(bench.classes // 10, 10)
    lines = ["8 Animals"]
    for n in range(size):
        if n % 500 == 0:
            lines.append(f"{'BCDFGHJKLM'[n // 500 % 10]} Facet {n}")
        lines.append(f"{'    ' if n % 10 else '  '}{words[n % len(words)]} {n}")
    outline = bench.fresh()
    outline.write_text("\n".join(lines), encoding="utf-8")
    editors, numbers = [], count()

    def build() -> None:
        editors.append(ScheduleEditor(Folder(bench.fresh()), "animals"))
        editors[-1].build(outline)

    def insert() -> None:
        editors[-1].insert(f"New {next(numbers)}", "8B")

    theirs, ours = in_turn(bench.runs, partial(seconds, build), partial(seconds, insert))
    work = f"Insert among {size:,} faceted classes"
    yield Row(work, "abridging to as many", ours, bench.with_view.cost.waited, at_most=0.1)
    yield Row(work, "building them from an outline", ours, theirs, at_most=0.1)


def growth(bench: Bench) -> Results:
    jobs = {
        "Load SKOS classes": lambda b: _median(b, b.with_skos),
        "Load MARC classes": lambda b: b.seconds(b.with_edition.cost),
        "Abridge": lambda b: b.seconds(b.with_view.cost),
    }
    for work, measure in jobs.items():
        yield Row(work, "a tenth of them", measure(bench), measure(bench.tenth), at_most=12)
