"""Search inside UDC compounds beside a scan that asks `finds` of every distinct number."""

import random
from collections import Counter
from functools import partial
from pathlib import Path

from benchmarks.bench import Bench
from benchmarks.measurement import Comparison, Remark, Results, format_figure, time_call
from kos.catalogue.document import Details, Packed
from kos.catalogue.index import tables
from kos.classmarks import assigned
from kos.classmarks.reader import UDC
from kos.formats.document_records import TypedClassmark
from kos.notation.udc import parse
from kos.notation.udc.matcher import finds
from kos.notation.udc.tree import insert_points
from kos.progress import Report
from kos.store.folder import Folder
from kos.store.state import State
from kos.udc.search.documents import Search
from kos.udc.search.index import open_indexes
from kos.udc.search.similar import find_like_numbers

_DOCUMENTS_PER_NUMBER = 10
_PAGE = 20
_QUERIES = ("6", "622(4)", '"19"', "6 AND (4) NOT 62", "622.333(485):1", "3:6")


def make_classmarks(size: int) -> list[str]:
    """Return made-up UDC numbers, of which one in three is a relation.

    Half of the operands have a place, and a fifth a time.
    """
    chance = random.Random(1)

    def operand() -> str:
        main = insert_points(f"{chance.randrange(10**6):06}"[: chance.randint(2, 6)])
        place = f"({chance.randrange(400, 999)})" * (chance.random() < 0.5)
        return main + place + f'"{chance.randrange(1500, 2020)}"' * (chance.random() < 0.2)

    lengths = (chance.choice((1, 1, 2)) for _ in range(size // _DOCUMENTS_PER_NUMBER))
    return chance.choices([":".join(operand() for _ in range(n)) for n in lengths], k=size)


def _build_index(path: Path, marks: list[str]) -> State:
    """Return a state with only the index of these documents, since search reads nothing else."""
    folder, readers, details = Folder(path), {"udc": UDC}, Details("", "", None, "", [], []).pack()
    packed = {mark: assigned.pack([TypedClassmark("udc", mark, "080")]) for mark in set(marks)}
    documents = (Packed(f"{n:08}", details, packed[mark]) for n, mark in enumerate(marks))
    with folder.write("Index", Report()) as draft:
        facts = assigned.as_facts(readers)
        dataset = draft.replace_graph(assigned.CATALOGUE, "c", [], entities=len(marks), facts=facts)
        draft.build_index(tables.DOCUMENTS, dataset, partial(tables.write, documents, readers))
    return folder.current()


def compare_compound_search(bench: Bench) -> Results:
    """Compare a search inside UDC compounds with trying each distinct number."""
    marks = make_classmarks(bench.documents)
    counts, state, totals = Counter(marks), _build_index(bench.make_path(), marks), []
    tree = parse(_QUERIES[-1]).tree

    def ask(query: str) -> None:
        totals.append(Search(state, query, None).as_json(0, _PAGE)["total"])

    def scan() -> None:
        totals.append(sum(count for mark, count in counts.items() if finds(tree, parse(mark).tree)))

    def liken() -> None:
        find_like_numbers(open_indexes(state), [parse(marks[0]).tree], _PAGE)

    building = time_call(partial(Search, state, "1", None))
    asking = [time_call(partial(ask, query)) for query in _QUERIES]
    yield Comparison(
        f"UDC search for `{_QUERIES[-1]}`", "trying each number", asking[-1], time_call(scan)
    )
    assert totals[-1] == totals[-2]
    times = (min(asking), max(asking), time_call(liken), time_call(liken))
    least, most, first, again = (format_figure(taken * 1000) for taken in times)
    yield Remark(
        f"UDC search among {len(counts):,} distinct numbers: "
        f"the index takes {format_figure(building)} s to build, a query {least} to {most} ms, "
        f"and more like this {first} ms, then {again} ms"
    )
