import random
import sqlite3
from contextlib import suppress

import pytest

from kos import KosError, Library
from kos.errors import ConflictError
from kos.progress import Report
from kos.schemes.entry import Entry
from kos.schemes.index.tables import CLASSES
from kos.store.folder import Folder
from kos.views.amendments.model import Action, Amendment
from kos.views.amendments.validate import compute_revision
from kos.views.recipe_file import parse_recipe
from kos.views.review import list_review_items
from kos.views.workbench import Workbench
from support import ROOT
from support.schedules import write_marc, write_turtle
from support.shapes import violations, whole_store
from support.views import EDITION, FRAME, amend, open_items

SAMPLE = ROOT / "kos" / "demo"


@pytest.fixture
def change(library, tmp_path, abridged):
    """Derives `short`, and gives the way to derive it again from a changed edition."""
    abridged(EDITION, FRAME)

    def derive_again(*changes):
        edition = EDITION
        for old, new in changes:
            edition = edition.replace(old, new)
        library.load_scheme("full", write_marc(tmp_path / "full.mrk", edition))
        return library.derive_again("short")

    return derive_again


def lines(library, number="150"):
    return [line.strip() for line in library.printed_entry("short", number).splitlines()[1:]]


def test_each_kind_of_amendment_shows_and_outlasts_a_new_edition(library, bench, change):
    amend(bench, "reword", "150", of="senses", text="the  five senses")
    amend(bench, "remove", "150", of="perception")
    amend(bench, "add-topic", "150", text="dreams")
    amend(bench, "retarget", "150", of="630", text="620")
    amend(bench, "accept", "150", target="627/.13")
    amend(bench, "add-note", "150", kind="see-also", text="See also 627.1 for boats")
    amend(bench, "add-topic", "630", kind="class-here", text="husbandry")
    amend(bench, "remove", "620", of="Think twice")
    for _ in range(2):
        assert lines(library) == [
            "Including moods; the five senses; memory; dreams",
            "Class here behaviour",
            "Class fishing lures in 620",
            "For locks, see 627",
            "See also 627.1 for boats",
        ]
        entry = library.entry("short", "150")
        assert entry["including"] == ["moods", "the five senses", "memory", "dreams"]
        assert entry["see_also"] == [{"topic": "boats", "target": "627.1"}]
        assert lines(library, "630") == ["Including hunting", "Class here husbandry"]
        assert [hit["notation"] for hit in library.search("short", "dreams")] == ["150"]
        # The topic is gone from the entry, and only the dropped class still has it.
        assert [hit["absorbed"] for hit in library.search("short", "perception")] == ["152"]
        assert open_items(bench) == []
        change(("Canals", "Cuts"))
    assert {(a.author, a.time[:2]) for a in bench.view("short").amendments} == {("ann", "20")}
    assert violations(whole_store(library)) == ""


def test_an_amendment_whose_precondition_has_changed_is_suspended(library, bench, change):
    reworded = amend(bench, "reword", "150", of="senses", text="the senses")
    aimed = amend(bench, "retarget", "150", of="630", text="620")
    added = amend(bench, "add-topic", "630", text="bees")
    amend(bench, "accept", "150", target="627/.13")
    review = change(("Senses", "Feelings"), ("> 639.2", "> 639"), ("Farming", "Mining")).review
    suspended = {item["amendment"] for item in review if item["kind"] == "ground-changed"}
    assert suspended == {reworded.id, aimed.id, added.id}
    assert lines(library)[2] == "Class fishing lures in 630"
    assert lines(library, "630") == ["Including hunting"]

    with pytest.raises(KosError, match="is gone"):
        bench.confirm("short", reworded.id, "bo")
    bench.withdraw("short", reworded.id)
    assert bench.confirm("short", aimed.id, "bo").author == "bo"
    assert lines(library)[2] == "Class fishing lures in 620"
    assert open_items(bench) == [("manual-note", "620", None), ("ground-changed", "630", None)]
    change(("> 639.2", "> 639"))
    assert lines(library, "630") == ["Including hunting; bees"]


def test_amended_references_stay_in_order_of_their_targets(library, bench, change):
    amend(bench, "add-note", "150", kind="see", text="For bees, see 630")
    amend(bench, "add-note", "150", kind="see", text="For gears, see 620")
    amend(bench, "retarget", "150", of="bees", text="600")
    assert [ref["topic"] for ref in library.entry("short", "150")["see"]] == [
        "bees",
        "gears",
        "locks",
    ]


def test_an_accepted_note_is_open_again_once_it_changes(bench, change):
    amend(bench, "accept", "620")
    assert ("manual-note", "620", None) not in open_items(bench)
    change(("Think twice", "Think thrice"))
    assert ("manual-note", "620", None) in open_items(bench)


def test_keeping_and_dropping(library, bench, change):
    amend(bench, "add-topic", "627", text="weirs")
    kept = amend(bench, "keep", "153")
    amend(bench, "drop", "627")
    assert library.entry("short", "150")["including"] == ["moods", "senses", "perception"]
    assert library.entry("short", "620")["including"] == ["waterways"]
    assert ("ground-changed", "627", None) in open_items(bench)
    amend(bench, "keep", "627")
    assert library.entry("short", "627")["including"] == ["canals", "weirs"]
    change(("153 <150 Memory", "153 <150 Magic"))
    assert library.entry("short", "150")["narrower"] == []
    bench.confirm("short", kept.id, "bo")
    assert library.entry("short", "150")["narrower"] == ["153"]


def test_withdrawing_restores_the_entry_also_after_a_rebase(library, bench, change):
    before = lines(library), open_items(bench)
    made = amend(bench, "remove", "150", of="fishing lures")
    library.rebase("https://example.org/kos/")
    assert bench.view("short").changes() == []
    bench.withdraw("short", made.id)
    assert (lines(library), open_items(bench)) == before
    assert "localhost" not in library.graph("short").serialize()
    library.undo()
    assert bench.view("short").amendments == [made]


def test_two_editors_do_not_overwrite_each_other(library, bench, change):
    seen = {entry: compute_revision(bench.view("short"), entry) for entry in ("150", "630")}
    amend(bench, "add-topic", "150", text="dreams", seen=seen["150"])
    with pytest.raises(ConflictError, match="by ann: Add the topic “dreams”"):
        amend(bench, "remove", "150", of="moods", seen=seen["150"])
    amend(bench, "add-topic", "630", text="bees", seen=seen["630"])
    assert len(bench.view("short").amendments) == 2


def test_a_wrong_amendment_is_refused(library, bench, change):
    for action, entry, fields, message in [
        ("reword", "150", {"of": "nothing", "text": "x"}, "no topic or note"),
        ("reword", "150", {"of": "moods", "text": " "}, "Give a text"),
        ("reword", "152", {"of": "moods", "text": "x"}, "nearest is 150"),
        ("retarget", "150", {"of": "630", "text": "fish"}, "fish"),
        ("accept", "150", {}, "Say which item"),
        ("add-topic", "150", {"text": "Moods"}, "already"),
        ("add-note", "150", {"text": "x", "kind": "odd"}, "no kind of note"),
        ("keep", "150", {}, "already"),
    ]:
        with pytest.raises(KosError, match=message):
            amend(bench, action, entry, **fields)
    assert len(library.history()) == 2


def test_plain_skos_notes_and_classes_without_numbers(library, bench, tmp_path):
    scheme = ':a a skos:Concept ; skos:prefLabel "Art"@en ; skos:scopeNote "All"@en, "Most"@en .'
    library.load_scheme("full", write_turtle(tmp_path / "s.ttl", scheme))
    library.abridge("full", "short", depth=1)
    entry = bench.view("short").entry_name("http://example.org/a")
    amend(bench, "reword", entry, of="All", text='"} ; DROP ALL <b>')
    amend(bench, "remove", entry, of="Most")
    library.derive_again("short")
    assert lines(library, f"{bench.view('short').uri}/{entry}") == ['"} ; DROP ALL <b>']


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    path = tmp_path_factory.mktemp("sample") / "data"
    library = Library(path)
    library.load_scheme("full", SAMPLE / "full.mrk", SAMPLE / "full-de.mrk")
    library.abridge("full", "short", frame=SAMPLE / "frame.txt")
    return library, Workbench(Folder(path))


def any_amendment(view, chance):
    item = chance.choice([item for item in list_review_items(view) if item.class_uri][:8])
    note = chance.choice(Entry(view, view.by_slug(item.entry)).notes)
    of = chance.choice([note.text, *(topic.text for topic in note.topics)])
    action = chance.choice([action for action in Action if not action.changes_frame])
    fields = {
        Action.ACCEPT: {"kind": item.kind, "target": item.target or ""},
        Action.RETARGET: {"of": note.text, "text": chance.choice(["510", "004.678"])},
        Action.ADD_NOTE: {"kind": "See", "text": f"For t{chance.random()}, see 510"},
    }.get(action, {"of": of, "text": chance.choice(["in", "a, b", f"{of} anew"])})
    return Amendment(action, item.entry, **fields)


def said(entry):
    return [(n.kind, n.text, n.target_uri, [t.text for t in n.topics]) for n in entry.notes]


def contents(view, index_rows):
    words = "SELECT rowid FROM word WHERE word MATCH 'anew OR in OR see OR including' ORDER BY 1"
    details = [Entry(view, heading).as_json() for heading in view.classes()]
    triples = set(view.state.engine.statements(view.dataset.graph))
    assert len(triples) == view.dataset.triples
    return triples, details, index_rows(words)


def test_patching_equals_previewing_and_deriving_afresh(sample, tmp_path):
    library, bench = sample
    library.backup(tmp_path / "other")
    chance = random.Random(1)
    while len((view := bench.view("short")).amendments) < 14:
        if view.amendments and chance.random() < 0.1:
            bench.withdraw("short", chance.choice(view.amendments).id)
            continue
        asked, effects = any_amendment(view, chance), None
        with suppress(KosError):
            effects = bench.preview("short", asked)
        if effects:
            bench.amend("short", [asked], "ann")
            after = effects[0].after
            assert said(Entry(bench.view("short"), after.heading)) == said(after)

    other = Workbench(Folder(tmp_path / "other"))
    other.derive(parse_recipe(str(view.recipe_file), "recipe"), Report())
    afresh, whole = other.view("short"), sqlite3.connect(":memory:")
    CLASSES.fill(afresh.state.engine, afresh.dataset, whole)
    assert afresh.amendments == view.amendments
    assert contents(view, view.state.index(CLASSES, view.dataset).rows) == contents(
        afresh, lambda q: whole.execute(q).fetchall()
    )


def test_the_preview_of_keeping_or_dropping_is_what_the_rules_then_give(sample):
    library, bench = sample
    view = bench.view("short")
    doubted = [item.entry for item in list_review_items(view) if item.target]
    dropped = [h.slug for h in view.source.classes() if h.children and not view.by_slug(h.slug)]
    for action, entry in ((Action.DROP, doubted[1]), (Action.KEEP, dropped[3])):
        effects = bench.preview("short", Amendment(action, entry))
        bench.amend("short", [Amendment(action, entry)], "ann")
        after = [effect.after for effect in effects if effect.after]
        assert len(after) == 1 + (action == Action.KEEP)
        for entry in after:
            assert str(entry) == library.printed_entry("short", entry.heading.notation)
