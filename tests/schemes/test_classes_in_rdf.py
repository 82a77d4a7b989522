"""Which resources of an RDF file are classes, and what is shown of them."""

import pytest

from kos.schemes.scheme import Scheme
from support.schedules import write_turtle

NAMESPACES = """
@prefix iso: <http://purl.org/iso25964/skos-thes#> . @prefix far: <http://example.net/far/> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xkos: <http://rdf-vocabulary.ddialliance.org/xkos#> .
"""
MOSS = ':a a skos:Concept ; skos:notation "1" ; skos:prefLabel "Moss"@en ; '
FAR = 'skos:closeMatch far:m . far:m a skos:Concept ; skos:prefLabel "Moos"@de, "Mosses"@en '


@pytest.fixture
def load(library, tmp_path):
    def load(text, **options):
        return library.load_scheme("s", write_turtle(tmp_path / "t", NAMESPACES + text), **options)

    return load


@pytest.mark.parametrize(
    "rest",
    [
        ".",
        "; skos:inScheme far:all . :s a skos:ConceptScheme . :a skos:inScheme :s .",
        """; skos:closeMatch :a ; skos:broader far:p . far:p skos:prefLabel "Plants" .
        :s skos:hasTopConcept :a .""",
    ],
)
def test_the_target_of_a_mapping_is_no_class_but_labels_the_mapping(load, library, rest):
    loaded = load(MOSS + FAR + rest)
    assert (loaded.classes, library.entry("s", "1")["mapped_terms"]) == (1, ["Mosses"])
    assert "--property class=skos:Concept" in loaded.warnings[0]


def test_a_target_is_a_class_in_a_described_scheme_or_at_the_users_word(load):
    assert load(MOSS + FAR + "; skos:inScheme far:s . far:s a skos:ConceptScheme .").classes == 2
    assert load(MOSS + FAR + ".", properties={"class": "skos:Concept"}).classes == 2
    assert load(MOSS + "skos:exactMatch :b . :b a skos:Concept .").classes == 2


def test_levels_groups_and_arrays_are_collections(load, folder):
    kinds = ("xkos:ClassificationLevel", "iso:ConceptGroup", "iso:ThesaurusArray", ":Shelf")
    groups = (
        f':g{n} a {kind} ; skos:prefLabel "G" ; skos:inScheme :s .' for n, kind in enumerate(kinds)
    )
    text = f"{MOSS} . :Shelf rdfs:subClassOf iso:ConceptGroup . {' '.join(groups)}"
    assert load(text).classes == 1
    assert len(Scheme(folder.current(), "s").collections()) == 4


def test_notes_and_labels_under_narrower_properties_are_shown_and_found(load, library):
    loaded = load(
        MOSS
        + """:tip [ rdfs:label "Likes shade"@en ] ; :nickname "Bryophytes"@en ;
        xkos:exclusionNote [ xkos:plainText "Not lichens"@en ] ; skos:scopenote "Misspelt" .
        :tip rdfs:subPropertyOf :hint . :hint rdfs:subPropertyOf skos:scopeNote .
        :nickname rdfs:subPropertyOf skos:altLabel . :stray skos:prefLabel "Nowhere" ."""
    )
    notes = [note["text"] for note in library.entry("s", "1")["notes"]]
    assert notes == ["Likes shade", "Not lichens"]
    assert all(library.search("s", word) for word in ("shade", "lichens", "bryophytes"))
    warnings = "\n".join(loaded.warnings)
    assert "scopenote" in warnings and "stray" in warnings and "nickname" not in warnings


def test_a_collection_has_the_text_of_a_note_that_is_a_resource(load, folder):
    load(MOSS + '. :g a skos:Collection ; skos:scopeNote [ rdfs:label "Damp ones" ] .')
    (group,) = Scheme(folder.current(), "s").collections()
    assert group.properties.text("skos:scopeNote") == "Damp ones"


def test_text_in_place_of_a_link_and_the_reverse_are_reported(load):
    parent, term = load(MOSS + 'skos:broader "Plants" ; skos:altLabel :moss .').warnings
    assert "skos:broader is not a URI" in parent and "skos:altLabel is not text" in term


def test_a_class_with_no_uri_gets_one_and_can_be_abridged(load, library):
    load(MOSS + 'skos:narrower [ skos:notation "1/2" ], [ skos:prefLabel "Peat" ] .')
    assert library.entry("s", "1/2")["uri"].endswith("/scheme/s/1~2F2")
    assert library.abridge("s", "short", depth=2).classes == 3


def test_one_datatype_gives_all_the_numbers_also_in_a_view(load, library):
    text = """:a a skos:Concept ; skos:notation "K"^^:code ; skos:narrower :b, :c .
        :b skos:notation "KB"^^:code, "7" . :c skos:notation "KC"^^:code, "3"^^:old ."""
    assert "--property notation=DATATYPE" in load(text).warnings[0]
    library.abridge("s", "short", depth=2)
    assert [library.entry(id, "K")["narrower"] for id in ("s", "short")] == [["KB", "KC"]] * 2
    assert library.entry("s", "3")["notation"] == "KC"
    load(text, properties={"notation": "http://example.org/old"})
    assert library.entry("s", "KC")["notation"] == "3"
