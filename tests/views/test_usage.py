import gzip
from collections import Counter

import pytest

from kos import KosError
from kos.catalogue.catalogue import Catalogue
from kos.catalogue.load import read_files
from kos.formats.source import Source
from kos.progress import Report
from support import shared
from support.schedules import write_marc
from support.views import EDITION, amend, open_items

CLASSMARKS = ["153.1", "153.15", "153", "152", "627.13;153", "627.2", "630"]


def load_catalogue(folder, path, **options):
    with folder.write("Load") as draft:
        read_files.load(draft, "books", [Source(path)], Report(), **options)


@pytest.fixture
def books(library, folder, tmp_path):
    library.load_scheme("full", write_marc(tmp_path / "full.mrk", EDITION))
    rows = "".join(f"{n},Book {n},{mark}\n" for n, mark in enumerate(CLASSMARKS))
    (tmp_path / "books.csv").write_text(f"id,title,classmark\n{rows}")
    load_catalogue(folder, tmp_path / "books.csv", scheme="ddc")


def numbers(bench):
    return " ".join(heading.notation for heading in bench.view("short").classes())


def test_a_class_is_kept_for_the_base_themes_in_or_under_it(library, bench, books):
    library.abridge("full", "short", usage="books", min_documents=2)
    assert numbers(bench) == "100 150 153 153.1 600 620 627"
    library.abridge("full", "short", usage="books", size=5, expand=["639"])
    assert numbers(bench) == "100 150 153 600 639 639.2"
    with pytest.raises(KosError, match="The fullest has 4"):
        library.abridge("full", "short", usage="books", min_documents=5)


def test_beside_a_frame_usage_proposes(library, folder, bench, books, tmp_path):
    review = library.abridge("full", "short", depth=2, usage="books", min_documents=3).review
    proposed = [(i["kind"], i["class"], i["documents"]) for i in review if "documents" in i]
    assert proposed == [
        ("usage-keep", "153", 3),
        ("usage-drop", "620", 2),
        ("usage-drop", "630", 1),
    ]
    assert numbers(bench) == "100 150 600 620 630"
    amend(bench, "accept", "630")
    amend(bench, "keep", "153")
    assert [item[:2] for item in open_items(bench) if "usage" in item[0]] == [("usage-drop", "620")]
    (tmp_path / "books.csv").write_text("id,title,classmark\n1,One,150\n")
    load_catalogue(folder, tmp_path / "books.csv", scheme="ddc")
    assert bench.view("short").changes() == ["catalogue/books"]


def test_the_dewey_of_1876_fitted_to_real_books(library, folder, bench, tmp_path):
    library.load_scheme("full", shared("data/ddc/dewey-1876.csv"), notation="ddc")
    with gzip.open(shared("data/catalogue/lc-books.mrc.gz")) as books:
        (tmp_path / "part").write_bytes(books.read(1_000_000).rpartition(b"\x1d")[0] + b"\x1d")
    load_catalogue(folder, tmp_path / "part")
    library.abridge("full", "short", usage="books", min_documents=10)
    view, counts = bench.view("short"), Counter()
    for record in Catalogue(view.state, "books"):
        for reader, mark, is_base, _ in record.classmarks.assigned:
            if is_base and reader.code == "ddc":
                digits = mark.components[0].notation[:3]
                counts.update({digits, digits[:2] + "0", digits[0] + "00"})
    expected = [h.notation for h in view.source.classes() if counts[h.notation] >= 10]
    assert len(expected) > 30 and numbers(bench).split() == expected
    assert library.abridge("full", "short", usage="books", size=40).classes in range(37, 44)
