"""Writing a small change to a stored scheme into its graph and into a copy of its index."""

import json
import sqlite3
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

from kos.notation.system import LAST
from kos.schemes.index import tables
from kos.schemes.index.tables import ID_BITS, ClassPosition
from kos.schemes.load.hierarchy import choose_number, sort_for_filing
from kos.schemes.memory_graph import MemoryGraph
from kos.schemes.scheme import KIND, Scheme
from kos.store.derived.sqlite import Index
from kos.store.draft import Draft, GraphEditor
from kos.store.graphs import GraphInfo
from kos.store.uris import slug
from kos.vocab import SKOS, Node, Statement

_WORD_ID = f"(rowid & {(1 << ID_BITS) - 1})"
#: The tables that `tables.write_resources` fills for a class, and the column of each with its id.
_OF_A_CLASS = {
    "class": "id",
    "detail": "id",
    "number": "class",
    "label": "class",
    "origin": "class",
    "word": _WORD_ID,
}
_COPY_RENUMBERED = f"""
INSERT INTO class
SELECT new_id(id), uri, slug, notation, captions, depth, children, deprecated, low, high
FROM old.class;
INSERT INTO detail SELECT new_id(id), properties FROM old.detail;
INSERT INTO link SELECT new_id(parent), place, new_id(child) FROM old.link;
INSERT INTO number SELECT folded, notation, new_id(class) FROM old.number;
INSERT INTO label SELECT folded, filing, initial, kind, lang, text, new_id(class) FROM old.label;
INSERT INTO word (rowid, caption, term, note)
SELECT rowid - {_WORD_ID} + new_id({_WORD_ID}), caption, term, note FROM old.word;
INSERT INTO gathering SELECT * FROM old.gathering;
INSERT INTO origin SELECT uri, new_id(class), kept FROM old.origin;
"""
_SET_DEPTHS = """
WITH RECURSIVE below (id, depth) AS (
    SELECT child, depth + 1 FROM link JOIN class ON id = parent WHERE child = :id
    UNION ALL SELECT child, depth + 1 FROM link JOIN below ON parent = id
)
UPDATE class SET depth = below.depth FROM below WHERE class.id = below.id
"""


@contextmanager
def patch_scheme(
    draft: Draft, scheme: Scheme, graph: MemoryGraph, facts: Mapping[str, str]
) -> Iterator["Patch"]:
    """Yield a patch for a stored scheme. If it changes anything, update the index on exit.

    By then, `graph` describes in full each class that changed, and any new parent of one.
    """
    with draft.edit(KIND, scheme.id, exact=True) as stored:
        patch = Patch(stored)
        yield patch
        if not stored.is_changed:
            return
        classes, arrivals = _find_positions(scheme, graph)
        stored.entities, stored.facts = scheme.size + len(arrivals), facts
    dataset = draft.dataset(KIND, scheme.id)
    fill = partial(_fill, scheme, patch.moved, graph, dataset, classes, arrivals)
    try:
        draft.build_index(tables.CLASSES, dataset, fill)
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_CORRUPT:
            raise
        # The old index is damaged where no reader has looked.
        draft.build_index(tables.CLASSES, dataset)


class Patch:
    """A small change to a stored scheme, in which classes are reworded or added.

    No class may go or change its number, and a new class has the URI that we mint for its number.
    Parents may change only in a strict tree, where top classes stay as they are and any other class
    without a parent is deprecated.
    """

    def __init__(self, stored: GraphEditor) -> None:
        self._stored = stored
        #: The classes whose parents have changed.
        self.moved: set[Node] = set()

    def replace(self, old: Iterable[Statement], new: Iterable[Statement]) -> bool:
        """Write the difference between two sets of statements, and return whether there was any."""
        before, after = set(old), set(new)
        self._stored.remove(before - after)
        self._stored.add(after - before)
        self.moved.update(node for node, link, _ in before ^ after if link == SKOS.broader)
        return before != after


def _find_positions(
    scheme: Scheme, graph: MemoryGraph
) -> tuple[dict[Node, ClassPosition], list[int]]:
    """Return the position that each class of `graph` will have in the new index.

    Also return, for each new class, how many of the old classes file before it.
    """
    classes: dict[Node, ClassPosition] = {}
    arrivals: list[int] = []
    sql = "SELECT id, notation, slug, depth, children FROM class WHERE uri = ?"
    for concept in sort_for_filing(graph, graph.instances(SKOS.Concept)):
        if rows := _open_index(scheme).rows(sql, [concept.value]):
            id, *rest = rows[0]
            classes[concept] = ClassPosition(id + len(arrivals), *rest)
        else:
            number = choose_number(graph, concept, scheme.system)
            arrivals.append(_count_filed_before(scheme, number))
            id = arrivals[-1] + len(arrivals)
            classes[concept] = ClassPosition(id, number, slug(number), depth=1, children=0)
    return classes, arrivals


def _count_filed_before(scheme: Scheme, number: str) -> int:
    """Return how many of the stored classes file before a new number."""

    def key(id: int) -> str:
        ((other,),) = _open_index(scheme).rows("SELECT notation FROM class WHERE id = ?", [id])
        return scheme.system.key(other) if other else LAST

    return bisect_right(range(1, scheme.size + 1), scheme.system.key(number), key=key)


def _fill(
    scheme: Scheme,
    moved: Iterable[Node],
    graph: MemoryGraph,
    dataset: GraphInfo,
    classes: Mapping[Node, ClassPosition],
    arrivals: list[int],
    db: sqlite3.Connection,
) -> None:
    """Fill `db` with a copy of the old index, in which the changed classes are written anew."""
    _copy_index(scheme, arrivals, db)
    listed = "IN (SELECT value FROM json_each(?))"
    ids = json.dumps([position.id for position in classes.values()])
    for table, id in _OF_A_CLASS.items():
        db.execute(f"DELETE FROM {table} WHERE {id} {listed}", [ids])
    uris = json.dumps([subject.value for subject in graph.subjects])
    db.execute(f"DELETE FROM gathering WHERE uri {listed}", [uris])
    tables.write_resources(graph, dataset, classes, db)
    db.execute("DELETE FROM initial")
    db.execute(tables.COUNT_INITIALS)
    parents: dict[int, int | None] = {}
    for node in moved:
        above = graph.nodes(node, SKOS.broader)
        parents[classes[node].id] = classes[above[0]].id if above else None
    _move_classes(parents, db)


def _open_index(scheme: Scheme) -> Index:
    return scheme.state.index(tables.CLASSES, scheme.dataset)


def _copy_index(scheme: Scheme, arrivals: list[int], db: sqlite3.Connection) -> None:
    """Copy the old index, and leave an id free for each new class at its place in filing order."""
    ((path,),) = _open_index(scheme).rows(
        "SELECT file FROM pragma_database_list WHERE name = 'main'"
    )
    if not arrivals:
        with closing(sqlite3.connect(f"{Path(path).as_uri()}?immutable=1", uri=True)) as source:
            source.backup(db)
        return
    new_ids = [id + bisect_left(arrivals, id) for id in range(scheme.size + 1)]
    db.create_function("new_id", 1, new_ids.__getitem__, deterministic=True)
    db.executescript(tables.TABLES)
    db.execute("ATTACH ? AS old", [path])
    db.executescript(f"{_COPY_RENUMBERED} DETACH old; {tables.INDEXES}")


def _move_classes(parents: Mapping[int, int | None], db: sqlite3.Connection) -> None:
    """Take each class from its parent, and put it under the one given, if any."""
    families: dict[int, list[int]] = defaultdict(list)
    for child, parent in parents.items():
        for (former,) in db.execute("SELECT parent FROM link WHERE child = ?", [child]):
            families.setdefault(former, [])
        if parent:
            families[parent].append(child)
    for parent, children in families.items():
        rows = db.execute("SELECT child FROM link WHERE parent = ?", [parent])
        children += [child for (child,) in rows if child not in parents]
        db.execute("DELETE FROM link WHERE parent = ?", [parent])
        db.execute("UPDATE class SET children = ? WHERE id = ?", [len(children), parent])
        tables.write_links([(parent, sorted(children))], db)
    for child in parents:
        db.execute("UPDATE class SET depth = 1 WHERE id = ?", [child])
        db.execute(_SET_DEPTHS, {"id": child})
