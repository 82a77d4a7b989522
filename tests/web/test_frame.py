"""What holds for every route: the base URL, headers, errors, paging and slots."""

from urllib.parse import urldefrag

import pytest
from lxml import html

from kos import Library
from kos.errors import KosError, UnavailableError
from kos.store.folder import Folder
from kos.web import create_app, slots
from support.pages import BROWSER, get_page, texts

TWO = """
:a a skos:Concept ; skos:notation "1/2" ; skos:prefLabel "Top"@en, "Oben"@de ;
    skos:altLabel "Up"@en .
:b skos:broader :a ; skos:notation "3" ; skos:prefLabel "Below"@en ; skos:related :a .
"""


@pytest.mark.parametrize("strips", [True, False])
@pytest.mark.parametrize("base_url", ["https://example.org/kos", "https://example.org/a/kos/"])
def test_every_link_and_redirect_keeps_the_prefix(publish, base_url, strips):
    client = publish(base_url, two=TWO)
    prefix = base_url.removeprefix("https://example.org").rstrip("/")
    starts = ("", "/", "/scheme/two", "/scheme/two/3/", "/graph", "/browse/two/", "/search?q=top")
    waiting, seen = {prefix + path for path in starts}, set()
    while waiting:
        seen.add(link := waiting.pop())
        assert f"{link}/".startswith(f"{prefix}/")
        path = link.removeprefix(prefix) or "/" if strips else link
        response = client.get(path, headers=BROWSER | {"Host": "forged.example"})
        assert response.status_code in (200, 303), link
        assert b"forged" not in response.data
        found = [response.location] if response.location else []
        if response.status_code == 200 and response.mimetype == "text/html":
            found = html.fromstring(response.text).xpath("//@href | //@src | //@data-branch")
        local = (urldefrag(address).url for address in found if not address.startswith("http"))
        waiting |= {address for address in local if address and "query=" not in address} - seen
        response.close()
    assert f"{prefix}/data/two/1~2F2.ttl" in seen


def test_absolute_addresses_come_from_the_base_url(publish):
    client = publish("https://example.org/kos/", two=TWO)
    headers = {"Host": "forged.example", "X-Forwarded-Host": "forged.example"}
    for path in ("/sitemap.xml", "/sitemap-0-two.xml", "/sparql", "/.well-known/void"):
        text = client.get(path, headers=headers).text
        assert "https://example.org/kos/" in text
        assert "forged" not in text


@pytest.mark.parametrize("path", ["/browse/two/3", "/browse/browse/two/3"])
def test_a_prefix_may_be_the_name_of_a_route(publish, path):
    client = publish("http://example.org/browse/", browse=TWO, two=TWO)
    assert texts(get_page(client, path), "//h1") == ["3 Below"]


@pytest.mark.parametrize("path", ["/browse/sample", "/api/schemes", "/sparql?query=x", "/none"])
def test_every_response_allows_other_origins_and_has_a_policy(client, path):
    headers = client.get(path).headers
    assert headers["Access-Control-Allow-Origin"] == "*"
    assert "default-src 'self'" in headers["Content-Security-Policy"]
    assert "unsafe" not in headers["Content-Security-Policy"]


def test_a_preflight_allows_a_direct_post(client):
    headers = client.options("/sparql").headers
    assert "POST" in headers["Access-Control-Allow-Methods"]
    assert "Content-Type" in headers["Access-Control-Allow-Headers"]


@pytest.mark.parametrize("path", ["/browse/s/1", "/data/s/1.ttl", "/dump/scheme/s.nt"])
def test_an_etag_holds_until_a_new_load_shows(tmp_path, path):
    def load(caption):
        (tmp_path / "s.csv").write_text(f"notation,caption\n1,{caption}\n")
        Library(tmp_path / "data").load_scheme("s", tmp_path / "s.csv")

    client = create_app(Folder(tmp_path / "data")).test_client()
    load("Before")
    known = {"If-None-Match": client.get(path, buffered=True).headers["ETag"]}
    unchanged = client.get(path, headers=known)
    assert (unchanged.status_code, unchanged.data) == (304, b"")
    load("After")
    assert "After" in client.get(path, headers=known).text


def test_an_error_comes_in_a_form_that_the_client_can_use(client):
    path = "/browse/sample/004.999"
    assert "The nearest is 004" in texts(get_page(client, path, 404), "//main")[0]
    assert client.get(path, headers={"Accept": "application/json"}).json["status"] == 404
    assert client.get(path).text.startswith("The scheme sample has no class")
    assert client.get("/api/none", headers=BROWSER).json["error"] == "Not Found"
    assert "GET" in client.put("/health").headers["Allow"]


@pytest.mark.parametrize("error", [UnavailableError("No answer"), KosError("/secret is damaged")])
def test_without_a_state_the_answer_is_503_until_there_is_one(tmp_path, error):
    class Source(Folder):
        fault = error

        def current(self):
            if self.fault:
                raise self.fault
            return super().current()

    source = Source(tmp_path)
    client = create_app(source).test_client()
    assert client.get("/health").status_code == 503
    for path in ("/", "/none"):
        assert "secret" not in get_page(client, path, 503).text_content()
    source.fault = None
    assert client.get("/health").status_code == 200


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("limit=10001", "KOS_PAGE_SIZE"),
        ("offset=-1", "whole number"),
        ("offset=²", "whole number"),
        (f"offset={'9' * 30}", "whole number"),
    ],
)
def test_bad_paging_is_refused(client, query, message):
    response = client.get(f"/api/children?scheme=sample&{query}")
    assert response.status_code == 400
    assert message in response.json["message"]


def test_a_body_past_its_limit_is_refused_by_name(client):
    response = client.post("/sparql", data={"query": " " * 4_000_001})
    assert response.status_code == 413
    assert "KOS_REQUEST_MB" in response.text


def test_an_area_fills_slots_on_shared_pages(client, monkeypatch):
    for slot in (slots.CLASS_PANELS, slots.TREE_BADGES, slots.SEARCH_PANELS):
        monkeypatch.setattr(slot, "_fillers", [])
    slots.CLASS_PANELS.add(order=2)(lambda entry: "<p class='mine'>second</p>")
    slots.CLASS_PANELS.add(order=1)(lambda entry: f"<p class='mine'>{entry.heading.notation}</p>")
    slots.CLASS_PANELS.add()(lambda entry: None)
    slots.SEARCH_PANELS.add()(lambda schemes, text: f"<p class='mine'>{schemes[0].id} {text}</p>")
    calls = []

    @slots.TREE_BADGES.add()
    def badges(scheme, headings):
        calls.append(headings)
        return {h.id: slots.Badge("7", "7 things") for h in headings if h.notation == "004.1"}

    # With a parameter, since the plain page is cached between tests.
    page = get_page(client, "/browse/sample/004?offset=0")
    assert texts(page, "//p[@class='mine']") == ["004", "second"]
    assert page.xpath("//nav[@class='tree']//*[@class='badge']/@title") == ["7 things"]
    assert len(calls) == 1
    assert texts(get_page(client, "/search?scheme=sample&q=x"), "//p[@class='mine']") == [
        "sample x"
    ]
