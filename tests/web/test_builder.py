"""The cataloguer's pages: inherited notes, numbers taken apart, and the builder."""

from urllib.parse import urlencode

import pytest

from kos import Library
from kos.classmarks.reader import DDC, UDC
from kos.progress import Report
from kos.reports.captions import ClassmarkCaptions
from kos.reports.convert_numbers import convert, convert_one
from kos.schemes.scheme import Scheme
from kos.store.folder import Folder
from kos.udc.compose import compose, list_ways
from kos.web import create_app
from support.dewey import SCHEDULE, load_schedule
from support.pages import get_page, panel, texts


def build(client, scheme, *parts, status=200, **others):
    query = urlencode({"part": parts, **others}, doseq=True)
    return get_page(client, f"/build/{scheme}?{query}", status)


def test_a_class_shows_the_notes_that_it_inherits(client, demo):
    found = panel(get_page(client, "/browse/sample/004.67"), "Notes that also apply here")
    lines = texts(found, "p")
    assert [line for line in lines if line.startswith("Inh")][:2] == [
        "Inherited from 004.6 Networks",
        "Inherited from 004 Computers and networks",
    ]
    assert any("Class the making of computer parts in 621.39" in line for line in lines)
    assert "/browse/sample/621.39" in found.xpath(".//a/@href")
    inherited = Library(demo[1]).entry("sample", "004.67")["inherited"]
    text = "Class the making of computer parts in 621.39"
    assert {"class": "004", "kind": "ClassElsewhere", "text": text} in inherited


def test_only_notes_with_hierarchical_force_are_inherited(library, tmp_path):
    (tmp_path / "s.mrk").write_text(
        "\n".join(
            [
                *("=LDR  00000nw  a2200000n  4500", r"=084  0\$addc", r"=153  \\$a500$jScience"),
                *(r"=680  1\$iClass here$tnature", r"=680  0\$iClass here$tmuseums"),
                *(r"=680  1\$iIncluding$tfairs", r"=761  \0$iAdd to$b5$z2$d4$c9", ""),
                *("=LDR  00000nw  a2200000n  4500", r"=153  \\$a510$jSums"),
                *(r"=253  0\$iFor$tlogic$i, see$a160", ""),
                *("=LDR  00000nw  a2200000n  4500", r"=153  \\$a512$jAlgebra"),
            ]
        )
    )
    library.load_scheme("s", tmp_path / "s.mrk")
    inherited = library.entry("s", "512")["inherited"]
    assert [(note["class"], note["text"]) for note in inherited] == [
        ("510", "For logic, see 160"),
        ("500", "Class here nature"),
    ]
    assert library.entry("s", "500")["inherited"] == []


def test_a_number_is_taken_apart_and_says_what_that_rests_on(client):
    page = get_page(client, "/ddc?number=641.5/944")
    assert texts(page, "//main//p[@class='lead']") == ["Cooking by country — France"]
    assert texts(page, "//ol[@class='ddc-parts']//mark") == ["641.59", "44"]
    assert "according to 641.59" in page.text_content()
    assert "general patterns" not in page.text_content()
    assert "general patterns" in get_page(client, "/ddc?number=346.43048").text_content()
    assert texts(get_page(client, "/ddc?number=<b>", 400), "//*[@role='alert']")[0].startswith(
        "'<b>'"
    )
    assert client.get("/api/ddc/parse?number=641.5944").json["base"] == "641.59"
    built = client.get("/api/ddc/build?base=598&part=T1--09&part=T2--44")
    assert built.json["notation"] == "598.0944"
    assert client.get("/api/ddc/build?base=598&part=T2--44").status_code == 400


def test_the_builder_offers_only_what_the_instructions_allow(client):
    page = build(client, "sample", "641.59")
    assert texts(page, "//summary[../@class='offer']") == [
        "A number from T2--4-9",
        "Standard subdivisions",
    ]
    offered = texts(page, "(//details[@class='offer'])[1]//li")
    assert "T2--43 Germany → 641.5943" in offered and not any("T2--3 " in line for line in offered)
    refused, *_ = texts(build(client, "sample", "641.59", q="dogs"), "//*[@id='add']/ul/li")
    assert "No instruction allows 636.7 to be added to 641.59" in refused
    page = build(client, "sample", "598", "636.7", status=400)
    assert "No instruction allows" in texts(page, "//*[@role='alert']")[0]
    build(client, "sample", *["598"] * 30, status=400)
    get_page(client, "/build/sample-faceted", 404)


def test_one_number_is_abridged_as_it_is_among_many(demo):
    view = Scheme(Folder(demo[1]).current(), "sample-abridged")
    numbers = ["598.0943", "598.3209411", "641.59411", "616.1075", "551.483403", "704.9432"]
    assert {n: convert_one(view, n) for n in numbers} == convert(view, numbers, Report())


@pytest.mark.parametrize(
    ("parts", "notation", "compounds"),
    [
        ([], "622", ["622"]),
        (["622"], "(485)", ["622(485)"]),
        (["622"], "669", ["622:669", "622+669", "622::669"]),
        (["622", "+669"], "(485)", ["622+669(485)", "[622+669](485)"]),
        (["622"], "62-5", ["622-5", "622:62-5", "622+62-5", "622::62-5"]),
        (["51"], "62-5", ["51:62-5", "51+62-5", "51::62-5"]),
        (["622"], "(0...)", []),
        (["622"], "mines", []),
    ],
)
def test_the_ways_of_adding_to_a_udc_compound(parts, notation, compounds):
    assert [compose([*parts, way.part]).normal for way in list_ways(parts, notation)] == compounds


def test_compound_and_built_numbers_are_listed_with_captions(client):
    page = get_page(client, "/browse/sample-udc/34")
    listed = texts(page, "//*[@id='combinations']//li")
    assert "34:502/504 Law and the courts : The environment and its care 1" in listed
    assert "1:34 Philosophy in relation to law 1" in listed  # An editor described it.
    for path, caption in {
        "/udc/search?q=34": "Crime and punishment — Children",
        "/find?scheme=sample-abridged&notation=598.0944": "Birds — France",
        "/find?scheme=sample&notation=598.0944&lang=de": "Frankreich",
    }.items():
        assert caption in " ".join(texts(get_page(client, path), "//*[@class='built-caption']"))


def test_a_built_class_without_a_caption_gets_that_of_its_parts(shelves, tmp_path):
    load_schedule(shelves.library, tmp_path, text=SCHEDULE + "641.5944,,,\n")
    client = create_app(shelves.folder).test_client()
    assert texts(get_page(client, "/browse/full/641.5944"), "//h1") == [
        "641.5944 Local cookery — France"
    ]
    below = texts(get_page(client, "/browse/full/641.59"), "//*[@id='classes']//li")
    assert below == ["641.5944 Local cookery — France"]


def test_a_private_schedule_gives_captions_to_editors_only(shelves, tmp_path):
    load_schedule(shelves.library, tmp_path, private=True)
    shelves.classed("c", "ddc", book="641.5944")
    assert ClassmarkCaptions(shelves.state).find(DDC, "641.5944") == "Local cookery — France"
    client = create_app(shelves.folder).test_client()
    for path in (
        "/find?scheme=ddc&notation=T2--44",
        "/classmarks/ddc/641.5944",
        "/catalogues/c/book",
        "/ddc?number=641.5944",
        "/api/ddc/parse?number=641.5944",
    ):
        response = client.get(path)
        assert response.status_code == 200 and "641.59" in response.text
        assert "France" not in response.text and "cookery" not in response.text
    assert client.get("/ddc?number=641.5944&scheme=full").status_code == 404
    assert client.get("/build/full").status_code == 404


@pytest.mark.parametrize(
    ("time", "years"),
    [("15", "1500–1599"), ("1989", "1989"), ("14/15", "1400–1599"), ("1989/...", "1989–")],
)
def test_a_time_that_the_schedule_lacks_is_captioned_in_years(demo, time, years):
    captions = ClassmarkCaptions(Folder(demo[1]).current())
    assert captions.find(UDC, f'622"{time}"') == f"Mines — {years}"
