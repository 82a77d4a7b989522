"""The queries on a scheme's index that find classes, their hierarchy and their groups."""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from kos.notation.system import KeyRange
from kos.schemes.heading import Heading
from kos.schemes.index.properties import Properties
from kos.schemes.text import choose_language
from kos.store.derived.sqlite import Index

#: The columns of the table `class` from which `make_heading` makes a heading.
HEADING_COLUMNS = (
    "class.id, uri, slug, class.notation, captions, depth, children, deprecated, low, high"
)
_IN_LIST = "IN (SELECT value FROM json_each(?))"
_PAGE = 2000


def make_heading(row: Sequence[Any], wanted: str | None, default: str) -> Heading:
    """Return the heading for a row of `HEADING_COLUMNS`, in the language wanted if it has that."""
    id, uri, slug, notation, packed, depth, children, deprecated, low, high = row
    captions = json.loads(packed)
    lang = choose_language(captions, wanted, default)
    caption = (notation or uri) if lang is None else captions[lang]
    covers = None if low is None else KeyRange(low, high)
    place = (depth, children, bool(deprecated), covers)
    return Heading(id, uri, slug, notation, caption, lang or "", captions, *place)


class ClassIndex:
    """The look-ups that a scheme's index answers directly. `Scheme` adds the others to them."""

    def __init__(self, index: Index, size: int, lang: str | None, default_language: str) -> None:
        self._rows = index.rows
        #: How many classes the scheme has.
        self.size = size
        #: The language in which captions are wanted, and the one to fall back on.
        self.lang, self.default_language = lang, default_language

    def _select(self, clauses: str, parameters: Sequence[Any] = ()) -> list[Heading]:
        """Return the headings that are selected by the SQL that follows `FROM class`."""
        rows = self._rows(f"SELECT {HEADING_COLUMNS} FROM class {clauses}", parameters)
        return [make_heading(row, self.lang, self.default_language) for row in rows]

    def _select_first(self, clauses: str, parameters: Sequence[Any] = ()) -> Heading | None:
        found = self._select(clauses, parameters)
        return found[0] if found else None

    # Finding classes

    def by_slug(self, slug: str) -> Heading | None:
        """Return the class whose page's address ends in `slug`, or None."""
        return self._select_first("WHERE slug = ?", [slug])

    def by_uri(self, uri: str) -> Heading | None:
        """Return the class with that URI, or None."""
        return self._select_first("WHERE uri = ?", [uri])

    def by_uris(self, uris: Iterable[str]) -> list[Heading]:
        """Return the classes with these URIs in filing order, and ignore any other URI."""
        return self._select(f"WHERE uri {_IN_LIST} ORDER BY id", [json.dumps(list(uris))])

    def by_ids(self, ids: Iterable[int]) -> dict[int, Heading]:
        """Return the classes with these ids, by id, and ignore any other id."""
        found = self._select(f"WHERE id {_IN_LIST}", [json.dumps(list(ids))])
        return {heading.id: heading for heading in found}

    def by_label(self, folded: str) -> list[Heading]:
        """Return the classes with a label that `fold_for_filing` turns into `folded`."""
        clauses = "WHERE id IN (SELECT class FROM label WHERE folded = ?) ORDER BY id"
        return self._select(clauses, [folded])

    def by_number_patterns(self, *patterns: str) -> list[Heading]:
        """Return the classes whose number matches one of the glob patterns, such as "T1--*"."""
        return self._select("WHERE " + " OR ".join("notation GLOB ?" for _ in patterns), patterns)

    def _by_spellings(self, spellings: tuple[str, str], or_other_case: bool) -> list[Heading]:
        """Return the classes with a number in either spelling, with those in use first.

        If there are none and `or_other_case` is true, return those that differ only in case.
        """
        rows = self._rows(
            "SELECT class, notation FROM number WHERE folded IN (?, ?)",
            [text.casefold() for text in spellings],
        )
        ids = [id for id, text in rows if text in spellings]
        if not ids and or_other_case:
            ids = [id for id, _ in rows]
        if not ids:
            return []
        return self._select(f"WHERE id {_IN_LIST} ORDER BY deprecated, id", [json.dumps(ids)])

    # Listing classes

    def classes(self, offset: int = 0) -> Iterator[Heading]:
        """Yield every class in filing order, after skipping `offset` of them."""
        for start in range(offset, self.size, _PAGE):
            yield from self._select("WHERE id > ? ORDER BY id LIMIT ?", [start, _PAGE])

    def list_in_use(self, offset: int = 0, limit: int = -1, *, after: int = 0) -> list[Heading]:
        """Return the classes that are not deprecated and file after the id `after`, in order."""
        clauses = "WHERE id > ? AND NOT deprecated ORDER BY id LIMIT ? OFFSET ?"
        return self._select(clauses, [after, limit, offset])

    def count_in_use(self) -> int:
        """Return how many classes are not deprecated."""
        return int(self._rows("SELECT count(*) FROM class WHERE NOT deprecated")[0][0])

    def list_deprecated(self) -> list[Heading]:
        """Return the deprecated classes in filing order."""
        return self._select("WHERE deprecated ORDER BY id")

    def list_parentless(self) -> list[Heading]:
        """Return the top classes and the deprecated classes without a parent, in filing order."""
        return self._select("WHERE depth = 1 ORDER BY id")

    def list_with_property(self, name: str) -> list[Heading]:
        """Return the classes that have a property, such as "kos:built", in filing order."""
        clauses = "JOIN detail USING (id) WHERE instr(properties, ?) ORDER BY id"
        return self._select(clauses, [f'"{name}":'])

    # Facts about all classes at once, for callers to whom making headings would be too slow

    def list_numbers(self) -> list[tuple[int, str, str, str, str]]:
        """Return the id, URI, number and lowest and highest key of each class, in filing order.

        A class without a number has "" for it, and its keys mean nothing.
        """
        return self._rows("SELECT id, uri, notation, low, high FROM class ORDER BY id")

    def list_links(self) -> list[tuple[int, int]]:
        """Return the ids of each parent and child, by parent and then in filing order."""
        return self._rows("SELECT parent, child FROM link WHERE parent > 0 ORDER BY parent, place")

    def list_parent_numbers(self) -> list[tuple[str, bool, str]]:
        """Return each class's number, whether it is deprecated, and its parent's number or ""."""
        return self._rows(
            "SELECT class.notation, class.deprecated, coalesce(above.notation, '') FROM class "
            "LEFT JOIN link ON child = class.id LEFT JOIN class AS above ON above.id = parent"
        )

    def read_captions_by_number(self) -> dict[str, list[str]]:
        """Return each class number with its captions in all languages."""
        captions: dict[str, list[str]] = {}
        sql = "SELECT notation, captions FROM class WHERE notation != ''"
        for number, packed in self._rows(sql):
            captions.setdefault(number, []).extend(json.loads(packed).values())
        return captions

    def find_extreme_uris(self) -> list[str]:
        """Return the first and last URI in code-point order, or nothing if there is no class."""
        (ends,) = self._rows("SELECT (SELECT min(uri) FROM class), (SELECT max(uri) FROM class)")
        return [uri for uri in ends if uri is not None]

    # The hierarchy

    def children(self, parent: Heading | None, offset: int = 0, limit: int = -1) -> list[Heading]:
        """Return the children of `parent` in filing order, or the top classes if it is None."""
        return self._select(
            "JOIN link ON child = id WHERE parent = ? AND place >= ? ORDER BY place LIMIT ?",
            [parent.id if parent else 0, offset, limit],
        )

    def _list_unnumbered_children(self, parent: Heading | None) -> list[Heading]:
        clauses = "JOIN link ON child = id WHERE parent = ? AND notation = '' ORDER BY place"
        return self._select(clauses, [parent.id if parent else 0])

    @property
    def top_count(self) -> int:
        """The number of top classes."""
        ((last,),) = self._rows("SELECT max(place) FROM link WHERE parent = 0")
        return 0 if last is None else int(last) + 1

    def place(self, heading: Heading, parent: Heading | None) -> int:
        """Return how many children of `parent`, or top classes, file before a class."""
        sql = "SELECT place FROM link INDEXED BY link_child WHERE child = ? AND parent = ?"
        rows = self._rows(sql, [heading.id, parent.id if parent else 0])
        return int(rows[0][0]) if rows else 0

    def find_covering_child(self, parent: Heading | None, keys: KeyRange) -> Heading | None:
        """Return the narrowest child of a class, or top class, that covers the keys."""
        clauses = (
            "JOIN link ON child = id WHERE parent = ? AND low <= ? AND high >= ? "
            "ORDER BY low DESC, high LIMIT 1"
        )
        return self._select_first(clauses, [parent.id if parent else 0, *keys])

    def parents(self, heading: Heading) -> list[Heading]:
        """Return the parents of a class in filing order."""
        return self._select("JOIN link ON parent = id WHERE child = ? ORDER BY id", [heading.id])

    def ancestors(self, heading: Heading) -> list[Heading]:
        """Return all classes above a class, through every parent, in filing order."""
        return self._follow_links(heading, "child", "parent")

    def descendants(self, heading: Heading) -> list[Heading]:
        """Return all classes below a class, in filing order."""
        return self._follow_links(heading, "parent", "child")

    def _follow_links(self, heading: Heading, near: str, far: str) -> list[Heading]:
        return self._select(
            "WHERE id IN (WITH RECURSIVE reached(node) AS "
            f"(SELECT {far} FROM link WHERE {near} = ? "
            f"UNION SELECT {far} FROM link JOIN reached ON {near} = node) "
            "SELECT node FROM reached) ORDER BY id",
            [heading.id],
        )

    # One class

    def properties(self, heading: Heading) -> Properties:
        """Return the labels, notes, mappings and other properties of a class."""
        ((packed,),) = self._rows("SELECT properties FROM detail WHERE id = ?", [heading.id])
        return Properties(packed)

    # A view and its source

    def standing_for(self, uri: str) -> list[Heading]:
        """Return the classes of a view that retain or absorb the source's class with that URI."""
        clauses = "WHERE id IN (SELECT class FROM origin WHERE origin.uri = ?) ORDER BY id"
        return self._select(clauses, [uri])

    def originals(self) -> dict[str, str]:
        """Return the URI of each class of a view, with that of the class that it abridges."""
        sql = "SELECT class.uri, origin.uri FROM origin JOIN class ON id = origin.class WHERE kept"
        return dict(self._rows(sql))

    def list_origins(self) -> list[tuple[str, int, bool]]:
        """Return which class of a view stands for each class of its source.

        A row has the URI in the source, the id in the view, and whether the class is retained
        rather than absorbed. A class that was absorbed by several has a row for each.
        """
        return self._rows("SELECT uri, class, kept FROM origin")

    # Concept schemes and collections

    def has_group(self, uri: str) -> bool:
        """Return whether the URI is that of a concept scheme, a collection or the scheme itself."""
        return bool(self._rows("SELECT 1 FROM gathering WHERE uri = ?", [uri]))

    def list_fragments(self, document: str, limit: int) -> list[str]:
        """Return the URIs of classes and groups that are `document` with a fragment after it."""
        within = "WHERE uri >= ?1 || '#' AND uri < ?1 || '$'"
        sql = (
            f"SELECT uri FROM class {within} UNION ALL SELECT uri FROM gathering {within} LIMIT ?2"
        )
        return [uri for (uri,) in self._rows(sql, [document, limit])]

    def _read_groups(self, kind: str) -> list[tuple[str, Properties, list[str]]]:
        """Return the URI, properties and members of each "scheme" or "collection", by URI."""
        sql = "SELECT uri, properties, members FROM gathering WHERE kind = ? ORDER BY uri"
        rows = self._rows(sql, [kind])
        return [(uri, Properties(packed), json.loads(members)) for uri, packed, members in rows]

    def _read_scheme_properties(self, first_uri: str) -> Iterator[Properties]:
        """Yield the properties of the scheme at `first_uri`, then those of each concept scheme."""
        sql = "SELECT properties FROM gathering WHERE kind != 'collection' ORDER BY uri != ?, uri"
        for (packed,) in self._rows(sql, [first_uri]):
            yield Properties(packed)

    def page_by_uris(
        self, uris: Sequence[str], offset: int, limit: int, *, as_listed: bool
    ) -> tuple[list[Heading], int]:
        """Return a page of the classes with these URIs, and how many there are in all.

        They come in the order of `uris` if `as_listed` is true, and otherwise in filing order.
        """
        listed = json.dumps(uris)
        among = "JOIN json_each(?) ON uri = value"
        ((total,),) = self._rows(f"SELECT count(*) FROM class {among}", [listed])
        order = "key" if as_listed else "class.id"
        page = self._select(f"{among} ORDER BY {order} LIMIT ? OFFSET ?", [listed, limit, offset])
        return page, total
