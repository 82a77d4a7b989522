import os

import pytest
from hypothesis import settings

from kos import Library
from kos.store.folder import Folder
from kos.upkeep import maintain
from kos.views.workbench import Workbench
from support.catalogues import Shelves
from support.schedules import write_marc

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# The developer's own data folder and limits must never reach a test.
for name in [name for name in os.environ if name.startswith("KOS_")]:
    del os.environ[name]


@pytest.fixture
def library(tmp_path):
    return Library(tmp_path / "data")


@pytest.fixture
def folder(tmp_path):
    """The data folder that `library` uses."""
    return maintain(Folder(tmp_path / "data"))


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


@pytest.fixture
def shelves(tmp_path):
    return Shelves(tmp_path)


@pytest.fixture
def other(tmp_path):
    """A second installation, to compare with."""
    return Shelves(tmp_path / "other")
