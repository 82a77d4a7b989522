"""Local editions: all classes kept, captions changed and classes added, edition after edition."""

import sqlite3

import pytest

from kos import KosError, Library
from kos.errors import ConflictError
from kos.progress import Report
from kos.reports.convert_numbers import convert
from kos.schemes.index.tables import CLASSES
from kos.schemes.search.relative_index import RelativeIndex
from kos.store.folder import Folder
from kos.views.amendments.targets import find_target_classes
from kos.views.recipe_file import parse_recipe
from kos.views.view import View
from kos.web import create_app
from support import ROOT
from support.schedules import write_marc, write_turtle
from support.shapes import violations, whole_store
from support.views import EDITION, FRAME, amend, open_items

SAMPLE = ROOT / "kos" / "demo"


@pytest.fixture
def change(library, tmp_path):
    """Derives the local edition `short`, and gives the way to follow a changed full edition."""

    def load(*changes):
        edition = EDITION
        for old, new in changes:
            edition = edition.replace(old, new)
        library.load_scheme("full", write_marc(tmp_path / "full.mrk", edition))

    def derive_again(*changes):
        load(*changes)
        review = library.derive_again("short").review
        return {item["class"]: item["amendment"] for item in review if "amendment" in item}

    load()
    library.abridge("full", "short", all_classes=True)
    return derive_again


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    path = tmp_path_factory.mktemp("sample") / "data"
    library = Library(path)
    library.load_scheme("full", SAMPLE / "full.mrk")
    library.abridge("full", "local", all_classes=True)
    library.abridge("full", "short", frame=SAMPLE / "frame.txt")
    return library, Folder(path)


def list_index(view):
    index = RelativeIndex(view)
    lines = [line for initial in index.initials for line in index.lines(initial)]
    return [(line.term, line.heading.notation) for line in lines]


def test_keeping_all_classes_changes_no_reference(sample):
    library, folder = sample
    keys = ("caption", "broader", "narrower", "including", "class_here", "index_terms")
    for heading in View(folder.current(), "local").source.classes():
        full, local = (library.entry(id, heading.notation) for id in ("full", "local"))
        assert [local[key] for key in keys] == [full[key] for key in keys]
        for key in ("class_elsewhere", "see", "see_also", "relocations"):
            assert sorted(map(str, local[key])) == sorted(map(str, full[key]))
    assert library.views.review("local") == []


def test_a_local_class_is_a_class_like_any_other(library, bench, folder, change, tmp_path):
    books = tmp_path / "books.csv"
    books.write_text("id,title,classmark\n1,Weirs,627.52\n2,Canals,627.1\n")
    library.load_catalogue("books", books, scheme="ddc")
    library.views.amend("short", "add-class", "627.5", text="Weirs", under="627", author="ann")
    amend(bench, "add-class", "627.52", text="Fish  ladders", under="627.5")
    amend(bench, "recaption", "627.5", text="Weirs and dams")
    amend(bench, "add-topic", "627.5", text="sluices")
    amend(bench, "retarget", "153", of="627.13", text="627.5")
    for _ in range(2):
        view, entry = bench.view("short"), library.entry("short", "627.5")
        assert library.entry("short", "627")["narrower"] == ["627.1", "627.5"]
        assert (entry["broader"], entry["narrower"]) == (["627"], ["627.52"])
        assert (entry["caption"], entry["including"]) == ("Weirs and dams", ["sluices"])
        assert list_index(view) == [
            ("Fish ladders", "627.52"),
            ("Memory", "153"),
            ("Weirs and dams", "627.5"),
        ]
        assert [hit["notation"] for hit in library.search("short", "ladders")] == ["627.52"]
        assert library.find("short", "627.5")["base"]["total"] == 1
        linked = library.query(f"ASK {{ ?theme kos:inClass <{view.uri}/627.52> }}")
        assert linked["boolean"]
        whole = sqlite3.connect(":memory:")
        CLASSES.fill(view.state.engine, view.dataset, whole)
        for table in ("class", "link", "label", "number"):
            rows = f"SELECT * FROM {table}"
            patched = view.state.index(CLASSES, view.dataset).rows(rows)
            assert sorted(patched) == sorted(whole.execute(rows))
        assert change(("Canals", "Cuts")) == {}
    assert violations(whole_store(library)) == ""

    client = create_app(folder).test_client()
    for accept in ("text/html", "text/turtle"):
        page = client.get(entry["uri"], headers={"Accept": accept}, follow_redirects=True)
        assert "Weirs and dams" in page.text
    assert parse_recipe(library.views.recipe("short"), "recipe") == view.recipe_file


def test_a_caption_comes_back_for_review_if_the_source_changes_its_own(library, bench, change):
    amend(bench, "recaption", "630", text="Tillage")
    amend(bench, "add-topic", "630", text="bees")
    made = amend(bench, "recaption", "630", text="Agriculture")
    amend(bench, "recaption", "639.2", text="Angling")
    assert len(bench.view("short").amendments) == 3
    bench.withdraw("short", made.id)
    assert library.printed_entry("short", "630") == "630 Farming\n    Including bees"

    made = amend(bench, "recaption", "630", text="Agriculture")
    suspended = change(("630 <600 Farming", "630 <600 Mining"), ("639.2 <639 Fishing", ""))
    assert suspended.keys() == {"630", "639.2"}
    assert library.entry("short", "630")["caption"] == "Mining"
    bench.confirm("short", made.id, "bo")
    assert library.entry("short", "630")["caption"] == "Agriculture"
    with pytest.raises(KosError, match="is gone"):
        bench.confirm("short", suspended["639.2"], "bo")


def test_a_local_class_outlasts_what_a_new_edition_does_to_its_place(library, bench, change):
    amend(bench, "add-class", "639.25", text="Fly fishing", under="639.2")
    amend(bench, "add-class", "627.5", text="Weirs", under="627")
    amend(bench, "add-class", "152.9", text="Smell", under="152")
    amend(bench, "recaption", "627", text="Rivers")
    changes = [
        ("639.2 <639 Fishing", ""),
        ("152 <150 Senses", "152 <150 Feelings"),
        ("627.1 <627 Canals", "627.1 <627 Canals\n627.5 <627 Dredging"),
    ]
    suspended = change(*changes)
    assert suspended.keys() == {"639.25", "627.5", "152.9"}
    assert library.entry("short", "639.25")["broader"] == ["639"]
    assert library.entry("short", "152.9")["caption"] == "Smell"
    assert library.entry("short", "627.5")["caption"] == "Dredging"

    with pytest.raises(KosError, match=r"now has a class .* 627\.5 Dredging"):
        bench.confirm("short", suspended["627.5"], "bo")
    bench.withdraw("short", suspended["627.5"])
    bench.confirm("short", suspended["639.25"], "bo")
    bench.withdraw("short", suspended["152.9"])
    assert change(*changes) == {}
    assert library.entry("short", "627.5")["caption"] == "Dredging"
    assert library.entry("short", "639")["narrower"] == ["639.25"]
    assert library.entry("short", "152")["narrower"] == []


def test_a_reference_comes_back_for_review_if_its_new_target_goes(bench, change):
    made = amend(bench, "retarget", "153", of="627.13", text="639")
    assert change(("639 <630 Hunting", ""), ("639.2 <639", "639.2 <630")) == {"153": made.id}
    with pytest.raises(KosError, match="target, 639, is gone"):
        bench.confirm("short", made.id, "bo")


def test_what_would_spoil_an_edition_is_refused(library, bench, abridged):
    abridged(EDITION, FRAME)
    amend(bench, "add-class", "627.5", text="Weirs", under="627")
    for action, entry, fields, message in [
        ("add-class", "627.5", {"text": "x", "under": "627"}, "has 627.5 Weirs already"),
        ("add-class", "627.1", {"text": "x", "under": "627"}, "full edition has 627.1 Canals"),
        ("add-class", "631", {"text": "x", "under": "627"}, "does not fall under 627"),
        ("add-class", "639.5", {"text": "x", "under": "639"}, "no class '639'"),
        ("add-class", "fish", {"text": "x", "under": "627"}, "not a Dewey number"),
        ("add-class", "627.6", {"text": "x"}, "which class"),
        ("recaption", "627", {"text": "Waterways"}, "already"),
        ("recaption", "627", {"text": "\n"}, "Give a text"),
        ("drop", "627.5", {}, "local class"),
        ("retarget", "150", {"of": "630", "text": "999.99"}, "no class of short"),
        ("retarget", "150", {"of": "630", "text": "627.1"}, "nearest class is 627 Waterways"),
        ("add-note", "150", {"kind": "see", "text": "For fish, see 999.99"}, "no class of short"),
        ("reword", "150", {"of": "630", "text": "Class lures in 999.99"}, "no class of short"),
    ]:
        with pytest.raises(KosError, match=message):
            amend(bench, action, entry, **fields)
    assert len(library.history()) == 3


def test_a_target_may_be_a_built_number_or_a_span(sample):
    view = View(sample[1].current(), "local")
    for target, first in [("510.0973", "510"), ("510.3", "510"), ("641.5944", "641.59")]:
        found = [heading.notation for heading in find_target_classes(view, target)]
        assert found[0] == first and len(found) > 1
    assert [heading.notation for heading in find_target_classes(view, "510-520")] == ["510", "520"]
    for target in ("510.987", "510.09799", "510-599.999", "999.03"):
        assert find_target_classes(view, target) == []


def test_a_local_number_is_not_shortened_away(sample):
    library, folder = sample
    library.views.amend("short", "add-class", "153.77", text="Ours", under="153", author="ann")
    expected = {"153.77": "153.77", "153.771": "153.77", "153.7703": "153.7703", "153.78": "153"}
    found = convert(View(folder.current(), "short"), expected, Report())
    assert {number: converted.abridged for number, converted in found.items()} == expected


def test_a_caption_may_be_one_of_the_alternative_labels(library, bench, tmp_path):
    scheme = """:a a skos:Concept ; skos:notation "A" ; skos:prefLabel "Cars"@en, "Autos"@de ;
        skos:altLabel "Automobiles"@en ."""
    library.load_scheme("full", write_turtle(tmp_path / "s.ttl", scheme))
    library.abridge("full", "short", all_classes=True)
    made = amend(bench, "recaption", "A", text="Automobiles")
    amend(bench, "recaption", "A", text="Voitures", lang="fr")
    captions = bench.view("short").get("A").captions
    assert captions == {"en": "Automobiles", "de": "Autos", "fr": "Voitures"}
    assert violations(whole_store(library)) == ""
    bench.withdraw("short", made.id)
    entry = library.entry("short", "A")
    assert (entry["caption"], entry["index_terms"]) == ("Cars", ["Automobiles"])


def test_a_list_is_accepted_in_one_step(library, bench, abridged):
    abridged(EDITION, FRAME)
    before, views = open_items(bench), library.views
    with pytest.raises(KosError, match="no kind of item 'manual'"):
        views.accept_all("short", author="ann", kind="manual")
    with pytest.raises(ConflictError):
        views.accept_all("short", author="ann", revision="old")
    assert [a["target"] for a in views.accept_all("short", author="ann", target="627")] == [
        "627/.13"
    ]
    assert len(views.accept_all("short", author="ann")) == 2
    assert views.accept_all("short", author="ann") == open_items(bench) == []
    assert library.derive_again("short").review == []
    library.undo()
    assert library.undo() == "Accept 2 items of short (ann)"
    library.undo()
    assert open_items(bench) == before


def test_deriving_an_amended_view_again_links_documents_to_its_new_classes(
    library, bench, abridged, tmp_path
):
    abridged(EDITION, FRAME)
    (tmp_path / "books.csv").write_text("id,title,classmark\n1,Canals,627.1\n")
    library.load_catalogue("books", tmp_path / "books.csv", scheme="ddc")
    amend(bench, "add-topic", "150", text="dreams")
    amend(bench, "keep", "627.1")
    assert library.query(f"ASK {{ ?theme kos:inClass <{bench.view('short').uri}/627.1> }}")[
        "boolean"
    ]
