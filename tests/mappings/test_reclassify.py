"""New numbers for typed ones, catalogues and MARC files, and the moves between two editions."""

import csv
import gzip
import json

import pymarc
import pytest
from click.testing import CliRunner

from kos import KosError, Library
from kos.cli import main
from kos.formats.marc import rewrite
from kos.library import folder_of
from support import marc, shared
from support.editions import BOOKS, NEW, load_editions, write
from support.schedules import write_marc


def run(library, *arguments, status=0, **options):
    call = ["--data", folder_of(library).path, *arguments]
    result = CliRunner().invoke(main, list(map(str, call)), **options)
    assert result.exit_code == status, result.output
    return json.loads(result.stdout) if "--json" in arguments else result.output


def follow(library, numbers, old="old", new="new"):
    found = library.mappings.reclassify(numbers.split(), old=old, new=new)
    return {one["classmark"]: (" ".join(one["to"]), one["review"]) for one in found}


def test_only_a_certain_number_needs_no_review(editions):
    assert follow(editions, "11 13 14 21 22 23 2 99 13;22") == {
        "11": ("15", "reused"),
        "13": ("12", None),
        "14": ("16 17", "split"),
        "21": ("21", None),
        "22": ("21", None),
        "23": ("23", None),
        "2": ("2", None),
        "99": ("", "unknown"),
        "13;22": ("12;21", None),
    }


def test_mappings_serve_the_way_back(editions):
    assert follow(editions, "16 21", "new", "old") == {"16": ("14", None), "21": ("21 22", "split")}


def test_without_mappings_a_changed_class_goes_to_review(library, tmp_path):
    assert follow(load_editions(library, tmp_path, mapped=False), "12 13 14 21 23") == {
        "12": ("11", "reused"),
        "13": ("12", "unmapped"),
        "14": ("", "unmapped"),
        "21": ("21", "recaptioned"),
        "23": ("23", None),
    }


def test_the_command_reads_standard_input_and_refuses_a_wrong_call(editions):
    call = ["reclassify", "--from", "old", "--to", "new"]
    assert run(editions, *call, "--json", input="13\n") == [
        {"classmark": "13", "to": ["12"], "review": None}
    ]
    assert "--output" in run(editions, *call, "--records", "in.mrc", status=2)
    assert "only one" in run(editions, *call, "13", "--catalogue", "books", status=2)


def test_catalogues_views_and_the_differences_follow_the_mappings(library, tmp_path):
    load_editions(library, tmp_path).abridge("new", "short", frame=["1", "2", "21"])
    library.abridge("old", "before", depth=1)
    assert follow(library, "11 14 22", new="short") == {
        "11": ("1", None),
        "14": ("1", None),
        "22": ("21", None),
    }
    assert follow(library, "1", "before", "short") == {"1": ("1", None)}

    library.load_catalogue("books", write(tmp_path, "books.csv", BOOKS), scheme="old")
    items = library.mappings.reclassify_catalogue("books", old="old", new="new")
    assert [(item["id"], item["review"]) for item in items] == [
        *(("a", "reused"), ("b", None), ("c", "split"), ("d", None))
    ]
    found = run(library, "scheme", "diff", "old", "new", "--json")
    moves = {
        kind: [(*row["from"], ">", *row["to"], row["documents"]) for row in found[kind]]
        for kind in ("moved", "split", "merged", "reused")
    }
    assert moves == {
        "moved": [("11", ">", "15", 1), ("12", ">", "11", 0), ("13", ">", "12", 1)],
        "split": [("14", ">", "16", "17", 1)],
        "merged": [("21", "22", ">", "21", 1)],
        "reused": [("11", ">", "15", 1), ("12", ">", "11", 0)],
    }


@pytest.fixture(scope="module")
def dewey(tmp_path_factory):
    """Two Dewey editions, and the view `short` of the old one."""
    folder = tmp_path_factory.mktemp("dewey")
    library, common = Library(folder / "data"), "800 Letters\n813 Novels\n"
    old = common + "813.5 Modern novels\n001.6 Machines\n510 Sums"
    new = common + "813.5 Modern novels\n004 Machines\n511 Logic\n512 Algebra"
    library.load_scheme("old", write_marc(folder / "old.mrk", old))
    library.load_scheme("new", write_marc(folder / "new.mrk", new))
    table = write(folder, "m.csv", "from,to\n001.6,004\n510,511\n510,512\n001.642,004.2\n")
    library.mappings.load("m", table, old="old", new="new")
    library.abridge("old", "short", frame=["800", "813", "510"])
    return library


def test_a_built_number_follows_its_class(dewey):
    assert follow(dewey, "813/.509 001.603 001.642 1.6 x") == {
        "813/.509": ("813.509", None),
        "001.603": ("004", "built-number"),
        "001.642": ("004.2", None),
        "1.6": ("004", None),
        "x": ("", "unreadable"),
    }
    assert follow(dewey, "813.5 001.6", new="short") == {
        "813.5": ("813", None),
        "001.6": ("", "unconvertible"),
    }


def make_records(number):
    return [
        ["001 a", f"082 04$a{number}$222", "245 10$aCafé & <001.6>", "090 ##$a001.6"],
        ["001 b", "082 04$a510", "245 10$aSums"],
        ["001 c", f"082 04$aj{number} s$a813/.5", "092 ##$a[Fic]", "245 10$aTales"],
    ]


def make_xml(records, prefix=""):
    body = "\r\n".join(marc.marcxml(record, prefix) for record in records)
    return f"<!-- kept -->\n<{prefix}collection>{body}</{prefix}collection>"


FORMS = {
    "iso 2709": lambda records: b"".join(map(marc.iso2709, records)),
    "latin-1 with line ends": lambda records: b"\r\n".join(
        marc.iso2709(record, "latin-1") for record in records
    ),
    "lengths in characters": lambda records: b"".join(
        marc.iso2709(record, measure=len) for record in records
    ),
    "xml": lambda records: make_xml(records).encode(),
    "prefixed xml in utf-16": lambda records: make_xml(records, "m:").encode("utf-16"),
    "mnemonic": lambda records: "".join(map(marc.mrk, records)).encode("utf-8-sig"),
    "aleph": lambda records: "".join(
        f"{n:09} {line[:3]}{'   L ' + line[4:] if line < '010' else line[4:6] + ' L ' + line[6:]}\n"
        for n, record in enumerate(records, 1)
        for line in (f"LDR   {marc.LEADER}", *(line.replace("$", "$$") for line in record))
    ).encode(),
    "json": lambda records: "\n".join(marc.marcjson(r, indent=1) for r in records).encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_records_come_back_in_their_form_with_only_the_number_changed(dewey, tmp_path, form):
    file, output = tmp_path / "in", tmp_path / "out"
    file.write_bytes(FORMS[form](make_records("001/.6")))
    done = dewey.mappings.reclassify_records(file, output, old="old", new="new")
    assert output.read_bytes() == FORMS[form](make_records("004"))
    assert (done["records"], done["changed"], done["review"]) == (3, 2, 1)


@pytest.mark.parametrize("form", ["iso 2709", "xml", "mnemonic", "json"])
def test_a_field_may_lie_across_two_blocks(dewey, tmp_path, monkeypatch, form):
    monkeypatch.setattr(rewrite, "_BLOCK", 37)
    monkeypatch.setattr(rewrite, "_LONGEST_FIELD", 250)
    file, output = tmp_path / "in", tmp_path / "out"
    file.write_bytes(FORMS[form](make_records("001.6") * 9))
    dewey.mappings.reclassify_records(file, output, old="old", new="new")
    assert output.read_bytes() == FORMS[form](make_records("004") * 9)


def test_the_command_packs_the_output_as_the_input_and_lists_the_items(editions, tmp_path):
    def make(first, code):
        fields = [f"084 ##$a{first}$bX1$2{code}", "084 ##$a13$2other"], ["084 ##$a13$a14$2old"]
        return "".join(marc.mrk([f"001 {n}", *f, "245 00$a=Book"]) for n, f in enumerate(fields))

    file, output = tmp_path / "in.gz", tmp_path / "out.gz"
    file.write_bytes(gzip.compress(make("13", "old").encode()))
    call = ["reclassify", "--records", file, "--output", output, "--from", "old", "--to", "new"]
    assert run(editions, *call, "--json") == {"records": 2, "changed": 1, "review": 1}
    assert gzip.decompress(output.read_bytes()).decode() == make("12", "new")
    with (tmp_path / "out.gz.relabel.csv").open(encoding="utf-8-sig") as listing:
        assert list(csv.reader(listing))[1:] == [
            ["0", "'=Book", "13", "X1", "12", ""],
            ["1", "'=Book", "13", "", "12", "unwritten"],
            ["1", "'=Book", "14", "", "16 | 17", "split"],
        ]


def test_nothing_is_overwritten_by_a_refused_run(dewey, tmp_path):
    records = write(tmp_path, "in.mrk", marc.mrk(make_records("001.6")[0]))
    table = write(tmp_path, "in.csv", BOOKS)
    for file, message in ((records, "another than the input"), (table, "not MARC")):
        with pytest.raises(KosError, match=message):
            dewey.mappings.reclassify_records(file, records, old="old", new="new")
    assert "001.6$222" in records.read_text(encoding="utf-8")


def test_real_records_keep_every_other_field(dewey, tmp_path):
    with gzip.open(shared("data/catalogue/lc-books.mrc.gz")) as packed:
        sample = packed.read(1_000_000).rpartition(b"\x1d")[0] + b"\x1d"
    file, output = tmp_path / "in", tmp_path / "out"
    file.write_bytes(sample)
    done = dewey.mappings.reclassify_records(file, output, old="old", new="short")
    before, after = (pymarc.MARCReader(f.read_bytes(), to_unicode=False) for f in (file, output))
    changed = []
    for old, new in zip(before, after, strict=True):
        fields = zip(old.fields, new.fields, strict=True)
        changed += [a.tag for a, b in fields if a.as_marc() != b.as_marc()]
    assert set(changed) == {"082"} and len(changed) == done["changed"] > 20


def test_a_number_is_found_in_a_code_page_and_after_a_stray_series_mark(dewey, tmp_path):
    def make(number):
        fields = ["001 a", f"082 04$a813$as {number}", f"092 ##$a{number} Å", "245 10$aÉtés à Åre"]
        return marc.iso2709(fields, "latin-1")

    file, output = tmp_path / "in", tmp_path / "out"
    file.write_bytes(make("001.6"))
    done = dewey.mappings.reclassify_records(file, output, old="old", new="new", encoding="latin-1")
    assert [item["review"] for item in done["items"]] == [None, "unwritten"]
    assert (
        b"s 004\x1e" in output.read_bytes() and "001.6 Å".encode("latin-1") in output.read_bytes()
    )


def test_the_new_edition_is_named_and_what_stays_stale_is_warned_of(dewey, tmp_path):
    def make(number, edition):
        return marc.mrk(["001 a", f"082 04$a{number}$2{edition}", "085 ##$b001.6", "245 10$aA"])

    file, output = write(tmp_path, "in", make("001.6", "19")), tmp_path / "out"
    call = ["reclassify", "--records", file, "--output", output, "--from", "old", "--to", "new"]
    assert "still names the old edition" in run(dewey, *call)
    said = run(dewey, *call, "--edition", "20")
    assert "085 still tells" in said and "old edition" not in said
    assert output.read_text(encoding="utf-8") == make("004", "20")


def test_a_range_is_not_written_as_a_call_number(library, tmp_path):
    schedule = "notation,caption\nQ,Science\nQA1-939,Sums\nQA76,Computers\n"
    library.load_scheme("full", write(tmp_path, "s.csv", schedule), notation="lcc", lang="en")
    library.abridge("full", "short", frame=["Q", "QA1-939"])
    file = write(tmp_path, "in", marc.mrk(["001 a", "050 00$aQA76$b.B3", "245 10$aA"]))
    done = library.mappings.reclassify_records(file, tmp_path / "out", old="full", new="short")
    assert [(item["to"], item["review"]) for item in done["items"]] == [(["QA1-939"], "unwritten")]
    assert (tmp_path / "out").read_bytes() == file.read_bytes()


def test_from_one_release_to_the_next(library, tmp_path):
    load_editions(library, tmp_path).abridge("old", "next", all_classes=True, draft=True)
    library.views.amend("next", "add-class", "29", text="Mazes", under="2", author="ann")
    library.release("next", "ours")
    library.abridge("new", "next", frame=["1", "11", "12", "15", "16", "17", "2", "21"])
    library.release("next", "ours")
    assert follow(library, "11 13 14 22 23 29", "ours@1", "ours") == {
        "11": ("15", "reused"),
        "13": ("12", None),
        "14": ("16 17", "split"),
        "22": ("21", None),
        "23": ("2", None),
        "29": ("29", None),
    }
    assert follow(library, "23", "new", "ours") == {"23": ("2", None)}
    assert library.abridge("ours", "copy", all_classes=True).classes == 9


def test_views_show_the_splits_of_their_editions_and_a_number_may_be_taken_over(library, tmp_path):
    load_editions(library, tmp_path, mapped=False)
    table = write(tmp_path, "t.csv", "from,to\n12,11\n23,21\n23,23\n")
    library.mappings.load("m", table, old="old", new="new")
    library.abridge("old", "before", all_classes=True)
    library.abridge("new", "after", all_classes=True)
    splits = run(library, "scheme", "diff", "before", "after", "--json")["split"]
    assert [(row["from"], row["to"]) for row in splits] == [(["23"], ["21", "23"])]

    without_bells = NEW.replace("15,1,Bell founding\n", "")
    library.load_scheme("new", write(tmp_path, "n.csv", without_bells), notation="plain", lang="en")
    assert follow(library, "11") == {"11": ("", "reused")}
    library.abridge("new", "tops", depth=1)
    assert follow(library, "11", new="tops") == {"11": ("", "unmapped")}


def test_an_abridged_class_does_not_follow_its_one_moved_subdivision(library, tmp_path):
    load_editions(library, tmp_path, mapped=False).abridge("old", "before", depth=1)
    library.abridge("new", "after", depth=1)
    library.mappings.load("m", write(tmp_path, "t.csv", "from,to\n22,16\n"), old="old", new="new")
    assert follow(library, "2", "before", "after") == {"2": ("2 1", "split")}
