"""Reading mappings in each format, and writing them again."""

import gzip
import io
import json

import pytest
import rdflib

from kos import KosError
from support import shared
from support.editions import PAIRS, list_pairs, load_editions, write
from support.schedules import write_marc, write_turtle

OLD, NEW = "http://localhost:8000/scheme/old/", "http://localhost:8000/scheme/new/"
SKOS, XKOS = str(rdflib.SKOS), "http://rdf-vocabulary.ddialliance.org/xkos#"
SPLIT = [("14", "16"), ("14", "17")]


@pytest.fixture
def load(editions, tmp_path):
    """Returns the mappings and warnings of a file, and takes the load back."""

    def loaded(content, **options):
        file = tmp_path / "file"
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        result = editions.mappings.load("trial", file, old="old", new="new", **options)
        found = editions.mappings.show("trial")
        editions.undo()
        return found, result.warnings

    return loaded


def make_jskos(target, **fields):
    return json.dumps({"from": {"memberSet": [{"notation": ["14"]}]}, "to": target, **fields})


FILES = {
    "no header": "14\t16\n14\t17\n",
    "title and captions": "Changes;\n\nWas;Caption;Is;Caption\n14;Pots;16;Pots\nex 14;Pots;17*;K\n",
    "columns the other way": "now,before\n16,14\n17,14\n",
    "several in a cell": 'old,new\n14,"16; 17"\n',
    "three editions": "first,second,third\n7,14,16\n8,14,17\n7,14,16\n",
    "numbered rows": "n,a,b\n1,14,16\n2,14,17\n",
    "sssom in other case, with returns": "Subject ID\tObject ID\rx:14\ty:16\rx:14\ty:17\r",
    "gzip": gzip.compress(b"fromNotation;toNotation\n14;16\n14;17\n"),
    "sssom": f"#curie_map:\n#  a: {OLD}\n#  b: '{NEW}'\nsubject_id\tpredicate_id\tobject_id\n"
    "a:14\tskos:narrowMatch\tb:16\nb:17\tskos:broadMatch\ta:14\n",
    "sssom without prefixes": "subject_id\tobject_id\nx:14\ty:16\nx:14\ty:17\n",
    "jskos": make_jskos({"memberChoice": [{"uri": NEW + "16"}, {"notation": ["17"]}]}),
    "xkos with other URIs": f"@prefix x: <{XKOS}> . <urn:a> x:sourceConcept <http://e.org/1/14> ;"
    " x:targetConcept <http://e.org/2/16>, <http://e.org/2/17> .",
    "skos": f"<{OLD}14> <{SKOS}narrowMatch> <{NEW}16> .\n<{NEW}17> <{SKOS}broadMatch> <{OLD}14> .",
    "replaced": f"<{OLD}14> <http://purl.org/dc/terms/isReplacedBy> <{NEW}16>, <{NEW}17> .",
}


@pytest.mark.parametrize("name", FILES)
def test_each_form_gives_the_same_split(load, name):
    found, warnings = load(FILES[name])
    assert (list_pairs(found), warnings) == (SPLIT, [])
    assert {mapping["relation"] for mapping in found} == {"narrowMatch"}


def test_the_shape_gives_the_relation_where_none_is_stated(editions):
    relations = [mapping["relation"] for mapping in editions.mappings.show("changes")]
    assert relations == ["closeMatch"] * 3 + ["narrowMatch"] * 2 + ["broadMatch"] * 2


def test_what_is_left_out_or_turned_round_is_said(load):
    found, warnings = load("from,to,relation\n16,14,broad\n17,14,odd\n99,13,\n15,,\n")
    assert list_pairs(found) == SPLIT and found[0]["relation"] == "narrowMatch"
    for words in ("turned round", "unknown relation", "line 4, 99", "no class on one side"):
        assert any(words in warning for warning in warnings), words


def test_columns_can_be_named(load):
    found, _ = load("a,b,c\n13,12,15\n", columns={"from": "b", "to": "3"})
    assert list_pairs(found) == [("12", "15")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "it is empty"),
        ("a,b\n98,99\n", "one column with numbers of old"),
        ("from,to\n98,99\n", "no mapping leads from a class of old to one of new"),
        ("<urn:a> <urn:b> <urn:c> .", "holds no mappings"),
        ('{"from": {"memberSet": [', "not valid JSON"),
        ("%PDF-1.4", "PDF"),
    ],
)
def test_a_file_without_mappings_is_refused(load, editions, content, message):
    with pytest.raises(KosError, match=message):
        load(content)
    assert [found["id"] for found in editions.mappings.sets()] == ["changes"]


@pytest.mark.parametrize("format", ["sssom", "jskos", "csv", "turtle"])
def test_an_export_loads_again_with_relations_scores_and_decisions(
    editions, load, tmp_path, format
):
    rows = "11,15,exact,,\n14,16,narrow,proposed,0.25\n14,17,related,rejected,\n"
    file = write(tmp_path, "m.csv", "from,to,relation,status,score\n" + rows)
    editions.mappings.load("mixed", file, old="old", new="new")
    before, out = editions.mappings.show("mixed"), io.BytesIO()
    editions.mappings.export("mixed", out, format)
    editions.undo()
    assert [one["status"] for one in before] == ["confirmed", "proposed", "rejected"]
    assert load(out.getvalue()) == (before[:2] if format == "jskos" else before, [])


def test_the_graph_has_skos_triples_and_an_xkos_correspondence(editions):
    query = f"""PREFIX x: <{XKOS}> SELECT (COUNT(*) AS ?n) {{
        ?set a x:Correspondence ; x:compares <{OLD[:-1]}>, <{NEW[:-1]}> ; x:madeOf ?link .
        ?link a x:ConceptAssociation ; x:sourceConcept ?old ; x:targetConcept ?new .
        ?old skos:closeMatch|skos:broadMatch|skos:narrowMatch ?new }}"""
    assert editions.query(query)["results"]["bindings"][0]["n"]["value"] == str(len(PAIRS))


def test_history_notes_give_mappings_from_a_file_or_from_the_edition(library, tmp_path):
    earlier = "  relocated: Comets > 523\n"
    old = "510 Sums\n511 Logic\n512 Games\n520 Sky\n" + earlier + "523 Stars"
    new = "510 Sums\n  relocated: Puzzles > 519\n519 Play\n520 Sky\n" + earlier + "523 Stars"
    library.load_scheme("old", write_marc(tmp_path / "old.mrk", old))
    file = write_marc(tmp_path / "new.mrk", new + "\n160 Logic")
    file.write_text(file.read_text() + "=685  01$tLogic$iformerly$b511\n")
    library.load_scheme("new", file)
    moves = [("510", "510"), ("510", "519"), ("511", "160")]

    found = library.mappings.reclassify(["510", "511", "520"], old="old", new="new")
    assert [(one["to"], one["review"]) for one in found] == [
        (["510", "519"], "split"),
        (["160"], None),
        (["520"], None),
    ]
    library.mappings.load("notes", old="old", new="new")
    assert list_pairs(library.mappings.show("notes")) == moves
    library.mappings.load("notes", file, old="old", new="new")
    assert list_pairs(library.mappings.show("notes")) == [*moves, ("520", "520"), ("520", "523")]


def test_a_replaced_class_leads_to_its_successor(library, tmp_path):
    old = ':a a skos:Concept ; skos:notation "A" ; skos:prefLabel "Ants" .'
    new = (
        old
        + ':a owl:deprecated true ; dct:isReplacedBy :b . :b a skos:Concept ; skos:notation "B" .'
    )
    library.load_scheme("old", write_turtle(tmp_path / "old.ttl", old), notation="plain")
    library.load_scheme("new", write_turtle(tmp_path / "new.ttl", new), notation="plain")
    assert library.mappings.reclassify(["A"], old="old", new="new") == [
        {"classmark": "A", "to": ["B"], "review": None}
    ]


def test_two_editions_without_history_need_a_file(library, tmp_path):
    with pytest.raises(KosError, match="Give a file"):
        load_editions(library, tmp_path, mapped=False).mappings.load("m", old="old", new="new")


def test_a_real_table_leads_from_built_dewey_numbers(library, tmp_path):
    table = shared("data/editions/ddc_bk_pol.csv")
    library.load_scheme(
        "ddc", write(tmp_path, "d.csv", "notation,caption\n320,Rule"), notation="ddc"
    )
    library.load_scheme("bk", write(tmp_path, "b.csv", "notation,caption\n89,P\n89.56,C"))
    library.mappings.load("m", table, old="ddc", new="bk")
    assert {("320", "89"), ("320.014", "89.56")} <= set(list_pairs(library.mappings.show("m")))


def test_the_schemes_tell_which_zeros_a_spreadsheet_dropped(library, tmp_path):
    rows = (
        "notation,caption\n01.1,Crops\n01.11,Rye\n01.2,Vines\n01.20,Grapes\n25.4,Arms\n25.40,Guns"
    )
    for id in ("old", "new"):
        library.load_scheme(id, write(tmp_path, "s.csv", rows), notation="plain")
    table = write(tmp_path, "m.csv", "from;to\n1.11;1,2\n25.4;1,11\n")
    assert "restored" in library.mappings.load("m", table, old="old", new="new").warnings[0]
    assert list_pairs(library.mappings.show("m")) == [("01.11", "01.20"), ("25.40", "01.11")]
    with pytest.raises(KosError, match=r"1\.2 may be 01\.2 or 01\.20"):
        library.mappings.load(
            "m", write(tmp_path, "m.csv", "from,to\n1.1,1.2"), old="old", new="new"
        )


def test_the_notes_that_a_view_repeats_are_no_moves(library, abridged):
    abridged("510 Sums\n  relocated: Comets > 523.6\n523 Sky\n523.6 Comets", "510 523")
    assert library.entry("short", "510")["relocations"][0]["target"].startswith("523")
    with pytest.raises(KosError, match="no relocated or replaced class"):
        library.mappings.load("m", old="full", new="short")
