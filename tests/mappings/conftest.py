import pytest

from kos import Library
from support.editions import load_editions


@pytest.fixture(scope="session")
def editions(tmp_path_factory):
    """A library with `old`, `new` and the mappings `changes`, which tests leave as they are."""
    folder = tmp_path_factory.mktemp("editions")
    return load_editions(Library(folder / "data"), folder)
