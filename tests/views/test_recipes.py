import gc
import gzip
import json

import pytest
from click.testing import CliRunner

from kos import KosError
from kos.cli import main
from kos.formats.source import Source
from kos.views.recipe_file import parse_recipe, read_recipe
from support.schedules import write_marc
from support.views import EDITION, FRAME, amend

RULE = """
# Every class gets a note.
INSERT { GRAPH w:result { ?new skos:note "Checked"@en } } WHERE { ?class w:new ?new }
"""


@pytest.fixture
def kos(folder):
    def run(*arguments, status=0):
        result = CliRunner().invoke(main, ["--data", str(folder.path), *map(str, arguments)])
        assert result.exit_code == status, result.output
        return json.loads(result.stdout) if "--json" in arguments else result.output

    return run


def test_a_recipe_file_needs_no_other_file(library, bench, abridged, tmp_path, kos):
    (tmp_path / "m.csv").write_text("term,notation\nMinds,150\n")
    title = 'A "short"\x7f one\\'
    abridged(EDITION, FRAME, mappings=[tmp_path / "m.csv"], expand=["639"], title=title)
    amend(bench, "add-topic", "150", text="drømmer")
    (tmp_path / "m.csv").unlink()
    text = kos("view", "recipe", "short")
    assert '\n  "627",\n' in text
    (tmp_path / "r.gz").write_bytes(gzip.compress(text.replace("\n", "\r\n").encode("utf-8-sig")))
    assert kos("view", "apply", tmp_path / "r.gz", "--as", "copy", "--json")["classes"] == 8
    entry = library.entry("copy", "150")
    assert entry["including"][-1] == "drømmer" and "Minds" in entry["index_terms"]
    assert bench.view("copy").title == title
    kos("view", "apply", tmp_path / "r.gz")
    assert kos("view", "recipe", "short") == text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("depth = ", "not a recipe in TOML"),
        ("depth = '2'", "depth must be a whole number"),
        ("depth = true", "depth must be a whole number"),
        ("depth = 0", "must be from 1"),
        ("numbers = [510]", "list of texts in quotes"),
        ("deep = 2", "no key 'deep'"),
        ("", "Give a frame"),
        ("usage = 'books'", "least number of documents"),
        ("depth = 1\namendments = 3", "under"),
        ("depth = 1\n[[amendments]]\nentry = '1'\naction = 'eat'", r"\]\] 1: the action must"),
        ("depth = 1\n[[amendments]]\nentry = '1'\naction = 'reword'", "lacks the key text"),
        ("depth = " + "[" * 5000, "not a recipe in TOML"),
    ],
    ids=lambda text: text[:30],
)
def test_a_wrong_recipe_is_refused_by_name(text, message):
    gc.collect()  # Other tests' finalizers would fail if they ran at the limit of recursion.
    with pytest.raises(KosError, match=f"r.toml.*{message}"):
        parse_recipe(f"id = 'v'\nsource = 'full'\n{text}", "r.toml")


def test_no_code_page_is_guessed_for_a_recipe(tmp_path):
    (tmp_path / "r.toml").write_bytes('title = "Żuk"'.encode("cp1250"))
    with pytest.raises(KosError, match="UTF-8"):
        read_recipe(Source(tmp_path / "r.toml"))


def test_a_recipe_has_a_limit(tmp_path, monkeypatch):
    monkeypatch.setenv("KOS_RECIPE_MB", "1")
    (tmp_path / "r.toml").write_text("#" * 1_000_001)
    with pytest.raises(KosError, match="KOS_RECIPE_MB"):
        read_recipe(Source(tmp_path / "r.toml"))


def test_a_view_is_stale_only_after_a_real_change(library, abridged, tmp_path, kos):
    abridged(EDITION, FRAME)
    for edition, changed in ((EDITION, []), (EDITION.replace("Memory", "Recall"), ["scheme/full"])):
        library.load_scheme("full", write_marc(tmp_path / "full.mrk", edition))
        assert kos("view", "list", "--json")[0]["changed"] == changed
    assert "stale: scheme/full changed" in kos("view", "list")
    kos("view", "derive", "short")
    assert "stale" not in kos("view", "list")
    assert library.entry("short", "150")["including"][-1] == "recall"
    library.load_scheme("short", tmp_path / "full.mrk")
    assert kos("view", "list", "--json") == []


def test_a_view_cannot_replace_what_it_comes_from(library, abridged):
    abridged(EDITION, FRAME)
    with pytest.raises(KosError, match="ID of its own"):
        library.abridge("short", "full", depth=1)


def test_a_private_frame_withholds_the_view_its_recipe_and_amendments(
    library, folder, bench, abridged, tmp_path
):
    abridged(EDITION, FRAME)
    library.load_scheme("earlier", tmp_path / "full.mrk", private=True)
    library.abridge("full", "short", frame="earlier")
    amend(bench, "add-topic", "150", text="dreams")
    assert [dataset.id for dataset in folder.current().public.datasets()] == ["full"]


def test_an_installation_changes_its_rules(library, abridged, tmp_path, kos):
    abridged(EDITION, FRAME, without_rules=["child-topics"])
    assert library.entry("short", "150")["including"] == ["moods", "senses", "memory"]
    (tmp_path / "65-checked.ru").write_text("INSERT nonsense")
    assert "65-checked.ru failed" in kos(
        "view", "rules", "--add", tmp_path / "65-checked.ru", status=1
    )
    (tmp_path / "65-checked.ru").write_text(RULE)
    kos("view", "rules", "--add", tmp_path / "65-checked.ru", "--off", "child-captions")
    assert kos("view", "list", "--json")[0]["changed"] == ["rules"]
    kos("view", "derive", "short")
    assert library.printed_entry("short", "630") == "630 Farming\n    Checked"
    library.backup(tmp_path / "backup")
    assert (tmp_path / "backup/rules/65-checked.ru").read_text() == RULE
    assert "Choose from" in kos("view", "rules", "--off", "typo", status=1)
    rules = kos("view", "rules", "--on", "child-captions", "--remove", "checked", "--json")
    assert {(rule["on"], rule["own"]) for rule in rules} == {(True, False)}


def test_a_script_works_through_the_review_list(abridged, kos):
    abridged(EDITION, FRAME)
    assert len(kos("view", "review", "short", "--under", "100", "--json")) == 2
    assert kos("view", "review", "short", "--kind", "manual-note").split() == ["620", "manual-note"]
    entry = kos("view", "entry", "short", "150", "--json")
    assert {"text": "perception", "from": "152", "rule": "child-topics"} in entry["additions"]
    assert "senses: from 152, by child-captions" in kos("view", "entry", "short", "150")
    preview = kos("view", "retarget", "short", "150", "630", "620", "--preview")
    assert "+     Class fishing lures in 620" in preview
    assert "+ 153 Memory" in kos("view", "keep", "short", "153", "--preview")
    accept = ("view", "accept", "short", "150", "--revision", entry["revision"], "--author", "ann")
    (made,) = kos(*accept, "--target", "630", "--json")
    assert "has changed" in kos(*accept, status=1)
    assert [item["target"] for item in kos("view", "review", "short", "--settled", "--json")] == [
        "630"
    ]
    kos("view", "withdraw", "short", made["id"])
    kos("view", "keep", "short", "152", "153")
    assert [row["class"] for row in kos("view", "amendments", "short", "--json")] == ["152", "153"]
    kos("abridge", "full", "--as", "short", "--usage", "books", status=2)
