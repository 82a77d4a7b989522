import csv
import io
import re

import pytest
import rdflib
from lxml import html

from kos import Library, demo
from kos.demo.catalogue import BOOKS, add_books
from kos.store import sparql_files
from kos.store.folder import Folder
from kos.web import create_app
from support.catalogues import Shelves
from support.serving import accessibility_faults, serving

BASE = "http://example.org/kos/"
ODD = '=1+1 <b>"a/b"</b>'


@pytest.fixture(scope="module")
def shelves(tmp_path_factory):
    shelves = Shelves(tmp_path_factory.mktemp("catalogue"), BASE)
    shelves.scheme("dewey", "500 570<500 600 610<600 616<610", "ddc")
    shelves.scheme("u", "1 34", "udc")
    many = {f"n{n:02}": f"616.{n:02}1" for n in range(12)}
    shelves.classed("c", "ddc", pubmed="610;570", slip="6100", **many)
    shelves.load("odd", shelves.table("id title udc subjects", [(ODD, ODD, "1:34", ODD)]))
    return shelves


@pytest.fixture(scope="module")
def site(shelves):
    return create_app(shelves.folder).test_client()


def read(site, path):
    response = site.get(path, follow_redirects=True)
    assert response.status_code == 200, path
    return html.fromstring(response.text)


def texts(page, path):
    return [" ".join(node.text_content().split()) for node in page.xpath(path)]


def test_a_class_page_has_combinations_then_both_lists_with_the_match_marked(site):
    page = read(site, "/browse/dewey/570")
    assert texts(page, "//*[@id='combinations']//li") == ["610;570 Class 610; Class 570 1"]
    assert texts(page, "//*[@id='particular']//li") == ["610;570 Title pubmed Class 610; Class 570"]
    assert texts(page, "//mark") == ["570", "570"]
    assert not page.xpath("//*[@id='base']")


def test_each_list_has_its_total_and_its_own_pages(site):
    page = read(site, "/browse/dewey/600?limit=10")
    assert texts(page, "//*[@id='base']/h2") == ["Documents on this subject 13"]
    assert len(page.xpath("//*[@id='base']//li")) == 10
    later = read(site, page.xpath("//*[@id='base']//a[@rel='next']/@href")[0])
    assert texts(later, "//*[@id='base']//li//a") == ["Title n09", "Title n10", "Title n11"]


def test_the_tree_counts_documents(site):
    counts = read(site, "/tree/dewey").xpath("//*[@class='badge']/@title")
    assert counts == ["0 documents, and 1 with it as a secondary subject", "13 documents"]


def test_search_leads_to_the_documents_of_a_number_deeper_than_the_schedule(site):
    (link,) = read(site, "/search?q=616.03").xpath("//ul[@class='documents']//a/@href")
    page = read(site, link)
    assert texts(page, "//*[@id='base']//li") == ["616.031 Title n03"]
    assert "616 Class 616" in texts(page, "//main/p")[0]


def test_the_api_pages_both_lists(site):
    response = site.get("/api/find?scheme=dewey&notation=610&limit=1")
    assert response.json["particular"] == {"total": 0, "documents": []}
    (first,) = response.json["base"]["documents"]
    assert (first["id"], first["classmark"], first["matched"]) == ("pubmed", "610;570", [[0, 3]])
    following = re.search(r'<([^>]*)>; rel="next"', response.headers["Link"])[1]
    assert site.get(following).json["base"]["documents"][0]["id"] == "n00"
    assert site.get("/api/document?catalogue=c&id=slip").json["unread"] == ["6100"]
    assert [c["documents"] for c in site.get("/api/catalogues").json] == [14, 1]


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/api/find?scheme=dewey", 400),
        ("/api/find?scheme=dewey&notation=medicine", 400),
        ("/api/find?scheme=dewey&notation=", 400),
        ("/api/find?scheme=none&notation=1", 404),
        ("/api/find?scheme=u&notation=1&catalogue=none", 404),
        ("/catalogue/c/none", 404),
        ("/classmark/ddc/999", 404),
        ("/classmarks/ddc/999", 404),
        ("/subjects/a b", 404),
        ("/about.ttl?uri=a b", 404),
    ],
)
def test_what_is_wrong_or_unknown_is_refused(site, path, status):
    assert site.get(path).status_code == status


def test_every_uri_that_a_catalogue_brings_leads_to_a_page_and_to_rdf(shelves, site):
    graphs = shelves.contents()
    uris = {
        subject.value
        for key in (("catalogue", "odd"), ("subjects", "all"), ("classmarks", "all"))
        for subject, _, _ in graphs[key][0]
        if not subject.value.startswith(f"{BASE}udc/")
    }
    assert len(uris) > 40
    for uri in uris:
        see = site.get(uri, headers={"Accept": "text/turtle"})
        assert see.status_code == 303 and see.location.startswith("/kos/"), uri
        graph = rdflib.Graph().parse(data=site.get(see.location).text, format="turtle")
        assert (rdflib.URIRef(uri), None, None) in graph
        assert texts(read(site, uri), "//h1")
    assert texts(read(site, "/catalogue/c"), "//h1") == ["c"]


def test_a_document_leads_to_its_classes_and_its_subjects(site):
    (link,) = read(site, "/browse/u/34").xpath("//*[@id='particular']//li//a/@href")
    page = read(site, link)
    assert texts(page, "//h1") == [ODD]
    assert texts(page, "//ul[@class='cited']/li") == ["1 Class 1", "34 Class 34"]
    subject = read(site, page.xpath("//a[contains(@href, '/subjects/')]/@href")[0])
    assert texts(subject, "//h1") == texts(subject, "//*[@id='documents']//a") == [ODD]


def test_downloads_are_safe_in_a_spreadsheet(site):
    (link,) = read(site, "/browse/u/34").xpath("//a[contains(@href, 'find.csv')]/@href")
    (row,) = csv.DictReader(io.StringIO(site.get(link).data.decode("utf-8-sig")))
    assert (row["theme"], row["title"], row["classmark"]) == ("particular", f"'{ODD}", "1:34")


def test_the_unread_classmarks_have_a_page_and_a_download(site):
    assert texts(read(site, "/unread/c"), "//td/code") == ["6100"]
    assert '"slip","Title slip","ddc","classmark","6100"' in site.get("/unread/c?format=csv").text


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    path = tmp_path_factory.mktemp("books") / "data"
    with serving(path) as server:
        demo.prepare(path, server.url)
        add_books(Library(path))
        yield server.url, Folder(path)


@pytest.mark.parametrize(
    ("example", "side"), [("40-base", "base"), ("42-particular", "particular")]
)
def test_the_endpoints_examples_find_what_the_index_finds(sample, example, side):
    site = create_app(sample[1]).test_client()
    query = sparql_files.with_prefixes(sparql_files.read_query(f"examples/{example}-theme.rq"))
    rows = site.post("/sparql", data={"query": query}).json["results"]["bindings"]
    number = re.search(r'notation "(\d+)"', query)[1]
    found = site.get(f"/api/find?scheme={demo.FULL}&notation={number}").json[side]["documents"]
    assert rows and [row["document"]["value"] for row in rows] == [hit["uri"] for hit in found]


def test_a_reader_goes_from_a_class_to_a_combination_to_a_document(sample, page):
    page.goto(f"{sample[0]}browse/{demo.UDC}/34")
    assert accessibility_faults(page) == []
    page.locator("#combinations").get_by_role("link", name="1:34", exact=True).click()
    page.get_by_role("link", name="Philosophy in relation to law").click()
    page.wait_for_url(f"**/catalogues/{BOOKS}/*")
    assert accessibility_faults(page) == []
