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
from benchmarks.measurement import Client, Command, Cost, UnavailableError, cost, program, serving
from kos.store.folder import Folder

ROOT = Path(__file__).resolve().parents[1]
GRAPH = "http://example.org/edition/"

_BOOKS = ROOT.parent / "shared/data/catalogue/lc-books.mrc.gz"
_RECORD_END = b"\x1d"


class Loaded(NamedTuple):
    folder: Path
    cost: Cost


class Bench:
    def __init__(self, path: Path, size: float, by_processor: bool = False, runs: int = 3) -> None:
        """At `size` 1 there are 50,000 classes and a million documents."""
        path.mkdir(exist_ok=True)
        self.path, self.size, self.by_processor, self.runs = path, size, by_processor, runs
        self.classes = max(round(50_000 * size), 30)
        self.documents = max(round(1_000_000 * size), 100)
        self._numbers = count()

    @cached_property
    def tenth(self) -> "Bench":
        return Bench(self.path / "tenth", self.size / 10, self.by_processor, self.runs)

    def fresh(self) -> Path:
        """A path that nothing has used."""
        return self.path / str(next(self._numbers))

    def seconds(self, *costs: Cost) -> float:
        return median(taken.processor if self.by_processor else taken.waited for taken in costs)

    def time(self, command: Command) -> float:
        return self.seconds(cost(command))

    def kos(self, folder: Path, *arguments: str | Path) -> Loaded:
        return Loaded(folder, cost([program("kos"), "--data", folder, *arguments]))

    def copy(self, folder: Path) -> Path:
        """With its indexes, which a backup leaves to be built again."""
        return Path(shutil.copytree(folder, self.fresh()))

    def serve(self, folder: Path) -> AbstractContextManager[Client]:
        return serving(lambda port: [program("kos"), "--data", folder, "serve", f"--port={port}"])

    def storing(self, folder: Path) -> float:
        """What Oxigraph alone takes to load the triples of a data folder, ready made."""
        quads = self.fresh().with_suffix(".nq")
        Folder(folder).current().engine.store.dump(quads, RdfFormat.N_QUADS)
        load = [program("oxigraph"), "load", "--lenient", "--file", quads]
        return self.time([*load, "--location", self.fresh()])

    # Inputs

    @cached_property
    def edition(self) -> Edition:
        return Edition(self.classes)

    @cached_property
    def skos(self) -> Path:
        return Edition(self.classes).write_skos(self.path / "edition.ttl")

    @cached_property
    def marcxml(self) -> Path:
        return Edition(self.classes).write_marcxml(self.path / "edition.xml")

    @cached_property
    def frame(self) -> Path:
        path = self.path / "frame.txt"
        path.write_text("\n".join(self.edition.frame(self.classes // 10)), encoding="utf-8")
        return path

    @cached_property
    def catalogue(self) -> Documents:
        return Documents(self.edition, self.documents)

    @cached_property
    def books(self) -> Path:
        """Real records, unpacked. Below full size, only the first of them."""
        if not _BOOKS.exists():
            raise UnavailableError(f"{_BOOKS} is missing")
        records = gzip.decompress(_BOOKS.read_bytes()).split(_RECORD_END)[:-1]
        path = self.path / "lc-books.mrc"
        path.write_bytes(_RECORD_END.join([*records[: round(len(records) * self.size) + 1], b""]))
        return path

    # Data folders

    @cached_property
    def _skos_loads(self) -> list[tuple[Loaded, Loaded]]:
        """Ours and Oxigraph's take turns, so that a busy moment slows both alike."""

        def oxigraph(folder: Path) -> Loaded:
            load = [program("oxigraph"), "load", "--graph", GRAPH, "--file", self.skos]
            return Loaded(folder, cost([*load, "--location", folder]))

        load = ("scheme", "load", "full", self.skos, "--notation=ddc")
        return [(self.kos(self.fresh(), *load), oxigraph(self.fresh())) for _ in range(self.runs)]

    @property
    def with_skos(self) -> list[Loaded]:
        return [ours for ours, _ in self._skos_loads]

    @property
    def oxigraph_with_skos(self) -> list[Loaded]:
        return [theirs for _, theirs in self._skos_loads]

    @cached_property
    def with_edition(self) -> Loaded:
        return self.kos(self.fresh(), "scheme", "load", "full", self.marcxml)

    @cached_property
    def with_view(self) -> Loaded:
        folder = self.copy(self.with_edition.folder)
        return self.kos(folder, "abridge", "full", "--as=short", "--frame", self.frame)

    @cached_property
    def with_books(self) -> Loaded:
        return self.kos(self.fresh(), "catalogue", "load", "books", self.books)

    @cached_property
    def with_documents(self) -> Loaded:
        """The edition, and the catalogue that is classed by it."""
        file = self.catalogue.write_iso2709(self.path / "documents.mrc")
        return self.kos(self.copy(self.with_edition.folder), "catalogue", "load", "made", file)
