import pytest

from kos import Library
from kos.errors import KosError
from kos.notation.udc import parse
from kos.udc.explain import explain, find_udc_schedule
from support import shared
from support.catalogues import Shelves

CLASSES = """2 27<2 2-23<2 82 82-1/-9<82 82-1<82-1/-9 821<82 821.111<821 616 616-02<616 616-05<616
618 62 622<62 624<62 94 94(4)<94 (4) (44)<(4) (1-19) -02 -05 -053.2<-05 (=1/=2) (=1:1/9)"""


@pytest.fixture(scope="module")
def shelves(tmp_path_factory):
    shelves = Shelves(tmp_path_factory.mktemp("explain"))
    shelves.scheme("u", CLASSES, "udc")
    shelves.scheme("small", "2", "udc")
    shelves.scheme("dewey", "500", "ddc")
    return shelves


def classes(number, schedule):
    """The class of each part that has one, after ^ if it is only the nearest."""
    meanings = (part.meaning for part in explain(parse(number).tree, schedule))
    return " ".join("^" * (not m.is_exact) + m.heading.notation for m in meanings if m)


@pytest.mark.parametrize(
    ("number", "expected"),
    [
        ("622(44):27", "622 (44) 27"),
        ("622(441).333", "^622 ^(44)"),
        ("27-23", "27 2-23"),
        ("821.111-1Keats", "821.111 82-1"),
        ("821.111-14", "821.111 ^82-1"),
        ("821.111-3", "821.111 ^82-1/-9"),
        ("622-1", "622"),
        ("[821.111+821]-1", "821.111 821 82-1"),
        ("618.1-02", "^618 616-02"),
        ("622-02", "622 -02"),
        ("616-053.2", "616 -053.2"),
        ("94(4)", "94(4) 94 (4)"),
        ("94(4-19)", "94 (4) (1-19)"),
        ("622/624", "^62 622 624"),
        ("(=1:44)", "^(=1:1/9) (44)"),
    ],
)
def test_each_part_gets_its_class_or_the_nearest(shelves, number, expected):
    assert classes(number, find_udc_schedule(shelves.state)) == expected


def test_the_schedule_can_be_chosen_but_must_be_udc(shelves):
    assert classes("27-23", find_udc_schedule(shelves.state, "small")) == "^2"
    assert classes("27-23", None) == ""
    with pytest.raises(KosError, match="ddc notation"):
        find_udc_schedule(shelves.state, "dewey")


def test_the_summary_explains_what_it_lacks_by_a_broader_class(tmp_path, folder):
    Library(tmp_path / "data").load_scheme("udcs", shared("data/udc/udcs-skos.rdf.gz"))
    schedule = find_udc_schedule(folder.current())
    assert classes("=511.112", schedule) == "^=511.11"
    assert classes("811.162.3'366", schedule) == "811.162.3 ^81'36"
