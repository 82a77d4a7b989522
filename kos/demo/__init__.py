"""The sample data, and the steps that make a data folder of it."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from kos.demo.catalogue import BOOKS, add_books
from kos.demo.compounds import add_compounds
from kos.demo.faceted import FACETED, FACETED_BOOKS, FACETED_TITLE, add_faceted
from kos.errors import KosError
from kos.library import Library, folder_of
from kos.progress import Progress
from kos.store.state import State
from kos.store.uris import check_base_url

FULL, ABRIDGED, UDC = "sample", "sample-abridged", "sample-udc"

_FILES = Path(__file__).parent
#: A scheme with one of these IDs and another title is the user's own.
_TITLES = {
    FULL: "Sample schedule (not DDC text)",
    ABRIDGED: "Abridged sample (not DDC text)",
    UDC: "Sample classes in UDC notation",
    FACETED: FACETED_TITLE,
}


def prepare(path: Path, base_url: str, progress: Progress | None = None) -> list[tuple[str, str]]:
    """Add the sample data that the folder lacks, and return pages to visit, as (title, URL).

    Nothing is replaced, and the folder moves to `base_url` only if all in it is sample data.
    """
    base_url = check_base_url(base_url)
    library = Library(path, base_url, progress)
    present = {scheme["id"]: scheme["title"] for scheme in library.schemes()}
    for id, title in _TITLES.items():
        if present.get(id, title) != title:
            raise KosError(f"{path} has a scheme {id} of its own. Give another folder with --data")
    state = folder_of(library).current()
    if state.addresses.base_url != base_url and _holds_only_samples(state):
        library.rebase(base_url)

    if FULL not in present:
        library.load_scheme(FULL, _FILES / "full.mrk", _FILES / "full-de.mrk", title=_TITLES[FULL])
    if ABRIDGED not in present:
        library.abridge(FULL, ABRIDGED, frame=_FILES / "frame.txt", title=_TITLES[ABRIDGED])
    if UDC not in present:
        library.load_scheme(UDC, _FILES / "udc.csv", notation="udc", title=_TITLES[UDC])
    add_books(library)
    if not any(shelf["catalogue"] == BOOKS for shelf in library.shelves.stored()):
        library.shelves.mark(BOOKS)
    add_compounds(library)
    add_faceted(library)

    return [
        ("The full edition", f"{base_url}browse/{FULL}"),
        ("Its abridged edition", f"{base_url}browse/{ABRIDGED}"),
        ("The editors' workbench", f"{base_url}workbench/views/{ABRIDGED}"),
        ("A faceted schedule", f"{base_url}faceted/{FACETED}/compose"),
        ("A virtual shelf", f"{base_url}shelves/{BOOKS}"),
        ("SPARQL, with examples", f"{base_url}sparql"),
    ]


def _holds_only_samples(state: State) -> bool:
    """Return whether every scheme and catalogue has the ID of a sample."""
    loaded = (*state.datasets("scheme"), *state.datasets("catalogue"))
    return all(dataset.id in (*_TITLES, BOOKS, FACETED_BOOKS) for dataset in loaded)


@contextmanager
def temporary_editor(library: Library) -> Iterator[tuple[str, str]]:
    """Make an account that ends with the block, and give its name and password."""
    name, password = "demo", secrets.token_hex(8)
    if any(account["name"] == name for account in library.accounts.all()):
        name = f"demo-{secrets.token_hex(3)}"
    library.accounts.add(name, password)
    try:
        yield name, password
    finally:
        library.accounts.remove(name)
