import csv
import io
import json

import pytest
from click.testing import CliRunner

from kos.cli import main
from kos.progress import Report
from kos.store.privacy.public_store import set_private
from kos.web import create_app
from support.catalogues import Shelves
from support.pages import get_page, texts
from support.schedules import write_marc
from support.serving import accessibility_faults, serving

FULL = """
600 Technology
  see: gears > 621.8
610 Medicine
616 <610 Diseases <b>of</b> all kinds
  index: =Illness
630 Farming
"""
PAGES = [
    "",
    "/differences?old=full",
    "/index?old=full",
    "/faults",
    "/concordance",
    "/classmarks?catalogue=books",
    "/spread?catalogue=books",
    "/spread?catalogue=books&under=600",
]


def furnish(path, base_url=None):
    shelves = Shelves(path, base_url)
    shelves.library.load_scheme("full", write_marc(path / "full.mrk", FULL))
    shelves.library.abridge("full", "short", depth=2)
    shelves.classed("books", "ddc", a="616.8", b="610", c="660", d="155")
    return shelves


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    path = tmp_path_factory.mktemp("reports")
    with serving(path / "data") as server:
        yield server.url, furnish(path, server.url)


@pytest.fixture(scope="module")
def site(served):
    return create_app(served[1].folder, TESTING=True).test_client()


@pytest.fixture(scope="module")
def run(served):
    def invoke(command, status=0, input=None):
        arguments = ["--data", str(served[1].path), "scheme", *command.split()]
        result = CliRunner().invoke(main, arguments, input, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result.stderr if status else result.stdout

    return invoke


def test_the_commands(run):
    found = json.loads(run("diff full short --json"))
    assert (found["added"], found["removed"], found["changed"]) == ([], ["616"], ["600", "610"])
    assert "Classes: 0 added, 1 removed, 2 changed" in run("diff full short")
    assert "- =Illness [en]: 616\n" in run("diff full short --index")
    assert "600  reference-to-nowhere  Refers to 621.8" in run("faults short")
    assert "616  610  absorbed" in run("concordance short")
    assert "3 of 4 documents lie in 2 of 3 classes" in run("spread short books")
    assert json.loads(run("spread short books --under 600 --json"))["classes"][0]["documents"] == 2
    assert "There is no scheme 'none'" in run("diff none short", 1)
    assert "either" in run("convert short 616 --catalogue books", 2)


def test_numbers_on_standard_input_as_windows_saves_them(run):
    rows = json.loads(run("convert short --json", input="616.8\r\n 636 \r\n\r\n".encode("utf-16")))
    assert [row["abridged"] for row in rows] == ["610", "630"]
    assert run("convert short --json", input="") == "[]\n"


@pytest.mark.parametrize(
    ("command", "path", "cell"),
    [
        ("diff full short", "differences?old=full", "including-note"),
        ("diff full short --index", "index?old=full", "'=Illness"),
        ("faults short", "faults?", "reference-to-nowhere"),
        ("concordance short", "concordance?", "absorbed"),
        ("convert short --catalogue books", "classmarks?catalogue=books", "Title a"),
        ("spread short books --all", "spread?catalogue=books", "Farming"),
    ],
)
def test_a_download_is_what_the_command_prints(run, site, command, path, cell):
    printed = run(f"{command} --csv")
    assert site.get(f"/reports/short/{path}&format=csv").text.splitlines() == printed.splitlines()
    assert any(cell in row for row in csv.reader(io.StringIO(printed)))


def test_lists_are_filtered_and_paged(site):
    def listed(path):
        return texts(get_page(site, f"/reports/short/{path}"), "//tbody/tr/td[a][1]")

    assert listed("differences?old=full&change=removed") == ["616 Diseases <b>of</b> all kinds"]
    assert listed("differences?old=full&change=changed&limit=1&offset=1") == ["610 Medicine"]
    assert listed("concordance?number=61&fate=kept") == ["610 Medicine"]
    assert listed("spread?catalogue=books&under=600") == ["610 Medicine", "630 Farming"]


def test_wrong_addresses_say_what_is_wrong(site):
    assert "parameter old" in get_page(site, "/reports/short/differences", 400).text_content()
    assert "not a view" in get_page(site, "/reports/full/faults", 404).text_content()
    get_page(site, "/reports/short/spread?catalogue=none", 404)


def test_a_cached_report_is_hidden_once_its_scheme_is_private(tmp_path):
    shelves = furnish(tmp_path)
    shelves.scheme("open", "600")
    site = create_app(shelves.folder, TESTING=True).test_client()
    get_page(site, "/reports/open/differences?old=short")
    with shelves.folder.write("Hide", Report()) as draft:
        set_private(draft, "full", True)
    get_page(site, "/reports/open/differences?old=short", 404)
    assert not get_page(site, "/reports/open").xpath("//option")


def test_a_reader_reaches_the_reports_and_they_pass_axe(page, served):
    page.goto(f"{served[0]}browse/short")
    page.get_by_role("link", name="Reports").click()
    page.get_by_role("button", name="Compare").click()
    assert "Including diseases" in page.locator("table").inner_text()
    page.set_viewport_size({"width": 320, "height": 640})
    for path in PAGES:
        assert page.goto(f"{served[0]}reports/short{path}").ok
        assert accessibility_faults(page) == []
        assert page.evaluate("document.documentElement.scrollWidth") <= 320, path
