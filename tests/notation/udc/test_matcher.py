import pytest

from kos.notation.udc import parse
from kos.notation.udc.matcher import finds, list_terms


@pytest.mark.parametrize(
    ("query", "found", "not_found"),
    [
        ("34:1", "1:34 17:5:343 34::1 34:[1+2] 34[1] 5+34:1", "34+1 34 [34+1]:5 [34:5]+1"),
        ("5:51", "51:52", "51:6"),
        ("575::576", "575::576.3 575::1::576", "576::575 575:576"),
        ("622+669", "669+1+622 [622+1]+669", "622:669"),
        ("329.17'12", "329.17'12'3", "329.17:329.12"),
        ("669(485)", "[622+669](485) (485)669 669[(485)+(481)]", "622(485):669"),
        ("622.333(437)", "622(437).333", "622(437)"),
        ('94"19"(4)', '94(44)"1914/1918" 94(5+4)"18/20"', '94(44):32"19"'),
        ("623", "622/624 623.1/.3", "62 624/625"),
        ("622/624", "623.4 624/626", "62 625"),
        ("82-1", "821.111(73)-14 [821+1]-1 82-1/-9", "821:62-1"),
        ("(44+460)", "94(460+44) 94(44)(460)", "94(44)"),
        ("(4-2)", "94(44-21)", "94(44)"),
        ("(=1:7)", "39(=1:73=414) 39(=1.73)", "39(73) 39(=1:4)"),
        ("929napo", "929Napoléon", "929Kant"),
        ("-05", "32-051", "32-04"),
        ("439", "439", "94(439)"),
    ],
)
def test_a_query_finds_by_structure(query, found, not_found):
    wanted = parse(query, partial=True).tree
    marks = {mark: parse(mark).tree for mark in f"{found} {not_found}".split()}
    assert [mark for mark, tree in marks.items() if finds(wanted, tree)] == found.split()
    for mark in found.split():
        held = list_terms(marks[mark])
        assert all(any(map(term.finds, held)) for term in list_terms(wanted, query=True))
