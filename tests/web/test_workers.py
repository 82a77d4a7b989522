"""`kos serve --workers`, and the route that says when a server is ready."""

import shutil
from contextlib import contextmanager, suppress
from urllib.parse import urljoin

import psutil
import pytest
import requests

from kos.web import create_app
from support.editors import NAME, PASSWORD, add_editor, csrf_token
from support.serving import has_ended, serving, until


def list_workers(server):
    workers = []
    for child in psutil.Process(server.process.pid).children():
        with suppress(psutil.Error):
            if "spawn_main" in " ".join(child.cmdline()):
                workers.append(child)
    return workers


@contextmanager
def only(worker, server):
    """Stop all other workers for a while, so that this one has to answer."""
    others = [other for other in list_workers(server) if other != worker]
    for other in others:
        other.suspend()
    try:
        yield
    finally:
        for other in others:
            other.resume()


def open_session():
    session = requests.Session()
    session.headers["Connection"] = "close"  # An open connection would stay with its worker.
    return session


def log_in(session, url, name=NAME, password=PASSWORD):
    token = csrf_token(session.get(f"{url}login"))
    return session.post(
        f"{url}login", data={"name": name, "password": password, "csrf_token": token}
    )


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    path = tmp_path_factory.mktemp("workers") / "data"
    with serving(path, "--workers", "2", KOS_LOGIN_ATTEMPTS=2) as server:
        yield server, add_editor(path)


def test_a_log_in_and_a_log_out_hold_in_every_worker(site):
    server, _ = site
    first, second = list_workers(server)
    editor, copy = open_session(), open_session()
    with only(first, server):
        assert log_in(editor, server.url).ok
    copy.cookies.update(editor.cookies)
    with only(second, server):
        account = editor.get(f"{server.url}account")
        assert account.status_code == 200
        editor.post(f"{server.url}logout", data={"csrf_token": csrf_token(account)})
    with only(first, server):
        assert copy.get(f"{server.url}account").status_code == 401


def test_guesses_are_counted_across_workers(site):
    server, _ = site
    statuses = []
    for worker in 2 * list_workers(server):
        with only(worker, server):
            statuses.append(log_in(open_session(), server.url, "nobody").status_code)
    assert statuses == [403, 403, 429, 429]


def test_a_job_is_seen_by_another_worker_and_outlives_its_own(site):
    server, token = site
    first, second = list_workers(server)
    script = open_session()
    script.headers.update(token, Accept="application/json")
    with only(first, server):
        file = {"files": ("s.csv", b"notation,caption\n1,One\n")}
        started = script.post(
            f"{server.url}workbench/load/scheme", {"id": "s"}, files=file, allow_redirects=False
        )
    first.kill()
    job = urljoin(server.url, started.headers["Location"])
    until(lambda: script.get(job).json()["state"] != "running")
    assert script.get(job).json()["state"] == "done"

    (replacement,) = until(lambda: set(list_workers(server)) - {first, second})
    with only(replacement, server):
        entry = script.get(f"{server.url}api/entry?scheme=s&notation=1")
        assert entry.json()["caption"] == "One"


def test_workers_end_with_a_supervisor_that_is_killed(tmp_path):
    with serving(tmp_path / "data", "--workers", "2") as server:
        workers = list_workers(server)
        assert requests.get(f"{server.url}ready").json() == {"status": "ready"}
        server.process.kill()
        until(lambda: all(map(has_ended, workers)))
    assert len(workers) == 2


def test_ready_says_503_until_it_has_built_the_missing_indexes(shelves):
    shelves.scheme("u", "1 34 62", "udc")
    shelves.classed("c", "udc", a="1:34")
    indexes = shelves.folder.path / "indexes"
    shutil.rmtree(indexes)
    client = create_app(shelves.folder.path).test_client()
    assert [client.get(path).status_code for path in ("/health", "/ready")] == [200, 503]
    until(lambda: client.get("/ready").status_code == 200)
    built = set(indexes.iterdir())
    for path in ("/browse/u/34", "/find?scheme=u&notation=34", "/udc/search?q=34"):
        assert client.get(path).status_code == 200
    assert set(indexes.iterdir()) == built
