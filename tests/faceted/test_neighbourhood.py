import json
import random
import sqlite3
from contextlib import closing, suppress
from itertools import permutations

import pytest

from kos.catalogue.load import read_files
from kos.classmarks import links
from kos.errors import KosError
from kos.faceted.editor import ScheduleEditor
from kos.faceted.schedule import PATCHABLE, Schedule
from kos.formats.source import Source
from kos.progress import Report
from kos.schemes.index.tables import CLASSES
from kos.schemes.scheme import Scheme
from kos.schemes.search.relative_index import RelativeIndex
from kos.store.engine import Embedded
from kos.store.folder import Folder
from kos.upkeep import maintain
from support.faceted import SAMPLE, export, listing

NAMES = ["Tools", "(by size)", "Éclairs / Buns--iced", "3 sisters", "Winter / Frost / Snow"]


def edits(chance, marks):
    """One of each kind. Many are refused."""
    mark, other = chance.choices(marks, k=2)
    place = {"after": chance.choice([None, other])}
    name, lang = chance.choice(NAMES), chance.choice([None, None, None, "de-AT", "fr"])
    following = marks[marks.index(other) + 1 :][:1]
    return [
        ("insert", [name, other], {**place, "lang": lang}),
        ("insert", [name, other], {"over": following}),
        ("insert", [name, other[0]], {"after": chance.choice([None, other[0], other[:2]])}),
        ("rename", [mark, name], {"lang": lang}),
        ("move", [mark, other], place),
        ("move", [mark, marks[marks.index(mark) - 1]], {}),
        ("move", [mark[:2], other[0]], {}),
        ("remove", [mark], {"into": chance.choice([None, other]), "whole": len(mark) % 2}),
    ]


def graphs(folder):
    state = folder.current()
    found = filter(None, (state.find(kind, "g") for kind in ("scheme", links.KIND)))
    return [(set(state.engine.statements(d.graph)), d.triples, d.entities, d.facts) for d in found]


def tables(rows):
    """With what the full-text index finds. The order of a class's properties means nothing."""

    def plain(value):
        if not str(value).startswith('{"'):
            return value
        return sorted((name, sorted(v, key=str)) for name, v in json.loads(value).items())

    names = rows("SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT GLOB 'word_*'")
    queries = [f"SELECT * FROM {name}" for (name,) in names]
    queries += ["SELECT rowid, * FROM word", "SELECT type, name, sql FROM sqlite_master"]
    queries += [f"SELECT rowid FROM word WHERE word MATCH '{c}*'" for c in "3bcefprstw"]
    return {sql: sorted((list(map(plain, row)) for row in rows(sql)), key=str) for sql in queries}


def edit_both_ways(folder, twin, monkeypatch, method, arguments, options):
    """The twin is saved in full."""
    edited = getattr(ScheduleEditor(folder, "g"), method)(*arguments, **options)
    with monkeypatch.context() as patched:
        patched.setattr("kos.faceted.editor.Neighbourhood", Schedule)
        assert getattr(ScheduleEditor(twin, "g"), method)(*arguments, **options) == edited
    assert graphs(folder) == graphs(twin)
    scheme, afresh = Scheme(folder.current(), "g"), sqlite3.connect(":memory:")
    assert PATCHABLE in scheme.dataset.facts
    CLASSES.fill(scheme.state.engine, scheme.dataset, afresh)
    assert tables(scheme.state.index(CLASSES, scheme.dataset).rows) == tables(
        lambda sql: afresh.execute(sql).fetchall()
    )
    return edited


@pytest.mark.parametrize("seed", range(2))
def test_patching_equals_saving_in_full(editor, library, folder, tmp_path, monkeypatch, seed):
    editor.build(SAMPLE, lang=[None, "en"][seed % 2])
    with folder.write("Load books") as draft:
        read_files.load(draft, "books", [Source(SAMPLE.with_suffix(".csv"))], Report(), scheme="g")
    library.backup(tmp_path / "twin")
    assert len(graphs(folder)) == 2
    chance, twin = random.Random(seed), maintain(Folder(tmp_path / "twin"))
    waiting = chance.sample([*range(8)] * 2, 16)
    while waiting:
        edit = edits(chance, [mark for mark, _, _ in listing(folder)])[waiting[-1]]
        with suppress(KosError):
            edit_both_ways(folder, twin, monkeypatch, *edit)
            waiting.pop()


def test_a_loaded_schedule_is_patched_after_its_first_edit_and_links_follow_a_move(
    editor, library, folder, marks, tmp_path, monkeypatch
):
    path, uri = export(library, "g", tmp_path / "g.ttl"), Scheme(folder.current(), "g").uri
    related = "<http://www.w3.org/2004/02/skos/core#related>"
    with path.open("a") as file:
        for one, other in permutations([marks["Winter"], marks["Pruning"]]):
            file.write(f"<{uri}/{one}> {related} <{uri}/{other}> .\n")
    library.load_scheme("g", path)
    assert PATCHABLE not in Scheme(folder.current(), "g").dataset.facts
    editor.insert("Hoeing", marks["Care"])
    library.backup(tmp_path / "twin")
    move = "move", [marks["Care"], "6R"], {}
    moved = edit_both_ways(folder, maintain(Folder(tmp_path / "twin")), monkeypatch, *move)
    see_also = library.entry("g", marks["Winter"])["see_also"]
    assert [link["target"] for link in see_also] == [moved.withdrawn[marks["Pruning"]]]


def test_an_insertion_reads_no_whole_graph(editor, marks, monkeypatch):
    read, statements = [], Embedded.statements
    monkeypatch.setattr(
        Embedded, "statements", lambda self, graph: read.append(graph) or statements(self, graph)
    )
    editor.insert("Hoeing", marks["Care"])
    assert read and not any(graph.value.endswith("/scheme/g") for graph in read)


def test_an_index_that_is_damaged_unseen_is_not_copied(editor, library, folder, marks):
    (path,) = (folder.path / "indexes").glob("*.classes-*")
    with closing(sqlite3.connect(path)) as db:
        sql = "SELECT rootpage, page_size FROM sqlite_master, pragma_page_size WHERE name = ?"
        ((page, size),) = db.execute(sql, ["word_content"])
    with path.open("r+b") as file:
        file.seek((page - 1) * size)
        file.write(bytes(size))
    mark = editor.insert("Hoeing by hand", marks["Care"]).notation
    assert [hit["notation"] for hit in library.search("g", "hand hoeing")] == [mark]


def test_the_levels_of_a_term_file_before_longer_terms(editor, folder, marks):
    terms = ["Zinc", "Zinc--alloys", "Zinc -- ores", "Zinc (metal)", "Zinc plating", "Zincite"]
    editor.insert(" / ".join(["Metals", *reversed(terms)]), "6G")
    index = RelativeIndex(Scheme(folder.current(), "g"))
    assert [line.term for line in index.lines("z")] == terms
