import csv
import io
import json

import pytest
from click.testing import CliRunner

from kos.cli import main


@pytest.fixture
def kos(tmp_path):
    def run(*arguments, status=0):
        result = CliRunner().invoke(main, ["--data", str(tmp_path / "data"), *map(str, arguments)])
        assert result.exit_code == status, result.output
        return result

    books = tmp_path / "books.csv"
    books.write_text("Nr;Name;Zahl\nb;Law;34:1\na;Philosophy;1:34\nc;=Slip;34((\n")
    columns = ["--column", "title=Name", "--column", "classmark=Zahl"]
    run.loaded = run("catalogue", "load", "c", books, "--scheme", "udc", *columns, "--json")
    return run


def test_load_gives_json_alone_and_warns_apart(kos):
    loaded = json.loads(kos.loaded.stdout)
    assert (loaded["id"], loaded["documents"]) == ("c", 3)
    assert loaded["warnings"][0] in kos.loaded.stderr


def test_find_prints_both_lists(kos):
    found = json.loads(kos("find", "udc", "34", "--json").stdout)
    assert [
        (result["total"], hit["id"], hit["title"], hit["classmark"])
        for result in (found["base"], found["particular"])
        for hit in result["documents"]
    ] == [(1, "b", "Law", "34:1"), (1, "a", "Philosophy", "1:34")]
    assert kos("find", "udc", "34").stdout.splitlines() == [
        "About 34: 1",
        "  34:1  b  Law",
        "Touching on 34: 1",
        "  1:34  a  Philosophy",
    ]
    counted = json.loads(kos("find", "udc", "34", "--limit", 0, "--json").stdout)
    assert counted["base"] == {"total": 1, "documents": []}


def test_find_takes_a_number_that_begins_with_a_hyphen(kos):
    assert "About -053.2: 0" in kos("find", "udc", "-053.2").stdout


def test_a_download_loads_again(kos, tmp_path):
    (tmp_path / "found.csv").write_bytes(kos("find", "udc", "34", "--csv").stdout_bytes)
    kos("catalogue", "load", "again", tmp_path / "found.csv", "--scheme", "udc")
    assert "34:1  b  Law" in kos("find", "udc", "34", "--catalogue", "again").stdout


def test_unread_lists_record_text_and_cause(kos):
    text = kos("catalogue", "unread", "c", "--csv").stdout_bytes.decode("utf-8-sig")
    (row,) = csv.DictReader(io.StringIO(text))
    assert (row["id"], row["title"], row["text"]) == ("c", "'=Slip", "34((")
    assert row["reason"] in kos("catalogue", "unread", "c").stdout


def test_list_show_remove_and_undo(kos):
    assert kos("catalogue", "list").stdout.split() == ["c", "3", "documents", "1", "unread", "udc"]
    assert json.loads(kos("catalogue", "show", "c", "a").stdout)["title"] == "Philosophy"
    kos("catalogue", "remove", "c")
    assert json.loads(kos("catalogue", "list", "--json").stdout) == []
    assert "There is no catalogue 'c'" in kos("catalogue", "remove", "c", status=1).stderr
    kos("undo")
    assert "About 34: 1" in kos("find", "udc", "34").stdout
