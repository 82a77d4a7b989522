"""Checking a graph against our SHACL shapes."""

from functools import cache

import pyshacl
import rdflib

from support import ROOT


def _read(is_shapes):
    graph = rdflib.Graph()
    for file in (ROOT / "ontology").glob("*.ttl"):
        if file.name.endswith("shapes.ttl") == is_shapes:
            graph.parse(file)
    return graph


@cache
def ontology():
    return _read(is_shapes=False)


def violations(graph):
    """pySHACL's report, or "" if the graph conforms."""
    conforms, _, report = pyshacl.validate(graph + ontology(), shacl_graph=_read(is_shapes=True))
    return "" if conforms else report


def whole_store(library):
    turtle = library.query("CONSTRUCT WHERE { ?subject ?property ?value }")
    return rdflib.Graph().parse(data=turtle, format="turtle")
