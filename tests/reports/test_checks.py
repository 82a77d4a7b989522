import json

import pytest
from click.testing import CliRunner

from kos.cli import main
from kos.formats.source import Source
from kos.progress import Report
from kos.reports.checks import Findings, Severity, all_checks
from kos.schemes.load.read_files import load
from kos.store.folder import Folder
from support import ROOT, shared
from support.schedules import write_marc, write_turtle

SOUND = """
:s a skos:ConceptScheme ; dct:title "Waters" ; skos:hasTopConcept :top .
:top a skos:Concept ; skos:topConceptOf :s ; skos:notation "1" ; skos:prefLabel "Waters"@en ;
  skos:narrower :a, :b ; skos:note "All"@en ; skos:exactMatch :x .
:a a skos:Concept ; skos:broader :top ; skos:notation "11" ; skos:prefLabel "Lakes"@en ;
  skos:narrower :c ; skos:note "Still"@en ; skos:exactMatch :y .
:b a skos:Concept ; skos:broader :top ; skos:notation "12" ; skos:prefLabel "Rivers"@en ;
  skos:note "Running"@en ; skos:closeMatch :y .
:c a skos:Concept ; skos:broader :a ; skos:notation "111" ; skos:prefLabel "Ponds"@en ;
  skos:note "Small"@en ; skos:closeMatch :y .
"""
D = ':d a skos:Concept ; skos:notation "13" ; '
S = "http://example.org/s"

#: What is added to the sound scheme, and the classes that the check must then name.
FAULTS = [
    ("s09-scheme-is-concept", ":a a skos:ConceptScheme .", ["11"]),
    ("s09-scheme-is-concept", ":b skos:related :s .", [S]),
    ("s13-label-in-two-roles", ':a skos:altLabel "Lakes"@en .', ["11"]),
    ("s13-label-in-two-roles", ':a skos:hiddenLabel "Lakes"@en .', ["11"]),
    ("s13-label-in-two-roles", ':a skos:altLabel "Mere"@en ; skos:hiddenLabel "Mere"@en .', ["11"]),
    ("s13-label-in-two-roles", ':a skos:altLabel "Lakes"@de, "lakes"@en .', []),
    ("s14-two-preferred-labels", ':a skos:prefLabel "Meres"@EN .', ["11"]),
    ("s14-two-preferred-labels", ':a skosxl:prefLabel [ skosxl:literalForm "Mere"@en ] .', ["11"]),
    ("s14-two-preferred-labels", ':a skos:prefLabel "Meres"@en-GB .', []),
    ("s27-related-to-ancestor", ":top skos:related :c .", ["111"]),
    ("s27-related-to-ancestor", ":b skos:related :c ; skos:narrowerTransitive :c .", ["111"]),
    ("s27-related-to-ancestor", ":b skos:related :c .", []),
    ("s37-collection-is-concept", ":a a skos:OrderedCollection .", ["11"]),
    ("s37-collection-is-concept", ":s skos:member :a .", [S]),
    (
        "s37-collection-is-concept",
        ":g skos:member :a ; skos:broader :b .",
        ["http://example.org/g"],
    ),
    ("s37-collection-is-concept", ":g a skos:Collection ; skos:member :a .", []),
    ("s46-mapping-clash", ":a skos:broadMatch :y .", ["11"]),
    ("s46-mapping-clash", ":a skos:relatedMatch :z . :z skos:exactMatch :y .", ["11"]),
    ("s46-mapping-clash", ":b skos:narrowMatch :y .", []),
    ("cycle", ":a skos:broader :c .", ["11", "111"]),
    ("cycle", ":b skos:broader :b .", ["12"]),
    ("duplicate-notation", ':d skos:notation "12" ; skos:broader :top .', ["12"]),
    ("empty-label", ':a skos:altLabel " "@en .', ["11"]),
    ("link-to-nowhere", ":a skos:related :gone .", ["11"]),
    ("mapping-within-scheme", ":a skos:closeMatch :b .", ["11"]),
    ("missing-translation", "".join(f':{n} skos:prefLabel "{n}"@de .' for n in "abc"), ["1"]),
    ("no-common-language", D + 'skos:prefLabel "Meere"@de .', [S]),
    ("no-label", D + "skos:broader :top .", ["13"]),
    ("no-label", D + "owl:deprecated true .", []),
    ("no-language-tag", ':a skos:scopeNote "Fresh" .', ["11"]),
    ("no-top-class", ":t a skos:ConceptScheme . :a skos:inScheme :t .", ["http://example.org/t"]),
    ("only-transitive", ":c skos:broaderTransitive :b, :top .", ["111"]),
    ("orphan", D + "skos:inScheme :s .", ["13"]),
    ("orphan", D + "skos:topConceptOf :s .", []),
    ("orphan", D + "skos:inScheme :s . :s skos:hasTopConcept :d .", []),
    ("redundant-parent", ":c skos:broader :top .", ["111"]),
    ("reference-to-withdrawn", D + "owl:deprecated true . :a skos:related :d .", ["11"]),
    ("related-to-itself", ":a skos:related :a .", ["11"]),
    ("same-caption-as-sibling", D + 'skos:broader :top ; skos:prefLabel "lakes"@en .', ["13"]),
    ("several-notations", ':a skos:notation "19", "551.48"^^:ddc .', ["11"]),
    ("top-class-with-parent", ":s skos:hasTopConcept :a .", ["11"]),
    ("unknown-skos-term", ":a skos:broder :top .", ["11"]),
    ("unprintable-character", r':a skos:altLabel "Me\u200Bres"@en, "Lo\u200Cch"@fa .', ["11"]),
    ("no-mapping", D + "skos:broader :top .", ["13"]),
    ("no-note", D + "skos:broader :top .", ["13"]),
    ("no-title", ":t a skos:ConceptScheme .", ["http://example.org/t"]),
    ("not-http", '<urn:x:d> skos:notation "13" ; skos:broader :top .', ["13"]),
    ("one-way-link", ":b skos:related :c .", [S]),
    ("partial-language", ':a skos:prefLabel "Seen"@de .', [S]),
    ("related-siblings", ":a skos:related :b .", ["11"]),
    ("separate-cluster", D + 'skos:narrower :e . :e skos:notation "131" .', ["13"]),
    ("shared-label", ':c skos:altLabel "rivers"@en .', ["111"]),
]
SCHEDULE = """
500 Science
510 Mathematics
  see: tides > 551.46
  see: sums > 513
  see: history > 510.9
  see: the earth > 550-559
  see: lakes of Chile > 551.4883
  see: novels > 823
551 Geology
551.48 Lakes
  add: Add to 551.48 the area from Table 2
620 <500 Engineering
5x1 Odd
"""
#: Those that the tests below make fire.
ELSEWHERE = {"reference-to-nowhere", "outside-parent", "invalid-notation", "no-language"}


@pytest.fixture(scope="module")
def checked(tmp_path_factory):
    path = tmp_path_factory.mktemp("checks")

    def check(file):
        if isinstance(file, str):
            file = write_turtle(path / "s.ttl", file)
        findings = Findings(load(draft, "s", [Source(file)], Report()))
        return {c.name: [f.as_json() for f in findings.of(c)] for c in findings.counts()}

    # One draft serves all cases, as a snapshot for each would be most of their time.
    with Folder(path / "data").write("Load", Report()) as draft:
        yield check


def test_every_check_has_a_case_and_is_documented():
    assert {name for name, _, classes in FAULTS if classes} | ELSEWHERE == set(all_checks())
    page = (ROOT / "docs/checks.md").read_text(encoding="utf-8")
    assert [name for name in all_checks() if f"`{name}`" not in page] == []


def test_a_sound_scheme_has_no_finding(checked):
    assert checked(SOUND) == {}


@pytest.mark.parametrize(("name", "added", "classes"), FAULTS)
def test_a_fault_is_found_at_its_class(checked, name, added, classes):
    assert [finding["class"] for finding in checked(SOUND + added).get(name, [])] == classes


def test_what_loading_inferred_does_not_excuse_the_files(checked):
    found = checked(':s a skos:ConceptScheme . :a skos:prefLabel "A" ; skos:inScheme :s .')
    assert {"no-top-class", "orphan", "no-language"} <= set(found)
    assert "no-language-tag" not in found


def test_a_scheme_that_loading_made_up_is_not_blamed(checked):
    found = checked(':a skos:prefLabel "A"@en ; skos:narrower :b . :b skos:prefLabel "B"@en .')
    assert {all_checks()[name].severity for name in found} == {Severity.HINT}


def test_the_notation_system_judges_numbers(checked, tmp_path):
    found = checked(write_marc(tmp_path / "s.mrk", SCHEDULE))
    assert [(f["class"], f["message"]) for f in found["reference-to-nowhere"]] == [
        ("510", f"Refers to {number}, which is no class of the scheme")
        for number in ("513", "551.46", "823")
    ]
    assert [finding["class"] for finding in found["outside-parent"]] == ["620"]
    assert [finding["class"] for finding in found["invalid-notation"]] == ["5x1"]


def test_real_schemes(checked):
    nwbib = checked(shared("data/schemes/nwbib.ttl"))
    assert {all_checks()[name].severity for name in nwbib} == {Severity.HINT}
    assert len(checked(shared("data/schemes/gnd-sc.rdf"))["orphan"]) == 410


def test_the_command_guards_a_repository(library, tmp_path):
    def run(*options):
        call = ["scheme", "check", "s", "--data", str(tmp_path / "data"), *options]
        return CliRunner().invoke(main, call)

    orphans = "".join(f':o{n} a skos:Concept ; skos:prefLabel "{n}"@en .' for n in range(8))
    library.load_scheme("s", write_turtle(tmp_path / "s.ttl", SOUND + orphans))
    assert (run().exit_code, run("--strict").exit_code) == (0, 1)
    assert "and 3 more (--only orphan lists all)" in run().stdout
    assert run("--only", "orphan").stdout.count("Is an orphan") == 8
    assert run("--strict", "--skip", "orphan").exit_code == 0
    assert [len(json.loads(run("--json", *more).stdout)) for more in ([], ["--hints"])] == [8, 24]
    assert run("--only", "orphans").exit_code == 2

    library.load_scheme("s", write_turtle(tmp_path / "s.ttl", SOUND + ":c skos:related :top ."))
    result = run("--json")
    assert result.exit_code == 1
    assert json.loads(result.stdout) == [
        {
            "check": "s27-related-to-ancestor",
            "class": "111",
            "message": "Is related to 1 Waters, which is also broader than it",
            "severity": "error",
            "rule": "SKOS S27, qSKOS rc",
            "uri": "http://example.org/c",
        }
    ]
