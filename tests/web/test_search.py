import csv
import io

import pytest

from kos.web import create_app
from support.catalogues import Shelves
from support.editors import add_editor
from support.pages import get_page, texts

HEADER = "id title classmark udc subjects creator year language"
ODD = '<b>"Odd" & co</b>'
OWN_RECORD = "//a[contains(@href, 'opac.example')]/@href"


@pytest.fixture(scope="module")
def shelves(tmp_path_factory):
    shelves = Shelves(tmp_path_factory.mktemp("search"), "http://localhost/")
    classes = shelves.table("notation caption", [("500", "Science"), ("590", "Animals")])
    shelves.library.load_scheme("dewey", classes, notation="ddc")
    licensed = shelves.table("notation caption", [("595", "Zymurgy")])
    shelves.library.load_scheme("licensed", licensed, notation="ddc", private=True)
    rows = [
        (
            f"n{n:02}",
            f"Volume {n:02}",
            "595.76",
            "595",
            "Beetles",
            "",
            1960 + n,
            ("en", "de")[n % 2],
        )
        for n in range(30)
    ]
    shelves.load("main", shelves.table(HEADER, rows), scheme="ddc")
    other = [("a/b", "Volume 99", "595.76", "595", "Beetles", "", 1989, "de")]
    shelves.load("branch", shelves.table(HEADER, other), scheme="ddc")
    shelves.library.describe_catalogue("branch", title=ODD, link="https://opac.example/{id}")
    return shelves


@pytest.fixture(scope="module")
def site(shelves):
    return create_app(shelves.folder).test_client()


def list_titles(page):
    return texts(page, "//*[@id='documents']//ul[contains(@class, 'documents')]//a")


def submit(site, page, **values):
    """Send the form that narrows a page's lists, as a browser would."""
    (form,) = page.xpath("//details[@class='list-options']/form")
    form.fields.update(values)
    return get_page(site, form.action.partition("#")[0], query_string=form.form_values())


def test_classes_stand_before_the_documents_and_lead_into_the_double_query(site):
    page = get_page(site, "/search?q=beetles+volume+07")
    assert page.xpath("//main//section/@id") == ["holding", "documents", "suggest"]
    assert texts(page, "//*[@class='counted']") == ["590 Animals 1 document"]
    (link,) = page.xpath("//*[@id='holding']//a/@href")
    assert list_titles(get_page(site, link)) == ["Volume 07"]


@pytest.mark.parametrize(
    "path",
    [
        "/search?q=beetles",
        "/browse/dewey/500",
        "/find?scheme=ddc&notation=595.7",
        "/classmarks/ddc/595.76",
        "/udc/595/page",
        "/udc/search?q=59",
        "subject",
    ],
)
def test_every_list_is_narrowed_sorted_and_made_longer(site, path):
    if path == "subject":
        (path,) = get_page(site, "/catalogues/main/n00").xpath("//dd/a[. = 'Beetles']/@href")
    page = get_page(site, path)
    assert len(list_titles(page)) == 25
    assert len(list_titles(submit(site, page, limit="50"))) == 31
    page = submit(site, get_page(site, path), year="1986-", language="de", sort="newest")
    assert list_titles(page) == ["Volume 99", "Volume 29", "Volume 27"]
    assert list_titles(submit(site, page, catalogue="main")) == ["Volume 29", "Volume 27"]
    assert "No document meets" in submit(site, page, year="1500").text_content()


def test_later_pages_and_downloads_keep_the_conditions(site):
    page = get_page(site, "/catalogues/main?language=en&sort=newest&limit=2")
    later = get_page(site, page.xpath("//a[@rel='next']/@href")[0].partition("#")[0])
    assert list_titles(later) == ["Volume 24", "Volume 22"]
    for path in ("/browse/dewey/590?", "/udc/search?q=595&"):
        page = get_page(site, f"{path}year=1960-1961&sort=newest")
        (download,) = page.xpath("//a[contains(@href, '.csv?')]/@href")
        rows = csv.DictReader(io.StringIO(site.get(download).get_data().decode("utf-8-sig")))
        assert [row["id"] for row in rows] == ["n01", "n00"]


def test_the_apis_of_other_lists_take_the_conditions_too(shelves, site):
    conditions = "year=1960-1961&sort=newest"
    for found in (
        site.get(f"/api/find?scheme=ddc&notation=595&{conditions}").json["base"],
        site.get(f"/api/udc/search?q=595&{conditions}").json,
        shelves.library.udc.search("595", year="1960-1961", sort="newest"),
    ):
        assert (found["total"], [each["id"] for each in found["documents"]]) == (2, ["n01", "n00"])


def test_a_condition_that_cannot_be_read_is_refused(site):
    assert "Give the years as" in get_page(site, "/search?q=a&year=x", 400).text_content()
    get_page(site, "/browse/dewey/590?catalogue=none", 404)


def test_a_spelling_from_private_text_is_offered_only_to_editors(shelves, site):
    assert texts(get_page(site, "/search?q=animlas"), "//*[@class='lead']/a") == ["animals"]
    editor = add_editor(shelves.path)
    assert site.get("/api/search/all?q=zymurgi", headers=editor).json["spelling"] == "zymurgy"
    for path in ("/search", "/api/search/all", "/suggest", "/api/suggest"):
        for query in ("q=zymurgi", "q=beetles", "title=beetles&scheme=ddc"):
            assert "zymurgy" not in site.get(f"{path}?{query}").text.lower()


def test_the_api_gives_what_the_library_does(shelves, site):
    response = site.get("/api/search/all?q=beetles&scheme=dewey&limit=2&sort=oldest")
    asked = {"scheme": "dewey", "limit": 2, "sort": "oldest"}
    assert response.json == shelves.library.search_all("beetles", **asked)
    assert response.headers["X-Total-Count"] == "31"
    (expected,) = shelves.library.suggest("ddc", ["Ants | Beetles"], length=3)
    found = site.get("/api/suggest?scheme=ddc&title=Ants&heading=Beetles&length=3").json
    assert found["classes"] == expected["classes"] != []


def test_a_title_with_headings_in_the_search_box_gets_classes_suggested(site):
    page = get_page(site, "/search?q=Ants+|+Beetles")
    assert texts(page, "//*[@id='suggested']//a[@class='class']") == ["590 Animals"]
    assert "No classed document" in get_page(site, "/suggest?title=unheard").text_content()


@pytest.mark.parametrize(
    "path",
    [
        "/catalogues",
        "/catalogues/branch",
        "/catalogues/branch/a~2Fb",
        "/unread/branch",
        "/search?q=99",
        "/shelves",
        "/shelves/branch",
        "/reports/dewey",
    ],
)
def test_a_catalogue_goes_by_its_title(site, path):
    (shown,) = texts(get_page(site, path), "//main")
    assert ODD in shown
    assert "branch" not in shown.split()


def test_a_document_links_to_the_own_record_that_an_editor_set(shelves, site):
    assert get_page(site, "/catalogues/branch/a~2Fb").xpath(OWN_RECORD) == [
        "https://opac.example/a%2Fb"
    ]
    form = {"title": "", "link": "https://opac.example/main?{id}"}
    assert site.post("/catalogues/main", data=form).status_code in (302, 303, 401, 403)
    assert get_page(site, "/catalogues/main/n00").xpath(OWN_RECORD) == []
    site.post("/catalogues/main", data=form, headers=add_editor(shelves.path, "other"))
    assert get_page(site, "/catalogues/main/n00").xpath(OWN_RECORD) == [
        "https://opac.example/main?n00"
    ]
