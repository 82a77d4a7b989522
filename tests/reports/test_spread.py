import pytest
from lxml import etree

from kos.catalogue.catalogue import Catalogue
from kos.reports.spread import Spread
from kos.reports.spread_chart import draw_chart
from kos.schemes.scheme import Scheme
from support.catalogues import Shelves


@pytest.fixture(scope="module")
def shelves(tmp_path_factory):
    shelves = Shelves(tmp_path_factory.mktemp("spread"))
    shelves.scheme("full", "5 6 62<6 622<62 623<62 63<6", "udc")
    shelves.library.abridge("full", "short", depth=2)
    shelves.classed("books", "udc", a="622.3:51", b="622/623", c="62", d="61", e="7")
    return shelves


def spread_over(shelves, id):
    spread = Spread(Scheme(shelves.state, id), Catalogue(shelves.state, "books"))
    return spread, spread.of(list(spread.scheme.classes()))


def test_a_document_counts_once_in_each_class_by_its_base_theme(shelves):
    spread, shares = spread_over(shelves, "full")
    assert {share.heading.notation: share[1:] for share in shares} == {
        **{"5": (0, 0), "6": (4, 1), "62": (3, 1)},
        **{"622": (2, 2), "623": (1, 1), "63": (0, 0)},
    }
    assert (spread.placed, spread.classes_used) == (4, 4)


def test_a_view_gathers_what_its_dropped_classes_held(shelves):
    spread, _ = spread_over(shelves, "short")
    assert [(s.heading.notation, s.here) for s in spread.fullest(5)] == [("62", 3), ("6", 1)]


def test_the_bars_are_to_scale_and_text_stays_text(shelves):
    _, shares = spread_over(shelves, "short")
    picture = etree.fromstring(draw_chart(shares, "<b> & \x0b"))
    assert picture.findtext("{*}title") == "<b> &  "
    assert "6 Class 6: 4" in picture.findtext("{*}desc")
    widths = [float(bar.get("width")) for bar in picture.findall("{*}rect")[3:]]
    assert [width / widths[0] for width in widths] == [1, 3, 3]
