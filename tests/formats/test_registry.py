import gzip
import random

import pytest

from kos.errors import InputError
from kos.formats import read_documents
from kos.formats.source import Source
from kos.progress import Report
from kos.vocab import RDF, SKOS
from support import shared
from support.files import saved, scheme_in

UNUSABLE = [
    (b"", "it is empty"),
    (b"\xef\xbb\xbf \r\n", "it is empty"),
    (gzip.compress(b"", mtime=0), "it is empty"),
    (random.Random(1).randbytes(3000), "binary data"),
    (b"<!DOCTYPE html><html><body>Not found</body></html>", "a web page"),
    (b"<html><head><title>a: b</title></head></html>", "a web page"),
    (b'<?xml version="1.0"?><shelf><book/></shelf>', "XML of another kind"),
    (b'{"error": "not found"}', "JSON of another kind"),
    (b'```json\n[{"leader": "", "fields": []}]\n```\n', "JSON below a comment or a code fence"),
    (b'// Export\r\n/* of\n2020 */ {"uri": "urn:a"}', "JSON below a comment"),
    (b"%PDF-1.7\n", "a PDF"),
    (b"PK\x03\x04word/document.xml", "zip archive"),
]


@pytest.mark.parametrize(("content", "cause"), UNUSABLE, ids=range(len(UNUSABLE)))
def test_an_unusable_file_is_named_for_what_it_is(tmp_path, content, cause):
    source = saved(tmp_path, content, "classes.csv")
    with pytest.raises(InputError, match=f"classes.csv: .*{cause}"):
        scheme_in(source)
    with pytest.raises(InputError, match=f"classes.csv: .*{cause}"):
        read_documents(source, Report())


def test_prose_is_no_scheme(tmp_path):
    with pytest.raises(InputError, match="no column of class numbers"):
        scheme_in(saved(tmp_path, "Dear colleague,\nthe file follows tomorrow.\nKind regards\n"))


def test_the_content_tells_the_format_and_the_name_does_not(tmp_path):
    source = saved(tmp_path, gzip.compress(b"notation,caption\n1,One\n"), "scheme.ttl")
    assert scheme_in(source)[0].classes[0].captions == {"": "One"}


@pytest.mark.parametrize(
    ("path", "count"),
    [
        ("schemes/lcco.ttl.gz", 6622),
        ("schemes/lcco.rdf.gz", 6622),
        ("schemes/ykl.ttl.gz", 2406),
        ("schemes/nwbib.ttl", 1005),
        ("schemes/gnd-sc.rdf", 483),
        ("schemes/euroscivoc.ttl.gz", 1016),
        ("schemes/bk-concepts.ndjson.gz", 2093),
        ("schemes/msc2020-concepts.ndjson.gz", 6608),
        ("schemes/msc2020-scheme.json", 0),
        ("schemes/nbc-concepts.csv", 2143),
        ("udc/udcs-skos.rdf.gz", 2452),
        ("ddc/dewey-1876.csv", 930),
        ("ddc/sdnb-concepts.ndjson", 117),
    ],
)
def test_real_schemes_have_all_their_classes(path, count):
    scheme, _ = scheme_in(Source(shared(f"data/{path}")))
    concepts = {s for s, p, o in scheme.statements if p == RDF.type and o == SKOS.Concept}
    assert len(concepts) + len(scheme.classes) == count


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("003@ $0123\n021A $aEulen, Falken\n", "PICA"),
        ("001A \x1f0x\x1e003@ \x1f0123\x1e021A \x1faEulen\x1e\n", "PICA"),
        ("0500 Aau\n1100 2004\n4000 Eulen\n", "PICA3"),
        ("*** DOCUMENT BOUNDARY ***\nFORM=MARC\n.245. 10|aOwls\n", "Symphony's flat MARC"),
        ('<record><datafield tag="003@"><subfield code="0">1</subfield></datafield>', "PICA XML"),
        ('[["003@", null, "0", "123"]]', "PICA JSON"),
        ("### 00123nM2.01200024      h\n001 123\n331 Eulen\n", "MAB2"),
        ("000000001 FMT   L MH\n000000001 LDR   L -----nM2.01200024------h\n", "MAB2"),
        ("TY  - BOOK\nTI  - Owls\nER  - \n", "RIS"),
        ("% Export\n@Book{owls,\n  title = {Owls},\n}\n", "BibTeX"),
        ("00123nam a2200049   4500\n001 1\n245 10 $a Owls\n", "a display of MARC"),
        ('<?xml version="1.0"?>\n<modsCollection><mods/></modsCollection>', "MODS"),
        ("001 1\r\n245 10 |a Owls\r\n", "a display of MARC"),
        ("# Books\n@prefix dct: <http://purl.org/dc/terms/> .\n", "Turtle"),
        ('<ONIXMessage release="3.0"/>', "ONIX"),
    ],
)
def test_a_known_format_of_records_is_refused_by_name(tmp_path, content, name):
    with pytest.raises(InputError, match=f"it is {name}.*, which kos does not read as a catalogue"):
        read_documents(saved(tmp_path, content), Report())
