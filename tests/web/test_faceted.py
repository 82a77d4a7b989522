import re

import jsonschema
import pytest

from kos import Library
from kos.demo.faceted import FACETED, add_faceted
from kos.faceted.editor import ScheduleEditor
from kos.web import create_app
from support.editors import add_editor, log_in_client, log_in_page
from support.faceted import SAMPLE, listing
from support.serving import accessibility_faults, serving


@pytest.fixture
def client(folder):
    ScheduleEditor(folder, "g").build(SAMPLE)
    return create_app(folder, TESTING=True).test_client()


@pytest.fixture
def token(folder, client):
    return add_editor(folder.path)


def api(client, name, headers=None, **asked):
    """Return the API's answer, after checking it against the API's description."""
    path, method = f"/api/ffns/{name}", "post" if headers else "get"
    response = client.open(
        path, method=method, headers=headers, query_string={"scheme": "g"} | asked
    )
    assert response.status_code == 200, response.text
    described = client.get("/api/openapi.json").json["paths"][path][method]["responses"]["200"]
    jsonschema.validate(response.json, described["content"]["application/json"]["schema"])
    return response.json


def test_the_api_reads_and_composes(client):
    kinds = [row["kind"] for row in api(client, "schedule", limit=3)]
    assert kinds == ["main class", "facet", "class"]
    assert [f["notation"] for f in api(client, "formulas")[1]["facets"]] == ["7T", "7M", "7D"]
    compound = api(client, "compose", term=["Fall", "Roses; Climbers"], **{"in.6N": "Pruning"})
    assert compound["caption"] == "Roses: Climbers: Pruning: Autumn"
    assert api(client, "explain", notation=compound["rotations"][2]) == compound
    refused = client.get("/api/ffns/compose?scheme=g&term=Cherries&in.V=Slugs")
    assert refused.status_code == 400
    assert [problem["kind"] for problem in refused.json["problems"]] == ["ambiguous", "wrong-facet"]


def test_the_api_edits_with_a_token(client, folder, token):
    new = api(client, "insert", token, caption="Tools", under="6", letter="M")["notation"]
    spade = api(client, "insert", token, caption="Spades", under=new)["notation"]
    api(client, "insert", token, caption="Hand tools", under=new, over=spade)
    api(client, "rename", token, notation=spade, caption="Shovels")
    assert api(client, "move", token, notation=new, under="6", after="6")["notation"] == "6B"
    assert [row[2] for row in listing(folder)[1:4]] == ["Tools", "Hand tools", "Shovels"]
    gone = api(client, "remove", token, notation="6B", whole="true", into="6N")["withdrawn"]
    assert list(gone.values()) == ["6N"] * 3


def test_only_an_editor_edits(client, folder, token):
    paths = [f"/api/ffns/{name}?scheme=g" for name in ("insert", "move", "rename", "remove")]
    form = {"change": "remove", "whole": "yes"}
    assert {client.post(p, data=form).status_code for p in (*paths, "/faceted/g/edit/6G")} == {401}
    assert "/edit/" not in client.get("/faceted/g").text + client.get("/browse/g/6G").text
    log_in_client(client)
    assert "/edit/6G" in client.get("/faceted/g").text
    assert client.post("/faceted/g/edit/6G", data=form).status_code == 400  # No CSRF token.
    assert len(folder.history()) == 1


@pytest.mark.parametrize(
    ("form", "expected"),
    [
        ({"where": "first"}, "Pests 3, New 4, Aphids 4, Slugs 4, Diseases 3"),
        ({"where": "last"}, "Pests 3, Aphids 4, Slugs 4, New 4, Diseases 3"),
        ({"where": "after"}, "Pests 3, Aphids 4, Slugs 4, New 3, Diseases 3"),
        ({"where": "between"}, "Pests 3, New 4, Aphids 5, Slugs 5, Diseases 3"),
        ({"where": "above"}, "New 3, Pests 4, Aphids 5, Slugs 5, Diseases 3"),
        ({"change": "rename"}, "New 3, Aphids 4, Slugs 4, Diseases 3"),
        ({"change": "remove", "into": "diseases"}, "Aphids 3, Slugs 3, Diseases 3"),
        (
            {"change": "move", "where": "first", "target": "Diseases"},
            "Diseases 3, Pests 4, Aphids 5",
        ),
    ],
)
def test_each_form_makes_its_change(client, folder, token, form, expected):
    (pests,) = (mark for mark, _, caption in listing(folder) if caption == "Pests")
    sent = {"change": "insert", "caption": "New"} | form
    assert client.post(f"/faceted/g/edit/{pests}", data=sent, headers=token).status_code == 303
    assert f"Troubles 2, {expected}" in ", ".join(f"{c} {depth}" for _, depth, c in listing(folder))


def test_a_refused_form_keeps_what_was_typed_and_markup_stays_text(client, folder, token):
    caption = '<i>"Tools"</i>'
    form = {"change": "insert", "caption": caption, "letter": "G"}
    refused = client.post("/faceted/g/edit/6", data=form, headers=token)
    assert refused.status_code == 400 and "6G is in use" in refused.text
    mark = ScheduleEditor(folder, "g").insert(caption, "6G").notation
    pages = ["", f"/edit/{mark}", f"/compose?notation={mark}", f"/compose?in.6V={caption}"]
    for response in (refused, *(client.get(f"/faceted/g{page}", headers=token) for page in pages)):
        assert "<i>" not in response.text and "&lt;i&gt;&#34;Tools" in response.text


def test_search_explains_a_compound_and_other_schemes_have_no_such_pages(client, library, tmp_path):
    compound = api(client, "compose", term="Roses;Slugs")["notation"]
    assert "Roses: Slugs" in client.get(f"/search?q={compound}").text
    (tmp_path / "s.csv").write_text("notation,caption\n500,Science\n")
    library.load_scheme("s", tmp_path / "s.csv")
    assert "/faceted/" not in client.get("/browse/s/500").text
    assert client.get("/faceted/s/compose").status_code == 404


def test_composing_and_editing_in_the_browser(page, tmp_path):
    def press(name):
        page.get_by_role("button", name=name, exact=True).click()

    with serving(tmp_path / "data") as server:
        add_faceted(Library(tmp_path / "data"))
        add_editor(tmp_path / "data")
        page.goto(f"{server.url}faceted/{FACETED}/compose")
        page.get_by_label("6V Plants").fill("roses")
        page.get_by_label("6G Seasons").fill("Pruning")
        press("Compose")
        assert "in the wrong facet" in page.get_by_role("alert").inner_text()
        assert page.get_by_label("6G Seasons").get_attribute("aria-invalid") == "true"
        assert accessibility_faults(page) == []
        page.get_by_role("alert").get_by_role("link").click()
        page.get_by_role("link", name="A winter handbook of rose pruning").wait_for()
        assert page.get_by_label("6N Tasks").input_value() == "Pruning"
        assert accessibility_faults(page) == []

        log_in_page(page, server.url)
        page.goto(f"{server.url}faceted/{FACETED}")
        page.get_by_role("link", name=re.compile(r"Edit \S+ Pruning")).click()
        page.get_by_label("Which class or facet").fill("Harvesting")
        assert accessibility_faults(page) == []
        old = page.url.rpartition("/")[2]
        press("Move")
        assert f"{old} is withdrawn" in page.get_by_role("status").first.inner_text()
        new = page.url
        page.goto(f"{server.url}scheme/{FACETED}/{old}")
        page.locator(".entry .notice").get_by_role("link").click()
        page.wait_for_url(new)
