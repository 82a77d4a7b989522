import json

import pytest

EX = "http://example.org/"


@pytest.fixture(scope="module")
def jskos(service):
    return lambda route, **parameters: service(f"jskos/{route}", **parameters)


def names(records):
    return [record["uri"].removeprefix(EX) for record in records]


def test_every_address_in_the_status_answers(service, jskos):
    urls = [url for url in jskos("status").values() if isinstance(url, str)]
    assert len(urls) == 14
    assert all(isinstance(service(url.removeprefix(service.url)), list) for url in urls)


def test_records_are_valid(jskos, validate):
    for record in jskos("voc"):
        validate(record, "jskos/scheme.schema.json")
    waters = jskos("voc/concepts", uri=f"{EX}s|{EX}forms", properties="*")
    for record in waters + jskos("concepts", limit=320)[::10]:
        # The schema of a concept lets a faulty item pass as a bundle.
        validate(record, "jskos/concept.schema.json")
        validate(record, "jskos/item.schema.json")


def test_a_concept(jskos):
    assert jskos("data", uri=f"{EX}rivers", properties="-mappings,@context") == [
        {
            "uri": f"{EX}rivers",
            "type": ["http://www.w3.org/2004/02/skos/core#Concept"],
            "notation": ["1.2"],
            "prefLabel": {"de": "Flüsse", "en": "Rivers"},
            "altLabel": {"en": ["seas"]},
            "related": [{"uri": f"{EX}lakes"}],
            "inScheme": [{"uri": f"{EX}s"}],
            "broader": [{"uri": f"{EX}inland", "notation": ["1"]}],
            "narrower": [],
        }
    ]
    assert jskos("data", uri=f"{EX}lakes")[0]["narrower"] == [None]
    (lakes,) = jskos("concepts", uri=f"{EX}lakes", properties="+narrower,ancestors")
    assert (names(lakes["narrower"]), names(lakes["ancestors"])) == (["lagoons"], ["inland"])


@pytest.mark.parametrize(
    ("route", "parameters", "expected"),
    [
        ("voc", {"uri": f"{EX}s|{EX}none"}, ["s"]),
        ("voc", {"notation": "waters", "sort": "label", "order": "desc"}, ["s", "forms"]),
        ("voc/search", {"search": "gewasser"}, ["s"]),
        ("voc/top", {"uri": f"{EX}s"}, ["inland", "sea"]),
        ("voc/top", {"uri": f"{EX}none"}, []),
        ("voc/concepts", {"uri": f"{EX}forms"}, ["maps"]),
        ("voc/concepts", {"uri": f"{EX}s|{EX}forms", "offset": 2, "limit": 1}, ["lakes"]),
        ("data", {"uri": f"{EX}sea|{EX}s|{EX}none"}, ["s", "sea"]),
        ("concepts", {"uri": f"{EX}sea|{EX}lakes"}, ["sea", "lakes"]),
        ("concepts", {"notation": "1.10|(084)", "voc": f"{EX}s"}, ["lakes"]),
        ("concepts/narrower", {"uri": f"{EX}inland"}, ["lakes", "rivers", "h1"]),
        ("ancestors", {"uri": f"{EX}lagoons"}, ["lakes", "inland"]),
        ("concepts/search", {"search": "loch"}, ["lakes"]),
        ("concepts/search", {"search": "maps", "voc": f"{EX}s"}, []),
        ("search", {"search": "maps", "type": f"{EX}Form"}, ["maps"]),
        ("suggest", {"search": "lagoon", "voc": f"{EX}s", "format": "jskos"}, ["lagoons"]),
        ("types", {}, ["Form"]),
    ],
)
def test_lists(jskos, route, parameters, expected):
    assert names(jskos(route, **parameters)) == expected


def test_suggestions(jskos):
    found = jskos("concepts/suggest", search="Loch", language="fr,de,en")
    assert found == ["Loch", ["1.10 Seen"], [""], [f"{EX}lakes"]]
    assert jskos("voc/suggest", search="form")[1:] == [["waters Forms"], [""], [f"{EX}forms"]]


def test_paging_and_downloads(service, jskos):
    whole = jskos("voc/concepts", uri=f"{EX}s")
    page = service.open("jskos/voc/concepts", uri=f"{EX}s", limit=3, offset=3)
    assert (json.load(page), page.headers["X-Total-Count"]) == (whole[3:6], "8")
    assert 'offset=6>; rel="next"' in page.headers["Link"]
    assert jskos("voc/concepts", uri=f"{EX}s", download="json", limit=1) == whole
    lines = service.open("jskos/concepts", voc=f"{EX}s", download="ndjson")
    assert list(map(json.loads, lines)) == whole


def test_an_error_is_json(service):
    refused = service.open("jskos/voc", limit="all")
    assert (refused.status, list(json.load(refused))) == (400, ["error", "status", "message"])


@pytest.mark.parametrize("kind", ["mapping", "concordance"])
def test_mappings_and_their_sets_are_valid_jskos(service, validate, kind):
    validate(service(f"jskos/{kind}s")[0], f"jskos/{kind}.schema.json")
