"""Starting a draft and releasing it, through the workbench's routes."""

from kos.web import create_app
from support.editors import add_editor
from support.schedules import write_marc
from support.serving import until
from support.views import EDITION, FRAME


def test_a_draft_is_released_only_when_ready_or_forced(library, folder, tmp_path):
    def finish(started):
        assert started.status_code == 303, started.text
        until(lambda: "<progress" not in client.get(started.location, headers=editor).text)
        return client.get(started.location, headers=editor).text

    def post(path, **form):
        return client.post(f"/workbench/{path}", data=form, headers=editor)

    library.load_scheme("full", write_marc(tmp_path / "full.mrk", EDITION))
    client, editor = create_app(folder).test_client(), add_editor(folder.path)
    numbers = FRAME.replace(" ", "\n")
    finish(post("derive", id="next", source="full", frame="numbers", numbers=numbers, draft="on"))
    assert client.get("/browse/next").status_code == 404
    assert "Only editors see it" in client.get("/browse/next", headers=editor).text
    download = client.head("/dump/scheme/next.csv", headers=editor)
    assert "next-draft.csv" in download.headers["Content-Disposition"]

    for id, refusal in (("ours", "is not ready"), ("full", "not a release"), ("", "be an ID")):
        refused = post("views/next/release", id=id)
        assert refused.status_code == 400 and refusal in refused.text
    done = finish(post("views/next/release", id="ours", version="<1>", force="on"))
    assert "Done: version &lt;1&gt;" in done
    assert "This is the first release" in client.get("/releases/ours").text
    form = client.get("/workbench/views/next/release", headers=editor).text
    assert 'value="ours"' in form and "No class will be dropped" in form
