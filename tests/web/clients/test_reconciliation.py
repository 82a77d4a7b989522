import json
from urllib.parse import quote

import pytest

EX = "http://example.org/"


@pytest.fixture(scope="module")
def reconcile(service):
    def ask(scheme="waters", **query):
        batch = {"queries": json.dumps({"q0": query})}
        return service(f"reconcile/{scheme}", batch)["q0"]["result"]

    return ask


def under(value, pid="broader"):
    return [{"pid": pid, "v": value}]


@pytest.mark.parametrize(
    ("query", "first", "is_match"),
    [
        ({"query": " LAKES."}, "lakes", True),
        ({"query": "Seen"}, "lakes", True),
        ({"query": "Lochs"}, "lakes", True),
        ({"query": "seas"}, "sea", True),
        ({"query": "1.10"}, "lakes", True),
        ({"query": "1.10 Lakes"}, "lakes", True),
        ({"query": "1.10 Deserts"}, "lakes", False),
        ({"query": "1.23"}, "rivers", False),
        ({"query": "h2"}, "h2", True),
        ({"query": f"{EX}h2"}, "h2", True),
        ({"query": "river"}, "rivers", False),
        ({"query": "Lagoons of Venice"}, "lagoons", False),
        ({"query": "History of the seas"}, "h2", False),
        ({"query": "Lakelets"}, "old", False),
        ({"query": "History"}, "h1", False),
        ({"query": "History", "properties": under("Meere")}, "h2", True),
        ({"query": "History", "properties": under([{"id": "sea"}, 7])}, "h2", True),
        ({"query": "Lakes", "properties": under("2")}, "lakes", False),
        ({"properties": under(1.2, "notation")}, "rivers", True),
        ({"query": "3d", "type": f"{EX}Form", "type_strict": "should"}, "maps", False),
    ],
)
def test_the_best_candidate(reconcile, query, first, is_match):
    best, *others = reconcile(**query)
    assert (best["id"], best["match"]) == (first, is_match)
    assert all(other["score"] <= best["score"] and not other["match"] for other in others)


def test_what_matches_nothing(reconcile):
    assert reconcile(query="") == reconcile(query="zzz " * 500) == reconcile(query="?") == []
    assert reconcile(query="Lakes", type=[f"{EX}Form"]) == []
    assert len(reconcile(query="History", limit=1)) == 1


def test_a_number_as_a_catalogue_spells_it(reconcile):
    assert [(c["id"], c["match"]) for c in reconcile("full", query="551.4/8", limit=1)] == [
        ("551.48", True)
    ]


def test_the_manifest_leads_to_pages(service, reconcile):
    manifest, (lakes, *_) = service("reconcile/waters", lang="de"), reconcile(query="Lakes")
    assert manifest["identifierSpace"] + lakes["id"] == f"{EX}lakes"
    assert lakes["description"] == "1.10 · Inland waters"

    def follow(template):
        return service.open(template.removeprefix(service.url).replace("{{id}}", quote("lakes")))

    assert follow(manifest["view"]["url"]).url.endswith("/browse/waters/1.10?lang=de")
    preview = follow(manifest["preview"]["url"])
    assert "frame-ancestors" not in preview.headers["Content-Security-Policy"]
    assert preview.headers["Access-Control-Allow-Origin"] == "*"
    page = preview.read().decode()
    assert "Seen" in page and "Still &lt;b&gt;water" in page
    assert "Lochs" in service("reconcile/waters/flyout", id="lakes")["html"]


def test_suggestions(service):
    def ids(kind, **parameters):
        found = service(f"reconcile/waters/suggest/{kind}", **parameters)
        return [item["id"] for item in found["result"]]

    assert (ids("entity", prefix="hist"), ids("entity", prefix="hist", cursor=1)) == (
        ["h1", "h2"],
        ["h2"],
    )
    assert (ids("property", prefix="numb"), ids("type", prefix="form")) == (
        ["notation"],
        [f"{EX}Form"],
    )


def test_data_extension(service):
    offered = service("reconcile/full/properties")["properties"]
    asked = {"ids": ["551.48", "none"], "properties": offered}
    found = service("reconcile/full", extend=json.dumps(asked))
    assert found["meta"] == offered
    row = found["rows"]["551.48"]
    assert (row["notation"], row["view:short"]) == ([{"str": "551.48"}], [{"str": "500"}])
    assert [cell["id"] for cell in row["top"]] == ["500"]
    assert not any(found["rows"]["none"].values())


@pytest.mark.parametrize(
    ("field", "value", "status"),
    [
        ("queries", "{", 400),
        ("queries", "[" * 5000, 400),
        ("queries", "[]", 400),
        ("queries", '{"q": "Lakes"}', 400),
        ("queries", '{"q": {"query": ["a"]}}', 400),
        ("queries", r'{"q": {"query": "\ud800"}}', 400),
        ("queries", '{"q": {"query": "a", "limit": -1}}', 400),
        ("queries", '{"q": {"properties": [{"pid": "colour", "v": "red"}]}}', 400),
        ("queries", json.dumps({n: {"query": "a"} for n in range(101)}), 413),
        ("extend", '{"ids": [null], "properties": []}', 400),
        ("extend", '{"ids": []}', 400),
        ("query", "Lakes", 400),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_faulty_request_is_refused(service, field, value, status):
    response = service.open("reconcile/waters", {field: value})
    assert (response.status, json.load(response)["status"]) == (status, "error")


def test_answers_are_valid(service, validate):
    queries = json.dumps({"a": {"query": "sea"}, "b": {"query": "zzz"}})
    offered = service("reconcile/waters/properties")["properties"]
    extension = json.dumps({"ids": ["lakes", "none"], "properties": offered})
    for schema, route, parameters in [
        ("manifest", "", {}),
        ("reconciliation-result-batch", "", {"queries": queries}),
        ("data-extension-response", "", {"extend": extension}),
        ("data-extension-property-proposal", "/properties", {"limit": 2}),
        ("suggest-entities-response", "/suggest/entity", {"prefix": "la"}),
        ("suggest-properties-response", "/suggest/property", {"prefix": "c"}),
        ("suggest-types-response", "/suggest/type", {"prefix": "c"}),
    ]:
        validate(service(f"reconcile/waters{route}", **parameters), f"reconciliation/{schema}.json")
