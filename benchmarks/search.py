"""Searching documents beside a scan in SQLite, and how often a suggested class is right."""

import sqlite3
import time
from collections.abc import Iterator
from functools import partial

from benchmarks.bench import Bench
from benchmarks.measurement import Comparison, Remark, Results, measure_in_turn, time_call
from kos import Library, formats
from kos.catalogue.catalogue import Catalogue, list_catalogues
from kos.catalogue.index.word_index import WordIndex
from kos.catalogue.search.results import SearchResults
from kos.classmarks.assigned import AssignedClassmarks
from kos.classmarks.reader import ClassmarkReader
from kos.formats.source import Source
from kos.progress import Report
from kos.schemes.text import words
from kos.store.folder import Folder
from kos.store.state import State

_PAGE = 25
_RECORD_END = b"\x1d"
#: Every tenth record is held out, counting from this one. The weights were chosen from the fifth.
_FIRST_HELD_OUT = 10
_TARGET = 0.72


def compare_search(bench: Bench) -> Results:
    """Compare searches with scans, on real records that are repeated to the run's size.

    Made-up records would lack words as common as "the".
    """
    records, file = _read_records(bench), bench.make_path()
    with file.open("wb") as out:
        for n in range(bench.documents):
            copy, place = divmod(n, len(records))
            record = records[place]
            start = int(record[12:17])  # The 001 comes first, and begins with three spaces.
            out.write(record[:start] + b"%03d" % copy + record[start + 3 :])
    folder = bench.run_kos(bench.make_path(), "catalogue", "load", "books", file).folder
    yield from compare_with_scans(bench, Folder(folder).current())


def _read_records(bench: Bench) -> list[bytes]:
    return [record + _RECORD_END for record in bench.books.read_bytes().split(_RECORD_END)[:-1]]


def compare_with_scans(bench: Bench, state: State) -> Iterator[Comparison]:
    """Compare each kind of search of a state's one catalogue with a scan of a table in memory."""
    (catalogue,) = list_catalogues(state)
    db = sqlite3.connect(":memory:")
    db.execute("CREATE TABLE document (id, title, creator, subjects)")
    for record in catalogue:
        details = record.details
        subjects = " | ".join(subject.whole for subject in details.subjects)
        row = record.id, details.title, details.creator, subjects
        db.execute("INSERT INTO document VALUES (?, ?, ?, ?)", row)
    clock = time.process_time if bench.by_processor else time.perf_counter
    for kind, text in _choose_searches(catalogue).items():
        scan, search = partial(_scan, db, text), partial(_search, state, text)
        total = search()["documents"]["total"]
        theirs, ours = measure_in_turn(
            bench.runs, partial(time_call, scan, clock), partial(time_call, search, clock)
        )
        work = f"Search {catalogue.size:,} documents for {kind} ({total:,} found)"
        yield Comparison(work, "a `LIKE` scan in SQLite", ours, theirs, at_most=1 / 20)


def _choose_searches(catalogue: Catalogue) -> dict[str, str]:
    counts = WordIndex(catalogue).count_words()
    ranked = sorted(filter(str.isalpha, counts), key=lambda word: -counts[word])
    rare = next(word for word in ranked[len(ranked) // 10 :] if len(word) > 5)
    (middle,) = catalogue.page(catalogue.size // 2, 1)
    return {
        "the commonest word": ranked[0],
        "the hundredth commonest": ranked[min(99, len(ranked) - 1)],
        "a rare word": rare,
        "a title": middle.details.title,
        "a misspelt word": f"{rare[:3]}q{rare[3:]}",
    }


def _scan(db: sqlite3.Connection, text: str) -> list[object]:
    patterns = [f"%{word}%" for word in words(text)]
    numbers = range(1, len(patterns) + 1)
    conditions = (f"(title LIKE ?{n} OR creator LIKE ?{n} OR subjects LIKE ?{n})" for n in numbers)
    sql = f"SELECT id, title FROM document WHERE {' AND '.join(conditions)}"
    return db.execute(sql, patterns).fetchall()


def _search(state: State, text: str) -> dict:
    return SearchResults(state, text).as_json(0, _PAGE)


def measure_suggestions(bench: Bench) -> Results:
    """Load nine tenths of the real records, and suggest a Dewey section for each of the others."""
    records = _read_records(bench)
    held_out, kept = bench.make_path(), bench.make_path()
    held_out.write_bytes(b"".join(records[_FIRST_HELD_OUT - 1 :: 10]))
    del records[_FIRST_HELD_OUT - 1 :: 10]
    kept.write_bytes(b"".join(records))
    library = Library(bench.run_kos(bench.make_path(), "catalogue", "load", "books", kept).folder)
    books = list(read_classed_books(Source(held_out)))
    start, first, among_five = time.process_time(), 0, 0
    results = library.suggest("ddc", (line for line, _ in books), length=3, limit=5)
    for (_, section), result in zip(books, results, strict=True):
        suggested = [found["notation"] for found in result["classes"]]
        first += suggested[:1] == [section]
        among_five += section in suggested
    each = (time.process_time() - start) / len(books)
    yield Remark(
        f"Suggestions for {len(books):,} held-out records of lc-books: the first three digits are "
        f"right for {first / len(books):.3f} (target {_TARGET}), and among the first five for "
        f"{among_five / len(books):.3f}. Each takes {each * 1000:.0f} ms of processor time"
    )


def read_classed_books(source: Source) -> Iterator[tuple[str, str]]:
    """Yield each record that has a Dewey number as a line for `kos suggest`, with its section."""
    readers = {"ddc": ClassmarkReader("ddc", "ddc")}
    for document in formats.read_documents(source, Report()):
        line = " | ".join([document.title, *(subject.whole for subject in document.subjects)])
        for given in AssignedClassmarks.of(document.classmarks, readers).assigned:
            if given.is_base:
                yield line, given.classmark.normal[:3]
