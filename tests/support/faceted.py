"""Faceted schedules for tests."""

from kos.faceted.formula import list_rows
from kos.schemes.scheme import Scheme
from support import ROOT

SAMPLE = ROOT / "kos/demo/faceted.txt"


def listing(folder, id="g"):
    """Mark, depth and caption of each class in use."""
    headings = (row.heading for row in list_rows(Scheme(folder.current(), id)))
    return [(heading.notation, heading.depth, heading.caption) for heading in headings]


def export(library, id, path):
    library.graph(id).serialize(path, format="turtle")
    return path
