import json

import pytest
from pyoxigraph import Literal, NamedNode

from kos.errors import InputError
from kos.formats.scheme_records import Note, NoteKind, Text
from kos.vocab import DCT, OWL, RDF, SKOS, VOID, XSD
from support.files import saved, scheme_in

A, B, S = (NamedNode(f"urn:x:{name}") for name in "abs")
CONCEPTS = [
    {"uri": A.value, "prefLabel": {"en": "Birds", "-": ""}, "topConceptOf": [{"uri": S.value}]},
    {
        "@context": "https://gbv.github.io/jskos/context.json",
        "uri": B.value,
        "notation": ["01.10", None],
        "altLabel": {"de": ["Eulen", None]},
        "broader": [{"uri": A.value, "prefLabel": {"en": "Stub"}}],
        "deprecated": True,
    },
]


@pytest.fixture
def read(tmp_path):
    return lambda value, **options: scheme_in(
        saved(tmp_path, value if isinstance(value, str) else json.dumps(value)), **options
    )


@pytest.mark.parametrize(
    "text",
    [
        "# Exported today\n" + "\r\n\r\n".join(map(json.dumps, CONCEPTS)),
        json.dumps(CONCEPTS, indent=2),
    ],
)
def test_concepts_become_skos(read, text):
    scheme, warnings = read(text)
    assert warnings == ""
    assert scheme.statements == [
        (A, RDF.type, SKOS.Concept),
        (A, SKOS.prefLabel, Literal("Birds", language="en")),
        (A, SKOS.topConceptOf, S),
        (B, RDF.type, SKOS.Concept),
        (B, SKOS.notation, Literal("01.10")),
        (B, SKOS.altLabel, Literal("Eulen", language="de")),
        (B, SKOS.broader, A),
        (B, OWL.deprecated, Literal("true", datatype=XSD.boolean)),
    ]


def test_a_scheme_record_needs_no_type(read):
    record = {"uri": S.value, "prefLabel": {"en": "Fauna"}, "namespace": "urn:x:", "PICA": 1}
    scheme, warnings = read({**record, "identifier": ["urn:other"]})
    assert (scheme.namespace, scheme.titles) == ("urn:x:", {"en": "Fauna"})
    assert set(scheme.statements) > {
        (S, RDF.type, SKOS.ConceptScheme),
        (S, VOID.uriSpace, Literal("urn:x:")),
        (S, DCT.identifier, Literal("urn:other")),
    }
    assert "'PICA' was left out" in warnings


def test_nested_records_are_read_and_numbers_stay_as_typed(read):
    scheme, _ = read(
        '{"uri": "urn:x:s", "topConcepts": [{"uri": "urn:x:a", "narrower": '
        '[{"uri": "urn:x:b", "notation": 5.10}]}]}'
    )
    assert set(scheme.statements) > {
        (S, SKOS.hasTopConcept, A),
        (A, SKOS.narrower, B),
        (B, RDF.type, SKOS.Concept),
        (B, SKOS.notation, Literal("5.10")),
    }


def test_concepts_without_a_uri_become_records(read):
    child = {"notation": ["11"], "scopeNote": {"en": ["Wild"]}, "altLabel": {"en": ["Owls"]}}
    scheme, _ = read([{"notation": ["1"], "prefLabel": "Birds", "narrower": [child]}], lang="en")
    top, below = scheme.classes
    assert (top.captions, top.parents, below.parents) == ({"en": "Birds"}, None, ["1"])
    assert below.notes == [Note(NoteKind.SCOPE, "Wild", "en")]
    assert below.index_terms == [Text("Owls", "en")]


def test_mappings(read):
    a, b, s = ({"uri": node.value} for node in (A, B, S))
    scheme, warnings = read(
        [
            {"from": {"memberSet": [a]}, "to": {"memberSet": [b]}, "type": [SKOS.broadMatch.value]},
            {"from": {"memberSet": [a]}, "to": {"memberSet": [b, s]}},
            {"from": {"memberSet": [a]}, "to": {"memberSet": []}},
        ]
    )
    related = [(A, SKOS.relatedMatch, B), (A, SKOS.relatedMatch, S)]
    assert scheme.statements == [(A, SKOS.broadMatch, B), *related]
    assert "combination" in warnings
    assert "without a URI on each side" in warnings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"uri": "urn:a"}\n{"uri": "urn:b",}', "line 2, column 17: it is not valid JSON"),
        ('{"uri": "urn:a"}\n\n"text"', "line 3: a JSKOS record must be an object"),
        ('[{"uri": "urn:a"},\n{"uri": "urn:b"},', "cut short"),
    ],
)
def test_errors_name_the_line(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
