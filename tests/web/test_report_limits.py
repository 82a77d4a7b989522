"""Checks, reports and exports that a visitor starts run apart from the server, under limits."""

from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from kos.reports.checks import Findings
from kos.schemes.scheme import Scheme
from kos.web import create_app
from support.faults import catalogue, schedule
from support.serving import until

PATHS = [
    "/check/short",
    "/check/short/no-note",
    "/reports/short/differences?old=full",
    "/reports/short/index?old=full",
    "/reports/short/faults",
    "/reports/short/concordance",
    "/reports/short/classmarks?catalogue=books",
    "/reports/short/spread?catalogue=books",
    "/dump/scheme/short.csv",
]


@pytest.fixture
def app(library, folder, tmp_path):
    library.load_scheme("full", schedule(tmp_path / "s.csv", 30))
    library.load_catalogue("books", catalogue(tmp_path / "c.csv", 5), scheme="full")
    library.abridge("full", "short", depth=1)
    return create_app(folder)


def test_each_is_stopped_at_its_limit_and_shown_once_made_by_command(app, folder, monkeypatch):
    monkeypatch.setenv("KOS_REPORT_MEMORY_MB", "1")
    client = app.test_client()
    for path in PATHS:
        response = client.get(path)
        assert response.status_code == 400 and "KOS_REPORT_MEMORY_MB" in response.text, path
    monkeypatch.delenv("KOS_REPORT_MEMORY_MB")
    assert client.get("/check/short").status_code == 400, "It is not tried again at once"
    Findings(Scheme(folder.current(), "short")).counts()
    assert client.get("/check/short").status_code == 200


def test_a_report_is_made_where_its_cache_cannot_be_stored(app, folder):
    for path in (folder.path / "indexes").iterdir():
        path.unlink()
    (folder.path / "indexes").rmdir()
    (folder.path / "indexes").write_text("")
    assert "Class 12" in app.test_client().get("/reports/short/concordance").text


def test_a_stuck_report_holds_up_no_page_query_or_other_report(app):
    def get(path):
        return app.test_client().get(path)

    before = set(psutil.Process().children())
    assert get("/check/full").status_code == 200
    (worker,) = set(psutil.Process().children()) - before
    worker.suspend()
    capacity = app.config["REPORT_WORKERS"].capacity
    with ThreadPoolExecutor(capacity + 1) as pool:
        try:
            stuck = [pool.submit(get, "/check/short") for _ in range(3)]
            until(lambda: app.config["REPORT_WORKERS"]._workers._running)
            for path in ("/browse/short", "/sparql?query=ASK{}", "/reports/short/concordance"):
                assert get(path).status_code == 200
            stuck += [pool.submit(get, "/check/short") for _ in range(capacity - 2)]
            refused = until(lambda: [asked for asked in stuck if asked.done()])
            assert refused[0].result().status_code == 503
            assert get("/check/full").status_code == 200
        finally:
            worker.resume()
    assert sorted(asked.result().status_code for asked in stuck) == [200] * capacity + [503]
