import re

import pytest
import rdflib
from rdflib.namespace import RDFS, SKOS

from kos.formats.scheme_records import NoteKind
from kos.vocab import PREFIXES
from support import ROOT
from support.shapes import ontology, violations, whole_store

KOS = rdflib.Namespace(PREFIXES["kos"])


@pytest.fixture(scope="module")
def terms():
    return {term for term in ontology().subjects() if term in KOS}


def test_every_term_has_a_label_a_definition_and_an_example(terms):
    lacking = [
        (term, needed)
        for term in terms
        for needed in (RDFS.label, SKOS.definition, SKOS.example)
        if (term, needed, None) not in ontology()
    ]
    assert terms and lacking == []


def test_every_term_that_code_or_queries_use_is_defined(terms):
    used = set(NoteKind)
    for folder in ("kos", "web", "sparql", "ontology"):
        for file in (ROOT / folder).rglob("*"):
            if file.suffix in (".py", ".rq", ".ru", ".ttl"):
                text = file.read_text(encoding="utf-8")
                used.update(re.findall(r"(?:\bKOS\.|(?<![\w:])kos:)([A-Za-z]\w*)", text))
    assert {KOS[name] for name in used - {"iri"}} - terms == set()


def test_the_shapes_find_a_note_without_a_kind():
    broken = rdflib.Graph().add((KOS.someClass, KOS.note, KOS.someNote))
    assert "kos:kind" in violations(broken)


def test_the_sample_and_its_abridgment_satisfy_the_shapes(library):
    sample = ROOT / "kos" / "demo"
    library.load_scheme("full", sample / "full.mrk", sample / "full-de.mrk")
    review = library.abridge("full", "short", frame=sample / "frame.txt").review
    assert len({item["kind"] for item in review}) == 8
    assert violations(whole_store(library)) == ""
