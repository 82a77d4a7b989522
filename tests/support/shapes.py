"""Checking a graph against our SHACL shapes."""

from functools import cache

import pyshacl
import rdflib

from support import ROOT


@cache
def ontology(name="kos.ttl"):
    return rdflib.Graph().parse(ROOT / "ontology" / name)


def violations(graph):
    """pySHACL's report, or "" if the graph conforms."""
    conforms, _, report = pyshacl.validate(graph + ontology(), shacl_graph=ontology("shapes.ttl"))
    return "" if conforms else report


def whole_store(library):
    turtle = library.query("CONSTRUCT WHERE { ?subject ?property ?value }")
    return rdflib.Graph().parse(data=turtle, format="turtle")
