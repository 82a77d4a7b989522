"""A data folder that an earlier version made opens whole, and can be changed."""

import json
import tarfile
from pathlib import Path

import pytest

from kos import KosError, Library
from kos.store.folder import Folder
from kos.web import create_app
from support.faults import run
from support.visitors import find_word

DUMP = Path(__file__).with_name("format_1")
RECORDED = json.loads((DUMP / "recorded.json").read_text(encoding="utf-8"))


@pytest.fixture
def data(tmp_path):
    with tarfile.open(DUMP / "data.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    return tmp_path / "data"


def ask(data, command):
    outcome = run(data, *command.split(), "--json")
    assert outcome.status == 0, outcome.output
    return json.loads(outcome.output.splitlines()[-1])


def as_then(now, then):
    """Without the keys that were added since."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {key: as_then(value, then[key]) for key, value in now.items() if key in then}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(as_then, now, then))
    return now


def test_it_has_every_graph_whole_and_keeps_what_is_private(data):
    folder = Folder(data)
    state = folder.current()
    held = {f"{d.kind}/{d.id}": len([*state.engine.statements(d.graph)]) for d in state.datasets()}
    assert held == RECORDED["graphs"]
    assert [dataset.id for dataset in state.public.datasets("scheme")] == ["garden", "udc"]
    assert folder.editors.by_password("editor", "a long password")


def test_it_gives_the_answers_that_it_gave(data):
    for command, then in RECORDED["answers"].items():
        now = ask(data, command)
        if command == "find short 500":
            # The parts of built numbers are themes now, and 622.334 has one from 553.24.
            assert now["particular"]["documents"].pop()["classmark"] == "622.33409485"
            now["particular"]["total"] -= 1
        assert as_then(now, then) == then, command


def test_work_on_it_goes_on(data):
    def captions():
        return [row["caption"] for row in ask(data, "ffns show garden")["classes"]]

    assert "Calendars" not in captions()
    ask(data, "undo")
    assert "Calendars" in captions()
    ask(data, "view derive short")
    assert "abacuses" in str(ask(data, "scheme show short 510")["including"]).lower()
    assert ask(data, "shelf mark books")


def test_private_text_that_it_lost_track_of_is_hidden_before_and_after_any_change(tmp_path):
    """`make_private.py` has the sequences that left it so."""
    with tarfile.open(DUMP / "private.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    data = tmp_path / "data"
    folder, library = Folder(data), Library(data)

    def check():
        public = folder.current().public
        shown = [dataset.id for dataset in public.datasets("scheme")]
        assert shown == ["harmless", "middle", "open", "quoting", "short"]
        assert not any("Zymurgy" in str(quad) for quad in public.engine.store)

    check()
    client = create_app(folder).test_client()
    assert find_word(client, "Zymurgy", ["amended", "quoting"], "https://example.org/") == set()
    library.backup(tmp_path / "backup")
    ask(data, "view add-topic waiting 500 Plums --author editor")
    check()
    library.undo()
    check()
    folder = Folder(tmp_path / "backup")
    check()


def test_a_class_that_was_stored_as_a_blank_node_is_shown(library, tmp_path, monkeypatch):
    file = tmp_path / "blank.ttl"
    file.write_text(
        "@prefix skos: <http://www.w3.org/2004/02/skos/core#> ."
        '[] a skos:Concept ; skos:notation "7" ; skos:prefLabel "Ferns" .'
    )
    with monkeypatch.context() as as_released:
        as_released.setattr("kos.schemes.load.concepts.name_blank_nodes", lambda graph, _: graph)
        library.load_scheme("s", file)
    site = create_app(library).test_client()
    assert "Ferns" in site.get("/browse/s/7", follow_redirects=True).text
    assert "Load its scheme again" in site.get("/data/s/7.ttl").text
    with pytest.raises(KosError, match="Load its scheme again"):
        library.abridge("s", "short", depth=1)
    library.load_scheme("s", file)
    assert library.abridge("s", "short", depth=1).classes == 1
