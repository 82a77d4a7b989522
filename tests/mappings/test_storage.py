"""A set of mappings as its schemes come and go, and in the care of the data folder."""

import pytest

from kos import Library
from kos.mappings.mapping_set import MappingSet
from kos.store.folder import Folder
from support import engines
from support.editions import NEW, PAIRS, list_pairs, load_editions, write

TARGETS = "SELECT DISTINCT ?new { ?old skos:closeMatch ?new } ORDER BY ?new"


@pytest.fixture
def mapped(library, tmp_path):
    return load_editions(library, tmp_path)


def list_targets(library):
    return [row["new"]["value"] for row in library.query(TARGETS)["results"]["bindings"]]


def is_public(folder):
    return bool(folder.current().public.find("mappings", "changes"))


def test_mappings_follow_a_scheme_that_is_removed_and_loaded_with_other_uris(mapped, tmp_path):
    mapped.remove_scheme("new")
    assert list_targets(mapped) == []
    assert list_pairs(mapped.mappings.show("changes")) == PAIRS

    rows = "notation,caption,uri\n11,Swords,urn:x:swords\n12,Chains,urn:x:chains\n"
    mapped.load_scheme("new", write(tmp_path, "other.csv", rows), notation="plain")
    assert list_targets(mapped) == ["urn:x:chains", "urn:x:swords"]
    assert mapped.mappings.reclassify(["11"], old="old", new="new")[0]["review"] == "unmapped"

    loaded = mapped.load_scheme("new", write(tmp_path, "n.csv", NEW.replace("12,", "18,")))
    assert "name a class that new now lacks: 12" in "".join(loaded.warnings)
    assert [uri[-6:] for uri in list_targets(mapped)] == ["new/11", "new/15"]


def test_mappings_are_private_while_either_scheme_is(mapped, folder):
    for id in ("old", "new"):
        mapped.make_private(id)
        assert not is_public(folder)
        mapped.make_public(id)
        assert is_public(folder)


def test_the_numbers_of_a_private_scheme_stay_private_after_it(mapped, folder, tmp_path):
    mapped.make_private("new")
    mapped.load_scheme("new", write(tmp_path, "n.csv", "notation,caption\n11,Swords\n"))
    mapped.make_public("new")
    assert not is_public(folder)
    mapped.remove_scheme("new")
    assert not is_public(folder)


def test_mappings_are_verified_backed_up_moved_and_published(mapped, tmp_path):
    assert mapped.verify()["ok"]
    mapped.backup(tmp_path / "copy")
    copy = Library(tmp_path / "copy")
    copy.rebase("https://example.org/")
    stored = MappingSet(Folder(tmp_path / "copy").current(), "changes")
    assert stored.list_from("https://example.org/scheme/old/11")[0].target.notation == "15"
    assert copy.query("ASK { <https://example.org/mappings/changes> ?p ?o }")["boolean"]
    (tmp_path / "engine").mkdir()
    with engines.oxigraph(tmp_path / "engine") as engine:
        published = copy.publish(engine.query, update_endpoint=engine.update)
    assert "mappings/changes" in published["sent"]
    copy.mappings.remove("changes")
    assert copy.mappings.sets() == [] and list_targets(copy) == []
