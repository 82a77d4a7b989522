import json

import pytest
from pyoxigraph import BlankNode, Literal, NamedNode

from kos.errors import InputError, LimitError
from kos.formats.source import Source
from kos.vocab import RDF, SKOS, SKOSXL
from support import shared
from support.files import BASE, saved, scheme_in

A = NamedNode("http://example.org/a")
LABEL = (A, SKOS.prefLabel, Literal("Zelená", language="cs"))
PREFIXES = f"@prefix skos: <{SKOS.iri}> . @prefix : <http://example.org/> .\n"


def xml(body, prolog=""):
    return f'{prolog}<rdf:RDF xmlns:rdf="{RDF.iri}" xmlns:skos="{SKOS.iri}">\n{body}\n</rdf:RDF>'


def described(about=A.value, lang="cs", label="Zelená"):
    element = f'<skos:prefLabel xml:lang="{lang}">{label}</skos:prefLabel>'
    return f'<rdf:Description rdf:about="{about}">{element}</rdf:Description>'


def json_ld(**keys):
    return json.dumps({"@context": {"@vocab": SKOS.iri}, "@id": A.value, **keys})


@pytest.fixture
def read(tmp_path):
    def statements(content):
        scheme, warnings = scheme_in(saved(tmp_path, content))
        return scheme.statements, warnings

    return statements


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        f'# A comment\n{PREFIXES}:a skos:prefLabel "Zelená"@cs .',
        f'PREFIX s: <{SKOS.iri}>\n{A} s:prefLabel "Zelená"@CS .',
        f'{A} {SKOS.prefLabel} "Zelená"@cs .',
        f'{A} {SKOS.prefLabel} "Zelená"@cs <urn:g> .\n{A} {SKOS.prefLabel} "Zelená"@cs <urn:h> .',
        f'{PREFIXES}:g {{ :a skos:prefLabel "Zelená"@cs }}',
        xml(described()),
        xml(described(), '<?xml version="1.0" encoding="ISO-8859-1"?>\n'),
        xml(described("&e;a"), "<!DOCTYPE rdf:RDF [<!ENTITY e 'http://example.org/'>]>"),
        json_ld(prefLabel={"@value": "Zelená", "@language": "cs"}),
    ],
    ids=range(9),
)
def test_every_syntax_and_encoding_gives_the_same(read, text, encoding):
    assert read(text.encode(encoding))[0] == [LABEL]


def test_a_clean_file_has_no_warnings_and_relative_iris_resolve(read):
    assert read("<a> a <b> .") == ([(NamedNode(f"{BASE}a"), RDF.type, NamedNode(f"{BASE}b"))], "")


def test_the_2008_namespace_is_mapped_but_not_skos_xl(read):
    old = "http://www.w3.org/2008/05/skos#"
    statements, warnings = read(
        f"{A} a <{old}Concept>; <{old}broader> {A}; {SKOSXL.prefLabel} {A}."
    )
    assert statements == [
        (A, RDF.type, SKOS.Concept),
        (A, SKOS.broader, A),
        (A, SKOSXL.prefLabel, A),
    ]
    assert "2008 SKOS namespace was read as today's (2 times)" in warnings


@pytest.mark.parametrize(
    "text",
    [
        f"{PREFIXES}<http://example.org/K 1|5%> skos:prefLabel 'x' .",
        xml(described("http://example.org/K 1|5%")),
        json.dumps({"@id": "http://example.org/K 1|5%", SKOS.prefLabel.value: "x"}),
    ],
)
def test_bad_iris_are_percent_encoded(read, text):
    statements, warnings = read(text)
    assert statements[0][0] == NamedNode("http://example.org/K%201%7C5%25")
    assert "invalid IRI" in warnings


@pytest.mark.parametrize(
    ("text", "tag"),
    [
        (f'{PREFIXES}:a skos:prefLabel "x"@en_GB .', "en-gb"),
        (f'{PREFIXES}:a skos:prefLabel "x"@unspecified .', None),
        (xml(described(lang="en_GB", label="x")), "en-gb"),
        (xml(described(lang="", label="x")), None),
        (json_ld(prefLabel={"@value": "x", "@language": "en GB"}), "en-gb"),
    ],
)
def test_a_malformed_language_tag_keeps_its_text(read, text, tag):
    assert read(text)[0] == [(A, SKOS.prefLabel, Literal("x", language=tag))]


def test_numeric_notations_become_text_as_typed(read):
    statements, warnings = read(f"{PREFIXES}:a skos:notation 004, 616.80, '5'^^:udc .")
    typed = Literal("5", datatype=NamedNode("http://example.org/udc"))
    assert [value for *_, value in statements] == [Literal("004"), Literal("616.80"), typed]
    assert "(2 times)" in warnings
    assert read(json_ld(notation=616.8))[0] == [(A, SKOS.notation, Literal("616.8"))]


def test_blank_nodes_are_the_same_on_each_load_and_differ_by_file(read):
    text = f"{PREFIXES}_:x skos:memberList (:a :b) ; skos:note [] ."
    first, other = read(text)[0], read(f"{text} :b a :c .")[0]
    assert first == read(text)[0]
    blanks = {term for statement in first for term in statement if isinstance(term, BlankNode)}
    assert len(blanks) == 4
    assert blanks.isdisjoint(term for statement in other for term in statement)


def test_what_cannot_be_kept_is_reported(read):
    statements, warnings = read(f'{PREFIXES}:a :p "a\\u0001b", <<( :a :b :c )>> .')
    assert [value for *_, value in statements] == [Literal("a b")]
    assert "control character" in warnings
    assert "statement about a statement" in warnings
    assert "context lacks" in read(json.dumps({"@id": A.value, "@type": "urn:t", "name": "x"}))[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{PREFIXES}:a :b :c .\n:a x:b :c .", "line 3: .*prefix x"),
        (":a skos:broader :b .", "line 1: .*prefix"),
        (
            f"{PREFIXES}:a :b <http://example.org/c .\n:a :b <urn:d> .",
            "line 2: an IRI is not closed",
        ),
        (f'{PREFIXES}\n:a :b "cut', "line 3: it is not valid Turtle"),
        (xml(described())[:-12], "line 2: it is not well-formed"),
        (xml("\n\n<skos:Concept>loose text</skos:Concept>"), "line 4: it is not valid RDF/XML"),
        ('{"@id": "urn:a",\n"urn:p": }', "line 2: it is not valid JSON-LD"),
        ('{"@context": "context.jsonld", "@id": "urn:a"}', "never fetched"),
        (PREFIXES, "no RDF statements"),
    ],
    ids=range(9),
)
def test_errors_name_line_and_cause(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_an_external_entity_is_not_read(read, tmp_path):
    other = saved(tmp_path, "private", "other").path.as_uri()
    with pytest.raises(InputError, match="external"):
        read(xml(described(label="&e;"), f'<!DOCTYPE r [<!ENTITY e SYSTEM "{other}">]>'))


def test_entity_expansion_is_limited(read):
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    with pytest.raises(LimitError, match="KOS_ENTITY_MB"):
        read(xml(described(label="&e12;"), f'<!DOCTYPE r [<!ENTITY e0 "x">{entities}]>'))


@pytest.mark.parametrize(
    "text",
    [
        f"{PREFIXES}:a :p {'<<( :a :p ' * 50_000} :b {')>>' * 50_000} .",
        '{"@id": "urn:a", "urn:p": ' * 9000 + "1" + "}" * 9000,
        '{"uri": "urn:a", "narrower": [' * 9000 + "]}" * 9000,
    ],
    ids=["turtle", "json-ld", "jskos"],
)
def test_nesting_is_limited(read, text):
    with pytest.raises(LimitError, match="KOS_NESTING"):
        read(text)


def test_brackets_in_text_are_no_nesting(read):
    assert len(read(f'{PREFIXES}:a :p "{"<<" * 500}" .')[0]) == 1
    assert len(read(json_ld(note="[" * 500))[0]) == 1


def test_both_syntaxes_of_the_lcc_outline_agree():
    turtle, rdfxml = (
        set(scheme_in(Source(shared(f"data/schemes/lcco.{kind}.gz")))[0].statements)
        for kind in ("ttl", "rdf")
    )
    assert len(turtle) == 33_106
    assert turtle == rdfxml
