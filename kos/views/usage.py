"""Counts a catalogue's documents by class, to find the classes that a collection warrants."""

from collections import Counter
from dataclasses import dataclass
from itertools import accumulate

from kos.catalogue.catalogue import Catalogue
from kos.catalogue.double_query import count_documents
from kos.errors import KosError
from kos.schemes.scheme import Scheme
from kos.views.recipe import Recipe


@dataclass(frozen=True)
class Usage:
    """How heavily a catalogue uses each class, and how much use a class needs to be retained."""

    #: For each class's URI, how many documents have their base theme in or under it.
    documents: dict[str, int]
    #: How many documents a class needs in order to be retained.
    least: int

    @staticmethod
    def of(full: Scheme, recipe: Recipe) -> "Usage | None":
        """Count the documents of the recipe's catalogue, or return None if it names none."""
        if not recipe.usage:
            return None
        documents = count_documents(full, Catalogue(full.state, recipe.usage))
        if not documents:
            raise KosError(f"No document of {recipe.usage} is classed by {full.id}")
        return Usage(
            documents, recipe.min_documents or _find_threshold(documents, recipe.size or 0)
        )

    @property
    def warranted(self) -> set[str]:
        """The URIs of the classes that have enough documents to be retained."""
        return {uri for uri, count in self.documents.items() if count >= self.least}


def _find_threshold(documents: dict[str, int], size: int) -> int:
    """Return the least number of documents that retains as near to `size` classes as can be.

    Classes with equally many documents are retained or dropped together, so the size may be missed.
    """
    tiers = sorted(Counter(documents.values()).items(), reverse=True)
    thresholds = [count for count, _ in tiers]
    sizes = accumulate(classes for _, classes in tiers)
    misses = [abs(retained - size) for retained in sizes]
    return thresholds[misses.index(min(misses))]
