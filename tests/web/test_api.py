import re

import jsonschema
import pytest

from kos import Library
from support.pages import get_page, texts


def test_every_api_route_is_described(client):
    paths = client.get("/api/openapi.json").json["paths"]
    described = {(path, method.upper()) for path in paths for method in paths[path]}
    routes = {
        (re.sub(r"<(?:[^>]*:)?(\w+)>", r"{\1}", rule.rule), method)
        for rule in client.application.url_map.iter_rules()
        if rule.rule.startswith("/api/")
        for method in rule.methods - {"HEAD", "OPTIONS"}
    }
    assert described == routes
    headings = texts(get_page(client, "/api"), "//section[@id]/h2")
    assert set(headings) == {f"{method} {path}" for path, method in routes}


@pytest.mark.parametrize(
    "call",
    [
        "/api/schemes",
        "/api/entry?scheme=sample-abridged&notation=004",
        "/api/children?scheme=sample",
        "/api/search?scheme=sample&q=comp",
        "/api/index?scheme=sample&lang=de",
    ],
)
def test_answers_are_as_described(client, call):
    operation = client.get("/api/openapi.json").json["paths"][call.partition("?")[0]]["get"]
    answer = client.get(call).json
    assert answer
    schemas = {s: r["content"]["application/json"] for s, r in operation["responses"].items()}
    jsonschema.validate(answer, schemas["200"]["schema"])
    if "?" in call:
        refusal = client.get(call.partition("?")[0])
        assert refusal.status_code == 400
        jsonschema.validate(refusal.json, schemas["default"]["schema"])


def test_the_api_gives_what_the_library_gives(client, demo):
    library = Library(demo[1])
    assert client.get("/api/schemes").json == library.schemes()
    assert client.get("/api/search?scheme=sample&q=a").json == library.search("sample", "a")
    entry = client.get("/api/entry?scheme=sample&notation=004&lang=de").json
    assert entry == library.entry("sample", "004", "de")


@pytest.mark.parametrize("call", ["children?notation=000", "search?q=comp"])
def test_following_next_links_gives_the_whole_list(client, call):
    whole, gathered = client.get(f"/api/{call}&scheme=sample").json, []
    link = f"/api/{call}&scheme=sample&limit=2"
    while link:
        response = client.get(link)
        gathered += response.json
        found = re.search(r'<([^>]*)>; rel="next"', response.headers.get("Link", ""))
        link = found and found[1]
    assert len(whole) > 2
    assert gathered == whole
