"""Web nodes that serve from an outside engine answer as the embedded store does."""

import json
import os
import signal
import subprocess
import sys
import time
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import Request, urlopen

import pytest
import rdflib
from rdflib.compare import isomorphic

from kos.schemes.visibility import make_private
from kos.store.folder import Folder
from kos.web import create_app
from kos.web.areas.sparql.form import list_examples
from support import engines
from support.serving import serving

READS = [
    "",
    "browse/sample",
    "browse/sample/004?lang=de",
    "browse/sample-abridged/004",
    "browse/sample-udc/94",
    "search?q=lib",
    "index/sample?initial=C",
    "find?scheme=sample&notation=500",
    "api/schemes",
    "api/entry?scheme=sample-abridged&notation=616",
    "api/search?scheme=sample&q=computer",
    "api/find?scheme=sample&notation=600",
    "api/find?scheme=sample-abridged&notation=T2--4",
    "api/find?scheme=sample-udc&notation=9",
    "api/catalogues",
    "api/udc/search?q=(4)",
    "api/udc/explain?number=1:34",
    "udc/kept",
    "faceted/sample-faceted",
    "shelves/sample-books",
    "check/sample",
    "rest/v1/sample/search?query=music*",
    "rest/v1/sample/topConcepts",
    "jskos/concepts/suggest?search=music",
    "dump/scheme/sample.csv",
]
GRAPHS = [
    "scheme/sample/004",
    "scheme/sample-abridged/616",
    "scheme/sample-udc",
    "dump/scheme/sample.nt",
]
QUERIES = [
    "SELECT ?n { ?c skos:notation ?n ; skos:broader/skos:notation '000' } ORDER BY ?n",
    "SELECT (COUNT(*) AS ?n) { ?class a skos:Concept }",
    "SELECT (COUNT(*) AS ?n) FROM <graph/scheme/sample-udc> { ?class a skos:Concept }",
    "ASK { ?class kos:abridges ?other }",
    "ASK { ?class kos:abridges ?class }",
]


def get(url, accept="*/*"):
    try:
        with urlopen(Request(url, headers={"Accept": accept}), timeout=120) as response:
            return response.status, response.read().decode()
    except HTTPError as error:
        return error.code, error.read().decode()


def ask(node, query):
    return get(f"{node.url}sparql?{urlencode({'query': query})}")


def publish(path, server, *options):
    urls = ["--endpoint", server.query, "--update-endpoint", server.update]
    account = {"KOS_ENGINE_USER": server.user or "", "KOS_ENGINE_PASSWORD": server.password or ""}
    command = [sys.executable, "-m", "kos", "publish", "--data", path, *urls, "--json", *options]
    done = subprocess.run(command, env=os.environ | account, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def becomes(url, status):
    deadline = time.monotonic() + 60
    while (found := get(url))[0] != status:
        assert time.monotonic() < deadline, found
        time.sleep(0.2)
    return found[1]


@pytest.fixture(scope="module")
def embedded(demo, tmp_path_factory):
    """Serve the sample data without its editor's account, which nodes do not have either."""
    path = tmp_path_factory.mktemp("embedded") / "data"
    Folder(demo[1]).backup(path)
    (path / "editors.json").unlink()
    return path, create_app(Folder(path)).test_client()


@pytest.fixture(scope="module", params=[engines.oxigraph, engines.virtuoso])
def nodes(request, embedded, tmp_path_factory):
    with request.param(tmp_path_factory.mktemp("engine")) as server:
        assert publish(embedded[0], server)["warnings"] == []
        arguments = (None, "--endpoint", server.query)
        with (
            serving(*arguments, KOS_ENGINE_SECONDS=30) as first,
            serving(*arguments, KOS_ENGINE_SECONDS=30) as second,
        ):
            for node in (first, second):
                becomes(f"{node.url}ready", 200)
            yield first, second


@pytest.mark.parametrize("path", READS)
def test_pages_and_apis(nodes, embedded, path):
    expected = embedded[1].get(f"/{path}").text
    assert [get(node.url + path) for node in nodes] == [(200, expected)] * 2


@pytest.mark.parametrize("path", GRAPHS)
def test_uris_and_dumps(nodes, embedded, path):
    accept = "application/n-triples"
    expected = embedded[1].get(f"/{path}", headers={"Accept": accept}, follow_redirects=True).text
    graphs = [
        rdflib.Graph().parse(data=nt, format="nt")
        for nt in (expected, get(nodes[0].url + path, accept)[1])
    ]
    assert len(graphs[0]) > 0 and isomorphic(*graphs)


@pytest.mark.parametrize("query", QUERIES)
def test_sparql(nodes, embedded, query):
    expected = embedded[1].get("/sparql", query_string={"query": query}).json
    assert json.loads(ask(nodes[0], query)[1]) == expected


@pytest.mark.parametrize("example", list_examples(), ids=lambda example: example.title)
def test_each_example_gives_the_same_answer(nodes, embedded, example):
    def read(text):
        if "CONSTRUCT" in example.query:
            return set(rdflib.Graph().parse(data=text, format="turtle"))
        rows = []
        for row in json.loads(text)["results"]["bindings"]:
            # Engines join the values of a GROUP_CONCAT in any order.
            rows.append({name: sorted(term["value"].split(" | ")) for name, term in row.items()})
        # Only a document's place is fixed: a class has a row for each of its languages.
        return rows if "document" in rows[0] else sorted(map(str, rows))

    expected = read(embedded[1].get("/sparql", query_string={"query": example.query}).text)
    status, text = ask(nodes[0], example.query)
    assert status == 200, text
    assert expected and read(text) == expected


@pytest.mark.parametrize("form", ["SELECT *", "CONSTRUCT { ?s ?p ?o }"])
def test_a_long_result_is_whole_or_refused(nodes, form):
    status, text = ask(nodes[0], f"{form} WHERE {{ ?s ?p ?o FILTER (?p = skos:notation) }}")
    if status == 200:
        assert text.count("notation") > 2 * engines.VIRTUOSO_ROW_LIMIT
    else:
        assert (status, f"{engines.VIRTUOSO_ROW_LIMIT} rows" in text) == (400, True)


@pytest.mark.parametrize(
    "query",
    [
        "CLEAR ALL",
        "ASK { SERVICE <urn:nowhere> {} }",
        "SELECT (<bif:now>() AS ?x) {}",
        'ASK { ?s ?p "\\u0022" }',
    ],
)
def test_only_standard_queries_reach_the_engine(nodes, query):
    assert ask(nodes[0], query)[0] == 400


def test_a_node_outlives_its_engine_and_keeps_secrets(library, folder, tmp_path):
    (tmp_path / "s.csv").write_text("notation,caption\n1,One\n")
    for id in ("open", "licensed"):
        library.load_scheme(id, tmp_path / "s.csv")
    make_private(folder, "licensed")
    port = engines.free_port()
    (tmp_path / "engine").mkdir()
    address = f"http://reader:hush-hush@127.0.0.1:{port}/query"
    with serving(None, "--endpoint", address, KOS_ENGINE_SECONDS=1) as node:
        entry = f"{node.url}api/entry?scheme=open&notation=1"
        said = node.output + becomes(f"{node.url}health", 503) + get(node.url, "text/html")[1]
        with engines.oxigraph(tmp_path / "engine", port) as server:
            publish(folder.path, server, "--private")
            becomes(f"{node.url}ready", 200)
            assert json.loads(becomes(entry, 200))["caption"] == "One"
            assert "licensed" not in get(f"{node.url}api/schemes")[1]
            assert "private schemes" in ask(node, "ASK {}")[1]
            server.process.send_signal(signal.SIGSTOP)
            said += becomes(entry, 503)
            server.process.send_signal(signal.SIGCONT)
            becomes(entry, 200)
        said += becomes(entry, 503)
    assert "does not answer" in said and "hush" not in said
