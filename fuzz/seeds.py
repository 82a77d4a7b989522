"""Small sound inputs for each target to begin from, made of the sample data."""

import csv
import subprocess
import sys
import tempfile
from pathlib import Path

import pymarc

SAMPLES = Path(__file__).parents[1] / "kos" / "demo"


def _read_start(name, lines):
    return b"".join((SAMPLES / name).read_bytes().splitlines(keepends=True)[:lines])


def make_notations():
    """Return class numbers of every notation system."""
    with (SAMPLES / "catalogue.csv").open(encoding="utf-8") as file:
        marks = {row[system] for row in csv.DictReader(file) for system in ("ddc", "udc")}
    others = [
        "QA76.76.O63 2004",
        "T2--73",
        "616.804/75",
        "8TbCe",
        '[622+669](485)"19"::33*x',
        "A.1",
    ]
    return [mark.encode() for mark in (*sorted(marks), *others)]


def make_schemes():
    """Return small scheme files in every format."""
    records = sorted((SAMPLES / "full.mrk").read_bytes().split(b"\n\n"), key=len)
    found = [*records[-40:], _read_start("udc.csv", 8)]
    with tempfile.TemporaryDirectory() as home:
        Path(home, "s.mrk").write_bytes(records[-1])
        kos = [sys.executable, "-m", "kos", "--data", f"{home}/data", "scheme"]
        subprocess.run([*kos, "load", "s", f"{home}/s.mrk"], check=True)
        for name in ("turtle", "rdfxml", "jsonld", "jskos", "marcxml", "csv"):
            found.append(subprocess.check_output([*kos, "export", "s", "--format", name]))
    return found


def make_catalogues():
    """Return a record in each MARC serialisation, and two small tables."""
    record = pymarc.Record(leader="00000nam a2200000 a 4500")
    record.add_field(pymarc.Field("001", data="b1"), pymarc.Field("008", data="0" * 35 + "eng d"))
    for tag, *texts in (
        ("245", "aBrücken :", "ba survey"),
        ("050", "aTG23", "b.B7"),
        ("080", "a624", "x(73)"),
        ("082", "a624.2/0973", "223"),
        ("650", "aBridges", "zUnited States."),
    ):
        subfields = [pymarc.Subfield(text[0], text[1:]) for text in texts]
        record.add_field(pymarc.Field(tag, pymarc.Indicators("0", "0"), subfields))
    marc = [record.as_marc(), pymarc.record_to_xml(record), record.as_json().encode()]
    return [
        *marc,
        str(record).encode(),
        _read_start("catalogue.csv", 4),
        _read_start("faceted.csv", 4),
    ]


def make_lists():
    """Return the start of a frame file and of an outline."""
    return [_read_start("frame.txt", 20), _read_start("faceted.txt", 20)]
