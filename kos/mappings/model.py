"""A mapping from one class to another, and the relation that it has where none is stated."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

from kos.formats.mapping_records import ClassName, Status

_INVERSES = {"broadMatch": "narrowMatch", "narrowMatch": "broadMatch"}
#: The relation, by whether the source has several targets and the target several sources.
_BY_CARDINALITY = {
    (False, False): "closeMatch",
    (True, False): "narrowMatch",
    (False, True): "broadMatch",
    (True, True): "relatedMatch",
}


class ClassMapping(NamedTuple):
    """A mapping from a class of one scheme to a class of another.

    An end has no URI if it is a built number, or if its scheme no longer has the class.
    """

    source: ClassName
    target: ClassName
    #: The local name of a SKOS mapping property, read from the source to the target.
    relation: str = ""
    status: Status = Status.CONFIRMED
    #: How sure the proposal was, from 0 to 1.
    score: float | None = None

    @property
    def pair(self) -> tuple[ClassName, ClassName]:
        """The source and the target, which identify the mapping within a set."""
        return self.source, self.target

    def invert(self) -> "ClassMapping":
        """Return the same mapping, read from the target to the source."""
        relation = _INVERSES.get(self.relation, self.relation)
        return self._replace(source=self.target, target=self.source, relation=relation)

    def as_json(self) -> dict[str, Any]:
        """Return the mapping with the number of each class, or its URI if it has none."""
        return {
            "from": str(self.source),
            "to": str(self.target),
            "score": self.score,
            "relation": self.relation,
            "status": self.status.value,
        }


def infer_relations(mappings: Iterable[ClassMapping]) -> list[ClassMapping]:
    """Return the mappings, each with its own relation or else the one that its shape implies.

    The parts of a split class are narrower than it was, and a merged class is broader.
    """
    mappings = list(mappings)
    targets: dict[ClassName, int] = defaultdict(int)
    sources: dict[ClassName, int] = defaultdict(int)
    for mapping in mappings:
        if mapping.status is not Status.REJECTED:
            targets[mapping.source] += 1
            sources[mapping.target] += 1
    related = []
    for mapping in mappings:
        implied = _BY_CARDINALITY[targets[mapping.source] > 1, sources[mapping.target] > 1]
        related.append(mapping._replace(relation=mapping.relation or implied))
    return related
