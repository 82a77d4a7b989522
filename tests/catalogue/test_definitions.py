"""The index answers as the SPARQL definitions do, and can be rebuilt from the graphs."""

import random
import shutil

import pytest
from pyoxigraph import NamedNode

from kos.catalogue.catalogue import list_catalogues
from kos.catalogue.double_query import SIDES, DoubleQuery
from kos.classmarks import links
from kos.schemes.scheme import list_schemes
from kos.store import sparql_files
from kos.store.folder import Folder

#: Classes in filing order, then numbers that only documents have.
NUMBERS = {
    "ddc": (
        "000 100 150 152-158 152 153 153.4 600 600-609 604 610 616 616.1-616.9 616.8 T2--4-9 T2--7",
        "001 153.42 158.1 616.85 620.0973 604.2 152-154 T2--73 700",
    ),
    "udc": (
        '1 5 502/504 503 6 62 62-1 622 623 63 631 94 94(4) (4) (43) (1/9) "19"',
        '622/624 622/631 1:503 [622+63](437) 94(437)"1914/1918" 621-12 (430)5 502.1 8',
    ),
    "lcc": (
        "K KJ-KKZ Q QA QA1-43 QA71-90 QA75-76.95 QA76 QA76.7-80 QB",
        "QA9 QA76.76.O63 QA760 KJC5 QB3.A1 QA75-77 Z1",
    ),
    "plain": ("1 11 12 2 21 7 75 757 a", "111 758 9 91 b"),
}


def random_hierarchy(numbers, chance):
    """With links that the numbers do not suggest, and classes that have two parents."""
    classes = list(numbers)
    for at, number in enumerate(numbers[1:], 1):
        for _ in range(chance.choice((0, 1, 1, 1, 2))):
            classes.append(f"{number}<{chance.choice(numbers[max(at - 3, 0) : at])}")
    return " ".join(classes)


def answers(state):
    return {
        (scheme.id, heading.uri, side): [hit.record.uri for hit in query.hits(side)]
        for scheme in list_schemes(state)
        for heading in scheme.classes()
        for query in DoubleQuery.of_classes(scheme, [heading])
        for side in SIDES
    }


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("system", NUMBERS)
def test_the_index_equals_the_definitions(shelves, system, seed):
    chance = random.Random(seed)
    listed, deeper = (text.split() for text in NUMBERS[system])

    def marks(count):
        def joined():
            return ";".join(chance.sample(listed + deeper, chance.choice((1, 1, 2))))

        ids = chance.sample(range(60), count)
        return {f"d{id}": " | ".join(joined() for _ in range(chance.randint(1, 2))) for id in ids}

    shelves.classed("first", "full", **marks(40))
    shelves.scheme("full", random_hierarchy(listed, chance), system)
    shelves.library.abridge("full", "short", depth=2)
    shelves.classed("second", "full", **marks(20))
    shelves.classed("first", "full", append=bool(seed), **marks(20))

    state = shelves.state
    indexed = answers(state)
    assert sum(map(bool, indexed.values())) > len(indexed) / 2
    for (id, uri, side), documents in indexed.items():
        query = sparql_files.prepare_query(
            f"catalogue/{side}.rq",
            scheme=state.dataset("scheme", id).graph,
            links=state.dataset(links.KIND, id).graph,
            **{"class": NamedNode(uri)},
        )
        assert [row[0].value for row in state.engine.select(query)] == documents, (id, uri, side)


def test_an_index_from_the_graphs_alone_is_the_same(shelves):
    fields = [
        r"008  010101s2001    xx            000 0 ger d",
        r"020  \\$a9780306406157",
        r"100  1\$aAnonymous",
        r"082  00$a616.8/04$a823/914$223",
        r"080  \\$a1:34",
        r"650  \0$aC--(Language)$vManuals",
        r"651  \7$aPrague$2fast",
    ]
    shelves.load("c", shelves.marc(fields, [], [r"084  \\$a1"]))

    def tables(state):
        (catalogue,) = list_catalogues(state)
        names = catalogue.index.rows("SELECT name FROM sqlite_master WHERE type = 'table'")
        return {name: catalogue.index.rows(f"SELECT * FROM {name}") for (name,) in names}

    loaded = tables(shelves.state)
    shutil.rmtree(shelves.path / "indexes")
    assert tables(Folder(shelves.path).current()) == loaded
    assert len(loaded["document"]) == 3 and len(loaded["fault"]) == 2
