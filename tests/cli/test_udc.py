import io
import json

import pymarc
import pytest
import rdflib
from click.testing import CliRunner
from lxml import etree

from kos.cli import main


def udc(*arguments, stdin=None):
    return CliRunner().invoke(main, ["udc", *arguments], input=stdin, catch_exceptions=False)


def test_the_tree_is_drawn_and_warnings_go_aside():
    result = udc("parse", "[622+669] (485)")
    assert result.stdout.splitlines() == [
        "[622+669](485)  group",
        "├─ 622+669      addition",
        "│  ├─ 622       main number",
        "│  └─ 669       main number",
        "└─ (485)        place",
    ]
    assert "space" in result.stderr
    assert udc("parse", "--strict", "[622+669] (485)").exit_code == 1


def test_json_has_a_line_for_each_number_whatever_its_fate():
    result = udc("parse", "--json", stdin=f"94(4\r\n\r\n(4)621.3/.5 \r\n{'1' * 600}\r\n")
    broken, good, long = map(json.loads, result.stdout.splitlines())
    assert (result.exit_code, result.stderr) == (1, "")
    assert (broken["ok"], broken["normal"], broken["tree"]) == (False, None, None)
    assert broken["error"].endswith("94(4\n  ^ this ( is never closed")
    assert (good["input"], good["normal"], good["error"]) == ("(4)621.3/.5 ", "(4)621.3/.5", None)
    assert good["tree"] == {
        "type": "main",
        "notation": "(4)621.3/.5",
        "number": "621.3/.5",
        "from": "621.3",
        "to": "621.5",
        "auxiliaries": [{"type": "place", "notation": "(4)", "number": "(4)", "after_digits": 0}],
    }
    assert "KOS_NOTATION_LENGTH" in long["error"]


def test_a_refusal_names_the_line_and_the_rest_is_printed():
    result = udc("parse", "--marc", stdin="5\n6)\n7\n")
    assert (result.exit_code, len(result.stdout.splitlines())) == (1, 2)
    assert "line 2" in result.stderr
    assert "6)\n ^" in result.stderr


def test_descriptions_and_edition_reach_each_format():
    call = ("parse", "94(4)", "--edition", "2005", "--description", "de=Europas Geschichte")
    root = etree.fromstring(udc(*call, "--xml").stdout_bytes)
    assert (root.get("edition"), root[0].text) == ("2005", "Europas Geschichte")
    graph = rdflib.Graph().parse(data=udc(*call, "--rdf", "--base-url", "http://a.test/").stdout)
    label = rdflib.Literal("Europas Geschichte", lang="de")
    assert graph.value(None, rdflib.SKOS.prefLabel, label).startswith("http://a.test/")
    [record] = pymarc.parse_xml_to_array(io.BytesIO(udc(*call, "--marcxml").stdout_bytes))
    assert record["153"]["j"] == "Europas Geschichte"


def test_kwoc_entries_are_filed_by_part():
    assert udc("parse", "--kwoc", "82-1(44+460)", "5:82").stdout.splitlines() == [
        "(44)\t82-1(44+460)",
        "(460)\t82-1(44+460)",
        "5\t5:82",
        "82\t5:82",
        "82\t82-1(44+460)",
        "82-1\t82-1(44+460)",
    ]


@pytest.mark.parametrize(
    "call",
    [
        ("5", "--xml", "--json"),
        ("5", "--description", "Maths"),
        ("5", "6", "--description", "en=x"),
    ],
)
def test_a_wrong_call(call):
    assert udc("parse", *call).exit_code == 2


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_sort_keeps_lines_as_typed(encoding):
    result = udc("sort", stdin="n/a\r\n52\r\n51 “19”\r\n502/504\r\n52".encode(encoding))
    assert result.stdout.splitlines() == ["502/504", "51 “19”", "52", "52", "n/a"]
    assert (result.exit_code, "line 1" in result.stderr) == (0, True)
