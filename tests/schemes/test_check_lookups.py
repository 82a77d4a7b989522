"""The quick look-ups of the checks answer as the slow ones that define them."""

from hypothesis import given
from hypothesis import strategies as st
from pyoxigraph import NamedNode, Quad, Store

from kos.reports.checks.children import SchemeWithSortedChildren
from kos.reports.checks.reachability import Reachability
from kos.schemes.scheme import Scheme
from kos.vocab import SKOS
from support.catalogues import Shelves

NODES = [NamedNode(f"urn:n:{number}") for number in range(9)]


@given(st.lists(st.tuples(st.sampled_from(NODES), st.sampled_from(NODES))), st.booleans())
def test_reachability_is_that_of_a_property_path(links, acyclic):
    if acyclic:
        links = [sorted(link, key=str) for link in links if link[0] != link[1]]
    store = Store()
    store.extend(Quad(start, SKOS.broader, end) for start, end in links)
    expected = set(map(tuple, store.query(f"SELECT ?a ?b {{ ?a {SKOS.broader}+ ?b }}")))
    graph = Reachability(links)
    assert {(a, b) for a in NODES for b in NODES if graph.leads_to(a, b)} == expected


def test_sorted_children_give_the_same_nearest_class(tmp_path):
    shelves = Shelves(tmp_path)
    classes = "Q QA1-939<Q QA1-43<Q QA71-90<Q QA75-76.95<Q QA85-100<Q QA76<QA75-76.95 QB1-99 R"
    shelves.scheme("s", classes, "lcc")
    plain = Scheme(shelves.state, "s")
    quick = SchemeWithSortedChildren(plain)
    numbers = [f"{letters}{n}" for letters in ("A", "QA", "QB", "Z") for n in range(1, 120, 3)]
    numbers += ["QA72-80", "QA80-95", "QA2-999"]
    assert [quick.nearest(n) for n in numbers] == [plain.nearest(n) for n in numbers]
    assert len({heading.notation for heading in map(quick.nearest, numbers) if heading}) > 5
