"""Builds and reads the index by which a catalogue is searched, and its lists narrowed and sorted.

It is made from the catalogue's main index, whose numbers for documents it shares. It holds no text
but the distinct words.
"""

import re
import sqlite3
import zlib
from array import array
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import lru_cache
from io import BytesIO
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kos.catalogue.catalogue import Catalogue
from kos.catalogue.document import Details
from kos.catalogue.index.tables import DOCUMENTS
from kos.schemes.alphabet import get_alphabet
from kos.schemes.text import index_words, is_compound_part
from kos.store.derived.cache import Cache
from kos.store.derived.sqlite import Index
from kos.store.state import IndexKind

#: For each document, the fields that have a word, as a sum of `TITLE`, `SUBJECT` and `CREATOR`.
Fields = NDArray[np.uint8]
TITLE, SUBJECT, CREATOR = 1, 2, 4
#: The year of a document that has none.
NO_YEAR = -1
#: The later parts of a compound are indexed after this sign, which no word has.
INSIDE = "…"

_NAME = f"words-3-of-{DOCUMENTS.name}"
_TABLES = """
-- A row is one field of a document. Its rowid is the document's number times 3, plus 0 for the
-- title, 1 for the subject headings or 2 for the creator.
CREATE VIRTUAL TABLE field USING fts5(text, content='', detail=none, columnsize=0, tokenize=ascii);
CREATE VIRTUAL TABLE vocabulary USING fts5vocab(field, row);
-- The rows of each common word again, as a compressed bitmap for each field. FTS5 would take
-- twenty times as long to list them.
CREATE TABLE common (word TEXT PRIMARY KEY, bitmaps BLOB);
CREATE TABLE columns (packed BLOB);
CREATE TEMP TABLE sort_key (n INTEGER PRIMARY KEY, title BLOB, creator BLOB);
"""
_ROWS_WITH = "SELECT coalesce(group_concat(rowid), '') FROM field WHERE field MATCH ?"
#: A word is common if it is in more rows than this, and than this part of the documents.
_COMMON_ROWS, _COMMON_SHARE = 500, 0.02
_BATCH = 5000
_FILED_CHARACTERS = 60
#: The articles that do not count at the start of a title. One with no language is taken as English.
_ARTICLES = {
    "en": "(the|an?) ",
    "de": "(d(er|ie|as)|eine?) ",
    "fr": "(les?|la|une?) |l['’]",
    "es": "(el|l[ao]s|la|una?) ",
    "it": "(il?|l[aeo]|gli|un[ao]?) |l['’]",
    "pt": "([ao]s?|uma?) ",
    "nl": "(de|het|een) ",
}
_LEADING_ARTICLE = {lang: re.compile(words, re.IGNORECASE) for lang, words in _ARTICLES.items()}


@dataclass(frozen=True)
class Columns:
    """Arrays with one value for each document of a catalogue."""

    year: NDArray[np.int32]
    #: The place of its language in `languages`.
    language: NDArray[np.uint16]
    languages: NDArray[np.str_]
    #: Its place from A to Z by title, and by creator.
    by_title: NDArray[np.int32]
    by_creator: NDArray[np.int32]
    #: How many distinct words its title has, and its subject headings, up to 255.
    title_words: NDArray[np.uint8]
    subject_words: NDArray[np.uint8]


_COLUMNS: Cache[Columns] = Cache(64)


class WordIndex:
    """The words and columns of one catalogue. It is built when it is first read."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._dataset, self._size = catalogue.dataset, catalogue.size
        self.index = catalogue.state.index(_make_kind(catalogue), catalogue.dataset)

    def find(self, word: str, *, as_start: bool = False) -> Fields:
        """Return where each document has a folded word, or with `as_start` one that begins so."""
        sql = "SELECT bitmaps FROM common WHERE word = ?"
        if not as_start and (common := self.index.rows(sql, [word])):
            bitmaps = np.frombuffer(zlib.decompress(common[0][0]), np.uint8).reshape(3, -1)
            title, subject, creator = np.unpackbits(bitmaps, axis=1, count=self._size)
            return np.asarray(title + subject * SUBJECT + creator * CREATOR)
        ((rows,),) = self.index.rows(_ROWS_WITH, [f'"{word}"*' if as_start else f'"{word}"'])
        return _spread_rows(rows, self._size)

    @property
    def columns(self) -> Columns:
        """The arrays by which lists are narrowed and sorted, cached in memory."""

        def read() -> Columns:
            ((packed,),) = self.index.rows("SELECT packed FROM columns")
            return Columns(**np.load(BytesIO(packed)))

        return _COLUMNS.get([self._dataset], read)

    def count_words(self) -> dict[str, int]:
        """Return all distinct words with the number of fields that have each. This is a scan."""
        return dict(self.index.rows("SELECT term, doc FROM vocabulary"))


def make_title_key(details: Details) -> bytes:
    """Return the key by which a document files under its title, without a leading article."""
    pattern = _LEADING_ARTICLE.get(details.language or "en")
    article = pattern.match(details.title) if pattern else None
    return _make_key(details.title[article.end() :] if article else details.title)


def make_creator_key(details: Details) -> bytes:
    """Return the key by which a document files under its creator."""
    return _make_key(details.creator)


def _make_key(text: str) -> bytes:
    """Return a text's key in the order that languages share. An empty text files last."""
    return get_alphabet("und").key(text[:_FILED_CHARACTERS]) if text else b"\xff\xff"


def _spread_rows(rows: str, size: int) -> Fields:
    """Return the fields of each document that are among rowids with commas between them."""
    fields = np.zeros(size, np.uint8)
    documents, places = np.divmod(np.fromstring(rows, np.int64, sep=","), 3)
    np.add.at(fields, documents, (1 << places).astype(np.uint8))
    return fields


# Building


def _make_kind(catalogue: Catalogue) -> IndexKind:
    # Not the catalogue itself: a state that referred to itself would keep its snapshot pinned.
    documents, size = catalogue.index, catalogue.size
    return IndexKind(_NAME, lambda _engine, _dataset, db: _write(documents, size, db))


def _write(documents: Index, size: int, db: sqlite3.Connection) -> None:
    """Fill an empty database from the main index of a catalogue of `size` documents."""
    db.executescript(_TABLES)
    columns = _write_words(documents, size, db)
    db.execute("INSERT INTO field (field) VALUES ('optimize')")
    _write_common_words(size, db)
    for field in ("title", "creator"):
        order = db.execute(f"SELECT n FROM sort_key ORDER BY {field}, n")
        places = np.argsort(np.fromiter((n for (n,) in order), np.int32))
        columns[f"by_{field}"] = places.astype(np.int32)
    np.savez_compressed(packed := BytesIO(), **columns)
    db.execute("INSERT INTO columns VALUES (?)", [packed.getvalue()])
    db.commit()
    db.execute("VACUUM")  # Merging the words has left half of the file empty.


def _read_batches(documents: Index, size: int) -> Iterator[list[tuple[int, Details]]]:
    sql = "SELECT n, details FROM document WHERE n >= ? ORDER BY n LIMIT ?"
    for start in range(0, size, _BATCH):
        yield [(n, Details.unpack(packed)) for n, packed in documents.rows(sql, [start, _BATCH])]


def _write_words(documents: Index, size: int, db: sqlite3.Connection) -> dict[str, Any]:
    """Write each document's words and sort keys, and return the columns that need no sorting."""
    languages: dict[str, int] = {}
    year, language, title_words, subject_words = array("i"), array("H"), array("B"), array("B")
    heading_words = lru_cache(maxsize=50_000)(index_words)
    for batch in _read_batches(documents, size):
        rows, keys = [], []
        for n, details in batch:
            title, subjects = set(index_words(details.title)), set[str]()
            for heading in details.subjects:
                subjects.update(heading_words(heading.whole))
            for rowid, field in enumerate((title, subjects, index_words(details.creator)), n * 3):
                rows.append((rowid, _join_with_parts(field)))
            keys.append((n, make_title_key(details), make_creator_key(details)))
            year.append(NO_YEAR if details.year is None else details.year)
            language.append(languages.setdefault(details.language, len(languages)))
            title_words.append(min(len(title), 255))
            subject_words.append(min(len(subjects), 255))
        db.executemany("INSERT INTO field (rowid, text) VALUES (?, ?)", rows)
        db.executemany("INSERT INTO sort_key VALUES (?, ?, ?)", keys)
    return {
        "year": year,
        "language": language,
        "languages": np.array(list(languages), np.str_),
        "title_words": title_words,
        "subject_words": subject_words,
    }


def _join_with_parts(words: Collection[str]) -> str:
    """Return the text to index for words, with the later parts of each compound among them."""
    text = " ".join(words)
    if text.isascii():
        return text
    compounds = filter(is_compound_part, words)
    parts = {INSIDE + word[at:] for word in compounds for at in range(1, len(word) - 1)}
    return " ".join([text, *parts])


def _write_common_words(size: int, db: sqlite3.Connection) -> None:
    least = max(_COMMON_ROWS, size * _COMMON_SHARE)
    for (word,) in db.execute("SELECT term FROM vocabulary WHERE doc > ?", [least]).fetchall():
        ((rows,),) = db.execute(_ROWS_WITH, [f'"{word}"'])
        fields = _spread_rows(rows, size)
        bitmaps = np.packbits([fields & field for field in (TITLE, SUBJECT, CREATOR)], axis=1)
        db.execute("INSERT INTO common VALUES (?, ?)", [word, zlib.compress(bitmaps.tobytes())])
