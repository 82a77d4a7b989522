import pytest

from kos.store.folder import Folder
from kos.web import create_app
from support.serving import browser, page, serving  # noqa: F401


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The sample data under a real server. Tests only read it."""
    path = tmp_path_factory.mktemp("demo") / "data"
    with serving(path, command="demo") as server:
        yield server.url, path


@pytest.fixture(scope="session")
def url(demo):
    return demo[0]


@pytest.fixture(scope="session")
def client(demo):
    return create_app(Folder(demo[1])).test_client()
