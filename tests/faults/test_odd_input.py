"""Input that once crashed a parser, or kept it busy for minutes. Findings of fuzzing go here."""

import pytest

from kos.web import create_app
from support.faults import Fault, run

MARCXML = '<record><datafield tag="245"><subfield code="a">& {}</subfield></datafield></record>'
SLOW = {
    "comments that never close": ("scheme", "<!--" * 30_000),
    "text like attributes": ("catalogue", MARCXML.format(' a:b="c"' * 200_000)),
    "records within records": ("catalogue", '{"fields":[{"001":"a"},' + '{"fields":' * 300_000),
    "a field of many lines": ("catalogue", "=001  a\n=500  00$a" + "\nlong line" * 500_000),
}


@pytest.mark.parametrize("name", SLOW)
def test_a_file_is_read_or_refused_in_little_time(tmp_path, name):
    kind, text = SLOW[name]
    (tmp_path / "input").write_text(text)
    outcome = run(tmp_path / "data", kind, "load", "x", tmp_path / "input", fault=Fault(seconds=10))
    assert outcome.status in (0, 1) and outcome.output


@pytest.mark.parametrize("body", ["[" * 100_000, r'["94\ud800"]'], ids=["deep", "half a character"])
def test_json_that_python_chokes_on_is_refused(folder, body):
    client = create_app(folder, TESTING=True).test_client()
    response = client.post("/api/udc/parse", data=body, content_type="application/json")
    assert (response.status_code, "not valid JSON" in response.text) == (400, True)
