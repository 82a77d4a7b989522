import io
from dataclasses import replace

import pymarc
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from kos.formats.marc import read_scheme, write_scheme
from kos.formats.scheme_records import (
    BuildStep,
    ClassRecord,
    Mapping,
    Note,
    NoteKind,
    ReadOptions,
    Text,
)
from kos.formats.source import Source
from kos.progress import Report
from support import ROOT, shared

OPTIONS = ReadOptions("http://example.org/")


def written(classes, system="ddc"):
    out = io.BytesIO()
    write_scheme(classes, out, system=system, lang="en")
    return out.getvalue()


def read(source):
    classes = read_scheme(source, OPTIONS, Report()).classes
    return [replace(found, origin="", fragment=False, dependent=False) for found in classes]


words = st.lists(
    st.sampled_from(
        ["owls", "Class", "in", "see", "e.g.,", "598", "é;", "(a)", "<&>", "x.", "--", "—", "$"]
    ),
    min_size=1,
    max_size=5,
).map(" ".join)
numbers = st.sampled_from(
    ["598", "616.8", "152-158", "T2--73", "T1--093-099:01-05", "811-818:2:4", "A 1.", "622/624"]
)


@st.composite
def classes(draw):
    lang = draw(st.sampled_from(["en", "de", "nb", "pt-br", "smn"]))
    texts = st.builds(Text, words, st.just(lang))
    topics, target = draw(st.lists(words, max_size=2)), draw(st.none() | numbers)
    sentence = " ".join([draw(words), *topics, "in", target or "turn"])
    notes = st.builds(
        Note,
        st.sampled_from(NoteKind),
        st.just(sentence) | words,
        st.just(lang),
        st.just(tuple(topics)),
        st.just(target),
        st.none() | st.booleans(),
    )
    mappings = st.builds(
        Mapping,
        st.none() | st.builds(Text, words, st.sampled_from(["", "en", "fi"])),
        st.none() | st.just("http://example.org/owls"),
        st.sampled_from([None, "lcsh", "gnd"]),
        st.sampled_from(["closeMatch", "exactMatch", "broadMatch"]),
    ).filter(lambda mapping: mapping.label or mapping.uri)
    steps = [BuildStep("598", "09", "598.09", "1"), BuildStep("598.09", "3", "598.093", "", "00")]
    return ClassRecord(
        draw(numbers),
        uri=draw(st.none() | st.just("http://example.org/1")),
        local_id=draw(st.none() | st.just("row 2")),
        captions={lang: draw(words)},
        parents=draw(
            st.none() | st.lists(st.sampled_from(["590", "T2--4-9", "urn:x:0"]), max_size=2)
        ),
        notes=draw(st.lists(notes, max_size=3)),
        index_terms=draw(st.lists(texts, max_size=2)),
        mappings=draw(st.lists(mappings, max_size=2)),
        segmented=draw(st.sampled_from([None, "598/.09", "T2--73/1"])),
        built=draw(st.booleans()),
        steps=steps[: draw(st.integers(0, 2))],
        deprecated=draw(st.booleans()),
    )


@settings(max_examples=150, suppress_health_check=list(HealthCheck))
@given(classes(), st.sampled_from(["ddc", "udc", "plain"]))
def test_what_is_written_reads_back_equal(saved, found, system):
    assert read(saved(written([found], system))) == [found]


@pytest.mark.parametrize("folder", ["kos/demo", "data/ddc/marc", "cases/figure-1"])
def test_whole_files_read_back_equal(folder, saved):
    root = ROOT / folder if folder.startswith("kos") else shared(folder)
    paths = [*root.glob("full*.mrk"), *root.glob("*.xml")]
    found = [record for path in paths for record in read(Source(path))]
    assert read(saved(written(found))) == found != []


def test_another_program_sees_the_coded_dialect():
    note = Note(NoteKind.SEE, "For Alaska, see T2--798", "en", ("Alaska",), "T2--798")
    parent = ClassRecord("T2--7", uri="http://example.org/7")
    found = ClassRecord(
        "T2--71", captions={"de": "Kanada", "en": "Canada"}, parents=[parent.uri], notes=[note]
    )
    _, english, german = pymarc.parse_xml_to_array(
        io.BytesIO(written([parent, found])), strict=True
    )
    assert english.leader[6] == "w"
    assert str(english["153"]).startswith(r"=153  \\$z2$a71$z2$e7$jCanada")
    assert str(english["253"]) == r"=253  0\$iFor$tAlaska$i, see$z2$a798$9ess=nse"
    assert (german["040"]["b"], german["153"]["j"], german.get("253")) == ("ger", "Kanada", None)
