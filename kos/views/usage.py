"""Which classes a collection warrants."""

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
    #: By a class's URI, how many have their base theme in or under it.
    documents: dict[str, int]
    #: How many a class needs.
    least: int

    @staticmethod
    def of(full: Scheme, recipe: Recipe) -> "Usage | None":
        if not recipe.usage:
            return None
        documents = count_documents(full, Catalogue(full.state, recipe.usage))
        if not documents:
            raise KosError(f"No document of {recipe.usage} is classed by {full.id}")
        return Usage(documents, recipe.min_documents or _least_for(documents, recipe.size or 0))

    @property
    def warranted(self) -> set[str]:
        return {uri for uri, count in self.documents.items() if count >= self.least}


def _least_for(documents: dict[str, int], size: int) -> int:
    """Classes with as many documents are kept or dropped together, so the size is only neared."""
    tiers = sorted(Counter(documents.values()).items(), reverse=True)
    kept = accumulate(classes for _, classes in tiers)
    return min(zip(tiers, kept, strict=True), key=lambda tier: abs(tier[1] - size))[0][0]
