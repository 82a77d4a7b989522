"""The protocol, through the W3C's manifest and real clients."""

import csv
import io

import pytest
import rdflib
import requests
import SPARQLWrapper as wrapper
from pyoxigraph import NamedNode
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from rdflib.query import Result
from SPARQLWrapper.SPARQLExceptions import QueryBadFormed

from kos.store.folder import Folder
from kos.web.areas.sparql.form import list_examples
from support import shared
from support.pages import get_page, texts
from support.serving import serving

MF = rdflib.Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
HT = rdflib.Namespace("http://www.w3.org/2011/http#")
CNT = rdflib.Namespace("http://www.w3.org/2011/content#")
UT = rdflib.Namespace("http://www.w3.org/2009/sparql/tests/test-update#")
SD = rdflib.Namespace("http://www.w3.org/ns/sparql-service-description#")

SELECT = """SELECT ?label {
    ?class skos:notation "004.11" ; skos:prefLabel ?label FILTER (LANG(?label) = "en")
}"""
CONSTRUCT = 'CONSTRUCT WHERE { ?class skos:notation "004.11" }'


def send(manifest, request, endpoint):
    headers = {
        str(manifest.value(header, HT.fieldName)): str(manifest.value(header, HT.fieldValue))
        for header in manifest.items(manifest.value(request, HT.headers))
    }
    body = manifest.value(request, HT.body)
    if body is not None:
        body = manifest.value(body, CNT.chars).encode(manifest.value(body, CNT.characterEncoding))
    address = manifest.value(request, HT.absolutePath).replace("/sparql/", endpoint, 1)
    method = str(manifest.value(request, HT.methodName))
    return requests.request(method, address, headers=headers, data=body)


def check(manifest, expected, response, name):
    statuses = {status[-3] for status in manifest.objects(expected, MF.expectedStatus)}
    assert str(response.status_code)[0] in statuses, name
    kind = response.headers["Content-Type"].partition(";")[0]
    form = manifest.value(expected, MF.expectedFormat)
    if str(form) == "RDF":
        rdflib.Graph().parse(data=response.text, format=kind)
    elif form is not None:
        result = Result.parse(io.BytesIO(response.content), content_type=kind)
        assert result.type == {"boolean": "ASK", "tabular": "SELECT"}[str(form)], name
        if (answer := manifest.value(expected, MF.expectedBoolean)) is not None:
            assert result.askAnswer == answer.value, name


def test_the_w3c_manifest(tmp_path):
    folder = shared("data/protocols/sparql-protocol")
    manifest = rdflib.Graph().parse(folder / "manifest.ttl")
    with Folder(tmp_path).write("Load the manifest's graphs") as draft:
        for data in manifest.objects(None, UT.graphData):
            file = folder / manifest.value(data, UT.graph).rpartition("/")[2]
            name = NamedNode(manifest.value(data, rdflib.RDFS.label))
            draft.store.load(path=file, to_graph=name)
    entries = manifest.items(next(manifest.objects(None, MF.entries)))
    # The tests left out need an endpoint that accepts updates.
    tests = [test for test in entries if not test.fragment.startswith("update_")]
    assert len(tests) == 27
    with serving(tmp_path) as server:
        for test in tests:
            for request in manifest.items(
                manifest.value(manifest.value(test, MF.action), HT.requests)
            ):
                response = send(manifest, request, f"{server.url}sparql")
                check(manifest, manifest.value(request, HT.resp), response, test.fragment)


def ask_wrapper(url, query, format, method="GET", how=wrapper.URLENCODED):
    client = wrapper.SPARQLWrapper(f"{url}sparql", returnFormat=format)
    client.setQuery(query)
    client.setMethod(method)
    client.setRequestMethod(how)
    return client.queryAndConvert()


@pytest.mark.parametrize(
    "way", [("GET",), ("POST", wrapper.URLENCODED), ("POST", wrapper.POSTDIRECTLY)]
)
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_sparqlwrapper_gets_each_format_that_it_asks_for(url, way):
    def ask(query, format):
        return ask_wrapper(url, query, format, *way)

    assert ask(SELECT, "json")["results"]["bindings"][0]["label"]["value"] == "Supercomputers"
    assert ask(SELECT, "xml").getElementsByTagName("literal")[0].firstChild.data == "Supercomputers"
    assert list(csv.reader(ask(SELECT, "csv").decode().splitlines()))[1] == ["Supercomputers"]
    assert ask(SELECT, "tsv").splitlines()[1] == b'"Supercomputers"@en'
    assert ask('ASK { FILTER (STRLEN("žluť") = 4) }', "json")["boolean"] is True
    assert len(rdflib.Graph().parse(data=ask(CONSTRUCT, "turtle"), format="turtle")) == 1
    assert [len(ask(CONSTRUCT, format)) for format in ("xml", "rdf+xml", "json-ld")] == [1, 1, 1]
    with pytest.raises(QueryBadFormed):
        ask("SELECT {", "json")


@pytest.mark.parametrize("format", ["xml", "json"])
def test_rdflibs_store_reads_one_graph(url, format):
    store = SPARQLStore(f"{url}sparql", returnFormat=format)
    graph = rdflib.Graph(store, identifier=f"{url}graph/scheme/sample-abridged")
    found = list(graph.subjects(rdflib.SKOS.notation, rdflib.Literal("004")))
    assert found == [rdflib.URIRef(f"{url}scheme/sample-abridged/004")]
    assert len(graph.query('CONSTRUCT WHERE { ?class skos:notation "004" }').graph) == 1


@pytest.mark.parametrize(
    ("query", "accept", "parameters", "kind"),
    [
        (
            CONSTRUCT,
            "application/sparql-results+xml, application/rdf+xml",
            "",
            "application/rdf+xml",
        ),
        (CONSTRUCT, "*/*", "format=turtle&output=turtle&results=turtle", "text/turtle"),
        (CONSTRUCT, None, "", "text/turtle"),
        (CONSTRUCT, "application/n-triples,*/*;q=0.9", "", "application/n-triples"),
        (CONSTRUCT, "application/sparql-results+json", "", "text/turtle"),
        (SELECT, None, "", "application/sparql-results+json"),
        (SELECT, "*/*", "format=unheard-of", "application/sparql-results+json"),
        (SELECT, "text/html", "format=csv", "text/csv"),
        ("ASK {}", "text/csv", "", "text/csv"),
    ],
)
def test_the_format_fits_the_query(url, query, accept, parameters, kind):
    address = f"{url}sparql?{parameters}"
    response = requests.get(address, params={"query": query}, headers={"Accept": accept})
    assert (response.status_code, response.headers["Content-Type"].split(";")[0]) == (200, kind)


def test_updates_are_refused(url):
    update = "INSERT DATA { <urn:s> <urn:p> <urn:o> }"
    direct = {"data": update, "headers": {"Content-Type": "application/sparql-update"}}
    for options in ({"data": {"update": update}}, {"data": {"query": update}}, direct):
        response = requests.post(f"{url}sparql", **options)
        assert response.status_code == 400
        assert "updates are not accepted" in response.text
    assert ask_wrapper(url, "ASK { <urn:s> ?p ?o }", "json")["boolean"] is False


def test_the_service_describes_itself(url):
    graph = rdflib.Graph().parse(f"{url}sparql")
    assert list(graph.objects(None, SD.endpoint)) == [rdflib.URIRef(f"{url}sparql")]
    assert rdflib.URIRef(f"{url}graph/scheme/sample") in graph.objects(None, SD.name)


@pytest.mark.parametrize("example", list_examples(), ids=lambda example: example.title)
def test_each_example_gives_rows_on_the_sample_data(client, example):
    (link,) = get_page(client, "/sparql").xpath("//a[. = $title]/@href", title=example.title)
    assert get_page(client, link).xpath("//table/tbody/tr")


def test_the_page_links_classes_and_says_when_it_shows_only_some_rows(client):
    def run(query, status=200):
        return get_page(client, "/sparql", status, query_string={"query": query})

    assert run(CONSTRUCT).xpath("//td[1]/a/@href") == ["/browse/sample/004.11"]
    assert texts(run("ASK { FILTER (false) }"), "//*[@id='results']/p") == ["No"]
    assert "Only the first 1,000 rows" in run("SELECT * { ?s ?p ?o } LIMIT 1001").text_content()
    refused = run("SELECT {", 400)
    assert texts(refused, "//textarea") == ["SELECT {"]
    assert "not a SPARQL query" in texts(refused, "//*[@role='alert']")[0]
