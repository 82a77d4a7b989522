"""A real server, and backups, while writes land and while runaway queries run."""

import re
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import count, cycle

import psutil
import pytest
import requests

from kos import Library
from support.faults import catalogue, contents, run, schedule
from support.serving import serving, until

CLIENTS, CLASSES, ROUNDS = 16, 30, 3
RUNAWAY = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"
#: Each shows the edition of the scheme or of the catalogue many times over.
READS = [
    ("Edition", "browse/full/1"),
    ("Edition", "api/search?scheme=full&q=edition"),
    ("Edition", "dump/scheme/full.nt"),
    ("Edition", "sparql?query=SELECT ?label { ?class skos:prefLabel ?label }"),
    ("Edition", "rest/v1/full/topConcepts"),
    ("Printing", "api/find?scheme=full&notation=1"),
    ("Printing", "catalogues/books"),
    ("Wording", "faceted/garden"),
]


class Writer:
    """Writes from other processes. With one step of undo, each prunes a snapshot."""

    def __init__(self, home):
        self.home, self.data, self._numbers = home, home / "data", count(1)
        (home / "garden.txt").write_text("6 Gardening\nD Forms\n")
        self.write("ffns", "build", "garden", home / "garden.txt")
        self.round()

    def write(self, *arguments):
        outcome = run(self.data, *arguments, KOS_UNDO_STEPS=1)
        assert outcome.status == 0, outcome.output

    def round(self):
        n = next(self._numbers)
        self.write("scheme", "load", "full", schedule(self.home / "s", CLASSES, f"Edition{n}"))
        books = catalogue(self.home / "c", 20, f"Printing{n}")
        self.write("catalogue", "load", "books", books, "--scheme", "full")
        self.write("ffns", "rename", "garden", "6D", f"Wording{n}")
        return n


@pytest.fixture
def writer(tmp_path):
    return Writer(tmp_path)


@contextmanager
def meanwhile(*tasks):
    """Runs each task on a thread. It is given what says that it should go on."""
    stop = threading.Event()
    with ThreadPoolExecutor(len(tasks)) as pool:
        running = [pool.submit(task, lambda: not stop.is_set()) for task in tasks]
        try:
            yield
        finally:
            stop.set()
        for task in running:
            task.result()


def edition(url, word, path):
    response = requests.get(url + path, timeout=120)
    assert response.status_code == 200, (path, response.text)
    editions = set(re.findall(rf"{word}(\d+)", response.text))
    assert len(editions) == 1, (path, editions)
    return int(editions.pop())


def test_sixteen_clients_read_whole_states_while_writes_land(writer):
    seen = set()

    def client(number):
        def read(going):
            latest = {}
            for word, path in cycle(READS[number % len(READS) :] + READS[: number % len(READS)]):
                if not going():
                    return
                found = edition(server.url, word, path)
                assert found >= latest.get(word, 0), "It went back in time"
                latest[word] = found
                seen.add(found)
                time.sleep(0.05)  # Leaves the writer a share of the processors.

        return read

    def memory_after_writes():
        with meanwhile(*map(client, range(CLIENTS))):
            for _ in range(ROUNDS):
                writer.round()
        # A quiet round, so that what is counted is what stays.
        last = writer.round()
        assert {edition(server.url, *read) for read in READS} == {last}
        processes = [parent := psutil.Process(server.process.pid), *parent.children()]
        # A store and its indexes are some forty open files. No process holds more than three.
        assert max(process.num_fds() for process in processes) < 130
        assert len(list(writer.data.glob("snapshots/*"))) <= 6
        return sum(process.memory_info().rss for process in processes)

    with serving(writer.data) as server:
        warm, later = memory_after_writes(), memory_after_writes()
    assert len(seen) >= ROUNDS
    assert later < warm * 1.15


def test_a_backup_taken_under_load_restores(writer, tmp_path):
    writer.write("scheme", "private", "garden")

    def keep_writing(going):
        while going():
            writer.round()

    def keep_reading(going):
        while going():
            edition(server.url, *READS[0])
            time.sleep(0.05)

    copies, changes = [], set()
    with serving(writer.data) as server, meanwhile(keep_writing, keep_reading):
        while len(changes) < 4:
            copy = tmp_path / f"copy{len(copies)}"
            assert run(writer.data, "backup", copy).status == 0
            changes.add(len(Library(copy).history()))
            copies.append(copy)
    writer.data.rename(tmp_path / "lost")
    for copy in copies:
        (everything, public), _, history = contents(copy)
        loaded = history.count("Load the scheme full")
        assert re.findall(r"Edition\d+", "".join(everything)) == [f"Edition{loaded}"] * CLASSES
        assert "Wording" in "".join(everything) and "Wording" not in "".join(public)
    assert run(copy, "abridge", "full", "--as", "short", "--depth", "1").status == 0
    with serving(copy) as server:
        assert edition(server.url, "Edition", "browse/short/1") == loaded


def test_runaways_in_every_worker_hold_up_no_page_and_crashed_workers_are_replaced(writer):
    def ask(query):
        return requests.get(f"{server.url}sparql", params={"query": query}, timeout=120)

    limits = {"KOS_QUERY_SECONDS": 600, "KOS_QUERY_WAIT_SECONDS": 1}
    with serving(writer.data, **limits) as server, ThreadPoolExecutor(40) as pool:
        workers = psutil.Process(server.process.pid).children()
        assert len(workers) == 2
        try:
            runaways = [pool.submit(ask, RUNAWAY) for _ in workers]
            until(lambda: all(worker.cpu_times().user > 0.8 for worker in workers))
            further = [pool.submit(ask, "ASK {}") for _ in range(32)]
            assert edition(server.url, *READS[0]) == 1
            for refused in (query.result() for query in further):
                assert (refused.status_code, refused.headers["Retry-After"]) == (503, "2")
                assert refused.elapsed.total_seconds() < 30
            assert not any(runaway.done() for runaway in runaways)
        finally:
            for worker in workers:
                worker.kill()
        assert [runaway.result().status_code for runaway in runaways] == [400, 400]
        assert ask("ASK {}").json()["boolean"] is True
        assert len(psutil.Process(server.process.pid).children()) == 2
