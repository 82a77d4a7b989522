"""The RDF vocabularies in use. `SKOS.broader` is that term as a pyoxigraph node."""

from functools import lru_cache

from pyoxigraph import BlankNode, Literal, NamedNode

Node = NamedNode | BlankNode
Term = NamedNode | BlankNode | Literal
Statement = tuple[Node, NamedNode, Term]


class Namespace:
    """A vocabulary whose terms are its attributes, or its items if their names vary."""

    def __init__(self, iri: str) -> None:
        self.iri = iri

    def __getattr__(self, name: str) -> NamedNode:
        if name.startswith("_"):
            raise AttributeError(name)
        term = self[name]
        setattr(self, name, term)
        return term

    def __getitem__(self, name: str) -> NamedNode:
        return NamedNode(self.iri + name)


#: These are declared for every query under `sparql/`, and used in the Turtle that we write.
PREFIXES = {
    "dc": "http://purl.org/dc/elements/1.1/",
    "dct": "http://purl.org/dc/terms/",
    "kos": "https://w3id.org/kos-service/ontology#",
    "owl": "http://www.w3.org/2002/07/owl#",
    "prov": "http://www.w3.org/ns/prov#",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "skosxl": "http://www.w3.org/2008/05/skos-xl#",
    "void": "http://rdfs.org/ns/void#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
}

DC = Namespace(PREFIXES["dc"])
DCT = Namespace(PREFIXES["dct"])
KOS = Namespace(PREFIXES["kos"])
OWL = Namespace(PREFIXES["owl"])
PROV = Namespace(PREFIXES["prov"])
RDF = Namespace(PREFIXES["rdf"])
RDFS = Namespace(PREFIXES["rdfs"])
SKOS = Namespace(PREFIXES["skos"])
SKOSXL = Namespace(PREFIXES["skosxl"])
VOID = Namespace(PREFIXES["void"])
XKOS = Namespace("http://rdf-vocabulary.ddialliance.org/xkos#")
XSD = Namespace(PREFIXES["xsd"])


@lru_cache(maxsize=4096)
def abbreviate(iri: str) -> str:
    """Return an IRI as a prefixed name such as "skos:Concept", or whole if it has no prefix."""
    prefix = next((name for name, start in PREFIXES.items() if iri.startswith(start)), None)
    return f"{prefix}:{iri.removeprefix(PREFIXES[prefix])}" if prefix else iri
