import os

import pytest
from hypothesis import settings

from kos import Library
from kos.store.folder import Folder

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
    return Folder(tmp_path / "data")
