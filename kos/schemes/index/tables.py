"""The tables of a scheme's index, and how they are filled from its graph.

The queries in `sparql/schemes/` define the answers that the index has to give.
"""

import json
import re
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from hashlib import sha1
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode

from kos.notation import get_system
from kos.notation.system import NotationSystem
from kos.schemes.alphabet import get_alphabet
from kos.schemes.index import properties
from kos.schemes.load.hierarchy import Hierarchy, choose_number, sort_for_filing
from kos.schemes.memory_graph import MemoryGraph
from kos.schemes.notes import PLAIN_KINDS
from kos.schemes.text import OPENING_SIGNS, fold, index_words
from kos.store.engine import Engine
from kos.store.graphs import GraphInfo
from kos.store.state import IndexKind
from kos.store.uris import slug
from kos.vocab import KOS, RDF, SKOS, Node

#: A row of `word` has the class's id in these bits and the length of its caption above them,
#: so that hits come with the shortest caption first and need no sorting.
ID_BITS = 32

#: `index.update` has to know each column that holds a class's id.
TABLES = """
CREATE TABLE class (
    id INTEGER PRIMARY KEY,  -- the place in filing order
    uri TEXT NOT NULL, slug TEXT NOT NULL, notation TEXT NOT NULL, captions TEXT NOT NULL,
    depth INTEGER NOT NULL, children INTEGER NOT NULL, deprecated INTEGER NOT NULL,
    low TEXT, high TEXT  -- the keys that its number covers
);
CREATE TABLE detail (id INTEGER PRIMARY KEY, properties TEXT NOT NULL);
-- Top classes have the parent 0. `place` counts from 0, for paging.
CREATE TABLE link (
    parent INTEGER, place INTEGER, child INTEGER, PRIMARY KEY (parent, place)
) WITHOUT ROWID;
CREATE TABLE number (folded TEXT, notation TEXT, class INTEGER);
-- `filing` and `initial` follow the alphabet of the label's language.
CREATE TABLE label (
    folded TEXT, filing BLOB, initial TEXT, kind TEXT, lang TEXT, text TEXT, class INTEGER
);
CREATE TABLE initial (kind TEXT, lang TEXT, initial TEXT, labels INTEGER, first BLOB);
-- The table stores its text, so that a row can be copied under another id.
CREATE VIRTUAL TABLE word USING fts5(caption, term, note, columnsize=0, tokenize='ascii');
-- Concept schemes and collections, with their top classes or members. A row of the kind "home"
-- describes our own URI for the scheme.
CREATE TABLE gathering (uri TEXT PRIMARY KEY, kind TEXT, properties TEXT, members TEXT);
-- In a view, the classes of the full edition that each class stands for. `kept` is 1 for a
-- class that is retained, and 0 for one that is absorbed.
CREATE TABLE origin (uri TEXT, class INTEGER, kept INTEGER);
"""
INDEXES = """
CREATE INDEX class_uri ON class (uri);
CREATE INDEX class_slug ON class (slug);
CREATE INDEX link_child ON link (child);
CREATE INDEX number_folded ON number (folded);
CREATE INDEX label_folded ON label (folded);
CREATE INDEX label_initial ON label (initial);
CREATE INDEX origin_uri ON origin (uri);
"""
COUNT_INITIALS = """
INSERT INTO initial SELECT kind, lang, initial, count(*), min(filing) FROM label GROUP BY 1, 2, 3
"""
_WORD = "word (rowid, caption, term, note)"
_ROLES = {
    SKOS.notation: "notation",
    SKOS.prefLabel: "caption",
    SKOS.altLabel: "term",
    KOS.indexTerm: "term",
    SKOS.hiddenLabel: "hidden",
    **{SKOS[name]: "note" for name in PLAIN_KINDS},
    KOS.mappedHeading: "heading",
    KOS.abridges: "abridged",
    KOS.absorbs: "absorbed",
}
_SEGMENT = re.compile("[^/#?%:]+")
_NEXT_LEVEL = re.compile(r"\s*--\s*")

Row = tuple[str | bytes | int | None, ...]


class ClassPosition(NamedTuple):
    """A class's place in filing order and in the tree, with the number and slug that it goes by."""

    id: int
    number: str
    slug: str
    depth: int
    children: int


def fold_for_filing(text: str) -> str:
    """Return a term as it is compared: folded, and without quotes or brackets that open it.

    Its levels are joined by " !", so that "Art--history" files before "Art galleries".
    """
    folded = fold(text).lstrip(OPENING_SIGNS)
    return _NEXT_LEVEL.sub(" !", folded) if "--" in folded else folded


def get_scheme_uri(dataset: GraphInfo) -> str:
    """Return our own URI for a scheme, under which its classes are minted."""
    base_url = dataset.graph.value.removesuffix(f"graph/{dataset.kind}/{dataset.id}")
    return f"{base_url}scheme/{dataset.id}"


def write(
    graph: MemoryGraph, hierarchy: Hierarchy, dataset: GraphInfo, db: sqlite3.Connection
) -> None:
    """Create the index's tables in `db` and fill them from a scheme's whole graph."""
    ids = {concept: position for position, concept in enumerate(hierarchy.parents, 1)}
    system = get_system(dataset.facts["notationSystem"])
    numbers = {concept: choose_number(graph, concept, system) for concept in ids}
    slugs = _choose_slugs(numbers, f"{get_scheme_uri(dataset)}/")
    depths, children = hierarchy.depths, hierarchy.children
    positions = {
        c: ClassPosition(id, numbers[c], slugs[c], depths[c], len(children[c]))
        for c, id in ids.items()
    }
    db.executescript(TABLES)
    write_resources(graph, dataset, positions, db)
    families = [(0, [ids[top] for top in hierarchy.list_tops(graph)])]
    for parent, below in children.items():
        if below:
            families.append((ids[parent], [ids[child] for child in below]))
    write_links(families, db)
    db.executescript(INDEXES + COUNT_INITIALS)


def write_resources(
    graph: MemoryGraph,
    dataset: GraphInfo,
    classes: Mapping[Node, ClassPosition],
    db: sqlite3.Connection,
) -> None:
    """Write all rows but links, for these classes and the graph's schemes and collections."""
    system = get_system(dataset.facts["notationSystem"])
    language = dataset.facts["defaultLanguage"]
    rows: dict[str, list[Row]] = defaultdict(list)
    # Class by class, since finding one in a large graph costs more than reading it.
    for concept, position in classes.items():
        for table, row in _make_rows(graph, concept, position, system, language):
            rows[table].append(row)
    rows.get(_WORD, []).sort()  # FTS5 is quickest with rising ids.
    for table, listed in rows.items():
        marks = ", ".join("?" * len(listed[0]))
        db.executemany(f"INSERT INTO {table} VALUES ({marks})", listed)
    db.executemany(
        "INSERT OR IGNORE INTO gathering VALUES (?, ?, ?, ?)", _make_group_rows(graph, dataset)
    )


def write_links(families: Iterable[tuple[int, Sequence[int]]], db: sqlite3.Connection) -> None:
    """Write the links of each family, which is a parent's id with its children's in order."""
    db.executemany(
        "INSERT INTO link VALUES (?, ?, ?)",
        ((id, place, child) for id, below in families for place, child in enumerate(below)),
    )


def _make_rows(
    graph: MemoryGraph,
    concept: Node,
    position: ClassPosition,
    system: NotationSystem,
    language: str,
) -> Iterator[tuple[str, Row]]:
    """Yield each row of a class with its table. The order of the triples does not affect them.

    A label without a language tag is filed as one in `language`.
    """
    id, number, segment, depth, children = position
    texts, links = _sort_by_role(graph, concept)
    # Of two captions in one language, the first in code-point order stays.
    captions = sorted(texts["caption"], key=str, reverse=True)
    named = properties.encode({caption.language or "": caption.value for caption in captions})
    place = (depth, children, int(graph.is_deprecated(concept)))
    covers = system.covers(number) if number else (None, None)
    yield "class", (id, concept.value, segment, number, named, *place, *covers)
    yield "detail", (id, properties.pack(graph, concept))
    for text in filter(None, {number, *(notation.value for notation in texts["notation"])}):
        yield "number", (text.casefold(), text, id)
    texts["term"] = list(set(texts["term"]))
    if graph.values(concept, KOS.droppedIn):
        return  # A class that a release has dropped is found only by its number or URI.
    for kind in ("caption", "term", "hidden"):
        for label in texts[kind]:
            text, lang = label.value, label.language or ""
            alphabet = get_alphabet(lang or language)
            filed = (fold_for_filing(text), alphabet.key(text), alphabet.initial(text))
            yield "label", (*filed, kind, lang, text, id)
    for kind, is_retained in (("abridged", 1), ("absorbed", 0)):
        for original in links[kind]:
            yield "origin", (original.value, id, is_retained)
    for heading in links["heading"]:
        texts["note"] += graph.literals(heading, RDF.value)
    shortest = min((len(caption.value) for caption in captions), default=1000)
    groups = (captions, texts["term"] + texts["hidden"], texts["note"])
    columns = (" ".join(sorted([text.value for text in group])) for group in groups)
    yield _WORD, (shortest << ID_BITS | id, *[" ".join(index_words(text)) for text in columns])


def _sort_by_role(
    graph: MemoryGraph, concept: Node
) -> tuple[dict[str, list[Literal]], dict[str, list[Node]]]:
    """Return a class's literals and its links, each by the role that `_ROLES` gives them."""
    texts: dict[str, list[Literal]] = defaultdict(list)
    links: dict[str, list[Node]] = defaultdict(list)
    for predicate, values in graph.subjects[concept].items():
        if role := _ROLES.get(predicate):
            for value in values:
                if isinstance(value, Literal):
                    texts[role].append(value)
                else:
                    links[role].append(value)
    return texts, links


def _choose_slugs(numbers: dict[Node, str], prefix: str) -> dict[Node, str]:
    """Return the last segment of the address of each class's page.

    It is that of the URI if we minted it, and otherwise the number. A digest of the URI is added
    where the number is missing or shared.
    """
    own = {}
    for concept in numbers:
        segment = concept.value.removeprefix(prefix)
        if _SEGMENT.fullmatch(segment):
            own[concept] = segment
    slugs = {concept: own.get(concept) or slug(number) for concept, number in numbers.items()}
    uses = Counter(slugs.values())
    for concept, segment in slugs.items():
        if concept not in own and (not segment or uses[segment] > 1):
            slugs[concept] = f"{segment}_{sha1(concept.value.encode()).hexdigest()[:10]}"
    return slugs


def _make_group_rows(graph: MemoryGraph, dataset: GraphInfo) -> Iterator[tuple[str, str, str, str]]:
    """Yield the row of each concept scheme and collection, and of our own URI for the scheme."""
    for scheme in graph.instances(SKOS.ConceptScheme):
        tops = sorted(top.value for top in graph.values(scheme, SKOS.hasTopConcept))
        yield scheme.value, "scheme", properties.pack(graph, scheme), json.dumps(tops)
    for kind in (SKOS.OrderedCollection, SKOS.Collection):
        for node in graph.instances(kind):
            members = [member.value for member in graph.members(node)]
            yield node.value, "collection", properties.pack(graph, node), json.dumps(members)
    scheme_uri = NamedNode(get_scheme_uri(dataset))
    if scheme_uri in graph.subjects:
        yield scheme_uri.value, "home", properties.pack(graph, scheme_uri), "[]"


def _fill(engine: Engine, dataset: GraphInfo, db: sqlite3.Connection) -> None:
    graph = MemoryGraph(engine.statements(dataset.graph))
    concepts = sort_for_filing(graph, graph.instances(SKOS.Concept))
    write(graph, Hierarchy.of(graph, concepts), dataset, db)


CLASSES = IndexKind("classes-4", _fill)
