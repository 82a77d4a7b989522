import pytest
from flask import template_rendered

from kos.web import create_app
from support.editors import add_editor, log_in_client

PAGE = "/browse/s/500"


@pytest.fixture
def load(library, tmp_path):
    def captioned(caption):
        (tmp_path / "s.csv").write_text(f"notation,caption\n500,{caption}\n510,Yeasts\n")
        library.load_scheme("s", tmp_path / "s.csv")

    captioned("Zymurgy")
    return captioned


@pytest.fixture
def app(folder, load):
    return create_app(folder)


def test_a_page_is_rendered_once_until_the_data_changes(app, load):
    client, rendered = app.test_client(), []
    with template_rendered.connected_to(lambda *_, **given: rendered.append(given), app):
        first, again = client.get(PAGE), client.get(PAGE)
        assert len(rendered) == 1
    assert (again.data, again.headers) == (first.data, first.headers)
    assert client.get(PAGE, headers={"If-None-Match": first.headers["ETag"]}).status_code == 304
    assert "lang=de" in client.get(f"{PAGE}?lang=de").text
    assert "lang=de" not in client.get(PAGE).text
    load("Brewing")
    assert "Brewing" in client.get(PAGE).text


def test_readers_and_editors_never_get_each_others_page(app, folder):
    reader, editor = app.test_client(), app.test_client()
    assert "Log in" not in reader.get(PAGE).text
    add_editor(folder.path)
    log_in_client(editor)
    assert "Log in" not in editor.get(PAGE).text
    assert "Log in" in reader.get(PAGE).text
    assert "Log in" not in editor.get(PAGE).text
