"""The sample faceted schedule. Its documents are made up, and model-labelled with it."""

from pathlib import Path

from kos.library import Library

FACETED, FACETED_BOOKS = "sample-faceted", "sample-faceted-books"
FACETED_TITLE = "Sample faceted schedule"

_HERE = Path(__file__)


def add_faceted(library: Library) -> None:
    """Build the sample schedule and load its catalogue, each unless there is one with its ID."""
    if not any(scheme["id"] == FACETED for scheme in library.schemes()):
        library.faceted(FACETED).build(_HERE.with_suffix(".txt"), lang="en", title=FACETED_TITLE)
    if not any(catalogue["id"] == FACETED_BOOKS for catalogue in library.catalogues()):
        library.load_catalogue(FACETED_BOOKS, _HERE.with_suffix(".csv"), scheme=FACETED)
