"""The double query beside the paper's two scans, and loading beside pymarc's reading.

python -m benchmarks.double_query [DOCUMENTS]   # a million unless given
python -m benchmarks.double_query FILE          # gzipped ISO 2709
"""

import gzip
import random
import re
import sqlite3
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import accumulate
from pathlib import Path
from tempfile import TemporaryDirectory

import pymarc

from kos.catalogue import double_query, index, loading
from kos.catalogue.double_query import DoubleQuery
from kos.catalogue.record import Details, Packed
from kos.formats.document import TypedClassmark
from kos.formats.source import Source
from kos.notation.ddc import with_point
from kos.report import Report
from kos.schemes import classing
from kos.schemes.coding import Coding
from kos.store.folder import Folder
from kos.store.state import State

_NUMBERS = 40_000
_PAGE = 20


def classmarks(size: int) -> list[str]:
    """Dewey-style numbers, a few common and most rare. One mark in three joins several."""
    chance = random.Random(1)
    digits = (f"{chance.randrange(10**7):07}"[: chance.randint(3, 7)] for _ in range(_NUMBERS))
    numbers = list(map(with_point, digits))
    weights = list(accumulate(1 / (rank + 20) for rank in range(_NUMBERS)))
    parts = (chance.choice((1, 1, 1, 1, 2, 3)) for _ in range(size))
    return [";".join(chance.choices(numbers, cum_weights=weights, k=count)) for count in parts]


def _documents(marks: list[str]) -> Iterator[Packed]:
    for n, mark in enumerate(marks):
        details = Details(f"The title of document {n}", "", 2000, "en", [], [])
        typed = [TypedClassmark("ddc", mark, "082")]
        yield Packed(f"{n:08}", details.pack(), classing.pack(typed))


def _indexed(path: Path, marks: list[str]) -> State:
    """Only the index is made: the double query reads nothing else."""
    folder, codings = Folder(path), {"ddc": Coding("ddc", "ddc")}
    with folder.write("Index", Report()) as draft:
        facts = classing.as_facts(codings)
        dataset = draft.describe(classing.CATALOGUE, "c", 0, entities=len(marks), facts=facts)
        fill = partial(index.write, _documents(marks), codings)
        draft.build_index(index.DOCUMENTS, dataset, fill)
    return folder.current()


def _seconds(work: Callable[[], object], runs: int) -> float:
    """The least processor time, which other work on the machine hardly changes."""
    taken = []
    for _ in range(runs):
        start = time.process_time()
        work()
        taken.append(time.process_time() - start)
    return min(taken)


def _scan(db: sqlite3.Connection, digits: str) -> list[list[object]]:
    patterns = {start + digits: re.compile(start + re.escape(digits)) for start in "^;"}
    db.create_function("regexp", 2, lambda key, text: patterns[key].search(text) is not None)
    sql = "SELECT * FROM literature WHERE classmark REGEXP ? ORDER BY classmark"
    return [db.execute(sql, [pattern]).fetchall() for pattern in patterns]


def _first_page(state: State, number: str, remembered: bool) -> dict[str, dict[str, object]]:
    if not remembered:
        double_query.forget()
    return DoubleQuery.of_number(state, "ddc", number).as_json(0, _PAGE)


def compare_queries(size: int) -> None:
    marks = classmarks(size)
    db = sqlite3.connect(":memory:")
    db.execute("CREATE TABLE literature (id INTEGER PRIMARY KEY, title, classmark)")
    rows = ((n, f"The title of document {n}", mark) for n, mark in enumerate(marks))
    db.executemany("INSERT INTO literature VALUES (?, ?, ?)", rows)
    leaf = next(mark for mark in marks if len(mark) == 8 and ";" not in mark)
    with TemporaryDirectory() as folder:
        state = _indexed(Path(folder), marks)
        print(f"{size:,} documents\nclass     about  touching  scans ms  index ms  ratio  again ms")
        for number, digits in (("600", "6"), ("610", "61"), (leaf, leaf)):
            base, particular = _scan(db, digits)
            totals = [result["total"] for result in _first_page(state, number, False).values()]
            assert totals == [len(base), len(set(particular) - set(base))]
            scans = _seconds(partial(_scan, db, digits), 2) * 1000
            first = _seconds(partial(_first_page, state, number, False), 9) * 1000
            again = _seconds(partial(_first_page, state, number, True), 9) * 1000
            print(
                f"{number:8}{totals[0]:7,}{totals[1]:10,}{scans:10.0f}{first:10.1f}"
                f"{scans / first:7.0f}{again:10.2f}"
            )


def compare_loading(file: Path) -> None:
    """The store loads on threads of its own, so the main thread's time is the least wait."""
    start = time.process_time()
    with gzip.open(file) as stream:
        records = sum(1 for _ in pymarc.MARCReader(stream))
    reading = time.process_time() - start
    print(f"{records:,} records, which pymarc reads in {reading:.1f} s")
    clocks = {
        "waited": time.perf_counter,
        "main thread": time.thread_time,
        "all": time.process_time,
    }
    with TemporaryDirectory() as folder:
        starts = {name: clock() for name, clock in clocks.items()}
        with Folder(folder).write("Load", Report()) as draft:
            assert loading.load(draft, "c", [Source(file)], Report()).size == records
            triples = sum(dataset.triples for dataset in draft.datasets())
        for name, clock in clocks.items():
            taken = clock() - starts[name]
            print(f"{name:12}{taken:6.1f} s{taken / reading:6.1f} times")
    print(f"{triples:,} triples")


def main(given: str = "1000000") -> None:
    if given.isdecimal():
        compare_queries(int(given))
    else:
        compare_loading(Path(given))


if __name__ == "__main__":
    main(*sys.argv[1:])
