"""An edition from its first draft to its second release, by what the pages say."""

import re

from playwright.sync_api import expect

from kos import Library
from kos.store.folder import Folder
from kos.web import create_app
from support import shared
from support.editors import add_editor, log_in_page
from support.serving import accessibility_faults, serving


def test_an_abridged_nace_follows_the_next_edition(page, tmp_path):
    files = shared("data/editions")

    def click(name, role="button"):
        page.get_by_role(role, name=name, exact=isinstance(name, str)).first.click()

    def fill(label, text):
        page.get_by_label(label).first.fill(text)

    def see(text):
        expect(page.get_by_text(text).first).to_be_visible(timeout=120_000)

    def load(what, file, id, **choices):
        click("Workbench", "link")
        click(what, "link")
        page.get_by_label("Files").first.set_input_files(files / file)
        fill("Short name", id)
        for label, value in choices.items():
            page.get_by_label(f"{label} edition").last.select_option(value)
        click("Load")
        see("Done:")

    def review():
        click("Review the view", "link")
        click(re.compile("Accept (all|the) .* of this list"))
        see("Nothing is left to review")

    with serving(tmp_path / "data") as server:
        add_editor(tmp_path / "data")
        log_in_page(page, server.url)
        visitor = create_app(Folder(tmp_path / "data")).test_client()
        load("Load a scheme", "nace2.csv.gz", "nace2")

        click("Derive a view", "link")
        fill("Short name", "next")
        page.get_by_label("Classes with short numbers").check()
        fill("Greatest length", "2")
        page.get_by_text("Exceptions:").click()
        fill("Keep everything under", "25")
        expect(page.get_by_label("Start as a draft")).to_be_checked()
        click("Derive")
        see("Done:")
        assert visitor.get("/browse/next").status_code == 404
        review()

        fill("Number of the entry to open", "25.9")
        click("Open")
        click("Add a local class", "link")
        fill("Number of the new class", "25.95")
        fill("Caption", "Bell founding")
        click("Save")
        click("Release", "link")
        see("Ready:")
        fill("Short name", "ours")
        click("Release")
        see("Done: version 1")
        listed = visitor.get("/dump/scheme/ours.nt").text
        first = re.findall(r"(?m)^<(\S+)> <\S+#type> <\S+#Concept> ", listed)
        weapons = Library(tmp_path / "data").entry("ours", "25.40")["uri"]
        assert len(first) == 135 and weapons in first

        load("Load a scheme", "nace21.csv.gz", "nace21")
        load("Load mappings", "nace2-nace21.csv", "table", Old="nace2", New="nace21")
        click("Workbench", "link")
        click("nace2 (abridged)", "link")
        click("Recipe", "link")
        page.get_by_label("Full edition").first.select_option("nace21")
        click("Save and derive")
        see("Done:")
        review()
        assert visitor.get("/dump/scheme/ours.nt").text == listed
        click("Release", "link")
        see("Classes that will be dropped")
        assert accessibility_faults(page) == []
        click("Release")
        see("Done: version 2")
        click("See the release", "link")
        expect(page.get_by_role("row", name="Number reused 25.40")).to_contain_text("Forging")
        assert accessibility_faults(page) == []

        page.context.clear_cookies()
        page.goto(weapons)
        expect(page.get_by_text("Use instead:")).to_contain_text("25.30 Manufacture of weapons")
        see("The number now stands for another subject")
        page.goto(f"{server.url}scheme/ours/25.95")
        expect(page.get_by_role("heading", level=1)).to_have_text("25.95 Bell founding")
        for uri in first:
            answer = page.request.get(uri, headers={"Accept": "application/n-triples"})
            assert answer.ok and f"<{uri}> " in answer.text(), uri
        assert visitor.get("/dump/scheme/ours@1.nt").text == listed
