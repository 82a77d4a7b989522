import pytest

from kos.errors import LimitError
from kos.notation.udc import Connection, Kind, UdcError, UdcGroup, UdcNumber, parse
from kos.notation.udc.tree import walk

PAPER = '[323.272+323.83]"1848/1849"(439):821.511.141-1"18"'


def main(digits, *auxiliaries):
    return UdcNumber(Kind.MAIN, digits, auxiliaries=auxiliaries)


def test_the_example_of_the_paper_gives_its_tree():
    addition = Connection(Kind.ADDITION, (main("323.272"), main("323.83")))
    when, where = UdcNumber(Kind.TIME, "1848", "1849"), UdcNumber(Kind.PLACE, "439")
    poetry = main("821.511.141", UdcNumber(Kind.SPECIAL_HYPHEN, "1"), UdcNumber(Kind.TIME, "18"))
    tree = Connection(Kind.RELATION, (UdcGroup(Kind.GROUP, addition, (when, where)), poetry))
    assert parse(PAPER, strict=True) == (tree, PAPER, ())


def test_plus_is_loosest_and_the_double_colon_tightest():
    fixed = Connection(Kind.FIXED_RELATION, (main("3"), main("5")))
    relation = Connection(Kind.RELATION, (main("2"), fixed, main("6")))
    parsed = parse("1+2:3::5:6")
    assert parsed.tree == Connection(Kind.ADDITION, (main("1"), relation))
    assert "without [ ]" in parsed.warnings[0]


@pytest.mark.parametrize(
    ("text", "kinds"),
    [
        ("622+669(485)", "addition main main place"),
        ("53=111(075)(=411.16)", "main language form ethnicity"),
        ("62-023-034-042.3-051-52", "main property material process person special-hyphen"),
        ("616-07", "main special-hyphen"),
        ("531.7.004.67", "main viewpoint"),
        ("821.134.2'04.09", "main special-apostrophe special-point"),
        ("94(438).04", "main place special-point"),
        ("94(44+460)", "main place addition place place"),
        ("53(0:791)", "main form relation form main"),
        ("(=1:6=013)", "ethnicity relation ethnicity place ethnicity"),
        ("792(=1.73)", "main ethnicity nationality ethnicity place"),
        ("(0.035.22)", "form form special-point"),
        ("(02.053.2)=111:53", "relation form form special-point language main"),
        ('"68(37)"', "time time place"),
        ("66-97*C150", "main special-hyphen borrowed"),
        ("(492.83Utrecht)", "place place name"),
        ("06.05NOBEL:172.4", "relation main special-point name main"),
        ("339[633.73].3", "main group main"),
        ("233-852.5Y-051", "main special-hyphen name person"),
    ],
)
def test_each_part_gets_its_kind(text, kinds):
    parsed = parse(text, strict=True)
    assert " ".join(node.kind for node in walk(parsed.tree)) == kinds
    assert (parsed.normal, parsed.warnings) == (text, ())


@pytest.mark.parametrize(
    ("text", "start", "end"),
    [
        ("971.1/.2", "971.1", "971.2"),
        ("582.32/.998", "582.32", "582.998"),
        ("593.3/599", "593.3", "599"),
        ("17.021/.026", "021", "026"),
        ("62-1/-9", "1", "9"),
        ("82-1/82-9", "1", "9"),
        ("81'1/'4", "1", "4"),
        ("37-042.5/.8", "042.5", "042.8"),
        ("(=1/=8)", "1", "8"),
        ('"-0049/-0045"', "-0049", "-0045"),
        ('".../18"', "...", "18"),
    ],
)
def test_a_range_has_both_ends_in_full(text, start, end):
    last = list(walk(parse(text, strict=True).tree))[-1]
    assert (last.start, last.end) == (start, end)


@pytest.mark.parametrize(
    ("text", "digits", "cuts"),
    [("622(410).333", "622.333", (3,)), ("347.78(44)5", "347.785", (5,)), ("(035)54", "54", (0,))],
)
def test_an_auxiliary_may_lead_or_interrupt_a_number(text, digits, cuts):
    tree, normal, _ = parse(text, strict=True)
    assert (tree.start, tree.cuts, normal) == (digits, cuts, text)


@pytest.mark.parametrize(
    "name", ["C++", "PL/SQL", "MS-DOS", "A/Z", "Doe-Smith, Jane", "Бабель", "夏目漱石", "O’Neill"]
)
def test_a_name_ends_only_where_notation_follows(name):
    parsed = parse(f"929{name}(075):17", strict=True)
    assert parsed.tree.operands[0] == main(
        "929", UdcNumber(Kind.NAME, name), UdcNumber(Kind.FORM, "075")
    )


@pytest.mark.parametrize(
    ("typed", "normal"),
    [
        ('94(474)”19"(075)', '94(474)"19"(075)'),
        ("94(4)''1945''", '94(4)"1945"'),
        ("94(4)«19»", '94(4)"19"'),
        ("94(4)'1914/1918'", '94(4)"1914/1918"'),
        ("53 <075.8>", "53(075.8)"),
        ("929 Kant, I. 1724-1804", "929Kant, I. 1724-1804"),
        ("811.111`36", "811.111'36"),
        ("75–026.7", "75-026.7"),
        ("９４（４）", "94(4)"),
        ("94\u200b(4)", "94(4)"),
        (' 94 (4)\u00a0"19" : 32 ', '94(4)"19":32'),
        ("378(498 Iasi) Ion  Creanga", "378(498Iasi)Ion Creanga"),
        ("929-Kant", "929Kant"),
        ("53176", "531.76"),
        ("53(0758)", "53(075.8)"),
        ("82109", "821.09"),
        ("622(410)333", "622(410).333"),
        ("26-87.2", "26-872"),
        ("531,76", "531.76"),
        ("531.76.", "531.76"),
        ("578.82./.83", "578.82/.83"),
        ("786.8..087.5", "786.8.087.5"),
        ("7.032/038", "7.032/.038"),
        ("621.3/5", "621.3/.5"),
        ("62-1/9", "62-1/-9"),
        ("654.195.6/.197", "654.195.6/654.197"),
        ("94(4)/(9)", "94(4/9)"),
        ("80(=124+14)", "80(=124+=14)"),
        ('94"1948-1949"', '94"1948/1949"'),
        ('94"1939/45"', '94"1939/1945"'),
        ('94"395/1453"', '94"0395/1453"'),
        ('94"2015-"', '94"2015/..."'),
        ('94"2011/…"', '94"2011/..."'),
        ('94"1850/19.."', '94"1850/19"'),
    ],
)
def test_what_has_one_reading_is_mended_unless_strict(typed, normal):
    parsed = parse(typed)
    assert parsed.normal == normal
    assert parsed.warnings
    with pytest.raises(UdcError):
        parse(typed, strict=True)


@pytest.mark.parametrize(
    ("text", "normal", "warning"),
    [
        ("811.111:811.162.1]'374", "[811.111:811.162.1]'374", "opening ["),
        ("633.73+633.77]336.23", "[633.73+633.77]336.23", "opening ["),
        ("666.942/948", "666.942/948", "was /.948 meant"),
        ("004.451.9OS/2", "004.451.9OS/2", "kept in the name"),
    ],
)
def test_what_is_allowed_but_doubtful_is_read_with_a_warning(text, normal, warning):
    parsed = parse(text, strict=True)
    assert parsed.normal == normal
    assert warning in parsed.warnings[0]


@pytest.mark.parametrize(
    ("text", "position", "cause"),
    [
        ("", 0, "should follow"),
        ("n/a", 0, "expected a UDC number"),
        (":531.7", 0, "expected a UDC number"),
        ("-486", 0, "follows none"),
        ("-053.2", 0, "follows none"),
        ("784.71 088", 6, "784.71.088?"),
        ("531.7; 681.26", 5, "field of its own"),
        ("630 &907", 4, "follows *"),
        ("531.76/", 7, "end of the range"),
        ("624/622", 4, "backwards"),
        ("80(=411.16]", 10, "closing )"),
        ("94 “ 19", 3, "never closed"),
        ("94(4))", 5, "closes no bracket"),
        ("94(1914-1918)", 3, "in quotes"),
        ("908(...)", 4, "unfilled"),
        ("534.86 (until 1995)", 8, "remark"),
        ("787.1.780", 0, "mean something else"),
    ],
)
def test_a_refusal_points_at_the_typed_place(text, position, cause):
    with pytest.raises(UdcError) as refusal:
        parse(text)
    assert cause in refusal.value.cause
    assert refusal.value.caret.split("\n")[1].index("^") == refusal.value.position == position


@pytest.mark.parametrize(
    ("text", "fits", "does_not"),
    [
        ("62-023", 1999, 1998),
        ("37-042.3", 2003, 2002),
        ("531.004", 1990, 2011),
        ("792(=1.73)", 1990, 2011),
        ("420", 1958, 1990),
    ],
)
def test_an_edition_only_adds_warnings(text, fits, does_not):
    assert parse(text, edition=fits).warnings == ()
    assert str(does_not) in parse(text, edition=does_not, strict=True).warnings[0]


def test_medicine_had_its_own_hyphen_auxiliaries_all_along():
    assert parse("616.1-02", edition=1970).warnings == ()


def test_length_and_nesting_are_limited():
    with pytest.raises(LimitError, match="KOS_NOTATION_LENGTH"):
        parse("1:" * 300 + "1")
    with pytest.raises(LimitError, match="KOS_UDC_DEPTH"):
        parse("[" * 21 + "1" + "]" * 21)
    assert parse("[" * 20 + "1" + "]" * 20).tree.kind is Kind.GROUP
