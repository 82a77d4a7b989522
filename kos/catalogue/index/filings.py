"""Leads from the rows of a catalogue's `filing` table to documents, and back, many at a time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kos.catalogue.catalogue import Catalogue
from kos.catalogue.index.postings import Numbers
from kos.catalogue.index.tables import ITEM_SHIFT, PARTICULAR
from kos.store.derived.cache import Cache

#: Stands for the row or theme of a document that has no classmark.
NONE = -1


class BaseThemes(NamedTuple):
    """For each document, the number of its base theme and the row in `filing` that gives it."""

    themes: NDArray[np.int32]
    filings: NDArray[np.int32]


_DOCUMENTS: Cache[NDArray[np.int32]] = Cache(64)
_BASE_THEMES: Cache[BaseThemes] = Cache(64)


def find_documents(catalogue: Catalogue, filings: Numbers) -> Numbers:
    """Return the number of the document in each of these rows."""

    def read() -> NDArray[np.int32]:
        postings = _read_all_postings(catalogue)
        rows = postings & (PARTICULAR - 1)
        documents = np.zeros(rows.max(initial=0) + 1, np.int32)
        documents[rows] = postings >> ITEM_SHIFT
        return documents

    return _DOCUMENTS.get([catalogue.dataset], read).take(filings).astype(np.int64)


def load_base_themes(catalogue: Catalogue, codes: Sequence[str]) -> BaseThemes:
    """Return each document's base theme by the first of these readers' codes that gives it one."""

    def read() -> BaseThemes:
        postings = _read_all_postings(catalogue)
        found = BaseThemes(*np.full((2, catalogue.size), NONE, np.int32))
        sql = "SELECT n, documents_from, documents_to FROM theme WHERE code = ? ORDER BY n"
        for code in reversed(codes):
            if rows := catalogue.index.rows(sql, [code]):
                themes, starts, ends = np.array(rows).T
                own = postings[starts[0] : ends[-1]]
                is_base = own & PARTICULAR == 0
                # Of two leading themes, such as 94 and 94(4), the later and narrower one stays.
                documents = own[is_base] >> ITEM_SHIFT
                found.themes[documents] = np.repeat(themes, ends - starts)[is_base]
                found.filings[documents] = own[is_base] & (PARTICULAR - 1)
        return found

    return _BASE_THEMES.get([catalogue.dataset], read, *codes)


def _read_all_postings(catalogue: Catalogue) -> Numbers:
    blocks = catalogue.index.rows("SELECT postings FROM documents_posted ORDER BY n")
    return np.frombuffer(b"".join([block for (block,) in blocks]), np.int64)
