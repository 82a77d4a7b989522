import re

import pytest
from babel.messages.pofile import read_po
from lxml import html

from kos.web.languages import TRANSLATIONS
from kos.web.messages import extract

GERMAN = {"Accept-Language": "de"}
PAGE = {"Accept": "text/html"}


@pytest.fixture
def visitor(client):
    """Return a client that has cookies of its own."""
    return client.application.test_client()


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def placeholders(text):
    return set(re.findall(r"%\(\w+\)\w|%.?|\{\w*\}|[<>]", text))


def language_of(response):
    return html.fromstring(response.text).get("lang")


@pytest.mark.parametrize("path", sorted(TRANSLATIONS.glob("*.po")), ids=lambda path: path.stem)
def test_every_text_is_translated_with_its_placeholders(path):
    with path.open("rb") as file:
        catalog = read_po(file)
    wanted, faulty = [message for message in extract() if message.id], []
    for message in wanted:
        found = catalog.get(message.id, message.context)
        texts = forms(found.string) if found and not found.fuzzy else [""]
        expected = placeholders(forms(message.id)[-1])
        if not all(text and placeholders(text) == expected for text in texts):
            faulty.append(message.id)
    assert len(wanted) > 800
    assert not faulty, f"Run python -m kos.web.messages {path.stem}, and translate these"


@pytest.mark.parametrize(
    ("path", "words"),
    [
        ("/", "Klassifikationen"),
        ("/browse/sample-abridged/004", "In der Vollausgabe"),
        ("/check/sample", "Eine Klasse ohne jeden Hinweis"),
        ("/check/sample/no-note", "Hat weder Hinweis noch Definition"),
        ("/udc/622(4:7)", "Ort, Beziehung"),
        ("/sparql", "Was geladen ist"),
        ("/shelves/sample-books/comparison.svg", "Nächster Nachbar"),
        ("/reports/sample-abridged/differences?old=sample", "Hinweis: Einschließlich"),
    ],
)
def test_pages_are_german_and_never_cached_as_english(visitor, path, words):
    english = visitor.get(path, headers=PAGE, follow_redirects=True)
    headers = PAGE | GERMAN | {"If-None-Match": english.headers["ETag"]}
    german = visitor.get(path, headers=headers, follow_redirects=True)
    assert words in german.text
    assert words not in english.text
    assert {"Accept-Language", "Cookie"} <= set(german.vary)


@pytest.mark.parametrize(
    ("accepted", "language"),
    [("de-CH, en;q=0.5", "de"), ("fr, en;q=0.8, de;q=0.5", "en"), ("de;q=0", "en"), ("*", "en")],
)
def test_the_browser_chooses(visitor, accepted, language):
    assert language_of(visitor.get("/", headers={"Accept-Language": accepted})) == language


def test_a_link_switches_the_language_for_good(visitor):
    page = html.fromstring(visitor.get("/search?q=birds", headers=GERMAN).text)
    (link,) = page.xpath("//header//a[@lang='en']/@href")
    assert link == "/search?q=birds&ui=en"
    for path in (link, "/", "/?lang=de", "/?ui=unknown"):
        assert language_of(visitor.get(path, headers=GERMAN)) == "en"
