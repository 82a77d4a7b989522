import pytest
import rdflib

from kos import KosError, Library
from kos.schemes.scheme import Scheme
from support.schedules import write_marc, write_turtle

EX = "http://example.org/"


@pytest.fixture
def load(library, folder, tmp_path):
    """Return a function that loads Turtle texts as the scheme `s`, giving it and its warnings."""

    def run(*texts, **options):
        files = [write_turtle(tmp_path / f"{n}.ttl", text) for n, text in enumerate(texts)]
        warnings = library.load_scheme("s", *files, **options).warnings
        return Scheme(folder.current(), "s"), "\n".join(warnings)

    return run


def names(headings):
    return [heading.uri.removeprefix(EX) for heading in headings]


def holds(library, pattern):
    return library.query(f"PREFIX : <{EX}> ASK {{ {pattern} }}")["boolean"]


def test_links_stated_one_way_are_completed_and_told_from_the_files_own(load, library):
    scheme, _ = load("""
        :s a skos:ConceptScheme .
        :a a skos:Concept ; skos:topConceptOf :s ; skos:narrower :c .
        :b a skos:Concept ; skos:broader :a .
        :c skos:prefLabel "Untyped" .
    """)
    assert names(scheme.children(None)) == ["a"]
    assert names(scheme.children(scheme.get(EX + "a"))) == ["b", "c"]
    assert holds(library, ":s skos:hasTopConcept :a . :b skos:inScheme :s . :c skos:broader :a")
    assert holds(library, "?s kos:inferredProperty skos:hasTopConcept, skos:inScheme")
    inferred = "?s kos:inferredStatement [ rdf:subject {} ; rdf:predicate skos:broader ]"
    assert holds(library, inferred.format(":c"))
    assert not holds(library, inferred.format(":b"))


def test_two_schemes_in_one_file_keep_their_own_concepts(load, library):
    scheme, _ = load("""
        :s a skos:ConceptScheme ; skos:hasTopConcept :a . :t a skos:ConceptScheme .
        :a a skos:Concept . :a1 a skos:Concept ; skos:broader :a .
        :b a skos:Concept ; skos:inScheme :t . :b1 a skos:Concept ; skos:broader :b .
    """)
    assert scheme.size == 4
    assert holds(library, ":a1 skos:inScheme :s . :b1 skos:inScheme :t")
    assert not holds(library, "{ :a1 skos:inScheme :t } UNION { :b1 skos:inScheme :s }")


def test_one_scheme_in_two_files_is_one(load):
    scheme, _ = load(
        ':s a skos:ConceptScheme ; dct:title "One" ; dct:identifier "http://example.org/alias" .',
        ":a a skos:Concept ; skos:inScheme :alias . :b a skos:Concept ; skos:broader :a .",
    )
    assert [(s.uri, s.members) for s in scheme.concept_schemes()] == [(EX + "s", [EX + "a"])]
    assert scheme.title == "One"


def test_a_cycle_is_reported_and_shows_each_class_once(load):
    scheme, warnings = load("""
        :a skos:broader :b . :b skos:broader :a .
        :c a skos:Concept ; skos:broader :c, :b .
    """)
    assert "cycle" in warnings and "2 times" in warnings
    (top,) = scheme.children(None)
    assert names([top, *scheme.descendants(top)]) == ["a", "b", "c"]
    assert names(scheme.trail(scheme.get(EX + "c"))) == ["a", "b"]


def test_labels_collections_and_deprecated_classes(load, library):
    scheme, _ = load("""
        :a a skos:Concept ; skosxl:prefLabel [ skosxl:literalForm "Ants"@en ] .
        :a owl:deprecated false .
        :b a skos:Concept ; skos:notation "004", "681.3"^^:udc .
        :old a skos:Concept ; owl:deprecated true ; dct:isReplacedBy :a .
        :c a skos:OrderedCollection ; skos:prefLabel "Set" ; skos:memberList ( :b :a ) .
    """)
    assert scheme.size == 3
    assert names(scheme.children(None)) == ["b", "a"]
    assert scheme.get("681.3").notation == "004"
    assert [(c.title, c.members) for c in scheme.collections()] == [("Set", [EX + "b", EX + "a"])]
    assert "No longer in use: see Ants" in library.printed_entry("s", EX + "old")


@pytest.mark.parametrize(
    ("filed", "options"),
    [
        ("33.03 33.04 33.1 33.2", {}),
        ("10.1 10.2 10.9 10.10", {}),
        ("1.2 1.11", {"notation": "outline"}),
        ("004 152-158 152 600 T1--01 T2--1", {}),
    ],
)
def test_siblings_file_by_their_system(load, filed, options):
    lines = (
        f':c{n} a skos:Concept ; skos:notation "{number}" .'
        for n, number in enumerate(reversed(filed.split()))
    )
    scheme, _ = load("\n".join(lines), **options)
    assert [heading.notation for heading in scheme.children(None)] == filed.split()


def test_classes_that_share_a_number_have_pages_of_their_own(load):
    scheme, _ = load(
        ':a a skos:Concept ; skos:notation "01" . :b a skos:Concept ; skos:notation "01" .'
    )
    found = scheme.by_notation("01")
    assert names(scheme.by_slug(heading.slug) for heading in found) == ["a", "b"]


@pytest.mark.parametrize(
    ("lang", "caption"),
    [("pt", "Gato"), ("PT-br", "Gato"), ("fi", "Cat"), (None, "Cat"), ("ca", "Gat")],
)
def test_one_fallback_order_for_entry_and_search(load, library, lang, caption):
    load(
        ':a a skos:Concept ; skos:notation "1" ; skos:prefLabel "Gat"@ca, "Cat"@en-GB, "Gato"@pt .'
    )
    assert library.entry("s", "1", lang)["caption"] == caption
    assert library.search("s", "gato", lang)[0]["caption"] == caption


def test_hierarchy_by_number_goes_through_spans_and_gaps(library, tmp_path):
    outline = (
        "100 Mind\n150 Psychology\n152-158 Topics\n153 Thought\n153.94 <153.9 Tests\n159 Other"
    )
    loaded = library.load_scheme("s", write_marc(tmp_path / "s.mrk", outline))
    parents = {
        n: library.entry("s", n)["broader"] for n in ("150", "152-158", "153", "153.94", "159")
    }
    assert parents == {
        "150": ["100"],
        "152-158": ["150"],
        "153": ["152-158"],
        "153.94": ["153"],
        "159": ["150"],
    }
    assert "parent is not in the files" in loaded.warnings[0]


def test_index_terms_in_a_file_of_their_own_find_their_classes(library, tmp_path):
    (tmp_path / "s.csv").write_text(
        "notation,caption\n700,Arts\n745,Design\n746,Cloth\n750,Paint\n"
    )
    (tmp_path / "i.csv").write_text(
        "term,notation\nLace,746\nCrafts,745-746\nOils,751.4\nDecor,740\nLost,900\n"
    )
    loaded = library.load_scheme("s", tmp_path / "i.csv", tmp_path / "s.csv")
    terms = {number: library.entry("s", number)["index_terms"] for number in ("745", "746", "750")}
    assert terms == {"745": ["Crafts"], "746": ["Crafts", "Lace"], "750": ["Oils"]}
    assert library.entry("s", "700")["index_terms"] == ["Decor"]
    assert loaded.classes == 4
    assert any("left out" in warning and "900" in warning for warning in loaded.warnings)


def test_the_same_input_gives_the_same_triples_and_no_blank_nodes(tmp_path):
    outline = "551 Waters\n  here: lakes\n  see: ice > 552\n  mapped: Limnology\n552 Ice"
    graphs = []
    for name in "ab":
        library = Library(tmp_path / name)
        library.load_scheme("s", write_marc(tmp_path / "s.mrk", outline))
        graphs.append(set(library.graph("s")))
    assert graphs[0] == graphs[1]
    assert not any(isinstance(term, rdflib.BNode) for triple in graphs[0] for term in triple)
    assert holds(library, '?class skos:scopeNote "Class here lakes"@en')
    assert holds(library, '?note kos:targetClass/skos:notation "552"')


def test_loading_again_replaces_and_shared_uris_are_warned_of(load, library, tmp_path):
    load(":a a skos:Concept . :b a skos:Concept .")
    scheme, _ = load(":a a skos:Concept .")
    assert names(scheme.classes()) == ["a"]
    assert "same URI in the scheme s" in library.load_scheme("t", tmp_path / "0.ttl").warnings[0]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (":a :b :c .", {}, r"0\.ttl: it holds no class"),
        (":a a skos:Concept", {}, r"0\.ttl, line"),
        (":a a skos:Concept .", {"lang": "not a tag"}, "not a language tag"),
    ],
)
def test_refused_input_leaves_the_store_as_it_was(load, library, text, options, message):
    load(":kept a skos:Concept .")
    with pytest.raises(KosError, match=message):
        load(text, **options)
    assert holds(library, ":kept a skos:Concept")
    assert len(library.history()) == 1
