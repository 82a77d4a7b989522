import csv

import pytest

from kos import Library
from kos.catalogue.double_query import DoubleQuery
from kos.demo.faceted import FACETED, add_faceted
from kos.faceted.compose import AskedTerm, compose
from kos.faceted.documents import find_holdings
from kos.faceted.editor import ScheduleEditor
from kos.faceted.formula import get_class
from kos.schemes.scheme import Scheme
from kos.store.folder import Folder
from support.faceted import SAMPLE


@pytest.fixture(scope="module")
def scheme(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("sample"))
    add_faceted(Library(folder))
    add_faceted(Library(folder))
    assert len(folder.history()) == 2
    return Scheme(folder.current(), FACETED)


def found(scheme, name):
    query = DoubleQuery.of_number(scheme.state, scheme.id, get_class(scheme, name).notation)
    return [[hit.record.id for hit in query.hits(side)] for side in ("base", "particular")]


def test_each_sample_document_is_classed_by_its_subjects_and_reached_from_each(scheme):
    rows = list(csv.DictReader(SAMPLE.with_suffix(".csv").read_text().splitlines()))
    assert len(rows) > 20
    for row in rows:
        compound = compose(scheme, map(AskedTerm, row["subjects"].split("|")))
        assert compound.notation == row["classmark"]
        for place, part in enumerate(compound.parts):
            assert row["id"] in found(scheme, part.heading.notation)[place > 0]


def test_a_class_takes_in_what_is_linked_under_it_in_inverted_filing_order(scheme):
    assert found(scheme, "Ornamental plants") == [["f01", "f02", "f04", "f03", "f16", "f14"], []]
    assert found(scheme, "Care") == [["f05"], ["f01", "f02", "f10", "f07"]]


def test_a_compound_has_the_documents_with_every_term_or_a_narrower_one(scheme):
    compound = compose(scheme, map(AskedTerm, ("Care", "Garden plants")))
    held = find_holdings(scheme, compound)
    listed = [hit.record.id for hit in held.documents.hits(1, 2)]
    assert (held.documents.total, listed) == (4, ["f02", "f10"])
    assert held.by_term == [(15, 0), (1, 4)]


def test_the_double_query_finds_a_compound_and_those_that_add_to_it(scheme):
    compound = compose(scheme, map(AskedTerm, ("Pruning", "Roses")))
    query = DoubleQuery.of_number(scheme.state, scheme.id, compound.notation)
    assert [hit.record.id for hit in query.hits("base")] == ["f01", "f02"]


def test_documents_follow_a_class_that_moves(scheme, folder):
    add_faceted(Library(folder))
    ScheduleEditor(folder, FACETED).move(get_class(scheme, "Pruning").notation, "6D")
    later = Scheme(folder.current(), FACETED)
    assert found(later, "Pruning") == [["f05"], ["f01", "f02", "f07"]]
    assert found(later, "Care") == [[], ["f10"]]
