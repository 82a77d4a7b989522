"""Markup, SPARQL, line breaks and formulas stay text, in every route and export there is."""

import csv
import io
import json
import re
import shutil
import tomllib
from html import unescape
from itertools import islice, product
from urllib.parse import quote

import pytest
from flask import Request
from lxml import etree, html
from pyoxigraph import RdfFormat, parse
from werkzeug.datastructures import ImmutableMultiDict

from kos import Library
from kos.schemes.exports import FORMATS
from kos.store.folder import Folder
from kos.store.uris import slug
from kos.web import create_app
from support.editors import add_editor
from support.faults import run
from support.pages import BROWSER
from support.serving import browser, page, serving  # noqa: F401

#: Wherever it is not escaped, it makes an element, attribute, triple, header or formula "evil".
EVIL = (
    "=evil(1) \"' evil='1' evil=\"1\"></script></title></textarea>]]>--><evil/>&evil; "
    '" . <urn:evil> <urn:evil> <urn:evil> . } # \\u0022 {{7*191}} %s {0} ж\r\nEvil: 1\n,=evil \\'
)
SHOWN = " ".join(EVIL.split())
NUMBER = "=evil\"'><evil/>}#?&%2F/\\ж"
UDC = '=111"19"Evil<evil>'
CLASS, SCRIPT = "http://localhost:8000/evil'&(x)", "javascript:evil(1)"

#: What makes a route show hostile data. A route that needs more fails the test until it is here.
IN_PATHS = {
    "id": ["s", "view", "books", "garden", "dewey", "map", "release"],
    "slug": [slug(NUMBER), slug(SHOWN), "1", "6Dn", slug(UDC)],
    "kind": ["scheme", "catalogue"],
    "name": ["not-http", slug(NUMBER)],
    "amendment": ["unknown"],
    "code": ["s", "udc"],
    "letter": ["E"],
    "number": [0, 1],
}
PARAMETERS = {
    "scheme": "s",
    "notation": NUMBER,
    "uri": CLASS,
    "catalogue": "books",
    "q": "evil",
    "query": "evil*",
    "search": "evil",
    "prefix": "evil",
    "label": SHOWN,
    "id": SHOWN,
    "old": "view",
    "lang": "en",
}
#: By how the name of the route's endpoint begins.
FOR_ROUTES = {
    "faceted": {"scheme": "garden", "notation": "6Dn", "term": "6Dn"},
    "reconciliation": {"id": CLASS, "queries": json.dumps({EVIL: {"query": EVIL}})},
    "ddc": {"scheme": "dewey", "number": "004.0944", "base": "004", "part": "T1--09"},
    "udc": {"scheme": "", "number": UDC, "q": UDC},
    "workbench": {"number": NUMBER, "action": "add-topic", "text": EVIL},
    "skosmos.vocabularies.group_members": {"uri": "urn:group"},
    "catalogue.description": {"uri": f"http://localhost:8000/catalogue/books/{slug(SHOWN)}"},
    "sparql": {"query": "SELECT * { ?s ?p ?o FILTER CONTAINS(STR(?o), 'evil') }"},
}
_SUBJECT = """SELECT ?s {
    ?s ?p ?text FILTER (CONTAINS(STR(?s), "/subject/") && CONTAINS(STR(?text), "<evil/>"))
} LIMIT 1"""
#: They show no text of the data.
WITHOUT_DATA = {"static", "site_file", "workbench.job", "workbench.rule"}


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    home = tmp_path_factory.mktemp("hostile")
    text = json.dumps(EVIL)
    described = f"""skos:prefLabel {text}@en, {text}@de; skos:altLabel {json.dumps("+" + EVIL)}@en;
        skos:scopeNote {text}@en; skos:definition <{SCRIPT}>; skos:exactMatch <{SCRIPT}>"""
    (home / "s.ttl").write_text(
        f"""@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
        @prefix dct: <http://purl.org/dc/terms/> .
        <urn:s> a skos:ConceptScheme; dct:title {text}; dct:description {text};
            dct:license <{SCRIPT}>; dct:publisher <{SCRIPT}>, {text} .
        <urn:top> a skos:Concept; skos:notation "1"; skos:topConceptOf <urn:s>; {described} .
        <{CLASS}> a skos:Concept; skos:notation {json.dumps(NUMBER)}; skos:broader <urn:top>;
            skos:related <javascript:evil(2)>; {described} .
        <javascript:evil(2)> a skos:Concept; skos:notation "2"; skos:broader <{CLASS}>;
            {described} .
        <urn:group> a skos:Collection; skos:prefLabel {text}; skos:member <{CLASS}> ."""
    )
    tables = {
        "notes.csv": [
            ["notation", "caption", "including", "see"],
            ["3", EVIL, EVIL, f"{EVIL} -> 1"],
        ],
        "dewey.csv": [["notation", "caption"], ["004", EVIL], ["T1--09", EVIL], ["T2--44", EVIL]],
        "map.csv": [["from", "to", "comment"], [NUMBER, "1", EVIL]],
        "books.csv": [
            ["id", "title", "classmark", "udc", "ddc", "subjects"],
            [EVIL, EVIL, NUMBER, UDC, EVIL, EVIL],
            *([f"@{n}", f"-{EVIL}", "1", "94(4)", "004", f"{EVIL}|{n}"] for n in range(3)),
        ],
    }
    for name, rows in tables.items():
        with (home / name).open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    (home / "garden.txt").write_text(f"6 {SHOWN}\nD {SHOWN}\n  {SHOWN}\n")
    for command in (
        ["scheme", "load", "s", home / "s.ttl", home / "notes.csv", "--notation", "plain"],
        ["abridge", "s", "--as", "view", "--depth", "2", "--title", EVIL],
        ["catalogue", "load", "books", home / "books.csv", "--scheme", "s"],
        ["view", "add-topic", "view", NUMBER, EVIL, "--author", EVIL],
        ["scheme", "load", "dewey", home / "dewey.csv", "--notation", "ddc"],
        ["mappings", "load", "map", home / "map.csv", "--from", "s", "--to", "view"],
        ["abridge", "s", "--as", "draft", "--all", "--draft", "--title", EVIL],
        ["view", "release", "draft", "--as", "release", "--force"],
        ["catalogue", "describe", "books", "--title", EVIL],
        ["udc", "add", UDC],
        ["shelf", "mark", "books"],
        ["ffns", "build", "garden", home / "garden.txt", "--title", EVIL],
    ):
        outcome = run(home / "data", *command)
        assert outcome.status == 0, outcome.output
    return home / "data"


def assert_inert_markup(root):
    for element in root.iter(etree.Element):
        assert not element.tag.endswith("evil")
        assert "evil" not in element.attrib
        for name in ("href", "src", "action"):
            assert not element.get(name, "").strip().lower().startswith("javascript:")
        if element.tag == "script" and element.text:
            json.loads(element.text)


def assert_inert(media_type, body):
    text = body.decode("utf-8-sig")
    assert "1337 %s" not in text, "A template was evaluated"
    if not text.strip():
        return
    if media_type == "text/html":
        assert_inert_markup(html.fromstring(text))
    elif media_type in ("text/csv", "text/tab-separated-values"):
        rows = csv.reader(io.StringIO(text), "excel" if media_type == "text/csv" else "excel-tab")
        assert not [cell for row in rows for cell in row if cell.lstrip()[:1] in set("=+-@")]
    elif media_type.endswith("ndjson"):
        assert all(map(json.loads, text.split("\n")[:-1]))
    elif media_type in ("text/turtle", "application/n-triples", "application/rdf+xml"):
        quads = parse(body, RdfFormat.from_media_type(media_type))
        assert "urn:evil" not in {quad.predicate.value for quad in quads}
    elif media_type.endswith("json"):
        if isinstance(found := json.loads(text), dict) and "html" in found:
            assert_inert("text/html", found["html"].encode())
    elif media_type == "application/toml":
        assert "Evil" not in tomllib.loads(text)
    elif media_type.endswith("xml"):
        assert_inert_markup(etree.fromstring(body))
    else:
        assert media_type == "text/plain", "Say here what is harmless in this kind of response"


@pytest.mark.parametrize(("name", "id"), [*product(FORMATS, ["s", "view", "garden"])])
def test_every_export_keeps_it_as_text(data, tmp_path, name, id):
    path = tmp_path / "export"
    assert run(data, "scheme", "export", id, "--format", name, "--output", path).status == 0
    assert_inert(FORMATS[name].media_type, path.read_bytes())
    if name == "html":
        assert SHOWN in " ".join(html.fromstring(path.read_text()).text_content().split())
    elif id == "s":
        library = Library(tmp_path / "again")
        library.load_scheme("s", path, notation="plain")
        assert library.entry("s", NUMBER)["caption"].split() == EVIL.split()


class Visitor:
    """Judges each response, and learns which parameters a route reads."""

    def __init__(self, data):
        self.asked = asked = set()
        self.faults = []

        class Watched(ImmutableMultiDict):
            def __contains__(self, name):
                asked.add(name)
                return super().__contains__(name)

            def __getitem__(self, name):
                asked.add(name)
                return super().__getitem__(name)

            def getlist(self, name, type=None):
                asked.add(name)
                return super().getlist(name, type)

        self.app = create_app(Folder(data))
        self.app.request_class = type("Asking", (Request,), {"parameter_storage_class": Watched})
        self.client = self.app.test_client()
        (row,) = Library(data).query(_SUBJECT)["results"]["bindings"]
        self.values = IN_PATHS | {"slug": [*IN_PATHS["slug"], row["s"]["value"].split("/")[-1]]}
        self.headers = BROWSER | add_editor(data)

    def visit(self, method, path, parameters):
        form = parameters if method == "POST" else None
        response = self.client.open(
            path, method=method, query_string=parameters, data=form, headers=self.headers
        )
        try:
            # So many forms can fill the line of jobs.
            assert response.status_code < 500 or (method, response.status_code) == ("POST", 503)
            assert "default-src" in response.headers["Content-Security-Policy"]
            assert response.headers["X-Content-Type-Options"] == "nosniff"
            assert not response.headers.get("Location", "").startswith("javascript:")
            for _, value in response.headers:
                assert value.isascii() and value.isprintable() and "<evil" not in value
            assert_inert(response.mimetype, response.data)
        except Exception as error:
            read = {name: text for name, text in parameters.items() if name in self.asked}
            self.faults.append(f"{method} {path} with {read}: {error!r}")
        return response

    def paths(self, rule):
        """Each choice that a route offers is taken."""

        def values(name):
            return sorted(getattr(rule._converters[name], "items", ())) or self.values[name]

        names = sorted(rule.arguments - set(rule.defaults or ()))
        for chosen in product(*map(values, names)):
            yield rule.build(dict(zip(names, chosen, strict=True)))[1]

    def attack(self, method, rule):
        """Whether it ever answered."""
        special = (given for start, given in FOR_ROUTES.items() if rule.endpoint.startswith(start))
        sound = PARAMETERS | next(special, {})
        self.asked.clear()
        answered = []
        for path in self.paths(rule):
            tries = (g for g in (sound, {}) if self.visit(method, path, g).status_code < 400)
            answered += [(path, given) for given in islice(tries, 1)]
        if "format" in self.asked:
            for (path, given), format in product(answered, ("csv", "json", "svg")):
                self.visit(method, path, given | {"format": format})
        path, given = answered[0] if answered else (next(self.paths(rule)), sound)
        done = set()
        while names := sorted(self.asked - done):
            done.update(names)
            for name, text in product(names, (EVIL, '\x00\x0b"*')):
                self.visit(method, path, given | {name: text})
        for name in rule.arguments:
            self.visit(method, re.sub(rf"<([^>]*:)?{name}>", quote(NUMBER, ""), rule.rule), given)
        return bool(answered)

    def rules(self, method):
        rules = self.app.url_map.iter_rules()
        return [r for r in rules if method in r.methods and r.endpoint not in WITHOUT_DATA]


@pytest.fixture
def visitor(data, tmp_path):
    visitor = Visitor(shutil.copytree(data, tmp_path / "data"))
    yield visitor
    assert not visitor.faults, "\n".join(visitor.faults)


def test_every_route_keeps_it_as_text(visitor):
    silent = [rule.rule for rule in visitor.rules("GET") if not visitor.attack("GET", rule)]
    assert not silent, " ".join(silent)


def test_every_route_that_takes_a_form_does_too(visitor):
    assert [rule for rule in visitor.rules("POST") if visitor.attack("POST", rule)]


@pytest.mark.parametrize("format", ["json", "xml", "csv", "tsv"])
def test_so_do_the_results_that_a_browser_downloads(visitor, format):
    query = "SELECT ?label { ?class skos:prefLabel ?label }"
    assert "<evil/>" in unescape(
        visitor.visit("GET", "/sparql", {"query": query, "format": format}).text
    )


def test_a_browser_shows_it_as_text_also_in_suggestions(data, page):  # noqa: F811
    with serving(data) as server:
        page.goto(f"{server.url}browse/s/{slug(NUMBER)}")
        assert SHOWN in page.get_by_role("heading", level=1).inner_text()
        page.locator("input[name=q]").first.fill("evil")
        assert SHOWN in page.get_by_role("option").first.inner_text()
        assert page.locator("evil, [evil]").count() == 0


def test_a_page_that_did_not_escape_would_be_noticed(visitor):
    visitor.app.jinja_env.autoescape = False
    visitor.visit("GET", "/browse/s/1", {})
    assert visitor.faults.pop()
