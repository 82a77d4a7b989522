"""Hash URIs, groups within groups and long lists of children, as clients see them."""

import pytest

from support.pages import BROWSER

TURTLE = {"Accept": "text/turtle"}
ISO = "http://purl.org/iso25964/skos-thes#"


@pytest.fixture(scope="module")
def site(publish):
    trees = (
        f"<http://example.org/trees#t{n}> skos:broader <http://example.org/all#it> ."
        for n in range(250)
    )
    return publish(
        s=f"""{" ".join(trees)} <http://example.org/all#it> skos:prefLabel "Plants" .
        <http://example.org/herbs#> a skos:ConceptScheme .
        <http://example.org/herbs#dill> a skos:Concept ; skos:prefLabel "Dill" .
        <http://example.org/herbs#mint> a skos:Concept ; skos:prefLabel "Mint" .
        :outer a <{ISO}ConceptGroup> ; skos:prefLabel "Outer" ; <{ISO}subGroup> :inner .
        :inner a skos:Collection ; skos:prefLabel "Inner" .
        :core a skos:Collection ; skos:prefLabel "Core" ; <{ISO}superGroup> :inner ."""
    )


def test_the_document_of_hash_uris_describes_them_all(site):
    herbs = site.get("/herbs", headers=TURTLE, follow_redirects=True).text
    assert "Dill" in herbs and "Mint" in herbs and "Plants" not in herbs
    assert "#t249" in site.get("/trees", headers=TURTLE, follow_redirects=True).text
    page = site.get("/all", headers=BROWSER, follow_redirects=True)
    assert page.request.path.startswith("/browse/s/") and "Plants" in page.text
    assert site.get("/herb", headers=TURTLE).status_code == 404


def test_groups_name_the_groups_within_them(site):
    groups = site.get("/rest/v1/s/groups").json["groups"]
    assert {group["prefLabel"]: group.get("childGroups") for group in groups} == {
        "Outer": ["http://other.example/inner"],
        "Inner": ["http://other.example/core"],
        "Core": None,
    }


def test_jskos_gives_all_children_unless_a_limit_is_set(site):
    query = {"uri": "http://example.org/all#it"}
    assert len(site.get("/jskos/concepts/narrower", query_string=query).json) == 250
    assert len(site.get("/jskos/narrower", query_string=query | {"limit": 7}).json) == 7
