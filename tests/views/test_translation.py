import pytest
import rdflib
from rdflib.namespace import SKOS

from kos import KosError
from kos.schemes.index.tables import CLASSES
from kos.views.translation import list_untranslated
from support import shared
from support.schedules import write_marc, write_turtle
from support.shapes import violations

ENGLISH = """
500 Science
    including: experiments
    see: tools > 600.0973
    see: old sums > 512
    index: Science
510 <500 Mathematics
    here: sums
512 <510 Algebra
    including: equations
520 <500 Astronomy
600 Tools
"""
GERMAN = """
500 Naturwissenschaften
    including: Versuche
    see: alte Summen > 512
    index: Natur
510 <500 Mathematik
512 <510 Buchstabenrechnung
    including: Gleichungen
600 Werkzeuge
"""


def said(library, view, number):
    graph = library.graph(view)
    node = graph.value(predicate=SKOS.notation, object=rdflib.Literal(number))
    return {
        f"{text}@{text.language}"
        for link, text in graph.predicate_objects(node)
        if link in SKOS and getattr(text, "language", None)
    }


@pytest.mark.parametrize("apart", [True, False])
def test_the_frame_is_translated_and_the_rest_is_not(library, bench, tmp_path, apart):
    english, german = write_marc(tmp_path / "e", ENGLISH), write_marc(tmp_path / "g", GERMAN, "ger")
    library.load_scheme("full", *([english] if apart else [english, german]))
    library.load_scheme("german", german)
    translation = "german" if apart else None
    mixed = library.abridge("full", "mixed", depth=2, translate="de", translation=translation)
    assert mixed.classes == 5
    assert said(library, "mixed", "500") == {
        *("Naturwissenschaften@de", "Including Versuche@de", "Natur@de"),
        *("For alte Summen, see 512@de", "For tools, see 600.0973@en"),
    }
    assert library.entry("mixed", "500")["including"] == ["Versuche"]
    assert said(library, "mixed", "512") == {"Algebra@en", "Including equations@en"}
    assert [
        (t.heading.notation, t.part, t.lang) for t in list_untranslated(bench.view("mixed"))
    ] == [
        ("500", "note", "en"),
        ("510", "note", "en"),
        ("520", "caption", "en"),
    ]
    assert violations(library.graph("mixed")) == ""


def test_no_text_gets_a_tag_that_it_did_not_have(library, tmp_path):
    scheme = """
    :a a skos:Concept ; skos:notation "a" ; skos:prefLabel "Art"@en, "Arte"@pt-BR, "Konst"@sv .
    :b a skos:Concept ; skos:notation "b" ; skos:broader :a ; skos:prefLabel "Foto", "Foto"@pt .
    :c a skos:Concept ; skos:notation "c" ; skos:broader :a ; skos:prefLabel "Dans"@sv .
    """
    library.load_scheme("full", write_turtle(tmp_path / "s.ttl", scheme))
    library.abridge("full", "mixed", depth=1, translate="pt", source_language="en")
    captions = library.graph("mixed").objects(predicate=SKOS.prefLabel)
    assert sorted(caption.n3() for caption in captions) == ['"Arte"@pt-br', '"Dans"@sv', '"Foto"']
    with pytest.raises(KosError, match="no captions in fi"):
        library.abridge("full", "mixed", depth=1, translate="fi")


def test_ykl_in_finnish_and_english(library, bench):
    path = shared("data/schemes/ykl.ttl.gz")
    library.load_scheme("ykl", path)
    assert library.abridge("ykl", "mixed", depth=2, translate="fi").classes == 2406
    view = bench.view("mixed")
    full, originals = view.source, view.originals()
    for heading in view.classes():
        original = full.by_uri(originals[heading.uri])
        wanted = "fi" if original.depth <= 2 else "en"
        if wanted in original.captions:
            assert heading.captions == {wanted: original.captions[wanted]}
        else:
            assert heading.captions.items() <= original.captions.items() and heading.captions
    depths = "SELECT DISTINCT lang FROM label JOIN class ON id = class WHERE kind = 'term' AND "
    index = view.state.index(CLASSES, view.dataset)
    assert {lang for (lang,) in index.rows(depths + "depth > 2")} <= {"en", ""}
    assert all(text.heading.depth <= 2 for text in list_untranslated(view))
