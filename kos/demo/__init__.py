"""The sample data, and the steps that make a data folder of it."""

from pathlib import Path

from kos.errors import KosError
from kos.library import Library
from kos.report import Progress
from kos.store.addresses import checked_base_url
from kos.store.folder import Folder

FULL, ABRIDGED, UDC = "sample", "sample-abridged", "sample-udc"

_FILES = Path(__file__).parent
#: A scheme with one of these IDs and another title is the user's own.
_TITLES = {
    FULL: "Sample schedule (not DDC text)",
    ABRIDGED: "Abridged sample (not DDC text)",
    UDC: "Sample classes in UDC notation",
}


def prepare(path: Path, base_url: str, progress: Progress | None = None) -> list[tuple[str, str]]:
    """Adds what the folder lacks of the sample data, and says where to look.

    Nothing is replaced, and the folder moves to `base_url` only if all in it is sample data.
    """
    base_url = checked_base_url(base_url)
    library, folder = Library(path, base_url, progress), Folder(path, base_url)
    present = {scheme["id"]: scheme["title"] for scheme in library.schemes()}
    for id, title in _TITLES.items():
        if present.get(id, title) != title:
            raise KosError(f"{path} has a scheme {id} of its own. Give another folder with --data")
    state = folder.current()
    if state.addresses.base_url != base_url and all(d.id in _TITLES for d in state.datasets()):
        library.rebase(base_url)

    if FULL not in present:
        library.load_scheme(FULL, _FILES / "full.mrk", _FILES / "full-de.mrk", title=_TITLES[FULL])
    if ABRIDGED not in present:
        library.abridge(FULL, ABRIDGED, frame=_FILES / "frame.txt", title=_TITLES[ABRIDGED])
    if UDC not in present and (_FILES / "udc.csv").exists():
        library.load_scheme(UDC, _FILES / "udc.csv", notation="udc", title=_TITLES[UDC])

    return [
        ("The full edition", f"{base_url}browse/{FULL}"),
        ("Its abridged edition", f"{base_url}browse/{ABRIDGED}"),
        ("SPARQL, with examples", f"{base_url}sparql"),
    ]
