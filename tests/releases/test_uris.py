"""What becomes of each URI over several releases."""

import io

import pytest

from kos.schemes.exports import FORMATS
from kos.schemes.scheme import Scheme
from kos.web import create_app
from support.schedules import write_turtle

BASE = "http://localhost:8000/scheme/ours/"
TREE = "5 Science, 51 Mathematics, 511 Logic, 512 Algebra, 52 Astronomy, 521 Planets"


@pytest.fixture
def load(library, tmp_path):
    """Loads classes given as "NUMBER Caption". `uri` makes their URIs from their numbers."""

    def load_classes(id, classes, uri=""):
        rows = [text.split(" ", 1) for text in classes.split(", ")]
        lines = (f"{n},{caption},{n[:-1]},{uri.format(n)}\n" for n, caption in rows)
        (tmp_path / "s.csv").write_text("notation,caption,parent,uri\n" + "".join(lines))
        library.load_scheme(id, tmp_path / "s.csv", lang="en", notation="plain")

    return load_classes


@pytest.fixture
def release(library):
    """Derives and releases, and gives the changes as "kind number > successors"."""

    def derive_and_release(source="full", frame=None):
        options = {"frame": frame.split()} if frame else {"all_classes": True}
        library.abridge(source, "next", draft=True, **options)
        library.release("next", "ours", force=True)
        return [
            " > ".join(
                [f"{c['change']} {c['notation']}", *(n["notation"] for n in c["replaced_by"])]
            )
            for c in library.release_changes("ours")
        ]

    return derive_and_release


def successors(library, slug):
    entry = library.entry("ours", BASE + slug)
    assert entry["deprecated"] and entry["broader"] == entry["narrower"] == []
    return [uri.removeprefix(BASE) for uri in entry["replaced_by"]]


def test_a_dropped_class_answers_in_every_later_release(load, release, library, folder, tmp_path):
    (tmp_path / "books.csv").write_text("id,title,classmark\n1,Proofs,511\n")
    load("full", TREE)
    library.load_catalogue("books", tmp_path / "books.csv", scheme="full")
    assert release() == []
    assert release(frame="5 51 512 52 521") == ["dropped 511 > 51", "changed 51"]
    assert release(frame="5 51 512 52") == ["dropped 521 > 52", "changed 52"]
    assert successors(library, "511") == ["51"]
    assert [hit["notation"] for hit in library.search("ours", "logic")] == ["51"]
    assert [hit["notation"] for hit in library.search("ours", "51")] == ["51", "512"]
    assert library.find("ours", "51")["base"]["total"] == 1
    FORMATS["html"].write(Scheme(folder.current(), "ours"), printed := io.BytesIO())
    assert b"511" not in printed.getvalue() and b"4 classes" in printed.getvalue()

    # Its replacement is dropped in its turn, and then it comes back.
    assert release(frame="5 52")[:2] == ["dropped 51 > 5", "dropped 512 > 5"]
    assert successors(library, "511") == ["5"]
    changes = release(frame="5 51 511 52")
    assert {"restored 51", "restored 511", "changed 512 > 51"} <= set(changes)
    back = library.entry("ours", "511")
    assert (back["uri"], back["deprecated"], back["replaced_by"]) == (BASE + "511", False, [])
    dropped_in = library.query("SELECT ?v { <" + BASE + "521> kos:droppedIn ?v }")
    assert [row["v"]["value"] for row in dropped_in["results"]["bindings"]] == ["3"]

    client = create_app(folder).test_client()
    for number in ("5", "51", "511", "512", "52", "521"):
        rdf = client.get(BASE + number, headers={"Accept": "text/turtle"}, follow_redirects=True)
        assert (rdf.status_code, "isReplacedBy" in rdf.text) == (200, number in ("512", "521"))
    assert "Version 3 dropped this class" in client.get("/browse/ours/521").text
    assert "/browse/ours/521" not in client.get("/browse/ours/52").text
    assert "Restored" in client.get("/releases/ours").text
    assert f'"dropped","511","Logic","{BASE}511"' in client.get("/releases/ours@2?format=csv").text
    assert "a later release has replaced" in client.get("/browse/ours@1/521").text
    assert f"<{BASE}521>" in client.get("/dump/scheme/ours@1.nt").text
    assert "Planets" in client.get("/reports/ours@4/differences?old=ours@1").text
    assert client.get("/releases/full").status_code == 404


def test_a_reused_number_gets_a_new_uri(load, release, library, folder, tmp_path):
    load("old", "2 Metal, 24 Arms, 240 Weapons, 25 Forges, 250 Forging, 26 Cutlery, 260 Knives")
    load("new", "2 Metal, 23 Munitions, 230 Guns, 24 Shaping, 240 Pressing, 26 Cutlery, 260 Blades")
    (tmp_path / "table.csv").write_text("old,new\n240,230\n250,240\n260,260\n")
    release("old")
    for number, caption in (("240", "Small arms"), ("260", "Knives and forks")):
        library.views.amend("next", "add-topic", number, text=caption, author="ann")
    library.abridge("new", "other", all_classes=True, draft=True)
    assert "no mappings to this one" in "".join(library.release("other", "ours").warnings)
    library.undo()

    library.mappings.load("table", tmp_path / "table.csv", old="old", new="new")
    assert release("new") == [
        *("reused 24 > 23", "reused 240 > 230", "dropped 25 > 24", "dropped 250 > 240"),
        *("added 23", "added 230", "added 24", "added 240", "changed 260"),
    ]
    assert [made["entry"] for made in library.views.amendments("next")] == ["230", "260"]
    assert library.entry("ours", "240")["uri"] == BASE + "240_2"
    assert (successors(library, "240"), successors(library, "250")) == (["230"], ["240_2"])
    client = create_app(folder).test_client()
    assert "now stands for another subject" in client.get("/browse/ours/240").text
    assert "used to stand for another subject" in client.get("/browse/ours/240_2").text

    assert library.mappings.reclassify(["240"], old="ours@1", new="ours")[0]["to"] == ["230"]

    assert release("new") == []
    assert library.entry("ours", "240")["uri"] == BASE + "240_2"
    # Going back to the old edition gives each subject its first URI again.
    assert {"restored 240", "reused 240 > 250"} <= set(release("old"))
    assert library.entry("ours", "240")["uri"] == BASE + "240"


def test_without_mappings_a_caption_that_moves_shows_the_reuse(load, release, library):
    load("full", "K Finance, L Property, M Law")
    release()
    load("full", "K Computing, L FINANCE, M Law and accounts")
    assert release() == ["reused K > L", "reused L", "added K", "added L", "changed M"]


def test_uris_and_amendments_outlast_a_source_with_other_uris(load, release, library):
    load("old", TREE, uri="http://old.example/c{}")
    load("new", TREE.replace(", 521 Planets", ""))
    library.abridge("old", "next", all_classes=True, draft=True)
    library.views.amend("next", "recaption", "511", text="Reasoning", author="ann")
    library.views.amend("next", "add-class", "519", text="Puzzles", under="51", author="ann")
    library.views.amend("next", "drop", "512", author="ann")
    library.release("next", "ours")
    uris = [library.entry("ours", number)["uri"] for number in ("511", "519")]
    assert release("new") == ["dropped 521 > 52"]
    assert library.views.review("next") == []
    assert [library.entry("ours", number)["uri"] for number in ("511", "519")] == uris
    assert library.entry("ours", "511")["caption"] == "Reasoning"


def test_the_source_says_what_replaces_a_class(release, library, tmp_path):
    def load_turtle(more):
        classes = "".join(f':{n.lower()} a skos:Concept ; skos:prefLabel "{n}"@en .' for n in "AB")
        write_turtle(tmp_path / "s.ttl", f'{classes} :c skos:prefLabel "C"@en ; {more} .')
        library.load_scheme("full", tmp_path / "s.ttl")
        library.abridge("full", "next", depth=2, draft=True)
        library.release("next", "ours")

    load_turtle("skos:broader :a")
    (c,), (b,) = (library.search("ours", caption)[:1] for caption in "CB")
    load_turtle("a skos:Concept ; owl:deprecated true ; dct:isReplacedBy :b")
    assert library.entry("ours", c["uri"])["replaced_by"] == [b["uri"]]
