"""Writing graphs, and what a commit tells of the triples that it added and removed."""

import tracemalloc

import pytest
from pyoxigraph import BlankNode, Literal, NamedNode

from kos import KosError
from kos.catalogue.load import read_files
from kos.formats.source import Source
from kos.progress import Report
from kos.store import changes
from kos.store.changes import ChangeLog
from kos.store.triples import format_triples
from kos.vocab import RDF

THING = NamedNode("http://example.org/thing")


def say(*values):
    return {(THING, RDF.value, Literal(value)) for value in values}


def commit(folder, write):
    """Call `write` with a draft, and return the commit's changes by kind and ID."""
    before = folder.current()
    with folder.write("Write") as draft:
        write(draft)
    found = draft.change_log.list_changes(before, folder.current())
    return {((c.after or c.before).kind, (c.after or c.before).id): c for c in found}


def replace(folder, id, statements):
    return commit(folder, lambda draft: draft.replace_graph("test", id, statements))


def test_a_replaced_graph_lists_only_its_difference(folder):
    blank = {(BlankNode(), RDF.value, THING)}
    assert replace(folder, "a", say("x", "y") | blank)["test", "a"].is_whole
    replace(folder, "other", say("x"))
    ((key, change),) = replace(folder, "a", say("y", "z")).items()
    assert (key, change.is_whole) == (("test", "a"), False)
    assert (change.added, change.removed) == (say("z"), say("x") | blank)
    assert replace(folder, "a", say("y", "z")) == {}


def test_an_edit_is_counted_and_lists_what_it_changed_in_the_end(folder):
    replace(folder, "a", say("stays", "goes", "returns"))

    def edit(draft):
        with draft.edit("test", "a") as graph:
            graph.add_text(format_triples(say("stays", "comes", "passes")))
            graph.remove(say("goes", "returns", "absent"))
        with draft.edit("test", "a") as graph:
            graph.remove(say("passes"))
            graph.add(say("returns"))

    change = commit(folder, edit)["test", "a"]
    assert (change.added, change.removed) == (say("comes"), say("goes"))
    assert change.after.triples == 3
    assert change.after.version != change.before.version


def test_an_idle_edit_changes_nothing_and_an_emptied_graph_is_dropped(folder):
    replace(folder, "a", say("x"))

    def remove(statements):
        def edit(draft):
            with draft.edit("test", "a") as graph, draft.edit("test", "never"):
                graph.remove(statements)

        return commit(folder, edit)

    assert remove(say()) == {}
    assert remove(say("x"))["test", "a"].after is None
    assert folder.current().datasets() == []


def test_an_edit_that_fails_registers_nothing(folder):
    with folder.write("Fail") as draft:
        with pytest.raises(KosError), draft.edit("test", "a", keep_empty=True):
            raise KosError("Refused")
        assert draft.datasets() == []


def test_an_edit_keeps_the_sources_of_the_text(folder):
    with folder.write("Derive") as draft:
        source = draft.replace_graph("scheme", "full", say("x"))
        draft.replace_graph("test", "a", say("x"), derived_from=source.graph)
        draft.drop(source)
        with draft.edit("test", "a") as graph:
            graph.add(say("y"))
    assert folder.current().dataset("test", "a").text_sources.schemes == {"full"}


def test_a_bulk_load_is_written_whole_and_not_held_in_memory(folder):
    size = 5 * changes.MOST_LISTED
    replace(folder, "bulk", say("x"))
    replace(folder, "small", say("y"))

    def load(draft):
        with draft.edit("test", "bulk", exact=True) as graph:
            tracemalloc.start()
            for start in range(0, size, 1000):
                graph.add_text(format_triples(say(*range(start, start + 1000))))
            draft.replace_graph("test", "small", say("x"))
            assert len(draft.store) > size
            in_memory, _ = tracemalloc.get_traced_memory()
            tracemalloc.stop()
        assert in_memory < 500_000

    found = commit(folder, load)
    bulk = found["test", "bulk"]
    assert (bulk.is_whole, bulk.added, bulk.after.triples) == (True, set(), size + 1)
    assert found["test", "small"].added == say("x")


def test_what_the_log_cannot_account_for_is_written_whole(folder):
    replace(folder, "a", say("x"))

    def refill(draft):
        with draft.edit("test", "a") as graph:
            graph.clear()
            graph.add(say("y"))

    assert commit(folder, refill)["test", "a"].is_whole
    before = folder.current()
    folder.undo()
    (undone,) = ChangeLog().list_changes(before, folder.current())
    assert undone.is_whole


def test_the_changes_of_a_catalogue_and_its_upkeep_can_be_replayed(shelves):
    shelves.scheme("u", "1 34 62", "udc")
    shelves.classed("c", "udc", a="1:34", b="622")
    before = shelves.state
    file = shelves.table("id title classmark subjects", [("a", "A", "1:34", "Law")])

    def load(draft):
        read_files.load(draft, "c", [Source(file)], Report(), scheme="udc")

    found = commit(shelves.folder, load)
    assert {kind for kind, _ in found} == {"catalogue", "classmarks", "links", "subjects"}
    for change in found.values():
        old = set(before.engine.statements(change.before.graph))
        new = set(shelves.state.engine.statements(change.after.graph))
        assert (change.added, change.removed) == (new - old, old - new)
        assert change.after.triples == len(new)
