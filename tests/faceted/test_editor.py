import pytest

from kos.errors import KosError
from kos.faceted.editor import ScheduleEditor
from support.faceted import export, listing
from support.shapes import violations


def children(library, mark):
    return [library.entry("g", child)["caption"] for child in library.entry("g", mark)["narrower"]]


def test_a_class_goes_anywhere_and_no_mark_changes(editor, library, folder, marks):
    before, care = listing(folder), marks["Care"]
    editor.insert("Last", care)
    editor.insert("First / Foremost", care, after=care)
    editor.insert("Between", care, after=marks["Watering"])
    group = editor.insert("(by tool)", care, over=[marks["Pruning"], marks["Feeding"]]).notation
    facet = editor.insert("Tools", "6", after="6K").notation
    editor.insert("Spades", facet)
    assert children(library, care) == ["First", "Watering", "Between", "(by tool)", "Last"]
    assert children(library, group) == ["Feeding", "Pruning"]
    assert children(library, "6")[2:5] == ["Sites", "Tools", "Tasks"]
    assert {row[::2] for row in before} < {row[::2] for row in listing(folder)}
    assert library.search("g", "foremost")[0]["caption"] == "First"
    assert library.undo() == f"Insert Spades under {facet} in g"
    assert children(library, facet) == []


def test_old_uris_lead_onward_and_the_graph_keeps_its_shapes(editor, library, marks):
    moved = editor.move(marks["Care"], "6R", after="6R")
    editor.remove(marks["Pests"], into=marks["Diseases"])
    editor.remove("6G", whole=True)
    assert children(library, "6R") == ["Care", "Aphids", "Slugs", "Diseases", "Frost damage"]
    assert children(library, "6N") == ["Propagation", "Harvesting"]
    watering = moved.withdrawn[marks["Watering"]]
    assert library.entry("g", watering)["index_terms"] == ["Irrigation"]
    for old, new in (("Watering", watering), ("Pests", marks["Diseases"]), ("Winter", "6")):
        entry = library.entry("g", marks[old])
        assert (entry["caption"], entry["deprecated"], entry["broader"]) == (old, True, [])
        assert entry["replaced_by"] == [library.entry("g", new)["uri"]]
    assert violations(library.graph("g")) == ""
    with pytest.raises(KosError, match=f"no longer in use: see {watering}"):
        editor.insert("Hoses", marks["Watering"])


@pytest.mark.parametrize("id", ["g", "copy"])
def test_no_mark_returns_after_export_and_loading(editor, library, folder, marks, tmp_path, id):
    first = editor.insert("Weeding", marks["Care"]).notation
    editor.remove(first)
    before = listing(folder)
    library.load_scheme(id, export(library, "g", tmp_path / "g.ttl"))
    assert listing(folder, id) == before
    second = ScheduleEditor(folder, id).insert("Hoeing", marks["Care"]).notation
    assert second != first and library.entry(id, first)["deprecated"]
    assert library.entry(id, second)["broader"] == [marks["Care"]]


def test_a_loaded_schedule_keeps_what_else_it_says(library, folder, editor, tmp_path):
    (tmp_path / "s.ttl").write_text("""
        @prefix : <http://example.org/> . @prefix s: <http://www.w3.org/2004/02/skos/core#> .
        :z s:notation "8" ; s:narrower :c, :t . :c s:notation "8C" ; s:narrower :e, :p .
        :t s:notation "8T" . :p s:notation "8Cp" ; s:related :e .
        :e s:notation "8Ce" ; s:prefLabel "Essays"@en, "Aufsätze"@de ; s:scopeNote "Short"@en .
    """, encoding="utf-8")  # fmt: skip
    library.load_scheme("g", tmp_path / "s.ttl", notation="ffns")
    new = editor.move("8Ce", "8T").notation
    editor.rename(new, "Papers / Articles")
    entry = library.entry("g", new)
    assert (entry["caption"], entry["index_terms"]) == ("Papers", ["Articles"])
    assert entry["notes"][0]["text"] == "Short"
    assert library.entry("g", new, "de")["caption"] == "Aufsätze"
    assert library.entry("g", "8Cp")["see_also"] == [{"topic": "Papers", "target": new}]
    assert library.entry("g", "http://example.org/e")["replaced_by"] == [entry["uri"]]


@pytest.mark.parametrize(
    ("notation", "rows", "message"),
    [
        ("plain", "8,Zoology,", "no faceted schedule"),
        ("ffns", "8,Z,\n8C,F,8\n8Ce,E,8Cp\n8Cp,P,8C", "8Ce does not file under its parent"),
    ],
)
def test_other_schemes_are_not_edited(library, editor, tmp_path, notation, rows, message):
    (tmp_path / "s.csv").write_text(f"notation,caption,parent\n{rows}\n")
    library.load_scheme("g", tmp_path / "s.csv", notation=notation)
    with pytest.raises(KosError, match=message):
        editor.insert("New", "8")


def test_captions_are_checked_and_stay_text(editor, library, marks):
    for caption, message in ((" / ", "is empty"), ("x" * 2001, "KOS_CAPTION_LENGTH")):
        with pytest.raises(KosError, match=message):
            editor.insert(caption, "6G")
    assert editor.insert("WINTER", "6G").warnings[0].endswith(marks["Winter"])
    odd = editor.insert('<b>"a"\n} ?x', "6G").notation
    assert library.entry("g", odd)["caption"] == '<b>"a" } ?x'


def test_a_view_is_not_edited(library, folder, marks):
    library.abridge("g", "short", depth=3)
    with pytest.raises(KosError, match="short is a view"):
        ScheduleEditor(folder, "short").insert("Tools", "6")
