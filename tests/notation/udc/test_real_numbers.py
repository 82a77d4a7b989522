import gzip
import random

import pymarc
import pyoxigraph
import pytest

from kos.notation import recognise
from kos.notation.udc import SYSTEM, UdcError, parse
from kos.notation.udc.matcher import finds
from kos.vocab import SKOS
from support import shared


def rows(path):
    data = shared(path).read_bytes()
    text = (gzip.decompress(data) if path.endswith(".gz") else data).decode()
    return [line.split("\t") for line in text.splitlines()[1:]]


def refused(numbers):
    found = []
    for number in numbers:
        try:
            parsed = parse(number)
        except UdcError:
            found.append(number)
        else:
            assert parse(parsed.normal, strict=True).tree == parsed.tree
    return found


def test_the_czech_authorities():
    numbers = {row[1] for row in rows("data/udc/czech-authorities.tsv.gz")} - {""}
    assert len(numbers) == 27_785
    assert len(refused(numbers)) == 14


def test_the_examples_of_the_summary():
    assert refused(row[0] for row in rows("data/udc/summary-examples.tsv")) == []


@pytest.mark.parametrize(
    ("name", "tag", "encoding", "count"),
    [
        ("polish-marc21", "080", "utf-8", 94),
        ("romanian-unimarc-books", "675", "utf-8", 13),
        ("romanian-unimarc-serials", "675", "utf-8", 19),
        ("russian-rusmarc", "675", "cp1251", 40),
    ],
)
def test_other_countries(name, tag, encoding, count):
    records = pymarc.MARCReader(shared(f"data/udc/{name}.mrc").read_bytes(), to_unicode=False)
    numbers = [f["a"].decode(encoding) for record in records for f in record.get_fields(tag)]
    assert (len(numbers), refused(numbers)) == (count, [])


def test_the_published_filing_order():
    filed = shared("data/udc/filing-order.txt").read_text().split()
    assert sorted(random.Random(1).sample(filed, len(filed)), key=SYSTEM.key) == filed
    assert len(set(map(SYSTEM.key, filed))) == 23


def test_the_search_cases():
    cases = rows("cases/udc-search.tsv")
    found = [finds(parse(query).tree, parse(mark).tree) for query, mark, *_ in cases]
    assert found == [case[2] == "yes" for case in cases]


def test_the_summary_as_a_schedule():
    xml = gzip.decompress(shared("data/udc/udcs-skos.rdf.gz").read_bytes())
    triples = pyoxigraph.parse(xml, pyoxigraph.RdfFormat.RDF_XML)
    typed = [triple.object.value for triple in triples if triple.predicate == SKOS.notation]
    assert recognise(typed) is SYSTEM
    known = set(map(SYSTEM.spelling, typed))
    assert known == {notation.replace("`", "'") for notation in typed}
    assert len(set(map(SYSTEM.key, known))) == len(known)
    nearest = {
        "=511.112": "=511.11",
        "821.111-14": "82-1",
        "811.111'367": "81'36",
        "616.1-071": "616-07",
        "(44-21)": "(1-2)",
        "(=1:73)": "(=1:1/9)",
        "=111'01": "=...'01",
    }
    assert {n: next(b for b in SYSTEM.broader(n) if b in known) for n in nearest} == nearest
