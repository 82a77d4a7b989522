"""An editor's first hour, by what the pages say."""

from playwright.sync_api import expect

from support.editors import add_editor, log_in_page
from support.schedules import write_marc
from support.serving import accessibility_faults, serving
from support.views import EDITION, FRAME


def test_an_amendment_outlasts_a_new_edition(page, tmp_path):
    def click(name, role="button"):
        page.get_by_role(role, name=name).first.click()

    def done():
        expect(page.get_by_text("Done:")).to_be_visible(timeout=90_000)

    def load(edition):
        page.get_by_label("Files").first.set_input_files(write_marc(tmp_path / "full.mrk", edition))
        page.get_by_label("Short name").fill("full")
        click("Load")
        done()

    with serving(tmp_path / "data") as server:
        add_editor(tmp_path / "data")
        log_in_page(page, server.url)
        click("Workbench", "link")
        click("Load a scheme", "link")
        load(EDITION)

        click("Derive a view", "link")
        page.get_by_label("Short name").fill("short")
        page.get_by_label("Classes on a list").check()
        page.get_by_role("textbox", name="Numbers").fill(FRAME.replace(" ", "\n"))
        assert accessibility_faults(page) == []
        click("Derive")
        done()
        click("Review the view", "link")
        expect(page.get_by_text("3 open, 0 settled")).to_be_visible()
        click("150 Psychology", "link")
        expect(page.get_by_text("In the full edition: 627.13 Locks")).to_be_visible()
        assert accessibility_faults(page) == []
        click("Accept 627/.13")

        click("Reword senses", "link")
        page.get_by_label("New wording").fill("the five senses")
        click("Preview")
        expect(page.locator("ins")).to_have_text("the five")
        assert accessibility_faults(page) == []
        click("Save")
        click("Next to review", "link")
        expect(page.get_by_role("heading", level=1)).to_have_text("620 Engineering")

        click("Workbench", "link")
        click("Load a scheme", "link")
        load(EDITION.replace("153 <150 Memory", "153 <150 Recall"))
        expect(page.get_by_text("is now out of date")).to_be_visible()
        click("Derive again")
        page.get_by_role("heading", name="Derive short again").wait_for()
        done()
        click("Review the view", "link")
        expect(page.get_by_text("2 open, 1 settled")).to_be_visible()
        page.goto(f"{server.url}browse/short/150")
        expect(
            page.get_by_text("Including moods; the five senses; perception; recall")
        ).to_be_visible()
