import pytest

from kos.views.workbench import Workbench
from support.schedules import write_marc


@pytest.fixture
def abridged(library, tmp_path):
    """Loads an outline as `full`, and derives `short` with the numbers given."""

    def derive(outline, frame, lang="eng", **options):
        library.load_scheme("full", write_marc(tmp_path / "full.mrk", outline, lang))
        return library.abridge("full", "short", frame=frame.split(), **options)

    return derive


@pytest.fixture
def bench(folder):
    return Workbench(folder)
