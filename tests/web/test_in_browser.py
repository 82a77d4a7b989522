import pytest
from playwright.sync_api import expect

from kos import Library
from support.serving import accessibility_faults, serving

PAGES = [
    "",
    "browse/sample",
    "browse/sample-abridged/004",
    "index/sample",
    "search?q=comp",
    "sparql?query=SELECT * { ?s ?p ?o } LIMIT 3",
    "api",
    "downloads",
    "none",
]


@pytest.mark.parametrize("path", PAGES)
def test_a_page_passes_axe_and_fits_a_phone(page, url, path):
    page.goto(url + path)
    assert accessibility_faults(page) == []
    page.set_viewport_size({"width": 320, "height": 640})
    assert page.evaluate("document.documentElement.scrollWidth") <= 320


def test_the_dark_entry_passes_axe_with_suggestions_open_and_prints_alone(page, url):
    page.emulate_media(color_scheme="dark")
    page.goto(f"{url}browse/sample/004?lang=de")
    page.get_by_role("combobox").fill("comp")
    expect(page.get_by_role("listbox")).to_be_visible()
    assert accessibility_faults(page) == []
    page.emulate_media(media="print")
    expect(page.locator(".tree")).to_be_hidden()
    expect(page.locator("h1")).to_be_visible()


def test_suggestions_by_keyboard(page, url):
    page.goto(f"{url}browse/sample?lang=en")
    box = page.get_by_role("combobox")
    box.fill("supercomp")
    expect(page.get_by_role("option")).to_contain_text(["004.11 Supercomputers"])
    box.press("Escape")
    expect(box).to_have_attribute("aria-expanded", "false")
    box.press("ArrowDown")
    expect(box).to_have_attribute("aria-activedescendant", "suggestion-1")
    box.press("Enter")
    expect(page).to_have_url(f"{url}browse/sample/004.11?lang=en")


def test_the_tree_opens_in_place_by_keyboard(page, url):
    page.goto(f"{url}browse/sample/005")
    tree = page.locator(".tree")
    tree.get_by_role("link", name="004 Computers").press("ArrowRight")
    child = tree.get_by_role("link", name="004.1 Kinds")
    expect(child).to_be_visible()
    page.keyboard.press("ArrowDown")
    expect(child).to_be_focused()
    tree.get_by_role("button", name="Subdivisions of 004 ").first.click()
    expect(child).to_be_hidden()
    expect(page).to_have_url(f"{url}browse/sample/005")


def test_the_tree_fetches_further_siblings(page, tmp_path):
    rows = "".join(f"C{n:03},Class\n" for n in range(130))
    (tmp_path / "flat.csv").write_text(f"notation,caption\n{rows}")
    Library(tmp_path / "data").load_scheme("flat", tmp_path / "flat.csv", notation="plain")
    with serving(tmp_path / "data") as server:
        page.goto(f"{server.url}browse/flat/C075")
        page.get_by_text("Later classes").click()
        page.get_by_text("Earlier classes").click()
        expect(page.locator(".tree a")).to_have_text([f"C{n:03} Class" for n in range(130)])


def test_the_query_form_works_without_javascript(browser, url):
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto(f"{url}sparql")
        page.get_by_label("Query").fill('SELECT ?class { ?class skos:notation "004.11" }')
        page.get_by_role("button", name="Run the query").click()
        page.locator("td a").click()
        expect(page.locator("h1")).to_have_text("004.11 Supercomputers")
