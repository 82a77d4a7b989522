"""Every write ends with the upkeep, whoever makes it."""

from kos.catalogue.load import read_files
from kos.formats.source import Source
from kos.progress import Report
from kos.readiness import list_catalogue_indexes
from kos.store.folder import Folder
from kos.web import create_app


def test_a_view_gets_its_links_when_it_is_derived_and_loses_them_when_it_goes(shelves):
    shelves.scheme("u", "1 34 62 622<62", "udc")
    shelves.classed("c", "udc", a="622")
    shelves.library.abridge("u", "short", depth=1)
    links = shelves.state.engine.statements(shelves.state.dataset("links", "short").graph)
    assert [uri.value.partition("/scheme/")[2] for _, _, uri in links] == ["short/62"]
    shelves.library.remove_scheme("short")
    assert not shelves.state.find("links", "short")


def test_a_folder_that_is_served_extends_shelves_and_builds_indexes(shelves):
    shelves.classed("c", "udc", a="1", b="622")
    shelf = shelves.library.shelves.mark("c").id
    create_app(folder := Folder(shelves.path), TESTING=True)
    file = Source(shelves.table("id title classmark", [("new", "New", "34")]))
    with folder.write("Add") as draft:
        read_files.load(draft, "c", [file], Report(), scheme="udc", append=True)
    assert shelves.state.dataset("shelf", shelf).entities == 3
    assert {index.is_built for index in list_catalogue_indexes(folder.current())} == {True}
