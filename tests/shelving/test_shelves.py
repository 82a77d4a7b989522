"""Shelving a catalogue through the command line, on a real store."""

import csv
import io
import json
import shutil

import pytest
from click.testing import CliRunner
from lxml import etree

from kos.catalogue.catalogue import Catalogue
from kos.cli import main
from kos.progress import Report
from kos.shelving.assign_marks import mark_new_documents
from kos.shelving.features import collect_features
from kos.shelving.options import Features
from support.shapes import violations, whole_store

BOOKS = {
    "b1": "The birds of Norway,598.09481,Birds--Norway",
    "b2": "Rivers,551.483,Rivers",
    "b3": "Birds of rivers,598.176,Birds|Rivers",
    "b4": "=Fish,597,Fishes|Rivers",
    "b/5 é": "Birds,598,birds",
    "b6": "Algebra,512,Algebra",
}
MORE = {"n1": "Trout,597.57,Fishes|Rivers", "n2": "Owls,598.97,Birds|Owls", "n3": "Tea,641,Tea"}


@pytest.fixture
def kos(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("KOS_DATA", str(tmp_path / "data"))

    def run(*arguments, status=0):
        result = CliRunner().invoke(main, arguments, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return json.loads(result.stdout) if "--json" in arguments else result

    return run


@pytest.fixture
def load(kos, tmp_path):
    def load(books, *options, scheme="ddc", id="c"):
        lines = ["id,title,classmark,subjects", *map(",".join, books.items())]
        (tmp_path / "c.csv").write_text("\n".join(lines), encoding="utf-8")
        kos("catalogue", "load", id, "c.csv", "--scheme", scheme, *options)

    return load


def table(result):
    return list(csv.DictReader(io.StringIO(result.stdout_bytes.decode("utf-8-sig"))))


def marks(kos, shelf):
    return {row["id"]: row["shelf_mark"] for row in table(kos("shelf", "export", shelf))}


def test_gray_order_with_its_figures(kos, load):
    load(BOOKS)
    result = kos("shelve", "c", "--method", "gray", "--json")
    # The digits are Birds, Rivers, Algebra, Fishes.
    assert result["order"] == ["b6", "b4", "b2", "b3", "b/5 é", "b1"]
    eu = 2 * (2 * 1 / 4 + 2 * 5 / 36)
    assert [result[key] for key in ("m", "eu", "q")] == pytest.approx([1.2, eu, 1 - 1.2 / eu])
    assert result["marks"] == sorted(set(result["marks"]))
    assert "M = 1.000, E_u = 1.556, Q = 0.357" in kos("shelve", "c").stdout
    assert kos("shelve", "c", "--distance", "information", "--json")["eu"] < eu


def test_each_kind_of_feature(load, folder):
    load(BOOKS)
    records = Catalogue(folder.current(), "c").by_ids(["b1", "b3", "b/5 é"])
    assert collect_features(records, Features.MAIN) == [{"Birds"}, {"Birds", "Rivers"}, {"Birds"}]
    assert collect_features(records, Features.WHOLE)[0] == {"Birds--Norway"}
    assert collect_features(records, Features.TITLE)[0] == {"birds", "norway"}
    norway, rivers, birds = collect_features(records, Features.CLASSMARKS)
    assert norway & rivers == birds and len(birds) == 3


@pytest.mark.parametrize(
    ("scheme", "numbers"),
    [
        ("ddc", ["005.1", "510", "510.9", "516"]),
        ("lcc", ["Q1", "QA9", "QA76.O63", "QA76.O7"]),
        ("udc", ["62+66", "62", "62(4)", "621"]),
    ],
)
def test_a_classification_files_by_its_rules_and_the_unclassed_come_last(
    kos, load, scheme, numbers
):
    load(
        {"a": "T,,S", **{f"{9 - n}": f"T,{mark},S" for n, mark in enumerate(numbers)}},
        scheme=scheme,
    )
    result = kos("shelve", "c", "--method", scheme, "--json")
    assert result["order"] == ["9", "8", "7", "6", "a"]
    assert "stands at the end: a" in result["warnings"][0]


def test_a_call_number_is_the_first_that_is_no_series_with_its_item(kos, tmp_path):
    record = "=LDR  00000nam a2200000 a 4500\n=001  {}\n=050  00{}\n=082  00{}\n=245  00$aT\n\n"
    (tmp_path / "c.mrk").write_text(
        record.format("a", "$aQA76$b.O7 2001", "$a100 s$a515")
        + record.format("b", "$aQA76$b.O63 1999$aB1", "$a512")
    )
    kos("catalogue", "load", "c", "c.mrk")
    for method in ("lcc", "ddc"):
        assert kos("shelve", "c", "--method", method, "--json")["order"] == ["b", "a"]


@pytest.mark.parametrize("books", [{"a": "T,500,S"}, {"b": "T,500,", "a": "U,600,"}])
def test_a_catalogue_with_nothing_to_tell_apart(kos, load, books):
    load(books)
    for method in ("best", "nearest", "gray"):
        result = kos("shelve", "c", "--method", method, "--json")
        assert (result["order"], result["q"]) == (sorted(books), 0)
    assert len(books) == 1 or "Q is 0" in result["warnings"][-1]
    assert kos("shelf", "compare", "c", "--json")["bound"]["hamming"]["q"] == 0


def test_the_result_of_a_search(kos, load):
    load(BOOKS)
    found = kos("shelve", "c", "--within", "ddc", "598", "--method", "gray", "--json")
    assert found["order"] == ["b/5 é", "b1", "b3"]
    assert kos("shelve", "c", "--within", "ddc", "700", "--json")["order"] == []
    assert kos("shelf", "compare", "c", "--within", "ddc", "700", "--json")["documents"] == 0


def test_the_documents_that_a_file_lists(kos, load, tmp_path):
    load(BOOKS)
    file = tmp_path / "found.csv"
    file.write_bytes(kos("find", "ddc", "598", "--csv").stdout_bytes)
    call = ("shelve", "c", "--only", "found.csv", "--method", "gray")
    assert kos(*call, "--json")["order"] == ["b/5 é", "b1", "b3"]
    file.write_text("id,title,classmark\nb2,T,1\nlost,T,1\n")
    result = kos(*call, "--json")
    assert result["order"] == ["b2"] and result["warnings"][0].endswith(": lost")
    for bare in ("b3\r\n b1 \r\n", "b1, b3"):
        file.write_text(bare)
        assert kos(*call, "--json")["order"] == ["b1", "b3"]
    file.write_text("id,title,classmark\nlost,T,1\n")
    assert "found.csv: none of its ids" in kos(*call, status=1).stderr


def test_the_shelf_list_is_safe_in_a_spreadsheet(kos, load):
    load(BOOKS)
    rows = table(kos("shelve", "c", "--method", "gray", "--csv"))
    assert [row["id"] for row in rows] == kos("shelve", "c", "--method", "gray", "--json")["order"]
    assert (rows[1]["title"], rows[1]["subjects"]) == ("'=Fish", "Fishes | Rivers")


@pytest.mark.parametrize("method", ["best", "gray", "ddc"])
def test_new_documents_slot_in_and_no_mark_changes(kos, load, method):
    load(BOOKS)
    kos("shelf", "mark", "c", "--method", method, "--as", "s")
    before = marks(kos, "s")
    assert kos("shelf", "drift", "s", "--json")["moves"] == 0
    load(MORE, "--append")
    assert kos("shelf", "mark", "c", "--method", method, "--as", "s", "--json")["documents"] == 9
    after = marks(kos, "s")
    assert before.items() <= after.items() and len(set(after.values())) == 9
    order = sorted(after, key=after.get)
    assert order == list(after)
    assert abs(order.index("n1") - order.index("b4")) == 1


def test_a_withdrawn_document_keeps_its_place(kos, load, folder, library):
    load(BOOKS)
    kos("shelf", "mark", "c", "--method", "gray")
    before = marks(kos, "c-gray")
    load({"b6": BOOKS["b6"], "b1": BOOKS["b1"], **MORE})
    with folder.write("Slot in") as draft:
        mark_new_documents(draft, Catalogue(draft, "c"), Report())
    between = marks(kos, "c-gray")
    assert between.keys() == {"b6", "b1", *MORE}
    assert violations(whole_store(library)) == ""

    shutil.rmtree(folder.path / "indexes")
    load(BOOKS | MORE)
    assert kos("shelf", "mark", "c", "--method", "gray", "--json")["new"] == 0
    assert marks(kos, "c-gray") == before | between


def test_a_new_feature_is_the_last_digit_until_the_shelf_is_marked_afresh(kos, load):
    load({"a": "T,1,A", "b": "T,1,A|B", "c": "T,1,C", "d": "T,1,D", "e": "T,1,E"})
    kos("shelf", "mark", "c", "--method", "gray")
    load({f"z{old}": f"T,1,Y|Z|{old}" for old in "ACDE"}, "--append")
    kos("shelf", "mark", "c", "--method", "gray")
    assert list(marks(kos, "c-gray")) == ["zE", "e", "zD", "d", "zC", "c", "b", "zA", "a"]
    drift = kos("shelf", "drift", "c-gray", "--json")
    fresh = kos("shelve", "c", "--method", "gray", "--json")
    assert drift["now"]["m"] == pytest.approx(22 / 8)
    assert drift["gain"] == pytest.approx(fresh["q"] - drift["now"]["q"]) and drift["gain"] > 0
    assert "move 4 of 9" in kos("shelf", "drift", "c-gray").stdout

    kos("shelf", "mark", "c", "--method", "gray", "--afresh")
    assert list(marks(kos, "c-gray")) == fresh["order"]


def test_marks_survive_a_move_to_another_base_url(kos, load):
    load(BOOKS)
    kos("shelf", "mark", "c")
    before = marks(kos, "c-best")
    kos("rebase", "https://example.org/kos/")
    assert marks(kos, "c-best") == before


def test_listing_and_removing(kos, load, folder):
    load(BOOKS)
    load(MORE, id="other")
    for arguments in (["c"], ["c", "--features", "title"], ["other"]):
        kos("shelf", "mark", *arguments)
    kos("shelf", "compare", "c", "--publish")
    kos("shelf", "remove", "c-best")
    assert [s["id"] for s in kos("shelf", "list", "--json")] == ["c-best-title", "other-best"]
    kos("catalogue", "remove", "c")
    assert [d.id for d in folder.current().datasets() if d.derived_from] == ["other-best"]


def test_the_comparison_and_its_chart(kos, load, tmp_path):
    load(BOOKS | MORE)
    result = kos("shelf", "compare", "c", "--chart", "q.svg", "--json")
    orders = {order["method"]: order for order in result["orders"]}
    assert list(orders) == ["ddc", "gray-reverse", "gray-alphabetic", "gray", "nearest", "best"]
    for distance in ("hamming", "information"):
        alone = kos("shelve", "c", "--distance", distance, "--json")["q"]
        assert alone == orders["best"][distance]["q"] <= result["bound"][distance]["q"]
    by_titles = kos("shelve", "c", "--method", "ddc", "--features", "title", "--json")
    assert orders["ddc"]["unseen"]["q"] == by_titles["q"]
    drawn = set(etree.parse(tmp_path / "q.svg").getroot().itertext())
    assert {f"{order['hamming']['q']:.3f}" for order in orders.values()} <= drawn
    assert "flatters" in kos("shelf", "compare", "c").stdout


def test_refusals(kos, load):
    load(BOOKS)
    load(MORE, id="other")
    kos("shelf", "mark", "c", "--as", "s")
    for arguments, message in [
        (["shelve", "nothing"], "There is no catalogue 'nothing'"),
        (["shelve", "c", "--method", "lcc"], "No document has a classmark in LCC"),
        (["shelf", "mark", "c", "--as", "s", "--method", "gray"], "--afresh"),
        (["shelf", "mark", "other", "--as", "s", "--afresh"], "to another catalogue"),
        (["shelf", "drift", "t"], "Choose from: s"),
        (["shelf", "compare", "c", "--within", "ddc", "5", "--publish"], "whole catalogue"),
    ]:
        assert message in kos(*arguments, status=1).stderr
