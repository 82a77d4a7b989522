import gzip

import pytest

from kos.catalogue.catalogue import Catalogue
from kos.catalogue.double_query import DoubleQuery
from support import shared
from support.catalogues import Shelves

COUNTS = {
    "catalogue/bu-bibs-bad-lengths.mrc": 100,
    "catalogue/camel.mrk": 10,
    "catalogue/gpo-nbs-monographs.marc8.mrc": 183,
    "catalogue/gpo-nbs-monographs.utf8.mrc": 183,
    "catalogue/gpo-nbs-monographs.xml.gz": 183,
    "catalogue/traject-one.marc8.mrc": 1,
    "catalogue/traject.utf8.mrc": 30,
    "udc/polish-marc21.mrc": 100,
    "udc/romanian-unimarc-books.mrc": 10,
    "udc/romanian-unimarc-serials.mrc": 11,
    "udc/russian-rusmarc.mrc": 81,
}


@pytest.mark.parametrize("name", COUNTS)
def test_every_record_loads(shelves, name):
    shelves.load("c", shared(f"data/{name}"))
    assert Catalogue(shelves.state, "c").size == COUNTS[name]


def test_three_serialisations_give_the_same_triples(tmp_path):
    loaded = []
    for extension in ("mrc", "xml", "json"):
        shelves = Shelves(tmp_path / extension)
        shelves.load("c", shared(f"data/catalogue/traject.utf8.{extension}"))
        loaded.append(shelves.contents())
    assert loaded[0] == loaded[1] == loaded[2]
    assert len(loaded[0]["catalogue", "c"][0]) > 300


@pytest.mark.parametrize(
    ("coding", "written", "read"),
    [(b" ", "Zelená".encode(), "Zelená"), (b"a", b"M\xe2ilton", "Mílton")],
)
def test_wrong_leaders_and_lengths_lose_nothing(shelves, tmp_path, coding, written, read):
    def record(id, title, coding, slip):
        fields = id + b"\x1e", b"00\x1fa" + title + b"\x1e"
        directory = b"001%04d00000245%04d%05d\x1e" % (
            len(fields[0]),
            len(fields[1]),
            len(fields[0]),
        )
        body = directory + b"".join(fields) + b"\x1d"
        return b"%05dnam %s22%05d a 4500" % (24 + len(body) - slip, coding, 49) + body

    file = tmp_path / "records.mrc"
    file.write_bytes(record(b"1", written, coding, 5) + record(b"2", b"Sound", b"a", 0))
    assert shelves.load("c", file)
    assert [record.details.title for record in Catalogue(shelves.state, "c")] == [read, "Sound"]


def totals(shelves, scheme, notation):
    return DoubleQuery.of_number(shelves.state, scheme, notation).totals


def thinned(name, end, step, folder):
    """Every so many records of a large file, from its first. The benchmark loads whole files."""
    records = gzip.decompress(shared(name).read_bytes()).split(end)[:-1]
    (folder / "part").write_bytes(end.join(records[::step]) + end)
    return folder / "part"


def test_lc_books_through_the_1876_dewey_and_the_lcc_outline(shelves, tmp_path):
    shelves.load("lc", thinned("data/catalogue/lc-books.mrc.gz", b"\x1d", 30, tmp_path))
    shelves.library.load_scheme("dewey", shared("data/ddc/dewey-1876.csv"))
    shelves.library.load_scheme("lcco", shared("data/schemes/lcco.ttl.gz"))
    catalogue = Catalogue(shelves.state, "lc")
    assert catalogue.size == 82_590 / 30
    firsts = [a for record in catalogue for a in record.classmarks.assigned if a.is_base]
    dewey = [a.classmark.normal for a in firsts if a.reader.code == "ddc"]
    assert len(dewey) > 0.98 * catalogue.size
    assert sum(totals(shelves, "dewey", f"{digit}00").base for digit in range(10)) == len(dewey)
    assert totals(shelves, "dewey", "610").base == sum(n.startswith("61") for n in dewey) > 100
    mathematics = sum(a.classmark.normal.startswith("QA") for a in firsts)
    assert (
        totals(shelves, "lcco", "QA").base == mathematics > totals(shelves, "lcco", "QA71-90").base
    )


def test_the_czech_headings_through_the_udc_summary(shelves, tmp_path):
    shelves.library.load_scheme("summary", shared("data/udc/udcs-skos.rdf.gz"))
    file = thinned("data/udc/czech-authorities.tsv.gz", b"\n", 29, tmp_path)
    shelves.load("czech", file, scheme="summary", columns={"title": "heading_cs"})
    rows = [line.split("\t")[:2] for line in file.read_text(encoding="utf-8").splitlines()[1:]]
    assert Catalogue(shelves.state, "czech").size == len(rows) == 38_657 / 29
    base, _ = shelves.find("summary", "616").split("|")
    assert (
        {id for id, number in rows if number.lstrip("[").startswith("616")}
        == set(base.split())
        != set()
    )
    _, particular = shelves.find("summary", "(4)").split("|")
    assert set() < {id for id, number in rows if "(437" in number[1:]} < set(particular.split())
