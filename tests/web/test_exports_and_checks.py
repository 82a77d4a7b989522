import io

from lxml import html

from kos.schemes.exports import FORMATS
from kos.schemes.scheme import Scheme
from kos.store.folder import Folder
from support.serving import accessibility_faults


def test_a_scheme_page_links_to_every_export(client, demo):
    scheme = Scheme(Folder(demo[1]).current(), "sample-abridged", "de")
    page = html.fromstring(client.get("/browse/sample-abridged?lang=de").text)
    for url, output in zip(page.xpath("//*[@id='download']//@href"), FORMATS.values(), strict=True):
        output.write(scheme, expected := io.BytesIO())
        with client.get(url) as response:
            assert (response.mimetype, response.data) == (output.media_type, expected.getvalue())
        assert (
            client.get(url, headers={"If-None-Match": response.headers["ETag"]}).status_code == 304
        )


def test_an_editor_goes_from_the_checks_to_a_class(page, url):
    page.goto(f"{url}browse/sample")
    page.get_by_role("link", name="Checks").click()
    assert "meets the integrity conditions" in page.inner_text("main")
    assert accessibility_faults(page) == []
    page.get_by_role("link", name="A reference to a number that the scheme lacks").click()
    assert "Refers to T5--9457" in page.inner_text("table")
    assert accessibility_faults(page) == []
    page.click("table a")
    assert page.url == f"{url}browse/sample/305"


def test_an_unknown_check(client):
    assert client.get("/check/sample/none").status_code == 404
