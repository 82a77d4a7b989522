"""The inputs and loaded data folders of one run. Each is made when it is first needed."""

import gzip
import shutil
from contextlib import AbstractContextManager
from functools import cached_property
from itertools import count
from pathlib import Path
from statistics import median
from typing import NamedTuple

from pyoxigraph import RdfFormat

from benchmarks.documents import Documents
from benchmarks.edition import Edition
from benchmarks.measurement import (
    Client,
    Command,
    Cost,
    UnavailableError,
    find_program,
    measure_command,
    run_server,
)
from kos.store.folder import Folder

ROOT = Path(__file__).resolve().parents[1]
GRAPH = "http://example.org/edition/"

_BOOKS = ROOT.parent / "shared/data/catalogue/lc-books.mrc.gz"
RECORD_END = b"\x1d"


def count_bytes(folder: Path) -> int:
    """Return a folder's size on disk. Files that snapshots share count once."""
    files = (path.stat() for path in folder.rglob("*") if path.is_file())
    return sum({file.st_ino: file.st_size for file in files}.values())


class Loaded(NamedTuple):
    """A data folder, and the cost of the command that filled it."""

    folder: Path
    cost: Cost


class Bench:
    """One run of the benchmarks: its size, its scratch folder, and the data made so far."""

    def __init__(self, path: Path, size: float, by_processor: bool = False, runs: int = 3) -> None:
        """Start a run in `path`. At `size` 1 there are 50,000 classes and a million documents."""
        path.mkdir(exist_ok=True)
        self.path, self.size, self.by_processor, self.runs = path, size, by_processor, runs
        self.classes = max(round(50_000 * size), 30)
        self.documents = max(round(1_000_000 * size), 100)
        self._numbers = count()

    @cached_property
    def tenth(self) -> "Bench":
        """A run of a tenth of the size, to show how times grow."""
        return Bench(self.path / "tenth", self.size / 10, self.by_processor, self.runs)

    def make_path(self) -> Path:
        """Return a path that nothing has used."""
        return self.path / str(next(self._numbers))

    def median_seconds(self, *costs: Cost) -> float:
        """Return the median time of these costs, by the clock that this run uses."""
        return median(taken.processor if self.by_processor else taken.waited for taken in costs)

    def time(self, command: Command) -> float:
        """Run a command, and return the seconds that it took."""
        return self.median_seconds(measure_command(command))

    def run_kos(self, folder: Path, *arguments: str | Path) -> Loaded:
        """Run a kos command on a data folder, and return the folder with the cost."""
        return Loaded(folder, measure_command([find_program("kos"), "--data", folder, *arguments]))

    def copy(self, folder: Path) -> Path:
        """Copy a data folder with its indexes, which a backup would leave to be built again."""
        return Path(shutil.copytree(folder, self.make_path()))

    def serve(self, folder: Path, *options: str) -> AbstractContextManager[Client]:
        """Return a context in which `kos serve` runs on the folder, with a client for it."""
        serve = [find_program("kos"), "--data", folder, "serve", *options]
        return run_server(lambda port: [*serve, f"--port={port}"])

    def time_storing(self, folder: Path) -> float:
        """Return the seconds that Oxigraph alone takes to load a data folder's triples."""
        quads = self.make_path().with_suffix(".nq")
        Folder(folder).current().engine.store.dump(quads, RdfFormat.N_QUADS)
        load = [find_program("oxigraph"), "load", "--lenient", "--file", quads]
        return self.time([*load, "--location", self.make_path()])

    # Inputs

    @cached_property
    def edition(self) -> Edition:
        """The made-up edition."""
        return Edition(self.classes)

    @cached_property
    def skos(self) -> Path:
        """The edition as a Turtle file."""
        return Edition(self.classes).write_skos(self.path / "edition.ttl")

    @cached_property
    def marcxml(self) -> Path:
        """The edition as a MARCXML file."""
        return Edition(self.classes).write_marcxml(self.path / "edition.xml")

    @cached_property
    def frame(self) -> Path:
        """A frame file that retains a tenth of the edition."""
        path = self.path / "frame.txt"
        path.write_text("\n".join(self.edition.make_frame(self.classes // 10)), encoding="utf-8")
        return path

    @cached_property
    def catalogue(self) -> Documents:
        """The made-up catalogue, which is classed by the edition."""
        return Documents(self.edition, self.documents)

    @cached_property
    def books(self) -> Path:
        """A file of real records, unpacked. Below full size, it has only the first of them."""
        if not _BOOKS.exists():
            raise UnavailableError(f"{_BOOKS} is missing")
        records = gzip.decompress(_BOOKS.read_bytes()).split(RECORD_END)[:-1]
        path = self.path / "lc-books.mrc"
        path.write_bytes(RECORD_END.join([*records[: round(len(records) * self.size) + 1], b""]))
        return path

    # Data folders

    @cached_property
    def _skos_loads(self) -> list[tuple[Loaded, Loaded]]:
        """Pairs of loads by kos and Oxigraph, made in turn so that a busy moment slows both."""

        def oxigraph(folder: Path) -> Loaded:
            load = [find_program("oxigraph"), "load", "--graph", GRAPH, "--file", self.skos]
            return Loaded(folder, measure_command([*load, "--location", folder]))

        load = ("scheme", "load", "full", self.skos, "--notation=ddc")
        return [
            (self.run_kos(self.make_path(), *load), oxigraph(self.make_path()))
            for _ in range(self.runs)
        ]

    @property
    def with_skos(self) -> list[Loaded]:
        """A data folder with the SKOS edition, for each run."""
        return [ours for ours, _ in self._skos_loads]

    @property
    def oxigraph_with_skos(self) -> list[Loaded]:
        """An Oxigraph store with the SKOS edition, for each run."""
        return [theirs for _, theirs in self._skos_loads]

    @cached_property
    def with_edition(self) -> Loaded:
        """A data folder with the MARC edition as the scheme "full"."""
        return self.run_kos(self.make_path(), "scheme", "load", "full", self.marcxml)

    @cached_property
    def with_view(self) -> Loaded:
        """A data folder with the edition and its abridgment "short"."""
        folder = self.copy(self.with_edition.folder)
        return self.run_kos(folder, "abridge", "full", "--as=short", "--frame", self.frame)

    @cached_property
    def with_books(self) -> Loaded:
        """A data folder with the real records as the catalogue "books"."""
        return self.run_kos(self.make_path(), "catalogue", "load", "books", self.books)

    @cached_property
    def with_documents(self) -> Loaded:
        """A data folder with the edition, and the catalogue "made" that is classed by it."""
        file = self.catalogue.write_iso2709(self.path / "documents.mrc")
        return self.run_kos(self.copy(self.with_edition.folder), "catalogue", "load", "made", file)
