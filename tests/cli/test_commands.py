import json

import pytest
from click.testing import CliRunner

from kos.cli import main


@pytest.fixture
def kos(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "s.csv").write_text("notation,caption\n500,Science\n510,Mathématiques\n", "utf-8")

    def run(*arguments, status=0, **options):
        result = CliRunner().invoke(main, arguments, catch_exceptions=False, **options)
        assert result.exit_code == status, result.output
        return json.loads(result.stdout) if "--json" in arguments and not status else result

    return run


def test_load_list_show_search_abridge_and_query(kos):
    assert kos("scheme", "load", "s", "s.csv", "--json") == {
        "id": "s",
        "classes": 2,
        "warnings": [],
    }
    assert kos("abridge", "s", "--as", "a", "--depth", "1", "--json")["review"] == []
    assert [(s["id"], s["classes"]) for s in kos("scheme", "list", "--json")] == [
        ("a", 1),
        ("s", 2),
    ]
    assert kos("scheme", "show", "a", "500").stdout == "500 Science\n    Including Mathématiques\n"
    assert kos("scheme", "show", "s", "500", "--json")["narrower"] == ["510"]
    assert kos("scheme", "search", "s", "mathe", "--json")[0]["notation"] == "510"
    assert kos("query", "ASK { ?a kos:abridges ?b }", "--json")["boolean"] is True
    assert kos("query", "-", input="SELECT ?x { BIND (1 AS ?x) }").stdout == "x\n1\n"


def test_history_undo_backup_and_rebase(kos):
    kos("scheme", "load", "s", "s.csv")
    kos("rebase", "https://example.org/kos")
    kos("backup", "copy")
    assert "Move to" in kos("undo").stdout
    assert [change["number"] for change in kos("history", "--json")] == [3, 2, 1]
    entry = kos("scheme", "show", "s", "500", "--data", "copy", "--json")
    assert entry["uri"] == "https://example.org/kos/scheme/s/500"


def test_the_data_folder_and_base_url_come_from_flags_before_the_environment(kos, tmp_path):
    env = {"KOS_DATA": "by-variable", "KOS_BASE_URL": "http://variable.example/"}
    kos("scheme", "load", "s", "s.csv", env=env)
    kos(
        "--data",
        "by-flag",
        "scheme",
        "load",
        "t",
        "s.csv",
        "--base-url",
        "http://flag.example",
        env=env,
    )
    assert kos("scheme", "list", "--json", env=env)[0]["uri"] == "http://variable.example/scheme/s"
    listed = kos("scheme", "list", "--data", "by-flag", "--json", env=env)
    assert [scheme["uri"] for scheme in listed] == ["http://flag.example/scheme/t"]


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("scheme load s missing.csv", 1, "missing.csv"),
        ("scheme load a/b s.csv", 1, "cannot be an ID"),
        ("scheme show nothing 500 --json", 1, "no scheme 'nothing'"),
        ("query nonsense", 1, "SPARQL"),
        ("undo", 1, "nothing to undo"),
        ("scheme load s s.csv --notation runic", 2, "runic"),
        ("scheme load s s.csv --column caption", 2, "ROLE=HEADER"),
        ("abridge s --as a", 2, "--depth"),
        ("abridge s --as a --depth 0", 2, "--depth"),
    ],
)
def test_a_refusal_is_one_message_on_standard_error(kos, arguments, status, message):
    result = kos(*arguments.split(), status=status)
    assert message in result.stderr
    assert result.stdout == ""


def test_files_and_confirmations_come_as_json_too(kos):
    kos("scheme", "load", "s", "s.csv")
    kos("abridge", "s", "--as", "a", "--depth", "1")
    assert kos("view", "recipe", "a", "--json") == {"id": "a", "source": "s", "depth": 1}
    assert "Siehe {target}" in kos("scheme", "words", "de", "--json")["de"]["see"]
    assert "INSERT" in kos("view", "rules", "--show", "levels", "--json")["text"]
    assert kos("scheme", "export", "a", "--json", "--format", "jsonld")
    kos("scheme", "export", "a", "--json", "--format", "csv", status=2)
    assert kos("scheme", "private", "s", "--json") == {"id": "s"}
    assert kos("scheme", "public", "s", "--json")["still_private"] == []
    assert kos("udc", "sort", "--json", input="622\n1:34\n") == ["1:34", "622"]
    kos("udc", "add", "622(485)")
    assert kos("udc", "remove", "622 (485)", "--json") == {"removed": ["622(485)"]}


def test_shelves_and_accounts_come_as_json_too(kos, tmp_path):
    (tmp_path / "b.csv").write_text("id,title,ddc,subjects\n1,Algebra,512,Sums\n")
    kos("catalogue", "load", "b", "b.csv")
    kos("shelf", "mark", "b")
    assert kos("catalogue", "show", "b", "1", "--json")["title"] == "Algebra"
    assert [row["title"] for row in kos("shelf", "export", "b-best", "--json")] == ["Algebra"]
    assert kos("shelf", "remove", "b-best", "--json") == {"id": "b-best"}
    kos("editor", "add", "ed", input="a first password\n")
    assert kos("editor", "password", "ed", "--json", input="another one\n") == {"name": "ed"}
    assert kos("editor", "token", "ed", "--json")["token"].startswith("kos_")
    assert kos("editor", "token", "ed", "--revoke", "--json") == {"name": "ed"}
    assert kos("editor", "list", "--json") == [{"name": "ed", "tokens": 0}]
    assert kos("editor", "remove", "ed", "--json") == {"name": "ed"}
