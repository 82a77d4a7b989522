"""Which document a record adds, replaces or deletes, and the account of that."""

import tempfile
from pathlib import Path

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from kos.catalogue.catalogue import Catalogue
from kos.catalogue.index.tables import DOCUMENTS
from kos.errors import KosError
from support.catalogues import Shelves
from support.files import saved
from support.marc import LEADER, mrk
from support.oai import item, page

DELETED = LEADER.replace("nam", "dam")


def book(id, title, agency=None):
    controls = [f"{tag} {text}" for tag, text in (("001", id), ("003", agency)) if text]
    return [*controls, "082 04$a598", f"245 00$a{title}"]


@pytest.fixture
def load(shelves, tmp_path):
    def load(*contents, append=False):
        files = [saved(tmp_path, content, f"file{n}") for n, content in enumerate(contents)]
        return shelves.library.load_catalogue("c", *files, append=append)

    return load


def titles(shelves):
    return {record.id: record.details.title for record in Catalogue(shelves.state, "c")}


def test_a_header_deletes_the_document_that_came_with_its_identifier(shelves, load):
    load(page(item("oai:x:1", book("2", "Owls")), item("oai:x:2", book("1", "Hawks"))))
    result = load(page(item("oai:x:1"), item("oai:x:9")), append=True)
    assert titles(shelves) == {"1": "Hawks"}
    assert (result.records, result.deleted, result.skipped) == (2, 1, 1)


def test_a_deleted_header_wins_over_the_record_that_it_carries(shelves, load):
    gone = item("oai:x:1", book("1", "Owls")).replace("<header", "<header status='deleted'")
    load(page(gone, item("oai:x:2", book("2", "Hawks"))))
    assert titles(shelves) == {"2": "Hawks"}


def test_the_last_word_on_an_identifier_holds_within_a_file(shelves, load):
    versions = [item("a", book("1", "Owls")), item("b", book("2", "Hawks")), item("b")]
    load(page(*versions, item("a", book("1", "Owls, revised"))))
    assert titles(shelves) == {"1": "Owls, revised"}


def test_a_record_from_a_file_keeps_the_identifier_of_the_one_it_replaces(shelves, load):
    load(page(item("oai:x:a", book("1", "Owls"))))
    load(mrk(book("1", "Owls, revised")), append=True)
    assert load(page(item("oai:x:a")), append=True).documents == 0


@pytest.mark.parametrize(("other_id", "left"), [("3", {"2", "3"}), ("30", {"1", "2", "30"})])
def test_a_document_with_no_identifier_is_deleted_by_its_id_on_evidence(
    shelves, load, other_id, left
):
    load(mrk(book("1", "Owls")) + mrk(book("2", "Hawks")))
    load(page(item("oai:x:1"), item("oai:x:3", book(other_id, "Wrens"))), append=True)
    assert set(titles(shelves)) == left


def test_a_deletion_from_another_repository_deletes_nothing(load):
    load(page(item("oai:north:1", book("1", "Owls"))))
    assert load(page(item("oai:south:1")), append=True).documents == 1


def test_deletions_alone_do_not_empty_a_catalogue(shelves, load):
    load(page(item("oai:x:1", book("1", "Owls")), item("oai:x:2", book("2", "Hawks"))))
    with pytest.raises(KosError, match="--append"):
        load(page(item("oai:x:1")))
    assert len(titles(shelves)) == 2


def test_the_003_tells_apart_records_with_one_001(shelves, load):
    result = load(mrk(book("1", "Owls", "North")), mrk(book("1", "Whales", "South")))
    assert titles(shelves) == {"1": "Owls", "1 (2)": "Whales"} and "003" in result.warnings[0]
    load(mrk(book("1", "", "North"), DELETED), append=True)
    load(mrk(book("1", "Whales, revised", "SOUTH")), append=True)
    assert titles(shelves) == {"1 (2)": "Whales, revised"}


def test_every_replacement_is_counted_in_a_warning(load):
    two = mrk(book("1", "Owls")) + mrk(book("2", "Hawks"))
    result = load(two, two.replace("Owls", "Whales"))
    assert (result.documents, result.added, result.replaced) == (2, 2, 2)
    assert "replaced the document with the same id (2 times)" in result.warnings[0]


def test_an_id_that_every_record_has_costs_no_record_and_doubles_none(shelves, load):
    file = "".join(mrk(book("0", f"Book {number}")) for number in range(1, 71))
    load(file)
    assert load(file, append=True).replaced == 70
    assert len(titles(shelves)) == 70 and titles(shelves)["0 (70)"] == "Book 70"


def test_the_origin_is_in_the_graph_from_which_the_index_is_built(shelves, load):
    load(page(item("oai:x:1", book("1", "Owls", "North"))))
    catalogue = Catalogue(shelves.state, "c")
    for index in shelves.path.glob(f"indexes/{catalogue.dataset.version}*{DOCUMENTS.name}*"):
        index.unlink()
    details = Catalogue(Shelves(shelves.path.parent).state, "c").get("1").details
    assert (details.agency, details.oai_identifier) == ("North", "oai:x:1")


def test_what_was_loaded_with_no_003_or_no_id_is_not_doubled_when_more_is_read(shelves, load):
    load(mrk(book("1", "Owls")) + mrk(book("1", "Whales")) + mrk(book("", "Kites")))
    before = titles(shelves)
    records = [book("1", "Owls", "North"), book("1", "Whales", "South")]
    records.append([*book("", "Kites"), "852 1#$h598.9"])
    result = load("".join(map(mrk, records)), append=True)
    assert titles(shelves) == before and result.replaced == 3


def test_the_account_names_what_was_dropped_and_what_is_not_kept(load):
    load(mrk(book("1", "Owls")) + mrk(book("2", "Hawks")))
    result = load(mrk(["001 1", "245 00$aOwls", "500 ##$aA note", "500 ##$aAnother"]))
    assert result.describe().splitlines() == [
        "Records read: 1 (0 added, 1 replaced, 0 deleted)",
        "Without a classmark: 1",
        "Dropped, since the records no longer include them: 1",
        "Fields not kept: 500 (2)",
    ]


@st.composite
def records(draw):
    """One record of an OAI-PMH page, drawn from so few that ids often collide."""
    id, title = draw(st.sampled_from(["1", "2", "1 (2)", ""])), draw(st.sampled_from("AB"))
    fields = book(id, title, draw(st.sampled_from([None, "North", "South"])))
    if draw(st.booleans()):
        fields.remove("082 04$a598")
    xml = item(f"oai:x:{draw(st.integers(1, 3))}", fields)
    bare = xml[xml.index("<metadata>") + 10 : xml.index("</metadata>")]
    deletion = item(f"oai:x:{draw(st.integers(1, 3))}")
    broken, marked = bare.replace("</subfield>", "", 1), bare.replace("nam", "dam")
    authority = bare.replace("nam", "nz ").replace('"245"', '"150"')
    return draw(st.sampled_from([xml, xml, bare, bare, deletion, broken, marked, authority]))


# Each example writes a data folder, so shrinking one would take minutes.
@settings(max_examples=8, phases=[Phase.generate])
@given(
    st.lists(
        st.tuples(
            st.lists(st.lists(records(), min_size=4, max_size=12), min_size=1, max_size=2),
            st.booleans(),
        ),
        min_size=2,
        max_size=3,
    )
)
def test_the_account_adds_up(loads):
    with tempfile.TemporaryDirectory() as name:
        shelves, before = Shelves(Path(name)), 0
        for files, append in loads:
            files = [[*found, item("oai:x:last", book("last", "Z"))] for found in files]
            sources = [saved(Path(name), page(*found), f"f{n}") for n, found in enumerate(files)]
            result = shelves.library.load_catalogue("c", *sources, append=append)
            documents = list(Catalogue(shelves.state, "c"))
            assert result.records == sum(map(len, files))
            assert (
                result.records == result.added + result.replaced + result.deleted + result.skipped
            )
            assert len(documents) == before + result.added - result.deleted - result.dropped
            assert result.warnings or not result.skipped
            if result.added == len(documents) and not (result.replaced or result.deleted or before):
                assert result.without_classmark == sum(not found.typed for found in documents)
            before = result.documents
