"""The pages for programmers: the examples of each API, and the SPARQL form with its errors."""

import lxml.html
import pytest
from playwright.sync_api import expect

from support.serving import accessibility_faults


def check_both_sizes(page):
    for width in (360, 1280):
        page.set_viewport_size({"width": width, "height": 720})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert accessibility_faults(page) == []


def test_each_api_has_an_example_that_finds_its_class(publish):
    site = publish(s=':a a skos:Concept ; skos:prefLabel "R&D \\"$x\\" `y`"@en .')
    sections = lxml.html.fromstring(site.get("/api").text).find_class("example")
    names = [section.findtext("h2").split()[0] for section in sections]
    assert names == ["Our", "Skosmos", "JSKOS", "Reconciliation"]
    for section in sections:
        (url,) = section.xpath(".//a/@href")
        assert section.findtext(".//pre") == f'curl "http://example.org{url}"'
        assert not set(url) & set('"$`!{[ ')
        answer = site.get(url)
        assert answer.status_code == 200 and "R&D" in answer.text


def test_a_site_without_schemes_says_why_it_has_no_examples(publish):
    assert "once a public scheme is loaded" in publish().get("/api").text


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        ("SELECT *\nWHERE §{\n?s ?p '}' # }", "Line 2: this { is never closed"),
        ("SELECT * { ?s ?p ?o FILTER§(?o <= 3 }", "this ( is never closed"),
        ('ASK { ?s ?p "a"@en, "1"^^xsd:int }§}', "this } closes nothing"),
        ('ASK {\n\t?s ?p §"open }', 'has no closing "'),
        ("ASK { ?s §isbd:title ?o }", "the prefix isbd: is unknown"),
        ("ASK { ?s ?p ?o\n§?a ?b ?c }", "Line 2: ?a cannot stand here. Is a full stop"),
        ('ASK { ?s ?p """a\nb""" ; ?q §}', "Line 2: } cannot stand here. A pattern needs"),
        ("ASK { ?s ?p ?o §OPTINAL { ?s ?q ?r } }", "Check its spelling"),
        ("SELECT ?s§, ?p { ?s ?p ?o }", "without commas"),
        ("§SELECT ?o { ?s ?p ?o } GROUP BY ?s", "must be in GROUP BY"),
        ("SELECT * { ?s ?p ?o } LIMIT 1 §ORDER BY ?s", "the order is GROUP BY"),
        ("§SELCT * { ?s ?p ?o }", "begins with SELECT"),
        ("SELECT * WHERE§", "ends before it is complete"),
        ("PREFIX a: <urn:a>\n§DELETE WHERE { ?s ?p ?o }", "updates are not accepted"),
    ],
)
def test_a_syntax_error_has_its_line_a_caret_and_a_cause(client, marked, cause):
    query = marked.replace("§", "")
    answer = client.get("/sparql", query_string={"query": query}, headers={"Accept": "text/html"})
    (alert,) = lxml.html.fromstring(answer.text).xpath("//*[@role='alert']")
    assert answer.status_code == 400 and cause in alert.text
    line, caret = alert.findtext("pre").split("\n")
    (expected,) = (text.replace("\t", " ") for text in marked.split("\n") if "§" in text)
    assert (line, caret) == (
        f"  {expected.replace('§', '')}",
        " " * (expected.index("§") + 2) + "^",
    )


def test_the_query_box_numbers_lines_declares_prefixes_and_runs_by_keyboard(page, url):
    page.goto(f"{url}sparql")
    box = page.get_by_role("textbox", name="Query")
    box.fill("")
    box.press_sequentially('SELECT ?c {\n?c skos:notation "004.11" ; skos:broader ?b')
    declared = "PREFIX skos: <http://www.w3.org/2004/02/skos/core#>\n"
    typed = 'SELECT ?c {\n?c skos:notation "004.11" ; skos:broader ?b'
    expect(box).to_have_value(declared + typed)
    expect(page.locator(".line-numbers")).to_have_text("1 2 3")
    box.press("Control+Enter")
    expect(page.get_by_role("alert")).to_contain_text("Line 2: this { is never closed")
    check_both_sizes(page)
    box.fill(f"{typed} }}")
    box.press("Control+Enter")
    expect(page.locator("td a").first).to_contain_text("004.11")
    expect(box).to_have_value(f"{declared}{typed} }}")


def test_the_api_page_runs_its_examples(page, url):
    page.goto(f"{url}api")
    check_both_sizes(page)
    page.get_by_role("link", name="JSKOS API").click()
    expect(page.locator("body")).to_contain_text("prefLabel")
