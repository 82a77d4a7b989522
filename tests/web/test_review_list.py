"""The review list at scale, local classes, history and removal, as an editor meets them."""

import io
import re

import pytest
from playwright.sync_api import expect

from kos import Library
from kos.web import create_app
from support.editors import add_editor, log_in_page
from support.pages import BROWSER
from support.schedules import write_marc
from support.serving import accessibility_faults, serving, until
from support.views import EDITION, FRAME

VIEW = "/workbench/views/short"
#: Two of its references lead to 627 in the view.
CANALS = EDITION.replace("639 <630 Hunting", "639 <630 Hunting\n    see: barges > 627.1")


def derive(library, tmp_path):
    library.load_scheme("full", write_marc(tmp_path / "full.mrk", CANALS))
    library.abridge("full", "short", frame=FRAME.split())


@pytest.fixture
def script(library, folder, tmp_path):
    derive(library, tmp_path)
    client = create_app(folder).test_client()
    token = add_editor(folder.path)["Authorization"]
    client.environ_base.update(HTTP_AUTHORIZATION=token, HTTP_ACCEPT="application/json")
    return client


def finish(script, response):
    assert response.status_code == 202, response.text
    until(lambda: script.get(response.location).json["state"] != "running")
    assert script.get(response.location).json["error"] == ""
    return script.get(response.location, headers=BROWSER).text


def test_only_what_the_editor_saw_is_accepted_or_undone(script, library):
    form = {"target": "627", "revision": script.get(f"{VIEW}?target=627").headers["X-Revision"]}
    library.views.amend("short", "accept", "630", author="bo")
    assert script.post(f"{VIEW}/accept", data=form).status_code == 409
    form["revision"] = script.get(f"{VIEW}?target=627").headers["X-Revision"]
    assert [made["class"] for made in script.post(f"{VIEW}/accept", data=form).json] == ["150"]

    latest = script.get("/workbench/history").json[0]["number"]
    assert script.post("/workbench/undo", data={"latest": latest - 1}).status_code == 409
    assert script.post("/workbench/undo").status_code == 409
    undone = script.post("/workbench/undo", data={"latest": latest})
    assert undone.json == {"undone": "Accept 1 item of short (editor)"}
    assert script.post("/workbench/undo", data={"latest": latest}).status_code == 409
    assert len(library.views.amendments("short")) == 1


def test_mappings_are_loaded_and_removed(script, library):
    table = io.BytesIO(b"from,to\n627.1,627\n639,630\n")
    form = {"id": "links", "old": "full", "new": "short", "files": (table, "links.csv")}
    assert "2 mappings" in finish(script, script.post("/workbench/load/mappings", data=form))
    same = {"id": "links", "old": "full", "new": "full"}
    assert "two different" in script.post("/workbench/load/mappings", data=same).text

    page = script.get("/workbench/remove/scheme/full", headers=BROWSER)
    assert "cannot be derived again: short" in page.text
    assert "is removed" in finish(script, script.post("/workbench/remove/mappings/links"))
    assert library.mappings.sets() == []
    assert script.post("/workbench/remove/mappings/links").status_code == 404


def test_an_editor_reviews_by_keyboard_and_adds_a_class(page, tmp_path):
    def press(keys, then):
        for key in keys.split():
            page.keyboard.press(key)
        expect(page.get_by_text(then).first).to_be_visible()
        page.wait_for_load_state()

    with serving(tmp_path / "data") as server:
        derive(Library(tmp_path / "data"), tmp_path)
        add_editor(tmp_path / "data")
        log_in_page(page, server.url)
        page.goto(server.url + VIEW[1:])
        expect(page.locator("#row-0")).to_contain_text(re.compile(r"627\.13 Locks\s+627 Waterways"))
        press("g", "2 items")
        press("j a", "2 open, 2 settled")
        assert accessibility_faults(page) == []
        press("u", "4 open, 0 settled")
        press("g", "Group by target")
        press("A Enter", "0 open, 4 settled")
        press("u", "4 open, 0 settled")
        press("j j a", "3 open, 1 settled")
        press("k Enter", "Full edition")

        press("c", "New target")
        page.keyboard.press("ControlOrMeta+a")
        page.keyboard.type("630")
        expect(page.get_by_role("status")).to_have_text("Farming")
        page.get_by_label("New target").fill("999.99")
        press("Enter", "999.99 is no class of short")

        page.get_by_role("link", name="Cancel").click()
        page.get_by_role("link", name="Add a local class").click()
        page.get_by_label("Number of the new class").fill("159")
        page.get_by_label("Caption").fill("Dreams")
        press("Enter", "After saving")
        page.get_by_role("button", name="Save").click()
        page.get_by_role("link", name="Change the caption").click()
        page.get_by_label("New caption").fill("Sleep")
        page.get_by_role("button", name="Save").click()
        expect(page.get_by_role("heading", level=1)).to_have_text("159 Sleep")

        page.goto(f"{server.url}workbench/history")
        assert accessibility_faults(page) == []
        page.get_by_role("button", name="Undo").click()
        expect(page.get_by_text("Undone: Amend short at 159")).to_be_visible()
        page.goto(f"{server.url}scheme/short/159")
        expect(page.get_by_role("heading", level=1)).to_contain_text("Dreams")
