"""Loading catalogues, and the double query beside the paper's two scans."""

import re
import sqlite3
import sys
from functools import partial
from pathlib import Path

from benchmarks.bench import Bench, Loaded, count_bytes
from benchmarks.measurement import Comparison, Remark, Results, measure_in_turn, time_call
from kos.catalogue import double_query
from kos.catalogue.double_query import DoubleQuery
from kos.store.derived.cache import Cache
from kos.store.folder import Folder
from kos.store.state import State

_PAGE = 20
_PYMARC = "import pymarc, sys\nfor _ in pymarc.MARCReader(open(sys.argv[1], 'rb')): pass"


def _count_triples(folder: Path) -> int:
    return sum(dataset.triples for dataset in Folder(folder).current().datasets())


def _note_cost_per_document(name: str, loaded: Loaded, before: Path | None = None) -> Remark:
    folder, cost = loaded
    (size,) = (dataset.entities for dataset in Folder(folder).current().datasets("catalogue"))
    triples, disk = (
        f(folder) - (f(before) if before else 0) for f in (_count_triples, count_bytes)
    )
    return Remark(
        f"{name}, for each of {size:,} documents: {triples / size:.1f} triples, "
        f"{disk / size:,.0f} bytes on disk, {cost.waited / size * 1000:.2f} ms, "
        f"{cost.processor / size * 1000:.2f} ms of processor time. Peak: {cost.megabytes:,.0f} MB"
    )


def compare_book_load(bench: Bench) -> Results:
    """Compare loading real records with pymarc reading them and Oxigraph storing them."""
    read = partial(bench.time, [sys.executable, "-c", _PYMARC, bench.books])
    ours, (theirs,) = bench.median_seconds(bench.with_books.cost), measure_in_turn(bench.runs, read)
    yield Comparison("Load `lc-books`", "pymarc reading it", ours, theirs, at_most=4)
    storing = bench.time_storing(bench.with_books.folder)
    yield Comparison("Load `lc-books`", "`oxigraph load` of its triples", ours, storing)
    yield _note_cost_per_document("lc-books", bench.with_books)


def compare_large_load(bench: Bench) -> Results:
    """Compare loading the made-up catalogue with loading a tenth of it."""
    loaded, work = bench.with_documents, f"Load {bench.documents:,} documents"
    ours, theirs = (
        bench.median_seconds(loaded.cost),
        bench.median_seconds(bench.tenth.with_documents.cost),
    )
    yield Comparison(work, "a tenth of them", ours, theirs, at_most=12)
    own = loaded.cost.main_thread, bench.tenth.with_documents.cost.main_thread
    others = loaded.cost.processor - own[0], bench.tenth.with_documents.cost.processor - own[1]
    yield Comparison(f"{work}: our thread's processor time", "a tenth of them", *own)
    yield Comparison(f"{work}: that of Oxigraph's threads", "a tenth of them", *others)
    yield Comparison(
        f"{work}: memory", "the limit", loaded.cost.megabytes, 2000, at_most=1, unit="MB"
    )
    yield _note_cost_per_document("Generated", loaded, bench.with_edition.folder)


def _scan(db: sqlite3.Connection, digits: str) -> list[list[object]]:
    patterns = {start + digits: re.compile(start + re.escape(digits)) for start in "^;"}
    db.create_function("regexp", 2, lambda key, text: patterns[key].search(text) is not None)
    sql = "SELECT * FROM literature WHERE classmark REGEXP ? ORDER BY classmark"
    return [db.execute(sql, [pattern]).fetchall() for pattern in patterns]


def _look_up(db: sqlite3.Connection, digits: str) -> list[tuple[int, list[object]]]:
    """Return the total and first page of each list, from a table with a row for each theme."""
    themes = "FROM theme WHERE digits >= :digits AND digits < :digits || '~'"
    found = {"digits": digits}
    every, base = db.execute(f"SELECT count(DISTINCT id), sum(is_base) {themes}", found).fetchone()
    pages = []
    for side in ("is_base", "NOT is_base"):
        first = f"SELECT id {themes} AND {side} LIMIT {_PAGE}"
        pages.append(
            db.execute(f"SELECT * FROM literature WHERE id IN ({first})", found).fetchall()
        )
    return [(base, pages[0]), (every - base, pages[1])]


def _fetch_first_page(state: State, number: str) -> dict[str, dict[str, object]]:
    for cache in vars(double_query).values():
        if isinstance(cache, Cache):
            cache.clear()  # So that the work itself is timed.
    return DoubleQuery.of_number(state, "ddc", number).as_json(0, _PAGE)


def compare_double_query(bench: Bench) -> Results:
    """Compare the double query with two scans of the classmarks in SQLite, and with an index."""
    marks, state = bench.catalogue.classmarks, Folder(bench.with_documents.folder).current()
    db = sqlite3.connect(":memory:")
    db.execute("CREATE TABLE literature (id INTEGER PRIMARY KEY, title, classmark)")
    rows = ((n, f"The title of document {n}", mark) for n, mark in enumerate(marks))
    db.executemany("INSERT INTO literature VALUES (?, ?, ?)", rows)
    db.execute("CREATE TABLE theme (digits, id, is_base, PRIMARY KEY (digits, id)) WITHOUT ROWID")
    for n, mark in enumerate(marks):
        themes = [(digits, n, place == 0) for place, digits in enumerate(mark.split(";"))]
        db.executemany("INSERT OR IGNORE INTO theme VALUES (?, ?, ?)", themes)
    leaf = max((mark for mark in marks[:100] if ";" not in mark), key=len)
    for kind, number, digits in (("a top class", "600", "6"), ("a leaf", leaf, leaf)):
        scan, ask = partial(_scan, db, digits), partial(_fetch_first_page, state, number)
        base, particular = scan()
        totals = [result["total"] for result in ask().values()]
        assert totals == [len(base), len(set(particular) - set(base))]
        theirs, ours = measure_in_turn(
            bench.runs, partial(time_call, scan), partial(time_call, ask)
        )
        work = f"Double query, {kind} ({sum(totals):,} found)"
        yield Comparison(work, "two scans in SQLite", ours, theirs, at_most=1 / 50)
        look_up = partial(_look_up, db, digits)
        assert [total for total, _ in look_up()] == totals
        (indexed,) = measure_in_turn(bench.runs, partial(time_call, look_up))
        yield Comparison(work, "an indexed table in SQLite", ours, indexed)
