import re

import jsonschema
import pytest

from kos import Library
from kos.catalogue.load import read_files
from kos.formats.source import Source
from kos.progress import Report
from kos.shelving.service import Shelves
from kos.store.folder import Folder
from kos.web import create_app
from support.editors import add_editor, log_in_page
from support.serving import accessibility_faults, serving

IDS = [f"b&{n:02}" for n in range(12)]


def load(folder, ids, append=False):
    """Load documents whose Dewey order is that of `IDS`, each sharing a heading with the next."""
    rows = (f"{id},<i>Book {n}</i>,{500 + n},S{n}|S{n + 1}" for n, id in enumerate(ids))
    file = folder.path.parent / "c.csv"
    file.write_text("\n".join(("id,title,classmark,subjects", *rows)))
    with folder.write("Load") as draft:
        read_files.load(draft, "c", [Source(file)], Report(), scheme="ddc", append=append)


@pytest.fixture
def client(folder):
    load(folder, IDS)
    return create_app(folder).test_client()


def order(client, **query):
    return client.get("/api/shelves/order", query_string={"catalogue": "c", **query})


def test_a_small_catalogue_is_ordered_on_request(client, folder):
    answer = order(client, method="gray").json
    expected = Shelves(folder).order("c", "gray")
    assert [document["id"] for document in answer["documents"]] == expected["order"]
    assert (answer["shelf"], answer["q"]) == (None, expected["q"])
    around = order(client, method="ddc", at=IDS[5], limit=3)
    assert [document["id"] for document in around.json["documents"]] == IDS[4:7]
    assert "offset=7" in around.headers["Link"]
    assert order(client, scheme="ddc", notation="510").json["total"] == 2
    assert (
        "/shelves/c/comparison"
        in client.get("/catalogue/c", follow_redirects=True, headers={"Accept": "text/html"}).text
    )


def test_a_large_one_shows_only_what_was_prepared(client, folder, monkeypatch):
    monkeypatch.setenv("KOS_SHELVE_ON_REQUEST", "5")
    assert "kos shelf mark c --method best" in order(client).json["message"]
    assert "--publish" in client.get("/api/shelves/comparison?catalogue=c").json["message"]
    assert "not been compared yet" in client.get("/shelves/c/comparison").text
    assert order(client, scheme="ddc", notation="510").status_code == 200

    shelves = Shelves(folder)
    shelves.mark("c", "ddc")
    compared = shelves.compare("c", publish=True)
    assert compared.pop("warnings") == []
    answer = order(client).json
    assert answer["shelf"] == "c-ddc" == client.get("/api/shelves").json[0]["id"]
    typed = answer["documents"][7]["mark"].lower()
    assert order(client, at=typed, limit=1).json["documents"][0]["id"] == IDS[7]
    assert client.get("/api/shelves/comparison?catalogue=c").json == {**compared, "current": True}

    folder.upkeep = None  # It would bring the shelf up to date.
    load(folder, IDS[:8])
    for path in ("/shelves/c/comparison", f"/shelves/c?at={typed}"):
        assert "has changed since" in client.get(path).text


@pytest.mark.parametrize(
    ("query", "notice"),
    [
        ("", None),
        ("method=ddc", None),
        ("method=best", "has not been computed"),
        ("scheme=ddc&notation=500", "opened at that class"),
    ],
)
def test_a_large_one_always_opens_in_class_order(client, monkeypatch, query, notice):
    monkeypatch.setenv("KOS_SHELVE_ON_REQUEST", "5")
    page = client.get(f"/shelves/c?{query}")
    assert page.status_code == 200 and "kos shelf" not in page.text
    assert re.findall('"shelf-mark">(.*?)<', page.text) == ["500", "501", "502", "503", "504"]
    assert notice in page.text if notice else 'class="notice' not in page.text
    assert "Compute this order" not in page.text
    assert client.get(f"/shelves/c/list.csv?{query}").text.count("\n") == 13


def test_class_order_is_the_same_at_any_size(folder, monkeypatch, tmp_path):
    numbers = ["QA76.9 $bB2", "QA76.73.P9 $bA1", "QA76.9 $bA12", "", "B72 $bZ9", "QA9 $bC3"]
    records = (
        f"=LDR  00000nam a2200000 a 4500\n=001  r{n}\n=245  00$aBook\n"
        + (f"=050  00$a{number}\n" if number else "")
        for n, number in enumerate(numbers)
    )
    (tmp_path / "c.mrk").write_text("\n".join(records))
    Library(folder).load_catalogue("c", tmp_path / "c.mrk")
    client = create_app(folder).test_client()
    monkeypatch.setenv("KOS_SHELVE_ON_REQUEST", "1")
    ids = [document["id"] for document in order(client, method="lcc").json["documents"]]
    assert ids == Shelves(folder).order("c", "lcc")["order"] == ["r4", "r5", "r1", "r2", "r0", "r3"]
    for at, id in {"r2": "r2", "QA10": "r1"}.items():
        assert order(client, method="lcc", at=at, limit=1).json["documents"][0]["id"] == id
    assert order(client, method="udc").status_code == 400


@pytest.mark.parametrize("marks", [("b", "a"), ("", "")])
def test_a_large_one_opens_with_a_local_scheme_or_none(folder, monkeypatch, tmp_path, marks):
    (tmp_path / "c.csv").write_text("id,title,classmark\n1,One,{}\n2,Two,{}".format(*marks))
    Library(folder).load_catalogue("c", tmp_path / "c.csv", scheme="local")
    monkeypatch.setenv("KOS_SHELVE_ON_REQUEST", "1")
    page = create_app(folder).test_client().get("/shelves/c").text
    assert "Class order" in page
    assert (page.index("Two") < page.index("One")) == any(marks)


def test_an_editor_computes_what_readers_may_not(page, tmp_path):
    load(Folder(tmp_path / "data"), IDS)
    add_editor(tmp_path / "data")
    with serving(tmp_path / "data", KOS_SHELVE_ON_REQUEST=5) as server:
        assert page.request.post(f"{server.url}shelves/c/prepare").status == 401
        log_in_page(page, server.url)
        page.goto(f"{server.url}shelves/c?method=gray")
        for width in (360, 1280):
            page.set_viewport_size({"width": width, "height": 720})
            assert accessibility_faults(page) == []
            assert page.evaluate("document.documentElement.scrollWidth") <= width
        page.get_by_role("button", name="Compute this order").click()
        page.get_by_role("link", name="Browse the shelf").click(timeout=90_000)
        page.wait_for_url("**shelf=c-gray")
        page.get_by_role("link", name="Compare shelf orders").click()
        page.get_by_role("button", name="Compare the orders").click()
        page.get_by_role("link", name="Compare shelf orders").click(timeout=90_000)
        page.get_by_text("Upper bound").first.wait_for()


def test_answers_follow_a_reload(client, folder):
    assert order(client).json["total"] == 12
    Shelves(folder).compare("c", publish=True)
    load(folder, ["new"], append=True)
    assert order(client).json["total"] == 13
    assert client.get("/api/shelves/comparison?catalogue=c").json["documents"] == 13


def test_answers_are_as_described(client, folder):
    Shelves(folder).mark("c")
    paths = client.get("/api/openapi.json").json["paths"]
    for path in ("/api/shelves", "/api/shelves/order", "/api/shelves/comparison"):
        schema = paths[path]["get"]["responses"]["200"]["content"]["application/json"]["schema"]
        jsonschema.validate(client.get(f"{path}?catalogue=c").json, schema)


def test_a_long_shelf_list_is_one_table(client, folder):
    load(folder, [f"b{n}" for n in range(1_200)])
    Shelves(folder).mark("c", "gray")
    text = client.get("/shelves/c/list.csv").text
    assert (text.count("\ufeff"), text.count("shelf_mark"), text.count("\n")) == (1, 1, 1_201)


@pytest.mark.parametrize(
    ("query", "status"),
    [
        ("method=worst", 400),
        ("features=colour", 400),
        ("method=lcc", 400),
        ("notation=500", 400),
        ("scheme=ddc&notation=x", 400),
        ("at=nothing", 404),
        ("shelf=nothing", 404),
        ("scheme=ddc&notation=700", 200),
        ("scheme=ddc&notation=&at=", 200),
    ],
)
def test_odd_requests(client, query, status):
    assert client.get(f"/shelves/c?{query}").status_code == status
    assert client.get(f"/api/shelves/order?catalogue=c&{query}").status_code == status
    for path in ("comparison", "comparison.svg", "list.csv"):
        assert client.get(f"/shelves/c/{path}?{query}").status_code in (200, status)


def test_walking_the_shelf_in_a_browser(page, tmp_path):
    folder = Folder(tmp_path / "data")
    load(folder, IDS)
    Shelves(folder).mark("c", "ddc")
    chosen = page.locator(".bookshelf > [aria-current] h2")
    with serving(folder.path) as server:
        page.goto(server.url)
        page.get_by_role("banner").get_by_role("link", name="Shelves").click()
        assert accessibility_faults(page) == []
        page.get_by_role("link", name="c-ddc").click()
        page.get_by_role("link", name="Right").click()
        assert chosen.inner_text() == "<i>Book 4</i>"
        assert page.locator(".bookshelf mark").all_inner_texts() == ["S4", "S4", "S5", "S5"]
        page.get_by_role("link", name="Book 5").click()
        page.get_by_role("link", name="Left").click()
        assert chosen.inner_text() == "<i>Book 1</i>"
        assert accessibility_faults(page) == []
        page.get_by_role("link", name=f"Record {IDS[2]}").click()
        page.get_by_role("region", name="On the shelf").get_by_role("link").click()
        assert chosen.inner_text() == "<i>Book 2</i>"

        page.get_by_role("combobox", name="Order").select_option("gray")
        page.get_by_role("button", name="Show").click()
        page.wait_for_url("**method=gray**")
        assert chosen.inner_text() == "<i>Book 2</i>"

        page.get_by_role("link", name="Compare shelf orders").click()
        assert page.locator(".shelf-chart .used").nth(6).bounding_box()["width"] > 100
        assert accessibility_faults(page) == []
