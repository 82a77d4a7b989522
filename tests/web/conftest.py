import pytest

from kos import Library
from kos.store.folder import Folder
from kos.web import create_app
from support.serving import browser, page, serving  # noqa: F401


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """Serve the sample data from a real server. Tests only read it."""
    path = tmp_path_factory.mktemp("demo") / "data"
    with serving(path, command="demo") as server:
        yield server.url, path


@pytest.fixture(scope="session")
def url(demo):
    return demo[0]


@pytest.fixture(scope="session")
def client(demo):
    return create_app(Folder(demo[1]), TESTING=True).test_client()


@pytest.fixture(scope="session")
def publish(tmp_path_factory):
    """Return a function that loads a scheme from Turtle for each keyword, and gives a client."""

    def published(base_url="http://example.org/", **schemes):
        path = tmp_path_factory.mktemp("site")
        library = Library(path / "data", base_url)
        for id, turtle in schemes.items():
            (path / f"{id}.ttl").write_text(PREFIXES + turtle, encoding="utf-8")
            library.load_scheme(id, path / f"{id}.ttl")
        return create_app(Folder(path / "data", base_url), TESTING=True).test_client()

    return published


PREFIXES = """
@prefix : <http://other.example/> .
@prefix dct: <http://purl.org/dc/terms/> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
"""
