"""Checking a draft, and what its release holds."""

import io
import json
import re

import pytest
from click.testing import CliRunner

from kos import KosError, Library
from kos.cli import main
from kos.schemes.exports import FORMATS
from kos.schemes.scheme import Scheme
from support.schedules import write_marc
from support.shapes import violations, whole_store
from support.views import EDITION, FRAME


def export(folder, id, format):
    FORMATS[format].write(Scheme(folder.current(), id), out := io.BytesIO())
    return out.getvalue().decode()


def list_public(folder):
    return [dataset.id for dataset in folder.current().public.datasets("scheme")]


def test_a_draft_and_what_is_made_from_it_stay_hidden(abridged, library, folder, tmp_path):
    (tmp_path / "books.csv").write_text("id,title,classmark\n1,A book,152\n")
    (tmp_path / "pairs.csv").write_text("from,to\n152,150\n")
    library.load_catalogue("books", tmp_path / "books.csv", scheme="ddc")
    abridged(EDITION, FRAME)
    library.views.amend("short", "add-topic", "150", text="whims", author="ann")
    assert library.abridge("full", "short", frame=FRAME.split(), draft=True).draft
    library.views.amend("short", "add-topic", "150", text="fancies", author="ann")
    assert library.abridge("full", "short", depth=2).draft
    assert library.abridge("short", "shorter", depth=1).draft
    library.mappings.load("pairs", tmp_path / "pairs.csv", old="full", new="short")
    library.make_public("short")
    library.rebase("http://example.org/")
    assert list_public(folder) == ["full"]
    assert not any("short" in str(quad) for quad in folder.current().public.engine.store)
    with pytest.raises(KosError, match="derived from the draft short"):
        library.release("shorter", "tiny", force=True)

    # A scheme that is loaded in its place is public, but the amendments left behind are not.
    library.load_scheme("short", write_marc(tmp_path / "other.mrk", "100 Mind"))
    assert list_public(folder) == ["full", "short"]
    assert not any("whims" in str(quad) for quad in folder.current().public.engine.store)


def test_open_items_and_references_to_nowhere_stop_a_release(abridged, library):
    abridged(EDITION + "    see: stars > 520\n", FRAME + " 639 639.2", draft=True)
    with pytest.raises(KosError, match=r"Open review items: 3 .* scheme lacks: 1 .*--force"):
        library.release("short", "ours")
    assert [scheme["id"] for scheme in library.schemes()] == ["full", "short"]
    library.views.accept_all("short", author="ann")
    assert "the scheme lacks: 1" in library.release("short", "ours").warnings[0]

    # A local edition has no review list, so no one has seen the reference there.
    library.abridge("full", "local", all_classes=True, draft=True)
    with pytest.raises(KosError, match=r"not ready\. A reference to a number that the scheme"):
        library.release("local", "theirs")
    library.views.amend("local", "remove", "639.2", of="For stars, see 520", author="ann")
    assert library.release("local", "theirs").version == "1"


def test_only_the_draft_has_slashes_and_is_marked(abridged, library, folder):
    abridged(EDITION, FRAME, draft=True)
    library.views.amend("short", "recaption", "600", text="Technology", author="ann")
    assert "Open review items: 3" in library.release("short", "ours", force=True).warnings[0]
    for format in FORMATS:
        draft, release = export(folder, "short", format), export(folder, "ours", format)
        assert "draft" in draft.lower() and "627/.13" in draft, format
        assert not re.search(r"(?i)draft|627/|review|amend|short", release), format
        assert "Technology" in release
    assert library.entry("ours", "150")["see"] == [{"topic": "locks", "target": "627"}]
    assert not any("short" in str(quad) for quad in folder.current().public.engine.store)


def test_a_release_stays_as_it_is_and_is_downloaded_so_after_the_next(abridged, library, folder):
    abridged(EDITION, FRAME, draft=True)
    library.release("short", "ours", version="2025/26", force=True)
    formats = ("turtle", "rdfxml", "jsonld", "csv", "marcxml", "html")
    first = [export(folder, "ours", format) for format in formats]
    abridged(EDITION.replace("Farming", "Agriculture"), "100 600 630")
    assert [export(folder, "ours", format) for format in formats] == first

    for change in (
        lambda: library.abridge("full", "ours", depth=1),
        lambda: library.load_scheme("ours", folder.path.parent / "full.mrk"),
    ):
        with pytest.raises(KosError, match="ours is a release"):
            change()
    for id, version, refusal in (
        ("full", None, "not a release"),
        ("short", None, "not a release"),
        ("ours@2", None, "cannot be an ID"),
        ("ours", "2025/26", "never changes. The next could be 2025/27"),
        ("ours", " ", "1 to 40 characters"),
    ):
        with pytest.raises(KosError, match=refusal):
            library.release("short", id, version=version, force=True)

    assert library.release("short", "ours", force=True).version == "2025/27"
    assert [export(folder, "ours@2025/26", format) for format in formats] == first
    assert violations(whole_store(library)) == ""
    library.undo()
    assert [release["version"] for release in library.releases("ours")] == ["2025/26"]


def test_a_release_of_private_text_is_private(abridged, library, folder, tmp_path):
    abridged(EDITION, FRAME, draft=True)
    library.views.accept_all("short", author="ann")
    library.release("short", "ours")
    licensed = write_marc(tmp_path / "licensed.mrk", EDITION + "700 Zymurgy\n")
    library.load_scheme("licensed", licensed, private=True)
    library.abridge("licensed", "short", frame=[*FRAME.split(), "700"])
    with pytest.raises(KosError, match="private text of licensed, so readers would lose ours"):
        library.release("short", "ours")
    assert "Only editors see ours" in "".join(library.release("short", "ours", force=True).warnings)
    assert list_public(folder) == ["full"]

    # A dropped class keeps its private caption, even if all else is open again.
    library.abridge("full", "open", frame=FRAME.split(), draft=True)
    library.release("open", "ours", force=True)
    assert not any("Zymurgy" in str(quad) for quad in folder.current().public.engine.store)
    library.views.apply_text('id = "framed"\nsource = "full"\nframe_scheme = "ours@2"')
    assert list_public(folder) == ["full"]
    library.make_public("licensed")
    assert list_public(folder) == ["framed", "full", "licensed", "ours"]


def test_the_commands(tmp_path, monkeypatch):
    def kos(line, status=0):
        result = CliRunner().invoke(main, line.split(), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return json.loads(result.stdout) if "--json" in line else result.output

    monkeypatch.chdir(tmp_path)
    (tmp_path / "s.csv").write_text("notation,caption\n5,Science\n51,Mathematics\n52,Astronomy\n")
    kos("scheme load full s.csv --lang en")
    assert kos("abridge full --as next --all --draft --json")["draft"]
    done = kos("view release next --as ours --json")
    assert (done["id"], done["version"], done["classes"]) == ("ours", "1", 3)
    kos("view drop next 52")
    assert "1 dropped" in kos("view release next --as ours --version 1.1")
    assert "dropped  52  Astronomy -> 5" in kos("view changes ours")
    assert kos("view changes ours@1 --json") == []
    assert [r["id"] for r in kos("view releases ours --json")] == ["ours@1.1", "ours@1"]
    assert "is not a release" in kos("view releases full")
    difference = kos("scheme diff ours@1 ours@1.1 --json")
    assert (difference["removed"], difference["changed"]) == (["52"], ["5"])
    assert "Choose from: ours@1.1, ours@1" in kos("scheme export ours@3", status=1)
    assert [s["id"] for s in kos("scheme list --json")] == ["full", "next", "ours"]
    kos("backup copy")
    assert Library("copy").entry("ours@1", "52")["broader"] == ["5"]
    kos("scheme remove full")
    kos("scheme show ours@1 52")
    kos("scheme remove ours")
    kos("scheme show ours@1 52", status=1)
