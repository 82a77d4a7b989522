"""Publishing to real outside engines, and reading back from them."""

import random
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from threading import Event

import pytest
from pyoxigraph import Literal

from kos.errors import KosError, UnavailableError
from kos.progress import Report
from kos.readiness import build_indexes
from kos.schemes.entry import Entry
from kos.schemes.index.tables import CLASSES
from kos.schemes.load import store_scheme
from kos.schemes.scheme import Scheme
from kos.schemes.visibility import make_private
from kos.store import sparql_files
from kos.store.remote.client import Endpoint, Updater
from kos.store.remote.engine import BULK_TIMEOUT, Remote, RemoteSource
from kos.store.remote.publish import publish
from support import engines
from support.schedules import write_turtle
from support.serving import until

SIZE = engines.VIRTUOSO_ROW_LIMIT + 100


@pytest.fixture(scope="module", params=[engines.oxigraph, engines.virtuoso])
def server(request, tmp_path_factory):
    with request.param(tmp_path_factory.mktemp("engine")) as running:
        yield running


@pytest.fixture
def endpoint(server):
    return Endpoint.at(server.query, server.update, server.user, server.password)


@pytest.fixture
def load(library, tmp_path):
    def run(id, caption="Class", size=SIZE):
        lines = (
            f':{id}{n} a skos:Concept ; skos:notation "{n}" ; skos:prefLabel "{caption} {n}"@en .'
            for n in range(size)
        )
        odd = f':{id}0 skos:note "ä 图 \\"\\\\u0022 }}\\n" ; dct:creator [ dct:title "Blank" ] .'
        more = f":{id}1 owl:deprecated true ."
        library.load_scheme(id, write_turtle(tmp_path / "s.ttl", "\n".join([*lines, odd, more])))

    return run


@pytest.fixture
def send(folder, endpoint):
    def run(private=False):
        report = Report()
        done = publish(
            folder.current(), folder.list_private_graphs(), endpoint, report, private=private
        )
        assert report.warnings == []
        return done

    return run


def holds(endpoint, text):
    query = f'SELECT ?g {{ GRAPH ?g {{ ?s ?p "{text}"@en }} }}'
    return bool(list(Remote(endpoint, BULK_TIMEOUT).select(query)))


def test_a_node_reads_what_was_published_past_any_row_limit(load, send, folder, endpoint):
    load("a")
    assert send().sent == ["scheme/a"]
    here, there = (Scheme(s, "a") for s in (folder.current(), RemoteSource(endpoint).current()))
    assert there.dataset == here.dataset
    graph = here.dataset.graph
    assert set(there.state.engine.statements(graph)) == set(here.state.engine.statements(graph))
    assert Entry(there, there.get("0")).as_json() == Entry(here, here.get("0")).as_json()
    for uri in (here.get("0").uri, here.uri):
        assert set(there.describe(uri)) == set(here.describe(uri))
    tops = sparql_files.prepare_query("schemes/tops.rq", graph=graph)
    assert list(there.state.engine.select(tops)) == list(here.state.engine.select(tops))


def test_only_changes_are_sent_and_what_is_gone_is_removed(load, send, folder, endpoint):
    for id in "abc":
        load(id, f"First {id}", size=2)
    send()
    load("a", "Second a", size=2)
    with folder.write("Remove") as draft:
        store_scheme.remove(draft, "c")
    done = send()
    assert (done.sent, done.unchanged, done.removed) == (["scheme/a"], ["scheme/b"], ["scheme/c"])
    found = [holds(endpoint, f"{text} 0") for text in ("First a", "Second a", "First b", "First c")]
    assert found == [False, True, True, False]


def assert_same_graphs(folder, endpoint):
    state, engine = folder.current().public, Remote(endpoint, BULK_TIMEOUT)
    for dataset in state.datasets():
        assert set(engine.statements(dataset.graph)) == set(state.engine.statements(dataset.graph))


def test_differences_leave_the_engine_and_the_public_store_as_if_written_whole(
    library, load, send, folder, endpoint, tmp_path
):
    def append(ids):
        rows = [f"{id},Tïtle {chance.random()},{chance.randrange(9)},S{id % 7}" for id in ids]
        (tmp_path / "c.csv").write_text("\n".join(["id,title,classmark,subjects", *rows]), "utf-8")
        library.load_catalogue("c", tmp_path / "c.csv", scheme="a", append=True)

    chance = random.Random(1)
    load("a", size=9)
    load("licensed", size=2)
    make_private(folder, "licensed")
    append(range(200))
    whole = send().triples
    for _ in range(3):
        for _ in range(chance.randint(1, 3)):
            append(chance.sample(range(195, 205), 3))
        load("a", size=chance.randint(5, 12))
        assert send().triples < whole / 4
        assert_same_graphs(folder, endpoint)
        state = folder.current()
        for dataset in state.public.datasets():
            shown = set(state.public.engine.statements(dataset.graph))
            assert shown == set(state.engine.statements(dataset.graph))
            assert len(shown) == dataset.triples


def test_a_graph_is_sent_whole_where_no_difference_fits(library, load, send, folder, endpoint):
    load("a", size=20)
    send()
    graph = folder.current().dataset("scheme", "a").graph
    Updater(endpoint, 60).update(f"INSERT DATA {{ GRAPH {graph} {{ <urn:a> <urn:b> <urn:c> }} }}")
    load("a", size=21)
    send()
    assert_same_graphs(folder, endpoint)
    library.undo()
    send()
    assert_same_graphs(folder, endpoint)
    load("a", size=22)
    for path in folder.layout.indexes.glob("*.change-*"):
        path.write_bytes(b"")
    send()
    assert_same_graphs(folder, endpoint)


def test_a_private_scheme_is_sent_only_when_asked_and_never_shown(load, send, folder, endpoint):
    load("open", size=2)
    load("licensed", "Secret", size=2)
    make_private(folder, "licensed")
    assert "scheme/licensed" in send().withheld
    assert not holds(endpoint, "Secret 0")
    send(private=True)
    assert holds(endpoint, "Secret 0")
    assert [dataset.id for dataset in RemoteSource(endpoint).current().datasets()] == ["open"]
    send()
    assert not holds(endpoint, "Secret 0")


def test_a_node_never_sees_half_a_graph(load, send, folder, endpoint):
    load("a")
    send()
    before = RemoteSource(endpoint).current()
    load("a", "Other", size=2 * SIZE)
    old, new = (state.dataset("scheme", "a") for state in (before, folder.current()))
    count = sparql_files.prepare_query("store/size.rq", graph=old.graph)
    seen = set(before.engine.select(count))
    with ThreadPoolExecutor() as pool:
        sending = pool.submit(send)
        while not sending.done():
            with suppress(UnavailableError):
                seen.update(before.engine.select(count))
        sending.result()
    assert seen <= {(Literal(old.triples),), (Literal(new.triples),)}
    assert list(RemoteSource(endpoint).current().engine.select(count)) == [(Literal(new.triples),)]


def test_an_index_is_not_built_from_a_graph_that_was_replaced_meanwhile(load, send, endpoint):
    load("a", "Old", size=2)
    send()
    source = RemoteSource(endpoint)
    stale = Scheme(source.current(), "a")
    load("a", "New", size=2)
    send()
    with pytest.raises(UnavailableError, match="published again"):
        stale.get("0")
    time.sleep(1)
    assert Scheme(source.current(), "a").get("0").caption == "New 0"


def test_a_node_serves_the_old_publication_until_the_new_is_ready(load, send, folder, endpoint):
    def read_caption():
        return Scheme(source.current(), "a").get("0").caption

    def prepare(state):
        began.set()
        may_end.wait(60)
        build_indexes(state)

    load("a", "Old", size=2)
    load("b", size=2)
    send()
    began, may_end = Event(), Event()
    source = RemoteSource(endpoint, prepare=prepare)
    assert read_caption() == "Old 0"
    load("a", "New", size=2)
    send()
    until(lambda: read_caption() == "Old 0" and began.is_set())
    other = Scheme(source.current(), "b")
    assert list(other.describe(other.get("0").uri))
    may_end.set()
    until(
        lambda: source.current().dataset("scheme", "a") == folder.current().dataset("scheme", "a")
    )
    assert source.current().index(CLASSES, folder.current().dataset("scheme", "a")).is_built
    assert read_caption() == "New 0"

    may_end.clear()
    stale = Scheme(source.current(), "a")
    make_private(folder, "a")
    send(private=True)
    with pytest.raises(UnavailableError):
        stale.describe(stale.get("0").uri)
    time.sleep(1)
    assert source.current().find("scheme", "a") is None, "What is private now goes at once"


def test_a_partial_result_from_virtuoso_is_an_error(tmp_path):
    with engines.virtuoso(tmp_path) as server:
        endpoint = Endpoint.at(f"{server.query}?timeout=1000")
        product = "?a ?b ?c . ?d ?e ?f . ?g ?h ?i FILTER (STR(?c) < STR(?f) + STR(?i))"
        slow = f"SELECT (COUNT(*) AS ?n) {{ {product} }}"
        with pytest.raises(UnavailableError, match="only part"):
            endpoint.query(slow, 60)
        wrong = Endpoint.at(server.query, server.update.replace("//", "//dba:wrong-secret@"))
        with pytest.raises(KosError, match="refused our credentials") as refusal:
            Updater(wrong, 10).update("CLEAR GRAPH <urn:nothing>")
    assert "wrong-secret" not in f"{refusal.value} {wrong!r} {wrong.update_url}"
