import pytest

from kos import KosError
from kos.faceted.editor import ScheduleEditor
from kos.schemes.visibility import make_private, make_public
from kos.store.folder import Folder
from kos.views.amendments.model import Action, Amendment
from kos.views.workbench import Workbench


@pytest.fixture
def load(library, tmp_path):
    def run(id, caption):
        (tmp_path / "s.csv").write_text(f"notation,caption\n500,{caption}\n510,More\n")
        library.load_scheme(id, tmp_path / "s.csv")

    run("licensed", "Secret")
    run("open", "Open")
    library.abridge("licensed", "view", depth=2)
    library.abridge("view", "inner", depth=1)
    return run


def public(folder):
    """The schemes that anyone sees, and every term of the store that they query."""
    state = folder.current().public
    text = " ".join(str(quad) for quad in state.engine.store)
    return [dataset.id for dataset in state.datasets("scheme")], text


def test_a_private_scheme_takes_its_views_with_it(load, folder):
    make_private(folder, "licensed")
    ids, text = public(folder)
    assert ids == ["open"]
    assert "Open" in text
    assert not any(word in text for word in ("Secret", "licensed", "scheme/view", "access"))
    assert len(folder.current().datasets("scheme")) == 4


def test_it_stays_private_through_loads_rebase_undo_and_backup(load, library, folder, tmp_path):
    make_private(folder, "licensed")
    load("licensed", "Secret again")
    load("open", "Changed")
    assert "Changed" in public(folder)[1] and '"Open"' not in public(folder)[1]
    library.rebase("https://new.example/")
    assert "<https://new.example/scheme/open/500>" in public(folder)[1]
    library.undo()
    library.undo()
    library.backup(tmp_path / "copy")
    ids, text = public(Folder(tmp_path / "copy"))
    assert ids == ["open"] and '"Open"' in text and "Secret" not in text


def test_a_view_stays_private_when_its_source_is_replaced_or_removed(load, folder):
    make_private(folder, "licensed")
    load("view", "Harmless")
    assert public(folder)[0] == ["open", "view"]
    with folder.write("Remove") as draft:
        draft.drop(draft.dataset("scheme", "view"))
    assert public(folder)[0] == ["open"]


def test_only_the_marked_scheme_can_be_made_public(load, folder):
    make_private(folder, "licensed")
    with pytest.raises(KosError, match="as long as licensed"):
        make_public(folder, "inner")
    make_public(folder, "licensed")
    assert public(folder)[0] == ["inner", "licensed", "open", "view"]


def add_topic(folder, id):
    Workbench(folder).amend(id, [Amendment(Action.ADD_TOPIC, "500", text="Apples")], "editor")


@pytest.mark.parametrize("change", ["amend", "rebase"])
def test_a_view_stays_private_when_its_source_is_derived_from_public_text(
    load, library, folder, change
):
    make_private(folder, "licensed")
    library.abridge("open", "view", depth=2)
    add_topic(folder, "inner") if change == "amend" else library.rebase("https://new.example/")
    assert public(folder)[0] == ["open", "view"]
    assert "Secret" not in public(folder)[1]


def test_marking_a_scheme_hides_the_text_that_was_taken_from_it_long_ago(load, library, folder):
    library.abridge("open", "view", depth=2)
    make_private(folder, "licensed")
    assert public(folder)[0] == ["open", "view"]
    library.derive_again("inner")
    assert public(folder)[0] == ["inner", "open", "view"]


def test_a_view_that_is_its_own_frame_stays_private(load, library, folder):
    make_private(folder, "licensed")
    library.abridge("open", "view", frame="view")
    assert public(folder)[0] == ["open"]


def test_amendments_keep_a_view_private_until_an_editor_decides(load, library, folder):
    make_private(folder, "licensed")
    add_topic(folder, "view")
    (warning,) = library.abridge("open", "view", depth=2).warnings
    assert "view stays private" in warning and "Secret" not in public(folder)[1]
    with pytest.raises(KosError, match="as long as view is"):
        make_public(folder, "inner")
    done = make_public(folder, "view")
    assert (done.shows_text_of, done.still_private) == (["licensed"], ["inner"])
    library.derive_again("view")
    assert public(folder)[0] == ["open", "view"]


def test_amendments_that_a_load_leaves_behind_stay_private(load, library, folder):
    make_private(folder, "licensed")
    add_topic(folder, "view")
    load("view", "Harmless")
    library.rebase("https://new.example/")
    make_public(folder, "view")
    assert "Secret" not in public(folder)[1]


def test_publishing_a_schemes_successor_does_not_publish_its_old_views(load, folder):
    make_private(folder, "licensed")
    load("licensed", "Free")
    assert make_public(folder, "licensed").still_private == ["inner", "view"]
    assert "Secret" not in public(folder)[1]


def test_a_schedule_stays_private_when_it_is_edited_after_its_source_has_gone(
    load, library, folder, tmp_path
):
    make_private(folder, "licensed")
    editor = ScheduleEditor(folder, "schedule")
    editor.build_from("view", symbol="7")
    library.remove_scheme("view")
    editor.insert("Stages", "7")
    (tmp_path / "outline.txt").write_text("7 Other\nB Parts\n")
    editor.build(tmp_path / "outline.txt")
    assert public(folder)[0] == ["open"]
    editor.build(tmp_path / "outline.txt", afresh=True)
    assert public(folder)[0] == ["open", "schedule"]
