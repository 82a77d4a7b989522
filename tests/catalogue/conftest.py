import pytest

from support.catalogues import Shelves


@pytest.fixture
def shelves(tmp_path):
    return Shelves(tmp_path)


@pytest.fixture
def other(tmp_path):
    """A second installation, to compare with."""
    return Shelves(tmp_path / "other")
