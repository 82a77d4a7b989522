"""Whole open schedules, loaded as they are published, and what their abridgments say."""

import csv
import gzip
import io
import re

import pytest

from kos.progress import Report
from kos.reports.convert_numbers import convert
from kos.schemes.entry import Entry
from kos.schemes.scheme import Scheme
from kos.schemes.stored_notes import list_notes
from support import shared

SAB = {"class": "Classification", "notation": "code", "caption": "prefLabel", "parent": "broader"}
SAB = {role: f"https://id.kb.se/vocab/{name}" for role, name in (SAB | {"note": "comment"}).items()}
#: The files, their classes and top classes, how they are cut, and the classes that are left.
SCHEDULES = {
    "bk": ("schemes/bk-*", 2093, 5, {"depth": 2}, 53),
    "ndc": ("schemes/ndc9.ttl.gz", 12181, 16, {"length": 3}, 1050),
    "naics": ("schemes/naics-*", 2125, 20, {"depth": 3}, 424),
    "ykl": ("schemes/ykl.ttl.gz", 2406, 12, {"depth": 2}, 140),
    "bic": ("schemes/bic-*", 3633, 24, {"depth": 2}, 190),
    "msc": ("schemes/msc2020.csv.gz", 6603, 63, {"depth": 2}, 1100),
    "nace": ("schemes/nace-*", 996, 21, {"depth": 2}, 109),
    "sab": ("schemes/sab.ttl.gz", 6362, 25, {"depth": 2}, 419),
    "dewey": ("ddc/dewey-1876*.csv", 930, 10, {"depth": 2}, 170),
    "udc": ("udc/udcs-skos.rdf.gz", 2452, 2, {"depth": 3}, 95),
}
#: A class of each abridgment, with words that its entry has.
PRINTED = {
    "bk": ("35.00", "Polymertechnologie siehe: 58.00;"),
    "ndc": ("339", "社会保険→364"),
    "naics": ("4491", "Including Furniture Retailers"),
    "ykl": ("51", "; geometry; analysis;"),
    "bic": ("1F", "; Central Asia;"),
    "msc": ("37Axx", "for dynamical systems and the theory of \\(C^*\\)-algebras, see 46Lxx"),
    "nace": ("05", "Peat digging, see 08;"),
    "sab": ("Ra", "Inkluderar: motion; bodybuilding"),
    "dewey": ("940", "Including Scotland and Ireland; England;"),
    "udc": ("53", "Heat. Thermodynamics"),
}
#: On purpose cruder than what loading does: any token of two characters or more.
TOKEN = re.compile(
    r"(?<![A-Za-zåäö0-9.,])(?:\d\d-XX|[0-9A-Z][0-9A-Za-zåäö.]*[0-9A-Za-zåäö](?![\w.]*,\d))"
)


@pytest.mark.parametrize("name", SCHEDULES)
def test_a_published_schedule_is_abridged(library, folder, name):
    files, classes, tops, cut, left = SCHEDULES[name]
    paths, properties = sorted(shared("data").glob(files)), SAB if name == "sab" else None
    assert library.load_scheme("full", *paths, properties=properties).classes == classes
    derived = library.abridge("full", "short", **cut)
    full, view = (Scheme(folder.current(), id) for id in ("full", "short"))
    assert (full.top_count, derived.classes) == (tops, left)
    assert PRINTED[name][1] in library.printed_entry("short", PRINTED[name][0])

    reviewed = {item["class"] for item in derived.review if item["kind"] != "lost-note"}
    compounds = [
        re.escape(number) for number in view.numbers.captions if re.search(r"\d[/)]", number)
    ]
    if name == "udc":  # Its auxiliaries of time and form have digits like those of main classes.
        compounds += [r'"[-+./0-9]+"', r"\(0[,.0-9]*\)"]
    retained_compounds = re.compile("|".join(compounds) or "(?!)")
    named, dropped = 0, []
    for heading in view.classes():
        for note in list_notes(view.properties(heading)):
            text = retained_compounds.sub(" ", note.text)
            numbers = [n for n in TOKEN.findall(text) if n in full.numbers.captions]
            named += len(numbers)
            dropped += [(heading.notation, n) for n in numbers if n not in view.numbers.captions]
    assert len(dropped) <= 0.02 * named, dropped
    assert [found for found in dropped if found[0] not in reviewed] == []

    if name in REFERENCES:
        reached, total = references_reached(full, view, REFERENCES[name](full))
        print(f"{name}: {reached} of {total} references")
        assert total > 400 and reached >= 0.9 * total
    print(f"{name}: {len(dropped)} of {named} numbers; {len(derived.review)} to review")


def arrows(full):
    for heading in full.classes():
        for note in list_notes(full.properties(heading)):
            for target in re.findall(r"→(\d{3}(?:\.\d+)?)", note.text):
                yield heading.notation, target


def exclusions(full):
    text = gzip.decompress(shared("data/schemes/nace-rev2.csv.gz").read_bytes()).decode()
    for row in csv.DictReader(io.StringIO(text, newline="")):
        for target in re.findall(r"\b\d\d(?:\.\d\d?)?\b", row["This item excludes"]):
            yield row["Code"], target


REFERENCES = {"ndc": arrows, "nace": exclusions}


def references_reached(full, view, references):
    """Count the references to another entry, and those that the absorbing entry now makes."""

    def find_retained(number):
        found = full.by_notation(number)
        return next(iter(view.standing_for(found[0].uri)), None) if found else None

    reached = total = 0
    for number, target in references:
        start, end = find_retained(number), find_retained(target)
        if start and end and start != end:
            targets = [note.target or "" for note in Entry(view, start).clauses]
            total += 1
            reached += any(end.notation in re.split("[-/]", target) for target in targets)
    return reached, total


def test_dewey_numbers_are_cut_where_the_library_of_congress_cuts_them(library, folder, tmp_path):
    """The edition lists each number of the records, and the frame what stands before a slash."""
    data = gzip.decompress(shared("data/catalogue/lc-books.mrc.gz").read_bytes())
    marked = re.findall(rb"\x1fa(\d{3}(?:\.\d+)?)/(\.?\d+)(?=\x1f2\d\d\x1e)", data)
    cuts = {(before + after).decode(): before.decode() for before, after in marked}
    # A zero after the slash is what can be taken for Table 1, so all those numbers are tried.
    cuts = {
        number: cut
        for place, (number, cut) in enumerate(sorted(cuts.items()))
        if re.fullmatch(r"\d{3}\.\d+", number)
        and (number.removeprefix(cut).lstrip(".")[0] == "0" or place % 20 == 0)
    }
    frame = {*cuts.values(), *(f"T1--0{digit}" for digit in range(1, 10))}
    rows = "".join(f"{number},Class {number}\n" for number in sorted({*cuts, *frame}))
    (tmp_path / "s.csv").write_text(f"notation,caption\n{rows}")
    library.load_scheme("full", tmp_path / "s.csv", notation="ddc")
    library.abridge("full", "short", frame=frame)

    # Records of different editions disagree: another may have its slash further on.
    agreed = {
        number: cut
        for number, cut in cuts.items()
        if cut == max((n for n in frame if number.startswith(n)), key=len)
    }
    converted = convert(Scheme(folder.current(), "short"), agreed, Report())
    assert len(agreed) > 1000 and sum(".0" in number for number in agreed) > 100
    assert {number: converted[number].abridged for number in agreed} == agreed
    print(f"{len(agreed)} numbers")


CASES = {
    "skos-prose-references.ttl": ("1", "For animal feed, see 2; for bird seed, see 2"),
    "bulleted-exclusions.csv": ("10", "Milling of flour, see 20; selling of bread, see 30"),
    "two-columns.csv": ("1", "Including loaves, buns"),
    "letter-case.csv": ("1", "Including Paris"),
    "unused-and-residual.ttl": ("1", "Including programs"),
    "japanese.ttl": ("1", "含む：鳥"),
    "period.mrk": ("274", "Class Tudor history in 942/.05"),
    "whole-relocation.mrk": ("551", "Canals relocated to 627"),
    "discontinued.mrk": ("551", "Separate number for tarns discontinued; class in 551"),
    "add-table.mrk": (
        "617",
        "Class heart therapy in 616.1/06; class coronary therapy in 616.1/206",
    ),
    "deprecated-example.mrk": (
        "551",
        "Including waters by salinity (e.g., fresh water, salt water)",
    ),
    "centred-dropped.mrk": ("551", "Including cryosphere; glaciers; icebergs"),
    "captions.mrk": (
        "280",
        "Including Eastern Orthodox churches; Roman Catholic Church; Anglican churches; "
        "French churches; other denominations",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_a_reported_case(library, name):
    path = shared("cases/abridgment") / name
    library.load_scheme("full", path)
    frame = path.with_suffix(".frame")
    library.abridge("full", "short", **({"frame": frame} if frame.exists() else {"depth": 1}))
    number, line = CASES[name]
    assert f"    {line}" in library.printed_entry("short", number).splitlines()
