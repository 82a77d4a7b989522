import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyoxigraph import Literal, Store

from kos import KosError
from kos.store import sparql_files
from kos.store.uris import check_base_url, check_id, slug, unslug


@given(st.text(min_size=1))
def test_any_text_is_one_safe_path_segment_and_comes_back(text):
    assert re.fullmatch(r"[A-Za-z0-9_~-]([A-Za-z0-9._~-]*[A-Za-z0-9_~-])?", slug(text))
    assert unslug(slug(text)) == text


@pytest.mark.parametrize(
    "url", ["example.org", "ftp://x/", "http://x/?a", "http://x y/", "http://x:p/"]
)
def test_a_base_url_must_be_a_plain_web_address(url):
    with pytest.raises(KosError, match="cannot be a base URL"):
        check_base_url(url)


@pytest.mark.parametrize("id", ["", "../up", "a b", ".hidden", "a" * 65, "a\n"])
def test_an_id_must_be_safe_in_a_uri(id):
    with pytest.raises(KosError, match="cannot be an ID"):
        check_id(id)


@given(st.text() | st.sampled_from(['" } DROP ALL #', "\\u0022 }", "VALUES ?other { }"]))
def test_text_bound_into_a_query_stays_text(text):
    query = "SELECT ?text { VALUES ?text { } VALUES ?other { } }"
    rows = Store().query(sparql_files.bind(query, text=Literal(text), other=Literal("x")))
    assert [row["text"].value for row in rows] == [text]
