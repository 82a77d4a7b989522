"""What the public API does across several parts."""

import pytest

from kos.shelving.service import Shelves
from kos.shelving.shelf import list_shelves


@pytest.fixture
def books(library, tmp_path):
    def load(*rows, **options):
        (tmp_path / "b.csv").write_text("\n".join(["id,title,classmark,subjects", *rows]))
        return library.load_catalogue("books", tmp_path / "b.csv", scheme="ddc", **options)

    (tmp_path / "s.csv").write_text("notation,caption\n500,Science\n510,Sums\n")
    library.load_scheme("full", tmp_path / "s.csv")
    load("1,Algebra,512,Sums", "2,Stars,523,Sky")
    return load


def kinds(folder):
    return {dataset.kind for dataset in folder.current().datasets()}


def test_documents_are_found_and_new_ones_get_shelf_marks(library, folder, books):
    Shelves(folder).mark("books")
    assert books("3,Geometry,516,Sums", append=True).documents == 3
    assert [hit["id"] for hit in library.find("full", "510")["base"]["documents"]] == ["1", "3"]
    assert [shelf.dataset.entities for shelf in list_shelves(folder.current())] == [3]


def test_removing_takes_along_what_only_served_it(library, folder, books):
    Shelves(folder).mark("books")
    library.abridge("full", "short", depth=1)
    library.remove_catalogue("books")
    assert kinds(folder) == {"scheme", "recipe"}
    library.remove_scheme("full")
    assert [scheme["id"] for scheme in library.schemes()] == ["short"]
    library.remove_scheme("short")
    assert kinds(folder) == set()


def test_a_scheme_loaded_as_private_is_never_public(library, folder, tmp_path):
    (tmp_path / "s.csv").write_text("notation,caption\n500,Science\n")
    library.load_scheme("licensed", tmp_path / "s.csv", private=True)
    assert len(library.history()) == 1
    assert folder.current().public.datasets() == []
