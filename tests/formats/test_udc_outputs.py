from importlib.resources import files

import pymarc
import pyshacl
import pytest
import rdflib
from hypothesis import given, settings
from lxml import etree
from pyoxigraph import NamedNode

from kos.formats.udc import as_marc, as_rdf, as_xml
from kos.notation.udc import parse, write
from kos.vocab import KOS, PREFIXES, RDF, SKOS
from support.udc import trees

ONTOLOGY = files("kos.ontology")
SCHEMA = etree.XMLSchema(etree.fromstring(ONTOLOGY.joinpath("udc.xsd").read_bytes()))
EVERY_KIND = (
    "[622(410).333+669/67](44+460)-023-034-042-051:53.004.01'1-1*A1::929Kant"
    '=111(075)(=1.73)"19/..."'
)
URI = NamedNode("https://example.org/udc/1")


def tree(text):
    return parse(text).tree


@settings(max_examples=30)
@given(trees)
def test_xml_is_valid_and_marc_joins_to_the_number(tree):
    SCHEMA.assertValid(as_xml.build_concept(tree))
    assert "".join(as_marc.build_field_080(tree).get_subfields("a", "x")) == write(tree)


def test_xml_keeps_edition_descriptions_and_interruptions():
    concept = as_xml.build_concept(tree(EVERY_KIND), 2005, {"en": "<Coal> & iron", "hu": "Szén"})
    root = etree.fromstring(as_xml.serialise([concept]))
    SCHEMA.assertValid(root)
    assert (root.get("notation"), root.get("edition")) == (EVERY_KIND, "2005")
    assert root.xpath("*[@xml:lang='en']/text()") == ["<Coal> & iron"]
    assert root.xpath("//*[@after-digits='3']/@number") == ["(410)"]
    assert root.xpath("//@to") == ["67", '"..."']


def test_the_schema_refuses_a_number_of_the_wrong_table():
    concept = as_xml.build_concept(tree("94(4)"))
    concept[0].set("number", "(94)")
    assert not SCHEMA.validate(concept)


def graph(statements):
    return rdflib.Graph().parse(data="".join("{} {} {} .\n".format(*s) for s in statements))


def conforms(statements):
    terms, shapes = rdflib.Graph(), rdflib.Graph()
    for file in ONTOLOGY.iterdir():
        if file.name.endswith(".ttl"):
            (shapes if "shapes" in file.name else terms).parse(data=file.read_text("utf-8"))
    data = graph(statements)
    used = {t for triple in data for t in triple if str(t).startswith(PREFIXES["kos"])}
    assert used <= set(terms.subjects(rdflib.SKOS.definition))
    return pyshacl.validate(data + terms, shacl_graph=shapes)[0]


def test_rdf_keeps_to_the_ontology_and_its_shapes():
    statements = list(as_rdf.describe_concept(tree(EVERY_KIND), URI, None, 2005, {"en": "All"}))
    assert all(subject.value.startswith(URI.value) for subject, _, _ in statements)
    assert conforms(statements)
    assert not conforms([s for s in statements if s[1] != RDF["_2"]])


def test_rdf_keeps_order_and_nesting():
    found = graph(as_rdf.describe_concept(tree("[622+669](485)::1"), URI)).query(
        """SELECT ?second ?place {
            ?compound a kos:UdcFixedRelation ; rdf:_1 ?group .
            ?group a kos:UdcGroup ; rdf:_1/rdf:_2/skos:notation ?second ;
                rdf:_2 [ a kos:UdcPlace ; skos:notation ?place ] }""",
        initNs=PREFIXES,
    )
    assert [tuple(map(str, row)) for row in found] == [("669", "(485)")]


def test_linked_parts_cost_two_triples_each():
    def link(notation):
        return NamedNode(f"urn:udc:{notation}")

    statements = set(as_rdf.describe_structure(tree("94(4)"), URI, link))
    assert statements == {
        (URI, RDF.type, KOS.UdcQualifiedNumber),
        *((URI, p, link("94")) for p in (RDF["_1"], KOS.udcPart)),
        *((URI, p, link("(4)")) for p in (RDF["_2"], KOS.udcPart)),
    }
    assert list(map(write, as_rdf.list_parts(tree("82-1(4):5")))) == ["82", "(4)", "5"]
    special = as_rdf.describe_structure(tree("82-1"), URI, link)
    assert [o.value for _, p, o in special if p == SKOS.notation] == ["-1"]


@pytest.mark.parametrize(
    ("number", "subfields"),
    [
        ('94(474)"19"(075)', '$a94$x(474)$x"19"$x(075)'),
        ("821.111(73)-31=111", "$a821.111(73)-31$x=111"),
        ("622(410).333", "$a622(410).333"),
        ("622:669(485)", "$a622:669(485)"),
    ],
)
def test_field_080(number, subfields):
    assert str(as_marc.build_field_080(tree(number), 2005)).endswith(f"{subfields}$22005")


def test_a_classification_record():
    made = as_marc.build_classification_record(
        tree("94(439)"), 2005, {"en": "Hungary", "hu": "Múlt"}
    )
    record = pymarc.Record(made.as_marc())
    assert (record.leader[6], len(record["008"].data)) == ("w", 14)
    assert [field.value() for field in record.fields[2:]] == [
        "udc 2005",
        "94(439) Hungary",
        "Múlt",
        "94 (439) 94(439)",
    ]
