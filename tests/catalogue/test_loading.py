import pytest
from pyoxigraph import Literal

from kos.catalogue.catalogue import Catalogue
from kos.catalogue.links import list_documents_with_classmark
from kos.classmarks import graph as classmarks
from kos.classmarks.reader import UDC
from kos.errors import InputError
from kos.progress import Report
from kos.schemes.load import store_scheme
from kos.store.sparql_files import with_prefixes
from kos.vocab import SKOS
from support.shapes import violations, whole_store


def ids(shelves, id="c"):
    return [record.id for record in Catalogue(shelves.state, id)]


def test_a_record_keeps_its_description_and_every_classmark(shelves):
    fields = [
        r"008  010101s2001    xx            000 0 ger d",
        r"020  \\$a978-0-306-40615-7",
        r"110  2\$aSoil Survey",
        r"050  00$aS591$b.F53 2001",
        r"082  00$a577.5/7$a823/914",
        r"650  \0$aSoils$vJuvenile literature.",
    ]
    warnings = shelves.load("c", shelves.marc(fields))
    record = Catalogue(shelves.state, "c").get("1")
    assert record.as_json() == {
        "id": "1",
        "catalogue": "c",
        "uri": "http://localhost:8000/catalogue/c/1",
        "title": "Book 1",
        "creator": "Soil Survey",
        "year": 2001,
        "language": "de",
        "isbns": ["9780306406157"],
        "subjects": [
            {
                "whole": "Soils--Juvenile literature",
                "main": "Soils",
                "kind": "topic",
                "vocabulary": "lcsh",
            }
        ],
        "agency": "",
        "oai_identifier": "",
        "classmarks": [
            {"scheme": "lcc", "classmark": "S591", "typed": "S591", "base": True},
            {"scheme": "ddc", "classmark": "577.57", "typed": "577.5/7", "base": True},
        ],
        "unread": ["823/914"],
    }
    assert record.typed[0].item == ".F53 2001"
    assert len(warnings) == 1 and "record 1" in warnings[0] and "823/914" in warnings[0]


def test_the_graphs_have_our_shapes_and_share_no_triple(shelves):
    shelves.scheme("u", "1 34 62 622<62", "udc")
    shelves.classed("x", "u", a="1:34", b="[622+669](485)", c="622;1", d="((")
    shelves.classed("y", "u", a="1:34")
    graphs = [statements for statements, _, _ in shelves.contents().values()]
    assert sum(map(len, graphs)) == len(set().union(*graphs))
    assert violations(whole_store(shelves.library)) == ""
    ask = 'ASK { <udc/1~3A34> a skos:Concept, kos:UdcRelation ; rdf:_2/skos:notation "34" }'
    assert shelves.library.query(with_prefixes(ask))["boolean"]


@pytest.mark.parametrize(
    ("notation", "classes", "mark"),
    [
        ("ddc", "600 610<600", "510 s | 616.8/04;570 | 5.1"),
        ("udc", "1 34", "1 : 34"),
        ("outline", "10 10.9<10 10.10<10", "10.10;10.9"),
        ("plain", "75 757<75", "757;325"),
    ],
)
def test_the_order_of_loading_makes_no_difference(shelves, other, notation, classes, mark):
    shelves.scheme("s", classes, notation)
    shelves.library.abridge("s", "view", depth=1)
    shelves.classed("x", "s", a=mark)
    shelves.classed("y", "view", b=mark)

    other.classed("y", "view", b=mark)
    other.classed("x", "s", a=mark)
    other.scheme("s", "9", "outline")
    other.scheme("s", classes, notation)
    other.library.abridge("s", "view", depth=1)
    assert other.contents() == shelves.contents()
    assert other.find("view", classes.split()[0]) == "a b |"


def test_removing_a_scheme_leaves_things_as_if_it_had_never_come(shelves, other):
    for each in (shelves, other):
        each.classed("c", "s", a="616.8/04")
    shelves.scheme("s", "600 610<600", "ddc")
    with shelves.folder.write("Remove s", Report()) as draft:
        store_scheme.remove(draft, "s")
    assert shelves.contents() == other.contents()


@pytest.mark.parametrize("size", [3, 700])
def test_replacing_leaves_nothing_of_the_old_catalogue(shelves, other, size):
    """The larger is written anew, and the smaller by its difference."""
    kept = {"same": "622(437)", "changed": "34"}
    for each in (shelves, other):
        each.scheme("u", "1 34 62 (4)", "udc")
        each.classed("neighbour", "udc", gone0="1")
    gone = {f"gone{n}": f"1:62{n}(44)" for n in range(size)}
    shelves.classed("c", "udc", same="622(437)", changed="34:622", part="622", **gone)
    shelves.classed("c", "udc", **kept)
    other.classed("c", "udc", **kept)
    assert shelves.contents() == other.contents()


def test_loading_the_same_again_keeps_every_version(shelves):
    shelves.classed("c", "udc", a="1:34")
    before = shelves.state.datasets()
    shelves.classed("c", "udc", a="1:34")
    assert shelves.state.datasets() == before


def test_append_adds_and_updates_by_id(shelves, other):
    shelves.classed("c", "ddc", a="610", b="570")
    shelves.classed("c", "ddc", append=True, b="616", c="611")
    other.classed("c", "ddc", a="610", b="616", c="611")
    assert shelves.contents() == other.contents()
    assert shelves.find("ddc", "610") == "a c b |"


def test_a_later_file_updates_and_deletes(shelves, other):
    first = shelves.marc([r"082  00$a610"], [r"082  00$a570"])
    later = shelves.marc([r"082  00$a620"], [])
    later.write_text("dam".join(later.read_text().rsplit("nam", 1)))
    replaced, deleted = shelves.load("c", first, later)
    other.load("c", other.marc([r"082  00$a620"]))
    assert "replaced" in replaced and "marked as deleted" in deleted
    assert shelves.contents() == other.contents()


def test_a_record_marked_as_deleted_goes_only_in_an_update(shelves):
    file = shelves.marc([r"082  00$a610"])
    file.write_text(file.read_text().replace("nam", "dam"))
    (warning,) = shelves.load("c", file)
    assert ids(shelves) == ["1"] and "but was loaded" in warning
    shelves.load("c", file, append=True)
    assert ids(shelves) == []


def test_no_record_is_lost_for_a_missing_or_repeated_id(shelves):
    rows = [("a", "One"), ("a", "One"), ("a", "Two"), ("", "Three"), ("", "Three")]
    file = shelves.table("id title classmark", [(*row, "1") for row in rows])
    warnings = shelves.load("c", file, scheme="udc")
    found = ids(shelves)
    assert found[:2] == ["a", "a (2)"] and len(found) == 4 and len(warnings) == 3
    shelves.load("c", file, scheme="udc", append=True)
    assert ids(shelves) == found


def test_removing_catalogues_spares_what_an_editor_keeps(shelves, other):
    for each in (shelves, other):
        each.scheme("u", "1 34 62", "udc")
    shelves.classed("x", "udc", a="1:34", b="622")
    for each in (shelves, other):
        with (
            each.folder.write("Add", Report()) as draft,
            classmarks.edit_classmarks(draft) as marks,
        ):
            uri = marks.save(UDC, UDC.read("1:34"))
            marks.graph.add([(uri, SKOS.prefLabel, Literal("Legal philosophy"))])
    shelves.remove("x")
    assert shelves.contents() == other.contents()


def test_removing_the_last_catalogue_leaves_only_the_schemes(shelves):
    shelves.scheme("u", "1 34", "udc")
    shelves.classed("x", "udc", a="1:34")
    shelves.classed("y", "udc", a="1:34")
    shelves.remove("x")
    assert shelves.find("u", "34") == "| a"
    assert (
        shelves.state.dataset("links", "u").derived_from
        == shelves.state.dataset("scheme", "u").graph
    )
    shelves.remove("y")
    assert list(shelves.contents()) == [("scheme", "u")]


def test_what_cannot_be_read_is_listed_and_the_rest_of_the_mark_counts(shelves):
    shelves.classed("c", "ddc", a="610;57", b="616,4", c="[Fic]")
    catalogue = Catalogue(shelves.state, "c")
    assert [(f.id, f.title, f.text) for f in catalogue.faults()] == [("a", "Title a", "57")]
    assert [f.read_as for f in catalogue.faults(repaired=True)] == ["", "616.4"]
    assert shelves.find("ddc", "610") == "a b |"


def test_a_dewey_number_gets_back_the_zeros_that_a_spreadsheet_took(shelves):
    shelves.classed("c", "ddc", a="5.1", series="510 s | 515")
    assert [shelves.find("ddc", number) for number in ("005", "515")] == ["a |", "series |"]
    (repaired,) = Catalogue(shelves.state, "c").faults(repaired=True)
    assert (repaired.text, repaired.read_as) == ("5.1", "005.1")


def test_classmarks_of_no_stated_scheme_are_kept_as_text(shelves):
    (warning,) = shelves.classed("c", None, a="610")
    assert "--scheme" in warning
    assert Catalogue(shelves.state, "c").get("a").as_json()["unread"] == ["610"]


def test_a_refused_file_changes_nothing(shelves, tmp_path):
    shelves.classed("c", "ddc", a="610")
    before = shelves.contents()
    (tmp_path / "empty").touch()
    with pytest.raises(InputError, match="empty"):
        shelves.load("c", shelves.marc([]), tmp_path / "empty")
    assert shelves.contents() == before


def test_any_text_is_kept_as_text(shelves):
    odd = 'a/b> . <"\\ ü'
    shelves.load("c", shelves.table("id title classmark subjects", [[odd] * 4]), scheme="mine")
    record = Catalogue(shelves.state, "c").get(odd)
    assert shelves.find("mine", odd) == f"{odd} |"
    statements, _, _ = shelves.contents()["catalogue", "c"]
    assert {s.value for s, _, value in statements if value == Literal(odd)} == {record.uri}


def test_documents_and_classmarks_can_be_looked_up(shelves):
    shelves.classed("c", "udc", b="34:1", a="34:1", c="1")
    catalogue = Catalogue(shelves.state, "c")
    assert [record.id for record in catalogue.by_ids(["c", "none", "a"])] == ["c", "a"]
    simple, compound = catalogue.classmarks("udc")
    assert (simple.normal, compound.normal, compound.documents) == ("1", "34:1", 2)
    listed = list_documents_with_classmark(shelves.state, "udc", "34:1")
    assert [hit.record.id for hit in listed.hits(1)] == ["b"]


def test_what_a_record_says_twice_counts_as_one_triple(shelves):
    shelves.load("c", shelves.marc([r"082  00$a610$a610$a6x$a6x", r"020  \\$a0306406152"] * 2))
    statements, *_ = shelves.contents()["catalogue", "c"]
    assert shelves.state.dataset("catalogue", "c").triples == len(statements) == 7
