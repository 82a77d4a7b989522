"""The sample catalogue. Its records are made up, and model-labelled with both sample schemes."""

from pathlib import Path

from kos.catalogue import read_files
from kos.classmarks.assigned import CATALOGUE
from kos.formats.source import Source
from kos.progress import Progress, Report
from kos.store.folder import Folder

BOOKS = "sample-books"


def add_books(folder: Folder, progress: Progress | None = None) -> None:
    """Unless the folder has a catalogue of that name."""
    if not folder.current().find(CATALOGUE, BOOKS):
        report = Report(progress)
        with folder.write(f"Load the catalogue {BOOKS}", report) as draft:
            read_files.load(draft, BOOKS, [Source(Path(__file__).with_suffix(".csv"))], report)
