"""The sample faceted schedule. Its documents are made up, and model-labelled with it."""

from pathlib import Path

from kos.catalogue import read_files
from kos.classmarks.assigned import CATALOGUE
from kos.faceted.editor import ScheduleEditor
from kos.formats.source import Source
from kos.progress import Progress, Report
from kos.schemes.scheme import KIND
from kos.store.folder import Folder

FACETED, FACETED_BOOKS = "sample-faceted", "sample-faceted-books"
FACETED_TITLE = "Sample faceted schedule"

_HERE = Path(__file__)


def add_faceted(folder: Folder, progress: Progress | None = None) -> None:
    """Each of the two, unless the folder has one of that name."""
    if not folder.current().find(KIND, FACETED):
        editor = ScheduleEditor(folder, FACETED, progress)
        editor.build(_HERE.with_suffix(".txt"), lang="en", title=FACETED_TITLE)
    if not folder.current().find(CATALOGUE, FACETED_BOOKS):
        report, source = Report(progress), Source(_HERE.with_suffix(".csv"))
        with folder.write(f"Load the catalogue {FACETED_BOOKS}", report) as draft:
            read_files.load(draft, FACETED_BOOKS, [source], report, scheme=FACETED)
