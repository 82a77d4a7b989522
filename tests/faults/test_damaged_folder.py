"""A folder that is not as expected gets a message, loses nothing, and can be repaired."""

import json
import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest
import requests
from click.testing import CliRunner

from kos import KosError, Library
from kos.cli import main
from kos.schemes.visibility import make_private
from kos.store import snapshots
from kos.store.folder import Folder
from kos.web import create_app
from support import program
from support.damage import DAMAGE, current_snapshot, largest_table, stored_files
from support.editors import add_editor
from support.faults import Fault, run, schedule
from support.serving import serving, until


def kos(data, *arguments):
    """Run a command in this process, where a traceback fails the test."""
    call = [*map(str, arguments), "--data", str(data)]
    return CliRunner().invoke(main, call, catch_exceptions=False)


def unread_index(data):
    """Return an index that no command or page of these tests reads, which would rebuild it."""
    version = Folder(data).current().dataset("scheme", "secret").version
    (path,) = data.glob(f"indexes/{version}.classes*")
    return path


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    """A folder with two changes, the second private, and an account, a rule and a rule off."""
    home = tmp_path_factory.mktemp("sound")
    library = Library(home / "data")
    library.load_scheme("full", schedule(home / "full.csv", 15))
    library.load_scheme("secret", schedule(home / "secret.csv", 3, "Hidden"), private=True)
    (home / "65-mine.ru").write_text("INSERT DATA { <urn:a> <urn:b> 'a rule that adds a triple' }")
    kos(home / "data", "view", "rules", "--add", home / "65-mine.ru", "--off", "child-topics")
    return home / "data", add_editor(home / "data")


@pytest.fixture
def data(sound, tmp_path):
    return shutil.copytree(sound[0], tmp_path / "data")


@pytest.fixture
def old_data(tmp_path):
    """A folder that the first release wrote, which has no checksums."""
    with tarfile.open(Path(__file__).with_name("format_1") / "data.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    return tmp_path / "data"


def scheme_ids(data):
    return [scheme["id"] for scheme in Library(data).schemes()]


def older_snapshot(data):
    return min(data.glob("snapshots/*"))


#: Each kind of file, and whether a repair loses the latest change over it.
FILES = {
    "kos.json": (lambda data: data / "kos.json", False),
    "current": (lambda data: data / "current", False),
    "accounts": (lambda data: data / "editors.json", False),
    "rule": (lambda data: data / "rules/65-mine.ru", False),
    "rules off": (lambda data: data / "rules/off.txt", False),
    "index": (unread_index, False),
    "lock": (lambda data: data / "write.lock", False),
    "manifest": (lambda data: current_snapshot(data) / "manifest.json", True),
    "table": (lambda data: largest_table(current_snapshot(data) / "store"), True),
    "store's log": (lambda data: min(current_snapshot(data).glob("store/MANIFEST*")), True),
    "public table": (lambda data: largest_table(current_snapshot(data) / "public"), False),
    "older manifest": (lambda data: older_snapshot(data) / "manifest.json", False),
}
#: These leave a folder as it could rightly be.
HARMLESS = {
    "accounts": {"missing"},
    "rule": {"missing"},
    "rules off": {"missing", "empty"},
    "index": {"missing"},
    "lock": {"missing", "empty", "zeroed", "truncated", "overwritten"},
}


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("kind", FILES)
def test_damage_gives_a_message_deletes_nothing_and_is_repaired(sound, data, kind, damage):
    find, loses_a_change = FILES[kind]
    (data / "write.lock").touch()
    app = create_app(Folder(data), TESTING=True)
    DAMAGE[damage](file := find(data))
    files = stored_files(data)

    for command in ("scheme show full 12", "scheme remove none", "view rules", "editor list"):
        result = kos(data, *command.split())
        assert result.exit_code == 0 or result.stderr.startswith("Error: ")
    for path, headers in (("/health", {}), ("/browse/full/12", {}), ("/workbench", sound[1])):
        response = app.test_client().get(path, headers=headers)
        assert response.status_code in (200, 403, 503)
        assert str(data) not in response.text
    found = json.loads(kos(data, "verify", "--json").stdout)
    assert stored_files(data) == files
    if damage in HARMLESS.get(kind, ()):
        assert found["ok"]
        return
    assert [problem["file"] for problem in found["problems"]] == [str(file.relative_to(data))]

    repaired = Library(data).verify(repair=True)
    assert repaired["ok"] and repaired["lost"] == found["lost"]
    assert [change["number"] for change in repaired["lost"]] == [2] * loses_a_change
    assert scheme_ids(data) == (["full"] if loses_a_change else ["full", "secret"])
    assert [scheme.id for scheme in Folder(data).current().public.datasets("scheme")] == ["full"]
    assert stored_files(data) >= files


def test_a_changed_byte_is_found_in_every_file_of_a_snapshot(data):
    library = Library(data)
    for file in current_snapshot(data).glob("[sp]*/*"):
        content, times = file.read_bytes(), file.stat()
        file.write_bytes(content[:-1] + b"?")
        os.utime(file, ns=(times.st_atime_ns, times.st_mtime_ns))  # As a failing disk leaves it.
        assert [problem["file"] for problem in library.verify()["problems"]] == [
            str(file.relative_to(data))
        ]
        file.write_bytes(content)
    assert library.verify()["ok"]


@pytest.mark.parametrize("command", ["serve --port 0", "undo", "scheme private full", "history"])
@pytest.mark.parametrize("damage", ["missing", "empty"])
def test_a_lost_pointer_stops_every_command(data, command, damage):
    DAMAGE[damage](data / "current")
    files = sorted(data.rglob("*"))
    outcome = run(data, *command.split())
    assert outcome.status == 1
    assert f"{data / 'current'} is {damage}" in outcome.output and "kos verify" in outcome.output
    assert {*data.rglob("*")} | {data / "write.lock"} == {*files, data / "write.lock"}


def test_the_only_snapshot_is_not_taken_for_a_first_write_that_was_killed(library, tmp_path):
    library.load_scheme("full", schedule(tmp_path / "full.csv", 3))
    (tmp_path / "data/current").unlink()
    with pytest.raises(KosError, match="current is missing"):
        library.load_scheme("other", tmp_path / "full.csv")
    assert library.verify(repair=True)["lost"] == []
    assert scheme_ids(tmp_path / "data") == ["full"]


def test_a_write_that_was_killed_near_its_commit_is_no_damage(tmp_path):
    load = ("scheme", "load", "full", schedule(tmp_path / "full.csv", 3))
    steps, found = run(tmp_path / "whole", *load).steps, set()
    for step in range(steps - 1, 0, -2):
        data = tmp_path / str(step)
        run(data, *load, fault=Fault(step=step))
        assert Library(data).verify()["ok"]
        found.add((bool(scheme_ids(data)), any(data.glob("snapshots/*/manifest.json"))))
        if (False, True) in found:
            break
    assert found == {(True, True), (False, True)}
    assert kos(data, *load).exit_code == 0


def test_a_pointer_that_is_behind_lets_readers_go_on_and_stops_writers(data, tmp_path):
    (data / "current").write_text(older_snapshot(data).name)
    assert scheme_ids(data) == ["full"]
    for command in (["scheme", "remove", "full"], ["backup", tmp_path / "copy"]):
        assert "there is a later one" in kos(data, *command).stderr
    assert kos(data, "verify", "--repair").exit_code == 0
    assert scheme_ids(data) == ["full", "secret"]


def test_a_replica_moves_to_the_snapshot_of_a_newer_backup(data, tmp_path):
    library, replica = Library(data), tmp_path / "replica"
    library.backup(replica)
    client = create_app(Folder(replica)).test_client()
    library.remove_scheme("full")
    library.backup(tmp_path / "newer")
    shutil.copytree(tmp_path / "newer/snapshots", replica / "snapshots", dirs_exist_ok=True)
    assert client.get("/browse/full").status_code == 200
    assert Library(replica).verify(repair=True)["ok"]
    assert client.get("/browse/full").status_code == 404


def test_a_repair_says_what_it_loses_and_the_history_keeps_that(data):
    DAMAGE["overwritten"](largest_table(current_snapshot(data) / "store"))
    checked, repaired = kos(data, "verify"), kos(data, "verify", "--repair")
    assert (checked.exit_code, repaired.exit_code) == (1, 0)
    assert "A repair loses" in checked.stdout and "Load the scheme secret" in checked.stdout
    assert "are lost" in repaired.stdout and "Load the scheme secret" in repaired.stdout
    library = Library(data)
    assert [change["action"] for change in library.history()][:2] == [
        "Repair: go back to change 1",
        "Load the scheme secret",
    ]
    assert library.undo() == "Load the scheme full"
    assert any(data.glob("damaged/*/snapshots/000002-*/store"))


@pytest.mark.parametrize("file", ["store/CURRENT", "manifest.json"])
def test_going_back_does_not_publish_a_scheme_that_was_made_private(data, file):
    make_private(Folder(data), "full")
    (current_snapshot(data) / file).unlink()
    assert Library(data).verify(repair=True)["lost"]
    assert scheme_ids(data) == ["full", "secret"]
    assert Folder(data).current().public.datasets("scheme") == []


def test_undo_does_not_go_to_a_damaged_snapshot(data):
    DAMAGE["overwritten"](largest_table(older_snapshot(data) / "store"))
    assert "checksum is wrong" in kos(data, "undo").stderr
    assert "no longer be undone: Load the scheme secret" in kos(data, "verify", "--repair").stdout
    assert "nothing left to undo" in kos(data, "undo").stderr
    assert scheme_ids(data) == ["full", "secret"]


def test_without_a_sound_snapshot_a_repair_changes_nothing(data):
    for snapshot in data.glob("snapshots/*"):
        DAMAGE["zeroed"](largest_table(snapshot / "store"))
    files = stored_files(data)
    result = kos(data, "verify", "--repair")
    assert result.exit_code == 1 and "Restore a backup" in result.stderr
    assert stored_files(data) == files and not (data / "damaged").exists()


@pytest.mark.parametrize("file", ["current", "snapshots/000002-*/store/MANIFEST*", "editors.json"])
def test_a_file_that_this_user_may_not_read_is_not_taken_for_damage(data, file):
    (denied,) = data.glob(file)
    denied.chmod(0)
    call = [sys.executable, "-m", "kos", "verify", "--repair", "--data", data]
    if os.geteuid() == 0:
        rights = "-dac_override,-dac_read_search"
        call = [program("setpriv"), f"--bounding-set={rights}", f"--inh-caps={rights}", *call]
    result = subprocess.run(call, capture_output=True, text=True)
    assert result.returncode == 1
    assert result.stderr.startswith(
        f"Error: {denied} cannot be read (Permission denied). Run kos as"
    )
    assert not (data / "damaged").exists()


def test_a_repair_that_is_killed_can_be_run_again(data, tmp_path):
    DAMAGE["zeroed"](largest_table(current_snapshot(data) / "store"))
    DAMAGE["empty"](data / "current")
    steps = run(shutil.copytree(data, tmp_path / "whole"), "verify", "--repair").steps
    for step in range(steps // 3, steps, steps // 8):
        copy = shutil.copytree(data, tmp_path / str(step))
        assert run(copy, "verify", "--repair", fault=Fault(step=step)).status < 0
        assert Library(copy).verify(repair=True)["ok"]
        Library(copy).abridge("full", "short", depth=1)
        assert scheme_ids(copy) == ["full", "short"]


def test_what_is_no_data_folder_is_not_verified_or_made_one(tmp_path):
    for options in ([], ["--repair"]):
        assert "no data folder" in kos(tmp_path, "verify", *options).stderr
    assert list(tmp_path.iterdir()) == []


def test_a_write_prunes_no_file_that_is_not_its_own(data):
    copy = shutil.copytree(older_snapshot(data), data / "snapshots/before-the-upgrade")
    (notes := data / "indexes/notes.txt").write_text("Mine")
    Library(data).remove_scheme("full")
    assert copy.exists() and notes.exists()


def test_a_running_server_stops_answering_from_damage_and_recovers(data):
    with serving(data) as server:

        def get(path):
            return requests.get(server.url + path)

        assert get("browse/full/12").ok
        DAMAGE["overwritten"](largest_table(current_snapshot(data) / "public"))
        until(lambda: get("health").status_code == 503)
        assert get("browse/full/12").text == "The data cannot be read. The server's log says why\n"
        assert Library(data).verify(repair=True)["ok"]
        assert get("health").ok and get("browse/full/12").ok


def test_damage_that_only_reading_finds_is_a_message_too(data):
    for table in current_snapshot(data).glob("public/*.sst"):
        if b"id2str" in table.read_bytes():
            table.write_bytes(b"x" * 64 + table.read_bytes()[64:])
            os.utime(table, (0, 0))
    client = create_app(Folder(data), TESTING=True).test_client()
    for accept in ("text/html", "application/json"):
        query = {"query": "SELECT * { ?s ?p ?o }"}
        response = client.get("/sparql", query_string=query, headers={"Accept": accept})
        assert response.status_code == 503 and str(data) not in response.text


@pytest.mark.parametrize("store", ["store", "public"])
def test_a_backup_of_a_damaged_store_fails_and_leaves_nothing(data, tmp_path, store):
    DAMAGE["overwritten"](table := largest_table(current_snapshot(data) / store))
    os.utime(table, (0, 0))
    result = kos(data, "backup", tmp_path / "copy")
    assert result.exit_code == 1 and str(table) in result.stderr
    assert not (tmp_path / "copy").exists()


def test_a_backup_that_the_disk_spoils_fails(data, tmp_path, monkeypatch):
    copy = snapshots.copy

    def copy_badly(source, target, **options):
        copy(source, target, **options)
        DAMAGE["overwritten"](largest_table(target))

    monkeypatch.setattr(snapshots, "copy", copy_badly)
    assert "No backup was made" in kos(data, "backup", tmp_path / "copy").stderr


@pytest.mark.parametrize("file", ["editors.json", "rules/65-mine.ru"])
def test_a_backup_with_damaged_accounts_or_rules_fails(data, tmp_path, file):
    DAMAGE["truncated"](data / file)
    assert str(data / file) in kos(data, "backup", tmp_path / "copy").stderr
    assert not (tmp_path / "copy").exists()


def test_a_backup_has_all_that_is_among_the_rules(data, tmp_path):
    (data / "rules/.git/refs").mkdir(parents=True)
    (data / "rules/.git/index").write_bytes(b"\0\xff")
    (data / "rules/notes.odt").write_bytes(b"PK\3\4\xff")
    (data / "rules/.#65-mine.ru").symlink_to("an editor's lock")
    Library(data).backup(tmp_path / "copy")
    assert stored_files(tmp_path / "copy/rules") == stored_files(data / "rules")
    assert (tmp_path / "copy/rules/notes.odt").read_bytes() == b"PK\3\4\xff"
    assert Library(tmp_path / "copy").verify()["ok"]


@pytest.mark.parametrize("folder", ["rules", "drafts", "snapshots"])
def test_a_backup_does_not_go_where_kos_would_remove_or_copy_it(data, folder):
    assert "which kos manages" in kos(data, "backup", data / folder / "copy").stderr


def test_an_old_folder_is_sound_and_its_backup_has_checksums(old_data, tmp_path):
    assert Library(old_data).verify()["ok"]
    Library(old_data).backup(tmp_path / "copy")
    DAMAGE["overwritten"](min(current_snapshot(tmp_path / "copy").glob("store/OPTIONS*")))
    assert not Library(tmp_path / "copy").verify()["ok"]


@pytest.mark.parametrize("order", [b"spog", b"gosp"])
def test_damage_to_an_old_folder_is_found_without_checksums(old_data, tmp_path, order):
    tables = [t for t in current_snapshot(old_data).glob("store/*.sst") if order in t.read_bytes()]
    table = max(tables, key=lambda table: table.stat().st_size)
    content = table.read_bytes()
    table.unlink()  # The older snapshot may share it.
    table.write_bytes(content)
    DAMAGE["overwritten"](table)
    files = stored_files(old_data)
    for command in (["backup", tmp_path / "copy"], ["scheme", "private", "udc"], ["verify"]):
        result = kos(old_data, *command)
        assert result.exit_code == 1 and "store is damaged" in result.output
    assert stored_files(old_data) == files
    assert [change["number"] for change in Library(old_data).verify(repair=True)["lost"]] == [13]
    assert "garden" in scheme_ids(old_data)


def test_what_a_crash_of_the_old_version_left_is_cleared(old_data):
    (leftover := old_data / "snapshots/000014-0123abcd/store").mkdir(parents=True)
    make_private(Folder(old_data), "udc")
    assert not leftover.exists()
