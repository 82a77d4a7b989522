import gc
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from pyoxigraph import Literal, NamedNode

from kos import KosError, Library
from kos.store.folder import Folder
from kos.vocab import RDF
from support.faults import run

THING = NamedNode("http://example.org/thing")


def put(folder, id, *values):
    with folder.write(f"Put {id}") as draft:
        draft.replace_graph("test", id, [(THING, RDF.value, Literal(value)) for value in values])


def values(state, id):
    return sorted(o.value for _, _, o in state.engine.statements(state.dataset("test", id).graph))


def test_reading_a_folder_that_does_not_exist_makes_nothing(folder):
    assert folder.current().datasets() == []
    assert folder.history() == []
    assert not folder.path.exists()


def test_a_reader_keeps_its_state_and_the_next_sees_the_change(folder):
    put(folder, "a", "old", "both")
    before = folder.current()
    put(Folder(folder.path), "a", "new", "both")
    assert values(before, "a") == ["both", "old"]
    assert values(folder.current(), "a") == ["both", "new"]


def test_replacing_most_of_a_large_store_keeps_the_other_graphs(folder):
    put(folder, "small", "kept")
    put(folder, "large", *map(str, range(6000)))
    put(folder, "large", "5", "new")
    assert values(folder.current(), "large") == ["5", "new"]
    assert values(folder.current(), "small") == ["kept"]


def test_a_failed_write_leaves_nothing(folder):
    put(folder, "a", "kept")
    with pytest.raises(KosError), folder.write("Fail") as draft:
        draft.replace_graph("test", "a", [])
        raise KosError("refused")
    assert values(folder.current(), "a") == ["kept"]
    assert len(list(folder.path.glob("snapshots/*"))) == len(folder.history()) == 1
    assert not list(folder.path.glob("drafts/*"))


def test_undo_goes_back_step_by_step_to_nothing(folder):
    put(folder, "a", "1")
    put(folder, "a", "2")
    put(folder, "b", "3")
    assert [folder.undo(), folder.undo()] == ["Put b", "Put a"]
    assert values(folder.current(), "a") == ["1"]
    folder.undo()
    assert folder.current().datasets() == []
    with pytest.raises(KosError, match="nothing left"):
        folder.undo()
    assert [change.action for change in folder.history()][2:4] == ["Undo: Put b", "Put b"]


def test_old_snapshots_are_pruned_but_never_under_a_reader(folder, monkeypatch):
    monkeypatch.setenv("KOS_UNDO_STEPS", "1")
    put(folder, "a", "first")
    held = Folder(folder.path).current()
    for value in "123":
        put(folder, "a", value)
    assert values(held, "a") == ["first"]
    assert len(list(folder.path.glob("snapshots/*"))) == 3
    del held
    gc.collect()
    put(folder, "a", "4")
    assert len(list(folder.path.glob("snapshots/*"))) == 2


def test_a_state_that_is_let_go_closes_its_indexes_at_once(library, folder, tmp_path):
    (tmp_path / "s.csv").write_text("notation,caption\n1,One\n")
    library.load_scheme("s", tmp_path / "s.csv")

    def open_indexes():
        files = psutil.Process().open_files()
        return [file for file in files if file.path.startswith(str(folder.path / "indexes"))]

    gc.collect()
    reader = Library(folder.path)
    assert reader.search("s", "one") and open_indexes()
    del reader
    assert not open_indexes()


def test_writers_in_several_processes_queue(folder, tmp_path):
    (tmp_path / "s.csv").write_text("notation,caption\n1,One\n")

    def load(id):
        command = ["scheme", "load", id, tmp_path / "s.csv", "--data", folder.path]
        subprocess.run([sys.executable, "-m", "kos", *command], check=True, capture_output=True)

    with ThreadPoolExecutor() as pool:
        list(pool.map(load, "abc"))
    assert [dataset.id for dataset in folder.current().datasets("scheme")] == ["a", "b", "c"]


def test_a_backup_is_a_data_folder_of_its_own(folder, tmp_path):
    put(folder, "a", "kept")
    folder.backup(tmp_path / "copy")
    put(folder, "a", "later")
    copy = Folder(tmp_path / "copy")
    put(copy, "b", "more")
    assert values(copy.current(), "a") == ["kept"]
    with pytest.raises(KosError, match="not empty"):
        folder.backup(tmp_path / "copy")


def test_a_backup_has_the_installations_own_rules(folder, tmp_path):
    put(folder, "a", "kept")
    (tmp_path / "65-mine.ru").write_text("# Does nothing.\nINSERT DATA {}")
    for option in (["--add", tmp_path / "65-mine.ru"], ["--off", "child-topics"]):
        assert run(folder.path, "view", "rules", *option).status == 0
    folder.backup(tmp_path / "copy")
    assert (
        run(tmp_path / "copy", "view", "rules").output == run(folder.path, "view", "rules").output
    )


def test_a_newer_format_is_refused_by_name(folder):
    put(folder, "a", "1")
    (folder.path / "kos.json").write_text(json.dumps({"format": 99}))
    with pytest.raises(KosError, match="format 99"):
        Folder(folder.path)


def test_a_folder_with_other_peoples_files_is_left_alone(tmp_path):
    (tmp_path / "drafts").mkdir()
    with pytest.raises(KosError, match="not a kos data folder"):
        Folder(tmp_path)


@pytest.mark.parametrize("damage", [None, b"", b"not a database" * 500])
def test_a_missing_or_damaged_index_is_rebuilt(library, folder, tmp_path, damage):
    (tmp_path / "s.csv").write_text("notation,caption\n1,One\n12,Twelve\n")
    library.load_scheme("s", tmp_path / "s.csv")
    before = library.entry("s", "12")
    for index in folder.path.glob("indexes/*"):
        index.unlink()
        if damage is not None:
            index.write_bytes(damage)
    assert Library(folder.path).entry("s", "12") == before


def test_rebase_moves_what_we_minted_and_nothing_else(tmp_path):
    (tmp_path / "s.csv").write_text(
        "notation,caption,uri\n1,One,\n12,Twelve,http://old.example/kos/their-own\n"
    )
    library = Library(tmp_path / "data", "http://old.example/kos")
    library.load_scheme("s", tmp_path / "s.csv")
    library.abridge("s", "short", depth=1)
    library.rebase("https://new.example")
    assert library.entry("short", "1")["uri"] == "https://new.example/scheme/short/1"
    assert library.entry("s", "12")["uri"] == "http://old.example/kos/their-own"
    assert library.schemes()[1]["source"] == "s"
    stale = (
        "ASK { GRAPH ?g { ?s ?p ?o } FILTER REGEX(CONCAT(STR(?g), STR(?s), STR(?o)), 'kos/[sg]') }"
    )
    assert library.query(stale)["boolean"] is False
    library.undo()
    assert library.entry("s", "1")["uri"] == "http://old.example/kos/scheme/s/1"
