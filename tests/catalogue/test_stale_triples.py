"""What an earlier release stored goes with its document, though today's would write otherwise."""

import tarfile
from dataclasses import replace

import pytest

from kos.catalogue.catalogue import Catalogue
from kos.classmarks import assigned
from kos.classmarks.reader import ClassmarkReader
from kos.store import draft
from support import ROOT
from support.catalogues import Shelves

ROWS = [("a", "Apples", "510", "Fruit"), ("b", "Beans", "530", "Pulses")]


@pytest.fixture
def read_otherwise(monkeypatch):
    """Gives a function that changes how classmarks are read, as a later release might."""
    read = ClassmarkReader.read

    def change(altered):
        monkeypatch.setattr(
            ClassmarkReader, "read", lambda reader, text: altered(read, reader, text)
        )
        assigned.read_typed.cache_clear()

    yield change
    assigned.read_typed.cache_clear()


def as_other_number(read, reader, text):
    return read(reader, "599") if reader.code == "ddc" else read(reader, text)


def load(shelves, rows, id="c", **options):
    shelves.load(id, shelves.table("id title classmark subjects", rows), scheme="ddc", **options)


def load_afresh(tmp_path, rows):
    fresh = Shelves(tmp_path / "fresh")
    load(fresh, rows)
    return fresh.contents()


@pytest.mark.parametrize("rebuilds", [False, True], ids=["in place", "whole graph"])
@pytest.mark.parametrize(
    "rows", [ROWS, ROWS[:1], [("a", "Apples again", "510", "Trees"), ROWS[1]]], ids=range(3)
)
def test_loading_again_leaves_what_a_first_load_would(
    shelves, read_otherwise, tmp_path, monkeypatch, rows, rebuilds
):
    load(shelves, ROWS)
    read_otherwise(as_other_number)
    monkeypatch.setattr(draft.Draft, "cheaper_to_rebuild", lambda *_: rebuilds)
    load(shelves, rows)
    assert shelves.contents() == load_afresh(tmp_path, rows)


def test_a_classmark_that_keeps_its_address_loses_its_old_key_and_themes(
    shelves, read_otherwise, tmp_path
):
    load(shelves, ROWS[:1])
    read_otherwise(lambda read, reader, text: replace(read(reader, "599"), normal=text))
    rows = [("a", "Apples again", "510", "Fruit")]
    load(shelves, rows)
    assert shelves.contents() == load_afresh(tmp_path, rows)


def test_loading_the_same_again_changes_nothing(shelves):
    rows = [*ROWS, ("c", 'Odd "text"\\ \u2028 é', "(( | 510;530", "")]
    load(shelves, rows)
    before = shelves.state.datasets()
    load(shelves, rows)
    assert shelves.state.datasets() == before


def test_documents_of_a_format_1_folder_go_whole(tmp_path, read_otherwise):
    with tarfile.open(ROOT / "tests/faults/format_1/data.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    shelves = Shelves(tmp_path)
    kept = next(iter(Catalogue(shelves.state, "books")))
    read_otherwise(as_other_number)
    load(shelves, [(kept.id, "Replaced", "510", "")], "books")
    contents = shelves.contents()
    statements = contents["catalogue", "books"][0]
    assert {subject.value for subject, _, _ in statements} == {kept.uri}
    classmarks = {
        subject.value.partition("/classmark/ddc/")[2]
        for subject, _, _ in contents["classmarks", "all"][0]
    }
    assert classmarks == {"", "599", "theme/599"}
