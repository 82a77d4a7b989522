"""Every limit is stated, and input past one is refused quickly and in little memory."""

import ast
import gzip
import io
import json
import re
import zipfile

import psutil
import pytest
import requests

from kos import KosError
from support import ROOT
from support.faults import Fault, run, schedule
from support.files import saved, scheme_in, workbook
from support.serving import serving

CAP = Fault(memory=300_000_000)
#: Of the processor. Reading any of these inputs to its end would take far more.
SECONDS = 30

_LINE = b"".join(b"%d," % (n * n * 7919 % 99991) for n in range(200))
MARCXML = b'<collection><record><leader>00000nam</leader><datafield tag="245"><subfield code="a">'
TURTLE = b"@prefix : <http://example.org/> .\n:a :b "
ENTITIES = b"".join(b'<!ENTITY e%d "%s">' % (n + 1, b"&e%d;" % n * 10) for n in range(12))


def test_the_docs_state_every_limit_as_the_code_has_it():
    declared = {}
    for path in (*ROOT.glob("kos/**/*.py"), *ROOT.glob("web/**/*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Limit":
                variable, default = map(ast.literal_eval, node.args[:2])
                assert variable not in declared
                declared[variable] = f"{default:,}"
    page = (ROOT / "docs" / "limits.md").read_text(encoding="utf-8")
    assert dict(re.findall(r"(?m)^\| `(\w+)` \| ([\d,]+) \| \w", page)) == declared


def endless(start, filler, megabytes=2_000):
    """A gzip file of many members, which takes no time to make."""
    member = gzip.compress(filler * (4_000_000 // len(filler)), 6)
    return gzip.compress(start) + member * (megabytes // 4)


def xlsx(change):
    """A workbook whose sheet's XML is changed."""
    with (
        zipfile.ZipFile(io.BytesIO(workbook(s=[["notation", "caption"], ["1", "One"]]))) as book,
        zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as changed,
    ):
        for name in book.namelist():
            part = book.read(name)
            changed.writestr(name, change(part) if "sheet1" in name else part)
    return out.getvalue()


def far_cell(cell):
    """The sheet still states its old size."""
    return xlsx(lambda xml: xml.replace(b'<c r="B2"', b'<c r="%s"' % cell))


def ods(rows, columns):
    cell = (
        f'<table:table-cell office:value-type="string" table:number-columns-repeated="{columns}">'
    )
    with zipfile.ZipFile(out := io.BytesIO(), "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest:manifest></manifest:manifest>")
        book.writestr(
            "content.xml",
            f'<table:table table:name="s"><table:table-row table:number-rows-repeated="{rows}">'
            f"{cell}<text:p>x</text:p></table:table-cell></table:table-row></table:table>",
        )
    return out.getvalue()


#: The limit, the command, and what makes the file.
INPUTS = {
    "gzip bomb": ("PACKING_RATIO", "scheme", lambda: endless(b"notation\n", b"\n", 16_000)),
    "xlsx bomb": ("PACKING_RATIO", "scheme", lambda: xlsx(lambda xml: xml + b" " * 30_000_000)),
    "turtle": ("WHOLE_FILE_MB", "scheme", lambda: endless(TURTLE, _LINE)),
    "jskos": ("WHOLE_FILE_MB", "scheme", lambda: endless(b'{"notation": [', _LINE)),
    "outline": ("WHOLE_FILE_MB", "outline", lambda: endless(b"8 Zoology\n", _LINE)),
    "gzipped zip": ("WHOLE_FILE_MB", "catalogue", lambda: endless(b"PK\x03\x04", _LINE)),
    "line": ("LINE_LENGTH", "catalogue", lambda: endless(b"id,title\n1,", _LINE, 600)),
    "quotes": ("LINE_LENGTH", "catalogue", lambda: b"id,title\n" + b'x","y\n' * 100_000),
    "columns": ("TABLE_COLUMNS", "catalogue", lambda: b"id,title" + b",x" * 1_000_000),
    "frame": ("LINE_LENGTH", "frame", lambda: endless(b"1\n", _LINE, 40)),
    "far cell": ("WORKBOOK_MEMORY_MB", "scheme", lambda: far_cell(b"CA1000000")),
    "repeats": ("WORKBOOK_MEMORY_MB", "scheme", lambda: ods(6_000, 16_000)),
    "mrk line": ("MARC_RECORD_MB", "catalogue", lambda: endless(b"=245  00$a", _LINE, 600)),
    "mrk field": (
        "MARC_RECORD_MB",
        "catalogue",
        lambda: b"=245  00$a" + b"long line\n" * 2_000_000,
    ),
    "marcxml": ("MARC_RECORD_MB", "catalogue", lambda: endless(MARCXML, _LINE, 40)),
    "marc json": (
        "MARC_RECORD_MB",
        "catalogue",
        lambda: endless(b'{"fields": [{"001": "', _LINE, 40),
    ),
    "iso 2709": ("MARC_RECORD_MB", "catalogue", lambda: endless(b"245001000000\x1e\x1f", _LINE)),
    "nested jskos": ("NESTING", "scheme", lambda: b'{"uri": "x:y", "narrower": ' + b"[" * 10**6),
    "nested json-ld": ("NESTING", "scheme", lambda: b'{"@graph": ' * 10**5),
    "nested triples": ("NESTING", "scheme", lambda: TURTLE + b"<<( :a :b " * 10**5),
    "nested outline": (
        "NESTING",
        "outline",
        lambda: b"8 Zoology\n" + b"".join(b" " * n + b"D Part\n" for n in range(2_000)),
    ),
    "entities": (
        "ENTITY_MB",
        "scheme",
        lambda: b'<!DOCTYPE r [<!ENTITY e0 "ha">%s]><rdf:RDF>&e12;</rdf:RDF>' % ENTITIES,
    ),
    "notation": ("NOTATION_LENGTH", "scheme", lambda: b"notation,caption\n%s,x" % (b"1" * 10**5)),
}
COMMANDS = {
    "scheme": "scheme load s",
    "catalogue": "catalogue load c",
    "outline": "ffns build s",
    "frame": "abridge full --as s --frame",
}


@pytest.mark.parametrize("name", INPUTS)
def test_input_past_a_limit_is_refused_under_a_memory_cap(tmp_path, name):
    limit, command, make = INPUTS[name]
    if command == "frame":
        assert (
            run(tmp_path / "data", "scheme", "load", "full", schedule(tmp_path / "s", 9)).status
            == 0
        )
    (tmp_path / "input").write_bytes(make())
    arguments = *COMMANDS[command].split(), tmp_path / "input"
    # Still above the cap, but reached sooner than the default.
    outcome = run(tmp_path / "data", *arguments, fault=CAP, KOS_WHOLE_FILE_MB=310)
    assert outcome.status == 1
    assert f"(KOS_{limit})" in outcome.output
    assert outcome.seconds < SECONDS


@pytest.mark.parametrize(
    ("cell", "cause"), [(b"CA100000", "KOS_WORKBOOK_MEMORY_MB"), (b"XFD1048576", "far from|_MB")]
)
def test_a_far_off_cell_is_refused_where_the_system_sets_no_cap(tmp_path, monkeypatch, cell, cause):
    monkeypatch.setenv("KOS_WORKBOOK_MEMORY_MB", "100")
    with pytest.raises(KosError, match=cause):
        scheme_in(saved(tmp_path, far_cell(cell)))


def test_requests_past_a_limit_are_refused_and_cost_the_server_no_memory(tmp_path):
    with serving(tmp_path / "data") as server:
        process, parse = psutil.Process(server.process.pid), f"{server.url}api/udc/parse"
        assert (
            run(tmp_path / "data", "scheme", "load", "s", schedule(tmp_path / "s", 9)).status == 0
        )
        assert requests.get(f"{server.url}browse/s").ok
        before = process.memory_info().rss
        batch = {"queries": json.dumps({n: {"query": "a"} for n in range(101)})}
        refusals = {
            "REQUEST_MB": requests.post(parse, data=b"1\n" * 50_000_000),
            "UDC_CHECK_BATCH": requests.post(parse, data=b"1\n" * 5_001),
            "RECONCILE_BATCH": requests.post(f"{server.url}reconcile/s", data=batch),
            "PAGE_SIZE": requests.get(f"{server.url}api/children?scheme=s&limit=10001"),
            "NOTATION_LENGTH": requests.get(f"{server.url}search?q={'a' * 100_000}"),
            "QUERY_LENGTH": requests.post(f"{server.url}sparql", data={"query": "#" * 100_001}),
        }
        for limit, refusal in refusals.items():
            assert refusal.status_code in (400, 413) and f"(KOS_{limit})" in refusal.text, limit
        assert process.memory_info().rss < before + 50_000_000
