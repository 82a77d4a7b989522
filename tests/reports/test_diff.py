import pytest

from kos.reports.diff import Differences
from kos.schemes.scheme import Scheme
from support.schedules import write_marc, write_turtle


@pytest.fixture
def compare(library, folder, tmp_path):
    def compared(old, new, write=write_turtle):
        for id, text in (("old", old), ("new", new)):
            library.load_scheme(id, write(tmp_path / id, text))
        return between(folder, "old", "new")

    return compared


def between(folder, old, new):
    state = folder.current()
    return Differences(Scheme(state, old), Scheme(state, new))


def names(found):
    return [found.as_json()[kind] for kind in ("added", "removed", "changed")]


def concept(name, caption, number=None, more=""):
    notation = f'; skos:notation "{number}"' if number else ""
    return f':{name} a skos:Concept ; skos:prefLabel "{caption}"@en {notation} {more} .\n'


def test_classes_notes_hierarchy_and_index(compare):
    old = """
    500 Science
    510 Mathematics
      including: sums
      index: Counting
      index: Shapes
    512 Algebra
      index: Rings
    516 <510 Geometry
    520 Astronomy
    """
    new = """
    500 Science
    510 Mathematics
      including: sums and products
    514 Space
      index: Knots
    516 <514 Geometry
      index: Shapes
    520 Stars
    """
    found = compare(old, new, write_marc)
    assert names(found) == [["514"], ["512"], ["510", "516", "520"]]
    assert {row.notation: row.details for row in found.classes if row.details} == {
        "510": [
            ("including-note", "en", "Including sums", "Including sums and products"),
            ("index-term", "en", "Counting", ""),
            ("index-term", "en", "Shapes", ""),
        ],
        "516": [("broader", "", "510", "514"), ("index-term", "en", "", "Shapes")],
        "520": [("caption", "en", "Astronomy", "Stars")],
    }
    assert list(found.terms) == [
        ("removed", "Counting", "en", "510", ""),
        ("added", "Knots", "en", "", "514"),
        ("removed", "Rings", "en", "512", ""),
        ("moved", "Shapes", "en", "510", "516"),
    ]


def test_every_language_counts(compare):
    old, new = (
        concept("a", "Birds", "A", f'; skos:prefLabel "{t}"@de') for t in ("Vogel", "Vögel")
    )
    (row,) = compare(old, new).classes
    assert row.details == [("caption", "de", "Vogel", "Vögel")]


def test_classes_without_numbers_go_by_uri_and_then_by_caption(compare):
    old = concept("a", "Birds") + concept("b", "Fish") + concept("c", "Newts")
    new = concept("a", "Fowl") + concept("x", "Fish") + concept("d", "Bees")
    assert names(compare(old, new)) == [[f"http://example.org/{name}"] for name in "dca"]


def test_classes_that_share_a_number_are_told_apart(compare):
    old = concept("a", "Birds", "N") + concept("b", "Fish", "N") + concept("c", "Newts", "M")
    new = concept("x", "Fish", "N") + concept("y", "Efts", "M")
    rows = [(row.change, row.notation, row.caption) for row in compare(old, new).classes]
    assert rows == [("changed", "M", "Efts"), ("removed", "N", "Birds")]


def test_a_renumbered_class_goes_and_comes(compare):
    found = compare(concept("a", "Birds", "A"), concept("a", "Birds", "B"))
    assert names(found) == [["B"], ["A"], []]


def test_a_view_that_keeps_all_is_the_same(library, folder, tmp_path):
    below = "; skos:broader :a ; skos:altLabel 'Rest'@en"
    classes = concept("a", "Life") + concept("b", "Other", more=below) + concept("c", "Other")
    library.load_scheme("full", write_turtle(tmp_path / "full.ttl", classes))
    library.abridge("full", "all", depth=9)
    library.abridge("all", "top", depth=1)
    assert names(between(folder, "full", "all")) == [[], [], []]
    assert not list(between(folder, "full", "all").terms)
    assert names(between(folder, "full", "top"))[:2] == [[], ["http://example.org/b"]]


def test_it_is_kept_until_either_side_changes(compare, folder, monkeypatch):
    birds, fowl = concept("a", "Birds", "A"), concept("a", "Fowl", "A")
    assert names(compare(birds, fowl)) == [[], [], ["A"]]
    with monkeypatch.context() as patch:
        patch.setattr("kos.reports.diff.pair_classes", None)
        assert names(between(type(folder)(folder.path), "old", "new")) == [[], [], ["A"]]
    assert names(compare(fowl, fowl)) == [[], [], []]
