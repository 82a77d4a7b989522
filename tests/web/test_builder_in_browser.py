"""A cataloguer's tasks in a browser, on real records, at the sizes of a desk and of a phone."""

import csv
import gzip
from itertools import islice

import pytest
from playwright.sync_api import expect

from kos import Library
from support import ROOT, shared
from support.serving import accessibility_faults, serving

DESKTOP, PHONE = {"width": 1280, "height": 800}, {"width": 360, "height": 740}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The sample schedules, with the Library of Congress's cookery numbers."""
    folder = tmp_path_factory.mktemp("builder")
    with gzip.open(shared("data/ddc/lc-082-043.tsv.gz"), "rt", encoding="utf-8") as file:
        numbers = islice((line.split("\t")[0] for line in file if line.startswith("641.5")), 300)
        rows = [(id, f"Cookery book {id}", number) for id, number in enumerate(numbers)]
    with (folder / "lc.csv").open("w", newline="") as file:
        csv.writer(file).writerows([("id", "title", "classmark"), *rows])
    with serving(folder / "data") as server:
        library, demo = Library(folder / "data"), ROOT / "kos/demo"
        library.load_scheme("full", demo / "full.mrk")
        library.abridge("full", "short", frame=demo / "frame.txt", title="Abridged")
        library.load_scheme("udc", demo / "udc.csv", notation="udc")
        library.load_catalogue("lc", folder / "lc.csv", scheme="ddc")
        yield server.url


def check(page):
    assert accessibility_faults(page) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]


def choose(page, words, name):
    page.get_by_label("Find a class by its words or number").fill(words)
    page.get_by_role("button", name="Find", exact=True).click()
    page.locator("#add").get_by_role("link", name=name).first.click()


def build_french_cookery(page, site):
    page.goto(f"{site}browse/full/641.59")
    page.get_by_role("link", name="Build a number on this class").click()
    choose(page, "France", "T2--44 France")
    expect(page.locator("#number")).to_have_text("641.5944")
    expect(page.locator(".lead")).to_have_text("Cooking by country — France")
    expect(page.locator("#marc pre")).to_contain_text("$b641.59$z2$s44")
    expect(page.locator("#abridged .number")).to_contain_text("641.5")
    expect(page.locator("#documents li").first).to_contain_text("Cookery book")


def take_apart_and_find_france(page, site):
    page.goto(f"{site}ddc")
    page.get_by_label("A Dewey number").fill("641.5944/09034")
    page.get_by_role("button", name="Take it apart").click()
    expect(page.locator(".ddc-parts li")).to_contain_text(["Cooking", "France", "T1--09034"])
    return page.get_by_role("link", name="T2--44")


@pytest.mark.parametrize("size", [DESKTOP, PHONE], ids=["desktop", "phone"])
def test_a_cataloguer_reads_builds_and_copies(page, site, size):
    page.set_viewport_size(size)
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto(f"{site}browse/full/004.67")
    expect(page.locator("#inherited")).to_contain_text("computer parts in 621.39")
    page.get_by_role("button", name="Copy URI").click()
    assert page.evaluate("navigator.clipboard.readText()") == f"{site}scheme/full/004.67"
    check(page)

    build_french_cookery(page, site)
    page.get_by_role("button", name="Copy 641.5944").first.click()
    expect(page.get_by_role("button", name="Copy 641.5944").first).to_have_text("Copied")
    assert page.evaluate("navigator.clipboard.readText()") == "641.5944"
    check(page)

    take_apart_and_find_france(page, site)
    check(page)

    page.goto(f"{site}build/udc")
    choose(page, "622", "622")
    choose(page, "669", "+669")
    choose(page, "Sweden", "[…](485)")
    expect(page.locator("#number")).to_have_text("[622+669](485)")
    expect(page.locator(".lead")).to_contain_text("Sweden")
    expect(page.locator("#marc pre")).to_contain_text("=080")
    check(page)


def test_all_but_copying_works_without_javascript(browser, site):
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        build_french_cookery(page, site)
        expect(page.locator("button.copy").first).to_be_hidden()
        take_apart_and_find_france(page, site).click()
        expect(page.locator("#particular")).to_contain_text("Cookery book")
