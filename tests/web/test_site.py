"""The library's own site, and what a schedule opens on, at desktop and phone size."""

import os
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from kos import Library
from kos.errors import KosError
from kos.web import create_app
from support import shared
from support.serving import accessibility_faults, serving

DESKTOP, PHONE = {"width": 1280, "height": 720}, {"width": 360, "height": 640}
LOGO = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><path d="M0 0h9v9z"/></svg>'
UDC = """notation,caption,broader
-,Auxiliaries,
--,Signs,-
+,Addition,--
---,Numbers,-
(1/9),Place,---
(4),Europe,(1/9)
----,Main tables,
5,Science,----
6,Technology,----
62,Engineering,6
"""


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    """Serve a small UDC under a library's own name."""
    path = tmp_path_factory.mktemp("own")
    for name, text in {"logo.svg": LOGO, "own.css": "h1 { color: navy }", "udc.csv": UDC}.items():
        (path / name).write_text(text)
    settings = {
        "KOS_SITE_NAME": "Town & <Gown> Library",
        "KOS_SITE_LOGO": path / "logo.svg",
        "KOS_SITE_STYLESHEET": path / "own.css",
        "KOS_SITE_FOOTER": "<b>Open</b> daily. [Imprint](/imprint) [No](javascript:x)",
    }
    with serving(path / "data", **settings) as server:
        library = Library(path / "data")
        library.load_scheme("udc", path / "udc.csv", notation="udc")
        yield server.url, library


def check_both_sizes(page):
    for size in (PHONE, DESKTOP):
        page.set_viewport_size(size)
        assert page.evaluate("document.documentElement.scrollWidth") <= size["width"]
        assert accessibility_faults(page) == []


def test_settings_give_the_site_its_name_logo_footer_and_style(page, own):
    page.goto(own[0])
    expect(page).to_have_title("Schemes · Town & <Gown> Library")
    expect(page.locator("h1")).to_have_css("color", "rgb(0, 0, 128)")
    expect(page.locator(".wordmark")).to_have_accessible_name("Town & <Gown> Library")
    expect(page.locator(".wordmark img")).to_have_js_property("naturalWidth", 9)
    footer = page.get_by_role("contentinfo")
    expect(footer).to_have_text("<b>Open</b> daily. Imprint [No](javascript:x)")
    expect(footer.get_by_role("link")).to_have_attribute("href", "/imprint")
    check_both_sizes(page)


def test_without_settings_the_site_has_none_of_that(client):
    assert "site-footer" not in client.get("/").text
    assert client.get("/site/logo").status_code == 404


@pytest.mark.parametrize(
    ("name", "cause"), [("gone.png", "cannot be read"), ("logo.html", "ends in .svg")]
)
def test_a_logo_that_cannot_be_used_stops_the_start(folder, tmp_path, name, cause):
    with pytest.raises(KosError, match=f"KOS_SITE_LOGO.*{cause}"):
        create_app(folder, KOS_SITE_LOGO=tmp_path / name)


def test_several_workers_refuse_a_bad_setting_with_one_message(tmp_path):
    call = [sys.executable, "-m", "kos", "serve", "--port", "0", "--workers", "2"]
    settings = {"KOS_DATA": str(tmp_path / "data"), "KOS_SITE_STYLESHEET": "gone.css"}
    done = subprocess.run(
        call, env=os.environ | settings, capture_output=True, text=True, timeout=120
    )
    assert (done.returncode, done.stderr.count("gone.css cannot be read")) == (1, 1)
    assert "Traceback" not in done.stderr


def test_the_sample_opens_on_its_main_classes_with_the_tables_apart(page, url):
    page.goto(f"{url}browse/sample")
    expect(page.locator("#classes .number")).to_have_text([f"{n}00" for n in range(10)])
    page.get_by_text("Table 2").click()
    check_both_sizes(page)
    page.locator("#tables").get_by_role("link", name="T2--4 Europe").click()
    page.wait_for_url("**/T2--4")
    expect(page.locator(".tree details[open] summary")).to_have_text("Table 2")
    expect(page.locator(".tree [aria-current]")).to_be_in_viewport(ratio=0.9)


def test_headings_without_a_number_give_way_to_what_they_head(page, own):
    page.goto(f"{own[0]}browse/udc")
    expect(page.locator("#classes .number")).to_have_text(["5", "6"])
    expect(page.locator("#tables summary")).to_have_text(["Signs", "Numbers"])
    page.goto(f"{own[0]}browse/udc/62")
    expect(page.locator(".trail a")).to_have_text(["6 Technology"])
    expect(page.locator(".tree > ul .number")).to_have_text(["5", "6", "62"])


@pytest.mark.parametrize("with_script", [True, False])
def test_the_udc_summary_shows_its_main_classes_and_keeps_the_class_in_view(
    browser, own, with_script
):
    url, library = own
    if len(library.schemes()) == 1:
        library.load_scheme("summary", shared("data/udc/udcs-skos.rdf.gz"))
    with browser.new_context(java_script_enabled=with_script, viewport=DESKTOP) as context:
        page = context.new_page()
        page.goto(f"{url}browse/summary")
        expect(page.locator("#classes .number")).to_have_text(list("012356789"))
        page.goto(f"{url}browse/summary/799")
        expect(page.locator(".tree [aria-current]")).to_be_in_viewport(ratio=0.9)
        expect(page.locator("h1")).to_be_in_viewport()
        if with_script:
            check_both_sizes(page)


def test_a_phone_shows_the_entry_first_and_the_menu_needs_no_script(browser, url):
    with browser.new_context(java_script_enabled=False, viewport=PHONE) as context:
        page = context.new_page()
        page.goto(f"{url}browse/sample/004.11")
        assert page.locator("h1").bounding_box()["y"] < PHONE["height"] / 3.5
        shelves = page.get_by_role("navigation", name="Site").get_by_role("link", name="Shelves")
        expect(shelves).to_be_hidden()
        page.get_by_role("button", name="Menu").click()
        shelves.click()
        expect(page.locator("h1")).to_have_text("Shelves")
