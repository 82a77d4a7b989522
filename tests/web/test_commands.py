"""`kos serve` and `kos demo`."""

import socket
import subprocess
import sys

import pytest
import requests

from kos import KosError, Library
from kos.demo import prepare
from support.serving import serving


def load_own(path, id):
    (path.parent / "own.csv").write_text("notation,caption\n1,Mine\n")
    Library(path).load_scheme(id, path.parent / "own.csv")


def test_a_new_folder_takes_the_servers_address_and_shows_a_load_at_once(tmp_path):
    with serving(tmp_path / "data") as server:
        assert requests.get(f"{server.url}health").ok
        load_own(tmp_path / "data", "own")
        uri = Library(tmp_path / "data").entry("own", "1")["uri"]
        assert uri == f"{server.url}scheme/own/1"
        assert "Mine" in requests.get(uri).text
        query = {"query": "ASK { ?class skos:notation '1' }"}
        assert requests.get(f"{server.url}sparql", params=query).json()["boolean"] is True


def test_the_port_is_that_of_the_base_url_and_one_in_use_gets_a_plain_message(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        options = ["--data", tmp_path / "data", "--base-url", f"http://localhost:{port}/"]
        call = [sys.executable, "-m", "kos", "serve", *options]
        result = subprocess.run(call, capture_output=True, text=True, timeout=60)
    assert result.returncode == 1
    assert result.stderr.startswith(f"Error: Cannot listen on 127.0.0.1, port {port}: ")
    assert not (tmp_path / "data").exists()


def test_the_demo_says_where_to_look_and_leaves_nothing_behind(tmp_path):
    with serving(command="demo", TMPDIR=tmp_path) as server:
        addresses = [word for word in server.output.split() if word.startswith("http")]
        assert len(addresses) > 2
        assert all(requests.get(url, headers={"Accept": "text/html"}).ok for url in addresses)
        assert list(tmp_path.iterdir())
    assert not list(tmp_path.iterdir())


def test_the_demo_moves_a_folder_only_if_it_holds_nothing_else(demo, tmp_path):
    Library(demo[1]).backup(tmp_path / "data")
    library = Library(tmp_path / "data")
    prepare(tmp_path / "data", "http://localhost:1/")
    assert library.entry("sample", "004")["uri"] == "http://localhost:1/scheme/sample/004"
    load_own(tmp_path / "data", "sample-of-mine")
    before = library.history()
    prepare(tmp_path / "data", "http://localhost:2/")
    assert library.history() == before


def test_the_demo_never_replaces_a_users_scheme(tmp_path):
    load_own(tmp_path / "data", "sample")
    with pytest.raises(KosError, match="of its own"):
        prepare(tmp_path / "data", "http://localhost:1/")
    assert Library(tmp_path / "data").entry("sample", "1")["caption"] == "Mine"
