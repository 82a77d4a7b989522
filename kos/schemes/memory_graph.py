"""A graph in memory, arranged for the passes that loading makes over it."""

from collections.abc import Collection, Iterable, Iterator

from pyoxigraph import Literal, NamedNode

from kos.vocab import OWL, RDF, SKOS, Node, Statement, Term

Values = dict[Term, None]  # A set that keeps its order.


def literal(text: str, lang: str) -> Literal:
    return Literal(text, language=lang) if lang else Literal(text)


class MemoryGraph:
    def __init__(self, statements: Iterable[Statement] = ()) -> None:
        self.subjects: dict[Node, dict[NamedNode, Values]] = {}
        self.extend(statements)

    def extend(self, statements: Iterable[Statement]) -> None:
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
        """Whether the statement is new."""
        values = self.subjects.setdefault(subject, {}).setdefault(predicate, {})
        new = value not in values
        values[value] = None
        return new

    def replace(self, subject: Node, predicate: NamedNode, value: Term) -> None:
        self.subjects.setdefault(subject, {})[predicate] = {value: None}

    def values(self, subject: Node, predicate: NamedNode) -> Collection[Term]:
        properties = self.subjects.get(subject)
        return properties.get(predicate, ()) if properties else ()

    def nodes(self, subject: Node, predicate: NamedNode) -> list[Node]:
        return [v for v in self.values(subject, predicate) if not isinstance(v, Literal)]

    def literals(self, subject: Node, predicate: NamedNode) -> list[Literal]:
        return [v for v in self.values(subject, predicate) if isinstance(v, Literal)]

    def text(self, subject: Node, predicate: NamedNode) -> str | None:
        """Of several values, always the same one."""
        return min((value.value for value in self.values(subject, predicate)), default=None)

    def instances(self, type_: NamedNode) -> list[Node]:
        kind = RDF.type
        return [node for node, about in self.subjects.items() if type_ in about.get(kind, ())]

    def members(self, collection: Node) -> list[Node]:
        """Those of an ordered collection in their order, then any others."""
        listed: list[Node] = []
        seen: set[Node] = set()
        cells = self.nodes(collection, SKOS.memberList)
        while cells and cells[0] not in seen:
            seen.add(cells[0])
            listed += self.nodes(cells[0], RDF.first)
            cells = self.nodes(cells[0], RDF.rest)
        return list(dict.fromkeys(listed + sorted(self.nodes(collection, SKOS.member), key=str)))

    def is_deprecated(self, subject: Node) -> bool:
        return any(v.value.lower() in ("true", "1") for v in self.values(subject, OWL.deprecated))

    def statements(self) -> Iterator[Statement]:
        for subject, properties in self.subjects.items():
            for predicate, values in properties.items():
                for value in values:
                    yield subject, predicate, value
