"""Search inside UDC compounds beside a scan that asks `finds` of every distinct number.

python -m benchmarks.udc_search [DOCUMENTS]   # a million unless given
"""

import random
import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from kos.catalogue import index
from kos.catalogue.record import Details, Packed
from kos.catalogue.udc.index import all_compounds
from kos.catalogue.udc.search import Search
from kos.catalogue.udc.similar import like_numbers
from kos.formats.document import TypedClassmark
from kos.notation.udc import parse
from kos.notation.udc.matching import finds
from kos.notation.udc.tree import pointed
from kos.report import Report
from kos.schemes import classing
from kos.schemes.coding import UDC
from kos.store.folder import Folder
from kos.store.state import State

_DOCUMENTS_PER_NUMBER = 10
_PAGE = 20


def classmarks(size: int) -> list[str]:
    """Half of the operands have a place, a fifth a time. One number in three is a relation."""
    chance = random.Random(1)

    def operand() -> str:
        main = pointed(f"{chance.randrange(10**6):06}"[: chance.randint(2, 6)])
        place = f"({chance.randrange(400, 999)})" * (chance.random() < 0.5)
        return main + place + f'"{chance.randrange(1500, 2020)}"' * (chance.random() < 0.2)

    lengths = (chance.choice((1, 1, 2)) for _ in range(size // _DOCUMENTS_PER_NUMBER))
    return chance.choices([":".join(operand() for _ in range(n)) for n in lengths], k=size)


def _indexed(path: Path, marks: list[str]) -> State:
    """Only the index of documents is made: search reads nothing else."""
    folder, codings, details = Folder(path), {"udc": UDC}, Details("", "", None, "", [], []).pack()
    packed = {mark: classing.pack([TypedClassmark("udc", mark, "080")]) for mark in set(marks)}
    documents = (Packed(f"{n:08}", details, packed[mark]) for n, mark in enumerate(marks))
    with folder.write("Index", Report()) as draft:
        facts = classing.as_facts(codings)
        dataset = draft.describe(classing.CATALOGUE, "c", 0, entities=len(marks), facts=facts)
        draft.build_index(index.DOCUMENTS, dataset, partial(index.write, documents, codings))
    return folder.current()


@contextmanager
def _timed(name: str) -> Iterator[None]:
    """Processor time, which other work on the machine hardly changes."""
    start = time.process_time()
    yield
    print(f"{name:32}{(time.process_time() - start) * 1000:10,.0f} ms", flush=True)


def main(size: str = "1000000") -> None:
    marks = classmarks(int(size))
    counts = Counter(marks)
    print(f"{len(marks):,} documents, {len(counts):,} distinct numbers")
    with TemporaryDirectory() as folder:
        state = _indexed(Path(folder), marks)
        with _timed("building the index"):
            Search(state, "1", None)
        for query in ("6", "622(4)", '"19"', "6 AND (4) NOT 62", "622.333(485):1", "3:6"):
            with _timed(f"first page of {query}"):
                found = Search(state, query, None).as_json(0, _PAGE)
        tree = parse(query).tree
        with _timed(f"scan for {query}"):
            total = sum(count for mark, count in counts.items() if finds(tree, parse(mark).tree))
        assert total == found["total"]
        for name in ("more like this, first", "more like this, again"):
            with _timed(name):
                like_numbers(all_compounds(state), [parse(marks[0]).tree], _PAGE)


if __name__ == "__main__":
    main(*sys.argv[1:])
