"""Including notes, node labels, index terms and mapped headings."""

import pytest

from kos.views.rules import note_text
from support.schedules import write_marc

WATERS = """
551 Lakes and rivers
  including: ponds
  here: inland waters
  index: Lakes
  mapped: Limnology
551.009 History of the waters
  built: $b551$z1$s09$u551.009
551.0001-551.0008 Standard subdivisions
551.0003 <551 Word lists
551.05 Serials
551.06 Tides
551.1 Rivers
  here: streams
  including: brooks
  index: Streams
  index: Brooks
  mapped: Stream ecology
551.2 Marshes
  here: Ponds
  here: wetlands
551.23 Salt marshes
  here: saltings
  index: WETLANDS
551.3-551.5 Kinds of spring
551.3 Hot springs
551.4 Geysers
551.6 Glaciers
551.61 Ice caps
551.7 Wetlands
T1--05 Serials
T1--06 Organizations
"""


def test_including_takes_captions_and_class_here_topics_from_one_level_down(abridged, library):
    abridged(WATERS, "551 551.6")
    entry = library.entry("short", "551")
    expected = ["ponds", "tides", "streams", "marshes", "wetlands", "hot springs", "geysers"]
    assert entry["including"] == expected
    assert entry["class_here"] == ["inland waters"]
    assert "Including " + "; ".join(expected) in library.printed_entry("short", "551")
    assert library.entry("short", "551.6")["including"] == ["ice caps"]


def test_index_gains_only_terms_that_equal_a_topic_and_mapped_headings_none(abridged, library):
    abridged(WATERS, "551")
    entry = library.entry("short", "551")
    assert entry["index_terms"] == ["Lakes", "Streams", "WETLANDS"]
    assert entry["mapped_terms"] == ["Limnology"]


def test_each_added_topic_names_its_class_and_rule(abridged, library):
    abridged(WATERS, "551")
    rows = library.query(
        "SELECT ?text ?number ?rule { [] kos:topic [ rdf:value ?text ; kos:rule ?rule ; "
        "kos:fromClass/skos:notation ?number ] }"
    )["results"]["bindings"]
    found = {row["text"]["value"]: (row["number"]["value"], row["rule"]["value"]) for row in rows}
    assert found["marshes"] == ("551.2", "child-captions")
    assert found["streams"] == ("551.1", "child-topics")
    assert "ponds" not in found


def test_a_mapping_file_for_the_abridged_numbers_is_added(abridged, library, tmp_path):
    (tmp_path / "sears.csv").write_text("notation,mapped term\n551,Water\n")
    abridged(WATERS, "551", mappings=[tmp_path / "sears.csv"])
    assert sorted(library.entry("short", "551")["mapped_terms"]) == ["Limnology", "Water"]


def test_node_label_lists_its_children(abridged, library):
    outline = """
    321 Governments
    321.1 Systems by ruler
      mapped: Rulers
    321.109 History
      built: $b321.1$z1$s09$u321.109
    321.11 Monarchies
      index: Monarchy
    321.12 Republics
      index: Republic
    321.13 Regencies
    321.2 Systems by size
      index: Size
    321.21 Empires
      index: Empire
    321.22 City states
      index: City state
    321.3 Systems by age
    321.31 Ancient states
      index: Antiquity
    321.32 New states
    """
    abridged(outline, "321")
    assert library.entry("short", "321")["including"] == [
        "systems by ruler (e.g., monarchies, republics, regencies)",
        "systems by size",
        "systems by age",
    ]


def test_the_entries_of_an_add_table_are_no_topics(library, tmp_path):
    (tmp_path / "s.csv").write_text(
        "notation,parent,caption\n616,,Diseases\n616:06,616,Therapy\n616.2,616,Lungs\n"
    )
    library.load_scheme("full", tmp_path / "s.csv", notation="ddc")
    library.abridge("full", "short", depth=1)
    assert library.entry("short", "616")["including"] == ["lungs"]


def test_names_and_acronyms_keep_their_capitals(abridged, library):
    outline = """
    200 Faiths
      here: history of Buddhist thought
    201 Buddhist art
    202 UNESCO sites
    203 Sacred places
    204 McCarthyism
    T2--4 Europe
    T2--44 Gaul
    """
    abridged(outline, "200 T2--4")
    expected = ["Buddhist art", "UNESCO sites", "sacred places", "McCarthyism"]
    assert library.entry("short", "200")["including"] == expected
    assert library.entry("short", "T2--4")["including"] == ["Gaul"]


def test_each_language_gets_its_own_note(library, tmp_path):
    english = write_marc(tmp_path / "en.mrk", "551 Waters\n551.1 Rivers\n551.2 Marshes")
    german = write_marc(tmp_path / "de.mrk", "551 Gewässer\n551.1 Flüsse", "ger")
    library.load_scheme("full", english, german)
    library.abridge("full", "short", depth=1)
    assert library.entry("short", "551")["including"] == ["rivers", "marshes"]
    assert "Einschließlich: Flüsse" in library.printed_entry("short", "551", "de")


@pytest.mark.parametrize(
    ("caption", "topic", "found"),
    [
        ("Lakes and rivers", "Rivers", True),
        ("Earth", "Art", False),
        ("Sea life", "Life sea", False),
    ],
)
def test_a_topic_is_in_a_caption_only_as_a_phrase_of_whole_words(caption, topic, found):
    assert note_text.has_phrase(caption, topic) is found
