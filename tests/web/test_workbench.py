import io
import time

import psutil
import pytest
from filelock import FileLock

from kos.jobs import Jobs
from kos.views.workbench import Workbench
from kos.web import create_app
from support.editors import add_editor, log_in_client
from support.pages import BROWSER, get_page, texts
from support.schedules import write_marc
from support.views import EDITION, FRAME, amend

ENTRY = "/workbench/views/short/entries/150"


@pytest.fixture
def app(library, folder, tmp_path):
    library.load_scheme("full", write_marc(tmp_path / "full.mrk", EDITION))
    library.abridge("full", "short", frame=FRAME.split())
    return create_app(folder)


@pytest.fixture
def token(folder, app):
    return add_editor(folder.path) | {"Accept": "application/json"}


@pytest.fixture
def script(app, token):
    client = app.test_client()
    client.environ_base.update({f"HTTP_{name.upper()}": value for name, value in token.items()})
    return client


def ended(script, response):
    assert response.status_code == 202, response.text
    while (job := script.get(response.location).json)["state"] == "running":
        time.sleep(0.05)
    return job


def test_every_route_needs_an_editor_and_every_form_its_token(app, token):
    values = {
        "id": "short",
        "name": "150",
        "kind": "scheme",
        "amendment": "a",
        "decision": "confirm",
    }
    anyone, editor = app.test_client(), app.test_client()
    log_in_client(editor)
    rules = [rule for rule in app.url_map.iter_rules() if rule.endpoint.startswith("workbench.")]
    assert len(rules) > 10
    for rule in rules:
        path = rule.build({name: values[name] for name in rule.arguments})[1]
        for method in rule.methods & {"GET", "POST"}:
            assert anyone.open(path, method=method).status_code == 401
        if "POST" in rule.methods:
            assert "CSRF" in editor.post(path).text


def test_pages_keep_an_editors_words_as_text(script, library, folder, tmp_path):
    words = '<script>alert("x")</script>'
    form = {"action": "reword", "of": "senses", "text": words}
    preview = script.post(f"{ENTRY}/amend", data=form | {"preview": ""}, headers=BROWSER)
    assert "<ins>&lt;script&gt;" in preview.text and words not in preview.text
    assert script.post(f"{ENTRY}/amend", data=form).json["author"] == "editor"
    library.load_scheme("full", write_marc(tmp_path / "f.mrk", EDITION.replace("Senses", "Sight")))
    assert "This view is out of date" in get_page(script, "/browse/short").text_content()
    library.derive_again("short")
    for path in (ENTRY, "/workbench/views/short", "/workbench/views/short/amendments"):
        assert f"Reword “senses” as “{words}”" in get_page(script, path).text_content()
    for path in ("", "derive", "views/short/recipe", "load/catalogue", "rules/child-topics"):
        assert texts(get_page(script, f"/workbench/{path}"), "//h1")
    (suspended,) = script.get("/workbench/views/short?kind=ground-changed&under=100").json
    script.post(f"/workbench/views/short/amendments/{suspended['amendment']}/withdraw")
    assert script.get("/workbench/views/short/amendments").json == []


def test_a_long_note_is_reworded_from_its_link(script, library, folder):
    long = "A paragraph. " * 900 + "One more.\nAnd another."
    amend(Workbench(folder), "add-note", "150", kind="Manual", text=long)
    (link,) = get_page(script, ENTRY).xpath("//a[starts-with(., 'Reword A paragraph')]/@href")
    (form,) = get_page(script, link).xpath("//form[@class='amend']")
    assert len(link) < 300 and form.fields["text"].strip() == long
    script.post(form.action, data=dict(form.form_values()) | {"text": "Short.\r\nVery."})
    assert library.entry("short", "150")["notes"][-1]["text"] == "Short.\nVery."


def test_the_second_editor_is_told_and_keeps_what_they_typed(script, folder):
    form = {"action": "add-topic", "text": "dreams", "revision": script.get(ENTRY).json["revision"]}
    amend(Workbench(folder), "remove", "150", of="moods")
    refused = script.post(f"{ENTRY}/amend", data=form, headers=BROWSER)
    assert refused.status_code == 409
    assert "by ann: Remove “moods”" in refused.text and 'value="dreams"' in refused.text
    assert len(script.get(ENTRY).json["amendments"]) == 1


def test_a_class_is_kept_by_a_job_after_a_preview(script):
    path = "/workbench/views/short/entries/153/amend"
    assert texts(get_page(script, f"{path}?action=keep"), "//del") == [
        "memory",
        "For locks, see 627/.13",
    ]
    assert ended(script, script.post(path, data={"action": "keep"}))["result"]["classes"] == 7


def test_a_recipe_is_fitted_to_an_uploaded_catalogue_and_applied_elsewhere(script, library):
    books = (io.BytesIO(b"id,title,classmark\n1,Lures,639.2\n"), "books.csv")
    upload = {"id": "books", "scheme": "ddc", "files": books}
    assert ended(script, script.post("/workbench/load/catalogue", data=upload))["state"] == "done"
    path = "/workbench/views/short/recipe"
    (form,) = get_page(script, path).xpath("//form[@class='recipe']")
    assert form.fields["numbers"].split() == FRAME.split()
    fitted = dict(form.form_values()) | {"frame": "usage", "usage": "books", "amount": "1"}
    assert ended(script, script.post(path, data=fitted))["result"]["classes"] == 4
    file = (io.BytesIO(script.get(f"{path}.toml").data), "short.toml")
    ended(script, script.post("/workbench/apply", data={"recipe": file, "id": "copy"}))
    assert library.entry("copy", "639")["narrower"] == ["639.2"]


def test_a_wrong_recipe_comes_back_in_its_form(script):
    form = {"source": "full", "id": "new", "frame": "depth", "depth": "2", "expand": "151"}
    for change, fault in (
        ({}, "nearest is 150"),
        ({"id": "full"}, "taken"),
        ({"depth": "x"}, "levels"),
    ):
        refused = script.post("/workbench/derive", data=form | change, headers=BROWSER)
        assert refused.status_code in (400, 404)
        assert fault in refused.text and "151</textarea>" in refused.text


def test_a_bad_upload_fails_by_its_own_name_and_leaves_nothing(script, folder, monkeypatch):
    def upload(content):
        form = {"id": "new", "files": (io.BytesIO(content), "../mine.xml")}
        return script.post("/workbench/load/scheme", data=form)

    job = ended(script, upload(b"<collection><record>"))
    assert job["state"] == "failed" and job["error"].startswith("../mine.xml")
    assert [path.name for path in folder.path.glob("jobs/*/*")] == ["status.json"]
    monkeypatch.setenv("KOS_UPLOAD_MB", "1")
    refused = upload(b"x" * 1_100_000)
    assert refused.status_code == 413 and "KOS_UPLOAD_MB" in refused.text


def test_an_upload_can_be_private_from_its_first_moment(app, script):
    table = "Nr;Was\n1;Żuk\n2;Łoś\n".encode("cp1250")
    form = {
        "id": "new",
        "private": "on",
        "encoding": "cp1250",
        "columns": "notation=Nr\ncaption=Was",
    }
    upload = script.post("/workbench/load/scheme", data=form | {"files": (io.BytesIO(table), "t")})
    assert ended(script, upload)["result"]["classes"] == 2
    assert "Łoś" in script.get("/browse/new").text
    assert app.test_client().get("/browse/new").status_code == 404


def test_behind_a_long_write_readers_go_on_and_editors_are_told(script, folder, monkeypatch):
    monkeypatch.setenv("KOS_JOBS", "1")
    with FileLock(folder.path / "write.lock"):
        waiting = script.post("/workbench/views/short/derive")
        assert "KOS_JOBS" in script.post("/workbench/views/short/derive").text
        assert get_page(script, waiting.location).xpath("//progress")
        assert script.get("/browse/short/150").status_code == 200
        assert (
            script.post(f"{ENTRY}/amend", data={"action": "remove", "of": "moods"}).status_code
            == 503
        )
        psutil.Process(Jobs(folder.path).latest()[0].process[0]).kill()
        assert "was stopped" in ended(script, waiting)["error"]


def test_forms_and_jobs_name_no_file_of_the_server(script, folder, caplog):
    lock = folder.path / "write.lock"
    lock.unlink(missing_ok=True)
    lock.mkdir()  # No write can now take the lock, and its error names the data folder.
    form = {"action": "remove", "of": "moods"}
    refused = script.post(f"{ENTRY}/amend", data=form, headers=BROWSER)
    assert refused.status_code >= 400 and 'class="amend"' in refused.text
    started = script.post("/workbench/views/short/derive")
    job = ended(script, started)
    assert job["state"] == "failed"
    for text in (refused.text, job["error"], script.get(started.location, headers=BROWSER).text):
        assert "log says why" in text and str(folder.path) not in text
    assert str(folder.path) in caplog.text


OWN_VOCABULARY = b"""@prefix : <http://example.org/> .
:a a :Class ; :code "1" ; :name "Baking" ; :note "Unlike 2.1-2.2. For hay, see 2.1; it is 2.1 kg" .
:b a :Class ; :code "1.1" ; :name "Bread" ; :above :a ; :note "Not as in 2.2" ; :term "Rye" .
:c a :Class ; :code "2" ; :name "Farming" .
:d a :Class ; :code "2.1" ; :name "Hay" ; :above :c .
:e a :Class ; :code "2.2" ; :name "Oats" ; :above :c .
"""


def test_a_schedule_in_prose_is_loaded_abridged_and_reviewed(script, library):
    roles = {"class": "Class", "notation": "code", "caption": "name", "parent": "above"}
    roles |= {"general": "note", "index_terms": "term"}
    properties = "\n".join(f"{role}=http://example.org/{name}" for role, name in roles.items())
    form = {"id": "own", "files": (io.BytesIO(OWN_VOCABULARY), "own.ttl"), "properties": properties}
    assert ended(script, script.post("/workbench/load/scheme", data=form))["state"] == "done"
    page = get_page(script, "/browse/own/1")
    links = page.xpath("//article//p//a/@href")
    assert [link.rpartition("/")[2] for link in links] == ["2.1", "2.2", "2.1"]

    offered = get_page(script, "/workbench/derive").xpath("//input[@name='without_rules']/@value")
    assert "child-captions" in offered and "order" not in offered
    form = {"id": "cut", "source": "own", "frame": "length", "length": "1", "all_index_terms": "on"}
    refused = script.post("/workbench/derive", data=form | {"without_rules": "order"})
    assert refused.status_code == 400 and "cannot be left out" in refused.text
    assert ended(script, script.post("/workbench/derive", data=form))["state"] == "done"
    assert library.entry("cut", "1")["index_terms"] == ["Rye"]
    review = get_page(script, "/workbench/views/cut/entries/1").find_class("open-item")
    assert ["Not as in 2.2" in item.text_content() for item in review] == [True]
    (link,) = review[0].xpath(".//a[.='Edit and add the note']/@href")
    assert "Not as in 2.2" in get_page(script, link).xpath("string(//textarea[@name='text'])")
    assert "1.1 Bread" in get_page(script, "/search?scheme=cut&q=not").text_content()
