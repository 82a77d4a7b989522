"""A reader and a cataloguer at work on Library of Congress records, with Dewey's first edition."""

import gzip

import pytest
from playwright.sync_api import expect

from kos import Library
from support import shared
from support.serving import accessibility_faults, serving

SCREENS = {"desktop": {"width": 1280, "height": 800}, "phone": {"width": 360, "height": 740}}
RECORD_END = b"\x1d"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    path = tmp_path_factory.mktemp("lc-books")
    records = gzip.decompress(shared("data/catalogue/lc-books.mrc.gz").read_bytes()).split(
        RECORD_END
    )
    sample = [
        r for n, r in enumerate(records[:-1]) if n % 200 == 0 or (n % 4 == 0 and b"Holoc" in r)
    ]
    (path / "sample.mrc").write_bytes(RECORD_END.join([*sample, b""]))
    with serving(path / "data") as server:
        library = Library(path / "data")
        library.load_scheme("dewey", shared("data/ddc/dewey-1876.csv"), notation="ddc")
        library.load_catalogue("lc", path / "sample.mrc")
        library.describe_catalogue("lc", title="Main Library", link="https://opac.example/{id}")
        yield server.url


@pytest.fixture(params=["desktop", "phone", "without JavaScript"])
def visit(request, browser, site):
    """Gives a page at the site, and a check of what it shows. Axe itself needs JavaScript."""
    has_scripts = request.param in SCREENS
    screen = SCREENS[request.param if has_scripts else "phone"]
    with browser.new_context(viewport=screen, java_script_enabled=has_scripts) as context:
        page = context.new_page()
        page.goto(f"{site}search")

        def check():
            if has_scripts:
                assert accessibility_faults(page) == []
                assert page.evaluate("document.documentElement.scrollWidth") <= screen["width"]

        yield page, check


def search(page, text):
    box = page.get_by_role("search").locator("[name=q]")
    box.fill(text)
    box.press("Enter")


def test_a_reader_goes_from_a_misspelt_word_to_a_class_and_to_a_record(visit):
    page, check = visit
    search(page, "Holocost")
    page.get_by_role("link", name="holocaust", exact=True).click()
    expect(page.locator("#documents .documents li")).to_have_count(25)
    check()
    page.locator("#holding").get_by_role("link").first.click()
    expect(page.locator("h1")).to_contain_text("940")

    page.get_by_label("Years").fill("2000-")
    page.get_by_label("Language", exact=False).and_(page.locator("select")).select_option("de")
    page.get_by_label("Sort by").select_option("title")
    page.get_by_role("button", name="Apply").click()
    page.wait_for_url("**sort=title**")
    documents = page.locator("#base .documents li")
    expect(documents.first).to_contain_text("Holocaust-Mahnmal")
    assert documents.count() < 10
    check()

    title = documents.first.get_by_role("link").inner_text()
    search(page, title)
    page.locator("#documents .documents").get_by_role("link").first.click()
    expect(page.locator("h1")).to_have_text(title)
    expect(page.get_by_role("link", name="Main Library")).to_be_visible()
    own_record = page.get_by_role("link", name="Open in the library's catalogue")
    assert own_record.get_attribute("href") == f"https://opac.example/{page.url.split('/')[-1]}"


def test_a_cataloguer_finds_where_books_like_a_new_one_are(visit):
    page, check = visit
    page.get_by_label("Title").fill("A childhood in hiding")
    page.get_by_label("Subject headings").fill(
        "Holocaust, Jewish (1939-1945)--Poland\nJews--Poland"
    )
    page.get_by_role("button", name="Suggest classes").click()
    best = page.locator(".suggested > li").first
    expect(best.locator("a.class").first).to_contain_text("940")
    expect(best.locator(".documents li")).to_have_count(5)
    check()
