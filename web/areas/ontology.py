"""Serve the ontology as RDF, and as a page with an anchor for each term."""

from functools import cache
from importlib.resources import files
from typing import cast

from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext as _
from flask_babel import lazy_gettext
from pyoxigraph import NamedNode, RdfFormat, parse

from kos.schemes.memory_graph import MemoryGraph
from kos.vocab import DCT, KOS, OWL, RDF, RDFS, SKOS, Node, Statement, abbreviate

from .. import slots
from ..negotiation import EXTENSION, HTML, SYNTAXES, negotiate, rdf_response, syntax_by_extension

blueprint = Blueprint("ontology", __name__)

_FACTS = (
    (lazy_gettext("Type"), RDF.type),
    (lazy_gettext("Subclass of"), RDFS.subClassOf),
    (lazy_gettext("Subproperty of"), RDFS.subPropertyOf),
    (lazy_gettext("Domain"), RDFS.domain),
    (lazy_gettext("Range"), RDFS.range),
)


@slots.DATA_LINKS.add(order=85)
def _link() -> slots.Link:
    about = _("Look up the RDF terms that the data uses in addition to SKOS.")
    return slots.Link(_("Ontology"), url_for("ontology.ontology"), about)


@cache
def _graph() -> MemoryGraph:
    """Read the ontology. Terms keep the order of the file, which sets related ones together."""
    quads = parse(files("kos.ontology").joinpath("kos.ttl").read_bytes(), RdfFormat.TURTLE)
    return MemoryGraph(cast(Statement, tuple(quad.triple)) for quad in quads)


def _term(graph: MemoryGraph, term: Node) -> dict[str, object]:
    named = (
        (title, [abbreviate(n.value) for n in graph.nodes(term, link) if isinstance(n, NamedNode)])
        for title, link in _FACTS
    )
    return {
        "name": term.value.removeprefix(KOS.iri),
        "label": graph.text(term, RDFS.label),
        "definition": graph.text(term, SKOS.definition),
        "examples": [example.value for example in graph.values(term, SKOS.example)],
        "facts": [(title, names) for title, names in named if names],
    }


@blueprint.get("/ontology")
@blueprint.get(f"/ontology.{EXTENSION}")
def ontology(extension: str | None = None) -> ResponseReturnValue:
    """Show the ontology as a page, or send it as RDF."""
    graph = _graph()
    kind = syntax_by_extension(extension).media_type if extension else negotiate([*SYNTAXES, HTML])
    if kind != HTML:
        return rdf_response(graph.statements(), SYNTAXES[kind])
    whole = graph.instances(OWL.Ontology)[0]
    return render_template(
        "ontology/page.html",
        title=graph.text(whole, DCT.title),
        description=graph.text(whole, DCT.description),
        namespace=KOS.iri,
        terms=[_term(graph, term) for term in graph.subjects if term.value.startswith(KOS.iri)],
        syntaxes=SYNTAXES.values(),
    )
