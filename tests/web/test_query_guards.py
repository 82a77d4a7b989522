"""What keeps a public query from harming the service: the probes, the limits and the workers."""

import json
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import urlencode, urlsplit

import psutil
import pytest
import requests
from hypothesis import given, settings
from hypothesis import strategies as st
from pyoxigraph import Store

from kos.errors import KosError, LimitError
from kos.store.folder import Folder
from kos.store.query.pool import Workers
from kos.store.query.request import SparqlRequest
from support.serving import has_ended, serving, until

RUNAWAY = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"


@pytest.fixture(scope="module")
def mock_endpoint():
    """Yield the address of a mock endpoint, and the requests that it got."""
    calls = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            self.rfile.read(int(self.headers.get("Content-Length", 0)))
            calls.append(self.path)
            self.send_error(404)

        do_GET = do_POST

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/", calls
        server.shutdown()


def asker(path):
    workers, state = Workers(), Folder(path).current()

    def ask(query, base="urn:base", **dataset):
        return json.loads(workers.ask(state, SparqlRequest(query, base, **dataset)).body)

    return ask


@pytest.fixture(scope="module")
def ask(demo):
    return asker(demo[1])


@pytest.mark.parametrize(
    "query",
    [
        "ASK { SERVICE <MOCK> { ?s ?p ?o } }",
        "ASK { sErViCe silent <MOCK> {} }",
        "ASK { OPTIONAL { ?s ?p 1.SERVICESILENT<MOCK>{} } SERVICE#\n<MOCK>{} }",
        "PREFIX : <MOCK> ASK { service:x{} }",
        "PREFIX : <MOCK> PREFIX service: <MOCK> PREFIX servicq: <MOCK> ASK { service:x{} }",
        "ASK { VALUES ?service { <MOCK> } LATERAL { SERVICE ?service {} } }",
        "ASK { FILTER EXISTS { { SELECT * { SERVICE <MOCK> {} } } } }",
        "BASE <MOCK> ASK { SERVICE <x> {} }",
    ],
)
def test_service_is_refused_however_it_is_spelt(ask, mock_endpoint, query):
    address, calls = mock_endpoint
    query = query.replace("MOCK", address)
    with suppress(OSError, RuntimeError):
        Store().query(query)
    assert calls, "Unguarded, this query should have made a request"
    calls.clear()
    with pytest.raises(KosError, match="SERVICE is not allowed"):
        ask(query)
    assert not calls


@pytest.mark.parametrize("decoy", ["SERVICQ", "SJJJJJJ", "Sjjjjjj"])
def test_a_prefix_named_like_the_misspelling_hides_nothing(ask, mock_endpoint, decoy):
    address, calls = mock_endpoint
    keyword = "SERVICE" if decoy.isupper() else "Service"
    prologue = f"PREFIX : <{address}> PREFIX true{decoy}: <{address}>"
    with pytest.raises(KosError, match="SERVICE is not allowed"):
        ask(f"{prologue} ASK {{ ?s ?p true{keyword}:x{{}} }}")
    assert not calls


@settings(max_examples=150)
@given(
    before=st.sampled_from(["", "?s ?p ?o ", "?s ?p true", "?s ?p 1", "{}", "?s ?p ?o;", "#\r"]),
    keyword=st.sampled_from(
        ["SERVICE", "service", r"\u0053ERVICE", r"SERVIC\U00000045", "ſervice", "servıce"]
    ),
    after=st.sampled_from(["", " ", "SILENT", " silent ", "#service\n", "\t"]),
    name=st.sampled_from(["<x>", ":x", "service:x", ":"]),
)
def test_no_spelling_makes_a_request(ask, mock_endpoint, before, keyword, after, name):
    address, calls = mock_endpoint
    prologue = f"PREFIX : <{address}> PREFIX service: <{address}>"
    with suppress(KosError):
        ask(f"{prologue} ASK {{ {before}{keyword}{after}{name}{{}} }}", address)
    assert not calls


@pytest.mark.parametrize(
    "query",
    [
        'ASK { BIND ("Social service from home" AS ?service) } # SERVICE <x> {}',
        "PREFIX service: <urn:service:> ASK { BIND (service:from AS ?from) }",
        "ASK { BIND (1 AS ?service) BIND (2 AS ?Service) BIND (3 AS ?sjjjjjj) }",
        'ASK { ?class skos:notation ?n BIND (1 AS ?from) BIND (2 AS ?froq) BIND ("\\from" AS ?x) }',
    ],
)
def test_the_words_are_legal_elsewhere(ask, query):
    assert ask(query)["boolean"] is True


def test_a_query_sees_all_graphs_unless_it_names_some(ask, url, mock_endpoint):
    full, abridged = (f"{url}graph/scheme/{id}" for id in ("sample", "sample-abridged"))

    def count(clause, pattern='?from skos:notation "004"', **dataset):
        return len(ask(f"SELECT *{clause}{{ {pattern} }}", **dataset)["results"]["bindings"])

    in_graphs = 'GRAPH ?g { ?class skos:notation "004" }'
    assert count(f"FROM<{full}>") == 1
    assert count(f" from <{full}> from <{abridged}>") == 2
    assert count("") == count("", in_graphs) >= 2
    assert (count(f"FROM NAMED <{full}>"), count(f"FROM NAMED <{full}>", in_graphs)) == (0, 1)
    assert count(f"FROM <{full}>", default_graphs=("urn:unknown",)) == 0
    assert count("", in_graphs, named_graphs=(abridged,)) == 1
    assert count(f"FROM <{mock_endpoint[0]}>") == 0
    assert not mock_endpoint[1]
    with pytest.raises(KosError, match="absolute IRI"):
        count("", default_graphs=("not one",))


@pytest.mark.parametrize(
    ("variable", "value", "query"),
    [
        ("KOS_QUERY_SECONDS", 1, RUNAWAY),
        ("KOS_QUERY_MEMORY_MB", 100, "SELECT * { ?a ?b ?c . ?d ?e ?f } ORDER BY ?c"),
        ("KOS_QUERY_RESULT_MB", 1, "SELECT * { ?a ?b ?c . ?d ?e ?f }"),
        ("KOS_QUERY_RESULT_MB", 1, "CONSTRUCT { [] ?b ?f } { ?a ?b ?c . ?d ?e ?f }"),
        ("KOS_QUERY_LENGTH", 20, "ASK { FILTER (1 + 1 = 2) }"),
    ],
)
def test_a_limit_stops_the_query_and_the_next_is_answered(
    demo, monkeypatch, variable, value, query
):
    monkeypatch.setenv(variable, str(value))
    ask = asker(demo[1])
    with pytest.raises(LimitError, match=variable):
        ask(query)
    assert ask("ASK {}")["boolean"] is True


def test_a_crashed_worker_is_replaced(ask):
    with pytest.raises(LimitError, match="too deeply nested"):
        ask(f"ASK {'{' * 40_000}{'}' * 40_000}")
    assert ask("ASK {}")["boolean"] is True


def start_runaway(server):
    """Start an endless query, and return its connection and its worker once that is busy."""
    assert requests.get(f"{server.url}sparql", params={"query": "ASK {}"}).ok
    (worker,) = psutil.Process(server.process.pid).children()
    before = worker.cpu_times().user
    connection = socket.create_connection(("127.0.0.1", urlsplit(server.url).port))
    query = urlencode({"query": RUNAWAY})
    connection.sendall(f"GET /sparql?{query} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
    until(lambda: worker.cpu_times().user > before + 0.1)
    return connection, worker


def test_a_runaway_holds_up_no_page_and_ends_with_its_client_or_its_server(demo):
    with serving(demo[1], KOS_QUERY_WORKERS=1, KOS_QUERY_SECONDS=300) as server:
        connection, worker = start_runaway(server)
        with ThreadPoolExecutor(24) as pool:
            address = f"{server.url}sparql?query=ASK{{}}"
            others = [pool.submit(requests.get, address) for _ in range(24)]
            assert requests.get(f"{server.url}browse/sample/004").ok
        assert {other.result().status_code for other in others} == {503}
        assert not has_ended(worker)
        connection.close()
        until(lambda: has_ended(worker))

        until(lambda: requests.get(address).ok)
        connection, worker = start_runaway(server)
        with connection:
            server.process.kill()
            until(lambda: has_ended(worker))


def test_a_burst_of_queries_waits_its_turn_and_each_gets_its_own_answer(url):
    def echo(number):
        query = f"SELECT ({number} AS ?n) {{}}"
        response = requests.get(f"{url}sparql", params={"query": query, "format": "csv"})
        return response.text.split()[-1]

    with ThreadPoolExecutor(64) as pool:
        assert list(pool.map(echo, range(128))) == [str(number) for number in range(128)]
