import csv
import io
from pathlib import Path

import pytest
import rdflib
from lxml import html
from rdflib.namespace import SKOS

from kos import demo
from kos.progress import Report
from kos.udc.saved import save_compounds
from kos.web import create_app
from support.catalogues import Shelves
from support.pages import get_page, texts
from support.serving import accessibility_faults

BASE = "http://example.org/kos/"
ODD = "=1+1 <b>bold</b>"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    shelves = Shelves(tmp_path_factory.mktemp("udc"), BASE)
    shelves.library.load_scheme("u", Path(demo.__file__).with_name("udc.csv"), notation="udc")
    rows = [("a", ODD, "622(485)"), ("b", "Two", "[622+669](485)"), ("c", "Joined", "1;622")]
    shelves.load("c", shelves.table("id title udc", rows))
    with shelves.folder.write("Keep", Report()) as draft:
        save_compounds(draft, [("622(485)", {"en": ODD})])
    return create_app(shelves.folder, TESTING=True).test_client()


@pytest.mark.parametrize(
    "media_type", ["text/turtle", "application/rdf+xml", "application/ld+json"]
)
@pytest.mark.parametrize(
    ("slug", "number", "labels"),
    [("622~28485~29", "622(485)", [ODD]), ("1~3A621.3~2F.5", "1:621.3/.5", [])],
)
def test_any_number_has_a_uri_that_leads_to_its_rdf(site, media_type, slug, number, labels):
    response = site.get(f"/udc/{slug}", headers={"Accept": media_type})
    assert response.status_code == 303 and "Accept" in response.vary
    graph = rdflib.Graph().parse(data=site.get(response.location).data, format=media_type)
    uri = rdflib.URIRef(f"{BASE}udc/{slug}")
    assert str(graph.value(uri, SKOS.notation)) == number
    assert list(map(str, graph.objects(uri, SKOS.prefLabel))) == labels
    assert graph.value(graph.value(uri, rdflib.RDF._2), SKOS.notation)


def test_a_numbers_page_has_its_tree_descriptions_and_documents(site):
    page = get_page(site, "/udc/622 (485)?lang=de")
    assert texts(page, "//h1") == ["622(485)"]
    assert texts(page, "//*[@class='lead']//*[@lang='en']") == [ODD]
    assert texts(page, "//*[@class='udc-tree']//li//li")[1] == "(485) Ort Schweden"
    assert page.xpath("//*[@class='udc-tree']//a/@href")[0] == "/kos/browse/u/622?lang=de"
    assert texts(page, "//*[@id='documents']//li") == [ODD]
    assert texts(get_page(site, "/udc/622.9/.95"), "//*[@class='badge']")[0] == "broader class"
    get_page(site, "/udc/94(", 404)


def test_a_list_is_checked_with_carets(site):
    page = html.fromstring(site.post("/udc", data={"q": "1:34\n\n53176\n94(<b>", "check": 1}).text)
    assert texts(page, "//tbody//td[2]") == ["valid", "warning", "invalid"]
    assert page.xpath("//pre")[0].text.startswith("94(<b>\n   ^ ")
    assert "Invalid: 1" in site.post("/udc", data={"q": "53176\n1", "strict": 1}).text


def test_the_api_takes_one_number_or_a_posted_list(site):
    (one,) = site.get("/api/udc/explain?number=622(485)").json
    assert one["descriptions"] == {"en": ODD}
    assert [part["class"]["exact"] for part in one["explanation"]["parts"]] == [True, True]
    for body in ({"json": ["1", "94("]}, {"data": "\ufeff1\r\n94(\r\n"}):
        assert [item["ok"] for item in site.post("/api/udc/parse", **body).json] == [True, False]
    assert not site.get("/api/udc/parse?number=53176&strict=true").json[0]["ok"]
    for body in ({"json": {"a": 1}}, {"json": [1]}, {"data": b"\xff"}):
        assert site.post("/api/udc/parse", **body).status_code == 400
    assert [saved["notation"] for saved in site.get("/api/udc/kept").json] == ["622(485)"]


@pytest.mark.parametrize(("route", "limit"), [("parse", "CHECK"), ("explain", "EXPLAIN")])
def test_a_list_has_a_named_limit(site, monkeypatch, route, limit):
    monkeypatch.setenv(variable := f"KOS_UDC_{limit}_BATCH", "1")
    assert variable in site.post(f"/api/udc/{route}", json=["1", "2"]).json["message"]
    form = {"q": "1\n2"} | ({"check": 1} if route == "parse" else {})
    page = html.fromstring(site.post("/udc", data=form).text)
    assert variable in texts(page, "//*[@role='alert']")[0] and texts(page, "//textarea") == ["1 2"]


def test_the_search_page_marks_matches_and_says_when_it_widens(site):
    assert texts(get_page(site, "/udc/search?q=669(4)"), "//mark") == ["669", "(485)"]
    page = get_page(site, "/udc/search?q=622.3(485)")
    assert texts(page, "//*[contains(@class, 'notice')]/a") == ["622(485)"]
    (download,) = page.xpath("//a[contains(., 'CSV')]/@href")
    rows = csv.DictReader(io.StringIO(site.get(download).data.decode("utf-8-sig")))
    assert [row["title"] for row in rows] == ["Two", f"'{ODD}"]
    assert (
        texts(get_page(site, "/udc/search?q=Sweden"), "//*[@class='udc-ways']/li")[0]
        == "(485) Sweden"
    )
    assert "^" in texts(get_page(site, "/udc/search?q=94(", 400), "//pre")[0]


def test_the_api_searches_ranks_and_lists_parts(site):
    response = site.get("/api/udc/search?q=622&limit=1&offset=1")
    assert [d["id"] for d in response.json["documents"]] == ["b"]
    assert response.headers["X-Total-Count"] == "3"
    assert [one["id"] for one in site.get("/api/udc/similar?in=c&id=a").json] == ["b", "c"]
    assert site.get("/api/udc/similar").status_code == 400
    assert site.get("/api/udc/index?limit=1").json["next"] == "1"


def test_every_link_of_the_index_and_other_pages_leads_somewhere(site):
    paths = ["/udc/index", "/udc/kept", "/udc/search", "/catalogues/c/c", "/search?q=622(44)"]
    pages = [get_page(site, path) for path in (*paths, "/browse/u/622", "/udc")]
    for page in pages:
        links = set(page.xpath("//main//a[contains(@href, '/udc')]/@href"))
        assert links
        for link in links:
            get_page(site, link)


def test_a_reader_explains_a_number_then_searches_by_it(url, page):
    page.goto(f"{url}udc")
    page.get_by_label("Enter a UDC number").fill("622 (485)\n94(")
    for button in ("Check without explaining", "Explain"):
        page.get_by_role("button", name=button, exact=True).click()
        assert accessibility_faults(page) == []
    for link in ("622(485)", "within longer numbers", "Index of parts"):
        page.get_by_role("link", name=link).first.click()
        assert accessibility_faults(page) == []
    page.goto(f"{url}udc/similar?number=622(485)")
    assert page.locator("tbody tr").count() and accessibility_faults(page) == []
