"""The pages of mappings, and the moves on the page of differences."""

import pytest
import rdflib
from playwright.sync_api import expect

from kos import Library
from kos.store.folder import Folder
from kos.web import create_app
from support.editions import BOOKS, NEW, load_editions, write
from support.editors import add_editor, log_in_page
from support.pages import get_page, panel, texts
from support.serving import accessibility_faults, serving


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    path = tmp_path_factory.mktemp("mappings")
    library = load_editions(Library(path / "data"), path)
    library.load_catalogue("books", write(path, "books.csv", BOOKS), scheme="old")
    library.load_scheme("secret", write(path, "secret.csv", NEW), notation="plain", private=True)
    library.mappings.load("hidden", path / "changes.csv", old="old", new="secret")
    return create_app(Folder(path / "data"), TESTING=True).test_client()


def test_both_class_pages_show_a_mapping(site):
    old, new = (panel(get_page(site, f"/browse/{at}"), "Mappings") for at in ("old/14", "new/21"))
    assert texts(old, ".//dt | .//dd") == ["To new", "16 Pots Narrower", "17 Kettles Narrower"]
    assert texts(new, ".//dd/a") == ["21 Apple orchards", "22 Pear orchards"]


def test_the_differences_count_the_documents_of_each_change(site):
    summary = get_page(site, "/reports/new/differences?old=old")
    assert texts(summary, "//dt[a = 'Moved']/following::dd[1]") == [
        "Changes: 3. Documents affected: 2."
    ]
    page = get_page(site, "/reports/new/moves?old=old&change=split")
    assert texts(page, "//td") == ["Split", "14 Pots and kettles", "16 Pots 17 Kettles", "1"]
    sheet = site.get("/reports/new/moves?old=old&format=csv").text
    assert '"merged","21 | 22","21","1","yes"' in sheet


def test_the_uri_of_a_set_leads_to_its_page_or_graph(site):
    rows = texts(get_page(site, "/mappings/changes?number=16"), "//tbody/tr")
    assert rows == ["14 Pots and kettles 16 Pots Narrower Confirmed"]
    turtle = site.get("/mappings/changes", headers={"Accept": "text/turtle"}, follow_redirects=True)
    assert len(list(rdflib.Graph().parse(data=turtle.text)[: rdflib.SKOS.narrowMatch :])) == 2
    assert "old:14\tPots and kettles" in site.get("/mappings/changes/download/sssom").text


def test_a_visitor_sees_nothing_of_private_mappings_and_decides_nothing(site):
    for path in ("/mappings", "/void.ttl", "/jskos/mappings", "/jskos/concordances"):
        text = site.get(path).text
        assert "mappings/changes" in text and "secret" not in text and "/hidden" not in text
    for path in ("/mappings/hidden", "/mappings/hidden/download/csv", "/dump/mappings/hidden.nt"):
        assert site.get(path).status_code == 404
    assert {site.post(path).status_code for path in ("/mappings", "/mappings/changes")} == {403}


@pytest.mark.parametrize(
    ("query", "count"),
    [
        ("", 7),
        ("from=14", 2),
        ("from=2*", 2),
        ("from=14&to=16", 1),
        ("from=14&to=21&mode=or", 4),
        ("from=12&direction=both", 2),
        ("from=15&direction=backward&fromScheme=new", 1),
        ("fromScheme=http://localhost:8000/scheme/new", 0),
        ("type=http://www.w3.org/2004/02/skos/core%23broadMatch", 2),
        ("partOf=urn:other", 0),
    ],
)
def test_the_jskos_api_selects_mappings(site, query, count):
    response = site.get(f"/jskos/mappings?limit=3&{query}")
    assert (len(response.json), response.headers["X-Total-Count"]) == (min(count, 3), str(count))


def test_an_editor_has_mappings_proposed_and_decides_on_them(page, tmp_path):
    with serving(tmp_path / "data") as server:
        library = load_editions(Library(tmp_path / "data"), tmp_path, mapped=False)
        add_editor(tmp_path / "data")
        log_in_page(page, server.url)
        page.goto(f"{server.url}mappings")
        page.get_by_label("Old scheme").select_option("old")
        page.get_by_label("New scheme").select_option("new")
        page.get_by_role("button", name="Propose mappings").click()
        page.get_by_role("link", name="See the mappings").click(timeout=60_000)
        for pair, button in (("14 to 16", "Confirm those"), ("14 to 17", "Reject those")):
            page.get_by_label(pair).check()
            page.get_by_role("button", name=button).click()
            expect(page.get_by_text("Mappings changed: 1.")).to_be_visible()
        assert accessibility_faults(page) == []
        page.get_by_label("Lowest score").fill("0")
        page.get_by_role("button", name="Confirm all proposals").click()
        expect(page.get_by_role("link", name="Proposed 0")).to_be_visible()
        page.get_by_role("link", name="Moves, splits and merges").click()
        expect(page.get_by_role("row", name="Moved 14 Pots and kettles 16 Pots")).to_be_visible()
        assert accessibility_faults(page) == []
    assert library.mappings.reclassify(["14"], old="old", new="new")[0]["review"] is None
