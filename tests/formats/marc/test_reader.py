import gzip
from html import escape

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from kos.errors import InputError, LimitError
from kos.formats.marc import recognises
from kos.formats.marc.reader import read_records
from kos.formats.marc.record import Field
from kos.formats.source import Source
from kos.progress import Report
from support.files import saved
from support.marc import LEADER, iso2709, marcjson, marcxml, mrk

ONE = ["001 one", "245 10$aZelená & modrá :$bbarvy", "650 #0$aColour"]
TWO = ["001 two", "245 00$aKites"]
FIELDS = [
    [
        Field("245", "10", [("a", "Zelená & modrá :"), ("b", "barvy")]),
        Field("650", " 0", [("a", "Colour")]),
    ],
    [Field("245", "00", [("a", "Kites")])],
]
MARC8 = LEADER[:9] + " " + LEADER[10:]
SLIM = '"http://www.loc.gov/MARC21/slim"'
XML = f"<collection>{marcxml(ONE)}{marcxml(TWO)}</collection>"
CLEAN = {
    "iso": iso2709(ONE) + iso2709(TWO),
    "iso with line ends": b"\xef\xbb\xbf" + iso2709(ONE) + b"\r\n" + iso2709(TWO) + b"\r\n\x1a",
    "iso gzipped": gzip.compress(iso2709(ONE) + iso2709(TWO)),
    "iso decomposed": iso2709([f.replace("á", "a\u0301") for f in ONE]) + iso2709(TWO),
    "marc-8": iso2709([f.replace("á", "\xe2a") for f in ONE], "latin-1", MARC8) + iso2709(TWO),
    "xml": XML,
    "xml prefixed": f"<m:collection xmlns:m={SLIM}>{marcxml(ONE, 'm:')}{marcxml(TWO, 'm:')}"
    "</m:collection>",
    "xml bare records": marcxml(ONE).replace("<record", f"<record xmlns={SLIM}") + marcxml(TWO),
    "xml utf-16": XML.encode("utf-16"),
    "xml declared": f'<?xml version="1.0" encoding="ISO-8859-2"?>{XML}'.encode("iso-8859-2"),
    "xml instructions": XML.replace("Kites", 'Ki<?ddc fotag="x"?>te<?end?>s'),
    "xml commented": XML.replace("<record>", f"<!-- {marcxml(TWO)} --><record>"),
    "oai": "<OAI-PMH><record><header status='deleted'/></record>"
    + "".join(f"<record><header/><metadata>{marcxml(r)}</metadata></record>" for r in (ONE, TWO)),
    "sru packed": "<s:records>"
    + "".join(
        f"<s:record><s:recordData>{escape(marcxml(r))}</s:recordData></s:record>"
        for r in (ONE, TWO)
    ),
    "json lines": f"{marcjson(ONE)}\n{marcjson(TWO)}\n",
    "json array": f"[{marcjson(ONE, indent=2)},{marcjson(TWO, sort_keys=True)}]",
    "json wrapped": f'{{"total": 2, "records": [{marcjson(ONE)}, {marcjson(TWO)}]}}',
    "aleph": "".join(
        f"{number:09} {line[:3]}{line[4:6]} L {line[6:]}\n"
        for number, lines in enumerate((ONE, TWO))
        for line in ("FMT ##BK", lines[0].replace(" ", " ##"), *lines[1:])
    )
    .replace("$", "$$")
    .replace("#", " "),
    "mrk": mrk(ONE) + mrk(TWO),
    "mrk from windows": (mrk(ONE) + mrk(TWO))
    .replace("#", "\\")
    .replace("\n", "\r\n")
    .encode("utf-8-sig"),
    "mrk mnemonics": mrk(ONE).replace("á", "{acute}a", 1).replace("á", "{aacute}") + mrk(TWO),
    "mrk from a web page": (mrk(ONE) + mrk(TWO)).replace("5  ", "5\xa0 "),
    "mrk without blank lines": mrk(ONE).replace(" & ", " &\n")[:-1] + mrk(TWO),
}


def titles(source, report):
    return [record.first("245", "a") for record in read_records(source, report)]


@pytest.mark.parametrize("name", CLEAN)
def test_every_serialisation_gives_the_same_records(name, saved, report):
    source = saved(CLEAN[name])
    records = list(read_records(source, report))
    assert recognises(source)
    assert [(record.id, record.fields) for record in records] == [
        ("one", FIELDS[0]),
        ("two", FIELDS[1]),
    ]
    assert report.warnings == []


@pytest.mark.parametrize("name", ["iso", "xml", "json lines", "mrk"])
def test_only_the_named_tags_are_read(name, saved, report):
    first = next(read_records(saved(CLEAN[name]), report, {"650"}))
    assert (first.controls, first.fields) == ({}, FIELDS[0][1:])


@pytest.mark.parametrize("write", [iso2709, marcxml, marcjson, mrk])
def test_records_span_the_blocks_in_which_a_file_is_read(write, saved, report):
    records = [write([f"001 {n}", f"245 00$a{'é' * 4000}"]) for n in range(80)]
    source = saved(records[0][:0].join(records))
    assert [record.id for record in read_records(source, report)] == list(map(str, range(80)))
    assert report.warnings == []


@pytest.mark.parametrize(
    "content",
    ["", "id,title\n1,Kites\n", "<rdf:RDF><record/></rdf:RDF>", '{"fields": [{"name": "id"}]}'],
)
def test_other_formats_are_refused(content, saved, report):
    assert not recognises(saved(content))
    with pytest.raises(InputError, match="records: it is not MARC"):
        titles(saved(content), report)


RUSSIAN = "Задачи и этюды для начинающих шахматистов, собранные в одной книге"


@pytest.mark.parametrize(
    ("stored", "encoding", "leader", "title", "warning"),
    [
        ("Zelená", "utf-8", MARC8, "Zelená", "is UTF-8, though"),
        ("M\xe2ilton", "latin-1", LEADER, "Mílton", "is MARC-8, though"),
        ("SiO\x1bb2\x1bs", "utf-8", LEADER, "SiO₂", "escapes"),
        (
            "Pétain".encode().decode("latin-1").encode().decode("latin-1"),
            "utf-8",
            LEADER,
            "Pétain",
            "more than once",
        ),
        ("l’été".encode().decode("cp1252"), "utf-8", LEADER, "l’été", "more than once"),
        (RUSSIAN, "cp1251", MARC8, RUSSIAN, "read as cp1251"),
        ("Über die Bücher für Mädchen", "cp1252", MARC8, "Über die Bücher für Mädchen", "neither"),
    ],
)
def test_the_bytes_decide_the_character_set(
    stored, encoding, leader, title, warning, saved, report
):
    assert titles(saved(iso2709([f"245 00$a{stored}"], encoding, leader)), report) == [title]
    [line] = report.warnings
    assert warning in line


@pytest.mark.parametrize(
    ("stored", "encoding", "leader", "title"),
    [
        ("&#x0110;\xe2a &#8211; b", "latin-1", MARC8, "Đá – b"),
        ("Vi\xf2&#x00EA;t \xe2&#x01B0; \xe1&#x01A1;", "latin-1", MARC8, "Việt ứ ờ"),
        ("&#x0110;a e&#x301;", "ascii", MARC8, "Đa é"),
        ("&#x0110;á &#x1F; &#x110000; &#xD800;", "utf-8", LEADER, "Đá &#x1F; &#x110000; &#xD800;"),
    ],
)
def test_character_references_are_resolved(stored, encoding, leader, title, saved, report):
    assert titles(saved(iso2709([f"245 00$a{stored}"], encoding, leader)), report) == [title]
    assert report.warnings == []


@pytest.mark.parametrize(
    "content", [iso2709(["245 00$aŘád"], "cp852"), mrk(["245 00$aŘád"]).encode("cp852")]
)
def test_the_user_decides_the_encoding_before_any_guess(content, saved, report):
    assert titles(Source(saved(content).path, encoding="cp852"), report) == ["Řád"]
    assert report.warnings == []


def test_text_that_only_looks_encoded_twice_stays(saved, report):
    assert titles(saved(iso2709(["245 00$a«CAFÉ» Âge"])), report) == ["«CAFÉ» Âge"]


def test_unimarc_in_iso_5426(saved, report):
    fields = [
        "100 ##$a19980716d1997    u  y0frey0103    ba",
        "200 1#$aL'\xc2et\xc2e \xd0ca \xfauvre",
    ]
    [record] = read_records(saved(iso2709(fields, "latin-1", MARC8)), report)
    assert record.first("200", "a") == "L'été ça œuvre"


@pytest.mark.parametrize(
    "first",
    [
        b"%05d" % (len(iso2709(ONE)) - 5) + iso2709(ONE)[5:],
        iso2709(ONE, measure=len),
        iso2709(ONE, measure=lambda text: len(text) + 7),
        iso2709(ONE)[:-1],
        iso2709(ONE)[1:],
    ],
    ids=["leader", "characters", "nonsense", "no terminator", "short leader"],
)
def test_wrong_lengths_cost_nothing(first, saved, report):
    records = read_records(saved(first + iso2709(TWO)), report)
    assert [record.fields for record in records] == FIELDS


def test_a_record_that_is_cut_short_keeps_its_whole_fields(saved, report):
    assert titles(saved(iso2709(TWO) + iso2709(ONE)[:-6]), report) == ["Kites", "Zelená & modrá :"]
    assert "fields are lost: records, record 2 (001 one)" in report.warnings[-1]


@pytest.mark.parametrize(
    ("content", "place"),
    [
        (iso2709(TWO) + b"rubbish\x1d" + iso2709(TWO), "record 2 at byte 64"),
        (
            marcxml(TWO) + marcxml(ONE).replace("</subfield>", "", 1) + marcxml(TWO),
            "record 2 at line 2",
        ),
        (marcxml(TWO) + marcxml(ONE)[:-9] + marcxml(TWO), "record 2 at line 2"),
        (marcxml(TWO) * 2 + marcxml(ONE)[:-30], "record 3 at line 3"),
        (f"{marcjson(TWO)}\n{marcjson(ONE)[:-20]}\n{marcjson(TWO)}", "record 2"),
        (f'[{marcjson(TWO)}, {{"fields": 3}}, {marcjson(TWO)}]', "record 2"),
    ],
)
def test_a_broken_record_is_reported_and_the_rest_are_read(content, place, saved, report):
    assert titles(saved(content), report) == ["Kites", "Kites"]
    [line] = report.warnings
    assert line.startswith(f"A broken record was skipped: records, {place}:")


def test_a_file_with_no_sound_record_is_an_error(saved, report):
    with pytest.raises(InputError, match="records, record 1 at line 1: it has no end tag"):
        titles(saved(marcxml(ONE)[:-9]), report)


def test_characters_that_xml_forbids_are_mended(saved, report):
    source = saved(marcxml(TWO).replace("Kites", "R & D on SiO\x1bb2\x1bs < caf&eacute;"))
    assert titles(source, report) == ["R & D on SiO₂ < café"]


def test_an_entity_is_never_read(saved, report, tmp_path):
    (tmp_path / "other").write_text("private")
    doctype = f'<!DOCTYPE record [<!ENTITY e SYSTEM "{(tmp_path / "other").as_uri()}">]>'
    assert titles(saved(doctype + marcxml(TWO).replace("Kites", "&e;")), report) == ["&e;"]
    assert "entity" in report.warnings[0]


def test_a_record_without_end_meets_the_limit(saved, report, monkeypatch):
    monkeypatch.setenv("KOS_MARC_RECORD_MB", "1")
    with pytest.raises(LimitError, match="KOS_MARC_RECORD_MB"):
        titles(saved(marcxml(TWO)[:-9] + " " * 1_500_000), report)


@settings(max_examples=200, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.sampled_from(["iso", "marc-8", "xml", "json array", "mrk"]),
    st.integers(0, 700),
    st.integers(0, 9),
    st.binary(max_size=3),
)
def test_damage_anywhere_gives_records_or_a_clear_error(saved, name, at, length, noise):
    data = CLEAN[name] if isinstance(CLEAN[name], bytes) else CLEAN[name].encode()
    at %= len(data)
    try:
        assert titles(saved(data[:at] + noise + data[at + length :]), Report())
    except InputError as error:
        assert error.file == "records"


def test_a_guessed_code_page_is_named_in_a_warning(tmp_path):
    text = "=001  b1\n=245  00$aÜber Brücken und Flüsse"
    (record,) = read_records(saved(tmp_path, text.encode("cp1252")), report := Report())
    assert record.first("245", "a") == "Über Brücken und Flüsse"
    assert "read as cp1252" in report.warnings[0]
