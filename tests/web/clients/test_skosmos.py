import json

import pytest
import rdflib
from rdflib.namespace import SKOS
from skosmos_client import SkosmosClient

from support import shared

EX = "http://example.org/"


@pytest.fixture(scope="module")
def skosmos(service):
    return SkosmosClient(f"{service.url}rest/v1/")


@pytest.fixture(scope="module")
def waters(service):
    return lambda route, **parameters: service(f"rest/v1/waters/{route}", **parameters)


def names(found):
    return [(item if isinstance(item, str) else item["uri"]).removeprefix(EX) for item in found]


def test_the_client_reads_vocabularies(skosmos):
    assert [(v["id"], v["title"]) for v in skosmos.vocabularies("en")][:2] == [
        ("full", "Full"),
        ("short", "Short"),
    ]
    about = skosmos.get_vocabulary("waters", "de")
    assert (about["defaultLanguage"], about["languages"]) == ("en", ["de", "en"])
    assert [scheme["title"] for scheme in about["conceptschemes"]] == ["Forms", "Gewässer"]
    assert names(skosmos.top_concepts("waters")) == ["maps", "inland", "sea"]
    assert skosmos.top_concepts("waters", "de", f"{EX}s")[1] == {
        "uri": f"{EX}sea",
        "label": "Meere",
        "notation": "2",
        "hasChildren": True,
        "topConceptOf": f"{EX}s",
    }
    form = {"uri": f"{EX}Form", "label": "Form class", "superclass": str(SKOS.Concept)}
    assert form in skosmos.types("en", "waters") == skosmos.types("en")
    assert skosmos.groups("waters") == [
        {"uri": f"{EX}fresh", "prefLabel": "Fresh", "hasMembers": True}
    ]
    with pytest.raises(ValueError, match=r"^404 Not Found : There is no scheme"):
        skosmos.get_vocabulary("none")


@pytest.mark.parametrize(
    ("query", "options", "expected"),
    [
        ("lake", {}, []),
        (" LAKES ", {}, ["lakes"]),
        ("lake*", {}, ["lakes", "lakes"]),
        ("lake*", {"unique": True}, ["lakes"]),
        ("*oon*", {}, ["lagoons"]),
        ("la?es", {}, []),
        ("flüsse", {}, ["rivers"]),
        ("see*", {"lang": "en"}, []),
        ("see*", {"lang": "de-AT"}, ["lakes"]),
        ("1.1*", {}, ["lakes", "lagoons"]),
        ("history", {"parent": f"{EX}sea"}, ["h2"]),
        ("history", {"maxhits": 1, "offset": 1}, ["h2"]),
        ("", {"group": f"{EX}fresh", "lang": "en"}, ["lakes", "rivers"]),
        ("*", {"type_": f"{EX}Form"}, ["maps"]),
        ("seas", {"type_": "skos:Concept"}, ["sea", "rivers"]),
    ],
)
def test_the_client_searches(skosmos, query, options, expected):
    assert names(skosmos.search(query, vocabs="waters", **options)) == expected


def test_a_hit_says_what_matched(skosmos, waters):
    assert skosmos.search("lochs") == [
        {
            "uri": f"{EX}lakes",
            "type": ["skos:Concept"],
            "localname": "lakes",
            "prefLabel": "Lakes",
            "altLabel": "Lochs",
            "notation": "1.10",
            "lang": "en",
            "vocab": "waters",
        }
    ]
    assert skosmos.search("laiks")[0]["hiddenLabel"] == "Laiks"
    assert [hit["vocab"] for hit in skosmos.search("100")] == ["full", "short"]
    (hit,) = waters("search", query="seen", labellang="en", fields="broader prefLabel")["results"]
    assert (hit["prefLabel"], hit["matchedPrefLabel"]) == ("Lakes", "Seen")
    assert (names(hit["broader"]), hit["prefLabels"]["de"]) == (["inland"], "Seen")
    assert names(waters("search", query="*", scheme=f"{EX}forms")["results"]) == ["maps"]


def test_the_client_looks_up_a_label(skosmos):
    assert names(skosmos.lookup("waters", "seas")) == ["sea"]
    assert names(skosmos.lookup("waters", "LOCHS")) == ["lakes"]
    assert names(skosmos.lookup("waters", "Flüsse", "de")) == ["rivers"]
    with pytest.raises(ValueError, match="Could not find label"):
        skosmos.lookup("waters", "Lake*")


def test_the_client_walks_from_a_concept(skosmos):
    lakes = skosmos.get_concept("waters", f"{EX}lakes")
    assert (lakes.label(), lakes.label("de")) == ("Lakes", "Seen")
    assert [names(found) for found in (lakes.broader(), lakes.narrower(), lakes.related())] == [
        ["inland"],
        ["lagoons"],
        ["rivers"],
    ]
    above = skosmos.get_concept("waters", f"{EX}lagoons").broaderTransitive()
    assert names(above) == ["lagoons", "lakes", "sea", "inland"]
    assert names(above[f"{EX}lagoons"]["broader"]) == ["lakes", "sea"]
    assert "broader" not in above[f"{EX}sea"]
    below = skosmos.get_concept("waters", f"{EX}inland").narrowerTransitive(limit=2)
    assert names(below) == ["inland", "lakes"]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_data_is_the_same_graph_in_every_syntax(service):
    def graph(kind, syntax):
        with service.open("rest/v1/data", uri=f"{EX}lakes", format=kind) as response:
            assert response.headers.get_content_type() == kind
            return set(rdflib.Graph().parse(data=response.read(), format=syntax))

    turtle = graph("text/turtle", "turtle")
    assert (rdflib.URIRef(f"{EX}rivers"), SKOS.notation, rdflib.Literal("1.2")) in turtle
    assert graph("application/rdf+xml", "xml") == graph("application/json", "json-ld") == turtle
    marc = service.open("rest/v1/waters/data", uri=f"{EX}sea", format="application/marcxml+xml")
    assert b">Seas<" in marc.read()
    assert service.open("rest/v1/waters/data", format="text/turtle").url.endswith("/waters.ttl")


def test_the_routes_for_trees_and_lists(waters):
    tree = waters("hierarchy", uri=f"{EX}lakes")["broaderTransitive"]
    assert sorted(names(tree)) == ["inland", "lakes", "maps", "sea"]
    assert tree[f"{EX}inland"]["tops"] == [f"{EX}s"]
    assert [c["label"] for c in tree[f"{EX}inland"]["narrower"]] == ["Lakes", "Rivers", "History"]
    children = waters("children", uri=f"{EX}inland")["narrower"]
    assert [child["hasChildren"] for child in children] == [True, False, False]
    assert names(waters("groupMembers", uri=f"{EX}fresh")["members"]) == ["rivers", "lakes"]
    assert waters("index/")["indexLetters"] == [*"HILRS", "0-9"]
    assert names(waters("index/0-9")["indexConcepts"]) == ["maps"]
    lines = waters("index/L", offset=1, limit=2)["indexConcepts"]
    assert [line.get("altLabel", line["prefLabel"]) for line in lines] == [
        "Lakes",
        "Lakes and meres",
    ]
    labels = waters("label", uri=f"{EX}lakes")
    assert (labels["altLabel"], labels["hiddenLabel"]) == (["Lakes and meres", "Lochs"], ["Laiks"])


def test_statistics_changes_and_mappings(waters):
    counts = waters("vocabularyStatistics")
    assert (counts["concepts"]["count"], counts["concepts"]["deprecatedCount"]) == (8, 1)
    assert (counts["subTypes"][0]["count"], counts["conceptGroups"]["count"]) == (1, 1)
    english = waters("labelStatistics")["languages"][1]
    assert [role["labels"] for role in english["properties"]] == [9, 3, 1]
    assert [item["date"] for item in waters("new")["changeList"]] == [
        "2020-04-30T23:00:00+0000",
        "2019-01-01T00:00:00+0000",
    ]
    assert waters("modified")["changeList"][0]["replacingLabel"] == "Lakes"
    outside = waters("mappings", uri=f"{EX}lakes")
    assert outside["mappings"][0]["hrefLink"] == "https://other.example/7"
    assert names(json.loads(outside["graph"])["graph"]) == ["lakes"]
    (inverse,) = waters("mappings", uri=f"{EX}sea")["mappings"]
    assert (inverse["type"], inverse["prefLabel"]) == (["skos:narrowMatch"], "Rivers")


@pytest.mark.parametrize(
    ("route", "parameters", "status"),
    [
        ("vocabularies", {}, 400),
        ("types", {}, 400),
        ("search", {"query": " "}, 400),
        ("search", {"query": "a", "maxhits": "-1"}, 400),
        ("search", {"query": "a" * 501}, 400),
        ("data", {}, 400),
        ("data", {"uri": f"{EX}sea", "format": "text/html"}, 406),
        ("label", {"uri": "no uri"}, 404),
        ("waters/broader", {"uri": f"{EX}none"}, 404),
        ("waters/groupMembers", {"uri": f"{EX}sea"}, 404),
    ],
)
def test_errors_are_plain_text(service, route, parameters, status):
    response = service.open(f"rest/v1/{route}", **parameters)
    assert (response.status, response.read()[:4]) == (status, b"%d " % status)


def test_every_published_route_answers_with_its_keys(service):
    swagger = json.loads(shared("data/protocols/skosmos/swagger.json").read_bytes())
    assert len(swagger["paths"]) == 28
    for path, methods in swagger["paths"].items():
        uri = EX + ("fresh" if "group" in path else "lakes")
        route = path.format(vocid="waters", letter="L")
        given = {"lang": "en", "query": "lakes", "label": "Lakes", "format": "application/json"}
        found = service(f"rest/v1{route}", uri=uri, **given)
        name = methods["get"]["responses"]["200"].get("schema", {}).get("$ref", "").split("/")[-1]
        definition = swagger["definitions"].get(name, {})
        # The description requires some keys that it does not define.
        assert set(definition.get("required", ())) & set(definition.get("properties", ())) <= set(
            found
        )
