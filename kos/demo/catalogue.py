"""The sample catalogue. Its records are made up, and model-labelled with both sample schemes."""

from pathlib import Path

from kos.library import Library

BOOKS = "sample-books"


def add_books(library: Library) -> None:
    """Load the sample catalogue, unless there is one with its ID."""
    if not any(catalogue["id"] == BOOKS for catalogue in library.catalogues()):
        library.load_catalogue(BOOKS, Path(__file__).with_suffix(".csv"))
