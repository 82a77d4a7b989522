"""Every public scheme at hand loads whole, and can be browsed, queried and abridged."""

import pytest

from kos.schemes.entry import Entry
from kos.schemes.scheme import Scheme
from support import shared


@pytest.mark.parametrize(
    ("files", "classes", "system"),
    [
        ("ddc/marc/*", 35, "ddc"),
        ("ddc/dewey-1876*.csv", 930, "ddc"),
        ("ddc/sdnb-concepts.csv", 117, "ddc"),
        ("ddc/sdnb-*json", 117, "ddc"),
        ("schemes/lcco.ttl.gz", 6622, "lcc"),
        ("schemes/lcco.rdf.gz", 6622, "lcc"),
        ("schemes/ykl.ttl.gz", 2406, "plain"),
        ("schemes/nwbib.ttl", 1005, "plain"),
        ("schemes/gnd-sc.rdf", 483, "outline"),
        ("schemes/euroscivoc.ttl.gz", 1016, "plain"),
        ("schemes/bk-*", 2093, "plain"),
        ("schemes/msc2020-*", 6608, "plain"),
        ("schemes/nbc-*", 2143, "plain"),
        ("udc/udcs-skos.rdf.gz", 2452, "udc"),
    ],
)
def test_a_real_scheme(library, folder, files, classes, system):
    assert library.load_scheme("s", *sorted(shared("data").glob(files))).classes == classes
    scheme = Scheme(folder.current(), "s")
    assert scheme.system.name == system
    assert len(scheme.concept_schemes()) == 1

    tops = scheme.children(None)
    reached = {heading.uri for top in tops for heading in (top, *scheme.descendants(top))}
    assert all(heading.uri in reached or heading.deprecated for heading in scheme.classes())
    assert all(str(Entry(scheme, heading)) for heading in scheme.classes())
    count = library.query("SELECT (COUNT(*) AS ?n) { ?class a skos:Concept }")
    assert count["results"]["bindings"][0]["n"]["value"] == str(classes)

    two_levels = {heading.uri for top in tops for heading in (top, *scheme.children(top))}
    assert library.abridge("s", "short", depth=2).classes == len(two_levels)
