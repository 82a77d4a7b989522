import json
from urllib.parse import urlsplit

import pytest
import rdflib
import requests
from lxml import etree
from rdflib.compare import isomorphic
from rdflib.namespace import RDF, SKOS, VOID

from kos import Library
from kos.store.folder import Folder
from kos.web import create_app
from support.pages import BROWSER, get_page, panel, texts

TYPES = ["text/turtle", "application/rdf+xml", "application/ld+json", "application/n-triples"]
KOS = rdflib.Namespace("https://w3id.org/kos-service/ontology#")


def graph_of(response):
    assert response.status_code == 200, response.text
    kind = response.headers["Content-Type"].partition(";")[0]
    return rdflib.Graph().parse(data=response.text, format=kind)


def test_a_class_uri_gives_the_same_triples_in_each_syntax(url):
    uri = f"{url}scheme/sample/004"
    graphs = []
    for kind in TYPES:
        response = requests.get(uri, headers={"Accept": kind})
        (redirect,) = response.history
        assert redirect.status_code == 303
        assert "Accept" in redirect.headers["Vary"].split(", ")
        assert response.headers["Content-Type"].startswith(kind)
        graphs.append(graph_of(response))
    assert (rdflib.URIRef(uri), SKOS.notation, rdflib.Literal("004")) in graphs[0]
    assert all(isomorphic(graphs[0], other) for other in graphs)


def test_rdflib_follows_a_note_uri_to_its_text(url):
    note = rdflib.URIRef(f"{url}scheme/sample/004#note-1")
    assert rdflib.Graph().parse(note).value(note, RDF.value)


@pytest.mark.parametrize(
    ("accept", "location"),
    [
        (None, "/browse/sample/004"),
        ("*/*", "/browse/sample/004"),
        (BROWSER["Accept"], "/browse/sample/004"),
        ("text/html;q=0.4, text/turtle;q=0.5", "/data/sample/004.ttl"),
        ("*/*, Text/Turtle; charset=utf-8", "/data/sample/004.ttl"),
        ("text/html;q=0, */*", "/data/sample/004.ttl"),
        ('application/ld+json;profile="http://example.org/p"', "/data/sample/004.jsonld"),
        ("application/json", "/data/sample/004.jsonld"),
        ("image/png", None),
    ],
)
def test_accept_chooses(client, accept, location):
    response = client.get("/scheme/sample/004", headers={"Accept": accept} if accept else {})
    assert (response.status_code, response.location) == (303 if location else 406, location)


def test_awkward_numbers_dereference(tmp_path):
    numbers = [
        "1/2",
        '"19"',
        "(4)",
        "[a]",
        "Ö1",
        "a b",
        "5%",
        "x?y#z",
        "..",
        "n.ttl",
        "=1+2",
        "~2F",
    ]
    rows = "".join(f"{n}\tClass {i}\n" for i, n in enumerate(numbers)).replace('"19"', '"""19"""')
    (tmp_path / "odd.tsv").write_text(f"notation\tcaption\n{rows}", encoding="utf-8")
    library = Library(tmp_path / "data")
    library.load_scheme("odd.v1", tmp_path / "odd.tsv", notation="plain")
    client = create_app(Folder(tmp_path / "data")).test_client()
    for i, number in enumerate(numbers):
        uri = library.entry("odd.v1", number)["uri"]
        path = urlsplit(uri).path
        assert texts(get_page(client, path), "//h1") == [f"{number} Class {i}"]
        data = client.get(path, headers={"Accept": "text/turtle"}, follow_redirects=True)
        assert str(graph_of(data).value(rdflib.URIRef(uri), SKOS.notation)) == number


@pytest.fixture(scope="module")
def foreign(publish):
    return publish(
        one="""
        :s a skos:ConceptScheme ; dct:title "Codes"@en ; dct:description "All the codes"@en .
        <http://other.example/codes/10015000> a skos:Concept ; skos:prefLabel "Coded"@en ;
            skos:inScheme :s .
        <http://other.example/v#b> a skos:Concept ; skos:prefLabel "Hashed"@en ; skos:inScheme :s .
        <http://example.org/vocab/caf%C3%A9> a skos:Concept ; skos:prefLabel "Escaped"@en .
        <http://example.org/vocab/thé> a skos:Concept ; skos:prefLabel "Unescaped"@en .
        <http://example.org/scheme/one/x/y> a skos:Concept ; skos:prefLabel "Deep"@en .
        :list a skos:OrderedCollection ; skos:prefLabel "Picked"@en ;
            skos:memberList (<http://other.example/v#b> <http://other.example/codes/10015000>) .
        """
    )


@pytest.mark.parametrize("route", ["/resource", "/", "/scheme/one", "/browse/one"])
@pytest.mark.parametrize(
    ("name", "title"), [("codes/10015000", "Coded"), ("v#b", "Hashed"), ("s", "Codes")]
)
def test_a_foreign_uri_has_a_page(foreign, route, name, title):
    query = {"uri": f"http://other.example/{name}"}
    assert texts(get_page(foreign, route, query_string=query), "//h1") == [title]


@pytest.mark.parametrize("name", ["codes/10015000", "s", "list"])
def test_a_foreign_uri_has_a_description(foreign, name):
    uri = f"http://other.example/{name}"
    options = {"headers": {"Accept": "text/turtle"}, "follow_redirects": True}
    graph = graph_of(foreign.get("/resource", query_string={"uri": uri}, **options))
    assert graph.value(rdflib.URIRef(uri), RDF.type)


def test_every_link_to_a_foreign_class_opens_it(foreign):
    for path in ("/browse/one", "/search?q=coded", "/index/one?initial=c"):
        (link,) = get_page(foreign, path).xpath("//main//a[contains(., 'Coded')]/@href")
        assert texts(get_page(foreign, link), "//h1") == ["Coded"]


@pytest.mark.parametrize(
    ("path", "title"),
    [
        ("/vocab/caf%C3%A9", "Escaped"),
        ("/vocab/th%C3%A9", "Unescaped"),
        ("/scheme/one/x/y", "Deep"),
    ],
)
def test_a_files_own_uri_under_our_base_dereferences(foreign, path, title):
    assert foreign.get(path).status_code == 303
    assert texts(get_page(foreign, path), "//h1") == [title]


def test_an_ordered_collection_keeps_its_order(foreign):
    (link,) = panel(get_page(foreign, "/browse/one"), "Collections").xpath(".//a/@href")
    assert texts(panel(get_page(foreign, link), "Members"), ".//li") == ["Hashed", "Coded"]


@pytest.mark.parametrize(
    "path",
    [
        "/scheme/none",
        "/scheme/one/none",
        "/data/one/none.ttl",
        "/data/one.ttl?uri=no%20uri",
        "/resource?uri=urn:x",
        "/graph/scheme/none",
        "/vocab/none",
        "/sitemap-1-one.xml",
    ],
)
def test_what_is_not_there_is_a_404(foreign, path):
    assert texts(get_page(foreign, path, 404), "//h1") == ["Not found"]


def test_void_leads_from_a_graph_uri_to_whole_dumps(demo):
    url, path = demo
    name = rdflib.URIRef(f"{url}graph/scheme/sample")
    void = rdflib.Graph().parse(name)
    assert isomorphic(void, graph_of(requests.get(f"{url}.well-known/void")))
    stored, dumps = set(Library(path).graph("sample")), list(void.objects(name, VOID.dataDump))
    assert len(stored) == int(void.value(name, VOID.triples))
    assert len(dumps) == 2
    for dump in dumps:
        assert set(graph_of(requests.get(dump))) == stored
    books = requests.get(f"{url}dump/catalogue/sample-books.nt")
    assert books.headers["Transfer-Encoding"] == "chunked"


def test_a_scheme_uri_gives_its_top_classes(url):
    uri = rdflib.URIRef(f"{url}scheme/sample")
    assert (uri, SKOS.hasTopConcept, uri + "/100") in rdflib.Graph().parse(uri)


def test_a_page_names_its_alternates_and_carries_json_ld(client, url):
    response = client.get("/browse/sample/004")
    links = requests.utils.parse_header_links(response.headers["Link"])
    assert [client.get(link["url"]).mimetype for link in links] == TYPES
    (script,) = get_page(client, "/browse/sample/004").xpath(
        "//script[@type='application/ld+json']"
    )
    outline = rdflib.Graph().parse(data=script.text, format="json-ld")
    assert json.loads(script.text)["@id"] == f"{url}scheme/sample/004"
    assert len(outline) > 5
    assert set(outline) <= set(graph_of(client.get(links[0]["url"])))


def test_the_sitemap_lists_every_class(client, url):
    def locations(address):
        return etree.fromstring(requests.get(address).content).xpath("//*[name()='loc']/text()")

    (sitemap,) = (
        line[9:] for line in client.get("/robots.txt").text.splitlines() if "map:" in line
    )
    listed = [page for part in locations(sitemap) for page in locations(part)]
    assert len(set(listed)) == sum(s["classes"] + 1 for s in client.get("/api/schemes").json)
    assert f"{url}browse/sample/004" in listed


def test_the_ontology_has_an_anchor_for_each_term_and_no_shapes(client):
    graphs = [graph_of(client.get("/ontology", headers={"Accept": kind})) for kind in TYPES]
    assert {len(graph) for graph in graphs} == {len(graph_of(client.get("/ontology")))}
    terms = {term.removeprefix(KOS) for term in graphs[0].subjects() if term.startswith(KOS)}
    assert "sortKey" in terms
    assert terms == set(get_page(client, "/ontology").xpath("//section/@id"))
    assert (None, RDF.type, rdflib.SH.NodeShape) not in graphs[0]
