import pytest

from kos import KosError
from kos.schemes.visibility import make_private, make_public
from kos.store.folder import Folder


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
