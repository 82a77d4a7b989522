"""A graph in memory, arranged for the passes that loading makes over it."""

from collections.abc import Collection, Iterable, Iterator

from pyoxigraph import Literal, NamedNode

from kos.vocab import OWL, RDF, SKOS, Node, Statement, Term

#: The values of one property, as a set that keeps its order.
Values = dict[Term, None]


def literal(text: str, lang: str) -> Literal:
    """Return a literal, with a language tag unless `lang` is empty."""
    return Literal(text, language=lang) if lang else Literal(text)


class MemoryGraph:
    """Triples in dictionaries, by subject and then by predicate, in the order of adding."""

    def __init__(self, statements: Iterable[Statement] = ()) -> None:
        self.subjects: dict[Node, dict[NamedNode, Values]] = {}
        self.extend(statements)

    def extend(self, statements: Iterable[Statement]) -> None:
        """Add the statements."""
        subjects = self.subjects
        for subject, predicate, value in statements:
            properties = subjects.get(subject)
            if properties is None:
                properties = subjects[subject] = {}
            if predicate in properties:
                properties[predicate][value] = None
            else:
                properties[predicate] = {value: None}

    def add(self, subject: Node, predicate: NamedNode, value: Term) -> bool:
        """Add a statement, and return whether it is new."""
        values = self.subjects.setdefault(subject, {}).setdefault(predicate, {})
        new = value not in values
        values[value] = None
        return new

    def remove(self, subject: Node, predicate: NamedNode, value: Term) -> None:
        """Remove a statement that the graph has."""
        del self.subjects[subject][predicate][value]

    def replace(self, subject: Node, predicate: NamedNode, value: Term) -> None:
        """Make `value` the only value of a subject's property."""
        self.subjects.setdefault(subject, {})[predicate] = {value: None}

    def values(self, subject: Node, predicate: NamedNode) -> Collection[Term]:
        """Return all values of a subject's property."""
        properties = self.subjects.get(subject)
        return properties.get(predicate, ()) if properties else ()

    def nodes(self, subject: Node, predicate: NamedNode) -> list[Node]:
        """Return the values of a subject's property that are not literals."""
        return [v for v in self.values(subject, predicate) if not isinstance(v, Literal)]

    def literals(self, subject: Node, predicate: NamedNode) -> list[Literal]:
        """Return the values of a subject's property that are literals."""
        return [v for v in self.values(subject, predicate) if isinstance(v, Literal)]

    def text(self, subject: Node, predicate: NamedNode) -> str | None:
        """Return the text of a property's value, or None. Of several, return the least."""
        return min((value.value for value in self.values(subject, predicate)), default=None)

    def instances(self, type_: NamedNode) -> list[Node]:
        """Return the subjects that have a type."""
        kind = RDF.type
        return [node for node, about in self.subjects.items() if type_ in about.get(kind, ())]

    def members(self, collection: Node) -> list[Node]:
        """Return a collection's members: those of its list in their order, then any others."""
        listed: list[Node] = []
        seen: set[Node] = set()
        cells = self.nodes(collection, SKOS.memberList)
        while cells and cells[0] not in seen:
            seen.add(cells[0])
            listed += self.nodes(cells[0], RDF.first)
            cells = self.nodes(cells[0], RDF.rest)
        return list(dict.fromkeys(listed + sorted(self.nodes(collection, SKOS.member), key=str)))

    def is_deprecated(self, subject: Node) -> bool:
        """Return whether `owl:deprecated` is true of a subject."""
        return any(v.value.lower() in ("true", "1") for v in self.values(subject, OWL.deprecated))

    def statements(self) -> Iterator[Statement]:
        """Yield every statement."""
        for subject, properties in self.subjects.items():
            for predicate, values in properties.items():
                for value in values:
                    yield subject, predicate, value
