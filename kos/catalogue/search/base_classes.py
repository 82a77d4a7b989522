"""Tells in which class of a scheme each document is, by its base theme."""

import json
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from kos.catalogue.catalogue import Catalogue, list_catalogues
from kos.catalogue.document_list import DocumentSelection, rank_codes
from kos.catalogue.index import filings
from kos.catalogue.index.postings import Numbers
from kos.catalogue.query_class import is_code
from kos.classmarks.coverage import load_coverage
from kos.classmarks.reader import choose_reader, find_readers
from kos.notation.system import Component, KeyRange
from kos.schemes.heading import Heading
from kos.schemes.scheme import KIND, Scheme
from kos.store.derived.cache import Cache
from kos.store.state import State

#: In place of a class's id: the theme is in no class, or has not been looked up yet.
_NO_CLASS, _UNKNOWN = 0, -1
_CLASSES_OF_THEMES: Cache[Numbers] = Cache(64)


class BaseClass(NamedTuple):
    """A class of a schedule, or a bare number."""

    notation: str
    heading: Heading | None = None

    def as_json(self) -> dict[str, Any]:
        """Return the number, with the URI and caption if a schedule gives them."""
        bare = {"uri": None, "notation": self.notation, "caption": ""}
        return self.heading.as_json() if self.heading else bare


class BaseClasses:
    """The classes of a scheme or view, or the bare numbers of a system with no schedule loaded."""

    def __init__(self, state: State, id: str, lang: str | None = None) -> None:
        """Open the scheme with this ID, or else the system or stated scheme, such as "ddc"."""
        self.id = id
        is_bare = not state.find(KIND, id) and is_code(state, id)
        self.scheme = None if is_bare else Scheme(state, id, lang)
        self.readers = (
            find_readers(state, self.scheme.dataset) if self.scheme else [choose_reader(state, id)]
        )

    @property
    def title(self) -> str:
        """The scheme's title, or with no schedule the system's name, such as "DDC"."""
        return self.scheme.title if self.scheme else self.id.upper()

    def is_used_by(self, catalogue: Catalogue) -> bool:
        """Return whether a catalogue has classmarks of the scheme."""
        return not set(self.readers).isdisjoint(catalogue.readers.values())

    def load_themes(self, catalogue: Catalogue) -> filings.BaseThemes:
        """Return the base theme that each document of a catalogue has in the scheme."""
        return filings.load_base_themes(catalogue, [reader.code for reader in self.readers])

    def read_numbers(self, catalogue: Catalogue, themes: Numbers) -> list[str]:
        """Return the number of each of a catalogue's themes."""
        return [theme.notation for theme in _read_themes(catalogue, themes)]

    def classify(self, catalogue: Catalogue, themes: Numbers) -> list[BaseClass | None]:
        """Return the narrowest class of each theme, or None for one that is in no class."""
        if not self.scheme:
            return [BaseClass(number) for number in self.read_numbers(catalogue, themes)]
        ids = _find_class_ids(self.scheme, catalogue, themes).tolist()
        classes = {id: BaseClass(h.notation, h) for id, h in self.scheme.by_ids(ids).items()}
        return [classes.get(id) for id in ids]

    def count(
        self, selections: Sequence[DocumentSelection], limit: int
    ) -> list[tuple[BaseClass, int]]:
        """Return the classes that have most of the documents, each with how many it has."""
        if self.scheme:
            counts = self.count_by_id(selections)
            ids = _list_largest(counts, limit).tolist()
            headings = self.scheme.by_ids(ids)
            return [(BaseClass(headings[id].notation, headings[id]), int(counts[id])) for id in ids]
        used = [found for found in selections if self.is_used_by(found.catalogue)]
        by_number: Counter[str] = Counter()
        for selection in used:
            counts = self._count_themes(selection)
            # A number that is rare in each of several catalogues may be common in all together.
            themes = _list_largest(counts, limit if len(used) == 1 else len(counts))
            numbers = self.read_numbers(selection.catalogue, themes)
            by_number.update(dict(zip(numbers, counts[themes].tolist(), strict=True)))
        return [(BaseClass(number), count) for number, count in by_number.most_common(limit)]

    def count_by_id(self, selections: Sequence[DocumentSelection]) -> Numbers:
        """Return how many of the documents have each class as their narrowest, by `Heading.id`."""
        assert self.scheme
        counts = np.zeros(self.scheme.size + 1, np.int64)
        for selection in selections:
            if self.is_used_by(selection.catalogue):
                by_theme = self._count_themes(selection)
                themes = np.flatnonzero(by_theme != 0)
                ids = _find_class_ids(self.scheme, selection.catalogue, themes)
                np.add.at(counts, ids, by_theme[themes])
        counts[_NO_CLASS] = 0
        return counts

    def _count_themes(self, selection: DocumentSelection) -> Numbers:
        themes = self.load_themes(selection.catalogue).themes.take(selection.documents)
        return np.bincount(themes - filings.NONE)[1:]


def list_used_schemes(state: State, lang: str | None = None) -> list[BaseClasses]:
    """Return the loaded schemes that catalogues use, then their systems as bare numbers."""
    catalogues = list_catalogues(state)
    schemes = [BaseClasses(state, dataset.id, lang) for dataset in state.datasets(KIND)]
    used = [scheme for scheme in schemes if any(map(scheme.is_used_by, catalogues))]
    for catalogue in catalogues:
        for code in rank_codes(catalogue):
            if all(scheme.id.lower() != code for scheme in used):
                used.append(BaseClasses(state, code, lang))
    return used


def _list_largest(counts: Numbers, limit: int) -> Numbers:
    """Return the places of the largest counts above 0. Equal ones keep their order."""
    least = np.partition(counts, -limit)[-limit] if 0 < limit < len(counts) else 1
    places = np.flatnonzero(counts >= max(least, 1))
    return places[np.argsort(-counts[places], kind="stable")[:limit]]


def _read_themes(catalogue: Catalogue, themes: Numbers) -> list[Component]:
    rows = catalogue.index.rows(
        "SELECT notation, low, high, is_range FROM json_each(?) AS asked "
        "CROSS JOIN theme ON theme.n = asked.value ORDER BY asked.key",
        [json.dumps(themes.tolist())],
    )
    return [
        Component(notation, KeyRange(low, high), (0, len(notation)), bool(is_range))
        for notation, low, high, is_range in rows
    ]


def _find_class_ids(scheme: Scheme, catalogue: Catalogue, themes: Numbers) -> Numbers:
    """Return the id of each theme's narrowest class. A theme is looked up when first needed."""
    coverage = load_coverage(scheme)

    def make_empty() -> Numbers:
        ((count,),) = catalogue.index.rows("SELECT count(*) FROM theme")
        return np.full(count, _UNKNOWN)

    known = _CLASSES_OF_THEMES.get((catalogue.dataset, *coverage.graphs), make_empty)
    new = themes[known[themes] == _UNKNOWN]
    if len(new):
        classes = map(coverage.classes_of, _read_themes(catalogue, new))
        known[new] = [min(ids, default=_NO_CLASS) for ids in classes]
    return known[themes]
