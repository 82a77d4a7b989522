"""Whatever a scheme's file says is stored, or the load warns of it."""

import json
import random
import string
from contextlib import suppress

import pytest

from kos import KosError
from kos.formats.jskos.fields import LANGUAGE_LISTS, LINKS, STRINGS
from kos.formats.tables.scheme_columns import ROLES
from support.files import saved, scheme_in
from support.marc import LEADER, mrk

MARKER = "zqmark"
#: These only tie records together, and say nothing of a class.
KEYS = {"id", "uri", "local_id", "type", "inScheme", "topConceptOf"}
MARC_FIELDS = {
    "100": "$aRoe",
    "153": "$a598$jBirds",
    "253": "$iSee$a590",
    "453": "$wj$a591",
    "553": "$wj$a590",
    "673": "$a598",
    "680": "$iWild ones",
    "684": "$a598",
    "685": "$tAuks$b590",
    "750": "$aAuks",
    "753": "$aAuks",
    "765": "$b590$s8",
    "880": "$6153-01$jAves",
}
SKOS_PROPERTIES = [
    *(f"skos:{name}" for name in ("prefLabel", "notation", "broader", "related", *LANGUAGE_LISTS)),
    *("xkos:inclusionNote", "xkos:exclusionNote", "rdfs:label", ":own"),
]


def make_marc():
    leader = f"{LEADER[:6]}w{LEADER[7:]}"
    for tag, subfields in MARC_FIELDS.items():
        for code in string.ascii_lowercase[:22]:
            fields = {"153": MARC_FIELDS["153"], tag: f"{subfields}${code}{MARKER}"}
            lines = [f"{tag} 00{text}" for tag, text in fields.items()]
            yield mrk(["153 00$a590$jAnimals"], leader) + mrk(lines, leader)


def make_csv():
    for role in sorted({*ROLES.names, "remarks", ""} - KEYS):
        yield f"notation,caption,{role}\n1,Birds,\n2,Auks,{MARKER}\n"
        yield f"notation,caption,{role},{role}\n1,Birds,,\n2,Auks,1,{MARKER}\n"
        yield f"notation,caption,{role}\n1,Birds,1\n1,Birds,{MARKER}\n"
    yield f"notation,caption\n1,Birds\n2,Auks,{MARKER}\n"


def make_jskos():
    named = {"prefLabel": {"en": MARKER}}
    for field in sorted({"prefLabel", "mappings", "own", *LANGUAGE_LISTS, *LINKS, *STRINGS} - KEYS):
        for value in (["2", MARKER], {"de": [MARKER]}, [named], [{"notation": [MARKER]}]):
            for uri in ({}, {"uri": "http://example.org/a"}):
                concept = {"notation": ["1"], "prefLabel": {"en": "Birds"}, **uri}
                yield json.dumps(concept | {field: value})


def make_skos():
    for link in SKOS_PROPERTIES:
        for value in (f'"{MARKER}"@de', f'"{MARKER}"^^:code', ":b"):
            yield (
                "@prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix : <urn:x:> ."
                "@prefix xkos: <http://rdf-vocabulary.ddialliance.org/xkos#> ."
                "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> ."
                f':a a skos:Concept ; skos:prefLabel "Birds"@en ; {link} {value} .'
                + (f':b rdfs:label "{MARKER}" .' if value == ":b" else "")
            )


@pytest.mark.parametrize("make", [make_marc, make_csv, make_jskos, make_skos])
def test_a_word_in_any_place_is_stored_or_warned_of(library, tmp_path, make):
    read = []
    for text in make():
        with suppress(KosError):  # A refusal loses nothing.
            found, warnings = scheme_in(saved(tmp_path, text))
            assert warnings or MARKER in repr(found).lower(), text
            is_class = not found.titles  # A JSKOS field can make the record a scheme.
            read += [text] if is_class and not warnings else []
    for text in random.Random(14).sample(read, 10):
        warnings = library.load_scheme("s", saved(tmp_path, text)).warnings
        assert warnings or MARKER in library.graph("s").serialize(format="nt").lower(), text
