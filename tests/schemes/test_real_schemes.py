"""Every public scheme at hand loads whole, and can be browsed, queried and abridged.

Those with notes to abridge are in `tests/views/test_real_schedules.py`.
"""

import pytest

from kos.schemes.entry import Entry
from kos.schemes.scheme import Scheme
from support import shared


@pytest.mark.parametrize(
    ("files", "classes", "system"),
    [
        ("ddc/marc/*", 28, "ddc"),
        ("ddc/sdnb-concepts.csv", 117, "ddc"),
        ("ddc/sdnb-*json", 117, "ddc"),
        ("schemes/lcco.ttl.gz", 6622, "lcc"),
        ("schemes/lcco.rdf.gz", 6622, "lcc"),
        ("schemes/nwbib.ttl", 1005, "plain"),
        ("schemes/gnd-sc.rdf", 483, "outline"),
        ("schemes/euroscivoc.ttl.gz", 1016, "plain"),
        ("schemes/msc2020-*", 6608, "plain"),
        ("schemes/nbc-*", 2143, "plain"),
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
    derived = library.abridge("s", "short", depth=2).classes
    # A Dewey span is no level, so the classes under it are kept too.
    assert derived >= len(two_levels) if system == "ddc" else derived == len(two_levels)
