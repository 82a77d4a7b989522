import pytest

from kos.formats.marc import read_scheme
from kos.formats.scheme_records import ReadOptions
from kos.formats.source import Source
from kos.progress import Report
from support.marc import mrk


@pytest.fixture
def report():
    return Report()


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "records"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return Source(path, "records")

    return save


@pytest.fixture
def scheme_of(saved, report):
    """The scheme in some records, each a list of fields. They are Dewey unless they say."""

    def read(*records, lang=None):
        first = (
            records[0] if any(f[:3] == "084" for f in records[0]) else ["084 0#$addc", *records[0]]
        )
        source = saved("".join(map(mrk, (first, *records[1:]))))
        return read_scheme(source, ReadOptions("http://example.org/", lang), report)

    return read
